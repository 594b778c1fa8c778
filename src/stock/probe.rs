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
    /// One mm down those lines, in the removal's own axes.
    down: Point3,
    /// Their unit direction in the removal's own plan view. It is arbitrary if they are points there.
    direction: Point,
    /// The section of each prism. It is prepared on first use.
    sections: Vec<OnceLock<Scanlines>>,
    /// They too are found on first use.
    extents: OnceLock<Extents>,
}

/// Where the prisms of a removal lie in the setup.
struct Extents {
    /// The box around each in the plan view.
    plan: BoundsIndex,
    depths: Vec<Range<f64>>,
}

impl<'a> ProbedRemoval<'a> {
    /// `axes` are those of the setup.
    pub fn new(removal: &'a Removal, axes: &Frame) -> Self {
        /// A line that leans less than this is a point in the plan view.
        const MIN_LEAN: f64 = 1e-9;
        let down = -removal.axes.local_direction(axes.z);
        let lean = down.truncate();
        let direction = if lean.length() > MIN_LEAN { lean.normalize() } else { Point::Y };
        let sections = removal.prisms.iter().map(|_| OnceLock::new()).collect();
        Self { removal, down, direction, sections, extents: OnceLock::new() }
    }

    fn extents(&self, axes: &Frame) -> &Extents {
        let extent = |Prism { top, floor, section }: &Prism| {
            let (mut low, mut high) = (Point3::MAX, Point3::MIN);
            for corner in section.bounds().corners() {
                for depth in [top, floor] {
                    let point = axes.local(self.removal.axes.world(corner.extend(-depth)));
                    (low, high) = (low.min(point - WELD), high.max(point + WELD));
                }
            }
            (Bounds { min: low.truncate(), max: high.truncate() }, -high.z..-low.z)
        };
        self.extents.get_or_init(|| {
            let (boxes, depths): (Vec<_>, _) = self.removal.prisms.iter().map(extent).unzip();
            Extents { plan: BoundsIndex::new(boxes), depths }
        })
    }
}

/// Measures the vertical lines in one box against some removals.
pub struct Probe<'a> {
    /// Those of the setup in which the lines are vertical.
    axes: Frame,
    /// The removals that reach into the box.
    removals: Vec<NearPrisms<'a>>,
    /// The latest prism that held a whole line, with its removal. It most often holds the next line too.
    latest: Option<(&'a ProbedRemoval<'a>, usize)>,
    stretches: Stretches,
    outside: Vec<Range<f64>>,
}

/// The prisms of one removal that reach into a probe's box.
struct NearPrisms<'a> {
    probed: &'a ProbedRemoval<'a>,
    prisms: Vec<usize>,
    /// Their boxes in the setup's plan view.
    index: BoundsIndex,
}

/// The stretches of one line that lie in prisms, as fractions of its length.
#[derive(Default)]
struct Stretches {
    inside: Vec<Range<f64>>,
    crossings: Vec<(f64, i32)>,
}

impl<'a> Probe<'a> {
    /// It serves the lines within `bounds` and `depths`.
    pub(super) fn new(
        axes: Frame,
        removals: &'a [ProbedRemoval<'a>],
        bounds: Bounds,
        depths: &Range<f64>,
    ) -> Self {
        let near = removals.iter().filter_map(|probed| {
            let extents = probed.extents(&axes);
            let mut prisms = extents.plan.overlapping(bounds);
            prisms.retain(|&prism| {
                let Range { start: top, end: floor } = extents.depths[prism];
                top <= depths.end && depths.start <= floor
            });
            let index = BoundsIndex::new(prisms.iter().map(|&prism| extents.plan.bounds(prism)));
            (!prisms.is_empty()).then_some(NearPrisms { probed, prisms, index })
        });
        Self {
            axes,
            removals: near.collect(),
            latest: None,
            stretches: Stretches::default(),
            outside: Vec::new(),
        }
    }

    /// The depths under a place that are outside all prisms, from the top down.
    pub fn outside(&mut self, place: Point, depths: &Range<f64>) -> &[Range<f64>] {
        self.outside.clear();
        if self.find_inside(place, depths).is_break() {
            return &[];
        }
        let inside = &mut self.stretches.inside;
        inside.sort_unstable_by(|a, b| a.start.total_cmp(&b.start));
        let depth_at = |fraction: f64| depths.start + fraction * (depths.end - depths.start);
        let mut from = depths.start;
        for span in inside.iter().chain([&(1.0..1.0)]) {
            if depth_at(span.start) > from + MIN_THICKNESS {
                self.outside.push(from..depth_at(span.start));
            }
            from = from.max(depth_at(span.end));
        }
        &self.outside
    }

    /// Their total length, in mm.
    pub fn length_outside(&mut self, place: Point, depths: &Range<f64>) -> f64 {
        self.outside(place, depths).iter().map(|span| span.end - span.start).sum()
    }

    /// Breaks as soon as one prism holds the whole line.
    fn find_inside(&mut self, place: Point, depths: &Range<f64>) -> ControlFlow<()> {
        let top = self.axes.world(place.extend(-depths.start));
        let seen_in = |probed: &ProbedRemoval| {
            let from = probed.removal.axes.local(top);
            [from, from + probed.down * (depths.end - depths.start)]
        };
        self.stretches.inside.clear();
        if let Some((probed, prism)) = self.latest {
            self.stretches.add(probed, prism, seen_in(probed))?;
            self.latest = None;
        }
        for NearPrisms { probed, prisms, index } in &self.removals {
            let [from, to] = seen_in(probed);
            let plan = Bounds::around([from.truncate(), to.truncate()]);
            index.visit(Bounds { min: place, max: place }, |near| {
                let Prism { top, floor, section } = &probed.removal.prisms[prisms[near]];
                let may_meet = *top <= -from.z.min(to.z)
                    && -from.z.max(to.z) <= *floor
                    && section.bounds().overlaps(plan);
                if may_meet && self.stretches.add(probed, prisms[near], [from, to]).is_break() {
                    self.latest = Some((probed, prisms[near]));
                    return ControlFlow::Break(());
                }
                ControlFlow::Continue(())
            })?;
        }
        ControlFlow::Continue(())
    }
}

impl Stretches {
    /// Adds the stretches of a line that lie in one prism, and breaks if that is the whole line. Its ends are in the
    /// removal's own axes.
    fn add(
        &mut self,
        probed: &ProbedRemoval,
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
        match self.inside.last() == Some(&(0.0..1.0)) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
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
