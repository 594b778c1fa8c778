//! Removes spikes: hairlines where a contour runs out along one copy of a curve and back along another.
//!
//! They have no area, but one that stands out from a wall would stop a cutter.

use crate::geometry::tolerance::SLIVER;
use crate::geometry::{Contour, Element};

/// A contour turns back where the cosine between its tangents is under this: by more than 162°.
const REVERSAL_COSINE: f64 = -0.95;

impl Contour {
    /// The contour without any part that it retraces to within [`SLIVER`].
    pub(super) fn without_spikes(self) -> Self {
        if !has_reversal(&self) {
            return self;
        }
        // The second pass is for a spike at the contour's start.
        let mut chain = remove_retraced(&self);
        let half = chain.len() / 2;
        chain.rotate_left(half);
        Self::closing_gaps(&remove_retraced(&chain))
    }
}

/// Whether the contour turns back anywhere. Elements as short as a spike's tip are skipped.
fn has_reversal(contour: &Contour) -> bool {
    let long = contour.iter().filter(|element| element.chord().length_squared() > SLIVER * SLIVER);
    long.clone().zip(long.cycle().skip(1)).any(|(a, b)| turns_back(a, b))
}

fn turns_back(a: &Element, b: &Element) -> bool {
    /// Two arcs with less bulge than this between them leave their chords by under 69° in all.
    const SLIGHT_BULGE: f64 = 0.6;
    let goes_on = a.chord().dot(b.chord()) > 0.0 && a.bulge.abs() + b.bulge.abs() < SLIGHT_BULGE;
    !goes_on && a.tangents().1.dot(b.tangents().0) < REVERSAL_COSINE
}

fn lies_on(element: &Element, other: &Element) -> bool {
    [element.start, element.middle(), element.end]
        .iter()
        .all(|&point| other.distance(point) <= SLIVER)
}

/// Removes the retraced parts of an open chain, which leaves gaps of up to [`SLIVER`].
fn remove_retraced(elements: &[Element]) -> Vec<Element> {
    let mut chain = Vec::new();
    for &element in elements {
        push_unless_retraced(&mut chain, element);
    }
    chain
}

/// Appends an element, after cancelling whatever part of it runs back along the chain's end.
fn push_unless_retraced(chain: &mut Vec<Element>, mut next: Element) {
    while let Some(last) = chain.last_mut() {
        if last.end.distance(next.end).max(next.chord().length()) <= SLIVER {
            return;
        } else if !turns_back(last, &next) {
            break;
        } else if lies_on(last, &next) {
            next = next.between(next.fraction_at(last.start).clamp(0.0, 1.0), 1.0);
            chain.pop();
        } else if lies_on(&next, last) {
            *last = last.between(0.0, last.fraction_at(next.end).clamp(0.0, 1.0));
            return;
        } else {
            break;
        }
    }
    chain.push(next);
}
