//! A curved face as a trimmed surface: a polygon in the surface's (u, v) parameters.

use super::curve::steps_between;
use super::domain::Domain;
use super::parametric::Surface;
use super::trim_region::{enclosed_region, signed_area};
use crate::geometry::polygon::{Ring, Segment};
use crate::geometry::tolerance::FIT;
use crate::geometry::{Bounds, Point, Point3};
use crate::solid::{Edge, Face};

/// The part of an edge that one straight segment in (u, v) stands for.
#[derive(Clone, Copy, Debug)]
pub struct EdgeSpan {
    /// The edge's index in the solid.
    pub edge: usize,
    /// The curve's parameter at the segment's start.
    pub from: f64,
    /// The curve's parameter at the segment's end.
    pub to: f64,
}

/// A face as a polygon in (u, v).
#[derive(Debug)]
pub struct TrimmedSurface {
    pub domain: Domain,
    /// The polygon. A segment's source is an index into `spans`, or [`super::trim_region::CUT`].
    pub rings: Vec<Ring>,
    pub spans: Vec<EdgeSpan>,
    /// The bounding box of the polygon.
    pub bounds: Bounds,
    /// Whether the face's loops run anticlockwise about the surface's own normal.
    pub is_anticlockwise: bool,
}

impl TrimmedSurface {
    /// Returns `None` if the face's edges do not lie on its surface.
    pub fn new(face: &Face, edges: &[Edge]) -> Option<Self> {
        let boundary: Vec<_> = face.edges().flat_map(|edge| edges[edge].points()).collect();
        let domain = Domain::new(&face.surface, &boundary);
        let mut tracer =
            Tracer { surface: &face.surface, domain: &domain, edges, spans: Vec::new() };
        let mut chains = Vec::new();
        for uses in &face.loops {
            let mut chain: Vec<Segment> = Vec::new();
            for used in uses {
                tracer.trace(used.edge, used.forward, &mut chain)?;
            }
            if !chain.is_empty() {
                chains.push(chain);
            }
        }
        let spans = tracer.spans;
        let mut trimmed = Self {
            domain,
            rings: Vec::new(),
            spans,
            bounds: Bounds::EMPTY,
            is_anticlockwise: true,
        };
        trimmed.trim(face, chains.clone(), face.outward);
        // On a sphere or a torus the loops bound two regions, and the file may name the wrong one.
        // A seam decides, since the face lies on both sides of it.
        if trimmed.point_beside_seam(face, &chains).is_some_and(|uv| !trimmed.contains(uv)) {
            trimmed.trim(face, chains, !face.outward);
        }
        Some(trimmed)
    }

    fn trim(&mut self, face: &Face, chains: Vec<Vec<Segment>>, anticlockwise: bool) {
        (self.rings, self.is_anticlockwise) =
            enclosed_region(&face.surface, &self.domain, chains, anticlockwise);
        self.bounds = Bounds::around(self.segments().map(|segment| segment.start));
    }

    /// The segments of all rings.
    pub fn segments(&self) -> impl Iterator<Item = &Segment> {
        self.rings.iter().flatten()
    }

    /// Finds a point next to a seam, which is an edge that the face uses twice. Periodic parameters
    /// are wrapped into the period that begins at `bounds.min`.
    fn point_beside_seam(&self, face: &Face, chains: &[Vec<Segment>]) -> Option<Point> {
        /// The point's distance from the seam, as a fraction of the domain's size.
        const OFFSET: f64 = 1e-5;
        let mut edges: Vec<_> = face.edges().collect();
        edges.sort_unstable();
        let seam = edges.windows(2).find(|pair| pair[0] == pair[1])?[0];
        let on_seam: Vec<_> = chains
            .iter()
            .flatten()
            .filter(|segment| self.spans[segment.source as usize].edge == seam)
            .collect();
        // The first half of the segments is one use of the seam, so this is the seam's middle.
        let segment = on_seam.get(on_seam.len() / 4)?;
        let size = self.domain.bounds().size();
        let mut uv = segment.start.lerp(segment.end, 0.4)
            + ((segment.end - segment.start) / size).perp().normalize_or_zero() * size * OFFSET;
        for (i, range) in self.domain.ranges.iter().enumerate() {
            if let Some(period) = range.period() {
                uv[i] = self.bounds.min[i] + (uv[i] - self.bounds.min[i]).rem_euclid(period);
            }
        }
        Some(uv)
    }

