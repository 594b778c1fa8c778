//! Where a plan asks more of a cutter's length than is known to be there.

use super::Batch;
use crate::geometry::tolerance::FIT;
use crate::plan::{ByCutter, CutterId, PartId, Plan, Problem};
use crate::text::{Unit, format_number};

/// Few end mills reach deeper than this many diameters.
const USUAL_REACH: f64 = 6.0;
/// A cut of less than this, in mm², is no work.
const NOTICEABLE: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    /// It states no length, and goes deeper than is usual.
    Deep,
    /// It reaches the floor, but a wall there is taller than its flutes.
    TallWall,
}

/// The worst case of one kind for one cutter.
#[derive(Clone, Copy, Debug)]
pub struct Overreach {
    kind: Kind,
    cutter: CutterId,
    /// Where it happens.
    part: PartId,
    /// The depth, or the height of the wall.
    length: f64,
}

impl Overreach {
    /// At most one for each cutter of the plan, in its order.
    pub fn all(batch: &Batch, problem: &Problem, plan: &Plan) -> Vec<Self> {
        let mut worst: ByCutter<Option<Self>> = oxc_index::index_vec![None; batch.cutters.len()];
        for (place, part) in batch.included() {
            for (level, demand) in part.levels() {
                let over = |cutter: CutterId| {
                    let own = &batch.cutters[cutter];
                    let (kind, length, limit) = match (own.flute_length, own.reach) {
                        (None, None) => (Kind::Deep, level.floor_depth, USUAL_REACH * own.diameter),
                        (Some(flutes), _) => (Kind::TallWall, level.wall_height, flutes),
                        (None, Some(_)) => return None,
                    };
                    let is_worst = worst[cutter].is_none_or(|known| length > known.length);
                    (length > limit + FIT && is_worst).then_some(Self {
                        kind,
                        cutter,
                        part: place,
                        length,
                    })
                };
                if plan.steps.iter().all(|step| over(step.cutter).is_none()) {
                    continue;
                }
                let cuts = plan.work_on(problem, &batch.demands[demand]).cuts.into_iter();
                let found: Vec<_> = cuts
                    .filter(|cut| cut.area > NOTICEABLE)
                    .filter_map(|cut| over(cut.cutter))
                    .collect();
                for one in found {
                    worst[one.cutter] = Some(one);
                }
            }
        }
        worst.into_iter().flatten().collect()
    }

    /// A sentence for each kind, about its worst case and naming the other cutters.
    pub fn sentences(all: &[Self], batch: &Batch, unit: Unit) -> Vec<String> {
        let of_kind = |kind: Kind| {
            let size = |one: &Self| unit.diameter(batch.cutters[one.cutter].diameter);
            let excess = |one: &&Self| {
                let cutter = &batch.cutters[one.cutter];
                one.length / cutter.flute_length.unwrap_or(cutter.diameter)
            };
            let alike = || all.iter().filter(move |one| one.kind == kind);
            let worst = alike().max_by(|a, b| excess(a).total_cmp(&excess(b)))?;
            let others: Vec<_> =
                alike().filter(|one| one.cutter != worst.cutter).map(size).collect();
            let also = match others.is_empty() {
                true => String::new(),
                false => format!(" The same goes for {}.", others.join(", ")),
            };
            let (size, length) = (size(worst), unit.length((worst.length * 100.0).round() / 100.0));
            let part = batch.part_at(worst.part).map_or("", |part| &part.name);
            Some(match batch.cutters[worst.cutter].flute_length {
                None => format!(
                    "{size} goes {length} deep in {part}, which is {} diameters. It has no stated reach: check that you have one so long.{also}",
                    format_number(excess(&worst), 1)
                ),
                Some(flutes) => format!(
                    "{size} works along a wall {length} tall in {part}, with flutes of {}. It needs a relieved neck, or its shank will rub.{also}",
                    unit.length(flutes)
                ),
            })
        };
        [Kind::Deep, Kind::TallWall].into_iter().filter_map(of_kind).collect()
    }
}
