//! Finds the plain surface behind one that a file writes in a general form.

use super::chart::Chart;
use super::{Curve, Frame, Surface};
use crate::geometry::tolerance::{CURVE, FIT, WELD};
use crate::geometry::{Element, Point, Point3};

impl Surface {
    /// Whether [`Self::simplest`] would leave it as it is, whatever the boundary.
    pub fn is_plainest(&self) -> bool {
        matches!(self, Self::Plane(_) | Self::Cylinder(..))
    }

    /// Whether a face on it may need no boundary, as a whole sphere needs none.
    pub fn can_close(&self) -> bool {
        matches!(self, Self::Torus(..) | Self::Spline(_))
            || matches!(self, Self::Revolution(_, curve) if !matches!(curve, Curve::Line { .. }))
    }

    /// The simplest form of the surface of a face with these points on its boundary, and whether
    /// its normal points the same way as before.
    ///
    /// A surface that is flat to within `uncertainty` is a plane.
    pub fn simplest(self, boundary: &[Point3], uncertainty: f64) -> (Self, bool) {
        match self {
            // A face on a cone may lie on either side of the tip.
            Self::Cone(frame, flare)
                if boundary.iter().map(|&p| frame.local(p).z).sum::<f64>() < 0.0 =>
            {
                (Self::Cone(Frame::new(frame.origin, -frame.z, frame.x), flare), true)
            }
            // A ring written with a negative radius is the same ring, turned inside out.
            Self::Torus(frame, major, minor) if -major >= minor => {
                (Self::Torus(frame, -major, minor), false)
            }
            // A face on a torus that crosses its own axis may lie on either side of that.
            Self::Torus(frame, major, minor) if major != 0.0 && major.abs() < minor => {
                let off = |major| {
                    let torus = Self::Torus(frame, major, minor);
                    boundary.iter().filter_map(|&point| torus.distance(point)).sum::<f64>()
                };
                let other = off(-major) + FIT < off(major);
                (Self::Torus(frame, if other { -major } else { major }, minor), true)
            }
            Self::Extrusion(Curve::Line { origin, step }, direction) => {
                let normal = step.cross(direction).normalize_or(Point3::Z);
                (Self::Plane(Frame::new(origin, normal, step)), true)
            }
            Self::Revolution(frame, Curve::Line { origin, step })
                if frame.z.dot(step.normalize_or_zero()).abs() < 1e-9 =>
            {
                // A line that runs outward from its origin sweeps a plane that looks down the axis.
                let inward = (origin - frame.origin).dot(step) < -FIT;
                let centre = frame.origin + frame.z * frame.local(origin).z;
                (Self::Plane(Frame { origin: centre, ..frame }), inward)
            }
            Self::Plane(_) | Self::Cylinder(..) | Self::Cone(..) | Self::Torus(..) => (self, true),
            _ => from_samples(&self, boundary, uncertainty).unwrap_or((self, true)),
        }
    }
}

fn from_samples(
    surface: &Surface,
    boundary: &[Point3],
    uncertainty: f64,
) -> Option<(Surface, bool)> {
    let chart = Chart::new(surface, boundary);
    let between = |i: usize| {
        let steps = chart.axes[i].steps.windows(2);
        steps
            .flat_map(|span| [0.2, 0.7].map(|share| span[0] + (span[1] - span[0]) * share))
            .collect::<Vec<_>>()
    };
    let (us, vs) = (between(0), between(1));
    let sample = |u: f64, v: f64| {
        (chart.point(surface, Point::new(u, v)), chart.normal(surface, Point::new(u, v)))
    };
    let all = || us.iter().flat_map(|&u| vs.iter().map(move |&v| sample(u, v)));
    let diagonal = |share: f64| {
        let pick = |values: &[f64]| values[((values.len() - 1) as f64 * share).round() as usize];
        sample(pick(&us), pick(&vs))
    };
    let [a, b, c] = [0.0, 0.35, 0.7].map(diagonal);
    let holds = |plain: &Surface, error: f64| {
        all().all(|(point, _)| plain.distance(point).is_some_and(|d| d < error))
    };
    if !b.1.is_normalized() {
        return None;
    }

    let plane = Surface::Plane(Frame::new(b.0, b.1, Point3::X));
    if holds(&plane, WELD) {
        return Some((plane, true));
    }
    // Where the surface is uneven, one sample's normal is no guide to the whole.
    let mean = |value: fn((Point3, Point3)) -> Point3| {
        all().map(value).sum::<Point3>() / all().count() as f64
    };
    if uncertainty > WELD && a.1.dot(c.1).min(a.1.dot(b.1)) > 0.99999 {
        let plane =
            Surface::Plane(Frame::new(mean(|s| s.0), mean(|s| s.1).try_normalize()?, Point3::X));
        if holds(&plane, uncertainty) {
            return Some((plane, true));
        }
    }
    let section = Frame::new(b.0, a.1.cross(b.1).try_normalize()?, b.1);
    let circle =
        Element::through(section.plan(a.0), section.plan(b.0), section.plan(c.0)).circle()?;
    let frame = Frame { origin: section.world(circle.centre.extend(0.0)), ..section };
    let cylinder = Surface::Cylinder(frame, circle.radius);
    holds(&cylinder, CURVE).then_some((cylinder, (b.0 - frame.origin).dot(b.1) > 0.0))
}
