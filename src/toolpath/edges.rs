//! The time of each tool after each other one: the edges of the paper's graph, from real moves.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Planner, Split, Task};
use crate::geometry::tolerance::LEVEL;
use crate::part::{SideId, SlabId};

/// The times on one piece, for the slabs of one side that the same tools reach.
#[derive(Debug, PartialEq)]
pub struct Edges {
    pub side: SideId,
    /// By tool, and then by the tool before it, with none first.
    splits: Vec<Vec<Split>>,
}

impl Edges {
    pub fn split(&self, Task { tool, before }: Task) -> Split {
        self.splits[tool][before.map_or(0, |before| before + 1)]
    }
}

/// All the times of one part.
#[derive(Debug)]
pub struct PartTimes {
    /// Each with one of its slabs.
    pub edges: Vec<(SlabId, Arc<Edges>)>,
    /// The slabs that have no paths, and are timed by their area and the feeds.
    pub left_out: Vec<SlabId>,
}

/// The slabs of one side that the same tools reach. They share every tool before another.
struct Class {
    side: SideId,
    slabs: Vec<SlabId>,
}

impl Planner<'_> {
    pub fn times(mut self) -> PartTimes {
        let (mut numbers, mut classes, mut class_of) =
            (FxHashMap::default(), Vec::new(), Vec::new());
        for (id, slab) in self.part.slabs.iter_enumerated() {
            let reached: Vec<_> = self.abilities[id].iter().map(|able| able.reaches).collect();
            let number = *numbers.entry((slab.side, reached)).or_insert(classes.len());
            if number == classes.len() {
                classes.push(Class { side: slab.side, slabs: Vec::new() });
            }
            classes[number].slabs.push(id);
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
            let edges = |(class, found): (&Class, Vec<Vec<(Split, _)>>)| {
                let splits =
                    found.iter().map(|tool| tool.iter().map(|(split, _)| *split).collect());
                (class.slabs[0], Arc::new(Edges { side: class.side, splits: splits.collect() }))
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
    ) -> (Split, Vec<SlabId>) {
        let has_work =
            |class: &Class| class.slabs.iter().any(|&slab| self.gain(slab, task).is_some());
        let class = &classes[number];
        let can_follow =
            task.before.is_none_or(|before| self.abilities[class.slabs[0]][before].reaches);
        if !(can_follow && has_work(class)) {
            return (Split::default(), Vec::new());
        }
        let parks =
            !classes[..number].iter().any(|other| other.side == class.side && has_work(other));
        let task_at = |slab: SlabId| (class_of[slab.index()] == number).then_some(task);
        let run = self.run(class.side, task.tool, &task_at, parks);
        let mut split = Split::of(&run.moves, self.machine);
        let tool = &self.tools[task.tool];
        for &id in class.slabs.iter().filter(|&&slab| self.failed[slab]) {
            let slab = &self.part.slabs[id];
            let passes = ((slab.height() / slab.share - LEVEL) / tool.stepdown).ceil().max(1.0);
            let area = slab.share * slab.fill * self.gain(id, task).unwrap_or(0.0);
            split.cutting += passes * area / (tool.stepover * tool.feed);
        }
        (split, run.failures)
    }
}
