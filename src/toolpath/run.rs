//! All the moves of one tool on one side of a part.

use std::collections::hash_map::Entry::{Occupied, Vacant};

use oxc_index::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::laps::Lap;
use super::moves::{ABOVE, Pen};
use super::site::Site;
use super::spindle::{Level, Spindle};
use super::tour::{self, Hollow};
use super::{Ability, Machine, Motion, Move, Task, Tool};
use crate::geometry::Element;
use crate::geometry::tolerance::LEVEL;
use crate::part::{Part, SideId, Slab, SlabId};

/// A tool is not sent to a slab for less than this, in mm².
const LEAST_WORK: f64 = 1e-3;

/// Makes the paths of one part, for any choice among its tools.
pub struct Planner<'a> {
    pub(super) part: &'a Part,
    pub(super) tools: &'a [Tool],
    pub(super) machine: &'a Machine,
    /// For each slab, by tool.
    pub(super) abilities: &'a IndexVec<SlabId, Vec<Ability>>,
    /// Slabs that get no moves, since their paths or those of a slab above have failed.
    pub(super) failed: IndexVec<SlabId, bool>,
    sites: IndexVec<SlabId, Site<'a>>,
    tours: IndexVec<SideId, Vec<Hollow>>,
}

/// The moves of one tool, and the slabs for which none could be made.
pub(super) struct Run {
    pub moves: Vec<Move>,
    pub failures: Vec<SlabId>,
}

impl<'a> Planner<'a> {
    pub fn new(
        part: &'a Part,
        tools: &'a [Tool],
        abilities: &'a IndexVec<SlabId, Vec<Ability>>,
        machine: &'a Machine,
    ) -> Self {
        let mut sites: IndexVec<SlabId, _> =
            part.slabs.iter().map(|slab| Site::new(part, slab, tools.len())).collect();
        for (id, slab) in part.slabs.iter_enumerated() {
            if let Some(terrace) = slab.parent.filter(|&parent| part.slabs[parent].is_terrace()) {
                sites[terrace].below.push(id);
            }
        }
        let tours = part.sides.indices().map(|side| tour::of(part, side)).collect();
        Self {
            part,
            tools,
            machine,
            abilities,
            failed: index_vec![false; part.slabs.len()],
            sites,
            tours,
        }
    }

    /// Gives up on the hollows of these slabs, and on all that lies under them.
    pub fn leave_out(&mut self, slabs: &[SlabId]) {
        for &slab in slabs {
            self.failed[self.part.slabs[slab].hollow] = true;
        }
        for (id, slab) in self.part.slabs.iter_enumerated() {
            self.failed[id] |= slab.parent.is_some_and(|parent| self.failed[parent]);
        }
    }

    /// The area that a task removes from a slab; `None` if it has nothing to do there.
    pub(super) fn gain(&self, slab: SlabId, task: Task) -> Option<f64> {
        let able = &self.abilities[slab];
        let gain = able[task.tool].area - task.before.map_or(0.0, |before| able[before].area);
        // Only a lap that changes the foot of the walls is worth coming for.
        let differs = task.before.is_some_and(|before| {
            self.tools[before].corner_radius != self.tools[task.tool].corner_radius
        });
        let own = &self.part.slabs[slab];
        let has_lap = differs
            && able[task.tool].area > LEAST_WORK
            && own.foot.radius.is_finite()
            && Lap::of(own, task, self.tools).is_some();
        (able[task.tool].reaches && (gain > LEAST_WORK || has_lap)).then_some(gain)
    }

    /// The moves of each tool of a set, largest first. Each begins and ends over the stock's middle.
    pub fn program(&mut self, side: SideId, set: &[usize]) -> Vec<Vec<Move>> {
        loop {
            let run = |(place, &tool): (usize, &usize)| {
                let before = |slab: SlabId| {
                    set[..place]
                        .iter()
                        .copied()
                        .rfind(|&earlier| self.abilities[slab][earlier].reaches)
                };
                self.run(side, tool, &|slab| Some(Task { tool, before: before(slab) }), true)
            };
            let runs: Vec<_> = set.iter().enumerate().map(run).collect();
            let failures: Vec<_> = runs.iter().flat_map(|run| run.failures.clone()).collect();
            if failures.is_empty() {
                return runs.into_iter().map(|run| run.moves).collect();
            }
            self.leave_out(&failures);
        }
    }

    /// The slabs that get no moves.
    pub fn left_out(&self) -> Vec<SlabId> {
        self.failed.indices().filter(|&slab| self.failed[slab]).collect()
    }

    /// `task_at` gives the tool's task in each slab that is wanted. Unless it `parks`, the way from
    /// and to the stock's middle is left off.
    pub(super) fn run(
        &self,
        side: SideId,
        tool: usize,
        task_at: &dyn Fn(SlabId) -> Option<Task>,
        parks: bool,
    ) -> Run {
        let park = self.part.sides[side].stock.bounds().centre();
        let pen = Pen { at: park, depth: -self.machine.clearance, moves: Vec::new() };
        let mut cutter = Spindle {
            pen,
            tool: &self.tools[tool],
            machine: self.machine,
            is_inside: false,
            own_to: f64::INFINITY,
        };
        let mut failures = Vec::new();
        let task_at = |slab: SlabId| {
            let task = task_at(slab)
                .filter(|&task| !self.failed[slab] && self.gain(slab, task).is_some())?;
            let before =
                task.before.filter(|&before| self.abilities[slab][before].area > LEAST_WORK);
            Some(Task { before, ..task })
        };
        for hollow in &self.tours[side] {
            if hollow.slabs.iter().any(|&slab| task_at(slab).is_some()) {
                failures.extend(self.clear(hollow, tool, &task_at, &mut cutter).err());
                cutter.leave();
                for (slab, task) in
                    hollow.slabs.iter().filter_map(|&slab| Some((slab, task_at(slab)?)))
                {
                    self.lap(slab, task, &mut cutter);
                }
            }
        }
        let mut pen = cutter.pen;
        if parks {
            pen.across(park, Motion::Rapid, self.machine.rapid);
        } else if pen.moves.first().is_some_and(|first| first.from_depth == first.to_depth) {
            pen.moves.remove(0);
        }
        Run { moves: pen.moves, failures }
    }

