//! The time of each tool after each other tool: the edges of the paper's graph, from real moves.

use std::sync::Arc;

use oxc_index::IndexVec;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::planner::Planner;
use super::task::Task;
use crate::geometry::tolerance::SAME_HEIGHT;
use crate::part::{LevelId, SetupId};
use crate::toolpath::TimeBreakdown;

/// The time of each pair of tools on one piece, for the levels of a setup that the same tools reach.
#[derive(Debug, PartialEq)]
pub struct ToolPairTimes {
    pub setup: SetupId,
    /// Indexed by the tool, and then by the previous tool plus 1. Index 0 is for untouched stock.
    times: Vec<Vec<TaskTime>>,
}

impl ToolPairTimes {
    pub fn time(&self, task: Task) -> &TaskTime {
        &self.times[task.tool][task.previous.map_or(0, |previous| previous + 1)]
    }
}

/// The minutes of one task on one piece.
#[derive(Debug, Default, PartialEq)]
pub struct TaskTime {
    pub total: TimeBreakdown,
    /// The time on each level, with the travel to it. A level may be listed more than once.
    pub by_level: Vec<(LevelId, TimeBreakdown)>,
}

impl TaskTime {
    fn add(&mut self, level: LevelId, time: TimeBreakdown) {
        self.total += time;
        match self.by_level.last_mut() {
            Some((last, sum)) if *last == level => *sum += time,
            _ => self.by_level.push((level, time)),
        }
    }
}

/// All the path times of one part.
#[derive(Debug)]
pub struct PartTimes {
    /// For each class of levels that the same tools reach: its first level, and its times.
    pub by_class: Vec<(LevelId, Arc<ToolPairTimes>)>,
    /// These levels are timed by their area and the feeds.
    pub levels_without_paths: Vec<LevelId>,
}

/// The levels of one setup that the same tools reach. In any set of tools, each tool has the same
/// previous tool on all of them, so they can be timed together.
struct ReachClass {
    setup: SetupId,
    levels: Vec<LevelId>,
}

struct ReachClasses {
    classes: Vec<ReachClass>,
    /// For each level, the index of its class.
    class_of: IndexVec<LevelId, usize>,
}

/// The outcome of timing one task. The time is valid only if no level has failed.
#[derive(Default)]
struct TimedTask {
    time: TaskTime,
    failed_levels: Vec<LevelId>,
}

impl Planner<'_> {
    /// Times every pair of tools. If the paths of a level fail, it is skipped and all are redone.
    pub fn times(mut self) -> PartTimes {
        let classes = self.reach_classes();
        loop {
            let indices = (0..classes.classes.len()).into_par_iter();
            let timed: Vec<_> = indices.map(|index| self.time_class(&classes, index)).collect();
            let tasks = timed.iter().flatten().flatten();
            let failed: Vec<_> = tasks.flat_map(|task| &task.failed_levels).copied().collect();
            if failed.is_empty() {
                let mut by_class = Vec::new();
                for (class, tasks) in classes.classes.iter().zip(timed) {
                    by_class.push((class.levels[0], Arc::new(pair_times(class.setup, tasks))));
                }
                return PartTimes { by_class, levels_without_paths: self.skipped_levels() };
            }
            self.skip_levels(&failed);
        }
    }

    fn reach_classes(&self) -> ReachClasses {
        let mut indices = FxHashMap::default();
        let mut classes = Vec::new();
        let mut class_of = IndexVec::new();
        for (id, level) in self.part.levels.iter_enumerated() {
            let reached_by: Vec<_> = self.coverage[id].iter().map(|tool| tool.reaches).collect();
            let index = *indices.entry((level.setup, reached_by)).or_insert(classes.len());
            if index == classes.len() {
                classes.push(ReachClass { setup: level.setup, levels: Vec::new() });
            }
            classes[index].levels.push(id);
            class_of.push(index);
        }
        ReachClasses { classes, class_of }
    }

    /// Times each tool on one class, after no tool and after each larger tool.
    fn time_class(&self, classes: &ReachClasses, index: usize) -> Vec<Vec<TimedTask>> {
        let tools = (0..self.tools.len()).into_par_iter();
        tools.map(|tool| self.time_tool(classes, index, tool)).collect()
    }

    fn time_tool(&self, classes: &ReachClasses, index: usize, tool: usize) -> Vec<TimedTask> {
        let tasks =
            (0..tool + 1).into_par_iter().map(|i| Task { tool, previous: i.checked_sub(1) });
        tasks.map(|task| self.time_task(classes, index, task)).collect()
    }

    fn time_task(&self, classes: &ReachClasses, index: usize, task: Task) -> TimedTask {
        let ReachClasses { classes, class_of } = classes;
        let class = &classes[index];
        let previous_reaches =
            task.previous.is_none_or(|previous| self.coverage[class.levels[0]][previous].reaches);
        if !(previous_reaches && self.has_work_in(class, task)) {
            return TimedTask::default();
        }
        // The rapids from and to the parking position count once, with the first class of a setup.
        let is_first = !classes[..index]
            .iter()
            .any(|earlier| earlier.setup == class.setup && self.has_work_in(earlier, task));
        let requested = |level: LevelId| (class_of[level] == index).then_some(task);
        let run = self.run(class.setup, task.tool, &requested, is_first);
        let mut time = TaskTime::default();
        let move_times = TimeBreakdown::of_each(&run.moves, self.machine);
        for (&level, move_time) in run.levels.iter().zip(move_times) {
            time.add(level, move_time);
        }
        for &level in class.levels.iter().filter(|&&level| self.is_skipped[level]) {
            if let Some(area) = self.removed_area(level, task) {
                time.add(level, self.time_by_feeds(level, task.tool, area));
            }
        }
        TimedTask { time, failed_levels: run.failed_levels }
    }

    fn has_work_in(&self, class: &ReachClass, task: Task) -> bool {
        class.levels.iter().any(|&level| self.removed_area(level, task).is_some())
    }

    /// The time of the feeds model, for an area in mm² of a level that has no paths.
    fn time_by_feeds(&self, id: LevelId, tool: usize, area: f64) -> TimeBreakdown {
        let level = &self.part.levels[id];
        let tool = &self.tools[tool];
        let passes =
            ((level.height() / level.pass_fraction - SAME_HEIGHT) / tool.stepdown).ceil().max(1.0);
        let charged_area = level.pass_fraction * level.material_fraction * area;
        let minutes = passes * charged_area / (tool.stepover * tool.feed);
        TimeBreakdown { full_feed: minutes, ..TimeBreakdown::default() }
    }
}

fn pair_times(setup: SetupId, by_tool: Vec<Vec<TimedTask>>) -> ToolPairTimes {
    let times = by_tool.into_iter().map(|tasks| tasks.into_iter().map(|task| task.time).collect());
    ToolPairTimes { setup, times: times.collect() }
}
