//! The moves of a setup's milling operations, for the G-code and the backplot.

use rustc_hash::FxHashMap;

use super::operation::OperationKind;
use super::plan::Plan;
use crate::part::{LevelId, SetupId};
use crate::plan::{CutterId, InputPart, Problem, ToolId};
use crate::toolpath::{Move, Task, drill};

/// The moves of the end mills in one setup, for one piece.
#[derive(Debug)]
pub struct Program {
    /// Each end mill of the plan with its moves, in running order. An end mill with no operation in
    /// this setup has no moves.
    pub runs: Vec<(ToolId, Vec<Move>)>,
    /// The levels of this setup for which no path could be made.
    pub levels_without_paths: Vec<LevelId>,
}

impl Plan {
    /// Makes the moves of one setup. The levels that are already known to be `without_paths` get none.
    pub fn program(
        &self,
        problem: &Problem,
        part: InputPart,
        setup: SetupId,
        without_paths: &[LevelId],
    ) -> Program {
        let tooling = problem.tooling(part);
        let mut planner = tooling.planner(part.sliced);
        planner.skip_levels(without_paths);
        let end_mills = self.tools.indices().zip(self.cutters());
        let tasks: Vec<_> = end_mills
            .map(|(tool, cutter)| (cutter.index(), self.roughing_tasks(part, setup, tool, cutter)))
            .collect();
        let mut runs: Vec<_> = self.tools.indices().zip(planner.program(setup, &tasks)).collect();

        let (settings, park) =
            (problem.settings, part.sliced.setups[setup].stock.bounds().centre());
        for operation in self.operations_in(part.id, setup) {
            if operation.kind == OperationKind::MillHole {
                let tool = settings.tool(&self.tools[operation.tool].cutter);
                let moves =
                    drill::milling(operation.holes(part.sliced), &tool, park, &settings.machine);
                runs[operation.tool.index()].1.extend(moves);
            }
        }

        let mut levels_without_paths = planner.skipped_levels();
        levels_without_paths.retain(|&level| part.sliced.levels[level].setup == setup);
        Program { runs, levels_without_paths }
    }

    /// An end mill's task on each level that its operations in a setup cut.
    fn roughing_tasks(
        &self,
        part: InputPart,
        setup: SetupId,
        tool: ToolId,
        cutter: CutterId,
    ) -> FxHashMap<LevelId, Task> {
        let mut tasks = FxHashMap::default();
        for operation in
            self.operations_in(part.id, setup).filter(|operation| operation.tool == tool)
        {
            for cut in operation.cuts() {
                let before = cut.previous.map(CutterId::index);
                tasks.insert(cut.level, Task { tool: cutter.index(), previous: before });
            }
        }
        tasks
    }
}
