//! All the moves of one tool on one side of a part.

use std::collections::hash_map::Entry::{Occupied, Vacant};

use oxc_index::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::finish_pass::FinishPass;
use super::moves::{ABOVE, Pen};
use super::site::Site;
use super::spindle::{PassDepths, Spindle};
use super::tour::{self, Cavity};
use super::{Ability, Machine, Motion, Move, Task, Tool};
use crate::cutter::Tip;
use crate::geometry::Element;
use crate::geometry::tolerance::LEVEL;
use crate::part::{Level, LevelId, Part, SetupId};
use crate::tuning::toolpath::MIN_CUT_AREA;

/// Whether a tool is sent to a level. It covers `covered_area` of the level, and `rest_area` of
/// that is rest material from the `previous` tool.
pub fn has_work(
    level: &Level,
    tip: Tip,
    previous: Option<Tip>,
    covered_area: f64,
    rest_area: f64,
) -> bool {
    rest_area > MIN_CUT_AREA
        || (covered_area > MIN_CUT_AREA && FinishPass::changes_floor_corner(level, tip, previous))
}

/// Makes the paths of one part, for any choice among its tools.
pub struct Planner<'a> {
    pub(super) part: &'a Part,
    pub(super) tools: &'a [Tool],
    pub(super) machine: &'a Machine,
    /// For each slab, by tool.
    pub(super) abilities: &'a IndexVec<LevelId, Vec<Ability>>,
    /// Slabs that get no moves, since their paths or those of a slab above have failed.
    pub(super) failed: IndexVec<LevelId, bool>,
    sites: IndexVec<LevelId, Site<'a>>,
    tours: IndexVec<SetupId, Vec<Cavity>>,
}

/// The moves of one tool, and the slabs for which none could be made.
pub(super) struct Run {
    pub moves: Vec<Move>,
    /// For each move, the level that it cuts or travels to.
    pub levels: Vec<LevelId>,
    pub failures: Vec<LevelId>,
}

impl<'a> Planner<'a> {
    pub fn new(
        part: &'a Part,
        tools: &'a [Tool],
        abilities: &'a IndexVec<LevelId, Vec<Ability>>,
        machine: &'a Machine,
    ) -> Self {
        let mut sites: IndexVec<LevelId, _> =
            part.levels.iter().map(|level| Site::new(part, level, tools.len())).collect();
        for (id, level) in part.levels.iter_enumerated() {
            if let Some(terrace) = level.parent.filter(|&parent| part.levels[parent].is_terrace()) {
                sites[terrace].below.push(id);
            }
        }
        let tours = part.setups.indices().map(|setup| tour::of(part, setup)).collect();
        Self {
            part,
            tools,
            machine,
            abilities,
            failed: index_vec![false; part.levels.len()],
            sites,
            tours,
        }
    }

    /// Gives up on the hollows of these slabs, and on all that lies under them.
    pub fn leave_out(&mut self, levels: &[LevelId]) {
        for &level in levels {
            self.failed[self.part.levels[level].cavity] = true;
        }
        for (id, level) in self.part.levels.iter_enumerated() {
            self.failed[id] |= level.parent.is_some_and(|parent| self.failed[parent]);
        }
    }

    /// The area that a task removes from a slab; `None` if it has nothing to do there.
    pub(super) fn gain(&self, level: LevelId, task: Task) -> Option<f64> {
        let able = &self.abilities[level];
        let gain = able[task.tool].area - task.before.map_or(0.0, |before| able[before].area);
        let (tip, previous) = self.tips(task);
        let level = &self.part.levels[level];
        (able[task.tool].reaches && has_work(level, tip, previous, able[task.tool].area, gain))
            .then_some(gain)
    }

    /// The tips of a task's tool and of the tool before it.
    fn tips(&self, task: Task) -> (Tip, Option<Tip>) {
        (self.tools[task.tool].tip, task.before.map(|before| self.tools[before].tip))
    }

