//! Triangles of one face, for drawing only.

use super::{Face, Solid, Surface};
use crate::geometry::polygon::triangulate;
use crate::geometry::{Point, Point3, Triangles};

/// A face with more boundary points than this is drawn by its edges.
const MOST_POINTS: usize = 200_000;

/// Triangles in space, anticlockwise as seen from outside.
#[derive(Clone, Debug, Default)]
pub struct Mesh {
    /// The corners.
    pub points: Vec<Point3>,
    /// The outward normal at each corner.
    pub normals: Vec<Point3>,
    /// Three places in `points` for each triangle.
    pub indices: Vec<u32>,
}

impl Solid {
    /// Triangles that cover a face; `None` if that cannot be done quickly.
    pub fn mesh(&self, face: &Face) -> Option<Mesh> {
        let fill = |rings: Vec<Vec<Point>>,
                    inner: &[Point],
                    place: &dyn Fn(Point) -> (Point3, Point3)| {
            let small = rings.iter().map(Vec::len).sum::<usize>() <= MOST_POINTS;
            let Triangles { points, mut indices } = small.then(|| triangulate(&rings, inner))?;
            let (points, mut normals): (_, Vec<_>) = points.into_iter().map(place).unzip();
            if !face.outward {
                indices.reverse();
                normals.iter_mut().for_each(|normal| *normal = -*normal);
            }
            (!indices.is_empty()).then_some(Mesh { points, normals, indices })
        };
        if let Surface::Plane(frame) = &face.surface {
            let ring = |uses: &Vec<super::EdgeUse>| {
                let along = uses.iter().flat_map(|used| {
                    let mut points = self.edges[used.edge].points();
                    if !used.forward {
                        points.reverse();
                    }
                    points.into_iter().skip(1)
                });
                along.map(|point| frame.plan(point)).collect()
            };
            let rings = face.loops.iter().map(ring).collect();
            return fill(rings, &[], &|point| (frame.world(point.extend(0.0)), frame.z));
        }

        let patch = face.patch(&self.edges).filter(|patch| !patch.rings.is_empty())?;
        // With the grid's cells as squares, no triangle spans much of a bend.
        let cell =
            patch.bounds.size() / Point::from(patch.grid().map(|lines| (lines.len() - 1) as f64));
        let rings = patch.rings.iter().map(|ring| {
            let points = ring.iter().flat_map(|side| {
                let steps = (((side.end - side.start) / cell).length() - 0.2).ceil().max(1.0);
                (0..steps as usize).map(move |k| side.start.lerp(side.end, k as f64 / steps) / cell)
            });
            points.collect()
        });
        let mut inner: Vec<_> = patch.inner_points().into_iter().map(|uv| uv / cell).collect();
        inner.push(patch.bounds.centre() / cell);
        let place = |p: Point| {
            (
                patch.chart.point(&face.surface, p * cell),
                patch.chart.normal(&face.surface, p * cell),
            )
        };
        fill(rings.collect(), &inner, &place)
    }
}