    /// The u and v values of a sampling grid over the face. The surface bends little within a cell.
    pub fn grid(&self) -> [Vec<f64>; 2] {
        [0, 1].map(|axis| self.grid_lines(axis))
    }

    fn grid_lines(&self, axis: usize) -> Vec<f64> {
        /// The most cells along one parameter. A bump smaller than a cell can be missed.
        const MAX_CELLS: usize = 64;
        let range = &self.domain.ranges[axis];
        let lines = steps_between(
            &range.steps,
            range.period(),
            self.bounds.min[axis],
            self.bounds.max[axis],
        );
        let last = lines.len() - 1;
        let count = last.min(MAX_CELLS);
        let lines: Vec<_> = (0..=count).map(|k| lines[k * last / count]).collect();
        // Even a small face gets a line through its middle.
        if count > 1 { lines } else { vec![lines[0], lines[0].midpoint(lines[1]), lines[1]] }
    }

    fn cell_counts(&self) -> [f64; 2] {
        self.grid().map(|lines| (lines.len() - 1) as f64)
    }

    /// The mean size of a cell of [`Self::grid`].
    pub fn cell_size(&self) -> Point {
        self.bounds.size() / Point::from(self.cell_counts())
    }

    /// Covers the face roughly with boxes in (u, v). They stand in columns of equal width, and each
    /// column spans the v values that the face has along the column's centre line.
    pub fn tiles(&self) -> Vec<Bounds> {
        const MIN_COLUMNS: f64 = 2.0;
        /// A boundary that is oblique to u and v needs more columns to follow it.
        const MIN_COLUMNS_IF_OBLIQUE: f64 = 8.0;
        const MAX_COLUMNS: f64 = 24.0;
        const MAX_ROWS: f64 = 12.0;
        /// Keeps rounding error from adding a row where a column is a whole number of cells long.
        const ROW_COUNT_SLACK: f64 = 1e-3;
        let [columns, rows] = self.cell_counts();
        let min_columns =
            if self.has_oblique_boundary() { MIN_COLUMNS_IF_OBLIQUE } else { MIN_COLUMNS };
        let columns = columns.clamp(min_columns, MAX_COLUMNS);
        let cell = self.bounds.size() / Point::new(columns, rows.min(MAX_ROWS));
        let mut tiles = Vec::new();
        for column in 0..columns as u32 {
            let left = self.bounds.min.x + cell.x * f64::from(column);
            for span in self.crossings_at_u(left + cell.x / 2.0).chunks_exact(2) {
                let length = span[1] - span[0];
                let count = (length / cell.y - ROW_COUNT_SLACK).ceil().max(1.0);
                for row in 0..count as u32 {
                    let [low, high] =
                        [row, row + 1].map(|k| span[0] + length * f64::from(k) / count);
                    tiles.push(Bounds {
                        min: Point::new(left, low),
                        max: Point::new(left + cell.x, high),
                    });
                }
            }
        }
        tiles
    }

    /// Picks at most `limit` tiles. The stride is odd, so that they do not all fall in one row.
    pub fn sample_tiles(&self, limit: usize) -> impl Iterator<Item = Bounds> {
        let tiles = self.tiles();
        let stride = tiles.len().div_ceil(limit) | 1;
        tiles.into_iter().step_by(stride)
    }

    fn has_oblique_boundary(&self) -> bool {
        /// An oblique segment spans more than this fraction of the face in both u and v.
        const MIN_EXTENT: f64 = 1e-4;
        self.segments()
            .any(|s| ((s.end - s.start).abs() / self.bounds.size()).min_element() > MIN_EXTENT)
    }

    /// The nodes of [`Self::grid`] that lie inside the face.
    pub fn inner_points(&self) -> Vec<Point> {
        let [us, vs] = self.grid();
        let mut inner = Vec::new();
        for &v in &vs[1..vs.len() - 1] {
            let crossings = self.crossings_at_v(v);
            let inside = us[1..us.len() - 1].iter().filter(|&&u| is_inside(&crossings, u));
            inner.extend(inside.map(|&u| Point::new(u, v)));
        }
        inner
    }

