//! Links passes into a tool path with entries, stay-down links and retracts.

use super::builder::PathBuilder;
use super::cluster::{Cluster, ContinuousCut, PassDepths};
use super::entry::Entry;
use super::ramping::Ramping;
use crate::geometry::Point;
use crate::geometry::tolerance::SAME_HEIGHT;
use crate::part::{LevelId, Setup};
use crate::toolpath::moves::{LevelWork, Stage};
use crate::toolpath::stock::LevelStock;
use crate::toolpath::{Machine, Motion, Tool};
use crate::tuning::toolpath::FEED_CLEARANCE;

/// What is known of the straight way from the tool to the start of a cluster.
#[derive(Clone, Copy)]
pub struct Approach<'a> {
    /// Above this depth there is no stock on the way.
    pub clear_depth: f64,
    /// Above this depth there are no walls on the way, even if the cluster's own level has some. It is slow to find,
    /// and most ways do not need it.
    pub wall_top: &'a dyn Fn() -> f64,
}

impl Approach<'_> {
    /// For a level that has no stock above this depth, where nothing is known of the levels above it.
    pub fn within_level(clear_depth: f64) -> Self {
        Self { clear_depth, wall_top: &|| f64::NEG_INFINITY }
    }
}

/// Builds the path of one tool in one setup.
pub struct Linker<'a> {
    pub path: PathBuilder,
    pub tool: &'a Tool,
    machine: &'a Machine,
    /// The depth of the top of the stock.
    pub stock_top: f64,
    /// Whether the tool is down in the cavity that is being cleared.
    is_in_cavity: bool,
    /// Below this depth, earlier setups may have left steps and corners, so the tool makes no rapid.
    pub max_rapid_depth: f64,
    /// Below this depth, an earlier tool may have left a fillet or the flank of a tab at the foot of the walls, so
    /// the tool comes down at its plunge feed.
    pub rest_top: f64,
    /// Decides the feed, and what the next moves count as.
    pub stage: Stage,
    /// For each move so far, the work that it belongs to.
    pub work: Vec<LevelWork>,
}

impl<'a> Linker<'a> {
    /// Starts with the tool over the middle of the stock, at the clearance height.
    pub fn new(setup: &Setup, tool: &'a Tool, machine: &'a Machine) -> Self {
        Self {
            path: PathBuilder::above(setup, machine),
            stock_top: setup.stock_top,
            tool,
            machine,
            is_in_cavity: false,
            max_rapid_depth: f64::INFINITY,
            rest_top: f64::INFINITY,
            stage: Stage::Roughing,
            work: Vec::new(),
        }
    }

    /// Counts the moves since the last call as work on this level.
    pub fn assign_moves_to(&mut self, level: LevelId) {
        self.work.resize(self.path.moves.len(), LevelWork { level, stage: self.stage });
    }

    /// Counts the moves since the last call with the work before them.
    pub fn assign_moves_to_last(&mut self) {
        if let Some(&last) = self.work.last() {
            self.work.resize(self.path.moves.len(), last);
        }
    }

    /// The feed along a pass.
    pub fn feed(&self) -> f64 {
        if self.stage == Stage::Finishing { self.tool.finish_feed } else { self.tool.feed }
    }

    /// Moves straight up or down to a depth, in a rapid as far as that is safe.
    pub fn rapid_z(&mut self, depth: f64) {
        if depth > self.path.depth.max(self.max_rapid_depth) {
            let safe_depth = self.path.depth.max(self.max_rapid_depth - FEED_CLEARANCE);
            self.path.move_z(safe_depth, Motion::Rapid, self.machine.rapid);
            self.feed_down(depth);
        } else {
            self.path.move_z(depth, Motion::Rapid, self.machine.rapid);
        }
    }

    /// Feeds straight down through what should be air. Where earlier tools may have left a step or a fillet
    /// in the way, it goes at the plunge feed.
    fn feed_down(&mut self, depth: f64) {
        let may_meet_metal = depth > self.max_rapid_depth.min(self.rest_top) + SAME_HEIGHT;
        if depth > self.path.depth {
            self.path.move_z(
                depth,
                Motion::Entry,
                if may_meet_metal { self.tool.plunge_feed } else { self.tool.feed },
            );
        }
    }

    /// Moves in a horizontal rapid. The caller must know that the line is clear.
    pub fn rapid_xy(&mut self, to: Point) {
        self.path.move_xy(to, Motion::Rapid, self.machine.rapid);
    }

    /// Retracts to the clearance height.
    pub fn retract(&mut self) {
        self.rapid_z(self.stock_top - self.machine.clearance);
        self.is_in_cavity = false;
    }

    /// Cuts one pass of a cluster.
    pub fn cut_pass(
        &mut self,
        cluster: &Cluster,
        stock: &LevelStock,
        depths: PassDepths,
        approach: Approach,
    ) {
        for (index, cut) in cluster.cuts.iter().enumerate() {
            let approach = match index {
                0 => approach,
                _ => Approach::within_level(if cut.has_clear_approach {
                    depths.bottom
                } else {
                    depths.top
                }),
            };
            let mut segments = &cut.segments[..];
            if index == 0
                && approach.clear_depth >= depths.top - SAME_HEIGHT
                && self.should_step_up(cut, stock, depths)
            {
                self.rapid_z(depths.bottom);
                // A cutter that is already down needs no lead-in.
                if cut.entry_point() != cut.start
                    && stock.allows_link(self.path.position, cut.start, self.tool.tip.radius)
                {
                    segments = &segments[segments
                        .iter()
                        .position(|(element, _)| element.start == cut.start)
                        .unwrap_or(0)..];
                }
                self.path.move_xy(
                    segments.first().map_or(cut.start, |(element, _)| element.start),
                    Motion::Cut,
                    self.feed(),
                );
            } else {
                self.travel_to(cut.entry_point(), stock, approach);
                self.enter(cut, stock, depths);
            }
            for &(element, motion) in segments {
                // A finishing pass is too light to count as a slot.
                let motion = if self.stage == Stage::Finishing { Motion::Cut } else { motion };
                let fraction = if motion == Motion::Slot { self.machine.slot_feed } else { 1.0 };
                self.path.follow(element, depths.bottom, motion, fraction * self.feed());
            }
            self.is_in_cavity = true;
        }
    }

