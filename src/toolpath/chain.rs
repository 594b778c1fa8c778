//! A connected stretch of tool path in the plan view.

use crate::geometry::tolerance::{FIT, WELD};
use crate::geometry::{Bounds, Contour, Element, Point};

/// A contour with no area is the centre line of a slot if it is longer than this, in mm. A shorter
/// one is the single point of an exact bore.
const MIN_SLOT_LENGTH: f64 = 20.0 * FIT;

/// Paths that are closer together than this, in mm, are the same path.
const SAME_PATH: f64 = 3.0 * FIT;

/// An element is not split within this fraction of either end, since that would leave a sliver.
const MIN_SPLIT_FRACTION: f64 = 1e-6;

/// Elements end to end, with the wall on their right, so that a clockwise spindle climb mills.
#[derive(Clone, Debug)]
pub struct Chain {
    pub elements: Vec<Element>,
    pub is_loop: bool,
    /// The number of its offset ring: how many stepovers it lies inside the path along the wall.
    pub ring: usize,
    /// Whether it has been turned round, so that it has the wall on its left and is milled conventionally.
    pub is_reversed: bool,
    /// Whether it runs between its ring and the next one outside, where those two may leave a cusp.
    pub is_for_cusp: bool,
}

impl Chain {
    /// A path right along a wall.
    pub fn new(elements: Vec<Element>, is_loop: bool) -> Self {
        Self { elements, is_loop, ring: 0, is_reversed: false, is_for_cusp: false }
    }

    /// The path around an offset contour. In a slot that fits the cutter exactly, the contour runs
    /// out and back along one line, and the return is dropped.
    pub fn around(contour: &Contour, ring: usize) -> Self {
        let mut chain = Self { ring, ..Self::new(contour.to_vec(), true) };
        if contour.length() > MIN_SLOT_LENGTH && contour.area().abs() < FIT * contour.length() {
            chain.elements.rotate_left(outermost_vertex(contour));
            while let [earlier @ .., last] = &chain.elements[..]
                && retraces(last, earlier)
            {
                chain.elements.pop();
                chain.is_loop = false;
            }
        }
        chain.elements.dedup_by(|later, earlier| absorb(earlier, later));
        chain
    }

    pub fn start(&self) -> Point {
        self.elements[0].start
    }

    pub fn end(&self) -> Point {
        self.elements[self.elements.len() - 1].end
    }

    pub fn reverse(&mut self) {
        self.elements.reverse();
        self.elements.iter_mut().for_each(|element| *element = element.reversed());
        self.is_reversed = !self.is_reversed;
    }

    /// 1 if the side away from the wall is on its left, and else -1.
    pub fn open_side(&self) -> f64 {
        if self.is_reversed { -1.0 } else { 1.0 }
    }

    /// Replaces the sharp corners between the lines of a loop by arcs of up to this radius. No arc passes further than
    /// `max_gap` from its corner.
    pub fn round_corners(&mut self, radius: f64, max_gap: f64) {
        let count = self.elements.len();
        let setbacks: Vec<_> = (0..count)
            .map(|index| {
                setback(&self.elements[index], &self.elements[(index + 1) % count], radius, max_gap)
            })
            .collect();
        let mut rounded = Vec::with_capacity(2 * count);
        for (index, &element) in self.elements.iter().enumerate() {
            let (next, heading) =
                (self.elements[(index + 1) % count], element.chord().normalize_or_zero());
            let (before, after) = (setbacks[(index + count - 1) % count], setbacks[index]);
            let end = element.end - heading * after;
            rounded.push(Element { start: element.start + heading * before, end, ..element });
            if after > 0.0 {
                let onward = next.chord().normalize_or_zero();
                rounded.push(Element::arc(
                    end,
                    next.start + onward * after,
                    heading.angle_to(onward),
                ));
            }
        }
        self.elements = rounded;
    }

    pub fn length(&self) -> f64 {
        self.elements.iter().map(Element::length).sum()
    }

    pub fn bounds(&self) -> Bounds {
        self.elements.iter().map(Element::bounds).fold(Bounds::EMPTY, Bounds::union)
    }

    /// The stretch between two distances along the chain, in mm. On a loop, it may run on past the
    /// start.
    pub fn between(&self, from: f64, to: f64) -> Self {
        let mut elements = Vec::new();
        let mut distance = 0.0;
        let circuits = if self.is_loop { 2 } else { 1 };
        for element in self.elements.iter().cycle().take(circuits * self.elements.len()) {
            let length = element.length();
            if distance >= to {
                break;
            } else if distance >= from && distance + length <= to {
                elements.push(*element);
            } else if distance + length > from {
                elements.push(element.between(
                    ((from - distance) / length).max(0.0),
                    ((to - distance) / length).min(1.0),
                ));
            }
            distance += length;
        }
        Self { elements, is_loop: false, ..*self }
    }

    /// The stretches that pass a test, which is made on pieces no longer than `step`. Each is longer by `margin` at both ends.
    pub fn stretches_where(
        &self,
        step: f64,
        margin: f64,
        test: impl Fn(&Element) -> bool,
    ) -> Vec<Self> {
        let mut ranges: Vec<[f64; 2]> = Vec::new();
        let mut distance = 0.0;
        for element in &self.elements {
            let length = element.length();
            let count = (length / step).ceil().max(1.0);
            for index in (0..count as u32).map(f64::from) {
                if test(&element.between(index / count, (index + 1.0) / count)) {
                    let from = distance + length * index / count - margin;
                    let earlier = ranges.pop_if(|last| last[1] >= from);
                    ranges.push([
                        earlier.map_or(from.max(0.0), |last| last[0]),
                        distance + length * (index + 1.0) / count + margin,
                    ]);
                }
            }
            distance += length;
        }
        match ranges[..] {
            [[from, to]] if from == 0.0 && to >= distance => vec![self.clone()],
            _ => ranges
                .into_iter()
                .map(|[from, to]| self.between(from, to.min(distance)))
                .filter(|stretch| !stretch.elements.is_empty())
                .collect(),
        }
    }

