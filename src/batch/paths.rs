//! Tool paths for a batch: their times for choosing, and the moves of a plan.

use oxc_index::IndexVec;
use rayon::prelude::*;

use super::sliced::Tooling;
use super::{Batch, BatchPart};
use crate::part::{LevelId, SetupId};
use crate::plan::{CutterId, Demand, DemandId, PartId, Plan, Problem};
use crate::toolpath::{Ability, Machine, Move};

/// The moves on one side of one piece.
#[derive(Debug)]
pub struct Program {
    /// For each cutter of the plan, in its order. A cutter with no work here has none.
    pub runs: Vec<(CutterId, Vec<Move>)>,
    /// The slabs of this side that have no moves.
    pub left_out: Vec<LevelId>,
}

/// A batch's demands with the times of their paths.
#[derive(Debug)]
pub(super) struct Timed {
    pub demands: IndexVec<DemandId, Demand>,
    /// The slabs that have no paths.
    pub left_out: Vec<(PartId, LevelId)>,
}

impl Timed {
    pub fn new(batch: &Batch, problem: &Problem) -> Self {
        let parts: Vec<_> = batch.included().collect();
        let times: Vec<_> = parts
            .par_iter()
            .map(|(_, part)| part.sliced.path_times(part.tooling(problem)))
            .collect();
        let mut timed = Self { demands: batch.demands.clone(), left_out: Vec::new() };
        for ((id, part), times) in parts.into_iter().zip(times) {
            for (level, edges) in &times.edges {
                timed.demands[part.demand_of(*level)].paths = Some(edges.clone());
            }
            timed.left_out.extend(times.left_out.iter().map(|&level| (id, level)));
        }
        timed
    }
}

impl BatchPart {
    fn tooling(&self, problem: &Problem) -> Tooling {
        let abilities = |(_, demand): (_, DemandId)| {
            let demand = &problem.demands[demand];
            let ability = |j: CutterId| Ability {
                reaches: problem.reaches(j, demand),
                area: demand.coverable[j],
            };
            problem.cutters.indices().map(ability).collect()
        };
        Tooling {
            tools: problem.cutters.iter().map(|cutter| problem.settings.tool(cutter)).collect(),
            abilities: self.levels().map(abilities).collect(),
            // These two change no move.
            machine: Machine {
                name: String::new(),
                tool_change: 0.0,
                ..problem.settings.machine.clone()
            },
        }
    }

    /// The moves of a plan on one side. The slabs that are `left_out` get none.
    pub(super) fn program(
        &self,
        setup: SetupId,
        problem: &Problem,
        plan: &Plan,
        left_out: &[LevelId],
    ) -> Program {
        let (tooling, part) = (self.tooling(problem), &self.sliced.part);
        let mut planner = tooling.planner(part);
        planner.leave_out(left_out);
        let mut tools: Vec<_> = plan
            .cutters()
            .into_iter()
            .map(|id| (id.index(), rustc_hash::FxHashMap::default()))
            .collect();
        for level in part.levels.indices() {
            let mut before = None;
            for (tool, tasks) in
                tools.iter_mut().filter(|(tool, _)| tooling.abilities[level][*tool].reaches)
            {
                tasks.insert(
                    level,
                    crate::toolpath::Task { tool: *tool, before: before.replace(*tool) },
                );
            }
        }
        let runs = plan.cutters().into_iter().zip(planner.program(setup, &tools)).collect();
        let mut left_out = planner.left_out();
        left_out.retain(|&level| part.levels[level].setup == setup);
        Program { runs, left_out }
    }
}