    /// The moves of each tool in one setup, given its task on each level that it works on. Each
    /// tool begins and ends over the middle of the stock.
    pub fn program(
        &mut self,
        setup: SetupId,
        tools: &[(usize, FxHashMap<LevelId, Task>)],
    ) -> Vec<Vec<Move>> {
        loop {
            let runs: Vec<_> = tools
                .iter()
                .map(|(tool, tasks)| {
                    self.run(setup, *tool, &|level| tasks.get(&level).copied(), true)
                })
                .collect();
            let failures: Vec<_> = runs.iter().flat_map(|run| run.failures.clone()).collect();
            if failures.is_empty() {
                return runs.into_iter().map(|run| run.moves).collect();
            }
            self.leave_out(&failures);
        }
    }

    /// The slabs that get no moves.
    pub fn left_out(&self) -> Vec<LevelId> {
        self.failed.indices().filter(|&level| self.failed[level]).collect()
    }

    /// `task_at` gives the tool's task in each slab that is wanted. Unless it `parks`, the way from
    /// and to the stock's middle is left off.
    pub(super) fn run(
        &self,
        setup: SetupId,
        tool: usize,
        task_at: &dyn Fn(LevelId) -> Option<Task>,
        parks: bool,
    ) -> Run {
        let park = self.part.setups[setup].stock.bounds().centre();
        let pen = Pen { at: park, depth: -self.machine.clearance, moves: Vec::new() };
        let mut cutter = Spindle {
            pen,
            tool: &self.tools[tool],
            machine: self.machine,
            is_inside: false,
            own_to: f64::INFINITY,
            levels: Vec::new(),
        };
        let mut failures = Vec::new();
        let task_at = |level: LevelId| {
            let task = task_at(level)
                .filter(|&task| !self.failed[level] && self.gain(level, task).is_some())?;
            let before =
                task.before.filter(|&before| self.abilities[level][before].area > MIN_CUT_AREA);
            Some(Task { before, ..task })
        };
        for cavity in &self.tours[setup] {
            if cavity.levels.iter().any(|&level| task_at(level).is_some()) {
                failures.extend(self.clear(cavity, tool, &task_at, &mut cutter).err());
                cutter.leave();
                cutter.charge_to(cutter.levels.last().copied().unwrap_or(cavity.levels[0]));
                for (level, task) in
                    cavity.levels.iter().filter_map(|&level| Some((level, task_at(level)?)))
                {
                    self.lap(level, task, &mut cutter);
                    cutter.charge_to(level);
                }
            }
        }
        let Spindle { mut pen, mut levels, .. } = cutter;
        if parks {
            pen.across(park, Motion::Rapid, self.machine.rapid);
            if let Some(&last) = levels.last() {
                levels.resize(pen.moves.len(), last);
            }
        } else if pen.moves.first().is_some_and(|first| first.from_depth == first.to_depth) {
            pen.moves.remove(0);
            levels.remove(0);
        }
        debug_assert_eq!(levels.len(), pen.moves.len());
        Run { moves: pen.moves, levels, failures }
    }

    fn lap(&self, id: LevelId, task: Task, cutter: &mut Spindle) {
        let (levels, site) = (&self.part.levels, &self.sites[id]);
        let (tip, previous) = self.tips(task);
        let Some(lap) = FinishPass::of(&levels[id], tip, previous) else { return };
        // In a fillet, the cutter's flat end must have room at the floor.
        let mut floors = vec![id];
        while let Some(place) = floors.iter().position(|&level| {
            lap.fillet_radius > 0.0 && levels[level].floor_depth < lap.depth - 10.0 * LEVEL
        }) {
            let above = floors.swap_remove(place);
            floors.extend(&self.sites[above].below);
        }
        let flat = cutter.tool.tip.radius - lap.fillet_radius - 20.0 * LEVEL;
        let has_room = |element: &Element| {
            let is_free = |share: f64| {
                floors.iter().any(|&level| levels[level].void.allows(element.point_at(share), flat))
            };
            let steps = (element.length() / flat.max(0.5)).ceil();
            lap.fillet_radius == 0.0
                || (0..=steps as u32).all(|step| is_free(f64::from(step) / steps.max(1.0)))
        };
        let metal = site.untouched();
        for element in site
            .along_walls(task.tool)
            .flat_map(|chain| &chain.elements)
            .filter(|element| has_room(element))
        {
            if cutter.pen.depth != lap.depth || cutter.pen.at.distance(element.start) > LEVEL {
                cutter.leave();
                cutter.pen.across(element.start, Motion::Rapid, self.machine.rapid);
                let is_clear =
                    !metal.is_near_foreign(element.start, element.start, cutter.tool.tip.radius);
                cutter.rapid_to(if is_clear { lap.clear_depth } else { 0.0 } - ABOVE);
                cutter.pen.straight_to(lap.depth, Motion::Entry, cutter.tool.plunge_feed);
            }
            cutter.pen.follow(*element, lap.depth, Motion::Cut, cutter.tool.feed);
        }
        cutter.leave();
    }

