//! A curved face in its surface's parameters.

use super::chart::Chart;
use super::curve::steps_between;
use super::enclosure::{enclosed, signed_area};
use super::{Edge, Face, Surface};
use crate::geometry::polygon::{Ring, Side};
use crate::geometry::tolerance::FIT;
use crate::geometry::{Bounds, Point, Point3};

/// A stretch of an edge that is straight in the surface's parameters.
#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    pub edge: usize,
    pub from: f64,
    pub to: f64,
}

/// A face as a polygon in (u, v).
#[derive(Debug)]
pub struct Patch {
    pub chart: Chart,
    /// The polygon. A side's source is its place in `stretches`, or [`super::enclosure::CUT`].
    pub rings: Vec<Ring>,
    pub stretches: Vec<Stretch>,
    pub bounds: Bounds,
    /// Whether the face's loops run anticlockwise about the surface's own normal.
    pub is_anticlockwise: bool,
}

impl Patch {
    /// `None` if the edges stray from the surface.
    pub fn new(face: &Face, edges: &[Edge]) -> Option<Self> {
        let boundary: Vec<_> = face.edges().flat_map(|edge| edges[edge].points()).collect();
        let chart = Chart::new(&face.surface, &boundary);
        let mut tracer =
            Tracer { surface: &face.surface, chart: &chart, edges, stretches: Vec::new() };
        let mut chains = Vec::new();
        for uses in &face.loops {
            let mut chain: Vec<Side> = Vec::new();
            for used in uses {
                tracer.trace(used.edge, used.forward, &mut chain)?;
            }
            if !chain.is_empty() {
                chains.push(chain);
            }
        }
        let stretches = tracer.stretches;
        let mut patch = Self {
            chart,
            rings: Vec::new(),
            stretches,
            bounds: Bounds::EMPTY,
            is_anticlockwise: true,
        };
        patch.enclose(face, chains.clone(), face.outward);
        // On a sphere or a ring the loops bound two regions, and the file may name the wrong one.
        // A seam settles it, since the face lies on both sides of it.
        if patch.beside_seam(face, &chains).is_some_and(|uv| !patch.contains(uv)) {
            patch.enclose(face, chains, !face.outward);
        }
        Some(patch)
    }

    fn enclose(&mut self, face: &Face, chains: Vec<Vec<Side>>, anticlockwise: bool) {
        (self.rings, self.is_anticlockwise) =
            enclosed(&face.surface, &self.chart, chains, anticlockwise);
        self.bounds = Bounds::around(self.rings.iter().flatten().map(|side| side.start));
    }

    /// A point next to an edge that the face uses twice, within one period from its bounds' start.
    fn beside_seam(&self, face: &Face, chains: &[Vec<Side>]) -> Option<Point> {
        let mut edges: Vec<_> = face.edges().collect();
        edges.sort_unstable();
        let seam = edges.windows(2).find(|pair| pair[0] == pair[1])?[0];
        let sides: Vec<_> = chains
            .iter()
            .flatten()
            .filter(|side| self.stretches[side.source as usize].edge == seam)
            .collect();
        // The first half of them is one use of the seam, so this is its middle.
        let side = sides.get(sides.len() / 4)?;
        let size = self.chart.bounds().size();
        let mut uv = side.start.lerp(side.end, 0.4)
            + ((side.end - side.start) / size).perp().normalize_or_zero() * size * 1e-5;
        for (i, axis) in self.chart.axes.iter().enumerate() {
            uv[i] = axis.period().map_or(uv[i], |period| {
                self.bounds.min[i] + (uv[i] - self.bounds.min[i]).rem_euclid(period)
            });
        }
        Some(uv)
    }

    /// Lines along u and along v, over the whole face, between which the surface bends little.
    pub fn grid(&self) -> [Vec<f64>; 2] {
        const MOST: usize = 64;
        [0, 1].map(|i| {
            let axis = &self.chart.axes[i];
            let lines =
                steps_between(&axis.steps, axis.period(), self.bounds.min[i], self.bounds.max[i]);
            let last = lines.len() - 1;
            let count = last.min(MOST);
            let lines: Vec<_> = (0..=count).map(|k| lines[k * last / count]).collect();
            // Even a small face gets a line through its middle.
            if count > 1 { lines } else { vec![lines[0], lines[0].midpoint(lines[1]), lines[1]] }
        })
    }

