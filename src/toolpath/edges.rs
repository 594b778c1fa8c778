//! The time of each tool after each other one: the edges of the paper's graph, from real moves.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Planner, Task, TimeBreakdown};
use crate::geometry::tolerance::LEVEL;
use crate::part::{LevelId, SetupId};

/// The times on one piece, for the slabs of one side that the same tools reach.
#[derive(Debug, PartialEq)]
pub struct Edges {
    pub setup: SetupId,
    /// By tool, and then by the tool before it, with none first.
    times: Vec<Vec<TaskTime>>,
}

/// The minutes of one task on one piece.
#[derive(Debug, Default, PartialEq)]
pub struct TaskTime {
    pub total: TimeBreakdown,
    /// The share of each level, with the travel to it. A level may be listed more than once.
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

impl Edges {
    pub fn time(&self, Task { tool, before }: Task) -> &TaskTime {
        &self.times[tool][before.map_or(0, |before| before + 1)]
    }
}

/// All the times of one part.
#[derive(Debug)]
pub struct PartTimes {
    /// Each with one of its slabs.
    pub edges: Vec<(LevelId, Arc<Edges>)>,
    /// The slabs that have no paths, and are timed by their area and the feeds.
    pub left_out: Vec<LevelId>,
}

/// The slabs of one side that the same tools reach. They share every tool before another.
struct Class {
    setup: SetupId,
    levels: Vec<LevelId>,
}

impl Planner<'_> {
    pub fn times(mut self) -> PartTimes {
        let (mut numbers, mut classes, mut class_of) =
            (FxHashMap::default(), Vec::new(), Vec::new());
        for (id, level) in self.part.levels.iter_enumerated() {
            let reached: Vec<_> = self.abilities[id].iter().map(|able| able.reaches).collect();
            let number = *numbers.entry((level.setup, reached)).or_insert(classes.len());
            if number == classes.len() {
                classes.push(Class { setup: level.setup, levels: Vec::new() });
            }
            classes[number].levels.push(id);
            class_of.push(number);
        }
        loop {
            let of_class = |number: usize| {
                let of_tool = |tool: usize| {
                    let befores: Vec<_> =
                        std::iter::once(None).chain((0..tool).map(Some)).collect();
                    let of_task = |&before: &Option<usize>| {
                        self.time(&classes, number, &class_of, Task { tool, before })
                    };
                    befores.par_iter().map(of_task).collect::<Vec<_>>()
                };
                (0..self.tools.len()).into_par_iter().map(of_tool).collect::<Vec<_>>()
            };
            let found: Vec<_> = (0..classes.len()).into_par_iter().map(of_class).collect();
            let failures: Vec<_> = found
                .iter()
                .flatten()
                .flatten()
                .flat_map(|(_, failures)| failures.clone())
                .collect();
            if !failures.is_empty() {
                self.leave_out(&failures);
                continue;
            }
            let edges = |(class, found): (&Class, Vec<Vec<(TaskTime, _)>>)| {
                let times =
                    found.into_iter().map(|tool| tool.into_iter().map(|(time, _)| time).collect());
                (class.levels[0], Arc::new(Edges { setup: class.setup, times: times.collect() }))
            };
            return PartTimes {
                edges: classes.iter().zip(found).map(edges).collect(),
                left_out: self.left_out(),
            };
        }
    }

    /// Also gives the slabs that failed.
    fn time(
        &self,
        classes: &[Class],
        number: usize,
        class_of: &[usize],
        task: Task,
    ) -> (TaskTime, Vec<LevelId>) {
        let has_work =
            |class: &Class| class.levels.iter().any(|&level| self.gain(level, task).is_some());
        let class = &classes[number];
        let can_follow =
            task.before.is_none_or(|before| self.abilities[class.levels[0]][before].reaches);
        if !(can_follow && has_work(class)) {
            return (TaskTime::default(), Vec::new());
        }
        let parks =
            !classes[..number].iter().any(|other| other.setup == class.setup && has_work(other));
        let task_at = |level: LevelId| (class_of[level.index()] == number).then_some(task);
        let run = self.run(class.setup, task.tool, &task_at, parks);
        let mut time = TaskTime::default();
        for (&level, one) in run.levels.iter().zip(TimeBreakdown::of_each(&run.moves, self.machine))
        {
            time.add(level, one);
        }
        let tool = &self.tools[task.tool];
        for &id in class.levels.iter().filter(|&&level| self.failed[level]) {
            let Some(gain) = self.gain(id, task) else { continue };
            let level = &self.part.levels[id];
            let passes = ((level.height() / level.share - LEVEL) / tool.stepdown).ceil().max(1.0);
            let area = level.share * level.fill * gain;
            let cutting = passes * area / (tool.stepover * tool.feed);
            time.add(id, TimeBreakdown { cutting, ..TimeBreakdown::default() });
        }
        (time, run.failures)
    }
}
