//! Sites: the things that a cutter can touch. As in a Voronoi diagram, a site is a wall element or
//! an outside corner.
//!
//! Lines, arcs and corners share one rational form, with a parameter v from −1 to 1 that is
//! proportional to the tangent of the half angle. Every condition on the cutter's centre is then a
//! quadratic in v. That needs no trigonometry, and never computes the centre of a nearly flat arc.

use std::f64::consts::TAU;
use std::ops::Range;

use super::intervals::Quadratic;
use super::neighbours::Neighbours;
use crate::geometry::tolerance::NOISE;
use crate::geometry::{Element, Point};
use crate::part::Void;

/// A wall that turns by more than this doubles back on itself, in radians. Rounding then decides
/// which way it seems to turn.
pub const REVERSAL: f64 = 3.0;
/// A joint that turns by less than this is tangent, in radians.
const MIN_CORNER_TURN: f64 = 1e-7;
/// The rounding error of a computed distance, as a fraction of the largest coordinate.
const RELATIVE_NOISE: f64 = 8.0 * f64::EPSILON;

/// A line, an arc, or a corner taken as an arc of zero radius. Its points are
/// `middle + half_length × (v × tangent + bulge × v² × normal) / (1 + bulge² × v²)`.
#[derive(Clone, Copy, Debug)]
pub struct ParametricArc {
    middle: Point,
    /// The unit tangent at the middle.
    tangent: Point,
    /// Half the length of a line, and roughly that for an arc. It is zero for a corner, and zero or
    /// negative for an offset that has collapsed.
    pub half_length: f64,
    /// The same as an element's bulge.
    bulge: f64,
}

/// One side of a line or of a circle: the points p with
/// `square × |p − origin|² + linear · (p − origin) + constant < 0`.
#[derive(Clone, Copy)]
pub struct HalfSpace {
    origin: Point,
    square: f64,
    linear: Point,
    constant: f64,
}

impl HalfSpace {
    pub fn disc(centre: Point, radius: f64) -> Self {
        Self { origin: centre, square: 1.0, linear: Point::ZERO, constant: -radius * radius }
    }

    /// Returns the half-plane through `origin` with this outward normal.
    pub fn half_plane(origin: Point, normal: Point) -> Self {
        Self { origin, square: 0.0, linear: normal, constant: 0.0 }
    }

    pub fn complement(self) -> Self {
        Self { square: -self.square, linear: -self.linear, constant: -self.constant, ..self }
    }
}

impl ParametricArc {
    fn of_element(element: &Element) -> Self {
        Self {
            middle: element.middle(),
            tangent: element.chord().normalize_or(Point::X),
            half_length: element.chord().length() * (1.0 + element.bulge * element.bulge) / 2.0,
            bulge: element.bulge,
        }
    }

    /// Returns the corner that a cutter rolls around at a joint, if the wall turns away from the
    /// cutter there. `arriving` and `leaving` are the wall's tangents.
    fn of_outside_corner(joint: Point, arriving: Point, leaving: Point) -> Option<Self> {
        let (sine, cosine) = (arriving.perp_dot(leaving), arriving.dot(leaving));
        if sine >= -MIN_CORNER_TURN && cosine > 0.0 {
            return None;
        }
        let turn = sine.atan2(cosine);
        // A wall that doubles back is taken as a knife edge. If it is really a crack, the cutter is
        // later found to be inside the material, and that run is dropped.
        let turn = if turn > REVERSAL { turn - TAU } else { turn };
        (turn < -MIN_CORNER_TURN).then(|| Self {
            middle: joint,
            tangent: Point::from_angle(turn / 2.0).rotate(arriving),
            half_length: 0.0,
            bulge: (turn / 4.0).tan(),
        })
    }

    pub fn point(&self, v: f64) -> Point {
        let u = self.bulge * v;
        let scale = self.half_length * v / (1.0 + u * u);
        self.middle + (self.tangent + self.tangent.perp() * u) * scale
    }

    /// Returns the parameter of a point that lies on the arc.
    pub fn parameter(&self, point: Point) -> f64 {
        let from_middle = point - self.middle;
        from_middle.dot(self.tangent)
            / (self.half_length - self.bulge * self.tangent.perp_dot(from_middle))
    }

    /// Returns the arc at this distance to the left. Corresponding points have the same parameter.
    pub fn offset(&self, distance: f64) -> Self {
        Self {
            middle: self.middle + self.tangent.perp() * distance,
            half_length: self.half_length - 2.0 * distance * self.bulge,
            ..*self
        }
    }

    /// Returns roughly how many mm a cutter of this radius moves per unit of the parameter. That is
    /// measured at its contact or at its centre, whichever moves further.
    pub fn speed(&self, radius: f64) -> f64 {
        self.half_length.max(self.offset(radius).half_length)
    }

    /// Returns the part between two parameters.
    pub fn between(&self, from: f64, to: f64) -> Element {
        // The angle of (x, y) is half the angle that the part sweeps.
        let x = 1.0 + self.bulge * self.bulge * from * to;
        let y = self.bulge * (to - from);
        Element {
            start: self.point(from),
            end: self.point(to),
            bulge: y / (x + (x * x + y * y).sqrt()),
        }
    }

