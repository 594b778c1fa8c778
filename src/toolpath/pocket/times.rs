//! Divides the cavities of a part into zones, and times a task in one zone from its moves.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::least_time::LeastTime;
use super::part_times::{CavityTimes, PartTimes, TaskTimes, ZoneTimes};
use super::planner::Planner;
use super::task::Task;
use crate::geometry::Point;
use crate::geometry::tolerance::SAME_HEIGHT;
use crate::part::LevelId;
use crate::toolpath::link::{Cavity, Linker, PathBuilder};
use crate::toolpath::moves::{LevelWork, Stage};
use crate::toolpath::{Motion, TimeBreakdown};
use crate::tuning::toolpath::MIN_CUT_AREA;

impl Planner<'_> {
    /// The zones of all cavities, with a lower bound for each task. No moves are made.
    pub fn bounded_times(&self) -> PartTimes {
        let cavities: Vec<_> =
            self.cavities.iter().flat_map(|of_setup| of_setup.iter().enumerate()).collect();
        let mut first_of_shape = FxHashMap::default();
        let originals: Vec<_> = (cavities.iter().enumerate())
            .map(|(own, (_, cavity))| {
                self.shape_of(cavity)
                    .map_or(own, |shape| *first_of_shape.entry(shape).or_insert(own))
            })
            .collect();
        let times = cavities.par_iter().enumerate().map(|(own, &(index, cavity))| CavityTimes {
            setup: self.part.levels[cavity.levels[0]].setup,
            zones: if originals[own] == own { self.zones(index, cavity) } else { Vec::new() },
            ways_down: self.ways_down(cavity.levels[0]),
        });
        let mut times: Vec<_> = times.collect();
        for (own, original) in
            originals.into_iter().enumerate().filter(|(own, original)| own != original)
        {
            let ((index, cavity), from) = (cavities[own], &cavities[original].1.levels);
            let copy = |zone: &Arc<ZoneTimes>| {
                let levels =
                    zone.levels.iter().map(|&level| counterpart(level, from, &cavity.levels));
                Arc::new(zone.copy(index, levels.collect()))
            };
            times[own].zones = times[original].zones.iter().map(copy).collect();
        }
        PartTimes { cavities: times }
    }

    fn zones(&self, index: usize, cavity: &Cavity) -> Vec<Arc<ZoneTimes>> {
        let reached_by = |level: LevelId| self.coverage[level].iter().map(|tool| tool.reaches);
        let mut by_reach: Vec<Vec<LevelId>> = Vec::new();
        for &level in &cavity.levels {
            match by_reach.iter_mut().find(|zone| reached_by(zone[0]).eq(reached_by(level))) {
                Some(zone) => zone.push(level),
                None => by_reach.push(vec![level]),
            }
        }
        let bounds: Vec<_> =
            (0..self.tools.len()).map(|tool| LeastTime::new(self, cavity, tool)).collect();
        let zones = by_reach.into_iter().map(|levels| {
            let least_minutes = |task: Task| {
                self.has_work_on(&levels, task).then(|| bounds[task.tool].minutes(&levels, task))
            };
            Arc::new(ZoneTimes::new(
                index,
                levels.clone(),
                self.tools_that_fit(&levels),
                least_minutes,
            ))
        });
        zones.collect()
    }

    /// The tools that reach these levels, and cover some of at least one.
    fn tools_that_fit(&self, levels: &[LevelId]) -> Vec<usize> {
        let fits = |&tool: &usize| {
            let mut coverage = levels.iter().map(|&level| self.coverage[level][tool]);
            coverage.any(|coverage| coverage.reaches && coverage.area > MIN_CUT_AREA)
        };
        (0..self.tools.len()).filter(fits).collect()
    }

    fn has_work_on(&self, levels: &[LevelId], task: Task) -> bool {
        levels.iter().any(|&level| self.removed_area(level, task).is_some())
    }

    /// The minutes of a task in a zone. Its moves are made only the first time.
    pub fn minutes(&self, zone: &ZoneTimes, task: Task) -> f64 {
        self.times(zone, task);
        zone.by_level(task).fold(0.0, |sum, (_, time)| sum + time.total())
    }

    fn times<'z>(&self, zone: &'z ZoneTimes, task: Task) -> Option<&'z TaskTimes> {
        zone.times(task, || match &zone.original {
            Some(original) => self.times_like(original, zone, task),
            None => self.time_moves(zone, task),
        })
    }

    /// The times of an identical cavity, with the travel to and from this one.
    fn times_like(&self, original: &ZoneTimes, zone: &ZoneTimes, task: Task) -> TaskTimes {
        let setup = self.part.levels[zone.levels[0]].setup;
        let [first, own] = [original, zone].map(|zone| &self.cavities[setup][zone.cavity]);
        let mut times = self.times(original, task).cloned().unwrap_or_default();
        for (work, _) in &mut times.levels {
            work.level = counterpart(work.level, &first.levels, &own.levels);
        }
        let (from, to) = self.stops_around(zone, task);
        let [entry, exit] = times.ends.map(|end| own.centre + end);
        let rapids = [(from, entry), (exit, to.unwrap_or(exit))].map(|(from, to)| {
            let mut path = PathBuilder::above(&self.part.setups[setup], self.machine);
            path.position = from;
            path.move_xy(to, Motion::Rapid, self.machine.rapid);
            TimeBreakdown::of(&path.moves, self.machine)
        });
        TaskTimes { travel: rapids.into_iter().sum(), ..times }
    }

    /// Where the tool comes from, and the parking position if it goes there next. It comes from the middle of the last cavity
    /// in which it would have work, or else from the parking position.
    fn stops_around(&self, zone: &ZoneTimes, task: Task) -> (Point, Option<Point>) {
        let setup = self.part.levels[zone.levels[0]].setup;
        let (cavities, cavity) = (&self.cavities[setup], &self.cavities[setup][zone.cavity]);
        let first_level =
            cavity.levels.iter().find(|&&level| self.removed_area(level, task).is_some());
        if first_level.is_none_or(|level| !zone.levels.contains(level)) {
            return (cavity.centre, None);
        }
        let park = PathBuilder::above(&self.part.setups[setup], self.machine).position;
        let has_work = |other: &&Cavity| self.has_work_on(&other.levels, task);
        let is_last = !cavities[zone.cavity + 1..].iter().any(|later| has_work(&later));
        (
            cavities[..zone.cavity].iter().rfind(has_work).map_or(park, |earlier| earlier.centre),
            is_last.then_some(park),
        )
    }

    /// Makes the moves of a task, with the travel to and from its cavity, and times them.
    fn time_moves(&self, zone: &ZoneTimes, task: Task) -> TaskTimes {
        let (from, to) = self.stops_around(zone, task);
        let setup = self.part.levels[zone.levels[0]].setup;
        let cavity = &self.cavities[setup][zone.cavity];
        let mut linker =
            Linker::new(&self.part.setups[setup], &self.tools[task.tool], self.machine);
        linker.path.position = from;
        let task_on = |level: LevelId| {
            self.effective_task(level, task).filter(|_| zone.levels.binary_search(&level).is_ok())
        };
        let has_failed = self.mill_cavity(cavity, task.tool, &task_on, &mut linker).is_err();
        // A tool with too many moves is seldom chosen, so that refuses no plan yet.
        if has_failed || linker.path.is_full() {
            return TaskTimes { levels: self.times_by_feeds(zone, task), ..TaskTimes::default() };
        }
        let Linker { mut path, work, .. } = linker;
        let Some(first) = path.moves.iter().position(|step| step.to_depth != step.from_depth)
        else {
            return TaskTimes::default();
        };
        let ends = [path.moves[first].path.start, path.position].map(|end| end - cavity.centre);
        path.move_xy(to.unwrap_or(path.position), Motion::Rapid, self.machine.rapid);

        let mut move_times = TimeBreakdown::of_each(&path.moves, self.machine);
        let mut travel: TimeBreakdown = move_times.by_ref().take(first).sum();
        let mut levels: Vec<(LevelWork, TimeBreakdown)> = Vec::new();
        for stretch in work[first..].chunk_by(|a, b| a == b) {
            let time = move_times.by_ref().take(stretch.len()).sum();
            match levels.iter_mut().rfind(|(work, _)| *work == stretch[0]) {
                Some((_, sum)) => *sum += time,
                None => levels.push((stretch[0], time)),
            }
        }
        travel += move_times.sum();
        TaskTimes { levels, ends, travel }
    }

    fn times_by_feeds(&self, zone: &ZoneTimes, task: Task) -> Vec<(LevelWork, TimeBreakdown)> {
        let times = zone.levels.iter().filter_map(|&level| {
            let time = self.time_by_feeds(level, task.tool, self.removed_area(level, task)?);
            Some((LevelWork { level, stage: Stage::Roughing }, time))
        });
        times.collect()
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

/// The level that has the same place in one cavity as this level has in an identical one.
fn counterpart(level: LevelId, from: &[LevelId], to: &[LevelId]) -> LevelId {
    to[from.partition_point(|&other| other < level)]
}
