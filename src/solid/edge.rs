//! The edges of a solid, with their height ranges and plan views.

use std::f64::consts::PI;

use super::surface::curve::steps_between;
use super::{Curve, Frame, SplineCurve};
use crate::geometry::fit::{Fitted, fit};
use crate::geometry::tolerance::{FIT, HALF_TURN_SLACK, WELD};
use crate::geometry::{Element, Point, Point3};

/// An edge whose vertices are nearer than this, in mm, is the whole of a closed curve.
const SAME_VERTEX: f64 = WELD / 100.0;

/// A spline whose ends are nearer than this, in mm, can carry an edge that is a full loop.
const MAX_LOOP_GAP: f64 = 100.0 * FIT;

/// Ellipses are sampled in steps of at most this angle, in radians (15°).
const ELLIPSE_STEP: f64 = PI / 12.0;

/// Keeps rounding error from adding a step where the sweep is a whole number of steps.
const STEP_COUNT_SLACK: f64 = 1e-6;

/// A curve that rises by less than this, in mm, is horizontal and has no extreme to search for.
const MIN_RISE: f64 = 1e-9;

/// A projected ellipse is a circle if its half axes are square and equal to within this, in mm.
const MAX_OUT_OF_ROUND: f64 = WELD / 10.0;

/// The part of a curve between two vertices.
#[derive(Clone, Debug)]
pub struct Edge {
    /// The first vertex.
    pub start: Point3,
    /// The last vertex.
    pub end: Point3,
    /// The curve that the edge lies on.
    pub curve: Curve,
    /// The parameter at the start.
    pub from: f64,
    /// The parameter at the end. It is less than `from` if the edge runs against its curve.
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

    /// The part of `curve` from `start` to `end`, along the curve's direction or against it.
    /// If the two vertices coincide, the edge is the whole closed curve.
    pub fn on(curve: Curve, start: Point3, end: Point3, along: bool) -> Self {
        let (mut from, mut to) = (curve.nearest(start), curve.nearest(end));
        let sign = if along { 1.0 } else { -1.0 };
        let whole = start.distance(end) < SAME_VERTEX;
        match (&curve, curve.period()) {
            (_, Some(period)) if whole => to = from + sign * period,
            (_, Some(period)) => to = from + sign * (sign * (to - from)).rem_euclid(period),
            // The edge is a loop, but the spline's ends are too far apart for it to count as closed.
            (Curve::Spline { spline, .. }, None) if whole => {
                let (first, last) = spline.knots.range();
                if curve.point(first).distance(curve.point(last)) < MAX_LOOP_GAP {
                    (from, to) = if along { (first, last) } else { (last, first) };
                }
            }
            _ => {}
        }
        Self { start, end, curve, from, to }
    }

    /// Extends an edge that is a loop by itself to the whole closed curve. Its two vertices may
    /// differ by rounding, which makes it look like a very short piece of the curve.
    pub fn extend_to_full_loop(&mut self) {
        if let Some(period) =
            self.curve.period().filter(|period| (self.to - self.from).abs() < period / 2.0)
        {
            self.to += period.copysign(self.to - self.from);
        }
    }

    /// The larger distance between a vertex and its end of the curve, in mm.
    pub fn vertex_gap(&self) -> f64 {
        let (first, last) = (self.curve.point(self.from), self.curve.point(self.to));
        first.distance(self.start).max(last.distance(self.end))
    }

    /// The point half way by parameter.
    pub fn middle(&self) -> Point3 {
        self.curve.point(self.from.midpoint(self.to))
    }

    /// Sample parameters from start to end, close enough that the edge bends little between them.
    pub fn steps(&self) -> Vec<f64> {
        if let Curve::Ellipse { .. } = self.curve {
            let count =
                ((self.to - self.from).abs() / ELLIPSE_STEP - STEP_COUNT_SLACK).ceil().max(1.0);
            return (0..count as u32)
                .map(|i| self.from + (self.to - self.from) * f64::from(i) / count)
                .chain([self.to])
                .collect();
        }
        steps_between(&self.curve.steps(), self.curve.period(), self.from, self.to)
    }

    /// The points at [`Self::steps`].
    pub fn points(&self) -> Vec<Point3> {
        self.steps().into_iter().map(|t| self.curve.point(t)).collect()
    }

    /// The vector area swept by the line from `origin` to a point that travels along the edge.
    pub(super) fn area_from(&self, origin: Point3) -> Point3 {
        match &self.curve {
            Curve::Line { .. } => triangle_area(origin, self.start, self.end),
            Curve::Ellipse { x, y, .. } => {
                let sweep = self.to - self.from;
                triangle_area(origin, self.start, self.end)
                    + x.cross(*y) * ((sweep - sweep.sin()) / 2.0)
            }
            Curve::Spline { .. } => {
                self.points().windows(2).map(|pair| triangle_area(origin, pair[0], pair[1])).sum()
            }
        }
    }

