//! Boundary representation of solids: faces on surfaces, bounded by edges on curves.

mod body;
mod cylinder;
mod edge;
mod frame;
mod mesh;
mod mirror;
mod projection;
mod rays;
mod repair;
mod surface;
#[cfg(test)]
mod tests;
mod threads;
mod wireframe;

use std::sync::OnceLock;

use rayon::prelude::*;

pub use body::Body;
pub use edge::Edge;
pub use frame::{Frame, SAME_DIRECTION, is_parallel};
pub use projection::{Column, FaceSamples, FaceView, Facing, View};
pub use rays::{Facets, RaySample, RestEstimate};
pub use surface::curve::Curve;
pub use surface::parametric::Surface;
pub use surface::spline::{Knots, SplineCurve, SplineSurface};
pub use threads::Thread;

use crate::geometry::{Point, Point3};
use surface::trimmed::TrimmedSurface;

/// An edge as it occurs in one face's boundary loop (a co-edge).
#[derive(Clone, Copy, Debug)]
pub struct EdgeUse {
    /// The index in [`Solid::edges`].
    pub edge: usize,
    /// Whether the loop runs from the edge's start to its end.
    pub forward: bool,
}

/// A bounded part of a surface.
#[derive(Debug)]
pub struct Face {
    /// The entity number in the STEP file, for messages.
    pub id: u64,
    /// The surface that the face lies on.
    pub surface: Surface,
    /// Whether the surface's normal points out of the material.
    pub outward: bool,
    /// The boundary loops. Seen from outside, the face is on their left.
    pub loops: Vec<Vec<EdgeUse>>,
    /// Most faces never need it, so it is boxed.
    trimmed: OnceLock<Option<Box<TrimmedSurface>>>,
}

impl Face {
    /// A face on the surface within the loops.
    pub fn new(id: u64, surface: Surface, outward: bool, loops: Vec<Vec<EdgeUse>>) -> Self {
        Self { id, surface, outward, loops, trimmed: OnceLock::new() }
    }

    /// The indices of the face's edges in [`Solid::edges`].
    pub fn edges(&self) -> impl Iterator<Item = usize> {
        self.loops.iter().flatten().map(|used| used.edge)
    }

    /// The normal that points out of the material, if the face is flat.
    pub fn flat_normal(&self) -> Option<Point3> {
        let Surface::Plane(frame) = &self.surface else { return None };
        Some(if self.outward { frame.z } else { -frame.z })
    }

    /// The factor, 1 or −1, that turns the surface's normal into the outward normal.
    fn outward_sign(&self) -> f64 {
        if self.outward { 1.0 } else { -1.0 }
    }

    /// The face in its surface's parameters, built on first use. Returns `None` if the face's edges
    /// do not lie on the surface.
    fn trimmed(&self, edges: &[Edge]) -> Option<&TrimmedSurface> {
        self.trimmed.get_or_init(|| TrimmedSurface::new(self, edges).map(Box::new)).as_deref()
    }

    /// As [`Self::trimmed`], but also `None` if the loops enclose no area.
    fn trimmed_with_area(&self, edges: &[Edge]) -> Option<&TrimmedSurface> {
        self.trimmed(edges).filter(|trimmed| !trimmed.rings.is_empty())
    }
}

/// One closed body.
#[derive(Debug, Default)]
pub struct Solid {
    /// Every edge, once.
    pub edges: Vec<Edge>,
    /// Every face, including the faces of inner voids.
    pub faces: Vec<Face>,
}

impl Solid {
    /// The start and the middle of each edge. They stand for the solid in quick checks.
    pub fn starts_and_middles(&self) -> Vec<Point3> {
        let pairs: Vec<_> = self.edges.par_iter().map(|edge| [edge.start, edge.middle()]).collect();
        pairs.into_flattened()
    }

    /// For each edge, the indices of the two faces that share it. A seam has the same face twice.
    pub fn faces_by_edge(&self) -> Vec<[usize; 2]> {
        let mut sharing = vec![None; self.edges.len()];
        for (index, face) in self.faces.iter().enumerate() {
            for edge in face.edges() {
                sharing[edge].get_or_insert([index; 2])[1] = index;
            }
        }
        sharing.into_iter().map(Option::unwrap_or_default).collect()
    }

    /// The vector area of a loop, in mm². It points to the side from which the loop runs anticlockwise.
    pub fn loop_area(&self, uses: &[EdgeUse]) -> Point3 {
        let mut total = Point3::ZERO;
        for used in uses {
            let area = self.edges[used.edge].area_from(self.edges[uses[0].edge].start);
            total += if used.forward { area } else { -area };
        }
        total
    }

    /// Derives a plane for a face that has loops but no surface. The loops must not be empty.
    pub fn plane_through(&self, loops: &[Vec<EdgeUse>]) -> Surface {
        let normal =
            loops.iter().map(|uses| self.loop_area(uses)).sum::<Point3>().normalize_or(Point3::Z);
        Surface::Plane(Frame::new(self.edges[loops[0][0].edge].start, normal, Point3::X))
    }

    /// The angle that a face on a surface of revolution spans about its axis, in radians.
    pub fn angular_extent(&self, face: &Face) -> f64 {
        if let Some(cylinder) = self.cylinder_measures(face) {
            return cylinder.angle;
        }
        face.trimmed(&self.edges).map_or(0.0, |trimmed| trimmed.bounds.size().x)
    }

    /// The smallest concave radius of a face, in mm: that of the largest ball that fits everywhere
    /// on it. The radius is infinite, or as good as infinite, if the face is nowhere concave.
    pub fn min_concave_radius(&self, face: &Face) -> f64 {
        /// The curvature is sampled on at most this many tiles, to bound the cost.
        const MAX_TILES: usize = 40;
        /// Guards against division by zero at a pole, in mm².
        const MIN_CHORD_SQUARED: f64 = 1e-12;
        /// Guards against division by zero on a convex face, in 1/mm.
        const MIN_CURVATURE: f64 = 1e-300;
        if face.flat_normal().is_some() {
            return f64::INFINITY;
        }
        let Some(trimmed) = face.trimmed_with_area(&self.edges) else { return f64::INFINITY };
        let domain = &trimmed.domain;
        let concave_sign = -face.outward_sign();
        let mut max_curvature: f64 = 0.0;
        for tile in trimmed.sample_tiles(MAX_TILES) {
            for step in [Point::X, Point::Y].map(|axis| axis * tile.size() / 4.0) {
                let [from, to] = [tile.centre() - step, tile.centre() + step];
                let chord = domain.point(&face.surface, to) - domain.point(&face.surface, from);
                let turn = domain.normal(&face.surface, to) - domain.normal(&face.surface, from);
                let curvature =
                    concave_sign * turn.dot(chord) / chord.length_squared().max(MIN_CHORD_SQUARED);
                max_curvature = max_curvature.max(curvature);
            }
        }
        1.0 / max_curvature.max(MIN_CURVATURE)
    }

    /// The area of a face, in mm². It is exact for planes and simple cylinders, and else approximate.
    pub fn face_area(&self, face: &Face) -> f64 {
        match &face.surface {
            Surface::Plane(_) => {
                face.loops.iter().map(|uses| self.loop_area(uses)).sum::<Point3>().length()
            }
            _ if let Some(cylinder) = self.cylinder_measures(face) => cylinder.area,
            _ => face.trimmed(&self.edges).map_or(0.0, |trimmed| trimmed.area(&face.surface)),
        }
    }
}
