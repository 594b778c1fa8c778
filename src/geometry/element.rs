//! A line or a circular arc.

use std::f64::consts::{PI, TAU};

use super::{Bounds, Point};

/// An arc that sweeps less than this, in radians, is a line.
const MIN_SWEEP: f64 = 1e-12;

/// An arc with no more bulge than this has its centre too far away to compute with accurately.
const FLAT_BULGE: f64 = 1e-3;

/// Up to this bulge, a few terms of a series give an arc's length and area to within rounding. The closed forms are slower,
/// and that of the area loses digits.
const MAX_SERIES_BULGE: f64 = 0.05;

/// A line, or an arc of at most half a turn.
///
/// An arc is its two ends and its bulge, so it always passes exactly through its ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Element {
    /// The start point.
    pub start: Point,
    /// The end point.
    pub end: Point,
    /// The tangent of a quarter of the sweep: 0 for a line, 1 for an anticlockwise half circle.
    pub bulge: f64,
}

/// A whole circle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Circle {
    /// The centre.
    pub centre: Point,
    /// The radius.
    pub radius: f64,
}

impl Element {
    /// A straight element.
    pub fn line(start: Point, end: Point) -> Self {
        Self { start, end, bulge: 0.0 }
    }

    /// An arc that turns through `sweep` radians, anticlockwise when positive.
    pub fn arc(start: Point, end: Point, sweep: f64) -> Self {
        Self { start, end, bulge: if sweep.abs() < MIN_SWEEP { 0.0 } else { (sweep / 4.0).tan() } }
    }

    /// The arc through three points. It may be longer than half a turn.
    pub fn through(start: Point, between: Point, end: Point) -> Self {
        Self::arc(start, end, 2.0 * angle(between - start, end - between))
    }

    /// The circle that an arc lies on; `None` for a line.
    #[inline]
    pub fn circle(&self) -> Option<Circle> {
        let (chord, bulge) = (self.chord(), self.bulge);
        (bulge != 0.0).then(|| Circle {
            centre: self.start.midpoint(self.end)
                + chord.perp() * ((1.0 - bulge * bulge) / (4.0 * bulge)),
            radius: chord.length() * (1.0 + bulge * bulge) / (4.0 * bulge.abs()),
        })
    }

    /// The vector from start to end.
    #[inline]
    pub fn chord(&self) -> Point {
        self.end - self.start
    }

    /// The angle turned through, anticlockwise when positive.
    pub fn sweep(&self) -> f64 {
        4.0 * self.bulge.atan()
    }

    /// The greatest distance from the chord.
    #[inline]
    pub fn sagitta(&self) -> f64 {
        self.chord().length() * self.bulge.abs() / 2.0
    }

    /// An upper bound of the sagitta that needs no square root.
    #[inline]
    pub(super) fn max_sagitta(&self) -> f64 {
        self.chord().abs().element_sum() * self.bulge.abs() / 2.0
    }

    /// The length along the element.
    pub fn length(&self) -> f64 {
        /// The factors of the even powers of the bulge in its arc tangent over itself.
        const SERIES: [f64; 6] = [1.0, -1.0 / 3.0, 1.0 / 5.0, -1.0 / 7.0, 1.0 / 9.0, -1.0 / 11.0];
        let squared = self.bulge * self.bulge;
        let length_per_chord = if self.bulge.abs() > MAX_SERIES_BULGE {
            (1.0 + squared) * self.bulge.atan() / self.bulge
        } else {
            (1.0 + squared) * polynomial(SERIES, squared)
        };
        self.chord().length() * length_per_chord
    }

    /// Returns the signed curvature, and the point in a frame at the element's middle: x along the
    /// element, y to its left.
    ///
    /// Queries use this frame and not the centre, which for a flat arc is too far away to be accurate.
    fn in_middle_frame(&self, point: Point) -> (f64, Point) {
        let (chord, length) = (self.chord(), self.chord().length());
        let from_middle = point - self.middle();
        let curvature = 4.0 * self.bulge / (length * (1.0 + self.bulge.powi(2)));
        (curvature, Point::new(chord.dot(from_middle), chord.perp_dot(from_middle)) / length)
    }

    /// How far the point is to the left of the element's whole line or circle.
    pub(super) fn distance_to_left(&self, point: Point) -> f64 {
        let (curvature, local) = self.in_middle_frame(point);
        let from_centre = (Point::Y - local * curvature).length();
        (2.0 * local.y - curvature * local.length_squared()) / (1.0 + from_centre)
    }

