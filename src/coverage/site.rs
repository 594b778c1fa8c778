//! The things that a cutter can rest against: a wall element, or an outside corner.
//!
//! Lines, arcs and corners share one form: a middle, a tangent, a half length and a bend. Along it
//! runs a parameter v from −1 to 1, the tangent of the half angle. Every condition on the cutter's
//! centre is then a quadratic in v, with no trigonometry and no centre of a nearly flat arc.

use std::f64::consts::TAU;
use std::ops::Range;

use super::spans::Quadratic;
use crate::geometry::tolerance::NOISE;
use crate::geometry::{Element, Point};
use crate::part::Void;

/// A line or arc: `middle + half × (v × tangent + bend × v² × normal) / (1 + bend² × v²)`.
#[derive(Clone, Copy, Debug)]
pub struct Path {
    middle: Point,
    tangent: Point,
    /// Zero for a corner, and not above zero for an offset that has collapsed.
    pub half: f64,
    /// As an element's bulge.
    bend: f64,
}

/// The points p with `square × |p − origin|² + linear · (p − origin) + constant < 0`:
/// one side of a line or of a circle.
#[derive(Clone, Copy)]
pub struct Zone {
    origin: Point,
    square: f64,
    linear: Point,
    constant: f64,
}

impl Zone {
    pub fn disc(centre: Point, radius: f64) -> Self {
        Self { origin: centre, square: 1.0, linear: Point::ZERO, constant: -radius * radius }
    }

    /// The points behind `origin`, for one who looks along `direction`.
    pub fn behind(origin: Point, direction: Point) -> Self {
        Self { origin, square: 0.0, linear: direction, constant: 0.0 }
    }

    pub fn complement(self) -> Self {
        Self { square: -self.square, linear: -self.linear, constant: -self.constant, ..self }
    }
}

impl Path {
    pub fn point(&self, v: f64) -> Point {
        let u = self.bend * v;
        self.middle + (self.tangent + self.tangent.perp() * u) * (self.half * v / (1.0 + u * u))
    }

    /// The parameter of a point that lies on the path.
    pub fn parameter(&self, point: Point) -> f64 {
        let from_middle = point - self.middle;
        from_middle.dot(self.tangent) / (self.half - self.bend * self.tangent.perp_dot(from_middle))
    }

    /// The path at this distance to the left, with the same parameter.
    pub fn offset(&self, distance: f64) -> Self {
        Self {
            middle: self.middle + self.tangent.perp() * distance,
            half: self.half - 2.0 * distance * self.bend,
            ..*self
        }
    }

    pub fn between(&self, from: f64, to: f64) -> Element {
        let (y, x) = (self.bend * (to - from), 1.0 + self.bend * self.bend * from * to);
        Element {
            start: self.point(from),
            end: self.point(to),
            bulge: y / (x + (x * x + y * y).sqrt()),
        }
    }

    /// The points to the left of the whole line or circle at this offset; `None` if it has
    /// collapsed.
    #[inline]
    pub fn left_of_offset(&self, distance: f64) -> Option<Zone> {
        (self.half > 2.0 * distance * self.bend).then(|| Zone {
            origin: self.middle,
            square: self.bend,
            linear: self.tangent.perp() * -self.half,
            constant: distance * (self.half - self.bend * distance),
        })
    }

    /// Below zero for the parameters at which the path is in the zone.
    #[inline]
    pub fn within(&self, zone: Zone) -> Quadratic {
        let from_origin = self.middle - zone.origin;
        let value = zone.square * from_origin.length_squared()
            + zone.linear.dot(from_origin)
            + zone.constant;
        let slope = from_origin * (2.0 * zone.square) + zone.linear;
        Quadratic {
            square: value * self.bend * self.bend
                + self.half * (zone.square * self.half + self.bend * self.tangent.perp_dot(slope)),
            linear: self.half * slope.dot(self.tangent),
            constant: value,
        }
    }
}

/// A wall element, or the outside corner at its start.
#[derive(Clone, Copy)]
pub struct Site {
    pub path: Path,
    /// The element's number in the void's tree.
    pub element: usize,
    /// The length of wall before it on its contour.
    pub before: f64,
}

/// A wall element as an obstacle.
pub struct Obstacle {
    pub path: Path,
    pub start: Point,
    /// Together, the points that have the element squarely beside them.
    pub beside: [Zone; 2],
}

/// A void's walls, made ready for any cutter.
pub struct Walls<'a> {
    pub void: &'a Void,
    pub sites: Vec<Site>,
    /// Each contour's sites and its length.
    pub contours: Vec<(Range<usize>, f64)>,
    /// By element number.
    pub obstacles: Vec<Obstacle>,
    /// How much nearer than its radius a wall must be to count as in the cutter's way.
    pub noise: f64,
}

impl<'a> Walls<'a> {
    pub fn new(void: &'a Void) -> Self {
        let elements = void.tree().elements();
        let furthest = void.bounds.min.abs().max(void.bounds.max.abs()).max_element();
        let noise = NOISE + 8.0 * f64::EPSILON * furthest;
        let mut walls =
            Self { void, sites: Vec::new(), contours: Vec::new(), obstacles: Vec::new(), noise };
        for numbers in void.tree().contours() {
            let first = walls.sites.len();
            let mut arriving = elements[numbers.end - 1].tangents().1;
            let mut before = 0.0;
            for number in numbers.clone() {
                let element = &elements[number];
                let (leaving, last) = element.tangents();
                let corner = outside_corner(element.start, arriving, leaving);
                let path = Path {
                    middle: element.middle(),
                    tangent: element.chord().normalize_or(Point::X),
                    half: element.chord().length() * (1.0 + element.bulge * element.bulge) / 2.0,
                    bend: element.bulge,
                };
                walls.sites.extend(corner.into_iter().chain([path]).map(|path| Site {
                    path,
                    element: number,
                    before,
                }));
                let beside =
                    [Zone::behind(element.start, -leaving), Zone::behind(element.end, last)];
                walls.obstacles.push(Obstacle { path, start: element.start, beside });
                (arriving, before) = (last, before + 2.0 * path.half);
            }
            walls.contours.push((first..walls.sites.len(), before));
        }
        walls
    }
}

/// The corner that a cutter rolls around, if the wall turns away from it.
fn outside_corner(at: Point, arriving: Point, leaving: Point) -> Option<Path> {
    let turn = arriving.perp_dot(leaving).atan2(arriving.dot(leaving));
    // Where the wall doubles back, rounding decides which way it seems to turn. It is taken as a
    // knife edge; if it is a crack, the cutter is found to be inside the material and dropped.
    let turn = if turn > 3.0 { turn - TAU } else { turn };
    (turn < -1e-7).then(|| Path {
        middle: at,
        tangent: Point::from_angle(turn / 2.0).rotate(arriving),
        half: 0.0,
        bend: (turn / 4.0).tan(),
    })
}
