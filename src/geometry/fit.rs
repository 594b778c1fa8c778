//! Lines and arcs that follow any smooth curve.

use super::tolerance::{CURVE, WELD};
use super::{Element, Point};

/// An element, and the stretch of the curve's parameter that it stands for.
#[derive(Clone, Copy, Debug)]
pub struct Fitted {
    pub from: f64,
    pub to: f64,
    pub element: Element,
}

/// Follows `curve` from `from` to `to` within [`CURVE`]. A stretch that is a line or an arc
/// comes back as exactly that.
///
/// `landmarks` are parameters, in rising order, that must be looked at lest a small detail be missed.
pub fn fit(
    curve: &impl Fn(f64) -> Point,
    from: f64,
    to: f64,
    landmarks: &[f64],
    out: &mut Vec<Fitted>,
) {
    // Far more than any real curve needs. The limits stop one that jumps about.
    const DEPTH: u32 = 24;
    const MOST: usize = 100_000;
    let mut pending = vec![(from, to, 0)];
    while let Some((from, to, depth)) = pending.pop() {
        let middle = from.midpoint(to);
        let (start, end) = (curve(from), curve(to));
        let inside = &landmarks[landmarks.partition_point(|&t| t < from.min(to))
            ..landmarks.partition_point(|&t| t <= from.max(to))];
        let even = (0..10).map(|i| from + (to - from) * (f64::from(i) + 0.5) / 10.0);
        let samples: Vec<_> = even.chain(inside.iter().copied()).map(curve).collect();
        // Sampling may miss the worst point by a little.
        let follows =
            |e: &Element, error: f64| samples.iter().all(|&p| e.distance(p) <= 0.9 * error);
        let line = Element::line(start, end);
        let arc = Element::through(start, curve(middle), end);
        let element = if follows(&line, WELD / 2.0) {
            line
        } else if arc.bulge.abs() <= 1.0 + 1e-9 && start != end && follows(&arc, CURVE) {
            arc
        } else if depth >= DEPTH || out.len() >= MOST || follows(&line, CURVE) {
            line
        } else {
            pending.extend([(middle, to, depth + 1), (from, middle, depth + 1)]);
            continue;
        };
        out.push(Fitted { from, to, element });
    }
}
