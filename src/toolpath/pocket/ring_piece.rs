//! The pieces into which a ring is divided while it is trimmed.

use crate::geometry::{Element, Point};
use crate::toolpath::chain::Chain;

/// Two elements meet at a corner if the cosine of the turn between them is less than this: 0.8°.
const CORNER_COSINE: f64 = 0.9999;

/// A range of distances along a chain, in mm.
#[derive(Clone, Copy)]
pub struct Interval {
    pub from: f64,
    pub to: f64,
}

/// A piece of a ring, or a corner if it has no length.
#[derive(Clone, Copy)]
pub struct Piece {
    pub element: Element,
    /// Where it lies along the chain.
    pub interval: Interval,
}

impl Piece {
    fn corner(point: Point, distance: f64) -> Self {
        Self {
            element: Element::line(point, point),
            interval: Interval { from: distance, to: distance },
        }
    }

    pub fn length(&self) -> f64 {
        self.interval.to - self.interval.from
    }

    pub fn halves(&self) -> [Self; 2] {
        let (Element { start, end, bulge }, Interval { from, to }) = (self.element, self.interval);
        let (middle, halfway) = (self.element.middle(), from.midpoint(to));
        let bulge = bulge / (1.0 + (1.0 + bulge * bulge).sqrt());
        [(start, middle, from, halfway), (middle, end, halfway, to)].map(
            |(start, end, from, to)| Self {
                element: Element { start, end, bulge },
                interval: Interval { from, to },
            },
        )
    }

    /// How far its rays can be from the middle one, for a cutter of this radius, in mm.
    pub fn spread(&self, radius: f64) -> f64 {
        // An arc turns through less than four times its bulge, in radians.
        (self.length() + 4.0 * self.element.bulge.abs() * radius) / 2.0
    }
}

/// The elements of a chain in order. The rays into a corner end before the first ring, so that ring's corners are
/// pieces of their own.
pub fn pieces_of(chain: &Chain) -> Vec<Piece> {
    let last = &chain.elements[chain.elements.len() - 1];
    let (mut pieces, mut distance) = (Vec::with_capacity(2 * chain.elements.len() + 8), 0.0);
    let mut heading = last.tangents().1;
    for &element in &chain.elements {
        if chain.ring == 0 {
            let (start_heading, end_heading) = element.tangents();
            if heading.dot(start_heading) < CORNER_COSINE {
                pieces.push(Piece::corner(element.start, distance));
            }
            heading = end_heading;
        }
        let to = distance + element.length();
        pieces.push(Piece { element, interval: Interval { from: distance, to } });
        distance = to;
    }
    if chain.ring == 0 && !chain.is_loop {
        pieces.push(Piece::corner(last.end, distance));
    }
    pieces
}
