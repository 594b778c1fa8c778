//! Triangles of one face, for drawing and for picking sample points.

use super::surface::trimmed::TrimmedSurface;
use super::{EdgeUse, Face, Frame, Solid, Surface};
use crate::geometry::polygon::{Segment, triangulate};
use crate::geometry::{Point, Point3, Triangles};

/// A face with more boundary points than this is too slow to triangulate, and is drawn by its edges.
const MAX_BOUNDARY_POINTS: usize = 200_000;

/// A boundary segment may be this many grid cells too long before it is divided once more.
const SEGMENT_SLACK: f64 = 0.2;

/// Triangles in space, anticlockwise as seen from outside.
#[derive(Clone, Debug, Default)]
pub struct Mesh {
    /// The vertices.
    pub points: Vec<Point3>,
    /// The outward normal at each vertex.
    pub normals: Vec<Point3>,
    /// Three indices into `points` for each triangle.
    pub indices: Vec<u32>,
}

impl Mesh {
    pub fn triangles(&self) -> impl Iterator<Item = [Point3; 3]> {
        self.indices
            .chunks_exact(3)
            .map(|corners| [0, 1, 2].map(|corner| self.points[corners[corner] as usize]))
    }
}

impl Solid {
    /// Triangulates a face. Returns `None` if that fails or would be slow.
    pub fn mesh(&self, face: &Face) -> Option<Mesh> {
        match &face.surface {
            Surface::Plane(frame) => {
                let rings: Vec<_> =
                    face.loops.iter().map(|uses| self.loop_polygon(uses, frame)).collect();
                fill(face, &rings, &[], |point| (frame.world(point.extend(0.0)), frame.z))
            }
            _ => mesh_curved(face, face.trimmed_with_area(&self.edges)?),
        }
    }

    /// A loop of a flat face as a polygon in the face's plane.
    fn loop_polygon(&self, uses: &[EdgeUse], plane: &Frame) -> Vec<Point> {
        let mut polygon = Vec::new();
        for used in uses {
            let mut points = self.edges[used.edge].points();
            if !used.forward {
                points.reverse();
            }
            polygon.extend(points.into_iter().skip(1).map(|point| plane.project(point)));
        }
        polygon
    }
}

/// Triangulates in (u, v) scaled so that the sampling grid's cells are unit squares. No triangle
/// then spans much of a bend.
fn mesh_curved(face: &Face, trimmed: &TrimmedSurface) -> Option<Mesh> {
    let cell = trimmed.cell_size();
    let rings: Vec<_> = trimmed.rings.iter().map(|ring| ring_in_cells(ring, cell)).collect();
    let mut inner: Vec<_> = trimmed.inner_points().into_iter().map(|uv| uv / cell).collect();
    inner.push(trimmed.bounds.centre() / cell);
    fill(face, &rings, &inner, |point| {
        let uv = point * cell;
        trimmed.domain.point_and_normal(&face.surface, uv)
    })
}

/// The ring in units of grid cells, with points at most about one cell apart.
fn ring_in_cells(ring: &[Segment], cell: Point) -> Vec<Point> {
    let mut points = Vec::new();
    for Segment { start, end, .. } in ring {
        let steps = (((end - start) / cell).length() - SEGMENT_SLACK).ceil().max(1.0);
        points.extend((0..steps as usize).map(|k| start.lerp(*end, k as f64 / steps) / cell));
    }
    points
}

/// Triangulates the rings in the plane. `to_space` maps a vertex to its point and surface normal.
fn fill(
    face: &Face,
    rings: &[Vec<Point>],
    inner: &[Point],
    to_space: impl Fn(Point) -> (Point3, Point3),
) -> Option<Mesh> {
    if rings.iter().map(Vec::len).sum::<usize>() > MAX_BOUNDARY_POINTS {
        return None;
    }
    let Triangles { points, mut indices } = triangulate(rings, inner);
    let (points, mut normals): (_, Vec<_>) = points.into_iter().map(to_space).unzip();
    if !face.outward {
        indices.reverse();
        normals.iter_mut().for_each(|normal| *normal = -*normal);
    }
    (!indices.is_empty()).then_some(Mesh { points, normals, indices })
}
