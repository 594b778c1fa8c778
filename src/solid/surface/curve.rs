//! Curves in space.

use std::f64::consts::TAU;

use super::spline::SplineCurve;
use crate::geometry::Point3;
use crate::geometry::tolerance::FIT;

/// A parametric curve. A closed curve is periodic, so any parameter is allowed.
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
        /// The centre.
        centre: Point3,
        /// The first half axis.
        x: Point3,
        /// The second half axis, square to the first.
        y: Point3,
    },
    /// Any other curve.
    Spline {
        /// The knots and control points.
        spline: Box<SplineCurve>,
        /// Whether the spline ends where it starts.
        closed: bool,
    },
}

impl From<SplineCurve> for Curve {
    fn from(spline: SplineCurve) -> Self {
        /// A closed spline's middle is at least this many times further from its start than its
        /// end is. This tells a loop from a very short open curve.
        const MIN_LOOP_RATIO: f64 = 10.0;
        let (first, last) = spline.knots.range();
        let [start, middle, end] =
            [first, first.midpoint(last), last].map(|t| spline.evaluate(t).0);
        let gap = start.distance(end);
        let closed = gap < FIT && start.distance(middle) > MIN_LOOP_RATIO * gap;
        Self::Spline { spline: Box::new(spline), closed }
    }
}

impl Curve {
    /// The point and the derivative at `t`.
    pub fn evaluate(&self, t: f64) -> (Point3, Point3) {
        match self {
            Self::Line { origin, step } => (origin + step * t, *step),
            Self::Ellipse { centre, x, y } => {
                let (sin, cos) = libm::sincos(t);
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

    /// The period of the parameter, if the curve is closed.
    pub fn period(&self) -> Option<f64> {
        match self {
            Self::Ellipse { .. } => Some(TAU),
            Self::Spline { spline, closed: true } => {
                Some(spline.knots.range().1 - spline.knots.range().0)
            }
            _ => None,
        }
    }

    /// Sample parameters, ends included, close enough that the curve bends little between them.
    /// A line has none.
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
                let [cos, sin] =
                    [x, y].map(|axis| (point - centre).dot(*axis) / axis.length_squared());
                sin.atan2(cos)
            }
            Self::Spline { .. } => self.nearest_by_search(point),
        }
    }

    fn nearest_by_search(&self, point: Point3) -> f64 {
        /// The nearest sample may lie on another branch of the curve, so this many spans are tried.
        const SPANS_TRIED: usize = 4;
        let samples: Vec<_> = self.steps().into_iter().map(|t| (t, self.point(t))).collect();
        let mut spans: Vec<_> = samples.windows(2).collect();
        spans.sort_by(|a, b| detour(a, point).total_cmp(&detour(b, point)));
        spans
            .iter()
            .take(SPANS_TRIED)
            .map(|span| self.nearest_between(point, span[0].0, span[1].0))
            .map(|t| (t, self.point(t).distance_squared(point)))
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map_or(0.0, |(t, _)| t)
    }

    /// As [`Self::nearest`], by Newton's method within a span in which the curve bends little.
    pub fn nearest_between(&self, point: Point3, from: f64, to: f64) -> f64 {
        const MAX_ITERATIONS: usize = 60;
        /// The search ends when a step moves the point by less than this, in mm.
        const CONVERGED: f64 = 1e-11;
        let (mut low, mut high) = (from.min(to), from.max(to));
        let mut t = low.midpoint(high);
        for _ in 0..MAX_ITERATIONS {
            let (position, derivative) = self.evaluate(t);
            let step = (point - position).dot(derivative) / derivative.length_squared();
            if step > 0.0 {
                low = t;
            } else {
                high = t;
            }
            let next =
                if step.is_finite() { (t + step).clamp(low, high) } else { low.midpoint(high) };
            if ((next - t) * derivative.length()).abs() < CONVERGED {
                return next;
            }
            t = next;
        }
        t
    }
}

/// How much longer the path between two curve samples is by way of `point`. It is 0 on their chord.
fn detour(span: &[(f64, Point3)], point: Point3) -> f64 {
    let (a, b) = (span[0].1, span[1].1);
    (point.distance(a) + point.distance(b)) - a.distance(b)
}

/// The angles of a whole turn in steps of 15°, in radians.
pub(super) fn turn_steps() -> Vec<f64> {
    (0..=24).map(|i| TAU * f64::from(i) / 24.0).collect()
}

/// Returns `from`, the `steps` that lie strictly between, and `to`, in that order. With a period,
/// the steps repeat for two periods on either side.
pub fn steps_between(steps: &[f64], period: Option<f64>, from: f64, to: f64) -> Vec<f64> {
    /// Steps nearer together than this fraction of the range count as one.
    const MIN_SPACING: f64 = 1e-6;
    let (low, high) = (from.min(to), from.max(to));
    let margin = MIN_SPACING * (high - low);
    let repeats = if period.is_some() { -2..=2 } else { 0..=0 };
    let mut found = vec![low];
    for repeat in repeats {
        let shift = period.map_or(0.0, |period| period * f64::from(repeat));
        for step in steps.iter().map(|step| step + shift) {
            if step > found[found.len() - 1] + margin && step < high - margin {
                found.push(step);
            }
        }
    }
    found.push(high);
    if from > to {
        found.reverse();
    }
    found
}
