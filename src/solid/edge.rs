//! A stretch of a curve between two vertices.

use std::f64::consts::PI;

use super::curve::steps_between;
use super::{Curve, Frame};
use crate::geometry::fit::{Fitted, fit};
use crate::geometry::tolerance::{FIT, WELD};
use crate::geometry::{Element, Point3};

/// A stretch of a curve between two vertices.
#[derive(Clone, Debug)]
pub struct Edge {
    /// The first vertex.
    pub start: Point3,
    /// The last vertex.
    pub end: Point3,
    /// What it lies on.
    pub curve: Curve,
    /// The parameter at the start.
    pub from: f64,
    /// The parameter at the end; the lesser if the edge runs against its curve.
    pub to: f64,
}

impl Edge {
    /// A straight edge.
    pub fn line(start: Point3, end: Point3) -> Self {
        Self {
            start,
            end,
            curve: Curve::Line { origin: start, step: end - start },
            from: 0.0,
            to: 1.0,
        }
    }

    /// The stretch of `curve` from `start` to `end`, along the curve's direction or against it.
    /// Where the two are one point, it is the whole closed curve.
    pub fn on(curve: Curve, start: Point3, end: Point3, along: bool) -> Self {
        let (mut from, mut to) = (curve.nearest(start), curve.nearest(end));
        let sign = if along { 1.0 } else { -1.0 };
        let whole = start.distance(end) < WELD / 100.0;
        match (&curve, curve.period()) {
            (_, Some(period)) if whole => to = from + sign * period,
            (_, Some(period)) => to = from + sign * (sign * (to - from)).rem_euclid(period),
            // A loop whose ends miss each other by more than a closed curve's do.
            (Curve::Spline { spline, .. }, None) if whole => {
                let (first, last) = spline.knots.range();
                if curve.point(first).distance(curve.point(last)) < 100.0 * FIT {
                    (from, to) = if along { (first, last) } else { (last, first) };
                }
            }
            _ => {}
        }
        Self { start, end, curve, from, to }
    }

    /// For an edge that is a loop by itself: its two vertices may differ by rounding, and seem to
    /// have next to nothing of the curve between them.
    pub fn go_all_round(&mut self) {
        if let Some(period) =
            self.curve.period().filter(|period| (self.to - self.from).abs() < period / 2.0)
        {
            self.to += period.copysign(self.to - self.from);
        }
    }

    /// How far the vertices lie from the curve.
    pub fn gap(&self) -> f64 {
        let (first, last) = (self.curve.point(self.from), self.curve.point(self.to));
        first.distance(self.start).max(last.distance(self.end))
    }

    /// The point half way by parameter.
    pub fn middle(&self) -> Point3 {
        self.curve.point(self.from.midpoint(self.to))
    }

    /// Parameters from start to end between which the edge bends little.
    pub fn steps(&self) -> Vec<f64> {
        if let Curve::Ellipse { .. } = self.curve {
            let count = ((self.to - self.from).abs() / (PI / 12.0) - 1e-6).ceil().max(1.0);
            return (0..count as u32)
                .map(|i| self.from + (self.to - self.from) * f64::from(i) / count)
                .chain([self.to])
                .collect();
        }
        steps_between(&self.curve.steps(), self.curve.period(), self.from, self.to)
    }

    /// Points from start to end between which the edge bends little.
    pub fn points(&self) -> Vec<Point3> {
        self.steps().into_iter().map(|t| self.curve.point(t)).collect()
    }

    /// The area vector swept by the line from `origin` to a point that travels the edge.
    pub(super) fn area_from(&self, origin: Point3) -> Point3 {
        let triangle = |a: Point3, b: Point3| (a - origin).cross(b - origin) / 2.0;
        match &self.curve {
            Curve::Line { .. } => triangle(self.start, self.end),
            Curve::Ellipse { x, y, .. } => {
                let sweep = self.to - self.from;
                triangle(self.start, self.end) + x.cross(*y) * ((sweep - sweep.sin()) / 2.0)
            }
            Curve::Spline { .. } => self.points().windows(2).map(|p| triangle(p[0], p[1])).sum(),
        }
    }

