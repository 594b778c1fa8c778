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
/// `detail` is the number of pieces that the curve is made of: each one is looked at.
pub fn fit(
    curve: &impl Fn(f64) -> Point,
    from: f64,
    to: f64,
    detail: usize,
    out: &mut Vec<Fitted>,
) {
    // Enough halvings for a curve of many metres; the limit stops one that jumps about.
    const DEPTH: u32 = 14;
    let mut pending = vec![(from, to, 0)];
    while let Some((from, to, depth)) = pending.pop() {
        let middle = from.midpoint(to);
        let (start, end) = (curve(from), curve(to));
        let count = 7 + 3 * (detail >> depth).min(2000);
        let samples: Vec<_> = (0..count)
            .map(|i| curve(from + (to - from) * (i as f64 + 0.5) / count as f64))
            .collect();
        // Sampling may miss the worst point by a little.
        let follows =
            |e: &Element, error: f64| samples.iter().all(|&p| e.distance(p) <= 0.9 * error);
        let line = Element::line(start, end);
        let arc = Element::through(start, curve(middle), end);
        let element = if follows(&line, WELD / 2.0) {
            line
        } else if arc.bulge.abs() <= 1.0 + 1e-9 && start != end && follows(&arc, CURVE) {
            arc
        } else if depth >= DEPTH || follows(&line, CURVE) {
            line
        } else {
            pending.extend([(middle, to, depth + 1), (from, middle, depth + 1)]);
            continue;
        };
        out.push(Fitted { from, to, element });
    }
}
