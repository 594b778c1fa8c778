//! The faces that a setup sees and that end mills only rough, as work for other tools.

use std::f64::consts::TAU;

use super::shadows::SCATTER;
use super::{Hole, SetupId, WarningKind};
use crate::solid::{Surface, View};

/// An angle is that of the tool's whole point, in degrees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    /// The end of a drilled hole.
    DrillPoint,
    Chamfer {
        angle: f64,
        /// Down its slope.
        width: f64,
    },
    Countersink {
        angle: f64,
        /// At its rim.
        diameter: f64,
        height: f64,
        /// The share of the whole cone that this face is.
        share: f64,
    },
    Curved,
}

#[derive(Clone, Copy, Debug)]
pub struct Surfacing {
    /// Its place among the solid's faces.
    pub face: usize,
    pub setup: SetupId,
    pub shape: Shape,
    /// In mm².
    pub area: f64,
    /// Of its lowest point.
    pub depth: f64,
    /// The radius of its tightest hollow; infinite if it has none.
    pub concave_radius: f64,
}

impl Surfacing {
    pub(super) fn new(
        view: &View,
        setup: SetupId,
        drilled: &[Hole],
        number: usize,
        kind: WarningKind,
    ) -> Self {
        let (face, seen) = (&view.solid.faces[number], &view.faces[number]);
        let height = seen.top - seen.bottom;
        let bevel = |rise: f64| Shape::Chamfer {
            angle: 2.0 * rise.asin().to_degrees(),
            width: height / (1.0 - rise * rise).sqrt(),
        };
        let shape = match (&face.surface, kind) {
            (Surface::Plane(plane), WarningKind::Chamfer) => bevel(plane.z.dot(view.frame.z).abs()),
            (Surface::Cone(axes, flare), _) if axes.z.cross(view.frame.z).length() < 1e-3 => {
                let tip = view.frame.local(axes.origin);
                let diameter = 2.0 * flare * (seen.top - tip.z).abs();
                let ends_hole = |hole: &Hole| {
                    hole.centre.distance(tip.truncate()) < SCATTER
                        && (hole.diameter - diameter).abs() < 2.0 * SCATTER
                        && view.depth(seen.top) > hole.top_depth - SCATTER
                };
                match kind {
                    _ if !face.outward && drilled.iter().any(ends_hole) => Shape::DrillPoint,
                    WarningKind::Countersink => {
                        let (angle, share) =
                            (2.0 * flare.atan().to_degrees(), view.solid.turn_of(face) / TAU);
                        Shape::Countersink { angle, diameter, height, share }
                    }
                    WarningKind::Chamfer => bevel(flare / flare.hypot(1.0)),
                    _ => Shape::Curved,
                }
            }
            _ => Shape::Curved,
        };
        // The wall of a hole with draft is the drill's work too.
        let is_drilled =
            kind == WarningKind::Draft && drilled.iter().any(|hole| hole.faces.contains(&number));
        Self {
            face: number,
            setup,
            shape: if is_drilled { Shape::DrillPoint } else { shape },
            area: view.solid.face_area(face).abs(),
            depth: view.depth(seen.bottom),
            concave_radius: view.solid.tightest_hollow(face),
        }
    }
}