    /// The least and greatest height in the frame.
    pub(super) fn heights(&self, frame: &Frame) -> (f64, f64) {
        let height = |point| frame.local(point).z;
        let (first, last) = (height(self.start), height(self.end));
        let mut range = (first.min(last), first.max(last));
        if matches!(self.curve, Curve::Line { .. }) {
            return range;
        }
        let rise = |t| self.curve.evaluate(t).1.dot(frame.z);
        let level = matches!(self.curve, Curve::Ellipse { x, y, .. } if x.dot(frame.z).hypot(y.dot(frame.z)) < 1e-9);
        for span in if level { Vec::new() } else { self.steps() }.windows(2) {
            let (mut low, mut high) = (span[0], span[1]);
            let first = rise(low);
            if first * rise(high) < 0.0 && (first * (high - low)).abs() > 1e-9 {
                for _ in 0..24 {
                    let middle = low.midpoint(high);
                    *(if rise(middle) * first > 0.0 { &mut low } else { &mut high }) = middle;
                }
            }
            for z in [span[0], low].map(|t| height(self.curve.point(t))) {
                range = (range.0.min(z), range.1.max(z));
            }
        }
        range
    }

    /// The edge as seen down the frame's z axis, in lines and arcs from vertex to vertex.
    pub(super) fn plan(&self, frame: &Frame) -> Vec<Fitted> {
        let (from, to) = (self.from, self.to);
        let seen = |t: f64| match t {
            _ if t == from => frame.plan(self.start),
            _ if t == to => frame.plan(self.end),
            _ => frame.plan(self.curve.point(t)),
        };
        let exact = |from, to, sweep| Fitted {
            from,
            to,
            element: Element::arc(seen(from), seen(to), sweep),
        };
        let mut plan = Vec::new();
        match &self.curve {
            Curve::Line { .. } => return vec![exact(from, to, 0.0)],
            Curve::Ellipse { x, y, .. } => {
                let (x, y) =
                    (frame.local_direction(*x).truncate(), frame.local_direction(*y).truncate());
                let turn = x.perp_dot(y).signum();
                if (x.perp() * turn).distance(y) < WELD / 10.0 {
                    let (sweep, middle) = ((to - from) * turn, from.midpoint(to));
                    return match sweep.abs() > PI + 1e-9 {
                        true => {
                            vec![exact(from, middle, sweep / 2.0), exact(middle, to, sweep / 2.0)]
                        }
                        false => vec![exact(from, to, sweep)],
                    };
                }
                fit(&|t| frame.plan(self.curve.point(t)), from, to, &[], &mut plan);
            }
            Curve::Spline { spline, .. } => {
                let corners: Vec<_> = spline.knots.breaks().filter(|k| k.1).map(|k| k.0).collect();
                let mut landmarks = self.steps();
                landmarks.sort_by(f64::total_cmp);
                let curve = |t| frame.plan(self.curve.point(t));
                fit(&curve, from, to, &landmarks, &mut plan);
                // Lines and arcs chained in one spline change over at its repeated knots.
                let stretches = steps_between(&corners, self.curve.period(), from, to);
                if plan.len() > 2 && stretches.len() > 2 {
                    let mut chained = Vec::new();
                    for span in stretches.windows(2) {
                        fit(&curve, span[0], span[1], &landmarks, &mut chained);
                    }
                    if chained.len() <= 2 * plan.len() {
                        plan = chained;
                    }
                }
            }
        }
        // Neighbouring edges must meet, and only their vertices are sure to.
        let last = plan.len() - 1;
        plan[0].element.start = seen(from);
        plan[last].element.end = seen(to);
        plan
    }
}
