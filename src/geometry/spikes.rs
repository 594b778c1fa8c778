//! Removes hairlines, where a contour runs out along one copy of a curve and back along another.
//!
//! They have no area, but one that stands out from a wall would stop a cutter.

use super::tolerance::SLIVER;
use super::{Contour, Element};

impl Contour {
    /// The contour without any stretch that it retraces to within [`SLIVER`].
    pub(super) fn without_spikes(self) -> Self {
        let long = || self.iter().filter(|element| element.chord().length() > SLIVER);
        if !long().zip(long().cycle().skip(1)).any(|(a, b)| turns_back(a, b)) {
            return self;
        }
        // The second pass is for a spike at the contour's start.
        let mut chain = retraced_out(&self);
        let half = chain.len() / 2;
        chain.rotate_left(half);
        Self::closing(&retraced_out(&chain))
    }
}

fn turns_back(a: &Element, b: &Element) -> bool {
    a.tangents().1.dot(b.tangents().0) < -0.95
}

/// The chain, with gaps no wider than a sliver where spikes were.
fn retraced_out(elements: &[Element]) -> Vec<Element> {
    let lies_on = |a: &Element, b: &Element| {
        [a.start, a.middle(), a.end].iter().all(|&p| b.distance(p) <= SLIVER)
    };
    let mut chain: Vec<Element> = Vec::new();
    'elements: for &(mut next) in elements {
        while let Some(last) = chain.last_mut() {
            if last.end.distance(next.end).max(next.chord().length()) <= SLIVER {
                continue 'elements;
            } else if !turns_back(last, &next) {
                break;
            } else if lies_on(last, &next) {
                next = next.between(next.share_of(last.start).clamp(0.0, 1.0), 1.0);
                chain.pop();
            } else if lies_on(&next, last) {
                *last = last.between(0.0, last.share_of(next.end).clamp(0.0, 1.0));
                continue 'elements;
            } else {
                break;
            }
        }
        chain.push(next);
    }
    chain
}
