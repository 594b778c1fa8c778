//! A curved face in its surface's parameters.

use super::chart::Chart;
use super::curve::steps_between;
use super::{Edge, Face, Surface};
use crate::geometry::polygon::{self, Ring, Side};
use crate::geometry::tolerance::FIT;
use crate::geometry::{Bounds, Point, Point3};

/// The source of a side that is no edge: it cuts a closed surface open, or runs along a pole.
pub const CUT: u32 = u32::MAX;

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
    /// The polygon. A side's source is its place in `stretches`, or [`CUT`].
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
            chains.extend((!chain.is_empty()).then_some(chain));
        }
        let stretches = tracer.stretches;
        let (rings, is_anticlockwise) = enclosed(face, &chart, chains);
        let bounds = Bounds::around(rings.iter().flatten().map(|side| side.start));
        Some(Self { chart, rings, stretches, bounds, is_anticlockwise })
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

fn signed_area<'a>(sides: impl Iterator<Item = &'a Side>) -> f64 {
    sides.map(|side| side.start.perp_dot(side.end) / 2.0).sum()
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

/// The polygon that the chains bound, and whether they run anticlockwise around it.
///
/// A chain that goes round a closed surface ends one period from where it began. It is closed
/// along the surface's near end, so that it counts for everything on that side of it; the chains
/// then add up to the face, give or take the whole surface.
fn enclosed(face: &Face, chart: &Chart, mut chains: Vec<Vec<Side>>) -> (Vec<Ring>, bool) {
    let periods = Point::from([0, 1].map(|i| chart.axes[i].period().unwrap_or(0.0)));
    let reached = Bounds::around(chains.iter().flatten().map(|side| side.start));
    let mut window = chart.bounds();
    for i in (0..2).filter(|&i| periods[i] > 0.0 && !reached.is_empty()) {
        // Cutting where the face begins leaves most faces in one piece.
        let first = chains[0].iter().map(|side| side.start[i]).fold(f64::MAX, f64::min);
        let spare = (periods[i] - reached.size()[i]).max(0.0);
        window.min[i] = if spare > 0.0 { reached.min[i] - spare / 2.0 } else { first };
        window.max[i] = window.min[i] + periods[i];
    }

    let mut sides = Vec::new();
    let (mut area, mut net_turns) = (0.0, Point::ZERO);
    for chain in &mut chains {
        let (first, last) = (chain[0].start, chain[chain.len() - 1].end);
        let turns = ((last - first) / periods.max(Point::splat(1e-300))).round()
            * periods.map(|p| f64::from(p > 0.0));
        let home = first + turns * periods;
        let mut way_back = vec![last, home];
        if let Some(across) = [1, 0].into_iter().find(|&i| turns[1 - i] != 0.0) {
            let dropped = |mut point: Point| {
                point[across] = window.min[across];
                point
            };
            way_back.extend([dropped(home), dropped(first), first]);
        }
        chain.extend(way_back.windows(2).map(|p| Side { start: p[0], end: p[1], source: CUT }));
        area += signed_area(chain.iter());
        net_turns += turns;
        let reach = Bounds::around(chain.iter().map(|side| side.start));
        let shifts = |i: usize| {
            let count = |gap: f64| {
                if periods[i] > 0.0 { (gap / periods[i]).clamp(-200.0, 200.0) } else { 0.0 }
            };
            count(window.min[i] - reach.max[i]).ceil() as i32
                ..=count(window.max[i] - reach.min[i]).floor() as i32
        };
        for shift in
            shifts(0).flat_map(|u| shifts(1).map(move |v| Point::new(u.into(), v.into()) * periods))
        {
            sides.extend(chain.iter().map(|s| Side {
                start: s.start + shift,
                end: s.end + shift,
                ..*s
            }));
        }
    }

    let tip_closes_it = matches!(face.surface, Surface::Cone(..));
    let has_two_sides =
        chart.is_sealed(&face.surface) || (net_turns != Point::ZERO && !tip_closes_it);
    // Where only one side of the chains can be the face, the file's word is not needed.
    let backwards = if has_two_sides { !face.outward } else { area < 0.0 };
    if backwards {
        area = -area;
        sides.iter_mut().for_each(|side| std::mem::swap(&mut side.start, &mut side.end));
    }
    if has_two_sides && area < 1e-9 * window.size().element_product() {
        sides.extend(polygon::sides(&window.corners(), CUT));
    }
    // Room on the open sides keeps the window from taking the place of edges that lie there.
    let room = window.size() * periods.map(|period| if period > 0.0 { 0.0 } else { 0.01 });
    let window = Bounds { min: window.min - room, max: window.max + room };
    let clip: Vec<_> = polygon::sides(&window.corners(), CUT).collect();
    (polygon::overlay(&sides, Some(&clip)).pieces.into_iter().flatten().collect(), !backwards)
}
