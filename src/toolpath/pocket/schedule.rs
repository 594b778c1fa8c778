//! The order of the passes in a cavity.
//!
//! The passes are listed in an order that is safe: stepdown by stepdown, and in each from the deepest level up. A pass
//! must wait only for the earlier ones that lie near it. Of those that need not wait, the nearest comes next, so the
//! cutter finishes one corner or one boss before it travels to another.

use super::precedence::Precedence;
use crate::geometry::{Bounds, Element, Point};

/// Where one pass cuts.
#[derive(Clone, Copy)]
pub struct Footprint {
    /// Around the places of the tool's axis.
    pub bounds: Bounds,
    pub entry: Point,
    /// The depth of the top of its stock.
    pub top: f64,
}

pub struct Schedule {
    /// In the safe order, so their tops never rise.
    passes: Vec<Footprint>,
    /// Passes meet if their bounds come closer than this, in mm.
    spacing: f64,
    precedence: Precedence,
    is_cut: Vec<bool>,
    first_uncut: usize,
}

impl Schedule {
    /// With an infinite `spacing`, the passes keep their order.
    pub fn new(passes: Vec<Footprint>, spacing: f64) -> Self {
        let mut pairs = Vec::new();
        for (index, pass) in passes.iter().enumerate() {
            let near = pass.bounds.grown(spacing);
            for earlier in (0..index).rev().filter(|&earlier| passes[earlier].bounds.overlaps(near))
            {
                pairs.push((earlier, index));
                // Whatever lies near this pass also lies near one that covers it, and comes before that.
                if spacing.is_infinite()
                    || passes[earlier].bounds.union(pass.bounds) == passes[earlier].bounds
                {
                    break;
                }
            }
        }
        let precedence = Precedence::new(passes.len(), pairs);
        Self { is_cut: vec![false; passes.len()], passes, spacing, precedence, first_uncut: 0 }
    }

    /// The pass to cut next, for a tool at this place and depth. `None` once all are cut.
    pub fn take_next(&mut self, position: Point, depth: f64) -> Option<usize> {
        let travel = |index: usize| {
            self.passes[index].entry.distance(position) + (depth - self.passes[index].top).max(0.0)
        };
        // A ramp cuts the passes below it too.
        std::iter::from_fn(|| self.precedence.take_nearest(travel))
            .find(|&index| !self.is_cut[index])
    }

    pub fn mark_cut(&mut self, index: usize) {
        self.is_cut[index] = true;
        self.precedence.release(index);
        while self.is_cut.get(self.first_uncut) == Some(&true) {
            self.first_uncut += 1;
        }
    }

    /// The depth above which no stock is left on the way from a place to a pass.
    pub fn clear_depth(&self, from: Point, index: usize) -> f64 {
        let (line, own_top) =
            (Element::line(from, self.passes[index].entry), self.passes[index].top);
        let uncut = (self.first_uncut..index)
            .filter(|&other| !self.is_cut[other])
            .map(|other| &self.passes[other]);
        let mut higher = uncut.take_while(|pass| pass.top < own_top);
        higher
            .find(|pass| {
                self.spacing.is_infinite() || crosses(&line, pass.bounds.grown(self.spacing))
            })
            .map_or(own_top, |pass| pass.top)
    }
}

fn crosses(line: &Element, bounds: Bounds) -> bool {
    let sides = bounds.corners().map(|corner| line.chord().perp_dot(corner - line.start));
    line.bounds().overlaps(bounds)
        && sides.iter().any(|&side| side >= 0.0)
        && sides.iter().any(|&side| side <= 0.0)
}
