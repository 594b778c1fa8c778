//! Checks shanks and holders against the stock that a set of end mills has not yet removed.

use crate::coverage::boundary_point_near;
use crate::cutter::Shoulder;
use crate::geometry::tolerance::SAME_HEIGHT;
use crate::geometry::{ContourTree, Region};
use crate::part::LevelId;
use crate::plan::{CutterId, Input, InputPart, Problem};
use crate::tuning::operations::MIN_REPORTED_AREA;
use crate::tuning::toolpath::MIN_CUT_AREA;

/// The largest cutter of the set that works below its reach, and would hit stock there.
pub fn cutter_that_hits_stock(
    input: &Input,
    problem: &Problem,
    set: &[CutterId],
) -> Option<CutterId> {
    for &cutter in set.iter().filter(|&&cutter| problem.cutters[cutter].assembly.is_some()) {
        let shoulders = problem.cutters[cutter].profile().shoulders;
        for &part in &input.parts {
            for level in part.sliced.levels.indices() {
                let visit = Visit { problem, set, cutter, part, level };
                if visit.cuts_below_reach() && visit.hits_stock(&shoulders) {
                    return Some(cutter);
                }
            }
        }
    }
    None
}

/// One cutter of a set, with its tip on the floor of one level.
struct Visit<'a> {
    problem: &'a Problem<'a>,
    set: &'a [CutterId],
    cutter: CutterId,
    part: InputPart<'a>,
    level: LevelId,
}

impl Visit<'_> {
    fn cuts_below_reach(&self) -> bool {
        let demand = &self.problem.demands[self.part.demand_of(self.level)];
        if self.problem.cutters[self.cutter].reaches(demand.floor_depth) {
            return false;
        }
        let sequence = self.problem.cutter_sequence(self.set, demand);
        sequence.into_iter().any(|(cutter, area)| cutter == self.cutter && area > MIN_CUT_AREA)
    }

    fn hits_stock(&self, shoulders: &[Shoulder]) -> bool {
        // Above the level that it is cutting, the cutter itself must not meet stock either.
        let body = Shoulder {
            height: self.part.sliced.levels[self.level].height(),
            radius: self.problem.cutters[self.cutter].radius(),
        };
        std::iter::once(&body).chain(shoulders).any(|&shoulder| self.shoulder_hits_stock(shoulder))
    }

    fn shoulder_hits_stock(&self, shoulder: Shoulder) -> bool {
        let sliced = self.part.sliced;
        let level = &sliced.levels[self.level];
        let depth = level.floor_depth - shoulder.height;
        if depth <= SAME_HEIGHT {
            return false;
        }
        let overhang = level.overhang(shoulder.radius, self.problem.cutters[self.cutter].radius());
        let swept = level.section.bounds().grown(overhang);
        for other in sliced.levels_at(level.setup, depth) {
            if sliced.levels[other].section.bounds().overlaps(swept)
                && let Some(stock) = self.stock_on(other, shoulder)
                && (boundary_point_near(&level.section, &ContourTree::new(&stock), overhang)
                    .is_some()
                    || stock.intersection(&level.section).area() > MIN_REPORTED_AREA)
            {
                return true;
            }
        }
        false
    }

    /// The stock that is still on another level during this visit. `None` if a cutter no wider than
    /// the shoulder has been there: the shoulder then clears the stock wherever it clears the walls.
    fn stock_on(&self, other: LevelId, shoulder: Shoulder) -> Option<Region> {
        let level = &self.part.sliced.levels[other];
        let demand = &self.problem.demands[self.part.demand_of(other)];
        // Of this cutter's own work, only the levels straight above are sure to be done first.
        let is_above = self.part.sliced.level_and_ancestors(self.level).any(|above| above == other);
        let last = self.set.iter().rfind(|&&earlier| {
            (earlier < self.cutter || (earlier == self.cutter && is_above))
                && self.problem.reaches(earlier, demand)
        });
        match last.map(|&last| &self.problem.cutters[last]) {
            Some(last) if last.radius() <= shoulder.radius => None,
            Some(last) => Some(level.rest(last.diameter)),
            None => Some(level.target.clone()),
        }
    }
}
