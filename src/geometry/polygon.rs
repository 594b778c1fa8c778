//! Wraps the polygon libraries. Only this file converts coordinates to their integer grid.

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

/// A directed line segment of a polygon.
#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub start: Point,
    pub end: Point,
    /// Identifies the curve that the segment came from. It survives [`overlay`].
    pub source: u32,
}

/// A closed chain of segments with its inside on the left.
pub type Ring = Vec<Segment>;

/// The result of [`overlay`].
pub struct Overlay {
    /// Each connected piece: its outline, then its holes.
    pub pieces: Vec<Vec<Ring>>,
    /// The sources of the segments that crossed or overlapped another.
    pub crossed_sources: Vec<u32>,
}

impl Overlay {
    /// The outlines and holes of all pieces.
    pub fn into_rings(self) -> Vec<Ring> {
        self.pieces.into_iter().flatten().collect()
    }
}

/// Maps a box of the plane onto the library's integer coordinates.
struct Grid {
    centre: Point,
    step: Point,
}

impl Grid {
    /// The greatest integer coordinate: half of what the library allows.
    const LIMIT: f64 = (1 << 29) as f64;

    /// Returns `None` if the box has no area or is not finite.
    fn over(bounds: Bounds) -> Option<Self> {
        let step = bounds.size() / (2.0 * Self::LIMIT);
        (step.is_finite() && step.min_element() > 0.0)
            .then(|| Self { centre: bounds.centre(), step })
    }

    fn snap(&self, point: Point) -> IntPoint<i32> {
        let limit = Point::splat(Self::LIMIT);
        let scaled = ((point - self.centre) / self.step).clamp(-limit, limit);
        // This rounds without a call into the maths library.
        let scaled = scaled + Point::splat(0.5).copysign(scaled);
        IntPoint::new(scaled.x as i32, scaled.y as i32)
    }

    fn input_edge(&self, segment: &Segment) -> InputEdge<i32, Source> {
        InputEdge {
            a: self.snap(segment.start),
            b: self.snap(segment.end),
            data: Source(segment.source),
        }
    }

    fn segment(&self, start: IntPoint<i32>, end: IntPoint<i32>, source: Source) -> Segment {
        let [start, end] =
            [start, end].map(|p| self.centre + Point::new(p.x.into(), p.y.into()) * self.step);
        Segment { start, end, source: source.0 }
    }
}

/// Carries [`Segment::source`] through the library, and records which sources it splits or merges.
#[derive(Clone, Copy, PartialEq)]
struct Source(u32);

impl OverlayEdgeData for Source {
    type Store = Vec<u32>;

    fn split<I: IntNumber>(
        self,
        _: EdgeDataSplit<I>,
        crossed_sources: &mut Vec<u32>,
    ) -> (Self, Self) {
        crossed_sources.push(self.0);
        (self, self)
    }

    fn merge(both: EdgeDataMerge<ShapeCountBoolean, Self>, crossed_sources: &mut Vec<u32>) -> Self {
        let (Self(a), Self(b)) = (both.lhs_data, both.rhs_data);
        if a != b {
            crossed_sources.extend([a, b]);
        }
        Self(a.min(b))
    }
}

/// Finds the region in which `subject` has a positive winding number, intersected with that of `clip`
/// if there is one.
///
/// The segments may come in any order, but must make closed chains.
pub fn overlay(subject: &[Segment], clip: Option<&[Segment]>) -> Overlay {
    let rule = if clip.is_some() { OverlayRule::Intersect } else { OverlayRule::Subject };
    let clip = clip.unwrap_or_default();
    let bounds = Bounds::around(subject.iter().chain(clip).map(|segment| segment.start));
    let Some(grid) = Grid::over(bounds) else {
        return Overlay { pieces: Vec::new(), crossed_sources: Vec::new() };
    };
    let mut engine = EdgeOverlay::<i32, Source>::new(subject.len() + clip.len());
    engine.add_edges(subject.iter().map(|segment| grid.input_edge(segment)), ShapeType::Subject);
    engine.add_edges(clip.iter().map(|segment| grid.input_edge(segment)), ShapeType::Clip);
    let shapes = engine.build_vector_shapes(rule, FillRule::Positive);
    let mut pieces = Vec::with_capacity(shapes.len());
    for shape in &shapes {
        let rings =
            shape.iter().map(|path| path.iter().map(|e| grid.segment(e.a, e.b, e.data)).collect());
        pieces.push(rings.collect());
    }
    Overlay { pieces, crossed_sources: engine.into_data_store() }
}

/// The segments of the polygon with these corners, all with one source.
pub fn segments(corners: &[Point], source: u32) -> impl Iterator<Item = Segment> {
    let ends = corners.iter().cycle().skip(1);
    corners.iter().zip(ends).map(move |(&start, &end)| Segment { start, end, source })
}

/// Splits a ring into runs of consecutive segments that are `joined`. A run may wrap round the
/// ring's start.
pub fn runs(ring: &[Segment], joined: impl Fn(&Segment, &Segment) -> bool) -> Vec<Vec<Segment>> {
    let count = ring.len();
    let first =
        (0..count).find(|&i| !joined(&ring[(i + count - 1) % count], &ring[i])).unwrap_or(0);
    [&ring[first..], &ring[..first]].concat().chunk_by(joined).map(<[Segment]>::to_vec).collect()
}

/// A region cut into triangles.
#[derive(Clone, Debug, Default)]
pub struct Triangles {
    /// The vertices.
    pub points: Vec<Point>,
    /// Three indices into `points` for each triangle, anticlockwise.
    pub indices: Vec<u32>,
}

fn to_arrays(points: &[Point]) -> Vec<[f64; 2]> {
    points.iter().map(|point| point.to_array()).collect()
}

/// Triangulates the region within the rings. If `inner` points are given, they become vertices too,
/// and the triangulation is a Delaunay one.
pub fn triangulate(rings: &[Vec<Point>], inner: &[Point]) -> Triangles {
    let shape: Vec<_> =
        rings.iter().filter(|ring| ring.len() > 2).map(|ring| to_arrays(ring)).collect();
    let size = Bounds::around(rings.iter().flatten().copied()).size();
    if shape.is_empty() || !(size.is_finite() && size.min_element() > 0.0) {
        return Triangles::default();
    }
    let mesh = match inner {
        [] => shape.triangulate().to_triangulation::<u32>(),
        _ => {
            // Collinear points must stay: on a curved face they are collinear only in (u, v).
            let keep_all = Validation {
                fill_rule: FillRule::NonZero,
                options: IntOverlayOptions::keep_all_points(),
            };
            shape
                .custom_triangulate_with_steiner_points(&to_arrays(inner), keep_all)
                .into_delaunay()
                .to_triangulation()
        }
    };
    Triangles { points: mesh.points.into_iter().map(Point::from).collect(), indices: mesh.indices }
}
