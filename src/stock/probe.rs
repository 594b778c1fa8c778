//! Finds the stretches of vertical lines that lie in none of some prisms.

use std::ops::{ControlFlow, Range};

use super::{MIN_THICKNESS, Removal};
use crate::geometry::Point;
use crate::solid::Frame;

/// It is quickest for lines that lie near each other.
pub struct Probe<'a> {
    /// Those of the setup in which the lines are vertical.
    axes: Frame,
    removals: Vec<&'a Removal>,
    /// The latest prism that held a whole line, with its removal. It most often holds the next line too.
    latest: Option<(&'a Removal, usize)>,
    /// The stretches of the current line that lie in prisms, as fractions of its length.
    inside: Vec<Range<f64>>,
}

impl<'a> Probe<'a> {
    pub(super) fn new(axes: Frame, removals: Vec<&'a Removal>) -> Self {
        Self { axes, removals, latest: None, inside: Vec::new() }
    }

    /// The depths under a place that are outside all prisms, from the top down.
    pub fn outside(&mut self, place: Point, depths: &Range<f64>) -> Vec<Range<f64>> {
        if self.find_inside(place, depths).is_break() {
            return Vec::new();
        }
        self.inside.sort_unstable_by(|a, b| a.start.total_cmp(&b.start));
        let depth_at = |fraction: f64| depths.start + fraction * (depths.end - depths.start);
        let (mut outside, mut from) = (Vec::new(), depths.start);
        for span in self.inside.iter().chain([&(1.0..1.0)]) {
            if depth_at(span.start) > from + MIN_THICKNESS {
                outside.push(from..depth_at(span.start));
            }
            from = from.max(depth_at(span.end));
        }
        outside
    }

    /// Their total length, in mm.
    pub fn length_outside(&mut self, place: Point, depths: &Range<f64>) -> f64 {
        self.outside(place, depths).iter().map(|span| span.end - span.start).sum()
    }

    /// Breaks as soon as one prism holds the whole line.
    fn find_inside(&mut self, place: Point, depths: &Range<f64>) -> ControlFlow<()> {
        let ends = [depths.start, depths.end].map(|depth| self.axes.world(place.extend(-depth)));
        self.inside.clear();
        if let Some((removal, prism)) = self.latest {
            removal.add_spans(prism, ends.map(|end| removal.axes.local(end)), &mut self.inside)?;
            self.latest = None;
        }
        for &removal in &self.removals {
            let ends = ends.map(|end| removal.axes.local(end));
            removal.visit_near(ends, |prism| {
                let outcome = removal.add_spans(prism, ends, &mut self.inside);
                self.latest = outcome.is_break().then_some((removal, prism));
                outcome
            })?;
        }
        ControlFlow::Continue(())
    }
}
