//! Curves in space.

use std::f64::consts::TAU;

use super::SplineCurve;
use crate::geometry::Point3;
use crate::geometry::tolerance::FIT;

/// A curve with a parameter. A closed one repeats, so any parameter is allowed.
#[derive(Clone, Debug)]
pub enum Curve {
    /// `origin + t × step`.
    Line {
        /// The point at 0.
        origin: Point3,
        /// From the point at 0 to the point at 1.
        step: Point3,
    },
    /// A circle or an ellipse: `centre + x cos t + y sin t`.
    Ellipse {
        /// Its centre.
        centre: Point3,
        /// The first half axis.
        x: Point3,
        /// The second half axis, square to the first.
        y: Point3,
    },
    /// Any other curve.
    Spline {
        /// Its shape.
        spline: Box<SplineCurve>,
        /// Whether it ends where it starts.
        closed: bool,
    },
}

impl From<SplineCurve> for Curve {
    fn from(spline: SplineCurve) -> Self {
        let (first, last) = spline.knots.range();
        let at = |t| spline.evaluate(t).0;
        let gap = at(first).distance(at(last));
        let closed = gap < FIT && at(first).distance(at(first.midpoint(last))) > 10.0 * gap;
        Self::Spline { spline: Box::new(spline), closed }
    }
}

impl Curve {
    /// The point and the derivative at `t`.
    pub fn evaluate(&self, t: f64) -> (Point3, Point3) {
        match self {
            Self::Line { origin, step } => (origin + step * t, *step),
            Self::Ellipse { centre, x, y } => {
                let (sin, cos) = t.sin_cos();
                (centre + x * cos + y * sin, y * cos - x * sin)
            }
            Self::Spline { spline, closed } => {
                let (first, last) = spline.knots.range();
                spline.evaluate(if *closed {
                    first + (t - first).rem_euclid(last - first)
                } else {
                    t
                })
            }
        }
    }

    /// The point at `t`.
    pub fn point(&self, t: f64) -> Point3 {
        self.evaluate(t).0
    }

    /// The parameter's length once round, if the curve is closed.
    pub fn period(&self) -> Option<f64> {
        match self {
            Self::Ellipse { .. } => Some(TAU),
            Self::Spline { spline, closed: true } => {
                Some(spline.knots.range().1 - spline.knots.range().0)
            }
            _ => None,
        }
    }

    /// Parameters, ends included, between which the curve bends little. A line has none.
    pub fn steps(&self) -> Vec<f64> {
        match self {
            Self::Line { .. } => Vec::new(),
            Self::Ellipse { .. } => turn_steps(),
            Self::Spline { spline, .. } => spline.knots.steps(),
        }
    }

    /// The parameter of the curve's point nearest to `point`.
    pub fn nearest(&self, point: Point3) -> f64 {
        match self {
            Self::Line { origin, step } => (point - origin).dot(*step) / step.length_squared(),
            Self::Ellipse { centre, x, y } => {
                let along = |axis: &Point3| (point - centre).dot(*axis) / axis.length_squared();
                along(y).atan2(along(x))
            }
            Self::Spline { .. } => {
                let steps: Vec<_> = self.steps().into_iter().map(|t| (t, self.point(t))).collect();
                // The nearest sample may lie on another branch, so try the few nearest steps.
                let mut spans: Vec<_> = steps.windows(2).collect();
                let gap = |span: &[(f64, Point3)]| {
                    let (a, b) = (span[0].1, span[1].1);
                    (point.distance(a) + point.distance(b)) - a.distance(b)
                };
                spans.sort_by(|a, b| gap(a).total_cmp(&gap(b)));
                let found =
                    spans.iter().take(4).map(|s| self.nearest_between(point, s[0].0, s[1].0));
                let off = |t: &f64| self.point(*t).distance_squared(point);
                found.min_by(|a, b| off(a).total_cmp(&off(b))).unwrap_or(0.0)
            }
        }
    }

    /// As [`Self::nearest`], within a stretch that bends little.
    pub fn nearest_between(&self, point: Point3, from: f64, to: f64) -> f64 {
        let (mut low, mut high) = (from.min(to), from.max(to));
        let mut t = low.midpoint(high);
        for _ in 0..60 {
            let (here, slope) = self.evaluate(t);
            let step = (point - here).dot(slope) / slope.length_squared();
            *(if step > 0.0 { &mut low } else { &mut high }) = t;
            let next =
                if step.is_finite() { (t + step).clamp(low, high) } else { low.midpoint(high) };
            if ((next - t) * slope.length()).abs() < 1e-11 {
                return next;
            }
            t = next;
        }
        t
    }
}

/// A whole turn in steps of 15°.
pub(super) fn turn_steps() -> Vec<f64> {
    (0..=24).map(|i| TAU * f64::from(i) / 24.0).collect()
}

/// `from`, the `steps` that lie strictly between, and `to`, in that order. Steps repeat with the
/// period.
pub(super) fn steps_between(steps: &[f64], period: Option<f64>, from: f64, to: f64) -> Vec<f64> {
    let (low, high) = (from.min(to), from.max(to));
    let margin = 1e-6 * (high - low);
    let shifts = (-2..=2)
        .filter_map(|turns| period.map(|p| p * f64::from(turns)).or((turns == 0).then_some(0.0)));
    let mut found = vec![low];
    for step in shifts.flat_map(|shift| steps.iter().map(move |step| step + shift)) {
        if step > found[found.len() - 1] + margin && step < high - margin {
            found.push(step);
        }
    }
    found.push(high);
    if from > to {
        found.reverse();
    }
    found
}
