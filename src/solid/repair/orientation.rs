//! Orients curved faces by the direction of their loops, for files whose orientation flags are wrong.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rayon::prelude::*;

use crate::geometry::Point3;
use crate::solid::cylinder::MAX_RIM_TILT;
use crate::solid::{Curve, Edge, Face, Solid, Surface};

/// Two faces are tangent at an edge if the cosine between their normals exceeds this (about 2.6°).
const TANGENT_COSINE: f64 = 0.999;

/// Loops on a cylinder that enclose no more than this, in radians × mm, have no clear direction.
const MIN_LOOP_AREA: f64 = 1e-6;

impl Solid {
    /// Sets each curved face's outside to the side from which its loops run anticlockwise.
    /// Faces are left as they are once `stop` is set.
    pub fn orient_curved_faces_by_loops(&mut self, stop: &AtomicBool) {
        self.faces
            .par_iter_mut()
            .filter(|face| face.flat_normal().is_none() && !face.is_torus() && !stop.load(Relaxed))
            .for_each(|face| face.orient_by_loops(&self.edges));
        if !self.faces.iter().any(Face::is_torus) {
            return;
        }

        // On a torus or a sphere the loops bound two regions, one for each orientation. A tangent
        // neighbour, as a fillet has, decides between them.
        let mut normals = vec![None; self.edges.len()];
        for face in self.faces.iter().filter(|face| !face.is_torus()) {
            for edge in face.edges() {
                normals[edge] = face.normal_at(self.edges[edge].middle());
            }
        }
        self.faces.par_iter_mut().filter(|face| face.is_torus()).for_each(|face| {
            face.outward ^= face.opposes_tangent_neighbours(&self.edges, &normals);
            face.orient_by_loops(&self.edges);
        });
    }
}

impl Face {
    /// Whether the face lies on a torus or a sphere.
    fn is_torus(&self) -> bool {
        matches!(self.surface, Surface::Torus(..))
    }

    /// Whether the face's normal is opposite to that of most of its tangent neighbours.
    /// `neighbour_normals` holds the neighbour's outward normal at the middle of each edge.
    fn opposes_tangent_neighbours(
        &self,
        edges: &[Edge],
        neighbour_normals: &[Option<Point3>],
    ) -> bool {
        // Each tangent edge adds about 1 if the normals agree, and about −1 if they do not.
        let votes: f64 = self
            .edges()
            .filter_map(|edge| {
                Some(neighbour_normals[edge]?.dot(self.normal_at(edges[edge].middle())?))
            })
            .filter(|cosine| cosine.abs() > TANGENT_COSINE)
            .sum();
        votes < -0.5
    }

    fn orient_by_loops(&mut self, edges: &[Edge]) {
        self.outward = self
            .circles_anticlockwise(edges)
            .or_else(|| Some(self.trimmed_with_area(edges)?.is_anticlockwise))
            .unwrap_or(self.outward);
    }

    /// The outward normal at a point of the face. Returns `None` if there is no closed form.
    fn normal_at(&self, point: Point3) -> Option<Point3> {
        let [_, du, dv] = self.surface.evaluate(self.surface.parameters(point)?);
        Some(du.cross(dv).try_normalize()? * self.outward_sign())
    }

    /// For the commonest curved face, a cylinder between circles and lines, whether its loops run
    /// anticlockwise about the surface's normal. This saves building their trimmed surfaces.
    fn circles_anticlockwise(&self, edges: &[Edge]) -> Option<bool> {
        let Surface::Cylinder(frame, _) = &self.surface else { return None };
        let mut area = 0.0;
        for used in self.loops.iter().flatten() {
            let edge = &edges[used.edge];
            let sweep = match &edge.curve {
                Curve::Line { .. } => 0.0,
                Curve::Ellipse { x, y, .. }
                    if x.dot(frame.z).hypot(y.dot(frame.z)) < MAX_RIM_TILT =>
                {
                    (edge.to - edge.from) * x.cross(*y).dot(frame.z).signum()
                }
                _ => return None,
            };
            area -= frame.local(edge.start).z * if used.forward { sweep } else { -sweep };
        }
        (area.abs() > MIN_LOOP_AREA).then_some(area > 0.0)
    }
}
