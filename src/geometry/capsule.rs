//! Capsules: the bounding volumes of a [`super::ContourTree`], and the shape of its queries.

use super::{Bounds, Element, Point};

/// All points within `radius` of the line from `start` to `end`.
#[derive(Clone, Copy, Debug)]
pub struct Capsule {
    /// One end of the centre line.
    pub start: Point,
    /// The other end.
    pub end: Point,
    /// How far the capsule reaches from the centre line.
    pub radius: f64,
}

impl Capsule {
    /// The points within `radius` of the element, and a few more if it is an arc.
    pub fn around(element: &Element, radius: f64) -> Self {
        Self { start: element.start, end: element.end, radius: radius + element.max_sagitta() }
    }

    /// The box around the capsule.
    #[inline]
    pub(super) fn bounds(&self) -> Bounds {
        Bounds { min: self.start.min(self.end), max: self.start.max(self.end) }.grown(self.radius)
    }

    /// A capsule that holds all the elements, with the chord of their chain as its centre line.
    pub(super) fn around_chain(chain: &[Element]) -> Self {
        let mut capsule =
            Self { start: chain[0].start, end: chain[chain.len() - 1].end, radius: 0.0 };
        for element in chain {
            let furthest = capsule
                .distance_squared_to_axis(element.start)
                .max(capsule.distance_squared_to_axis(element.end));
            capsule.radius = capsule.radius.max(furthest.sqrt() + element.sagitta());
        }
        capsule
    }

    /// The squared distance from the point to the centre line.
    #[inline]
    fn distance_squared_to_axis(&self, point: Point) -> f64 {
        let axis = self.end - self.start;
        let fraction =
            (point - self.start).dot(axis) / axis.length_squared().max(f64::MIN_POSITIVE);
        point.distance_squared(self.start + axis * fraction.clamp(0.0, 1.0))
    }

    /// Whether the squared distance from the point to the centre line is at most `reach_squared`. This is the
    /// innermost test of every query, so it neither divides nor branches.
    #[inline(always)]
    pub(super) fn is_near_axis(&self, point: Point, reach_squared: f64) -> bool {
        let (axis, offset) = (self.end - self.start, point - self.start);
        let (along, length_squared) = (offset.dot(axis), axis.length_squared());
        let is_beside = (along > 0.0) & (along < length_squared);
        (is_beside & (axis.perp_dot(offset).powi(2) <= reach_squared * length_squared))
            | (offset.length_squared() <= reach_squared)
            | (point.distance_squared(self.end) <= reach_squared)
    }

    #[inline(always)]
    pub(super) fn overlaps(&self, other: &Self) -> bool {
        self.bounds().overlaps(other.bounds()) && self.is_near_capsule(other)
    }

    /// The same without the test of their boxes, which only saves time.
    #[inline(always)]
    pub(super) fn is_near_capsule(&self, other: &Self) -> bool {
        match self.start == self.end {
            true => other.is_near_axis(self.start, (self.radius + other.radius).powi(2)),
            false => self.axes_are_near(other),
        }
    }

    /// Whether the centre lines come within the sum of the radii. The outcome of each step is hard to predict, so it is
    /// quicker to take them all than to branch.
    #[inline(always)]
    fn axes_are_near(&self, other: &Self) -> bool {
        let reach_squared = (self.radius + other.radius).powi(2);
        self.reaches_an_end(other, reach_squared)
            | other.reaches_an_end(self, reach_squared)
            | (self.separates_ends(other) & other.separates_ends(self))
    }

    #[inline(always)]
    fn reaches_an_end(&self, other: &Self, reach_squared: f64) -> bool {
        self.is_near_axis(other.start, reach_squared) | self.is_near_axis(other.end, reach_squared)
    }

    /// Whether the other capsule's ends lie on opposite sides of this one's extended centre line.
    #[inline]
    fn separates_ends(&self, other: &Self) -> bool {
        let axis = self.end - self.start;
        axis.perp_dot(other.start - self.start) * axis.perp_dot(other.end - self.start) < 0.0
    }
}
