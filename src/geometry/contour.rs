//! Closed chains of elements.

use std::f64::consts::TAU;
use std::sync::{Arc, OnceLock};

use super::tolerance::{FIT, SAME_POINT, SLIVER};
use super::{Bounds, Circle, Element, Point};

/// A closed chain of elements with its region on the left: anticlockwise outside, clockwise for
/// a hole.
///
/// Clones share the elements, since the levels of a pocket have most of their islands in common.
#[derive(Clone, Debug, Default)]
pub struct Contour(Arc<Chain>);

#[derive(Debug, Default)]
struct Chain {
    elements: Vec<Element>,
    bounds: OnceLock<Bounds>,
    area: OnceLock<f64>,
    length: OnceLock<f64>,
}

impl Contour {
    /// Wraps a chain that is already closed. Each element must begin where the one before it ends.
    pub fn new(elements: Vec<Element>) -> Self {
        Self(Arc::new(Chain { elements, ..Chain::default() }))
    }

    /// An id that a contour shares with its clones, and with no other contour alive at the same time.
    pub fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// Closes a chain by adding a line across each gap. A gap that is only rounding error is closed by moving the
    /// element's end, and an element that short is dropped.
    pub fn closing_gaps(elements: &[Element]) -> Self {
        let are_apart = |a: Point, b: Point| a.distance_squared(b) > SAME_POINT * SAME_POINT;
        let kept = elements.iter().filter(|element| are_apart(element.start, element.end));
        let joints = kept.clone().zip(kept.cycle().skip(1).map(|next| next.start));
        let counts =
            joints.clone().map(|(element, next)| 1 + usize::from(are_apart(element.end, next)));
        let mut closed = Vec::with_capacity(counts.sum());
        for (&element, next) in joints {
            match are_apart(element.end, next) {
                true => closed.extend([element, Element::line(element.end, next)]),
                false => closed.push(Element { end: next, ..element }),
            }
        }
        Self::new(closed)
    }

    /// The polygon with these corners.
    pub fn polygon(corners: &[Point]) -> Self {
        let ends = corners.iter().cycle().skip(1);
        corners.iter().zip(ends).map(|(&start, &end)| Element::line(start, end)).collect()
    }

    /// A circle, anticlockwise.
    pub fn circle(Circle { centre, radius }: Circle) -> Self {
        let (east, west) = (centre + Point::X * radius, centre - Point::X * radius);
        Self::new(
            [(east, west), (west, east)]
                .map(|(start, end)| Element { start, end, bulge: 1.0 })
                .into(),
        )
    }

    /// The area enclosed, negative for a hole.
    pub fn area(&self) -> f64 {
        *self
            .0
            .area
            .get_or_init(|| self.iter().map(|element| element.area_from(self[0].start)).sum())
    }

    /// The perimeter.
    pub fn length(&self) -> f64 {
        *self.0.length.get_or_init(|| self.iter().map(Element::length).sum())
    }

    /// The smallest box around the contour.
    pub fn bounds(&self) -> Bounds {
        *self
            .0
            .bounds
            .get_or_init(|| self.iter().map(Element::bounds).fold(Bounds::EMPTY, Bounds::union))
    }

    /// The same chain with inside and outside exchanged.
    pub fn reversed(&self) -> Self {
        self.iter().rev().map(Element::reversed).collect()
    }

    /// A polygon that deviates from the contour by at most `error`.
    pub fn flattened(&self, error: f64) -> Vec<Point> {
        let mut corners = Vec::with_capacity(2 * self.len());
        self.iter().for_each(|element| element.flattened(error).for_each(|at| corners.push(at)));
        corners
    }

    /// The circle that the contour follows, if it follows one.
    pub fn as_circle(&self) -> Option<Circle> {
        /// In mm. Exporters that write circles as non-rational splines miss them by a few microns.
        const MAX_OUT_OF_ROUND: f64 = 5.0 * FIT;
        let centre = self.bounds().centre();
        let radius = self.length() / TAU;
        let is_round = self
            .iter()
            .flat_map(|element| [element.start, element.middle()])
            .all(|point| (point.distance(centre) - radius).abs() < MAX_OUT_OF_ROUND);
        (is_round && radius > MAX_OUT_OF_ROUND).then_some(Circle { centre, radius })
    }

    /// Whether the contour is too narrow to be anything but the gap between two copies of one curve.
    pub fn is_sliver(&self) -> bool {
        2.0 * self.area().abs() <= SLIVER * self.length()
    }
}

impl std::ops::Deref for Contour {
    type Target = [Element];

    fn deref(&self) -> &[Element] {
        &self.0.elements
    }
}

impl PartialEq for Contour {
    fn eq(&self, other: &Self) -> bool {
        self[..] == other[..]
    }
}

impl FromIterator<Element> for Contour {
    fn from_iter<I: IntoIterator<Item = Element>>(elements: I) -> Self {
        Self::new(elements.into_iter().collect())
    }
}
