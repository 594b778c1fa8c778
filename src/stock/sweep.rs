//! The space that the end of a tool sweeps in one straight move.

use crate::cutter::Tip;
use crate::geometry::tolerance::WELD;
use crate::geometry::{Point, Point3};

pub struct Sweep {
    tip: Tip,
    is_flat: bool,
    from: Point3,
    /// The unit direction and the length of the move in the plan view, and how far it descends.
    heading: Point,
    length: f64,
    descent: f64,
    /// The descent for each mm of that length.
    slope: f64,
}

/// How a tool passes over one place.
pub struct Pass {
    /// The depth down to which the tool clears that place.
    pub depth: f64,
    /// The depth of the tip when the tool's side first comes to that place.
    pub first_tip_depth: f64,
    /// How far inside the tool's side the place lies, in mm.
    inset: f64,
    /// The cosine of the slope of the tool's end there.
    flatness: f64,
}

impl Pass {
    /// How far the tool cuts into metal whose top is at this depth, square to its own surface, in mm.
    pub fn overlap(&self, top: f64) -> f64 {
        self.inset.min((self.depth - top) * self.flatness)
    }
}

impl Sweep {
    pub fn new(tip: Tip, from: Point3, to: Point3) -> Self {
        let (heading, length) = (to - from).truncate().normalize_and_length();
        let length = if length > WELD { length } else { 0.0 };
        let (descent, is_flat) = (to.z - from.z, tip.height() == 0.0);
        let slope = if length > 0.0 { descent / length } else { 0.0 };
        Self { tip, is_flat, from, heading, length, descent, slope }
    }

    /// `None` if the tool does not pass over this place.
    #[inline]
    pub fn over(&self, place: Point) -> Option<Pass> {
        let Tip { radius, corner_radius, .. } = self.tip;
        let offset = place - self.from.truncate();
        let (along, aside) = (offset.dot(self.heading), self.heading.perp_dot(offset));
        let squared = aside * aside + (along - along.clamp(0.0, self.length)).powi(2);
        if squared >= radius * radius {
            return None;
        }
        let distance = squared.sqrt();
        let rise = if self.is_flat { 0.0 } else { self.tip.height_at(distance) };
        let (mut deepest, mut first_tip_depth) = (self.from.z + self.descent.max(0.0), self.from.z);
        if self.slope != 0.0 {
            let half_chord = |radius: f64| (radius * radius - aside * aside).max(0.0).sqrt();
            let of_side = half_chord(radius);
            let of_end = if self.is_flat { of_side } else { half_chord(self.tip.flat_radius()) };
            deepest = self.depth_at(along + of_end.copysign(self.descent));
            first_tip_depth = self.depth_at(along - of_side);
        }
        let flatness = if corner_radius > 0.0 { 1.0 - rise / corner_radius } else { 1.0 };
        Some(Pass { depth: deepest - rise, first_tip_depth, inset: radius - distance, flatness })
    }

    /// The depth of the tip at a distance along the move.
    fn depth_at(&self, along: f64) -> f64 {
        self.from.z + self.slope * along.clamp(0.0, self.length)
    }
}
