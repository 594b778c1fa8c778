//! The polygon library, and the one place where floats meet its integer grid.

use i_overlay::core::edge_data::{EdgeDataMerge, EdgeDataSplit, OverlayEdgeData};
use i_overlay::core::edge_overlay::{EdgeOverlay, InputEdge};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{IntOverlayOptions, ShapeType};
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::i_float::int::number::int::IntNumber;
use i_overlay::i_float::int::point::IntPoint;
use i_overlay::segm::boolean::ShapeCountBoolean;
use i_triangle::float::custom::CustomTriangulatable;
use i_triangle::float::triangulatable::Triangulatable;
use i_triangle::int::validation::Validation;

use super::{Bounds, Point};

/// A directed side of a polygon, which remembers the curve that it came from.
#[derive(Clone, Copy, Debug)]
pub struct Side {
    pub start: Point,
    pub end: Point,
    pub source: u32,
}

/// A closed chain of sides with its inside on the left.
pub type Ring = Vec<Side>;

/// The result of [`overlay`].
pub struct Overlay {
    /// Each connected piece: its outline, then its holes.
    pub pieces: Vec<Vec<Ring>>,
    /// The sources of the sides that crossed or overlapped another.
    pub tangled: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq)]
struct Source(u32);

impl OverlayEdgeData for Source {
    type Store = Vec<u32>;

    fn split<I: IntNumber>(self, _: EdgeDataSplit<I>, tangled: &mut Vec<u32>) -> (Self, Self) {
        tangled.push(self.0);
        (self, self)
    }

    fn merge(both: EdgeDataMerge<ShapeCountBoolean, Self>, tangled: &mut Vec<u32>) -> Self {
        let (Self(a), Self(b)) = (both.lhs_data, both.rhs_data);
        if a != b {
            tangled.extend([a, b]);
        }
        Self(a.min(b))
    }
}

/// The points that `subject` winds around anticlockwise, and `clip` too if there is one.
///
/// The sides may come in any order, but must make closed chains.
pub fn overlay(subject: &[Side], clip: Option<&[Side]>) -> Overlay {
    // Half of the range that the library allows.
    const GRID: f64 = (1 << 29) as f64;
    let all = || subject.iter().chain(clip.into_iter().flatten());
    let bounds = Bounds::around(all().map(|side| side.start));
    let (centre, step) = (bounds.centre(), bounds.size() / (2.0 * GRID));
    if !(step.is_finite() && step.min_element() > 0.0) {
        return Overlay { pieces: Vec::new(), tangled: Vec::new() };
    }
    let grid_from_plane = |point: Point| {
        let scaled =
            ((point - centre) / step).round().clamp(Point::splat(-GRID), Point::splat(GRID));
        IntPoint::new(scaled.x as i32, scaled.y as i32)
    };
    let plane_from_grid = |p: IntPoint<i32>| centre + Point::new(p.x.into(), p.y.into()) * step;

    let mut engine = EdgeOverlay::<i32, Source>::new(all().count());
    let edge = |side: &Side| InputEdge {
        a: grid_from_plane(side.start),
        b: grid_from_plane(side.end),
        data: Source(side.source),
    };
    engine.add_edges(subject.iter().map(edge), ShapeType::Subject);
    engine.add_edges(clip.into_iter().flatten().map(edge), ShapeType::Clip);
    let rule = if clip.is_some() { OverlayRule::Intersect } else { OverlayRule::Subject };
    let shapes = engine.build_vector_shapes(rule, FillRule::Positive);
    let pieces = shapes.iter().map(|shape| {
        let rings = shape.iter().map(|path| {
            let sides = path.iter().map(|edge| Side {
                start: plane_from_grid(edge.a),
                end: plane_from_grid(edge.b),
                source: edge.data.0,
            });
            sides.collect()
        });
        rings.collect()
    });
    Overlay { pieces: pieces.collect(), tangled: engine.into_data_store() }
}

/// The sides of a polygon, all from one source.
pub fn sides(corners: &[Point], source: u32) -> impl Iterator<Item = Side> {
    let ends = corners.iter().cycle().skip(1);
    corners.iter().zip(ends).map(move |(&start, &end)| Side { start, end, source })
}

/// The ring's unbroken runs of sides that `belong` together.
pub fn runs(ring: &[Side], belong: impl Fn(&Side, &Side) -> bool) -> Vec<Vec<Side>> {
    let before = |i: usize| &ring[(i + ring.len() - 1) % ring.len()];
    let first = (0..ring.len()).find(|&i| !belong(before(i), &ring[i])).unwrap_or(0);
    [&ring[first..], &ring[..first]].concat().chunk_by(belong).map(<[Side]>::to_vec).collect()
}

/// A region cut into triangles.
#[derive(Clone, Debug, Default)]
pub struct Triangles {
    /// The corners.
    pub points: Vec<Point>,
    /// Three places in `points` for each triangle, anticlockwise.
    pub indices: Vec<u32>,
}

/// Fills the rings. With `inner` points to pass through, the triangles are also well shaped.
pub fn triangulate(rings: &[Vec<Point>], inner: &[Point]) -> Triangles {
    let arrays = |points: &[Point]| points.iter().map(|p| p.to_array()).collect::<Vec<_>>();
    let shape: Vec<_> = rings.iter().filter(|r| r.len() > 2).map(|r| arrays(r)).collect();
    let size = Bounds::around(rings.iter().flatten().copied()).size();
    if shape.is_empty() || !(size.is_finite() && size.min_element() > 0.0) {
        return Triangles::default();
    }
    let mesh = match inner {
        [] => shape.triangulate().to_triangulation::<u32>(),
        _ => {
            // On a curved face, points in a straight row in (u, v) are not in one in space.
            let keep_all = Validation {
                fill_rule: FillRule::NonZero,
                options: IntOverlayOptions::keep_all_points(),
            };
            shape
                .custom_triangulate_with_steiner_points(&arrays(inner), keep_all)
                .into_delaunay()
                .to_triangulation()
        }
    };
    Triangles { points: mesh.points.into_iter().map(Point::from).collect(), indices: mesh.indices }
}
