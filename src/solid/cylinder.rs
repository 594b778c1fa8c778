//! Closed-form measures of the commonest curved face: a cylinder between two circular rims.
//! They save the cost of building the face's trimmed surface.

use super::{Curve, Face, Solid, Surface};
use crate::geometry::tolerance::WELD;

/// A circle is square to the cylinder's axis if its half axes rise less than this along it, in mm.
pub const MAX_RIM_TILT: f64 = 1e-6;

/// Two rims span the same angle if they differ by less than this, in radians.
const SAME_ANGLE: f64 = 1e-4;

/// The measures of a cylindrical face that is a rectangle when unrolled.
pub struct CylinderMeasures {
    /// The angle that the face spans about its axis, in radians.
    pub angle: f64,
    /// In mm².
    pub area: f64,
}

/// The circular edges at one end of a cylinder.
#[derive(Clone, Copy)]
struct Rim {
    height: f64,
    angle: f64,
}

impl Solid {
    /// Returns `None` unless the face is a cylinder bounded by two equal rims and axial lines.
    pub(super) fn cylinder_measures(&self, face: &Face) -> Option<CylinderMeasures> {
        let Surface::Cylinder(frame, radius) = &face.surface else { return None };
        let mut rims: [Option<Rim>; 2] = [None; 2];
        for edge in face.edges().map(|edge| &self.edges[edge]) {
            match &edge.curve {
                Curve::Line { .. }
                    if frame.project(edge.start).distance(frame.project(edge.end)) < WELD => {}
                Curve::Ellipse { x, y, .. }
                    if x.dot(frame.z).abs() + y.dot(frame.z).abs() < MAX_RIM_TILT =>
                {
                    let height = frame.local(edge.start).z;
                    let rim = rims
                        .iter_mut()
                        .find(|rim| rim.is_none_or(|rim| (rim.height - height).abs() < WELD))?;
                    rim.get_or_insert(Rim { height, angle: 0.0 }).angle +=
                        (edge.to - edge.from).abs();
                }
                _ => return None,
            }
        }
        let (first, second) = (rims[0]?, rims[1]?);
        ((first.angle - second.angle).abs() < SAME_ANGLE).then(|| CylinderMeasures {
            angle: first.angle,
            area: first.angle * radius * (first.height - second.height).abs(),
        })
    }
}