    fn lap(&self, id: SlabId, task: Task, cutter: &mut Spindle) {
        let (slabs, site) = (&self.part.slabs, &self.sites[id]);
        let Some(lap) = Lap::of(&slabs[id], task, self.tools) else { return };
        // In a fillet, the cutter's flat end must have room at the floor.
        let mut floors = vec![id];
        while let Some(place) = floors.iter().position(|&slab| {
            lap.fillet > 0.0 && slabs[slab].floor_depth < lap.depth - 10.0 * LEVEL
        }) {
            let above = floors.swap_remove(place);
            floors.extend(&self.sites[above].below);
        }
        let flat = cutter.tool.radius - lap.fillet - 20.0 * LEVEL;
        let has_room = |element: &Element| {
            let is_free = |share: f64| {
                floors.iter().any(|&slab| slabs[slab].void.allows(element.point_at(share), flat))
            };
            let steps = (element.length() / flat.max(0.5)).ceil();
            lap.fillet == 0.0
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
                    !metal.is_near_foreign(element.start, element.start, cutter.tool.radius);
                cutter.rapid_to(if is_clear { lap.clear_to } else { 0.0 } - ABOVE);
                cutter.pen.straight_to(lap.depth, Motion::Entry, cutter.tool.plunge_feed);
            }
            cutter.pen.follow(*element, lap.depth, Motion::Cut, cutter.tool.feed);
        }
        cutter.leave();
    }

    /// In even stepdowns. Each takes the deepest levels first, and then steps up the terraces.
    fn clear(
        &self,
        hollow: &Hollow,
        tool: usize,
        task_at: &dyn Fn(SlabId) -> Option<Task>,
        cutter: &mut Spindle,
    ) -> Result<(), SlabId> {
        let (slabs, reaches) =
            (&self.part.slabs, |slab: &&SlabId| self.abilities[**slab][tool].reaches);
        let highest = &slabs[hollow.slabs[0]];
        // With no slab above it, only a drill has been there, and that is not relied on.
        let top = if highest.parent.is_some() || highest.own_to.is_finite() {
            highest.top_depth
        } else {
            0.0
        };
        cutter.own_to =
            hollow.slabs.iter().map(|&slab| slabs[slab].own_to).fold(f64::INFINITY, f64::min);
        let bottom = hollow
            .slabs
            .iter()
            .filter(reaches)
            .map(|&slab| slabs[slab].floor_depth)
            .fold(top, f64::max);
        let count = ((bottom - top - LEVEL) / cutter.tool.stepdown).ceil().max(1.0);
        let depth_of = |pass: u32| top + (bottom - top) * f64::from(pass) / count;
        let levels = || {
            (0..count as u32)
                .map(|pass| Level { ceiling: depth_of(pass), depth: depth_of(pass + 1) })
        };
        let pass = |slab: SlabId, task: Task, cleared: &[&Slab]| {
            self.sites[slab].pass(task, cleared, self.tools, self.machine).ok_or(slab)
        };

        if let [only] = hollow.slabs[..]
            && let Some(task) = task_at(only)
        {
            let metal = self.sites[only].untouched();
            for cluster in pass(only, task, &[])? {
                for (number, level) in levels().enumerate() {
                    // Other clusters may stand at full height, so only this one's own ground is crossed low.
                    cutter.cut(
                        &cluster,
                        &metal,
                        level,
                        if number == 0 { top } else { level.ceiling },
                        false,
                    );
                }
            }
            return Ok(());
        }
        // A tall slab has the same pass at every level above its floor.
        let mut passes = FxHashMap::default();
        for Level { ceiling, depth } in levels() {
            for &id in hollow.slabs.iter().rev() {
                let (slab, site) = (&slabs[id], &self.sites[id]);
                let is_in_pass = slab.floor_depth > ceiling + LEVEL
                    && (slab.top_depth < depth - LEVEL || id == hollow.slabs[0]);
                let Some(task) = task_at(id).filter(|_| is_in_pass) else { continue };
                let below =
                    site.below.iter().filter(reaches).filter(|_| slab.floor_depth < depth - LEVEL);
                let cleared: Vec<_> = below.map(|&lower| &slabs[lower]).collect();
                let level = Level {
                    ceiling,
                    depth: if slab.floor_depth < depth + LEVEL { slab.floor_depth } else { depth },
                };
                let clusters = match passes.entry((id, cleared.is_empty())) {
                    Occupied(known) => known.into_mut(),
                    Vacant(place) => place.insert(pass(id, task, &cleared)?),
                };
                for cluster in clusters {
                    cutter.cut(cluster, &site.untouched(), level, ceiling, !cleared.is_empty());
                }
            }
        }
        Ok(())
    }
}
