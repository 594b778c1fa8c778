//! Roughs one cavity with one tool, in even stepdowns.

use std::collections::hash_map::Entry::{Occupied, Vacant};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::level::LevelPaths;
use super::planner::Planner;
use super::schedule::{Footprint, Schedule};
use super::task::Task;
use crate::geometry::Point;
use crate::geometry::tolerance::SAME_HEIGHT;
use crate::part::{CutOut, Level, LevelEnd, LevelId};
use crate::toolpath::link::{Approach, Cavity, Cluster, Linker, PassDepths, Ramping};
use crate::tuning::limits::MAX_MOVES;
use crate::tuning::toolpath::SIDE_CLEARANCE;

/// No pass has fewer moves than this.
const MIN_MOVES_PER_PASS: usize = 2;

/// One cluster of a level at one stepdown.
pub struct Pass {
    level: LevelId,
    task: Task,
    /// All clusters of the level, and the index of this one.
    clusters: Arc<[Cluster]>,
    index: usize,
    depths: PassDepths,
}

impl Pass {
    /// The depth of its cuts with the cutter's whole width, in mm. Zero if it has none.
    pub fn slot_depth(&self) -> f64 {
        if self.cluster().has_slot() { self.depths.bottom - self.depths.top } else { 0.0 }
    }

    fn cluster(&self) -> &Cluster {
        &self.clusters[self.index]
    }

    fn footprint(&self) -> Footprint {
        Footprint {
            bounds: self.cluster().bounds,
            entry: self.cluster().cuts[0].entry_point(),
            top: self.depths.top,
        }
    }
}

/// How the levels of a cavity are cleared.
#[derive(Clone, Copy)]
pub struct Strategy {
    /// The deepest stepdown, in mm.
    pub stepdown: f64,
    /// Whether the levels that allow it are cleared with constant engagement. The others are cleared along offsets.
    pub has_constant_engagement: bool,
}

/// The roughing of one cavity by one tool.
pub struct Roughing<'a, 'p> {
    pub planner: &'a Planner<'p>,
    pub cavity: &'a Cavity,
    pub tool: usize,
    /// The tool's task on a level, or `None` if it has no work there.
    task_on: &'a dyn Fn(LevelId) -> Option<Task>,
    /// The depth at which the first stepdown begins.
    pub top: f64,
    /// The depth at which the last one ends.
    bottom: f64,
}

impl<'a, 'p> Roughing<'a, 'p> {
    pub fn new(
        planner: &'a Planner<'p>,
        cavity: &'a Cavity,
        tool: usize,
        task_on: &'a dyn Fn(LevelId) -> Option<Task>,
    ) -> Self {
        let levels = &planner.part.levels;
        let highest = &levels[cavity.levels[0]];
        // With no level above and no earlier setup, only a drill can have opened the way down. The
        // paths do not rely on that, and start at the top of the stock.
        let is_clear_above = highest.parent.is_some() || highest.precleared_below.is_finite();
        let top = if is_clear_above {
            highest.top_depth
        } else {
            planner.part.setups[highest.setup].stock_top
        };
        let reached = cavity.levels.iter().filter(|&&id| planner.coverage[id][tool].reaches);
        let bottom = reached
            .map(|&id| planner.level_paths[id].roughing_floor(&planner.tools[tool]))
            .fold(top, f64::max);
        Self { planner, cavity, tool, task_on, top, bottom }
    }

