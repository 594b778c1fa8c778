//! Surfaces in space.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::curve::turn_steps;
use super::{Curve, Frame, SplineSurface};
use crate::geometry::tolerance::FIT;
use crate::geometry::{Point, Point3};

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
    /// A circle of the second radius, with its centre the first radius from the axis, turned
    /// about the axis. v runs round it. With a first radius of 0 it is a sphere.
    Torus(Frame, f64, f64),
    /// A curve, along u, moved in a unit direction.
    Extrusion(Curve, Point3),
    /// A curve, along v, turned about the axis.
    Revolution(Frame, Curve),
    /// A spline.
    Spline(Box<SplineSurface>),
    /// Another surface moved along its normal.
    Offset(Box<Surface>, f64),
}

/// How one parameter of a surface runs.
#[derive(Clone, Debug)]
pub struct Axis {
    /// Parameters, ends included, between which the surface bends little.
    pub steps: Vec<f64>,
    /// Whether the surface meets itself at the two ends.
    pub closed: bool,
}

impl Axis {
    pub fn first(&self) -> f64 {
        self.steps[0]
    }

    pub fn last(&self) -> f64 {
        self.steps[self.steps.len() - 1]
    }

    pub fn period(&self) -> Option<f64> {
        self.closed.then(|| self.last() - self.first())
    }

    /// The parameter within the ends that names the same place, or the nearest place.
    pub fn within(&self, t: f64) -> f64 {
        match self.period() {
            Some(period) => self.first() + (t - self.first()).rem_euclid(period),
            None => t.max(self.first()).min(self.last()),
        }
    }

    /// An open axis that reaches a little past all the values.
    fn spanning(values: impl Iterator<Item = f64>) -> Self {
        let (low, high) =
            values.fold((f64::MAX, f64::MIN), |(low, high), t| (low.min(t), high.max(t)));
        let margin = 0.1 * (high - low) + FIT;
        Self { steps: vec![low - margin, high + margin], closed: false }
    }
}

