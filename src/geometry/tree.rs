//! A bounding volume hierarchy over contours, for distance and winding queries.
//!
//! Each node bounds a run of elements by a capsule around its chord. A capsule fits a smooth wall
//! far tighter than a box does, so a disc that rests on the wall meets few nodes however finely the
//! wall is divided.

use std::ops::{ControlFlow, Range};

use super::winding::{crossings_of, winding_of_chain};
use super::{Bounds, BoundsIndex, Capsule, Element, Point, Region};

/// Up to this many elements, a scan is quicker than the hierarchy.
const FEW: usize = 24;

/// The elements of a region, indexed in order, with a hierarchy over each contour.
pub struct ContourTree {
    elements: Vec<Element>,
    contours: Vec<Range<usize>>,
    index: BoundsIndex,
    /// The capsule of each run of two or more elements, stored at the index where its second half begins.
    capsules: Vec<Capsule>,
}

impl ContourTree {
    /// Builds the hierarchy.
    pub fn new(region: &Region) -> Self {
        let elements: Vec<_> = region.elements().copied().collect();
        let mut end = 0;
        let contours = region.contours.iter().map(|contour| {
            end += contour.len();
            end - contour.len()..end
        });
        let mut tree = Self {
            capsules: elements.iter().map(|element| Capsule::around(element, 0.0)).collect(),
            index: BoundsIndex::new(region.contours.iter().map(|contour| contour.bounds())),
            contours: contours.collect(),
            elements,
        };
        let mut pending = tree.contours.clone();
        while let Some(run) = pending.pop() {
            let Some((first, second)) = halves(&run) else { continue };
            tree.capsules[second.start] = Capsule::around_chain(&tree.elements[run]);
            pending.extend([first, second]);
        }
        tree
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
        let bounds = Bounds::around([query.start, query.end]).grown(query.radius);
        self.index.visit(bounds, |other| {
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

    fn descend(
        &self,
        run: Range<usize>,
        query: &mut Capsule,
        first: usize,
        visit: &mut impl FnMut(usize, &mut Capsule) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        match halves(&run) {
            None if query.overlaps(&Capsule::around(&self.elements[run.start], 0.0)) => {
                visit(run.start, query)
            }
            Some((low, high)) if query.overlaps(&self.capsules[high.start]) => {
                let (near, far) = if first < high.start { (low, high) } else { (high, low) };
                self.descend(near, query, first, visit)?;
                self.descend(far, query, first, visit)
            }
            _ => ControlFlow::Continue(()),
        }
    }

    /// Whether some element is nearer to the point than `distance`.
    pub fn is_within(&self, point: Point, distance: f64) -> bool {
        if self.elements.len() <= FEW {
            return self.elements.iter().any(|element| element.is_within(point, distance));
        }
        let query = Capsule { start: point, end: point, radius: distance };
        self.any_in(query, |element| element.is_within(point, distance))
    }

    /// Whether each of some points has an element nearer than `distance`. It is quickest if they follow the contours.
    pub fn are_all_within(&self, mut points: impl Iterator<Item = Point>, distance: f64) -> bool {
        let mut latest = 0;
        points.all(|point| {
            let query = Capsule { start: point, end: point, radius: distance };
            let search = self.visit(query, Some(latest), &mut |index, _| {
                latest = index;
                match self.elements[index].is_within(point, distance) {
                    true => ControlFlow::Break(()),
                    false => ControlFlow::Continue(()),
                }
            });
            search.is_break()
        })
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
        if self.elements.len() <= FEW {
            return self
                .elements
                .iter()
                .any(|element| query.overlaps(&Capsule::around(element, 0.0)) && is_near(element));
        }
        self.any_in(query, is_near)
    }

    /// Whether any element that may reach into the capsule passes the test.
    pub fn any_in(&self, query: Capsule, test: impl Fn(&Element) -> bool) -> bool {
        self.visit(query, None, &mut |i, _| {
            if test(&self.elements[i]) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })
        .is_break()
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

    /// Sums [`crossings_of`] over a run of elements that leads to `end`. If the point is outside the
    /// run's capsule, the run's chord gives the same sum.
    fn crossings(&self, run: Range<usize>, end: Point, point: Point) -> i32 {
        /// Leaves points on the capsule's border to the exact count, in mm².
        const MARGIN: f64 = 1e-9;
        /// A run of up to this many elements is counted without testing its capsule.
        const SHORT_RUN: usize = 6;
        let chain = &self.elements[run.clone()];
        let Some((low, high)) = halves(&run).filter(|_| run.len() > SHORT_RUN) else {
            return winding_of_chain(chain, end, point);
        };
        let capsule = &self.capsules[high.start];
        if !capsule.is_near_axis(point, capsule.radius.powi(2) + MARGIN) {
            return crossings_of(&Element::line(chain[0].start, end), end, point);
        }
        self.crossings(low, self.elements[high.start].start, point)
            + self.crossings(high, end, point)
    }
}

/// Splits a run into its two children in the hierarchy. Returns `None` for a leaf.
fn halves(run: &Range<usize>) -> Option<(Range<usize>, Range<usize>)> {
    let middle = run.start + run.len() / 2;
    (run.len() > 1).then_some((run.start..middle, middle..run.end))
}