    /// Adds the moves of some passes to the linker.
    pub fn link(&self, passes: &[Pass], linker: &mut Linker) {
        let rapid_limits = self.cavity.levels.iter().map(|&id| self.level(id).precleared_below);
        linker.max_rapid_depth = rapid_limits.fold(f64::INFINITY, f64::min).max(linker.stock_top);
        let tool = &self.planner.tools[self.tool];
        // Below its reach, a tool's holder needs all the stock around it to be gone.
        let spacing = if self.bottom > tool.reach {
            f64::INFINITY
        } else {
            2.0 * (tool.tip.radius + tool.allowance + SIDE_CLEARANCE)
        };
        let mut schedule = Schedule::new(passes.iter().map(Pass::footprint).collect(), spacing);
        while let Some(index) = schedule
            .take_next(linker.path.position, linker.path.depth)
            .filter(|_| !linker.path.is_full())
        {
            let pass = &passes[index];
            let stock =
                self.planner.level_paths[pass.level].stock_for(pass.task, self.planner.tools);
            let clear_depth = schedule.clear_depth(linker.path.position, index);
            linker.rest_top = self.rest_top(pass.level, pass.task);
            let ramping = self
                .ramping(passes, index)
                .filter(|_| spacing.is_finite() || pass.clusters.len() == 1);
            let (from, cut) = (linker.path.position, &pass.cluster().cuts[0]);
            let to = if ramping.is_some() { cut.start } else { cut.entry_point() };
            let approach =
                Approach { clear_depth, wall_top: &|| self.wall_top(pass, from, to, clear_depth) };
            match ramping {
                Some(ramping) => {
                    linker.ramp_down(to, &ramping, pass.depths.top, &stock, approach);
                    (index..passes.len())
                        .step_by(pass.clusters.len())
                        .for_each(|deeper| schedule.mark_cut(deeper));
                }
                None => {
                    linker.cut_pass(pass.cluster(), &stock, pass.depths, approach);
                    schedule.mark_cut(index);
                }
            }
            linker.assign_moves_to(pass.level);
        }
    }

    /// All passes in an order that is safe. Each stepdown takes the deepest levels first, and then steps up the terraces that
    /// lie within it. `None` if there would be more than the limit of moves.
    pub fn passes(&self, strategy: Strategy) -> Result<Option<Vec<Pass>>, LevelId> {
        // A tall level has the same clusters at every stepdown above its floor.
        let mut cache = FxHashMap::default();
        let mut passes = Vec::new();
        for (count, stepdown) in self.stepdowns(strategy.stepdown).enumerate() {
            if count.max(passes.len()) > MAX_MOVES / MIN_MOVES_PER_PASS {
                return Ok(None);
            }
            for &level in self.cavity.levels.iter().rev().filter(|&&id| self.is_in(id, stepdown)) {
                let Some(task) = (self.task_on)(level) else { continue };
                let cleared_below = self.cleared_below(level, stepdown);
                let clusters = match cache.entry((level, cleared_below.is_empty())) {
                    Occupied(cached) => cached.into_mut(),
                    Vacant(slot) => {
                        slot.insert(self.pass(level, task, &cleared_below, strategy)?)
                    }
                };
                let floor = self.floor(level);
                let depths = PassDepths {
                    bottom: if floor < stepdown.bottom + SAME_HEIGHT {
                        floor
                    } else {
                        stepdown.bottom
                    },
                    ..stepdown
                };
                passes.extend((0..clusters.len()).map(|index| Pass {
                    level,
                    task,
                    clusters: clusters.clone(),
                    index,
                    depths,
                }));
            }
        }
        Ok(Some(passes))
    }

    /// The ramping that takes the place of a pass of the first stepdown and of all those below it, if that is quicker.
    fn ramping(&self, passes: &[Pass], index: usize) -> Option<Ramping> {
        let (pass, Planner { tools, machine, .. }) = (&passes[index], self.planner);
        if self.cavity.levels.len() > 1 || index >= pass.clusters.len() {
            return None;
        }
        let depths = PassDepths { top: self.top, bottom: self.bottom };
        Ramping::of(
            pass.cluster(),
            depths,
            passes.len() / pass.clusters.len(),
            &tools[self.tool],
            machine,
        )
    }

    /// The floor of the deepest terrace above a pass that has no wall between two places. Terraces below `clear_depth` are
    /// no better than the first of them.
    fn wall_top(&self, pass: &Pass, from: Point, to: Point, clear_depth: f64) -> f64 {
        let Planner { part, tools, level_paths, .. } = self.planner;
        let mut terraces: Vec<_> = part
            .level_and_ancestors(pass.level)
            .skip(1)
            .take_while(|&id| self.level(id).stepped_cavity == self.cavity.levels[0])
            .collect();
        terraces.retain(|&id| self.level(id).top_depth < clear_depth);
        let has_wall = |&id: &LevelId| {
            !level_paths[id].stock_for(pass.task, tools).allows_link(
                from,
                to,
                tools[self.tool].tip.radius,
            )
        };
        terraces
            .get(terraces.partition_point(has_wall))
            .map_or(f64::NEG_INFINITY, |&id| self.floor(id))
    }

