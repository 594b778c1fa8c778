//! Finds the stretches of a setup's vertical lines that lie in none of some prisms.

use std::ops::{ControlFlow, Range};
use std::sync::OnceLock;

use super::{MIN_THICKNESS, Prism, Removal};
use crate::geometry::tolerance::WELD;
use crate::geometry::{Bounds, BoundsIndex, Point, Point3, Scanlines};
use crate::solid::Frame;

/// The prisms of one removal, prepared for the vertical lines of one setup.
pub(super) struct ProbedRemoval<'a> {
    removal: &'a Removal,
    /// The unit direction of those lines in the removal's own plan view. It is arbitrary if they are points there.
    direction: Point,
    /// The section of each prism. It is prepared on first use.
    sections: Vec<OnceLock<Scanlines>>,
    /// The box around each prism in the setup's plan view, where a line is a point. It too is made on first use.
    index: OnceLock<BoundsIndex>,
}

impl<'a> ProbedRemoval<'a> {
    /// `axes` are those of the setup.
    pub fn new(removal: &'a Removal, axes: &Frame) -> Self {
        /// A line that leans less than this is a point in the plan view.
        const MIN_LEAN: f64 = 1e-9;
        let down = -removal.axes.local_direction(axes.z).truncate();
        let direction = if down.length() > MIN_LEAN { down.normalize() } else { Point::Y };
        let sections = removal.prisms.iter().map(|_| OnceLock::new()).collect();
        Self { removal, direction, sections, index: OnceLock::new() }
    }

    fn index(&self, axes: &Frame) -> &BoundsIndex {
        self.index.get_or_init(|| {
            BoundsIndex::new(self.removal.prisms.iter().map(|Prism { top, floor, section }| {
                let corners = section.bounds().corners().into_iter();
                let corners = corners.flat_map(|at| [top, floor].map(|depth| at.extend(-depth)));
                let in_plan = corners.map(|corner| axes.project(self.removal.axes.world(corner)));
                Bounds::around(in_plan).grown(WELD)
            }))
        })
    }
}

/// Measures vertical lines against some removals. It is quickest for lines that lie near each other.
pub struct Probe<'a> {
    /// Those of the setup in which the lines are vertical.
    axes: Frame,
    removals: &'a [ProbedRemoval<'a>],
    /// The latest prism that held a whole line, with its removal. It most often holds the next line too.
    latest: Option<(&'a ProbedRemoval<'a>, usize)>,
    /// The stretches of the current line that lie in prisms, as fractions of its length.
    inside: Vec<Range<f64>>,
    crossings: Vec<(f64, i32)>,
}

impl<'a> Probe<'a> {
    pub(super) fn new(axes: Frame, removals: &'a [ProbedRemoval<'a>]) -> Self {
        Self { axes, removals, latest: None, inside: Vec::new(), crossings: Vec::new() }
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
        let seen_in = |probed: &ProbedRemoval| ends.map(|end| probed.removal.axes.local(end));
        self.inside.clear();
        if let Some((probed, prism)) = self.latest {
            self.add_inside(probed, prism, seen_in(probed))?;
            self.latest = None;
        }
        for probed in self.removals {
            let ends = seen_in(probed);
            let plan = Bounds::around(ends.map(Point3::truncate));
            let (high, low) = ((-ends[0].z).min(-ends[1].z), (-ends[0].z).max(-ends[1].z));
            probed.index(&self.axes).visit(Bounds { min: place, max: place }, |index| {
                let Prism { top, floor, section } = &probed.removal.prisms[index];
                match *top <= low && high <= *floor && section.bounds().overlaps(plan) {
                    true => self.add_inside(probed, index, ends),
                    false => ControlFlow::Continue(()),
                }
            })?;
        }
        ControlFlow::Continue(())
    }

    /// Adds the stretches of a line that lie in one prism. Its ends are in the removal's own axes.
    fn add_inside(
        &mut self,
        probed: &'a ProbedRemoval<'a>,
        index: usize,
        [from, to]: [Point3; 2],
    ) -> ControlFlow<()> {
        let prism = &probed.removal.prisms[index];
        let Some(Range { start, end }) = between_depths(prism, from, to) else {
            return ControlFlow::Continue(());
        };
        let section =
            probed.sections[index].get_or_init(|| Scanlines::new(&prism.section, probed.direction));
        let length = (end - start) * (to - from).truncate().dot(probed.direction);
        section.visit_inside(
            from.lerp(to, start).truncate(),
            length,
            &mut self.crossings,
            |part| {
                self.inside
                    .push(start + part.start * (end - start)..start + part.end * (end - start));
            },
        );
        if self.inside.last() != Some(&(0.0..1.0)) {
            return ControlFlow::Continue(());
        }
        self.latest = Some((probed, index));
        ControlFlow::Break(())
    }
}

/// The fractions of a line's length between which it is within a prism's depths.
fn between_depths(prism: &Prism, from: Point3, to: Point3) -> Option<Range<f64>> {
    if (from.z - to.z).abs() < WELD {
        return (prism.top..=prism.floor).contains(&-from.z).then_some(0.0..1.0);
    }
    let [a, b] = [prism.top, prism.floor].map(|depth| (depth + from.z) / (from.z - to.z));
    Some(a.min(b).max(0.0)..a.max(b).min(1.0)).filter(|fractions| !fractions.is_empty())
}
