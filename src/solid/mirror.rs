//! Mirror images of solids.

use super::{Curve, Edge, EdgeUse, Face, Frame, Solid, Surface};
use crate::geometry::Point3;

fn mirrored(point: Point3) -> Point3 {
    point.with_x(-point.x)
}

impl Solid {
    /// The solid with x reversed.
    pub fn mirrored(&self) -> Self {
        let edge = |edge: &Edge| Edge {
            start: mirrored(edge.start),
            end: mirrored(edge.end),
            curve: edge.curve.mirrored(),
            ..*edge
        };
        let face = |face: &Face| {
            let (surface, same) = face.surface.mirrored();
            let turned = |used: &EdgeUse| EdgeUse { forward: !used.forward, ..*used };
            let loops = face.loops.iter().map(|uses| uses.iter().rev().map(turned).collect());
            Face::new(face.id, surface, face.outward == same, loops.collect())
        };
        Self {
            edges: self.edges.iter().map(edge).collect(),
            faces: self.faces.iter().map(face).collect(),
        }
    }
}

impl Curve {
    fn mirrored(&self) -> Self {
        let mut curve = self.clone();
        match &mut curve {
            Self::Line { origin, step } => [origin, step].into_iter().for_each(|p| p.x = -p.x),
            Self::Ellipse { centre, x, y } => [centre, x, y].into_iter().for_each(|p| p.x = -p.x),
            Self::Spline { spline, .. } => spline.controls.iter_mut().for_each(|p| p.x = -p.x),
        }
        curve
    }
}

impl Surface {
    /// Also whether its normal is the mirror image of this one's, and not the opposite.
    fn mirrored(&self) -> (Self, bool) {
        let turned = |frame: &Frame| {
            Frame::new(mirrored(frame.origin), mirrored(frame.z), mirrored(frame.x))
        };
        match self {
            Self::Plane(frame) => (Self::Plane(turned(frame)), true),
            Self::Cylinder(frame, radius) => (Self::Cylinder(turned(frame), *radius), true),
            Self::Cone(frame, flare) => (Self::Cone(turned(frame), *flare), true),
            Self::Torus(frame, major, minor) => (Self::Torus(turned(frame), *major, *minor), true),
            Self::Revolution(frame, curve) => {
                (Self::Revolution(turned(frame), curve.mirrored()), true)
            }
            Self::Extrusion(curve, direction) => {
                (Self::Extrusion(curve.mirrored(), mirrored(*direction)), false)
            }
            Self::Spline(spline) => {
                let mut spline = spline.clone();
                spline.controls.iter_mut().flatten().for_each(|control| control.x = -control.x);
                (Self::Spline(spline), false)
            }
            Self::Offset(base, distance) => {
                let (base, same) = base.mirrored();
                (Self::Offset(Box::new(base), if same { *distance } else { -distance }), same)
            }
        }
    }
}