    /// Whether the parameters are those of a point of the face.
    pub fn contains(&self, uv: Point) -> bool {
        is_inside(&self.crossings_at_v(uv.y), uv.x)
    }

    /// The v values at which the boundary crosses a line of constant u, in rising order.
    fn crossings_at_u(&self, u: f64) -> Vec<f64> {
        let mut crossings: Vec<_> = self
            .segments()
            .filter(|s| (s.start.x > u) != (s.end.x > u))
            .map(|s| s.start.lerp(s.end, (u - s.start.x) / (s.end.x - s.start.x)).y)
            .collect();
        crossings.sort_by(f64::total_cmp);
        crossings
    }

    /// The u values at which the boundary crosses a line of constant v, in any order.
    fn crossings_at_v(&self, v: f64) -> Vec<f64> {
        self.segments()
            .filter(|s| (s.start.y > v) != (s.end.y > v))
            .map(|s| s.start.x + (s.end.x - s.start.x) * (v - s.start.y) / (s.end.y - s.start.y))
            .collect()
    }

    /// Estimates the area in mm², from the area in (u, v) and the surface's scale at the centre.
    pub fn area(&self, surface: &Surface) -> f64 {
        let [_, du, dv] = self.domain.evaluate(surface, self.bounds.centre());
        signed_area(self.segments()) * du.cross(dv).length()
    }
}

/// Applies the even-odd rule to the boundary's crossings of one line.
fn is_inside(crossings: &[f64], u: f64) -> bool {
    crossings.iter().filter(|&&crossing| crossing > u).count() % 2 == 1
}

/// Converts edges to polylines in a surface's parameters.
struct Tracer<'a> {
    surface: &'a Surface,
    domain: &'a Domain,
    edges: &'a [Edge],
    spans: Vec<EdgeSpan>,
}

impl Tracer<'_> {
    /// An edge this far from the surface, in mm, belongs to another surface.
    const MAX_EDGE_GAP: f64 = 1.0;
    /// The most times that one step along an edge is halved.
    const MAX_HALVINGS: u32 = 10;

    fn locate(&self, point: Point3, near: Option<Point>) -> Option<Point> {
        let uv = self.domain.locate(self.surface, point, near);
        (self.domain.point(self.surface, uv).distance(point) < Self::MAX_EDGE_GAP).then_some(uv)
    }

    /// Appends the edge to the chain. Periodic parameters run on past their range without a jump.
    fn trace(&mut self, edge: usize, forward: bool, chain: &mut Vec<Segment>) -> Option<()> {
        let curve = &self.edges[edge].curve;
        let mut steps = self.edges[edge].steps();
        if forward {
            steps.reverse();
        }
        // A stack of the parameters still to reach, each with the number of halvings that led to it.
        let mut pending: Vec<_> = steps.into_iter().map(|t| (t, 0)).collect();
        let mut from = pending.pop()?.0;
        let mut start = match chain.last() {
            Some(segment) => segment.end,
            None => self.locate(curve.point(from), None)?,
        };
        while let Some((to, halvings)) = pending.pop() {
            let half = from.midpoint(to);
            let middle = self.locate(curve.point(half), Some(start))?;
            let end = self.locate(curve.point(to), Some(middle))?;
            if halvings < Self::MAX_HALVINGS && self.misses_middle(start, middle, end) {
                pending.extend([(to, halvings + 1), (half, halvings + 1)]);
                continue;
            }
            chain.push(Segment { start, end, source: self.spans.len() as u32 });
            self.spans.push(EdgeSpan { edge, from, to });
            (from, start) = (to, end);
        }
        Some(())
    }

    /// Whether the straight segment in (u, v) misses `middle` by more than [`FIT`] in space.
    fn misses_middle(&self, start: Point, middle: Point, end: Point) -> bool {
        /// Guards against division by zero at a pole, in mm².
        const MIN_CHORD_SQUARED: f64 = 1e-30;
        let [point, du, dv] = self.domain.evaluate(self.surface, middle);
        let [chord, to_middle] =
            [end - start, middle - start].map(|step| du * step.x + dv * step.y);
        let fraction = to_middle.dot(chord) / chord.length_squared().max(MIN_CHORD_SQUARED);
        let on_segment = start.lerp(end, fraction.clamp(0.25, 0.75));
        self.domain.point(self.surface, on_segment).distance(point) > FIT
    }
}