impl Surface {
    /// The point and its derivatives along u and v.
    pub fn evaluate(&self, uv: Point) -> [Point3; 3] {
        // A profile point and its derivative, each as (radius, height), turned by u.
        let turned = |frame: &Frame, profile: Point, slope: Point| {
            let (sin, cos) = uv.x.sin_cos();
            let (out, round) = (frame.x * cos + frame.y * sin, frame.y * cos - frame.x * sin);
            let lifted = |p: Point| out * p.x + frame.z * p.y;
            [frame.origin + lifted(profile), round * profile.x, lifted(slope)]
        };
        match self {
            Self::Plane(frame) => [frame.world(uv.extend(0.0)), frame.x, frame.y],
            Self::Cylinder(frame, radius) => turned(frame, Point::new(*radius, uv.y), Point::Y),
            Self::Cone(frame, flare) => {
                turned(frame, Point::new(*flare, 1.0) * uv.y, Point::new(*flare, 1.0))
            }
            Self::Torus(frame, major, minor) => {
                let spoke = Point::from_angle(uv.y) * minor;
                turned(frame, spoke + Point::X * major, spoke.perp())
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
            Self::Offset(base, distance) => {
                let at = |uv: Point| {
                    let [point, du, dv] = base.evaluate(uv);
                    point + du.cross(dv).normalize_or_zero() * distance
                };
                let slope = |step: Point| (at(uv + step * 1e-6) - at(uv - step * 1e-6)) / 2e-6;
                [at(uv), slope(Point::X), slope(Point::Y)]
            }
        }
    }

    /// The frame whose z axis the surface is round about.
    pub fn axis(&self) -> Option<&Frame> {
        match self {
            Self::Cylinder(frame, _)
            | Self::Cone(frame, _)
            | Self::Torus(frame, ..)
            | Self::Revolution(frame, _) => Some(frame),
            _ => None,
        }
    }

    /// How u and v run, far enough to hold a face with these points on its boundary.
    pub(super) fn axes(&self, boundary: &[Point3]) -> [Axis; 2] {
        let turn = || Axis { steps: turn_steps(), closed: true };
        let along = |origin: Point3, direction: Point3| {
            Axis::spanning(boundary.iter().map(|&point| (point - origin).dot(direction)))
        };
        let of_curve =
            |curve: &Curve| Axis { steps: curve.steps(), closed: curve.period().is_some() };
        match self {
            Self::Plane(frame) => [along(frame.origin, frame.x), along(frame.origin, frame.y)],
            Self::Cylinder(frame, _) => [turn(), along(frame.origin, frame.z)],
            Self::Cone(frame, _) => {
                let far = along(frame.origin, frame.z).last().max(FIT);
                [turn(), Axis { steps: vec![0.0, far], closed: false }]
            }
            Self::Torus(_, major, minor) if major > minor => [turn(), turn()],
            Self::Torus(_, major, minor) => {
                // The circle crosses the axis, and only the side at a positive radius counts.
                let tip = if *major == 0.0 {
                    FRAC_PI_2
                } else {
                    (-major / minor).clamp(-1.0, 1.0).acos()
                };
                let steps = turn_steps().into_iter().map(|t| tip * (t - PI) / PI).collect();
                [turn(), Axis { steps, closed: false }]
            }
            Self::Extrusion(curve, direction) => {
                let u = of_curve(curve);
                let bases: Vec<_> =
                    u.steps.iter().map(|&t| along(curve.point(t), *direction)).collect();
                [u, Axis::spanning(bases.iter().flat_map(|axis| [axis.first(), axis.last()]))]
            }
            Self::Revolution(frame, Curve::Line { origin, step }) => {
                let share = |p: &Point3| (p - origin).dot(frame.z) / step.dot(frame.z);
                let v = Axis::spanning(boundary.iter().map(share));
                let steps =
                    turn_steps().into_iter().map(|t| v.first() + (v.last() - v.first()) * t / TAU);
                [turn(), Axis { steps: steps.collect(), closed: false }]
            }
            Self::Revolution(_, curve) => [turn(), of_curve(curve)],
            Self::Spline(spline) => {
                let steps = [0, 1].map(|i| spline.knots[i].steps());
                [0, 1].map(|i| {
                    let at = |own: f64, other: f64| {
                        spline.evaluate(if i == 0 {
                            Point::new(own, other)
                        } else {
                            Point::new(other, own)
                        })[0]
                    };
                    let (first, last) = spline.knots[i].range();
                    let closed =
                        steps[1 - i].iter().all(|&t| at(first, t).distance(at(last, t)) < FIT);
                    Axis { steps: steps[i].clone(), closed }
                })
            }
            Self::Offset(base, _) => base.axes(boundary),
        }
    }

    /// The parameters of the nearest point, where a formula gives them.
    pub(super) fn parameters(&self, point: Point3) -> Option<Point> {
        let turned = |frame: &Frame, v: &dyn Fn(Point) -> f64| {
            let local = frame.local(point);
            Some(Point::new(
                local.y.atan2(local.x),
                v(Point::new(local.truncate().length(), local.z)),
            ))
        };
        match self {
            Self::Plane(frame) => Some(frame.plan(point)),
            Self::Cylinder(frame, _) => turned(frame, &|profile| profile.y),
            Self::Cone(frame, flare) => {
                turned(frame, &|p| (p.x * flare + p.y) / (flare * flare + 1.0))
            }
            Self::Torus(frame, major, _) => turned(frame, &|p| p.y.atan2(p.x - major)),
            _ => None,
        }
    }

    /// How far the point is from the surface, where a formula gives it.
    pub fn distance(&self, point: Point3) -> Option<f64> {
        Some(match self {
            Self::Plane(frame) => frame.local(point).z.abs(),
            Self::Cylinder(frame, radius) => (frame.plan(point).length() - radius).abs(),
            _ => self.evaluate(self.parameters(point)?)[0].distance(point),
        })
    }
}
