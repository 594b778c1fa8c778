//! Converts hyperbolas and parabolas to exact quadratic splines that are long enough for any part.

use crate::geometry::Point3;
use crate::solid::{Frame, Knots, SplineCurve};
use crate::step::fault::MAX_BODY_SIZE;

/// The range of the hyperbolic parameter that one span of a hyperbola covers.
const HYPERBOLA_SPAN: f64 = 0.5;
/// The number of spans on each side of a parabola's apex. They grow longer away from the apex.
const PARABOLA_SPANS: i32 = 24;

/// Converts one branch of a hyperbola with the semi-axes `a` and `b`.
pub fn hyperbola(frame: &Frame, a: f64, b: f64) -> Option<SplineCurve> {
    let spans = ((2.0 * MAX_BODY_SIZE / a.max(b)).asinh() / HYPERBOLA_SPAN).ceil() as i32;
    quadratic_spline(frame, (-2 * spans..=2 * spans).map(|i| hyperbola_control(a, b, i)))
}

/// Returns a control point and its weight. Those with an even index lie on the curve.
fn hyperbola_control(a: f64, b: f64, index: i32) -> (Point3, f64) {
    let t = f64::from(index) * HYPERBOLA_SPAN / 2.0;
    let weight = if index % 2 == 0 { 1.0 } else { (HYPERBOLA_SPAN / 2.0).cosh() };
    (Point3::new(a * t.cosh(), b * t.sinh(), 0.0) / weight, weight)
}

pub fn parabola(frame: &Frame, focal_distance: f64) -> Option<SplineCurve> {
    let span_ends: Vec<f64> =
        (-PARABOLA_SPANS..=PARABOLA_SPANS).map(|i| (f64::from(i) / 2.0).sinh()).collect();
    let last = span_ends[span_ends.len() - 1];
    // The tangents at the parameters s and t meet at (s·t, s + t), which is on the curve if s = t.
    let pairs =
        span_ends.windows(2).flat_map(|t| [(t[0], t[0]), (t[0], t[1])]).chain([(last, last)]);
    quadratic_spline(
        frame,
        pairs.map(|(s, t)| (Point3::new(s * t, s + t, 0.0) * focal_distance, 1.0)),
    )
}

/// Joins rational quadratic Bézier spans end to end. Each control is a point in `frame` and a weight.
fn quadratic_spline(
    frame: &Frame,
    controls: impl Iterator<Item = (Point3, f64)>,
) -> Option<SplineCurve> {
    let controls: Vec<_> =
        controls.map(|(point, weight)| frame.world(point).extend(1.0) * weight).collect();
    let spans = controls.len() / 2;
    let knots =
        (0..controls.len() + 3).map(|i| (i.saturating_sub(1) / 2).min(spans) as f64).collect();
    Some(SplineCurve { knots: Knots::new(knots, controls.len())?, controls })
}
