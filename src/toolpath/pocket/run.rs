//! All the moves of one tool in one setup, cavity by cavity.

use rustc_hash::FxHashMap;

use super::planner::Planner;
use super::roughing::Roughing;
use super::task::Task;
use crate::part::{LevelId, SetupId};
use crate::toolpath::Move;
use crate::toolpath::link::{Cavity, Linker, Tabs};
use crate::toolpath::moves::{LevelWork, Stage};
use crate::tuning::toolpath::MIN_CUT_AREA;

/// The moves of one tool in one setup.
pub struct ToolRun {
    pub moves: Vec<Move>,
    /// For each move, the work that it belongs to.
    pub work: Vec<LevelWork>,
    /// The levels whose paths could not be made. If there are any, the moves are incomplete.
    pub failed_levels: Vec<LevelId>,
    /// Whether the moves would be more than the limit. There are none then.
    pub has_too_many_moves: bool,
}

impl Planner<'_> {
    /// The moves of each tool in one setup, given its task on each level that it works on. Each
    /// tool begins and ends over the middle of the stock.
    pub fn program(
        &mut self,
        setup: SetupId,
        tools: &[(usize, FxHashMap<LevelId, Task>)],
    ) -> Vec<ToolRun> {
        loop {
            let mut runs = Vec::new();
            let mut failed_levels = Vec::new();
            for (tool, tasks) in tools {
                let run = self.run(setup, *tool, tasks);
                failed_levels.extend_from_slice(&run.failed_levels);
                runs.push(run);
            }
            if failed_levels.is_empty() {
                return runs;
            }
            self.skip_levels(&failed_levels);
        }
    }

    /// Makes the moves of one tool, given its task on each level that it should cut.
    fn run(&self, setup: SetupId, tool: usize, tasks: &FxHashMap<LevelId, Task>) -> ToolRun {
        let mut linker = Linker::new(&self.part.setups[setup], &self.tools[tool], self.machine);
        let park = linker.path.position;
        let mut failed_levels = Vec::new();
        let task_on = |level: LevelId| self.effective_task(level, *tasks.get(&level)?);
        for cavity in &self.cavities[setup] {
            if cavity.levels.iter().any(|&level| task_on(level).is_some()) {
                failed_levels.extend(self.mill_cavity(cavity, tool, &task_on, &mut linker).err());
            }
            if linker.path.is_full() {
                return ToolRun {
                    moves: Vec::new(),
                    work: Vec::new(),
                    failed_levels,
                    has_too_many_moves: true,
                };
            }
        }
        linker.rapid_xy(park);
        linker.assign_moves_to_last();
        debug_assert_eq!(linker.work.len(), linker.path.moves.len());
        ToolRun {
            moves: linker.path.moves,
            work: linker.work,
            failed_levels,
            has_too_many_moves: false,
        }
    }

    /// The task as it applies to a level, or `None` if it has no work there. A previous tool that
    /// removed nothing from the level is ignored.
    pub(super) fn effective_task(&self, level: LevelId, task: Task) -> Option<Task> {
        if self.is_skipped[level] || self.removed_area(level, task).is_none() {
            return None;
        }
        let previous = task.previous.filter(|&tool| self.coverage[level][tool].area > MIN_CUT_AREA);
        Some(Task { tool: task.tool, previous })
    }

    /// Roughs a cavity and makes its finish passes. The error is a level whose paths failed.
    pub(super) fn mill_cavity(
        &self,
        cavity: &Cavity,
        tool: usize,
        task_on: &dyn Fn(LevelId) -> Option<Task>,
        linker: &mut Linker,
    ) -> Result<(), LevelId> {
        let (roughing, cutter) = (Roughing::new(self, cavity, tool, task_on), &self.tools[tool]);
        linker.stage = Stage::Roughing;
        linker.path.tabs =
            Tabs::of(&self.part.levels[cavity.levels[0]], cutter.tip.radius, cutter.plunge_feed);
        let mut outcome = roughing.cut(linker);
        linker.assign_moves_to(cavity.levels[0]);
        let tasks = || cavity.levels.iter().filter_map(|&level| Some((level, task_on(level)?)));
        if cutter.allowance > 0.0 {
            linker.stage = Stage::Finishing;
            for (level, task) in tasks() {
                linker.rest_top = roughing.rest_top(level, task);
                outcome = outcome.and(self.finish(level, task, roughing.top, linker).ok_or(level));
                linker.assign_moves_to(level);
            }
        }
        linker.retract();
        linker.assign_moves_to_last();
        for (level, task) in tasks() {
            self.cut_floor_corner(level, task, linker);
            linker.assign_moves_to(level);
        }
        linker.path.tabs = None;
        outcome
    }
}
