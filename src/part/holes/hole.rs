//! A drillable hole and its countersink.

use std::f64::consts::PI;

use crate::geometry::tolerance::SAME_HEIGHT;
use crate::geometry::{Bounds, Circle, Point, Region};
use crate::part::slice::FACE_GAP;
use crate::tuning::part::MAX_DRILL_DEPTH_DIAMETERS;

/// A hole has no drill point if its volume is less than this multiple of its cylinder's. The excess
/// allows for rounding.
const MAX_PLAIN_VOLUME_RATIO: f64 = 1.001;

/// A round hole that is accessible from the spindle and that a drill could make. It may break
/// through a wall.
#[derive(Clone, Debug, PartialEq)]
pub struct Hole {
    /// The centre, in the plan view.
    pub centre: Point,
    /// In mm.
    pub diameter: f64,
    /// The depth at which the full diameter begins.
    pub top_depth: f64,
    /// The depth at which the full diameter ends.
    pub depth: f64,
    /// Whether the hole comes out at the bottom of the part.
    pub is_through: bool,
    /// The countersink or rounded rim. If there is none, this is the top of the hole, with no
    /// volume.
    pub countersink: Countersink,
    /// The volume that the drill removes, including its point, in mm³.
    pub volume: f64,
    /// Down to this depth, everything inside the hole is drilled and not milled. Infinite if
    /// nothing is milled below the hole.
    pub(in crate::part) cleared_depth: f64,
    /// The faces of the solid that the drill and the countersink make.
    pub(in crate::part) faces: Vec<usize>,
}

/// The countersink at the top of a hole.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Countersink {
    /// The depth of the upper rim.
    pub depth: f64,
    /// The radius of the upper rim.
    pub radius: f64,
    /// The volume from the upper rim down to the top of the hole, in mm³.
    pub volume: f64,
}

impl Hole {
    /// Returns the hole's section.
    pub fn circle(&self) -> Circle {
        Circle { centre: self.centre, radius: self.diameter / 2.0 }
    }

    /// Returns the upper rim of the countersink.
    pub fn countersink_circle(&self) -> Circle {
        Circle { centre: self.centre, radius: self.countersink.radius }
    }

    /// Returns the bounding box of the hole with its countersink.
    pub fn bounds(&self) -> Bounds {
        Bounds::around([self.centre]).grown(self.countersink.radius)
    }

    /// Whether the hole has no drill point or step, so that an end mill could make it.
    pub fn is_millable(&self) -> bool {
        let cylinder = PI * self.circle().radius.powi(2) * (self.depth - self.top_depth);
        cylinder > 0.0
            && self.volume < MAX_PLAIN_VOLUME_RATIO * cylinder
            && self.cleared_depth.is_infinite()
    }

    /// Whether this is a through hole that is deeper than common drills reach.
    pub(in crate::part) fn is_long(&self) -> bool {
        self.is_through && self.depth - self.top_depth > MAX_DRILL_DEPTH_DIAMETERS * self.diameter
    }

    /// Makes the hole blind at this depth. Another setup drills the remainder from the far end.
    pub(in crate::part) fn end_at(&mut self, depth: f64) {
        self.volume -= PI * self.circle().radius.powi(2) * (self.depth - depth);
        self.depth = depth;
        self.is_through = false;
    }

    /// Returns the disc that the hole removes from a level between two depths, if any.
    pub(in crate::part) fn disc_between(&self, top: f64, floor: f64) -> Option<Circle> {
        let is_in_countersink = floor <= self.top_depth + SAME_HEIGHT;
        let radius = if is_in_countersink { self.countersink.radius } else { self.diameter / 2.0 };
        (floor > self.countersink.depth + SAME_HEIGHT && top < self.cleared_depth - SAME_HEIGHT)
            .then_some(Circle { centre: self.centre, radius })
    }

    /// Whether a section at this depth lies wholly inside the hole, so that it needs no milling.
    pub(in crate::part) fn contains_section(&self, section: &Region, depth: f64) -> bool {
        let max_radius = self.countersink.radius + FACE_GAP;
        (self.countersink.depth - FACE_GAP..self.cleared_depth - SAME_HEIGHT).contains(&depth)
            && section.elements().all(|element| {
                element.start.distance(self.centre) < max_radius
                    && element.middle().distance(self.centre) < max_radius
            })
    }
}
