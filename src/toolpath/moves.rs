//! Moves, and a cutter that makes them one after another.

use crate::geometry::{Element, Point};

/// A rapid stays this far above the metal under it, in mm.
pub const ABOVE: f64 = 0.5;

/// What a move is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Motion {
    Rapid,
    /// Down to a level: through air, on a ramp or helix, or straight.
    Entry,
    Cut,
    /// A cut of the cutter's whole width.
    Slot,
}

/// A line or an arc, which may descend as it goes. Depths are down from the stock's top.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Move {
    pub motion: Motion,
    /// Of the cutter's centre, in the plan view.
    pub path: Element,
    pub from_depth: f64,
    pub to_depth: f64,
    /// In mm/min.
    pub feed: f64,
}

/// Where the cutter is, and how it got there.
pub struct Pen {
    pub at: Point,
    pub depth: f64,
    pub moves: Vec<Move>,
}

impl Pen {
    pub fn follow(&mut self, path: Element, depth: f64, motion: Motion, feed: f64) {
        // Less than this does not show in G-code.
        const LEAST: f64 = 5e-5;
        if (path.end - self.at).length_squared() < LEAST * LEAST
            && (depth - self.depth).abs() < LEAST
        {
            return;
        }
        let path = Element { start: self.at, ..path };
        self.moves.push(Move { motion, path, from_depth: self.depth, to_depth: depth, feed });
        (self.at, self.depth) = (path.end, depth);
    }

    pub fn across(&mut self, to: Point, motion: Motion, feed: f64) {
        self.follow(Element::line(self.at, to), self.depth, motion, feed);
    }

    pub fn straight_to(&mut self, depth: f64, motion: Motion, feed: f64) {
        self.follow(Element::line(self.at, self.at), depth, motion, feed);
    }
}
