//! Finds the outside of curved faces from their loops, for files whose flags are wrong.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rayon::prelude::*;

use super::{Curve, Edge, Face, Solid, Surface};
use crate::geometry::Point3;

impl Solid {
    /// Sets each curved face's outside to the side from which its loops run anticlockwise.
    /// Faces are left as they are once `stop` is set.
    pub fn orient_curved_faces_by_loops(&mut self, stop: &AtomicBool) {
        let is_torus = |face: &Face| matches!(face.surface, Surface::Torus(..));
        let others = self
            .faces
            .par_iter_mut()
            .filter(|face| face.flat_normal().is_none() && !is_torus(face) && !stop.load(Relaxed));
        others.for_each(|face| face.orient_by_loops(&self.edges));
        if !self.faces.iter().any(is_torus) {
            return;
        }

        // On a torus or a sphere the loops suit either side, each with a region of its own. Where
        // the face runs smoothly into a neighbour, as a fillet does, that settles it.
        let mut normals = vec![None; self.edges.len()];
        for face in self.faces.iter().filter(|face| !is_torus(face)) {
            face.edges().for_each(|edge| normals[edge] = face.normal_at(self.edges[edge].middle()));
        }
        self.faces.par_iter_mut().filter(|face| is_torus(face)).for_each(|face| {
            let likeness =
                |edge: usize| Some(normals[edge]?.dot(face.normal_at(self.edges[edge].middle())?));
            let smooth: f64 =
                face.edges().filter_map(likeness).filter(|cosine| cosine.abs() > 0.999).sum();
            face.outward ^= smooth < -0.5;
            face.orient_by_loops(&self.edges);
        });
    }
}

impl Face {
    fn orient_by_loops(&mut self, edges: &[Edge]) {
        let by_patch = || {
            self.patch(edges)
                .filter(|patch| !patch.rings.is_empty())
                .map(|patch| patch.is_anticlockwise)
        };
        self.outward = self.circles_anticlockwise(edges).or_else(by_patch).unwrap_or(self.outward);
    }

    /// The outward normal at a point of the face, where a formula gives it.
    fn normal_at(&self, point: Point3) -> Option<Point3> {
        let [_, du, dv] = self.surface.evaluate(self.surface.parameters(point)?);
        Some(du.cross(dv).try_normalize()? * if self.outward { 1.0 } else { -1.0 })
    }

    /// For the commonest curved face, a cylinder between circles and lines, whether its loops run
    /// anticlockwise about the surface's normal. This spares such faces a patch.
    fn circles_anticlockwise(&self, edges: &[Edge]) -> Option<bool> {
        let Surface::Cylinder(frame, _) = &self.surface else { return None };
        let mut area = 0.0;
        for used in self.loops.iter().flatten() {
            let edge = &edges[used.edge];
            let turn = match &edge.curve {
                Curve::Line { .. } => 0.0,
                Curve::Ellipse { x, y, .. } if x.dot(frame.z).hypot(y.dot(frame.z)) < 1e-6 => {
                    (edge.to - edge.from) * x.cross(*y).dot(frame.z).signum()
                }
                _ => return None,
            };
            area -= frame.local(edge.start).z * if used.forward { turn } else { -turn };
        }
        (area.abs() > 1e-6).then_some(area > 0.0)
    }
}