    /// The least and greatest z of the edge in the frame.
    pub(super) fn heights(&self, frame: &Frame) -> (f64, f64) {
        let (first, last) = (frame.local(self.start).z, frame.local(self.end).z);
        let mut range = (first.min(last), first.max(last));
        let has_extremes_at_ends = match self.curve {
            Curve::Line { .. } => true,
            Curve::Ellipse { x, y, .. } => x.dot(frame.z).hypot(y.dot(frame.z)) < MIN_RISE,
            Curve::Spline { .. } => false,
        };
        if has_extremes_at_ends {
            return range;
        }
        let samples: Vec<_> =
            self.steps().into_iter().map(|t| (t, self.curve.evaluate(t))).collect();
        for &[(from, (start, first)), (to, (_, last))] in samples.array_windows() {
            let slopes = [first, last].map(|derivative| derivative.dot(frame.z));
            let extreme = self.extreme_between([from, to], slopes, frame.z);
            for point in std::iter::once(start).chain(extreme) {
                let z = frame.local(point).z;
                range = (range.0.min(z), range.1.max(z));
            }
        }
        range
    }

    /// Finds by bisection the point at which the curve turns from rising to falling or back, given its slopes at two
    /// parameters. `None` if it does not turn.
    fn extreme_between(
        &self,
        [mut from, mut to]: [f64; 2],
        [first_slope, last_slope]: [f64; 2],
        up: Point3,
    ) -> Option<Point3> {
        const BISECTIONS: usize = 24;
        let turns = first_slope * last_slope < 0.0 && (first_slope * (to - from)).abs() > MIN_RISE;
        turns.then(|| {
            for _ in 0..BISECTIONS {
                let middle = from.midpoint(to);
                if self.slope_at(middle, up) * first_slope > 0.0 {
                    from = middle;
                } else {
                    to = middle;
                }
            }
            self.curve.point(from)
        })
    }

    /// The derivative of the height with respect to the parameter.
    fn slope_at(&self, t: f64, up: Point3) -> f64 {
        self.curve.evaluate(t).1.dot(up)
    }

    /// Projects the edge along the frame's z axis, as lines and arcs from vertex to vertex.
    pub(super) fn project(&self, frame: &Frame) -> Vec<Fitted> {
        let (from, to) = (self.from, self.to);
        let mut projected = Vec::new();
        match &self.curve {
            Curve::Line { .. } => return vec![self.projected_arc(frame, from, to, 0.0)],
            Curve::Ellipse { x, y, .. } => {
                let [x, y] = [x, y].map(|axis| frame.local_direction(*axis).truncate());
                let sense = x.perp_dot(y).signum();
                if (x.perp() * sense).distance(y) < MAX_OUT_OF_ROUND {
                    return self.project_circle(frame, (to - from) * sense);
                }
                fit(&|t| frame.project(self.curve.point(t)), from, to, &[], &mut projected);
            }
            Curve::Spline { spline, .. } => projected = self.project_spline(frame, spline),
        }
        // Neighbouring edges must meet, and only their vertices are sure to coincide.
        let last = projected.len() - 1;
        projected[0].element.start = self.projected_point(frame, from);
        projected[last].element.end = self.projected_point(frame, to);
        projected
    }

    /// Projects an edge that is circular in the plan view. An element spans at most half a turn.
    fn project_circle(&self, frame: &Frame, sweep: f64) -> Vec<Fitted> {
        if sweep.abs() > PI + HALF_TURN_SLACK {
            let middle = self.from.midpoint(self.to);
            vec![
                self.projected_arc(frame, self.from, middle, sweep / 2.0),
                self.projected_arc(frame, middle, self.to, sweep / 2.0),
            ]
        } else {
            vec![self.projected_arc(frame, self.from, self.to, sweep)]
        }
    }

    fn project_spline(&self, frame: &Frame, spline: &SplineCurve) -> Vec<Fitted> {
        let mut checkpoints = self.steps();
        checkpoints.sort_by(f64::total_cmp);
        let curve = |t| frame.project(self.curve.point(t));
        let mut whole = Vec::new();
        fit(&curve, self.from, self.to, &checkpoints, &mut whole);

        // A spline may be a chain of lines and arcs that join at its repeated knots. Fitting it
        // piece by piece recovers them, and is preferred unless it takes over twice the elements.
        let corners: Vec<_> = spline.knots.corners().collect();
        let joints = steps_between(&corners, self.curve.period(), self.from, self.to);
        if whole.len() > 2 && joints.len() > 2 {
            let mut piecewise = Vec::new();
            for span in joints.windows(2) {
                fit(&curve, span[0], span[1], &checkpoints, &mut piecewise);
            }
            if piecewise.len() <= 2 * whole.len() {
                return piecewise;
            }
        }
        whole
    }

    fn projected_arc(&self, frame: &Frame, from: f64, to: f64, sweep: f64) -> Fitted {
        let [start, end] = [from, to].map(|t| self.projected_point(frame, t));
        Fitted { from, to, element: Element::arc(start, end, sweep) }
    }

    /// The plan view of the point at `t`. At the ends this is the vertex, which may be off the curve.
    fn projected_point(&self, frame: &Frame, t: f64) -> Point {
        if t == self.from {
            frame.project(self.start)
        } else if t == self.to {
            frame.project(self.end)
        } else {
            frame.project(self.curve.point(t))
        }
    }
}

fn triangle_area(origin: Point3, a: Point3, b: Point3) -> Point3 {
    (a - origin).cross(b - origin) / 2.0
}
