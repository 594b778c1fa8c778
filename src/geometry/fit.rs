//! Approximates any smooth curve by lines and arcs.

use super::tolerance::{CURVE, HALF_TURN_SLACK, WELD};
use super::{Element, Point};

/// The most halvings and the most elements. Both are far more than any real curve needs, and stop
/// the work on a curve that is not continuous.
const MAX_DEPTH: u32 = 24;
const MAX_ELEMENTS: usize = 100_000;

/// Each candidate element is tested at this many evenly spaced parameters.
const SAMPLES: u32 = 10;

/// Samples must lie within this fraction of the tolerance, since they may miss the worst point.
const SAFETY: f64 = 0.9;

/// A part of the curve that is this near to its chord, in mm, is a line and not a very flat arc.
const STRAIGHT: f64 = WELD / 2.0;

/// An element, and the range of the curve's parameter that it approximates.
#[derive(Clone, Copy, Debug)]
pub struct Fitted {
    pub from: f64,
    pub to: f64,
    pub element: Element,
}

/// Appends to `out` elements that follow `curve` from `from` to `to` within [`CURVE`]. A part that is
/// a line or an arc comes back as exactly that.
///
/// `checkpoints` are further parameters to test, in rising order, so that no small detail is missed.
pub fn fit(
    curve: &impl Fn(f64) -> Point,
    from: f64,
    to: f64,
    checkpoints: &[f64],
    out: &mut Vec<Fitted>,
) {
    let mut pending = vec![((from, curve(from)), (to, curve(to)), 0)];
    while let Some(((from, start), (to, end), depth)) = pending.pop() {
        let middle = (from.midpoint(to), curve(from.midpoint(to)));
        let inside = &checkpoints[checkpoints.partition_point(|&t| t < from.min(to))
            ..checkpoints.partition_point(|&t| t <= from.max(to))];
        let even =
            (0..SAMPLES).map(|i| from + (to - from) * (f64::from(i) + 0.5) / f64::from(SAMPLES));
        let mut samples =
            Samples { pending: even.chain(inside.iter().copied()).map(curve), known: Vec::new() };
        let line = Element::line(start, end);
        let arc = Element::through(start, middle.1, end);
        let element = if samples.follow(&line, STRAIGHT) {
            line
        } else if arc.bulge.abs() <= 1.0 + HALF_TURN_SLACK
            && start != end
            && samples.follow(&arc, CURVE)
        {
            arc
        } else if depth >= MAX_DEPTH || out.len() >= MAX_ELEMENTS || samples.follow(&line, CURVE) {
            line
        } else {
            pending.extend([(middle, (to, end), depth + 1), ((from, start), middle, depth + 1)]);
            continue;
        };
        out.push(Fitted { from, to, element });
    }
}

/// Points of a curve. Each is computed only if an element has followed all those before it.
struct Samples<I> {
    known: Vec<Point>,
    pending: I,
}

impl<I: Iterator<Item = Point>> Samples<I> {
    fn follow(&mut self, element: &Element, tolerance: f64) -> bool {
        let is_near = |sample: Point| element.distance(sample) <= SAFETY * tolerance;
        self.known.iter().copied().all(is_near)
            && self.pending.by_ref().inspect(|&sample| self.known.push(sample)).all(is_near)
    }
}
