//! Moves vertices onto the surfaces that meet in them.
//!
//! A face is defined by its surface, and a vertex only marks where surfaces meet. Some exporters scatter
//! vertices by a hundredth of a millimetre, which would tilt floors and open slivers beside walls.

use glam::DMat3;
use rustc_hash::FxHashMap;

use crate::geometry::Point3;
use crate::geometry::tolerance::WELD;
use crate::solid::{Curve, Edge, Solid, Surface};

/// A vertex that is nearer than this to where it belongs, in mm, is left as the file gives it.
const MIN_MOVE: f64 = WELD / 2.0;

/// The indices of the faces that meet in each vertex, under the bits of the vertex's coordinates.
type FacesByVertex = FxHashMap<[u64; 3], Vec<usize>>;

impl Solid {
    /// Moves each vertex onto its surfaces, unless that is further than `tolerance` mm. Call this
    /// before any face is measured, since faces cache their trimmed surfaces.
    pub fn snap_vertices_to_surfaces(&mut self, tolerance: f64) {
        let faces_by_vertex = self.faces_by_vertex();
        for index in 0..self.edges.len() {
            let ends = [self.edges[index].start, self.edges[index].end];
            let [start, end] = ends.map(|vertex| self.snapped(vertex, &faces_by_vertex, tolerance));
            let edge = &mut self.edges[index];
            if matches!(edge.curve, Curve::Line { .. }) {
                *edge = Edge::line(start, end);
            } else {
                (edge.start, edge.end) = (start, end);
            }
        }
    }

    fn faces_by_vertex(&self) -> FacesByVertex {
        let mut faces_by_vertex = FacesByVertex::default();
        for (index, face) in self.faces.iter().enumerate() {
            for vertex in
                face.edges().flat_map(|edge| [self.edges[edge].start, self.edges[edge].end])
            {
                let faces = faces_by_vertex.entry(vertex_key(vertex)).or_default();
                if faces.last() != Some(&index) {
                    faces.push(index);
                }
            }
        }
        faces_by_vertex
    }

    fn snapped(&self, vertex: Point3, faces_by_vertex: &FacesByVertex, tolerance: f64) -> Point3 {
        let faces = faces_by_vertex.get(&vertex_key(vertex)).into_iter().flatten();
        let surfaces: Vec<_> = faces.map(|&face| &self.faces[face].surface).collect();
        let moved = nearest_common_point(vertex, &surfaces);
        if (MIN_MOVE..=tolerance).contains(&moved.distance(vertex)) { moved } else { vertex }
    }
}

fn vertex_key(vertex: Point3) -> [u64; 3] {
    vertex.to_array().map(f64::to_bits)
}

/// Finds the nearest point that lies on all the analytic surfaces, by damped least squares.
fn nearest_common_point(mut point: Point3, surfaces: &[&Surface]) -> Point3 {
    /// Tangent surfaces do not fix the point's position along them. Damping keeps it from drifting.
    const DAMPING: f64 = 0.01;
    const ITERATIONS: usize = 5;
    for _ in 0..ITERATIONS {
        let mut stiffness = DMat3::IDENTITY * DAMPING;
        let mut pull = Point3::ZERO;
        for surface in surfaces {
            let Some(uv) = surface.parameters(point) else { continue };
            let [nearest, du, dv] = surface.evaluate(uv);
            let normal = du.cross(dv).normalize_or_zero();
            stiffness += DMat3::from_cols(normal * normal.x, normal * normal.y, normal * normal.z);
            pull += normal * normal.dot(nearest - point);
        }
        point += stiffness.inverse() * pull;
    }
    point
}