    /// Returns the left side of the whole line or circle at this offset, or `None` if the offset
    /// has collapsed.
    #[inline]
    pub fn left_of_offset(&self, distance: f64) -> Option<HalfSpace> {
        (self.half_length > 2.0 * distance * self.bulge).then(|| HalfSpace {
            origin: self.middle,
            square: self.bulge,
            linear: self.tangent.perp() * -self.half_length,
            constant: distance * (self.half_length - self.bulge * distance),
        })
    }

    /// Returns a quadratic in the parameter that is negative where the arc is inside the
    /// half-space.
    #[inline]
    pub fn inside(&self, space: HalfSpace) -> Quadratic {
        let Self { middle, tangent, half_length, bulge } = *self;
        let from_origin = middle - space.origin;
        let value = space.square * from_origin.length_squared()
            + space.linear.dot(from_origin)
            + space.constant;
        let gradient = from_origin * (2.0 * space.square) + space.linear;
        Quadratic {
            square: value * bulge * bulge
                + half_length * (space.square * half_length + bulge * tangent.perp_dot(gradient)),
            linear: half_length * gradient.dot(tangent),
            constant: value,
        }
    }
}

/// A wall element, or the outside corner at its start.
#[derive(Clone, Copy)]
pub struct Site {
    pub arc: ParametricArc,
    /// The element's index in the void's tree.
    pub element: usize,
    /// The approximate length of wall before the site on its contour, in mm.
    pub length_before: f64,
}

impl Site {
    pub fn is_corner(&self) -> bool {
        self.arc.half_length == 0.0
    }

    /// Returns the wall between two parameters, or `None` if that has no length.
    pub fn wall_between(&self, from: f64, to: f64) -> Option<Element> {
        (self.arc.half_length > 0.0 && from < to).then(|| self.arc.between(from, to))
    }
}

/// A wall element, as something that may block a cutter on another site.
pub struct Obstacle {
    pub arc: ParametricArc,
    pub start: Point,
    end: Point,
    /// The unit directions of travel at the start and at the end.
    tangents: (Point, Point),
}

impl Obstacle {
    /// The half-planes bounded by the normals at the element's ends. A point in both is nearest to
    /// the element's side and not to one of its ends.
    #[inline]
    pub fn between_ends(&self) -> [HalfSpace; 2] {
        [
            HalfSpace::half_plane(self.start, -self.tangents.0),
            HalfSpace::half_plane(self.end, self.tangents.1),
        ]
    }
}

/// One contour of a void's walls.
pub struct WallContour {
    pub sites: Range<usize>,
    /// The approximate length, in mm.
    pub length: f64,
}

/// A void's walls, prepared once for cutters of any size.
pub struct Walls<'a> {
    pub void: &'a Void,
    /// Sorted by contour, and then along the contour.
    pub sites: Vec<Site>,
    pub contours: Vec<WallContour>,
    /// One for each element of the void's tree, in the same order.
    pub obstacles: Vec<Obstacle>,
    /// The rounding error of a distance, in mm. A wall blocks a cutter only if it is this much
    /// closer than the radius.
    pub noise: f64,
    pub neighbours: Neighbours,
}

impl<'a> Walls<'a> {
    pub fn new(void: &'a Void) -> Self {
        let largest_coordinate = void.bounds.min.abs().max(void.bounds.max.abs()).max_element();
        let noise = NOISE + RELATIVE_NOISE * largest_coordinate;
        let count = void.tree().elements().len();
        let mut walls = Self {
            void,
            sites: Vec::with_capacity(2 * count),
            contours: Vec::new(),
            obstacles: Vec::with_capacity(count),
            noise,
            neighbours: Neighbours::default(),
        };
        for elements in void.tree().contours() {
            walls.add_contour(elements.clone());
        }
        debug_assert_eq!(walls.obstacles.len(), void.tree().elements().len());
        walls
    }

    /// Walls that take longer for the first radius, and less time for each further one.
    pub fn for_many_radii(void: &'a Void) -> Self {
        let walls = Self::new(void);
        Self { neighbours: Neighbours::for_sites(walls.sites.len()), ..walls }
    }

    /// Adds the sites and obstacles of the contour with these elements of the void's tree.
    fn add_contour(&mut self, indices: Range<usize>) {
        let elements = self.void.tree().elements();
        let first_site = self.sites.len();
        let mut arriving = elements[indices.end - 1].tangents().1;
        let mut length = 0.0;
        for index in indices {
            let element = &elements[index];
            let (start_tangent, end_tangent) = element.tangents();
            let corner = ParametricArc::of_outside_corner(element.start, arriving, start_tangent);
            let arc = ParametricArc::of_element(element);
            for arc in corner.into_iter().chain([arc]) {
                self.sites.push(Site { arc, element: index, length_before: length });
            }
            let tangents = (start_tangent, end_tangent);
            self.obstacles.push(Obstacle { arc, start: element.start, end: element.end, tangents });
            arriving = end_tangent;
            length += 2.0 * arc.half_length;
        }
        self.contours.push(WallContour { sites: first_site..self.sites.len(), length });
    }
}