    /// In even stepdowns. Each takes the deepest levels first, and then steps up the terraces.
    fn clear(
        &self,
        cavity: &Cavity,
        tool: usize,
        task_at: &dyn Fn(LevelId) -> Option<Task>,
        cutter: &mut Spindle,
    ) -> Result<(), LevelId> {
        let (levels, reaches) =
            (&self.part.levels, |level: &&LevelId| self.abilities[**level][tool].reaches);
        let highest = &levels[cavity.levels[0]];
        // With no slab above it, only a drill has been there, and that is not relied on.
        let top = if highest.parent.is_some() || highest.own_to.is_finite() {
            highest.top_depth
        } else {
            0.0
        };
        cutter.own_to =
            cavity.levels.iter().map(|&level| levels[level].own_to).fold(f64::INFINITY, f64::min);
        let bottom = cavity
            .levels
            .iter()
            .filter(reaches)
            .map(|&level| levels[level].floor_depth)
            .fold(top, f64::max);
        let count = ((bottom - top - LEVEL) / cutter.tool.stepdown).ceil().max(1.0);
        let depth_of = |pass: u32| top + (bottom - top) * f64::from(pass) / count;
        let stepdowns = || {
            (0..count as u32)
                .map(|pass| PassDepths { ceiling: depth_of(pass), depth: depth_of(pass + 1) })
        };
        let pass = |level: LevelId, task: Task, cleared: &[&Level]| {
            self.sites[level].pass(task, cleared, self.tools, self.machine).ok_or(level)
        };

        if let [only] = cavity.levels[..]
            && let Some(task) = task_at(only)
        {
            let metal = self.sites[only].untouched();
            for cluster in pass(only, task, &[])? {
                for (number, depths) in stepdowns().enumerate() {
                    // Other clusters may stand at full height, so only this one's own ground is crossed low.
                    cutter.cut(
                        &cluster,
                        &metal,
                        depths,
                        if number == 0 { top } else { depths.ceiling },
                        false,
                    );
                }
            }
            cutter.charge_to(only);
            return Ok(());
        }
        // A tall slab has the same pass at every level above its floor.
        let mut passes = FxHashMap::default();
        for PassDepths { ceiling, depth } in stepdowns() {
            for &id in cavity.levels.iter().rev() {
                let (level, site) = (&levels[id], &self.sites[id]);
                let is_in_pass = level.floor_depth > ceiling + LEVEL
                    && (level.top_depth < depth - LEVEL || id == cavity.levels[0]);
                let Some(task) = task_at(id).filter(|_| is_in_pass) else { continue };
                let below =
                    site.below.iter().filter(reaches).filter(|_| level.floor_depth < depth - LEVEL);
                let cleared: Vec<_> = below.map(|&lower| &levels[lower]).collect();
                let depths = PassDepths {
                    ceiling,
                    depth: if level.floor_depth < depth + LEVEL {
                        level.floor_depth
                    } else {
                        depth
                    },
                };
                let clusters = match passes.entry((id, cleared.is_empty())) {
                    Occupied(known) => known.into_mut(),
                    Vacant(place) => place.insert(pass(id, task, &cleared)?),
                };
                for cluster in clusters {
                    cutter.cut(cluster, &site.untouched(), depths, ceiling, !cleared.is_empty());
                }
                cutter.charge_to(id);
            }
        }
        Ok(())
    }
}
