//! The edges and some surface points of a solid, which tools are checked against.

use rayon::prelude::*;

use super::{Curve, Edge, Face, Solid, Surface};
use crate::geometry::Point3;

/// Edges are flattened to within this, in mm.
const CHORD_ERROR: f64 = 0.01;

/// A step of an edge is halved at most this often.
const MAX_HALVINGS: u32 = 6;

impl Solid {
    /// Returns all edges as straight segments. A curved face may bulge past its edges, so points
    /// inside it are added, as segments of no length.
    pub fn wireframe(&self) -> Vec<[Point3; 2]> {
        let edges = self.edges.par_iter().flat_map_iter(flattened);
        let points = self.faces.par_iter().flat_map_iter(|face| self.bulge_points(face));
        edges.chain(points.map(|point| [point; 2])).collect()
    }

    fn bulge_points(&self, face: &Face) -> Vec<Point3> {
        let is_hollow =
            matches!(face.surface, Surface::Cylinder(..) | Surface::Cone(..)) && !face.outward;
        if is_hollow || face.flat_normal().is_some() {
            return Vec::new();
        }
        let Some(trimmed) = face.trimmed_with_area(&self.edges) else { return Vec::new() };
        trimmed
            .inner_points()
            .into_iter()
            .map(|uv| trimmed.domain.point(&face.surface, uv))
            .collect()
    }
}

fn flattened(edge: &Edge) -> Vec<[Point3; 2]> {
    if matches!(edge.curve, Curve::Line { .. }) {
        return vec![[edge.start, edge.end]];
    }
    let mut segments = Vec::new();
    let samples: Vec<_> = edge.steps().into_iter().map(|t| (t, edge.curve.point(t))).collect();
    for &ends in samples.array_windows() {
        add_segments(&edge.curve, ends, MAX_HALVINGS, &mut segments);
    }
    segments
}

/// Each of the two ends is a parameter with its point.
fn add_segments(
    curve: &Curve,
    [(from, start), (to, end)]: [(f64, Point3); 2],
    halvings: u32,
    segments: &mut Vec<[Point3; 2]>,
) {
    let half = from.midpoint(to);
    let middle = curve.point(half);
    let error = (middle - start).reject_from_normalized((end - start).normalize_or_zero()).length();
    if halvings == 0 || error < CHORD_ERROR {
        segments.push([start, end]);
    } else {
        add_segments(curve, [(from, start), (half, middle)], halvings - 1, segments);
        add_segments(curve, [(half, middle), (to, end)], halvings - 1, segments);
    }
}
