//! A bounding volume hierarchy over contours, for distance and winding queries.
//!
//! Each node bounds a run of elements by a capsule around its chord. A capsule fits a smooth wall
//! far tighter than a box does, so a disc that rests on the wall meets few nodes however finely the
//! wall is divided.

use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicUsize, Ordering};

use super::tolerance::SAME_POINT;
use super::winding::crossings_of;
use super::{Bounds, BoundsIndex, Capsule, Element, Point, Region};

/// Up to this many elements, a scan is quicker than the hierarchy.
const FEW: usize = 24;

/// A run of up to this many elements is tested by its box alone. Its capsule would cost more than it saves.
const SHORT_RUN: usize = 8;

/// The elements of a region, indexed in order, with a hierarchy over each contour.
pub struct ContourTree {
    elements: Vec<Element>,
    contours: Vec<Range<usize>>,
    index: BoundsIndex,
    /// The node of each run of two or more elements, stored at the index where its second half begins.
    nodes: Vec<Node>,
    /// The element that the latest search has found. Searches follow paths, so it is tried first. It changes no result.
    latest_hit: AtomicUsize,
}

#[derive(Clone, Copy)]
struct Node {
    /// It also holds the start of the element after the run.
    bounds: Bounds,
    /// That of the capsule around the run's chord. A short run has none, and this is zero.
    radius: f64,
}

impl ContourTree {
    /// Builds the hierarchy.
    pub fn new(region: &Region) -> Self {
        let mut elements =
            Vec::with_capacity(region.contours.iter().map(|contour| contour.len()).sum());
        region.contours.iter().for_each(|contour| elements.extend_from_slice(contour));
        let mut end = 0;
        let contours = region.contours.iter().map(|contour| {
            end += contour.len();
            end - contour.len()..end
        });
        let mut tree = Self {
            nodes: vec![Node { bounds: Bounds::EMPTY, radius: 0.0 }; elements.len()],
            index: BoundsIndex::new(region.contours.iter().map(|contour| contour.bounds())),
            contours: contours.collect(),
            elements,
            latest_hit: AtomicUsize::new(usize::MAX),
        };
        for index in 0..tree.contours.len() {
            let run = tree.contours[index].clone();
            if !run.is_empty() {
                tree.add_nodes(run.clone(), tree.elements[run.start].start);
            }
        }
        tree
    }

    /// Adds the nodes of a run of elements that leads to `end`, and returns the run's box.
    fn add_nodes(&mut self, run: Range<usize>, end: Point) -> Bounds {
        let Some((low, high)) = halves(&run) else {
            return Capsule::around(&self.elements[run.start], 0.0).bounds().with(end);
        };
        let middle = high.start;
        let bounds =
            self.add_nodes(low, self.elements[middle].start).union(self.add_nodes(high, end));
        // With the margin, rounding cannot hide an element from a search that would find it as the latest hit.
        let radius = (run.len() > SHORT_RUN)
            .then(|| Capsule::around_chain(&self.elements[run]).radius + SAME_POINT);
        self.nodes[middle] = Node { bounds, radius: radius.unwrap_or(0.0) };
        bounds
    }

    /// All elements, contour after contour.
    pub fn elements(&self) -> &[Element] {
        &self.elements
    }

    /// The index range of each contour's elements.
    pub fn contours(&self) -> &[Range<usize>] {
        &self.contours
    }

    /// Calls `visit` with the index of every element that may reach into the capsule. It starts with the element `first`, which
    /// is taken to reach into it. The visitor may shrink the capsule as it goes, or stop the search.
    pub fn visit(
        &self,
        mut query: Capsule,
        first: Option<usize>,
        visit: &mut impl FnMut(usize, &mut Capsule) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let first_contour =
            first.map(|first| self.contours.partition_point(|run| run.end <= first));
        if let Some((first, run)) = first.zip(first_contour.and_then(|own| self.contours.get(own)))
        {
            self.ascend(run.clone(), &mut query, first, visit)?;
            if self.contours.len() == 1 {
                return ControlFlow::Continue(());
            }
        }
        self.index.visit(query.bounds(), |other| {
            if Some(other) == first_contour {
                return ControlFlow::Continue(());
            }
            self.descend(self.contours[other].clone(), &mut query, first.unwrap_or(0), visit)
        })
    }

    /// Searches outwards from the element `first`. The runs that hold it need no test.
    fn ascend(
        &self,
        run: Range<usize>,
        query: &mut Capsule,
        first: usize,
        visit: &mut impl FnMut(usize, &mut Capsule) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let Some((low, high)) = halves(&run) else { return visit(first, query) };
        let (near, far) = if first < high.start { (low, high) } else { (high, low) };
        self.ascend(near, query, first, visit)?;
        self.descend(far, query, first, visit)
    }

    #[inline(always)]
    fn descend(
        &self,
        run: Range<usize>,
        query: &mut Capsule,
        first: usize,
        visit: &mut impl FnMut(usize, &mut Capsule) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        match halves(&run) {
            None if query
                .bounds()
                .overlaps(Capsule::around(&self.elements[run.start], 0.0).bounds()) =>
            {
                visit(run.start, query)
            }
            Some((low, high)) if self.may_reach(&run, high.start, query) => self.descend_both(
                if first < high.start { [low, high] } else { [high, low] },
                query,
                first,
                visit,
            ),
            _ => ControlFlow::Continue(()),
        }
    }