    /// The depth below which larger tools may have left more than the level's rest material: fillets over its floor, or
    /// the flanks of its tabs, which widen towards the wall by the radius of the cutter that left them.
    ///
    /// Any larger tool may have had its turn, unless the previous one has cleared a sharp floor corner.
    /// A bull nose leaves no fillet where it has gone through the part.
    pub fn rest_top(&self, id: LevelId, task: Task) -> f64 {
        let (level, tools) = (self.level(id), self.planner.tools);
        if level.cut_out.is_some() && task.previous.is_some() {
            return CutOut::tab_top(level.top_depth, level.floor_depth);
        }
        let Some(previous) = task.previous.filter(|_| level.end != LevelEnd::Bottom) else {
            return f64::INFINITY;
        };
        let is_cleared = level.floor_corner.radius == 0.0 && tools[previous].tip.height() == 0.0;
        let heights = tools[..=previous].iter().map(|tool| tool.tip.height());
        match heights.fold(0.0, f64::max) {
            height if height > 0.0 && !is_cleared => level.floor_depth - height,
            _ => f64::INFINITY,
        }
    }

    /// The stepdowns are even, but one ends on each ledge where that adds none to their number.
    pub fn stepdowns(&self, stepdown: f64) -> impl Iterator<Item = PassDepths> {
        let count =
            move |top: f64, bottom: f64| ((bottom - top - SAME_HEIGHT) / stepdown).ceil().max(1.0);
        let mut ends = vec![self.top];
        for &id in self.cavity.levels.iter().filter(|&&id| {
            !self.level(id).is_terrace() && !self.planner.level_paths[id].levels_below.is_empty()
        }) {
            let (top, ledge) = (ends[ends.len() - 1], self.floor(id));
            if ledge > top + SAME_HEIGHT
                && count(top, ledge) + count(ledge, self.bottom) <= count(top, self.bottom)
            {
                ends.push(ledge);
            }
        }
        ends.push(self.bottom);
        (1..ends.len()).flat_map(move |index| {
            let (top, height, count) = (
                ends[index - 1],
                ends[index] - ends[index - 1],
                count(ends[index - 1], ends[index]),
            );
            (0..count as u32).map(f64::from).map(move |step| PassDepths {
                top: top + height * step / count,
                bottom: top + height * (step + 1.0) / count,
            })
        })
    }

    /// Whether a stepdown cuts a level. The highest level also takes the stepdowns above it.
    pub fn is_in(&self, id: LevelId, stepdown: PassDepths) -> bool {
        let level = self.level(id);
        self.floor(id) > stepdown.top + SAME_HEIGHT
            && (id == self.cavity.levels[0] || self.top_of(level) < stepdown.bottom - SAME_HEIGHT)
    }

    /// The levels directly below a terrace that the tool has already cut in this stepdown.
    pub fn cleared_below(&self, id: LevelId, stepdown: PassDepths) -> Vec<&'a LevelPaths<'p>> {
        let mut cleared = Vec::new();
        if self.floor(id) < stepdown.bottom - SAME_HEIGHT {
            for &lower in &self.planner.level_paths[id].levels_below {
                if self.planner.coverage[lower][self.tool].reaches {
                    cleared.push(&self.planner.level_paths[lower]);
                }
            }
        }
        cleared
    }

    fn pass(
        &self,
        id: LevelId,
        task: Task,
        cleared_below: &[&LevelPaths<'p>],
        strategy: Strategy,
    ) -> Result<Arc<[Cluster]>, LevelId> {
        let Planner { level_paths, tools, machine, .. } = self.planner;
        if strategy.has_constant_engagement
            && cleared_below.is_empty()
            && let Some(clusters) = level_paths[id].constant_engagement_pass(task, tools)
        {
            return Ok(clusters);
        }
        level_paths[id].pass(task, cleared_below, tools, machine).ok_or(id)
    }

    /// A level's metal begins with the allowance on the ledge above it.
    fn top_of(&self, level: &Level) -> f64 {
        level.parent.map_or(level.top_depth, |above| {
            level.top_depth - (self.level(above).floor_depth - self.floor(above))
        })
    }

    fn floor(&self, id: LevelId) -> f64 {
        self.planner.level_paths[id].roughing_floor(&self.planner.tools[self.tool])
    }

    fn level(&self, id: LevelId) -> &'a Level {
        &self.planner.part.levels[id]
    }
}
