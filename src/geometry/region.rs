//! The regions that contours bound.

use std::f64::consts::TAU;

use super::contours::Contours;
use super::winding::winding_of_chain;
use super::{Bounds, Contour, Element, Point};

/// An area of the plane: the points that the contours wind around anticlockwise.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Region {
    /// Outlines and holes, in any order.
    pub contours: Contours,
}

impl Region {
    /// The inside of a box.
    pub fn rectangle(bounds: Bounds) -> Self {
        Self::from_iter([Contour::polygon(&bounds.corners())])
    }

    /// Whether the region has no contour.
    pub fn is_empty(&self) -> bool {
        self.contours.is_empty()
    }

    /// Every element of every contour.
    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        self.contours.iter().flat_map(|contour| contour.iter())
    }

    /// The area in mm², exact for arcs too.
    pub fn area(&self) -> f64 {
        self.contours.area()
    }

    /// The length of all contours.
    pub fn perimeter(&self) -> f64 {
        self.contours.length()
    }

    /// The smallest box around the region.
    pub fn bounds(&self) -> Bounds {
        self.contours.bounds()
    }

    /// Whether the point is inside. A point on the boundary may go either way.
    pub fn contains(&self, point: Point) -> bool {
        self.elements().map(|element| element.angle_from(point)).sum::<f64>() > TAU / 2.0
    }

    /// How many times the contours go anticlockwise around the point. For many points, a [`super::ContourTree`] is quicker.
    pub fn winding(&self, point: Point) -> i32 {
        let around = self.contours.overlapping(Bounds::around([point]));
        around.map(|contour| winding_of_chain(contour, contour[0].start, point)).sum()
    }

    /// Keeps the contours whose boxes overlap `bounds`. Within that box, the region is unchanged.
    pub fn near(&self, bounds: Bounds) -> Self {
        self.contours.overlapping(bounds).cloned().collect()
    }

    /// The holes alone. For the air around a part, they are the part's walls.
    pub fn holes(&self) -> Self {
        Self { contours: self.contours.holes() }
    }

    /// Up to `count` points that lie `inset` inside the boundary, spread along it.
    pub fn points_inside(&self, count: usize, inset: f64) -> Vec<Point> {
        let step = self.elements().count().div_ceil(count).max(1);
        let elements = self.elements().step_by(step);
        let points = elements.map(|e| e.middle() + e.chord().normalize_or_zero().perp() * inset);
        points.filter(|&point| self.winding(point) > 0).collect()
    }

    /// The contours with inside and outside exchanged.
    pub fn reversed(&self) -> impl Iterator<Item = Contour> {
        self.contours.iter().map(Contour::reversed)
    }

    /// The region after a translation, rotation or uniform scaling.
    pub fn mapped(&self, map: impl Fn(Point) -> Point) -> Self {
        self.contours
            .iter()
            .map(|contour| contour.iter().map(|e| e.mapped(&map)).collect::<Contour>())
            .collect()
    }

    /// The region mirrored in the x axis.
    pub fn mirrored(&self) -> Self {
        self.reversed().map(|contour| contour.iter().map(mirrored).collect::<Contour>()).collect()
    }
}

fn mirrored(element: &Element) -> Element {
    Element { bulge: -element.bulge, ..element.mapped(|point| point.with_y(-point.y)) }
}

impl FromIterator<Contour> for Region {
    fn from_iter<I: IntoIterator<Item = Contour>>(contours: I) -> Self {
        Self::from(Vec::from_iter(contours.into_iter().filter(|contour| !contour.is_empty())))
    }
}

impl From<Vec<Contour>> for Region {
    fn from(contours: Vec<Contour>) -> Self {
        Self { contours: contours.into() }
    }
}
