//! Replaces the lower bounds of the paths model by the times of real moves, where the solver wants to use them.
//!
//! A solution that uses no bound any more is the best one: the others are no quicker even with their bounds. What has been
//! replaced is recorded in the work list alone, so a plan does not depend on what was timed for an earlier one.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::candidate::Candidate;
use super::list::WorkList;
use super::setup::{Purpose, SetupWork};
use crate::plan::problem::PathTimes;
use crate::plan::solver::{self, Assignment, Solution};
use crate::plan::{Input, InputPart, NoPlan, PartId};
use crate::progress::Progress;
use crate::sync::try_map_largest_first;
use crate::toolpath::{PathGeometry, Planner, Task, ZoneTimes};

pub struct EdgeTimer<'a> {
    /// Empty except in the paths model.
    parts: BTreeMap<PartId, (InputPart<'a>, &'a PathGeometry)>,
    progress: &'a Progress,
}

/// One edge of one zone of a piece of work.
struct Edge {
    work: usize,
    zone: usize,
    task: Task,
}

impl<'a> EdgeTimer<'a> {
    pub fn new(input: &Input<'a>, paths: &'a PathTimes) -> Self {
        let parts = (input.parts.iter())
            .filter_map(|&part| Some((part.id, (part, &*paths.get(&part.id)?.geometry))));
        Self { parts: parts.collect(), progress: input.progress }
    }

    /// For work that has no paths.
    #[cfg(test)]
    pub fn idle() -> Self {
        Self { parts: BTreeMap::new(), progress: Progress::unwatched() }
    }

    pub fn has_paths(&self) -> bool {
        !self.parts.is_empty()
    }

    /// Times the edges of a solution, and then those that its set would take in their place, until
    /// each setup has its quickest ways with that set. Returns whether any minutes have changed.
    /// The `is_first` solution counts as progress.
    pub fn time(
        &self,
        work: &mut WorkList,
        solution: &Solution,
        is_first: bool,
    ) -> Result<bool, NoPlan> {
        self.for_each_setup(&mut work.setups, |index, setup, planner| {
            let ways = &solution.ways[index];
            let has_changed = self.time_edges(setup, edges_of(setup, ways), planner)?;
            let mut may_change = has_changed;
            while may_change {
                let ways = solver::ways_with(&setup.ways, &solution.set);
                may_change = self.time_edges(setup, edges_of(setup, &ways), planner)?;
            }
            if is_first {
                self.progress.count(self.level_count(setup));
            }
            Ok(has_changed)
        })
    }

    /// Times every edge between available tools. It adds its own steps to the progress.
    pub fn time_all(&self, list: &mut WorkList) -> Result<(), NoPlan> {
        if self.has_paths() {
            self.progress.expect(list.setups.iter().map(|setup| self.level_count(setup)).sum());
        }
        let timed = self.for_each_setup(&mut list.setups, |_, setup, planner| {
            let has_changed =
                self.time_edges(setup, all_edges(setup, &list.candidates), planner)?;
            self.progress.count(self.level_count(setup));
            Ok(has_changed)
        });
        timed.map(drop)
    }

    /// Calls `time` in parallel with the index of each setup, and returns whether any minutes have changed. A planner
    /// holds much memory, so each is dropped as soon as its part is done.
    fn for_each_setup(
        &self,
        setups: &mut [SetupWork],
        time: impl Fn(usize, &mut SetupWork, &Planner) -> Result<bool, NoPlan> + Sync,
    ) -> Result<bool, NoPlan> {
        if !self.has_paths() {
            return Ok(false);
        }
        let mut setups: Vec<_> = setups.iter_mut().enumerate().collect();
        let changes = try_map_largest_first(
            setups.chunk_by_mut(|a, b| a.1.part == b.1.part),
            |of_part| self.parts[&of_part[0].1.part].0.sliced.levels.len(),
            |of_part| {
                let (part, geometry) = self.parts[&of_part[0].1.part];
                let planner = Planner::new(part.sliced, geometry);
                let one_by_one = of_part.par_iter_mut().with_max_len(1);
                let changes = one_by_one.map(|(index, setup)| time(*index, setup, &planner));
                changes.try_reduce(|| false, |a, b| Ok(a || b))
            },
        );
        changes.map(|changes| changes.contains(&true))
    }

    fn level_count(&self, setup: &SetupWork) -> usize {
        let levels = self.parts[&setup.part].0.sliced.levels.iter();
        levels.filter(|level| level.setup == setup.setup).count()
    }

    /// Returns whether any minutes have changed.
    fn time_edges(
        &self,
        setup: &mut SetupWork,
        edges: Vec<Edge>,
        planner: &Planner,
    ) -> Result<bool, NoPlan> {
        let pieces = f64::from(self.parts[&setup.part].0.quantity);
        let minutes = edges.par_iter().map(|edge| {
            let times = &zones_of(setup, edge.work)[edge.zone];
            (!self.progress.is_stopped()).then(|| pieces * planner.minutes(times, edge.task))
        });
        let minutes: Vec<_> = minutes.collect::<Option<_>>().ok_or(NoPlan::Cancelled)?;
        let (mut work_list, mut has_changed) = (setup.ways.work_mut(), false);
        for (Edge { work, zone, task }, minutes) in edges.into_iter().zip(minutes) {
            has_changed |=
                work_list[work].zones[zone].set_minutes(task.previous, task.tool, minutes);
        }
        Ok(has_changed)
    }
}

/// The zones of a piece of work that are timed by paths.
fn zones_of(setup: &SetupWork, work: usize) -> &[Arc<ZoneTimes>] {
    match &setup.purposes[work] {
        Purpose::Cavity(zones) => zones,
        _ => &[],
    }
}

/// The edges that these ways use.
fn edges_of(setup: &SetupWork, ways: &Assignment) -> Vec<Edge> {
    let mut edges = Vec::new();
    for steps in ways.steps.chunk_by(|a, b| a.work == b.work) {
        let work = steps[0].work;
        for (zone, times) in zones_of(setup, work).iter().enumerate() {
            let run = steps.iter().map(|step| step.tool).filter(|tool| times.tools.contains(tool));
            edges.extend(Task::in_run(run).map(|task| Edge { work, zone, task }));
        }
    }
    edges
}

fn all_edges(setup: &SetupWork, candidates: &[Candidate]) -> Vec<Edge> {
    let mut edges = Vec::new();
    for work in 0..setup.purposes.len() {
        for (zone, times) in zones_of(setup, work).iter().enumerate() {
            let mut tools = times.tools.clone();
            tools.retain(|&tool| candidates[tool].cutter.is_available());
            edges.extend(Task::all(&tools).map(|task| Edge { work, zone, task }));
        }
    }
    edges
}