    /// The point half way along.
    #[inline]
    pub fn middle(&self) -> Point {
        self.start.midpoint(self.end) - self.chord().perp() * (self.bulge / 2.0)
    }

    /// The unit directions of travel at the start and at the end.
    #[inline]
    pub fn tangents(&self) -> (Point, Point) {
        let squared = self.bulge * self.bulge;
        let half_turn = Point::new(1.0 - squared, 2.0 * self.bulge) / (1.0 + squared);
        let along = self.chord().normalize_or(Point::X);
        (half_turn.with_y(-half_turn.y).rotate(along), half_turn.rotate(along))
    }

    /// The unit direction at a fraction of its length.
    pub fn heading_at(&self, fraction: f64) -> Point {
        Point::from_angle(self.sweep() * (fraction - 0.5))
            .rotate(self.chord().normalize_or(Point::X))
    }

    /// The same points, travelled the other way.
    pub fn reversed(&self) -> Self {
        Self { start: self.end, end: self.start, bulge: -self.bulge }
    }

    /// The element after a translation, rotation or uniform scaling. Mirroring also needs `-bulge`.
    pub fn mapped(&self, map: impl Fn(Point) -> Point) -> Self {
        Self { start: map(self.start), end: map(self.end), bulge: self.bulge }
    }

    /// The point at a fraction of the length, from 0 at the start to 1 at the end.
    pub fn point_at(&self, fraction: f64) -> Point {
        if self.bulge == 0.0 {
            return self.start.lerp(self.end, fraction);
        }
        self.point_on_arc(self.sweep() / 2.0, fraction)
    }

    /// The same for an arc, given half its sweep.
    fn point_on_arc(&self, half_sweep: f64, fraction: f64) -> Point {
        self.point_towards(Point::from_angle(half_sweep * fraction))
    }

    /// The point of an arc that is seen from its start in the unit direction `turn`, measured from the tangent there.
    #[inline]
    fn point_towards(&self, turn: Point) -> Point {
        // Measured from the start and not the centre, which may be very far away.
        let along_tangent = Point::new((1.0 - self.bulge * self.bulge) / (2.0 * self.bulge), -1.0);
        self.start + turn.rotate(along_tangent.rotate(self.chord())) * turn.y
    }

    /// The fraction of the length at which the element, extended if need be, is nearest to the point.
    pub fn fraction_at(&self, point: Point) -> f64 {
        let chord = self.chord();
        if chord == Point::ZERO {
            0.0
        } else if self.bulge == 0.0 {
            (point - self.start).dot(chord) / chord.length_squared()
        } else {
            let (curvature, local) = self.in_middle_frame(point);
            0.5 + (curvature * local.x).atan2(1.0 - curvature * local.y) / self.sweep()
        }
    }

    /// The part between two fractions of the length, reversed if `to` is the lesser.
    pub fn between(&self, from: f64, to: f64) -> Self {
        if self.bulge == 0.0 {
            return Self::line(self.point_at(from), self.point_at(to));
        }
        let sweep = self.sweep();
        let [start, end] = [from, to].map(|fraction| self.point_on_arc(sweep / 2.0, fraction));
        Self::arc(start, end, sweep * (to - from))
    }

    /// The distance to the nearest point of the element.
    pub fn distance(&self, point: Point) -> f64 {
        if self.bulge == 0.0 {
            return point
                .distance(self.start + self.chord() * self.fraction_at(point).clamp(0.0, 1.0));
        }
        if !self.is_beside(point) {
            return point.distance_squared(self.start).min(point.distance_squared(self.end)).sqrt();
        }
        self.distance_to_left(point).abs()
    }

    /// Whether the point lies between the normals at the two ends, so that neither end is nearest to it.
    #[inline]
    fn is_beside(&self, point: Point) -> bool {
        // The tangents at the two ends, which need not be of unit length here.
        let along = self.chord() * (1.0 - self.bulge.powi(2));
        let across = self.chord().perp() * (2.0 * self.bulge);
        let (first, last) = (along - across, along + across);
        (first.dot(point - self.start) > 0.0) & (last.dot(point - self.end) < 0.0)
    }

    /// Whether the element is nearer to the point than `distance`. A box test rejects far points.
    #[inline]
    pub fn is_within(&self, point: Point, distance: f64) -> bool {
        let outside = (self.start.min(self.end) - point).max(point - self.start.max(self.end));
        outside.max_element() < distance + self.max_sagitta() && self.is_nearer(point, distance)
    }

