//! Closed chains of elements, and the regions that they bound.

use std::f64::consts::TAU;

use super::tolerance::{FIT, SLIVER};
use super::{Bounds, Circle, Element, Point};

/// A closed chain of elements with its region on the left: anticlockwise outside, clockwise for
/// a hole.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Contour(pub Vec<Element>);

impl Contour {
    /// The chain, with a line across each gap.
    pub fn closing(elements: &[Element]) -> Self {
        let mut closed = Vec::with_capacity(elements.len());
        for (element, next) in elements.iter().zip(elements.iter().cycle().skip(1)) {
            closed.push(*element);
            if element.end != next.start {
                closed.push(Element::line(element.end, next.start));
            }
        }
        closed.retain(|element| element.start != element.end);
        Self(closed)
    }

    /// Straight sides through the corners.
    pub fn polygon(corners: &[Point]) -> Self {
        let ends = corners.iter().cycle().skip(1);
        Self(corners.iter().zip(ends).map(|(&start, &end)| Element::line(start, end)).collect())
    }

    /// A circle, anticlockwise.
    pub fn circle(Circle { centre, radius }: Circle) -> Self {
        let (east, west) = (centre + Point::X * radius, centre - Point::X * radius);
        Self(
            [(east, west), (west, east)]
                .map(|(start, end)| Element { start, end, bulge: 1.0 })
                .into(),
        )
    }

    /// The area enclosed, negative for a hole.
    pub fn area(&self) -> f64 {
        self.0.iter().map(|element| element.area_from(self.0[0].start)).sum()
    }

    /// The length all round.
    pub fn length(&self) -> f64 {
        self.0.iter().map(Element::length).sum()
    }

    /// The smallest box around the contour.
    pub fn bounds(&self) -> Bounds {
        self.0.iter().map(Element::bounds).fold(Bounds::EMPTY, Bounds::union)
    }

    /// The same chain with inside and outside exchanged.
    pub fn reversed(&self) -> Self {
        Self(self.0.iter().rev().map(Element::reversed).collect())
    }

    /// A polygon that strays from the contour by at most `error`.
    pub fn flattened(&self, error: f64) -> Vec<Point> {
        self.0.iter().flat_map(|element| element.flattened(error)).collect()
    }

    /// The circle that the contour follows, if it follows one.
    pub fn as_circle(&self) -> Option<Circle> {
        // Exporters that write circles as plain splines miss them by a few microns.
        const ROUND: f64 = 5.0 * FIT;
        let centre = self.bounds().centre();
        let radius = self.length() / TAU;
        let on_circle = |point: Point| (point.distance(centre) - radius).abs() < ROUND;
        let round = self.0.iter().all(|e| on_circle(e.start) && on_circle(e.middle()));
        (round && radius > ROUND).then_some(Circle { centre, radius })
    }

    /// Whether it is too narrow to be anything but the gap between two copies of one curve.
    pub fn is_sliver(&self) -> bool {
        2.0 * self.area().abs() <= SLIVER * self.length()
    }
}

/// The points that its contours wind around.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Region {
    /// Outlines and holes, in any order.
    pub contours: Vec<Contour>,
}

impl Region {
    /// The inside of a box.
    pub fn rectangle(bounds: Bounds) -> Self {
        Self::from_iter([Contour::polygon(&bounds.corners())])
    }

    /// Whether it has no contour.
    pub fn is_empty(&self) -> bool {
        self.contours.is_empty()
    }

    /// Every element of every contour.
    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        self.contours.iter().flat_map(|contour| &contour.0)
    }

    /// The area in mm², exact for arcs too.
    pub fn area(&self) -> f64 {
        // An empty sum would be minus zero, which prints as such.
        self.contours.iter().map(Contour::area).fold(0.0, |sum, area| sum + area)
    }

    /// The length of all contours.
    pub fn perimeter(&self) -> f64 {
        self.contours.iter().map(Contour::length).sum()
    }

    /// The smallest box around the region.
    pub fn bounds(&self) -> Bounds {
        self.contours.iter().map(Contour::bounds).fold(Bounds::EMPTY, Bounds::union)
    }

    /// Whether the point is inside. A point on the boundary may go either way.
    pub fn contains(&self, point: Point) -> bool {
        self.elements().map(|element| element.angle_from(point)).sum::<f64>() > TAU / 2.0
    }

    /// The contours with inside and outside exchanged.
    pub fn reversed(&self) -> impl Iterator<Item = Contour> {
        self.contours.iter().map(Contour::reversed)
    }

    /// The region after a move, turn or uniform scaling.
    pub fn mapped(&self, map: impl Fn(Point) -> Point) -> Self {
        let moved = |contour: &Contour| Contour(contour.0.iter().map(|e| e.mapped(&map)).collect());
        self.contours.iter().map(moved).collect()
    }

    /// The region as a mirror along the x axis shows it.
    pub fn mirrored(&self) -> Self {
        let mirror = |e: &Element| Element { bulge: -e.bulge, ..e.mapped(|p| p.with_y(-p.y)) };
        self.reversed().map(|contour| Contour(contour.0.iter().map(mirror).collect())).collect()
    }
}

impl FromIterator<Contour> for Region {
    fn from_iter<I: IntoIterator<Item = Contour>>(contours: I) -> Self {
        Self { contours: contours.into_iter().filter(|contour| !contour.0.is_empty()).collect() }
    }
}
