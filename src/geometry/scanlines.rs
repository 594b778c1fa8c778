//! Finds where lines of one direction pass through a region, in a time that hardly grows with its number of elements.

use std::ops::Range;

use super::tolerance::{MIN_SAGITTA, WELD};
use super::{Element, Point, Region};

/// The region is divided into at most this many strips along the lines.
const MAX_STRIPS: usize = 256;

/// A region, turned so that the lines run along y.
pub struct Scanlines {
    /// The unit direction of the lines.
    direction: Point,
    /// The least x of the region, and the number of strips for each mm.
    left: f64,
    strips_per_mm: f64,
    /// The edges that reach into each strip, strip after strip, and where each strip begins in that list.
    in_strips: Vec<u32>,
    strip_starts: Vec<usize>,
    edges: Vec<Edge>,
}

/// A piece of the boundary that no line crosses twice.
struct Edge {
    start: Point,
    end: Point,
    /// For an arc, its centre and its radius. That is negative if the arc lies below the centre.
    circle: Option<(Point, f64)>,
}

impl Scanlines {
    /// `direction` is a unit vector.
    pub fn new(region: &Region, direction: Point) -> Self {
        let turned = |point: Point| turned(point, direction);
        let mut edges = Vec::new();
        for contour in &region.contours {
            for (element, next) in contour.iter().zip(contour.iter().cycle().skip(1)) {
                add_edges(&Element { end: next.start, ..*element }.mapped(turned), &mut edges);
            }
        }
        let xs = edges.iter().map(|edge| edge.start.x);
        let (left, right) = (xs.clone().fold(f64::MAX, f64::min), xs.fold(f64::MIN, f64::max));
        let count = (edges.len() / 2).clamp(1, MAX_STRIPS);
        let strips_per_mm = count as f64 / (right - left).max(WELD);
        let (in_strips, strip_starts) = (Vec::new(), vec![0; count + 1]);
        let mut lines = Self { direction, left, strips_per_mm, in_strips, strip_starts, edges };
        lines.fill_strips();
        lines
    }

    /// Finds where each strip ends, and then fills it from there back to its start.
    fn fill_strips(&mut self) {
        let reach = |Edge { start, end, .. }: &Edge| {
            self.strip_at(start.x.min(end.x))..self.strip_at(start.x.max(end.x)) + 1
        };
        let reaches: Vec<_> = self.edges.iter().map(reach).collect();
        reaches.iter().cloned().flatten().for_each(|strip| self.strip_starts[strip] += 1);
        let mut total = 0;
        for count in &mut self.strip_starts {
            total += *count;
            *count = total;
        }
        self.in_strips = vec![0; total];
        for (index, reach) in reaches.into_iter().enumerate().rev() {
            for start in &mut self.strip_starts[reach] {
                *start -= 1;
                self.in_strips[*start] = index as u32;
            }
        }
    }

    fn strip_at(&self, x: f64) -> usize {
        (((x - self.left) * self.strips_per_mm) as u32 as usize).min(self.strip_starts.len() - 2)
    }

    /// Where the whole line through a point crosses the boundary, in no order. Each crossing is a distance from the point,
    /// with the change of the winding number there.
    fn crossings(&self, point: Point) -> impl Iterator<Item = (f64, i32)> {
        let Point { x, y } = turned(point, self.direction);
        let strip = self.strip_at(x);
        let edges = self.in_strips[self.strip_starts[strip]..self.strip_starts[strip + 1]]
            .iter()
            .map(|&index| &self.edges[index as usize]);
        edges
            .filter(move |edge| (edge.start.x <= x) != (edge.end.x <= x))
            .map(move |edge| (edge.y_at(x) - y, if edge.start.x <= x { 1 } else { -1 }))
    }

    /// Calls `visit` with each stretch of a line that lies in the region, as fractions of the line's length. The line may have no
    /// length. `buffer` saves an allocation.
    pub fn visit_inside(
        &self,
        start: Point,
        length: f64,
        buffer: &mut Vec<(f64, i32)>,
        mut visit: impl FnMut(Range<f64>),
    ) {
        let mut winding = 0;
        buffer.clear();
        for (distance, change) in self.crossings(start) {
            if distance <= 0.0 {
                winding += change;
            } else if distance < length {
                buffer.push((distance / length, change));
            }
        }
        buffer.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut from = 0.0;
        for &(to, change) in buffer.iter().chain([&(1.0, 0)]) {
            if winding > 0 {
                visit(from..to);
            }
            (from, winding) = (to, winding + change);
        }
    }
}

/// A point in the axes whose y is this direction.
fn turned(point: Point, direction: Point) -> Point {
    Point::new(point.perp_dot(direction), point.dot(direction))
}

/// Adds an element, divided where it turns back in x. An arc of half a turn does that at most once.
fn add_edges(element: &Element, edges: &mut Vec<Edge>) {
    let Element { start, end, bulge } = *element;
    let Some(circle) = element.circle().filter(|_| element.sagitta() >= MIN_SAGITTA) else {
        return edges.push(Edge { start, end, circle: None });
    };
    let arc = |start: Point, end: Point| {
        // An anticlockwise arc runs to the right below its centre.
        let radius = circle.radius.copysign((start.x - end.x) * bulge);
        Edge { start, end, circle: Some((circle.centre, radius)) }
    };
    let (first, last) = element.tangents();
    if first.x * last.x < 0.0 {
        let extreme = circle.centre + Point::X * circle.radius.copysign(first.x);
        edges.extend([arc(start, extreme), arc(extreme, end)]);
    } else {
        edges.push(arc(start, end));
    }
}

impl Edge {
    fn y_at(&self, x: f64) -> f64 {
        let Self { start, end, circle } = *self;
        match circle {
            Some((centre, radius)) => {
                let across = x - centre.x;
                centre.y + ((radius - across) * (radius + across)).max(0.0).sqrt().copysign(radius)
            }
            None => start.y + (end.y - start.y) * (x - start.x) / (end.x - start.x),
        }
    }
}
