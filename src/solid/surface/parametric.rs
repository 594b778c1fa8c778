//! Parametric surfaces and the ranges of their parameters.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::curve::{Curve, turn_steps};
use super::spline::SplineSurface;
use crate::geometry::tolerance::FIT;
use crate::geometry::{Point, Point3};
use crate::solid::Frame;

/// A surface with parameters u and v. Its normal is the u derivative crossed with the v
/// derivative. On a surface of revolution u is the angle about the frame's z axis.
#[derive(Clone, Debug)]
pub enum Surface {
    /// The frame's xy plane.
    Plane(Frame),
    /// A cylinder of this radius; v runs along the axis.
    Cylinder(Frame, f64),
    /// A cone with its tip at the origin, whose radius grows by this much for each unit of v.
    Cone(Frame, f64),
    /// A torus with its major and minor radius; v runs around the tube. With a major radius of 0
    /// it is a sphere.
    Torus(Frame, f64, f64),
    /// A curve, with parameter u, extruded along a unit direction.
    Extrusion(Curve, Point3),
    /// A curve, with parameter v, revolved about the axis.
    Revolution(Frame, Curve),
    /// A spline.
    Spline(Box<SplineSurface>),
    /// Another surface offset along its normal by this distance.
    Offset(Box<Surface>, f64),
}

/// The range of one parameter of a surface.
#[derive(Clone, Debug)]
pub struct ParameterRange {
    /// Sample parameters, ends included, close enough that the surface bends little between them.
    pub steps: Vec<f64>,
    /// Whether the surface meets itself at the two ends.
    pub closed: bool,
}

impl ParameterRange {
    pub fn first(&self) -> f64 {
        self.steps[0]
    }

    pub fn last(&self) -> f64 {
        self.steps[self.steps.len() - 1]
    }

    pub fn period(&self) -> Option<f64> {
        self.closed.then(|| self.last() - self.first())
    }

    /// Brings a parameter into the range: wraps it if the range is closed, and else clamps it.
    pub fn wrap_or_clamp(&self, t: f64) -> f64 {
        match self.period() {
            _ if (self.first()..self.last()).contains(&t) => t,
            Some(period) => self.first() + (t - self.first()).rem_euclid(period),
            None => t.max(self.first()).min(self.last()),
        }
    }

    /// An open range that reaches a little past all the values.
    fn spanning(values: impl Iterator<Item = f64>) -> Self {
        /// The margin at each end, as a fraction of the values' spread.
        const MARGIN: f64 = 0.1;
        let (low, high) =
            values.fold((f64::MAX, f64::MIN), |(low, high), t| (low.min(t), high.max(t)));
        let margin = MARGIN * (high - low) + FIT;
        Self { steps: vec![low - margin, high + margin], closed: false }
    }

    /// An open range that spans the distances of the points from `origin` along `direction`.
    fn along(points: &[Point3], origin: Point3, direction: Point3) -> Self {
        Self::spanning(points.iter().map(|&point| (point - origin).dot(direction)))
    }

    fn full_turn() -> Self {
        Self { steps: turn_steps(), closed: true }
    }

    fn of_curve(curve: &Curve) -> Self {
        Self { steps: curve.steps(), closed: curve.period().is_some() }
    }

    /// The ranges of u and v. A range is closed if the spline's opposite borders coincide.
    fn of_spline(spline: &SplineSurface) -> [Self; 2] {
        let [us, vs] = spline.knots.each_ref().map(|knots| knots.steps());
        let [(u0, u1), (v0, v1)] = spline.knots.each_ref().map(|knots| knots.range());
        let u_closed = vs.iter().all(|&v| coincide(spline, Point::new(u0, v), Point::new(u1, v)));
        let v_closed = us.iter().all(|&u| coincide(spline, Point::new(u, v0), Point::new(u, v1)));
        [Self { steps: us, closed: u_closed }, Self { steps: vs, closed: v_closed }]
    }
}

fn coincide(spline: &SplineSurface, a: Point, b: Point) -> bool {
    spline.evaluate(a)[0].distance(spline.evaluate(b)[0]) < FIT
}

/// Evaluates a surface of revolution. The profile's point and derivative are (radius, height).
///
/// Slicing evaluates millions of points, and libm's sine is quicker than the system's.
fn revolve(frame: &Frame, angle: f64, profile: Point, slope: Point) -> [Point3; 3] {
    let (sin, cos) = libm::sincos(angle);
    let radial = frame.x * cos + frame.y * sin;
    let tangential = frame.y * cos - frame.x * sin;
    let [offset, dv] = [profile, slope].map(|p| radial * p.x + frame.z * p.y);
    [frame.origin + offset, tangential * profile.x, dv]
}

/// A point's cylindrical coordinates: the angle about the frame's z axis, and (radius, height).
fn cylindrical(frame: &Frame, point: Point3) -> (f64, Point) {
    let local = frame.local(point);
    (local.y.atan2(local.x), Point::new(local.truncate().length(), local.z))
}

