//! A hierarchy over contours, for questions about nearness.
//!
//! Each node bounds a run of elements by a capsule around its chord. A capsule hugs a smooth wall
//! far closer than a box does, so a disc that rests on the wall meets few nodes however finely the
//! wall is divided.

use std::ops::{ControlFlow, Range};

use super::{BoundsIndex, Element, Point, Region};

/// Up to this many elements, a scan is quicker than the hierarchy.
const FEW: usize = 24;

/// All points within `radius` of the line from `start` to `end`.
#[derive(Clone, Copy, Debug)]
pub struct Capsule {
    /// One end of the spine.
    pub start: Point,
    /// The other end.
    pub end: Point,
    /// How far it reaches from the spine.
    pub radius: f64,
}

impl Capsule {
    /// The points within `radius` of the element, and a few more if it is an arc.
    pub fn around(element: &Element, radius: f64) -> Self {
        Self { start: element.start, end: element.end, radius: radius + element.sagitta() }
    }

    #[inline]
    fn squared_to_spine(&self, point: Point) -> f64 {
        let spine = self.end - self.start;
        let share = (point - self.start).dot(spine) / spine.length_squared().max(f64::MIN_POSITIVE);
        point.distance_squared(self.start + spine * share.clamp(0.0, 1.0))
    }

    #[inline(always)]
    fn overlaps(&self, other: &Self) -> bool {
        if self.start == self.end {
            return other.squared_to_spine(self.start) <= (self.radius + other.radius).powi(2);
        }
        let gap = (self.start.min(self.end) - other.start.max(other.end))
            .max(other.start.min(other.end) - self.start.max(self.end));
        gap.max_element() <= self.radius + other.radius && self.spines_are_near(other)
    }

    fn spines_are_near(&self, other: &Self) -> bool {
        let reach = (self.radius + other.radius).powi(2);
        let near =
            |a: &Self, b: &Self| [b.start, b.end].iter().any(|&p| a.squared_to_spine(p) <= reach);
        let straddles = |a: &Self, b: &Self| {
            let side = |point: Point| (a.end - a.start).perp_dot(point - a.start);
            side(b.start) * side(b.end) < 0.0
        };
        near(self, other) || near(other, self) || (straddles(self, other) && straddles(other, self))
    }
}

/// The elements of a region, numbered in order, with a hierarchy over each contour.
pub struct ContourTree {
    elements: Vec<Element>,
    contours: Vec<Range<usize>>,
    index: BoundsIndex,
    /// The capsule of each run of two or more, kept under the number at which the run is halved.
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
            let members = &tree.elements[run];
            let mut capsule = Capsule {
                start: members[0].start,
                end: members[members.len() - 1].end,
                radius: 0.0,
            };
            for member in members {
                let far = capsule
                    .squared_to_spine(member.start)
                    .max(capsule.squared_to_spine(member.end));
                capsule.radius = capsule.radius.max(far.sqrt() + member.sagitta());
            }
            tree.capsules[second.start] = capsule;
            pending.extend([first, second]);
        }
        tree
    }

    /// All elements, by number.
    pub fn elements(&self) -> &[Element] {
        &self.elements
    }

    /// The numbers of each contour's elements.
    pub fn contours(&self) -> &[Range<usize>] {
        &self.contours
    }

    /// Calls `visit` for every element that may reach into the capsule, starting near number
    /// `first`. The visitor may shrink the capsule as it goes, or stop the search.
    pub fn visit(
        &self,
        mut query: Capsule,
        first: usize,
        visit: &mut impl FnMut(usize, &mut Capsule) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let own = self.contours.partition_point(|run| run.end <= first);
        if let Some(run) = self.contours.get(own) {
            self.descend(run.clone(), &mut query, first, visit)?;
        }
        if self.contours.len() < 2 {
            return ControlFlow::Continue(());
        }
        let bounds = super::Bounds::around([query.start, query.end]).grown(query.radius);
        self.index.visit(bounds, |other| match other == own {
            true => ControlFlow::Continue(()),
            false => self.descend(self.contours[other].clone(), &mut query, first, visit),
        })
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
        let mut visit =
            |i: usize, _: &mut Capsule| match self.elements[i].distance(point) < distance {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            };
        self.visit(Capsule { start: point, end: point, radius: distance }, 0, &mut visit).is_break()
    }

    /// Whether some element is nearer to a straight one than `distance`.
    pub fn is_near(&self, line: &Element, distance: f64) -> bool {
        let query = Capsule { start: line.start, end: line.end, radius: distance };
        if self.elements.len() <= FEW {
            return self.elements.iter().any(|element| {
                query.overlaps(&Capsule::around(element, 0.0))
                    && element.is_near_line(line, distance)
            });
        }
        let mut visit =
            |i: usize, _: &mut Capsule| match self.elements[i].is_near_line(line, distance) {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            };
        self.visit(query, 0, &mut visit).is_break()
    }

    /// How many times the contours wind anticlockwise around the point.
    pub fn winding(&self, point: Point) -> i32 {
        let of_contour = |run: &Range<usize>| match self.elements.get(run.start) {
            Some(first) if !run.is_empty() => self.crossings(run.clone(), first.start, point),
            _ => 0,
        };
        let mut turns = 0;
        let _ = self.index.visit(super::Bounds::around([point]), |i| {
            turns += of_contour(&self.contours[i]);
            ControlFlow::Continue(())
        });
        turns
    }

    /// The crossings of a run that leads to `end`. Far from the point, its chord stands in for it.
    fn crossings(&self, run: Range<usize>, end: Point, point: Point) -> i32 {
        let members = &self.elements[run.clone()];
        let Some((low, high)) = halves(&run).filter(|_| run.len() > FEW) else {
            let (mut sum, mut end) = (0, end);
            for member in members.iter().rev() {
                sum += crossings_of(member, end, point);
                end = member.start;
            }
            return sum;
        };
        let capsule = &self.capsules[high.start];
        if capsule.squared_to_spine(point) > capsule.radius.powi(2) + 1e-9 {
            return crossings_of(&Element::line(members[0].start, end), end, point);
        }
        self.crossings(low, self.elements[high.start].start, point)
            + self.crossings(high, end, point)
    }
}

/// How often an element that leads to `end` rises across the ray from the point along x, less how
/// often it falls. On a tie the point is taken as a hair to the right, and far less above.
#[inline]
fn crossings_of(element: &Element, end: Point, point: Point) -> i32 {
    let Element { start, bulge, .. } = *element;
    let chord = end - start;
    let is_left = match chord.perp_dot(point - start) {
        0.0 => chord.y < 0.0 || (chord.y == 0.0 && chord.x > 0.0),
        side => side > 0.0,
    };
    let (starts_below, ends_below) = (start.y <= point.y, end.y <= point.y);
    let of_chord = i32::from(starts_below & !ends_below & is_left)
        - i32::from(!starts_below & ends_below & !is_left);
    // The segment between an arc and its chord is wound around once more. It lies within half the
    // chord or the sagitta of the chord's middle, so most points need no closer look.
    let is_in_segment = bulge != 0.0
        && point.distance_squared(start.midpoint(end))
            < chord.length_squared() * (1.0 + bulge * bulge) / 3.0
        && is_left == (bulge < 0.0)
        && element.distance_to_left(point) * bulge > 0.0;
    of_chord + if is_in_segment { bulge.signum() as i32 } else { 0 }
}

fn halves(run: &Range<usize>) -> Option<(Range<usize>, Range<usize>)> {
    let middle = run.start + run.len() / 2;
    (run.len() > 1).then_some((run.start..middle, middle..run.end))
}