    /// Takes a cluster from the depth `top` to the bottom of a ramping.
    pub fn ramp_down(
        &mut self,
        start: Point,
        ramping: &Ramping,
        top: f64,
        stock: &LevelStock,
        approach: Approach,
    ) {
        self.travel_to(start, stock, approach);
        let cut = ContinuousCut {
            entry: Entry::Plunge,
            start,
            segments: Vec::new(),
            has_clear_approach: false,
        };
        self.enter(&cut, stock, PassDepths { top, bottom: top });
        ramping.cut(&mut self.path);
        self.is_in_cavity = true;
    }

    /// Whether the cutter comes from a deeper pass, and a stay-down link to the cut is clear and quicker than a retract and an entry.
    fn should_step_up(&self, cut: &ContinuousCut, stock: &LevelStock, depths: PassDepths) -> bool {
        let to = cut.entry_point();
        let distance = self.path.position.distance(to);
        let minutes_with_retract =
            retract_minutes(distance, self.tool, self.machine) + cut.entry.minutes(to, self.tool);
        self.is_in_cavity
            && self.stage == Stage::Roughing
            && self.path.depth >= depths.bottom
            && distance / self.tool.feed < minutes_with_retract
            && stock.allows_link(self.path.position, to, self.tool.tip.radius)
    }

    /// Takes the cutter from over the cut's entry point down to the depth of the pass.
    fn enter(&mut self, cut: &ContinuousCut, stock: &LevelStock, depths: PassDepths) {
        let point = cut.entry_point();
        // Stock beside an open level may be of any height.
        let is_over_adjacent = stock.hits_adjacent(point, point, self.tool.tip.radius);
        let stock_top = match cut.entry {
            Entry::Air { allows_rapid: true, .. } => depths.bottom,
            _ if is_over_adjacent => self.stock_top,
            _ => depths.top,
        };
        let is_in_air = matches!(cut.entry, Entry::Air { .. });
        let stock_top = if is_in_air { stock_top.min(self.rest_top) } else { stock_top };
        if self.path.depth < stock_top - FEED_CLEARANCE {
            self.rapid_z(stock_top - FEED_CLEARANCE);
        }
        self.feed_down(if is_in_air { depths.bottom } else { stock_top });
        if self.path.depth < depths.bottom {
            cut.entry.descend(&mut self.path, depths.bottom, self.tool);
        }
        self.rapid_z(depths.bottom);
    }

    /// Retracts no further than it must, and moves across to a point.
    fn travel_to(
        &mut self,
        to: Point,
        stock: &LevelStock,
        Approach { clear_depth, wall_top }: Approach,
    ) {
        if self.is_in_cavity {
            let (distance, is_low_enough) =
                (self.path.position.distance(to), self.path.depth <= clear_depth + SAME_HEIGHT);
            if distance < SAME_HEIGHT {
                return;
            }
            let is_in_level = stock.allows_link(self.path.position, to, self.tool.tip.radius);
            let with_lift = rapid_minutes(distance, self.machine)
                + 2.0 * rapid_minutes(FEED_CLEARANCE, self.machine);
            if is_in_level && is_low_enough && distance / self.tool.feed < with_lift {
                return self.path.move_xy(to, Motion::Cut, self.tool.feed);
            }
            let obstacles = clear_depth.min(self.rest_top);
            let link_depth = match is_in_level {
                true => obstacles - FEED_CLEARANCE,
                false => (obstacles.min(wall_top()).min(self.max_rapid_depth) - FEED_CLEARANCE)
                    .max(self.stock_top - 2.0 * FEED_CLEARANCE),
            };
            let off_the_floor = self.path.depth - FEED_CLEARANCE;
            self.rapid_z(
                link_depth.min(off_the_floor).max(self.stock_top - self.machine.clearance),
            );
        }
        if self.path.depth > self.max_rapid_depth {
            self.path.move_xy(to, Motion::Cut, self.tool.feed);
        } else {
            self.rapid_xy(to);
        }
    }
}

/// Estimates the minutes to retract by a stepdown, rapid across `distance`, and come down again.
pub fn retract_minutes(distance: f64, tool: &Tool, machine: &Machine) -> f64 {
    let lift = tool.stepdown + 2.0 * FEED_CLEARANCE;
    rapid_minutes(distance, machine)
        + 2.0 * rapid_minutes(lift, machine)
        + FEED_CLEARANCE / tool.feed
}

/// Estimates the minutes of one rapid. A short one is limited by acceleration and not by speed.
fn rapid_minutes(length: f64, machine: &Machine) -> f64 {
    (length / machine.rapid).max(2.0 * (length / machine.acceleration).sqrt() / 60.0)
}