impl Surface {
    /// The point and its derivatives along u and v.
    pub fn evaluate(&self, uv: Point) -> [Point3; 3] {
        match self {
            Self::Plane(frame) => [frame.world(uv.extend(0.0)), frame.x, frame.y],
            Self::Cylinder(frame, radius) => {
                revolve(frame, uv.x, Point::new(*radius, uv.y), Point::Y)
            }
            Self::Cone(frame, flare) => {
                revolve(frame, uv.x, Point::new(*flare, 1.0) * uv.y, Point::new(*flare, 1.0))
            }
            Self::Torus(frame, major, minor) => {
                let (sin, cos) = libm::sincos(uv.y);
                let spoke = Point::new(cos, sin) * minor;
                revolve(frame, uv.x, spoke + Point::X * major, spoke.perp())
            }
            Self::Extrusion(curve, direction) => {
                let (point, slope) = curve.evaluate(uv.x);
                [point + direction * uv.y, slope, *direction]
            }
            Self::Revolution(frame, curve) => {
                let (point, slope) = curve.evaluate(uv.y);
                let turn = glam::DQuat::from_axis_angle(frame.z, uv.x);
                let arm = turn * (point - frame.origin);
                [frame.origin + arm, frame.z.cross(arm), turn * slope]
            }
            Self::Spline(spline) => spline.evaluate(uv),
            Self::Offset(base, distance) => [
                base.offset_point(uv, *distance),
                base.offset_derivative(uv, *distance, Point::X),
                base.offset_derivative(uv, *distance, Point::Y),
            ],
        }
    }

    fn offset_point(&self, uv: Point, distance: f64) -> Point3 {
        let [point, du, dv] = self.evaluate(uv);
        point + du.cross(dv).normalize_or_zero() * distance
    }

    /// The derivative of [`Self::offset_point`] along a parameter axis, by central differences.
    fn offset_derivative(&self, uv: Point, distance: f64, axis: Point) -> Point3 {
        const STEP: f64 = 1e-6;
        (self.offset_point(uv + axis * STEP, distance)
            - self.offset_point(uv - axis * STEP, distance))
            / (2.0 * STEP)
    }

    /// For a surface of revolution, the frame whose z axis is the axis of revolution.
    pub fn axis(&self) -> Option<&Frame> {
        match self {
            Self::Cylinder(frame, _)
            | Self::Cone(frame, _)
            | Self::Torus(frame, ..)
            | Self::Revolution(frame, _) => Some(frame),
            _ => None,
        }
    }

    /// The ranges of u and v, wide enough to hold a face with these points on its boundary.
    pub(super) fn ranges(&self, boundary: &[Point3]) -> [ParameterRange; 2] {
        match self {
            Self::Plane(frame) => {
                [frame.x, frame.y].map(|axis| ParameterRange::along(boundary, frame.origin, axis))
            }
            Self::Cylinder(frame, _) => [
                ParameterRange::full_turn(),
                ParameterRange::along(boundary, frame.origin, frame.z),
            ],
            Self::Cone(frame, _) => {
                let far = ParameterRange::along(boundary, frame.origin, frame.z).last().max(FIT);
                [
                    ParameterRange::full_turn(),
                    ParameterRange { steps: vec![0.0, far], closed: false },
                ]
            }
            Self::Torus(_, major, minor) if major > minor => {
                [ParameterRange::full_turn(), ParameterRange::full_turn()]
            }
            Self::Torus(_, major, minor) => {
                // The tube's circle crosses the axis, and only its part at a positive radius counts.
                let tip = if *major == 0.0 {
                    FRAC_PI_2
                } else {
                    (-major / minor).clamp(-1.0, 1.0).acos()
                };
                let steps = turn_steps().into_iter().map(|t| tip * (t - PI) / PI).collect();
                [ParameterRange::full_turn(), ParameterRange { steps, closed: false }]
            }
            Self::Extrusion(curve, direction) => {
                let u = ParameterRange::of_curve(curve);
                let rulings = u
                    .steps
                    .iter()
                    .map(|&t| ParameterRange::along(boundary, curve.point(t), *direction));
                let v = ParameterRange::spanning(
                    rulings.flat_map(|range| [range.first(), range.last()]),
                );
                [u, v]
            }
            Self::Revolution(frame, Curve::Line { origin, step }) => {
                let v = ParameterRange::spanning(
                    boundary.iter().map(|p| (p - origin).dot(frame.z) / step.dot(frame.z)),
                );
                let steps =
                    turn_steps().into_iter().map(|t| v.first() + (v.last() - v.first()) * t / TAU);
                [
                    ParameterRange::full_turn(),
                    ParameterRange { steps: steps.collect(), closed: false },
                ]
            }
            Self::Revolution(_, curve) => {
                [ParameterRange::full_turn(), ParameterRange::of_curve(curve)]
            }
            Self::Spline(spline) => ParameterRange::of_spline(spline),
            Self::Offset(base, _) => base.ranges(boundary),
        }
    }

    /// The parameters of the surface's nearest point. Returns `None` if there is no closed form.
    pub(in crate::solid) fn parameters(&self, point: Point3) -> Option<Point> {
        match self {
            Self::Plane(frame) => Some(frame.project(point)),
            Self::Cylinder(frame, _) => {
                let (angle, profile) = cylindrical(frame, point);
                Some(Point::new(angle, profile.y))
            }
            Self::Cone(frame, flare) => {
                let (angle, profile) = cylindrical(frame, point);
                Some(Point::new(angle, (profile.x * flare + profile.y) / (flare * flare + 1.0)))
            }
            Self::Torus(frame, major, _) => {
                let (angle, profile) = cylindrical(frame, point);
                Some(Point::new(angle, profile.y.atan2(profile.x - major)))
            }
            _ => None,
        }
    }

    /// The distance from the point to the surface. Returns `None` if there is no closed form.
    pub fn distance(&self, point: Point3) -> Option<f64> {
        Some(match self {
            Self::Plane(frame) => frame.local(point).z.abs(),
            Self::Cylinder(frame, radius) => (frame.project(point).length() - radius).abs(),
            _ => self.evaluate(self.parameters(point)?)[0].distance(point),
        })
    }
}
