//! A stretch of path at one level.

use crate::geometry::tolerance::FIT;
use crate::geometry::{Bounds, Contour, Element, Point};

/// Elements end to end, with the wall on their right. A cutter that turns clockwise then climbs.
#[derive(Clone, Debug)]
pub struct Chain {
    pub elements: Vec<Element>,
    pub is_loop: bool,
    /// How many stepovers it lies inside the path along the wall.
    pub ring: usize,
}

impl Chain {
    /// Where the cutter fits exactly, the contour runs out and back. The way back is left off.
    pub fn around(contour: &Contour, ring: usize) -> Self {
        let mut chain = Self { elements: contour.to_vec(), is_loop: true, ring };
        if contour.length() > 20.0 * FIT && contour.area().abs() < FIT * contour.length() {
            let centre = contour.bounds().centre();
            let away = |i: &usize| contour[*i].start.distance_squared(centre);
            let tip = (0..contour.len()).max_by(|a, b| away(a).total_cmp(&away(b))).unwrap_or(0);
            chain.elements.rotate_left(tip);
            while let [earlier @ .., last] = &chain.elements[..]
                && lies_on(last, earlier)
            {
                chain.elements.pop();
                chain.is_loop = false;
            }
        }
        chain
    }

    pub fn start(&self) -> Point {
        self.elements[0].start
    }

    pub fn length(&self) -> f64 {
        self.elements.iter().map(Element::length).sum()
    }

    pub fn bounds(&self) -> Bounds {
        self.elements.iter().map(Element::bounds).fold(Bounds::EMPTY, Bounds::union)
    }

    /// The part between two lengths along it. On a loop it may run past the start.
    pub fn between(&self, from: f64, to: f64) -> Self {
        let (mut elements, mut before) = (Vec::new(), 0.0);
        let laps = if self.is_loop { 2 } else { 1 };
        for element in self.elements.iter().cycle().take(laps * self.elements.len()) {
            let length = element.length();
            if before >= to {
                break;
            } else if before >= from && before + length <= to {
                elements.push(*element);
            } else if before + length > from {
                elements.push(element.between(
                    ((from - before) / length).max(0.0),
                    ((to - before) / length).min(1.0),
                ));
            }
            before += length;
        }
        Self { elements, is_loop: false, ring: self.ring }
    }

    /// Where it would be begun by a cutter that is at this point.
    pub fn start_from(&self, point: Point) -> Point {
        if self.is_loop {
            nearest(&self.elements, point).map_or(point, |place| place.point)
        } else {
            self.start()
        }
    }

    /// Has a loop begin at its nearest place to the point.
    pub fn begin_near(&mut self, point: Point) {
        let Some(Place { element, share, .. }) =
            nearest(&self.elements, point).filter(|_| self.is_loop)
        else {
            return;
        };
        self.elements.rotate_left(element);
        let first = self.elements[0];
        if share >= 1.0 - 1e-6 {
            self.elements.rotate_left(1);
        } else if share > 1e-6 {
            self.elements[0] = first.between(share, 1.0);
            self.elements.push(first.between(0.0, share));
        }
    }
}

/// A point on one of several elements.
pub struct Place {
    element: usize,
    share: f64,
    pub point: Point,
}

pub fn nearest(elements: &[Element], point: Point) -> Option<Place> {
    let distances = elements.iter().map(|element| element.distance(point)).enumerate();
    let (element, _) = distances.min_by(|a, b| a.1.total_cmp(&b.1))?;
    let share = elements[element].share_of(point).clamp(0.0, 1.0);
    Some(Place { element, share, point: elements[element].point_at(share) })
}

/// Whether following the element would only repeat the others.
pub fn lies_on(element: &Element, others: &[Element]) -> bool {
    let is_on = |point: Point| others.iter().rev().any(|other| other.distance(point) < 3.0 * FIT);
    is_on(element.middle()) && is_on(element.start) && is_on(element.end)
}
