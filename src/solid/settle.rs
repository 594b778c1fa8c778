//! Moves vertices onto the surfaces that meet in them.
//!
//! A face is its surface, and a vertex only marks where surfaces meet. Some exporters scatter
//! vertices by a hundredth of a millimetre, which would tilt floors and open slivers beside walls.

use glam::DMat3;
use rustc_hash::FxHashMap;

use super::{Curve, Edge, Solid, Surface};
use crate::geometry::Point3;
use crate::geometry::tolerance::WELD;

impl Solid {
    /// Moves no vertex further than `tolerance`. To be called before any face is looked at.
    pub fn settle_vertices(&mut self, tolerance: f64) {
        let key = |point: Point3| point.to_array().map(f64::to_bits);
        let mut meeting: FxHashMap<[u64; 3], Vec<usize>> = FxHashMap::default();
        for (number, face) in self.faces.iter().enumerate() {
            for vertex in
                face.edges().flat_map(|edge| [self.edges[edge].start, self.edges[edge].end])
            {
                let faces = meeting.entry(key(vertex)).or_default();
                if faces.last() != Some(&number) {
                    faces.push(number);
                }
            }
        }
        let settled = |vertex: Point3| {
            let faces = meeting.get(&key(vertex)).into_iter().flatten();
            let surfaces: Vec<_> = faces.map(|&face| &self.faces[face].surface).collect();
            let moved = onto(vertex, &surfaces);
            if (WELD / 2.0..=tolerance).contains(&moved.distance(vertex)) { moved } else { vertex }
        };
        for edge in &mut self.edges {
            (edge.start, edge.end) = (settled(edge.start), settled(edge.end));
            if matches!(edge.curve, Curve::Line { .. }) {
                *edge = Edge::line(edge.start, edge.end);
            }
        }
    }
}

/// The nearest point that lies on all the surfaces that have a formula.
fn onto(mut point: Point3, surfaces: &[&Surface]) -> Point3 {
    /// Surfaces that only touch say nothing of where along them the point is, so it stays there.
    const DAMPING: f64 = 0.01;
    for _ in 0..5 {
        let (mut stiffness, mut pull) = (DMat3::IDENTITY * DAMPING, Point3::ZERO);
        for surface in surfaces {
            let Some(uv) = surface.parameters(point) else { continue };
            let [foot, du, dv] = surface.evaluate(uv);
            let normal = du.cross(dv).normalize_or_zero();
            stiffness += DMat3::from_cols(normal * normal.x, normal * normal.y, normal * normal.z);
            pull += normal * normal.dot(foot - point);
        }
        point += stiffness.inverse() * pull;
    }
    point
}