    /// The distance along the chain of its point that is closest to this one, in mm.
    pub fn distance_along(&self, point: Point) -> f64 {
        closest_point(&self.elements, point).map_or(
            0.0,
            |ClosestPoint { element, fraction, .. }| {
                let before: f64 = self.elements[..element].iter().map(Element::length).sum();
                before + fraction * self.elements[element].length()
            },
        )
    }

    /// Adds a move from a point of the chain out to `tip`, and one back.
    pub fn add_detour(&mut self, from: &ClosestPoint, tip: Point) {
        let whole = self.elements[from.element];
        let elements = [
            whole.between(0.0, from.fraction),
            Element::line(from.point, tip),
            Element::line(tip, from.point),
            whole.between(from.fraction, 1.0),
        ];
        let with_length =
            elements.into_iter().filter(|element| element.chord().length() > WELD / 10.0);
        self.elements.splice(from.element..=from.element, with_length);
    }

    /// Where a cutter that comes from this point would begin. A loop can be begun anywhere.
    pub fn nearest_start(&self, point: Point) -> Point {
        if self.is_loop {
            closest_point(&self.elements, point).map_or(point, |closest| closest.point)
        } else {
            self.start()
        }
    }

    /// Moves the start of a loop as close as possible to the point. An open chain is unchanged.
    pub fn move_start_near(&mut self, point: Point) {
        if !self.is_loop {
            return;
        }
        let Some(ClosestPoint { element, fraction, .. }) = closest_point(&self.elements, point)
        else {
            return;
        };
        self.elements.rotate_left(element);
        let first = self.elements[0];
        if fraction >= 1.0 - MIN_SPLIT_FRACTION {
            self.elements.rotate_left(1);
        } else if fraction > MIN_SPLIT_FRACTION {
            self.elements[0] = first.between(fraction, 1.0);
            self.elements.push(first.between(0.0, fraction));
        }
    }
}

/// Extends an element over the next, if that only closes a gap in a corner, or is short and all but in line with it. The
/// offsets of a spline have such a piece at each joint, and a control slows down for moves that short.
fn absorb(earlier: &mut Element, later: &Element) -> bool {
    /// In mm.
    const MAX_LENGTH: f64 = 0.05;
    const MAX_DEVIATION: f64 = 2.0 * WELD;
    /// The cosine of 0.5°.
    const MIN_COSINE: f64 = 0.999_96;
    let both = Element { end: later.end, ..*earlier };
    let squared = later.chord().length_squared();
    // A ring that has shrunk to all but a point must keep some length.
    if earlier.chord().length_squared() < 4.0 * squared {
        return false;
    }
    let fits = squared < WELD * WELD
        || (squared < MAX_LENGTH * MAX_LENGTH
            && earlier.tangents().1.dot(later.tangents().1) > MIN_COSINE
            && [earlier.middle(), earlier.end]
                .into_iter()
                .all(|point| both.distance(point) < MAX_DEVIATION));
    if fits {
        *earlier = both;
    }
    fits
}

/// How far before a corner its rounding begins. Zero unless it is a sharp left turn between two lines.
fn setback(arriving: &Element, leaving: &Element, radius: f64, max_gap: f64) -> f64 {
    /// The turns that are rounded, in radians.
    const TURNS: std::ops::Range<f64> = 0.3..2.7;
    /// The most of a line that the arc at one end may take.
    const MAX_FRACTION: f64 = 0.45;
    let turn = arriving.chord().angle_to(leaving.chord());
    if arriving.bulge != 0.0 || leaving.bulge != 0.0 || !TURNS.contains(&turn) {
        return 0.0;
    }
    let radius = radius.min(max_gap / (1.0 / (turn / 2.0).cos() - 1.0));
    let setback =
        (radius * (turn / 2.0).tan()).min(MAX_FRACTION * arriving.length().min(leaving.length()));
    if setback > MIN_SLOT_LENGTH { setback } else { 0.0 }
}

/// The index of the element that starts farthest from the contour's centre: one end of a slot.
fn outermost_vertex(contour: &Contour) -> usize {
    let centre = contour.bounds().centre();
    let distances = contour.iter().map(|element| element.start.distance_squared(centre));
    distances.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index)
}

/// The point of a list of elements that is closest to some other point.
pub struct ClosestPoint {
    /// The index of the element that it lies on.
    element: usize,
    /// How far it lies along that element, from 0 to 1.
    fraction: f64,
    pub point: Point,
}

pub fn closest_point(elements: &[Element], point: Point) -> Option<ClosestPoint> {
    let distances = elements.iter().map(|element| element.distance(point)).enumerate();
    let (element, _) = distances.min_by(|a, b| a.1.total_cmp(&b.1))?;
    let fraction = elements[element].fraction_at(point).clamp(0.0, 1.0);
    Some(ClosestPoint { element, fraction, point: elements[element].point_at(fraction) })
}

/// Whether following the element would only repeat part of `path`.
pub fn retraces(element: &Element, path: &[Element]) -> bool {
    [element.middle(), element.start, element.end]
        .into_iter()
        .all(|point| path.iter().rev().any(|other| other.distance(point) < SAME_PATH))
}
