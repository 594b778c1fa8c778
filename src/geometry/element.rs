//! A line or a circular arc.

use std::f64::consts::{PI, TAU};

use super::{Bounds, Point};

/// A line, or an arc of at most half a turn.
///
/// An arc is its two ends and its bulge, so it always passes exactly through its ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Element {
    /// Where it begins.
    pub start: Point,
    /// Where it ends.
    pub end: Point,
    /// The tangent of a quarter of the sweep: 0 for a line, 1 for an anticlockwise half circle.
    pub bulge: f64,
}

/// A whole circle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Circle {
    /// Its centre.
    pub centre: Point,
    /// Its radius.
    pub radius: f64,
}

impl Element {
    /// A straight element.
    pub fn line(start: Point, end: Point) -> Self {
        Self { start, end, bulge: 0.0 }
    }

    /// An arc that turns through `sweep` radians, anticlockwise when positive.
    pub fn arc(start: Point, end: Point, sweep: f64) -> Self {
        Self { start, end, bulge: if sweep.abs() < 1e-12 { 0.0 } else { (sweep / 4.0).tan() } }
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

    /// From start to end.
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

    /// The length along the element.
    pub fn length(&self) -> f64 {
        let stretch = if self.bulge == 0.0 {
            1.0
        } else {
            (1.0 + self.bulge.powi(2)) * self.bulge.atan() / self.bulge
        };
        self.chord().length() * stretch
    }

    /// The curvature, and the point as seen from the middle: x along the element, y to its left.
    ///
    /// Queries go through this and not the centre, which for a flat arc is too far off to use.
    fn seen_from_middle(&self, point: Point) -> (f64, Point) {
        let (chord, length) = (self.chord(), self.chord().length());
        let from_middle = point - self.middle();
        let curvature = 4.0 * self.bulge / (length * (1.0 + self.bulge.powi(2)));
        (curvature, Point::new(chord.dot(from_middle), chord.perp_dot(from_middle)) / length)
    }

    /// How far the point is to the left of the element's whole line or circle.
    pub(super) fn distance_to_left(&self, point: Point) -> f64 {
        let (curvature, seen) = self.seen_from_middle(point);
        let from_centre = (Point::Y - seen * curvature).length();
        (2.0 * seen.y - curvature * seen.length_squared()) / (1.0 + from_centre)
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

    /// The same points, travelled the other way.
    pub fn reversed(&self) -> Self {
        Self { start: self.end, end: self.start, bulge: -self.bulge }
    }

    /// The element after a move, turn or uniform scaling. A mirror also needs `-bulge`.
    pub fn mapped(&self, map: impl Fn(Point) -> Point) -> Self {
        Self { start: map(self.start), end: map(self.end), bulge: self.bulge }
    }

    /// The point at a share of the length, from 0 at the start to 1 at the end.
    pub fn point_at(&self, share: f64) -> Point {
        if self.bulge == 0.0 {
            return self.start.lerp(self.end, share);
        }
        // Measured from the start and not the centre, which may be very far away.
        let half = self.sweep() / 2.0;
        let turn = Point::from_angle(half * (share - 1.0));
        self.start + turn.rotate(self.chord()) * ((half * share).sin() / half.sin())
    }

    /// The share at which the element, extended if need be, comes nearest to the point.
    pub fn share_of(&self, point: Point) -> f64 {
        let chord = self.chord();
        if chord == Point::ZERO {
            0.0
        } else if self.bulge == 0.0 {
            (point - self.start).dot(chord) / chord.length_squared()
        } else {
            let (curvature, seen) = self.seen_from_middle(point);
            0.5 + (curvature * seen.x).atan2(1.0 - curvature * seen.y) / self.sweep()
        }
    }

    /// The stretch between two shares, backwards if `to` is the lesser.
    pub fn between(&self, from: f64, to: f64) -> Self {
        Self::arc(self.point_at(from), self.point_at(to), self.sweep() * (to - from))
    }

    /// The distance to the nearest point of the element.
    pub fn distance(&self, point: Point) -> f64 {
        if self.bulge == 0.0 {
            return point
                .distance(self.start + self.chord() * self.share_of(point).clamp(0.0, 1.0));
        }
        // The tangents, which need not be of unit length here.
        let (along, across) =
            (self.chord() * (1.0 - self.bulge.powi(2)), self.chord().perp() * (2.0 * self.bulge));
        let (first, last) = (along - across, along + across);
        if first.dot(point - self.start) <= 0.0 || last.dot(point - self.end) >= 0.0 {
            return point.distance_squared(self.start).min(point.distance_squared(self.end)).sqrt();
        }
        self.distance_to_left(point).abs()
    }

    /// Whether it comes nearer to the point than `distance`. It is quick for a far point.
    #[inline]
    pub fn is_within(&self, point: Point, distance: f64) -> bool {
        let outside = (self.start.min(self.end) - point).max(point - self.start.max(self.end));
        let bow = self.chord().abs().element_sum() * self.bulge.abs() / 2.0;
        outside.max_element() < distance + bow && self.distance(point) < distance
    }

    /// Whether it comes nearer to a straight element than `distance`. It is quick for a line that
    /// lies well inside an arc's circle, as the rays of a cutter in a corner do.
    pub fn is_near_line(&self, line: &Self, distance: f64) -> bool {
        // The centre of a flatter arc is too far off to measure from.
        if self.bulge.abs() > 1e-3
            && let Some(Circle { centre, radius }) = self.circle()
            && radius > distance
            && centre.distance_squared(line.start).max(centre.distance_squared(line.end))
                < (radius - distance).powi(2) - 1e-9
        {
            return false;
        }
        self.distance_to_line(line) < distance
    }

    /// The least distance between the element and a straight one.
    pub fn distance_to_line(&self, line: &Self) -> f64 {
        if line.start == line.end {
            return self.distance(line.start);
        }
        let foot = |point: Point| line.start.lerp(line.end, line.share_of(point).clamp(0.0, 1.0));
        let ends = [self.start, self.end].map(|end| foot(end).distance(end));
        let side = |of: &Self, point: Point| of.chord().perp_dot(point - of.start);
        let between = match self.circle() {
            None => {
                let straddles = |a: &Self, b: &Self| side(a, b.start) * side(a, b.end) < 0.0;
                if straddles(self, line) && straddles(line, self) { 0.0 } else { f64::INFINITY }
            }
            Some(circle) => {
                // The line is nearest to the circle at its centre's foot, or where it crosses it.
                let share = line.share_of(circle.centre);
                let off = line.start.lerp(line.end, share).distance_squared(circle.centre);
                let half =
                    ((circle.radius.powi(2) - off).max(0.0) / line.chord().length_squared()).sqrt();
                let at =
                    |share: f64| self.distance(line.start.lerp(line.end, share.clamp(0.0, 1.0)));
                if half == 0.0 { at(share) } else { at(share - half).min(at(share + half)) }
            }
        };
        between
            .min(ends[0])
            .min(ends[1])
            .min(self.distance(line.start))
            .min(self.distance(line.end))
    }

    /// The signed angle that the element covers as seen from the point.
    pub fn angle_from(&self, point: Point) -> f64 {
        let seen = angle(self.start - point, self.end - point);
        let inside = || self.distance_to_left(point) * self.bulge > 0.0;
        // From inside its circle, an arc is seen turning its own way.
        if seen * self.bulge < 0.0 && inside() { seen + TAU * self.bulge.signum() } else { seen }
    }

    /// The signed area swept by the line from `origin` to a point that travels the element.
    pub fn area_from(&self, origin: Point) -> f64 {
        let triangle = (self.start - origin).perp_dot(self.end - origin) / 2.0;
        let segment = match self.circle() {
            Some(circle) if self.bulge.abs() > 1e-3 => {
                let sweep = self.sweep();
                circle.radius * circle.radius * (sweep - sweep.sin()) / 2.0
            }
            // The series, since the formula above cancels for a flat arc.
            _ => {
                self.chord().length_squared() * self.bulge * (1.0 + self.bulge.powi(2) / 5.0) / 3.0
            }
        };
        triangle + segment
    }

    /// The smallest box around the element.
    pub fn bounds(&self) -> Bounds {
        let ends = Bounds::around([self.start, self.end]);
        if self.bulge == 0.0 {
            return ends;
        }
        // An arc is furthest out where it runs along an axis.
        let ((first, last), way) = (self.tangents(), self.bulge.signum());
        [Point::X, Point::Y, Point::NEG_X, Point::NEG_Y]
            .into_iter()
            .filter(|&axis| first.perp_dot(axis) * way > 0.0 && axis.perp_dot(last) * way > 0.0)
            .map(|axis| self.point_at(angle(first, axis) / self.sweep()))
            .fold(ends, Bounds::with)
    }

    /// Points along the element whose chords stray by at most `error`, without the end.
    pub fn flattened(&self, error: f64) -> impl Iterator<Item = Point> + use<> {
        let steps = match self.bulge {
            0.0 => 1.0,
            _ => (1.12 * (self.sagitta() / error).sqrt()).max(self.sweep().abs() / (PI / 6.0)),
        };
        let (element, steps) = (*self, (steps.ceil() as usize).clamp(1, 4096));
        (0..steps).map(move |i| match i {
            0 => element.start,
            _ => element.point_at(i as f64 / steps as f64),
        })
    }
}

/// The signed angle from one direction to another, exact for small angles too.
pub(super) fn angle(from: Point, to: Point) -> f64 {
    from.perp_dot(to).atan2(from.dot(to))
}
