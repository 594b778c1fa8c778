//! A bounding volume hierarchy over contours, for distance and winding queries.
//!
//! Each node bounds a run of elements by a capsule around its chord. A capsule fits a smooth wall
//! far tighter than a box does, so a disc that rests on the wall meets few nodes however finely the
//! wall is divided.

use std::ops::{ControlFlow, Range};

use super::{Bounds, BoundsIndex, Element, Point, Region};

/// Up to this many elements, a scan is quicker than the hierarchy.
const FEW: usize = 24;

/// All points within `radius` of the line from `start` to `end`.
#[derive(Clone, Copy, Debug)]
pub struct Capsule {
    /// One end of the centre line.
    pub start: Point,
    /// The other end.
    pub end: Point,
    /// How far the capsule reaches from the centre line.
    pub radius: f64,
}

impl Capsule {
    /// The points within `radius` of the element, and a few more if it is an arc.
    pub fn around(element: &Element, radius: f64) -> Self {
        Self { start: element.start, end: element.end, radius: radius + element.max_sagitta() }
    }

    /// A capsule that holds all the elements, with the chord of their chain as its centre line.
    fn around_chain(chain: &[Element]) -> Self {
        let mut capsule =
            Self { start: chain[0].start, end: chain[chain.len() - 1].end, radius: 0.0 };
        for element in chain {
            let furthest = capsule
                .distance_squared_to_axis(element.start)
                .max(capsule.distance_squared_to_axis(element.end));
            capsule.radius = capsule.radius.max(furthest.sqrt() + element.sagitta());
        }
        capsule
    }

    /// The squared distance from the point to the centre line.
    #[inline]
    fn distance_squared_to_axis(&self, point: Point) -> f64 {
        let axis = self.end - self.start;
        let fraction =
            (point - self.start).dot(axis) / axis.length_squared().max(f64::MIN_POSITIVE);
        point.distance_squared(self.start + axis * fraction.clamp(0.0, 1.0))
    }

    /// Whether the squared distance from the point to the centre line is at most `reach_squared`. This is the
    /// innermost test of every query, so it neither divides nor branches.
    #[inline(always)]
    fn is_near_axis(&self, point: Point, reach_squared: f64) -> bool {
        let (axis, offset) = (self.end - self.start, point - self.start);
        let (along, length_squared) = (offset.dot(axis), axis.length_squared());
        let is_beside = (along > 0.0) & (along < length_squared);
        (is_beside & (axis.perp_dot(offset).powi(2) <= reach_squared * length_squared))
            | (offset.length_squared() <= reach_squared)
            | (point.distance_squared(self.end) <= reach_squared)
    }

    #[inline(always)]
    fn overlaps(&self, other: &Self) -> bool {
        if self.start == self.end {
            return other.is_near_axis(self.start, (self.radius + other.radius).powi(2));
        }
        let gap = (self.start.min(self.end) - other.start.max(other.end))
            .max(other.start.min(other.end) - self.start.max(self.end));
        gap.max_element() <= self.radius + other.radius && self.axes_are_near(other)
    }

    /// Whether the centre lines come within the sum of the radii. The outcome of each step is hard to predict, so it is
    /// quicker to take them all than to branch.
    fn axes_are_near(&self, other: &Self) -> bool {
        let reach_squared = (self.radius + other.radius).powi(2);
        self.reaches_an_end(other, reach_squared)
            | other.reaches_an_end(self, reach_squared)
            | (self.separates_ends(other) & other.separates_ends(self))
    }

    #[inline(always)]
    fn reaches_an_end(&self, other: &Self, reach_squared: f64) -> bool {
        self.is_near_axis(other.start, reach_squared) | self.is_near_axis(other.end, reach_squared)
    }

    /// Whether the other capsule's ends lie on opposite sides of this one's extended centre line.
    #[inline]
    fn separates_ends(&self, other: &Self) -> bool {
        let axis = self.end - self.start;
        axis.perp_dot(other.start - self.start) * axis.perp_dot(other.end - self.start) < 0.0
    }
}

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

/// Sums [`crossings_of`] over some elements that lead to `end`.
#[inline]
pub(super) fn winding_of_chain(chain: &[Element], mut end: Point, point: Point) -> i32 {
    let mut sum = 0;
    for element in chain.iter().rev() {
        sum += crossings_of(element, end, point);
        end = element.start;
    }
    sum
}

/// Counts the signed crossings of an element with the ray from the point along +x: 1 for each upward
/// one and −1 for each downward one. The element is taken to end at `end`, which closes any gap to the
/// next. Ties are broken as if the point lay slightly to the right, and by far less above.
#[inline(always)]
pub(super) fn crossings_of(element: &Element, end: Point, point: Point) -> i32 {
    let Element { start, bulge, .. } = *element;
    let chord = end - start;
    let is_left = match chord.perp_dot(point - start) {
        0.0 => chord.y < 0.0 || (chord.y == 0.0 && chord.x > 0.0),
        side => side > 0.0,
    };
    let (starts_below, ends_below) = (start.y <= point.y, end.y <= point.y);
    let of_chord = i32::from(starts_below & !ends_below & is_left)
        - i32::from(!starts_below & ends_below & !is_left);
    // A point in the circular segment between an arc and its chord gets one more turn. The segment
    // lies within half the chord, or the sagitta, of the chord's middle, which rules out most points.
    let is_in_segment = bulge != 0.0
        && point.distance_squared(start.midpoint(end))
            < chord.length_squared() * (1.0 + bulge * bulge) / 3.0
        && is_left == (bulge < 0.0)
        && element.distance_to_left(point) * bulge > 0.0;
    of_chord + if is_in_segment { bulge.signum() as i32 } else { 0 }
}

/// Splits a run into its two children in the hierarchy. Returns `None` for a leaf.
fn halves(run: &Range<usize>) -> Option<(Range<usize>, Range<usize>)> {
    let middle = run.start + run.len() / 2;
    (run.len() > 1).then_some((run.start..middle, middle..run.end))
}