    /// The same as comparing [`Self::distance`], with no division and one square root.
    pub(super) fn is_nearer(&self, point: Point, distance: f64) -> bool {
        let (chord, bulge) = (self.chord(), self.bulge);
        let to_end = point.distance_squared(self.start).min(point.distance_squared(self.end));
        // A point that lies t nearer to the centre than the arc does has a power of t × (scale − 4 × bulge × t).
        let (from_middle, size) = (point - self.middle(), bulge.abs());
        let scale = 2.0 * (1.0 + bulge * bulge) * chord.length();
        let power = 2.0 * (1.0 + bulge * bulge) * bulge.signum() * chord.perp_dot(from_middle)
            - 4.0 * size * from_middle.length_squared();
        let (linear, square) = (distance * scale, 4.0 * size * distance * distance);
        let holds_centre = 8.0 * size * distance > scale;
        let is_in_band = (power > -linear - square) & (holds_centre | (power < linear - square));
        (distance > 0.0) & ((self.is_beside(point) & is_in_band) | (to_end < distance * distance))
    }

    /// Whether the element is nearer to a straight one than `distance`. A line that lies well inside
    /// an arc's circle, as the radii of a cutter in a corner do, is rejected quickly.
    pub fn is_near_line(&self, line: &Self, distance: f64) -> bool {
        /// Leaves borderline cases to the exact test, in mm².
        const MARGIN: f64 = 1e-9;
        if self.bulge.abs() > FLAT_BULGE
            && let Some(Circle { centre, radius }) = self.circle()
            && radius > distance
            && centre.distance_squared(line.start).max(centre.distance_squared(line.end))
                < (radius - distance).powi(2) - MARGIN
        {
            return false;
        }
        self.distances_to_line(line).any(|candidate| candidate < distance)
    }

    /// The least distance between the element and a straight one.
    pub fn distance_to_line(&self, line: &Self) -> f64 {
        self.distances_to_line(line).fold(f64::INFINITY, f64::min)
    }

    /// The distances at the places where the element may come nearest to a straight one. Each is computed only when asked for.
    #[inline]
    fn distances_to_line(&self, line: &Self) -> impl Iterator<Item = f64> {
        let is_point = line.start == line.end;
        let between_ends = move || match self.circle() {
            Some(circle) => self.arc_distance_to_line(circle, line),
            None if self.chord_separates(line) && line.chord_separates(self) => 0.0,
            None => f64::INFINITY,
        };
        let from_line = [line.start, line.end].into_iter().map(|end| self.distance(end));
        let to_line = [self.start, self.end].into_iter();
        from_line
            .chain(std::iter::once_with(between_ends))
            .chain(to_line.map(|end| line.on_chord(line.fraction_at(end)).distance(end)))
            .take(if is_point { 1 } else { usize::MAX })
    }

    /// The arc's distance from the points at which the line is nearest to the arc's circle: where
    /// the line crosses the circle, or else at the foot of the perpendicular from the centre.
    fn arc_distance_to_line(&self, circle: Circle, line: &Self) -> f64 {
        let foot = line.fraction_at(circle.centre);
        let offset_squared = line.start.lerp(line.end, foot).distance_squared(circle.centre);
        let half_chord = ((circle.radius.powi(2) - offset_squared).max(0.0)
            / line.chord().length_squared())
        .sqrt();
        if half_chord == 0.0 {
            return self.distance(line.on_chord(foot));
        }
        self.distance(line.on_chord(foot - half_chord))
            .min(self.distance(line.on_chord(foot + half_chord)))
    }

    /// The point at a fraction of the chord, clamped to its ends.
    fn on_chord(&self, fraction: f64) -> Point {
        self.start.lerp(self.end, fraction.clamp(0.0, 1.0))
    }

    /// Whether the other element's ends lie on opposite sides of this one's extended chord.
    fn chord_separates(&self, other: &Self) -> bool {
        let chord = self.chord();
        chord.perp_dot(other.start - self.start) * chord.perp_dot(other.end - self.start) < 0.0
    }

    /// The signed angle that the element subtends at the point, in radians.
    pub fn angle_from(&self, point: Point) -> f64 {
        let of_chord = angle(self.start - point, self.end - point);
        // Seen from inside its circle, an arc always turns in the direction of its sweep.
        if of_chord * self.bulge < 0.0 && self.distance_to_left(point) * self.bulge > 0.0 {
            of_chord + TAU * self.bulge.signum()
        } else {
            of_chord
        }
    }

