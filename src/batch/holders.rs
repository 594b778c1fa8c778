//! Holders against the stock that a plan leaves standing, and the stickout that each cutter needs.

use super::{Batch, BatchPart};
use crate::coverage::comes_near;
use crate::cutter::{Profile, Shoulder};
use crate::geometry::ContourTree;
use crate::geometry::tolerance::LEVEL;
use crate::part::LevelId;
use crate::plan::{CutterId, Plan, Problem};

/// Each slab on which a cutter of the plan removes something.
fn work_of<'a>(
    batch: &'a Batch,
    problem: &'a Problem,
    plan: &'a Plan,
    cutter: CutterId,
) -> impl Iterator<Item = (&'a BatchPart, LevelId)> {
    let levels = batch
        .included()
        .flat_map(|(_, part)| part.sliced.part.levels.indices().map(move |level| (part, level)));
    levels.filter(move |&(part, level)| {
        let cuts = plan.work_on(problem, &problem.demands[part.demand_of(level)]).cuts;
        cuts.iter().any(|cut| cut.cutter == cutter && cut.area > 1e-3)
    })
}

/// A cutter of the plan that works below its reach, and would meet stock that is not yet gone.
pub fn one_that_meets_stock(batch: &Batch, problem: &Problem, plan: &Plan) -> Option<CutterId> {
    plan.cutters().into_iter().find(|&id| {
        let cutter = &problem.cutters[id];
        if cutter.assembly.is_none() {
            return false;
        }
        let profile = cutter.profile();
        let mut work = work_of(batch, problem, plan, id);
        work.any(|(part, level)| {
            !cutter.reaches(part.sliced.part.levels[level].floor_depth)
                && meets_stock(part, level, (id, &profile), problem, plan)
        })
    })
}

fn meets_stock(
    part: &BatchPart,
    id: LevelId,
    (cutter, profile): (CutterId, &Profile),
    problem: &Problem,
    plan: &Plan,
) -> bool {
    let (sliced, radius) = (&part.sliced.part, problem.cutters[cutter].radius());
    let level = &sliced.levels[id];
    let flutes = Shoulder { height: level.height(), radius };
    let mut shoulders = std::iter::once(flutes).chain(profile.shoulders.iter().copied());
    shoulders.any(|shoulder| {
        let (depth, gap) =
            (level.floor_depth - shoulder.height, level.overhang(shoulder.radius, radius));
        depth > LEVEL
            && sliced.levels_at(level.setup, depth).any(|other| {
                let (own, demand) =
                    (&sliced.levels[other], &problem.demands[part.demand_of(other)]);
                if !own.section.bounds().overlaps(level.section.bounds().grown(gap)) {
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
                comes_near(&level.section, &ContourTree::new(&standing), gap).is_some()
                    || standing.intersection(&level.section).area() > 0.01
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
    let depth = |&(part, level): &(&BatchPart, LevelId)| part.sliced.part.levels[level].floor_depth;
    work.sort_by(|a, b| depth(b).total_cmp(&depth(a)));
    for place @ &(part, level) in &work {
        if depth(place) > least {
            least = part.sliced.part.least_stickout(level, &cutter.profile()).max(least);
        }
    }
    least
}
