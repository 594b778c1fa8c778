//! The space that one setup clears, as prisms along its spindle.

use std::ops::{ControlFlow, Range};
use std::sync::OnceLock;

use super::Prism;
use crate::geometry::tolerance::{FIT, SAME_HEIGHT, WELD};
use crate::geometry::{Bounds, BoundsIndex, Capsule, ContourTree, Element, Point3, crossings};
use crate::solid::Frame;

/// The union of some prisms that share one direction.
pub struct Removal {
    /// The axes and zero of the setup, in the solid's coordinates.
    pub axes: Frame,
    pub prisms: Vec<Prism>,
    trees: Vec<OnceLock<ContourTree>>,
    index: BoundsIndex,
}

impl Removal {
    pub fn new(axes: Frame, mut prisms: Vec<Prism>) -> Self {
        prisms.retain(|prism| prism.floor > prism.top && !prism.section.is_empty());
        let index = BoundsIndex::new(prisms.iter().map(|prism| prism.section.bounds()));
        Self { axes, trees: prisms.iter().map(|_| OnceLock::new()).collect(), prisms, index }
    }

    fn tree(&self, prism: usize) -> &ContourTree {
        self.trees[prism].get_or_init(|| ContourTree::new(&self.prisms[prism].section))
    }

    /// The depth of a point of the solid's coordinates, if it is in one of the prisms.
    pub fn depth_of(&self, point: Point3) -> Option<f64> {
        let local = self.axes.local(point);
        let (place, depth) = (local.truncate(), -local.z);
        let found = self.index.visit(Bounds::around([place]), |index| {
            let Prism { top, floor, .. } = self.prisms[index];
            let is_inside = (top - SAME_HEIGHT..floor + SAME_HEIGHT).contains(&depth)
                && self.tree(index).winding(place) > 0;
            if is_inside { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        found.is_break().then_some(depth)
    }

    /// Calls `visit` with the index of each prism that a line may pass through. Its `ends` are in the removal's own axes.
    pub(super) fn visit_near(
        &self,
        ends: [Point3; 2],
        visit: impl FnMut(usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        self.index.visit(Bounds::around(ends.map(Point3::truncate)), visit)
    }

    /// Adds the stretches of such a line that lie in one prism, as fractions of its length. It breaks if that is all of the line.
    #[inline]
    pub(super) fn add_spans(
        &self,
        prism: usize,
        ends: [Point3; 2],
        spans: &mut Vec<Range<f64>>,
    ) -> ControlFlow<()> {
        if let Some(fractions) = between_depths(&self.prisms[prism], ends[0], ends[1]) {
            add_spans_in_plan(self.tree(prism), ends, fractions, spans);
            if spans.last() == Some(&(0.0..1.0)) {
                return ControlFlow::Break(());
            }
        }
        ControlFlow::Continue(())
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

/// Adds the stretches between two fractions of a line whose plan view lies in a section.
fn add_spans_in_plan(
    section: &ContourTree,
    [from, to]: [Point3; 2],
    Range { start, end }: Range<f64>,
    spans: &mut Vec<Range<f64>>,
) {
    let at = |fraction: f64| from.lerp(to, fraction).truncate();
    let line = Element::line(at(start), at(end));
    let mut stops = Vec::new();
    if line.chord().length() > FIT {
        let _ = section.visit(Capsule::around(&line, FIT), 0, &mut |element, _| {
            let found = crossings(&line, &section.elements()[element], 0.0);
            stops.extend(found.map(|(_, fraction, _)| start + fraction * (end - start)));
            ControlFlow::Continue(())
        });
        stops.sort_by(f64::total_cmp);
    }
    let mut last = start;
    for stop in stops.into_iter().chain([end]) {
        if section.winding(at(last.midpoint(stop))) > 0 {
            spans.push(last..stop);
        }
        last = stop;
    }
}