    fn descend_both(
        &self,
        runs: [Range<usize>; 2],
        query: &mut Capsule,
        first: usize,
        visit: &mut impl FnMut(usize, &mut Capsule) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let [near, far] = runs;
        self.descend(near, query, first, visit)?;
        self.descend(far, query, first, visit)
    }

    /// Whether a run may reach into the capsule. `middle` is where its second half begins.
    #[inline(always)]
    fn may_reach(&self, run: &Range<usize>, middle: usize, query: &Capsule) -> bool {
        let Node { bounds, radius } = self.nodes[middle];
        let capsule = || Capsule {
            start: self.elements[run.start].start,
            end: self.elements[run.end - 1].end,
            radius,
        };
        bounds.overlaps(query.bounds())
            && (run.len() <= SHORT_RUN || query.is_near_capsule(&capsule()))
    }

    /// Whether some element is nearer to the point than `distance`.
    pub fn is_within(&self, point: Point, distance: f64) -> bool {
        let query = Capsule { start: point, end: point, radius: distance };
        self.any_in(query, |element| element.is_nearer(point, distance))
    }

    /// Whether some element is nearer to a straight one than `distance`.
    pub fn is_near(&self, line: &Element, distance: f64) -> bool {
        let query = Capsule { start: line.start, end: line.end, radius: distance };
        // The capsule of a straight element is the element itself, so it needs no second test.
        let is_near = |element: &Element| {
            let is_end_near = |end: Point| query.is_near_axis(end, distance * distance);
            let narrowed = Capsule { radius: distance - 2.0 * element.max_sagitta(), ..query };
            (distance > 0.0
                && (element.bulge == 0.0 || is_end_near(element.start) || is_end_near(element.end)))
                || (narrowed.radius > 0.0 && narrowed.overlaps(&Capsule::around(element, 0.0)))
                || element.is_near_line(line, distance)
        };
        self.any_in(query, |element| {
            query.is_near_capsule(&Capsule::around(element, 0.0)) && is_near(element)
        })
    }

    /// Whether any element that may reach into the capsule passes the test.
    #[inline]
    pub fn any_in(&self, query: Capsule, test: impl Fn(&Element) -> bool) -> bool {
        let bounds = query.bounds();
        let is_hit = |element: &Element| {
            bounds.overlaps(Capsule::around(element, 0.0).bounds()) && test(element)
        };
        if self.elements.get(self.latest_hit.load(Ordering::Relaxed)).is_some_and(is_hit) {
            return true;
        }
        let mut found = None;
        if self.elements.len() <= FEW {
            found = self.elements.iter().position(is_hit);
        } else {
            let _ = self.visit(query, None, &mut |index, _| {
                found = test(&self.elements[index]).then_some(index);
                if found.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
        }
        found.inspect(|&index| self.latest_hit.store(index, Ordering::Relaxed)).is_some()
    }

    /// The first of some points that has no element nearer than `distance`. It is quickest if they follow the contours.
    pub fn first_beyond(
        &self,
        mut points: impl Iterator<Item = Point>,
        distance: f64,
    ) -> Option<Point> {
        let mut latest = 0;
        points.find(|&point| {
            if self.elements.get(latest).is_some_and(|element| element.is_within(point, distance)) {
                return false;
            }
            let query = Capsule { start: point, end: point, radius: distance };
            let search = self.visit(query, Some(latest), &mut |index, _| {
                latest = index;
                match self.elements[index].is_within(point, distance) {
                    true => ControlFlow::Break(()),
                    false => ControlFlow::Continue(()),
                }
            });
            search.is_continue()
        })
    }

    /// The winding number: how many times the contours go anticlockwise around the point.
    pub fn winding(&self, point: Point) -> i32 {
        let mut turns = 0;
        let _ = self.index.visit(Bounds::around([point]), |i| {
            let run = &self.contours[i];
            if !run.is_empty() {
                turns += self.crossings(run.clone(), self.elements[run.start].start, point);
            }
            ControlFlow::Continue(())
        });
        turns
    }

    /// Sums the crossings with the ray along +x of a run of elements that leads to `end`. If the point is outside the
    /// run's box, the run's two ends tell the sum.
    #[inline(always)]
    fn crossings(&self, run: Range<usize>, end: Point, point: Point) -> i32 {
        let Some((low, high)) = halves(&run) else {
            return crossings_of(&self.elements[run.start], end, point);
        };
        let bounds = self.nodes[high.start].bounds;
        if bounds.overlaps(Bounds { min: point, max: point }) {
            return self.crossings_of_halves([low, high], end, point);
        }
        let is_below = |end: Point| i32::from((end.y <= point.y) & (point.x < bounds.min.x));
        is_below(self.elements[run.start].start) - is_below(end)
    }

    fn crossings_of_halves(&self, [low, high]: [Range<usize>; 2], end: Point, point: Point) -> i32 {
        self.crossings(low, self.elements[high.start].start, point)
            + self.crossings(high, end, point)
    }
}

/// Splits a run into its two children in the hierarchy. Returns `None` for a leaf.
fn halves(run: &Range<usize>) -> Option<(Range<usize>, Range<usize>)> {
    let middle = run.start + run.len() / 2;
    (run.len() > 1).then_some((run.start..middle, middle..run.end))
}
