//! A tool on its way through a part: how it comes down, cuts a pass, and goes on to the next.

use super::entry::Entry;
use super::metal::Metal;
use super::moves::{ABOVE, Pen};
use super::pass::{Cluster, Leg, hop_minutes};
use super::{Machine, Motion, Tool};
use crate::geometry::Point;
use crate::geometry::tolerance::LEVEL;
use crate::part::LevelId;

/// Where one pass lies.
#[derive(Clone, Copy)]
pub struct PassDepths {
    /// Down to here, the cutter has cleared all that it can.
    pub ceiling: f64,
    pub depth: f64,
}

/// A tool on its way through a part.
pub struct Spindle<'a> {
    pub pen: Pen,
    pub tool: &'a Tool,
    pub machine: &'a Machine,
    /// Whether it is down in the hollow that is being cleared.
    pub is_inside: bool,
    /// Below this depth, earlier setups may have left steps and corners. So it feeds there.
    pub own_to: f64,
    /// For each move so far, the level that it cuts or travels to.
    pub levels: Vec<LevelId>,
}

impl Spindle<'_> {
    /// Counts the moves since the last call as work on this level.
    pub fn charge_to(&mut self, level: LevelId) {
        self.levels.resize(self.pen.moves.len(), level);
    }

    pub fn rapid_to(&mut self, depth: f64) {
        if depth > self.pen.depth.max(self.own_to) {
            self.pen.straight_to(
                self.pen.depth.max(self.own_to - ABOVE),
                Motion::Rapid,
                self.machine.rapid,
            );
            return self.pen.straight_to(depth, Motion::Entry, self.tool.feed);
        }
        self.pen.straight_to(depth, Motion::Rapid, self.machine.rapid);
    }

    pub fn leave(&mut self) {
        self.rapid_to(-self.machine.clearance);
        self.is_inside = false;
    }

    /// One pass. Above `free_depth` the cutter may cross the slab. If it `steps_up`, it may stay down
    /// on its way from the level below.
    pub fn cut(
        &mut self,
        cluster: &Cluster,
        metal: &Metal,
        depths: PassDepths,
        free_depth: f64,
        steps_up: bool,
    ) {
        for (number, leg) in cluster.iter().enumerate() {
            if number == 0 && steps_up && self.is_quicker_to_stay(leg, metal, depths) {
                self.rapid_to(depths.depth);
                self.pen.across(leg.entry.point(leg.start), Motion::Cut, self.tool.feed);
            } else {
                self.enter(leg, metal, depths, free_depth);
            }
            for &(element, motion) in &leg.cuts {
                let share = if motion == Motion::Slot { self.machine.slot_feed } else { 1.0 };
                self.pen.follow(element, depths.depth, motion, share * self.tool.feed);
            }
            self.is_inside = true;
        }
    }

    fn is_quicker_to_stay(&self, leg: &Leg, metal: &Metal, depths: PassDepths) -> bool {
        let to = leg.entry.point(leg.start);
        let distance = self.pen.at.distance(to);
        let lifting =
            hop_minutes(distance, self.tool, self.machine) + leg.entry.minutes(to, self.tool);
        self.is_inside
            && self.pen.depth >= depths.depth
            && distance / self.tool.feed < lifting
            && metal.has_way(self.pen.at, to, self.tool.tip.radius)
    }

    fn enter(&mut self, leg: &Leg, metal: &Metal, depths: PassDepths, free_depth: f64) {
        let to = leg.entry.point(leg.start);
        self.travel(to, metal, free_depth);
        // Stock beside an open slab may be of any height.
        let top =
            if metal.is_near_foreign(to, to, self.tool.tip.radius) { 0.0 } else { depths.ceiling };
        let is_roomy = matches!(leg.entry, Entry::Air { is_roomy: true, .. });
        let ground = if is_roomy { depths.depth } else { top };
        if self.pen.depth < ground - ABOVE {
            self.rapid_to(ground - ABOVE);
        }
        if self.pen.depth < ground {
            self.pen.straight_to(ground, Motion::Entry, self.tool.feed);
        }
        if self.pen.depth < depths.depth {
            leg.entry.descend(&mut self.pen, depths.depth, self.tool);
        }
        self.rapid_to(depths.depth);
    }

    fn travel(&mut self, to: Point, metal: &Metal, free_depth: f64) {
        if self.is_inside {
            if self.pen.at.distance(to) < LEVEL && self.pen.depth >= free_depth - LEVEL {
                return;
            }
            let is_low = metal.has_way(self.pen.at, to, self.tool.tip.radius);
            self.rapid_to(
                (if is_low { free_depth - ABOVE } else { -2.0 * ABOVE })
                    .min(self.pen.depth - ABOVE)
                    .max(-self.machine.clearance),
            );
        }
        match self.pen.depth > self.own_to {
            true => self.pen.across(to, Motion::Cut, self.tool.feed),
            false => self.pen.across(to, Motion::Rapid, self.machine.rapid),
        }
    }
}
