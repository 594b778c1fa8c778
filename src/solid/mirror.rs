//! Mirror images of solids.

use super::{Curve, Edge, EdgeUse, Face, Frame, Solid, Surface};
use crate::geometry::Point3;

fn mirrored(point: Point3) -> Point3 {
    point.with_x(-point.x)
}

impl Solid {
    /// The mirror image of the solid in the plane x = 0.
    pub fn mirrored(&self) -> Self {
        Self {
            edges: self.edges.iter().map(Edge::mirrored).collect(),
            faces: self.faces.iter().map(Face::mirrored).collect(),
        }
    }
}

impl Edge {
    fn mirrored(&self) -> Self {
        Self {
            start: mirrored(self.start),
            end: mirrored(self.end),
            curve: self.curve.mirrored(),
            ..*self
        }
    }
}

impl Face {
    fn mirrored(&self) -> Self {
        let (surface, same_sense) = self.surface.mirrored();
        // Mirroring puts the face on the right of its loops, so they are reversed.
        let loops = self.loops.iter().map(|uses| reversed_loop(uses)).collect();
        Self::new(self.id, surface, self.outward == same_sense, loops)
    }
}

fn reversed_loop(uses: &[EdgeUse]) -> Vec<EdgeUse> {
    uses.iter().rev().map(|used| EdgeUse { forward: !used.forward, ..*used }).collect()
}

/// The right-handed frame with the mirrored origin, z axis and x axis.
fn mirrored_frame(frame: &Frame) -> Frame {
    Frame::new(mirrored(frame.origin), mirrored(frame.z), mirrored(frame.x))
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
    /// Returns the mirrored surface, and whether its normal is the mirror image of this surface's
    /// normal (`true`) or the opposite of that.
    fn mirrored(&self) -> (Self, bool) {
        match self {
            Self::Plane(frame) => (Self::Plane(mirrored_frame(frame)), true),
            Self::Cylinder(frame, radius) => (Self::Cylinder(mirrored_frame(frame), *radius), true),
            Self::Cone(frame, flare) => (Self::Cone(mirrored_frame(frame), *flare), true),
            Self::Torus(frame, major, minor) => {
                (Self::Torus(mirrored_frame(frame), *major, *minor), true)
            }
            Self::Revolution(frame, curve) => {
                (Self::Revolution(mirrored_frame(frame), curve.mirrored()), true)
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
                let (base, same_sense) = base.mirrored();
                (
                    Self::Offset(Box::new(base), if same_sense { *distance } else { -distance }),
                    same_sense,
                )
            }
        }
    }
}
