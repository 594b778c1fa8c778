//! Holders against the stock that a plan leaves standing, and the stickout that each cutter needs.

use super::{Batch, BatchPart};
use crate::coverage::comes_near;
use crate::cutter::{Assembly, Shoulder};
use crate::geometry::ContourTree;
use crate::geometry::tolerance::LEVEL;
use crate::part::SlabId;
use crate::plan::{CutterId, Plan, Problem};

/// Each slab on which a cutter of the plan removes something.
fn work_of<'a>(
    batch: &'a Batch,
    problem: &'a Problem,
    plan: &'a Plan,
    cutter: CutterId,
) -> impl Iterator<Item = (&'a BatchPart, SlabId)> {
    let slabs = batch
        .included()
        .flat_map(|(_, part)| part.sliced.part.slabs.indices().map(move |slab| (part, slab)));
    slabs.filter(move |&(part, slab)| {
        let cuts = plan.work_on(problem, &problem.demands[part.demand_of(slab)]).cuts;
        cuts.iter().any(|cut| cut.cutter == cutter && cut.area > 1e-3)
    })
}

/// A cutter of the plan that works below its reach, and would meet stock that is not yet gone.
pub fn one_that_meets_stock(batch: &Batch, problem: &Problem, plan: &Plan) -> Option<CutterId> {
    plan.cutters().into_iter().find(|&id| {
        let cutter = &problem.cutters[id];
        let Some(assembly) = &cutter.assembly else { return false };
        let mut work = work_of(batch, problem, plan, id);
        work.any(|(part, slab)| {
            !cutter.reaches(part.sliced.part.slabs[slab].floor_depth)
                && meets_stock(part, slab, (id, assembly), problem, plan)
        })
    })
}

fn meets_stock(
    part: &BatchPart,
    id: SlabId,
    (cutter, assembly): (CutterId, &Assembly),
    problem: &Problem,
    plan: &Plan,
) -> bool {
    let (sliced, radius) = (&part.sliced.part, problem.cutters[cutter].radius());
    let slab = &sliced.slabs[id];
    let flutes = Shoulder { height: slab.height(), radius };
    let mut shoulders = std::iter::once(flutes).chain(assembly.shoulders(2.0 * radius));
    shoulders.any(|shoulder| {
        let (depth, gap) =
            (slab.floor_depth - shoulder.height, slab.overhang(shoulder.radius, radius));
        depth > LEVEL
            && sliced.slabs_at(slab.side, depth).any(|other| {
                let (own, demand) = (&sliced.slabs[other], &problem.demands[part.demand_of(other)]);
                if !own.section.bounds().overlaps(slab.section.bounds().grown(gap)) {
                    return false;
                }
                // Of this cutter's own work, only that above the slab is sure to be done first.
                let is_above = sliced.column(id).any(|above| above == other);
                let has_been = |j: &CutterId| {
                    (*j < cutter || (*j == cutter && is_above)) && problem.reaches(*j, demand)
                };
                let standing =
                    match plan.cutters().into_iter().rfind(has_been).map(|j| &problem.cutters[j]) {
                        // What fits between the walls also fits where a thinner cutter has been.
                        Some(last) if last.radius() <= shoulder.radius => return false,
                        Some(last) => own.rest(last.diameter),
                        None => own.target.clone(),
                    };
                comes_near(&slab.section, &ContourTree::new(&standing), gap).is_some()
                    || standing.intersection(&slab.section).area() > 0.01
            })
    })
}

/// The least length below the holder with which a cutter does its work. With no holder known, it
/// is the depth of its deepest floor.
pub fn least_stickout(batch: &Batch, problem: &Problem, plan: &Plan, id: CutterId) -> f64 {
    let cutter = &problem.cutters[id];
    let mut least = 0.0;
    let mut work: Vec<_> = work_of(batch, problem, plan, id).collect();
    // From the deepest up, since no slab needs more than its own depth.
    let depth = |&(part, slab): &(&BatchPart, SlabId)| part.sliced.part.slabs[slab].floor_depth;
    work.sort_by(|a, b| depth(b).total_cmp(&depth(a)));
    for place @ &(part, slab) in &work {
        if depth(place) > least {
            let with = |assembly| part.sliced.part.least_stickout(slab, assembly, cutter.diameter);
            least = cutter.assembly.as_ref().map_or(depth(place), with).max(least);
        }
    }
    least
}