    /// The signed area swept by the line from `origin` to a point that travels the element.
    pub fn area_from(&self, origin: Point) -> f64 {
        /// The factors of the odd powers of the bulge.
        const SERIES: [f64; 5] = [1.0 / 3.0, 1.0 / 15.0, -1.0 / 105.0, 1.0 / 315.0, -1.0 / 693.0];
        let triangle = (self.start - origin).perp_dot(self.end - origin) / 2.0;
        let (bulge, squared) = (self.bulge, self.bulge * self.bulge);
        let segment_of_unit_chord = if bulge.abs() > MAX_SERIES_BULGE {
            ((1.0 + squared).powi(2) * bulge.atan() - bulge * (1.0 - squared)) / (8.0 * squared)
        } else {
            bulge * polynomial(SERIES, squared)
        };
        triangle + self.chord().length_squared() * segment_of_unit_chord
    }

    /// The smallest box around the element.
    #[inline]
    pub fn bounds(&self) -> Bounds {
        let ends = Bounds { min: self.start.min(self.end), max: self.start.max(self.end) };
        // An arc whose tangents stay within one quadrant has its extremes at its ends.
        let size = ends.size();
        let stays_in_quadrant = size.min_element() * (1.0 - self.bulge * self.bulge)
            >= size.max_element() * 2.0 * self.bulge.abs();
        if stays_in_quadrant { ends } else { self.with_extremes(ends) }
    }

    fn with_extremes(&self, ends: Bounds) -> Bounds {
        // An arc's extreme points are those at which its tangent is parallel to an axis.
        let (first, last) = self.tangents();
        let sense = self.bulge.signum();
        let extreme = |heading: Point| match self.circle() {
            Some(Circle { centre, radius }) if self.bulge.abs() > FLAT_BULGE => {
                centre - heading.perp() * (sense * radius)
            }
            _ => self.point_at(angle(first, heading) / self.sweep()),
        };
        [Point::X, Point::Y, Point::NEG_X, Point::NEG_Y]
            .into_iter()
            .filter(|&axis| first.perp_dot(axis) * sense > 0.0 && axis.perp_dot(last) * sense > 0.0)
            .map(extreme)
            .fold(ends, Bounds::with)
    }

    /// The points of a polyline that deviates from the element by at most `error`, without the end.
    pub fn flattened(&self, error: f64) -> impl Iterator<Item = Point> + use<> {
        self.divided(self.chord_count(error))
    }

    /// The number of equal chords that deviate from the element by at most `error`.
    pub fn chord_count(&self, error: f64) -> usize {
        /// The error falls about as the square of the number of steps. This factor covers the
        /// shortfall of that rule for a half circle.
        const SAFETY: f64 = 1.12;
        /// In radians (30°), so that even a tiny arc keeps its shape.
        const MAX_STEP_ANGLE: f64 = PI / 6.0;
        const MAX_STEPS: usize = 4096;
        if self.bulge == 0.0 {
            return 1;
        }
        let mut steps = SAFETY * (self.sagitta() / error).sqrt();
        // The sweep is less than four times the bulge.
        if 4.0 * self.bulge.abs() > MAX_STEP_ANGLE * steps.max(1.0) {
            steps = steps.max(self.sweep().abs() / MAX_STEP_ANGLE);
        }
        (steps.ceil() as usize).clamp(1, MAX_STEPS)
    }

    /// The starts of this many equal parts of an arc. A line must have only one.
    pub fn divided(&self, steps: usize) -> impl Iterator<Item = Point> + use<> {
        debug_assert!(steps == 1 || self.bulge != 0.0);
        let element = *self;
        let step =
            if steps > 1 { Point::from_angle(self.sweep() / (2 * steps) as f64) } else { Point::X };
        let turns = std::iter::successors(Some(step), move |turn| Some(step.rotate(*turn)));
        std::iter::once(element.start)
            .chain(turns.take(steps - 1).map(move |turn| element.point_towards(turn)))
    }
}

/// The factors begin with the constant.
#[inline]
fn polynomial<const N: usize>(factors: [f64; N], x: f64) -> f64 {
    factors.into_iter().rfold(0.0, |sum, factor| sum * x + factor)
}

/// The signed angle from one direction to another, exact for small angles too.
pub(super) fn angle(from: Point, to: Point) -> f64 {
    from.perp_dot(to).atan2(from.dot(to))
}