    /// Boxes of (u, v) that stand for the face roughly: each is as long as the face is in its middle.
    pub fn tiles(&self) -> Vec<Bounds> {
        let [columns, rows] = self.grid().map(|lines| (lines.len() - 1) as f64);
        let sides = || self.rings.iter().flatten();
        let is_askew =
            |side: &Side| ((side.end - side.start).abs() / self.bounds.size()).min_element() > 1e-4;
        let columns = columns.clamp(if sides().any(is_askew) { 8.0 } else { 2.0 }, 24.0);
        let cell = self.bounds.size() / Point::new(columns, rows.min(12.0));
        let mut tiles = Vec::new();
        for column in 0..columns as u32 {
            let left = self.bounds.min.x + cell.x * f64::from(column);
            let u = left + cell.x / 2.0;
            let mut ends: Vec<_> = (sides().filter(|s| (s.start.x > u) != (s.end.x > u)))
                .map(|s| s.start.lerp(s.end, (u - s.start.x) / (s.end.x - s.start.x)).y)
                .collect();
            ends.sort_by(f64::total_cmp);
            for span in ends.chunks_exact(2) {
                let count = ((span[1] - span[0]) / cell.y - 1e-3).ceil().max(1.0);
                let at = |row: u32| span[0] + (span[1] - span[0]) * f64::from(row) / count;
                tiles.extend((0..count as u32).map(|row| Bounds {
                    min: Point::new(left, at(row)),
                    max: Point::new(left + cell.x, at(row + 1)),
                }));
            }
        }
        tiles
    }

    /// The crossings of the grid's lines that lie inside the face.
    pub fn inner_points(&self) -> Vec<Point> {
        let [us, vs] = self.grid();
        let mut inner = Vec::new();
        for &v in &vs[1..vs.len() - 1] {
            let crossings = self.crossings(v);
            let inside = |u: &&f64| crossings.iter().filter(|&c| c > *u).count() % 2 == 1;
            inner.extend(us[1..us.len() - 1].iter().filter(inside).map(|&u| Point::new(u, v)));
        }
        inner
    }

    /// Whether the parameters name a point of the face.
    pub fn contains(&self, uv: Point) -> bool {
        self.crossings(uv.y).iter().filter(|&&u| u > uv.x).count() % 2 == 1
    }

    fn crossings(&self, v: f64) -> Vec<f64> {
        let across = self.rings.iter().flatten().filter(|s| (s.start.y > v) != (s.end.y > v));
        across
            .map(|s| s.start.x + (s.end.x - s.start.x) * (v - s.start.y) / (s.end.y - s.start.y))
            .collect()
    }

    /// The area in mm², roughly.
    pub fn area(&self, surface: &Surface) -> f64 {
        let [_, du, dv] = self.chart.evaluate(surface, self.bounds.centre());
        signed_area(self.rings.iter().flatten()) * du.cross(dv).length()
    }
}

/// Follows edges across a surface.
struct Tracer<'a> {
    surface: &'a Surface,
    chart: &'a Chart,
    edges: &'a [Edge],
    stretches: Vec<Stretch>,
}

impl Tracer<'_> {
    /// Edges further than this from their surface belong to another one.
    const STRAY: f64 = 1.0;

    fn locate(&self, point: Point3, near: Option<Point>) -> Option<Point> {
        let uv = self.chart.locate(self.surface, point, near);
        (self.chart.point(self.surface, uv).distance(point) < Self::STRAY).then_some(uv)
    }

    /// Adds the edge to the chain, without jumps where the surface closes.
    fn trace(&mut self, edge: usize, forward: bool, chain: &mut Vec<Side>) -> Option<()> {
        let curve = &self.edges[edge].curve;
        let mut steps = self.edges[edge].steps();
        if forward {
            steps.reverse();
        }
        // Each with the number of halvings that led to it; the next is on top.
        let mut pending: Vec<_> = steps.into_iter().map(|t| (t, 0)).collect();
        let mut from = pending.pop()?.0;
        let mut start = match chain.last() {
            Some(side) => side.end,
            None => self.locate(curve.point(from), None)?,
        };
        while let Some(&(to, depth)) = pending.last() {
            let half = from.midpoint(to);
            let middle = self.locate(curve.point(half), Some(start))?;
            let end = self.locate(curve.point(to), Some(middle))?;
            if depth < 10 && self.strays(start, middle, end) {
                pending.pop();
                pending.extend([(to, depth + 1), (half, depth + 1)]);
                continue;
            }
            chain.push(Side { start, end, source: self.stretches.len() as u32 });
            self.stretches.push(Stretch { edge, from, to });
            pending.pop();
            (from, start) = (to, end);
        }
        Some(())
    }

    /// Whether the straight way from `start` to `end` misses `middle`, measured in space.
    fn strays(&self, start: Point, middle: Point, end: Point) -> bool {
        let [point, du, dv] = self.chart.evaluate(self.surface, middle);
        let in_space = |step: Point| du * step.x + dv * step.y;
        let whole = in_space(end - start);
        let share = in_space(middle - start).dot(whole) / whole.length_squared().max(1e-30);
        self.chart.point(self.surface, start.lerp(end, share.clamp(0.25, 0.75))).distance(point)
            > FIT
    }
}
