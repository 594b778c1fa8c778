//! The space that the end of a tool sweeps in one move: along a line, or along a level arc.

use super::Grid;
use crate::cutter::Tip;
use crate::geometry::tolerance::WELD;
use crate::geometry::{Circle, Element, Point, Point3};

pub struct Sweep {
    tip: Tip,
    is_flat: bool,
    /// In the plan view.
    path: Element,
    arc: Option<LevelArc>,
    from_depth: f64,
    descent: f64,
    /// The unit direction and the length of the path's chord, and the descent for each mm of it.
    heading: Point,
    length: f64,
    slope: f64,
}

struct LevelArc {
    circle: Circle,
    /// The directions of travel at its start and at its end.
    tangents: (Point, Point),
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
    /// The depths are those of the tip at the path's start and end. They must be the same if it is an arc.
    pub fn new(tip: Tip, path: Element, [from_depth, to_depth]: [f64; 2]) -> Self {
        let (descent, is_flat) = (to_depth - from_depth, tip.height() == 0.0);
        debug_assert!(descent == 0.0 || path.bulge == 0.0);
        let (heading, length) = path.chord().normalize_and_length();
        let (length, slope) = if length > WELD { (length, descent / length) } else { (0.0, 0.0) };
        let arc = path.circle().map(|circle| LevelArc { circle, tangents: path.tangents() });
        Self { tip, is_flat, path, arc, from_depth, descent, heading, length, slope }
    }

    /// The greatest depth of the tip.
    pub fn deepest(&self) -> f64 {
        self.from_depth + self.descent.max(0.0)
    }

    /// The length of the move in the plan view, in mm.
    pub fn path_length(&self) -> f64 {
        self.path.length()
    }

    /// The place of the tip at a fraction of the move.
    pub fn tip_at(&self, fraction: f64) -> Point3 {
        self.path.point_at(fraction).extend(self.from_depth + fraction * self.descent)
    }

    /// Calls [`Grid::visit_near`] for the samples that may lie under the tool, or within `margin` of it.
    #[inline]
    pub fn visit_samples(
        &self,
        grid: &Grid,
        margin: f64,
        skipped: Option<Circle>,
        visit: impl FnMut(usize, Point),
    ) {
        // An arc stays within half its sagitta of its chord, once that has been moved towards it by as much.
        let shift = self.path.chord().perp() * (-self.path.bulge / 4.0);
        let radius = self.tip.radius + margin + self.length * self.path.bulge.abs() / 4.0;
        grid.visit_near([self.path.start + shift, self.path.end + shift], radius, skipped, visit);
    }

    /// `None` if the tool does not pass over this place.
    #[inline(always)]
    pub fn over(&self, place: Point) -> Option<Pass> {
        let Tip { radius, corner_radius, .. } = self.tip;
        let offset = place - self.path.start;
        let (along, aside) = (offset.dot(self.heading), self.heading.perp_dot(offset));
        let squared = match &self.arc {
            None => aside * aside + (along - along.clamp(0.0, self.length)).powi(2),
            Some(LevelArc { circle, tangents: (first, last) }) => {
                let from_end = place - self.path.end;
                if first.dot(offset) > 0.0 && last.dot(from_end) < 0.0 {
                    (place.distance(circle.centre) - circle.radius).powi(2)
                } else {
                    offset.length_squared().min(from_end.length_squared())
                }
            }
        };
        if squared >= radius * radius {
            return None;
        }
        let distance = squared.sqrt();
        let rise = if self.is_flat { 0.0 } else { self.tip.height_at(distance) };
        let (mut deepest, mut first_tip_depth) = (self.deepest(), self.from_depth);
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
        self.from_depth + self.slope * along.max(0.0).min(self.length)
    }
}
