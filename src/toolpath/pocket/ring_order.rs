//! Which chains of a pass may be cut next. A chain waits for those of the ring just inside it, which make room for it.

use super::precedence::Precedence;
use crate::geometry::{Bounds, BoundsIndex};
use crate::toolpath::chain::Chain;

/// Chains are given by their indices.
pub struct RingOrder {
    precedence: Precedence,
    /// For each chain, whether no other has had to come before it.
    is_innermost: Vec<bool>,
    /// For each chain, whether one that had to come before it is cut.
    has_way_in: Vec<bool>,
}

impl RingOrder {
    /// Chains of neighbouring rings lie beside each other if their `bounds` are within `margin`.
    pub fn new(chains: &[Chain], bounds: &[Bounds], margin: f64) -> Self {
        debug_assert_eq!(chains.len(), bounds.len());
        let index = BoundsIndex::new(bounds.iter().copied());
        let (mut pairs, mut is_innermost) = (Vec::new(), vec![true; chains.len()]);
        for (inner, chain) in chains.iter().enumerate() {
            for outer in index.overlapping(bounds[inner].grown(margin)) {
                if chains[outer].ring + 1 == chain.ring {
                    pairs.push((inner, outer));
                    is_innermost[outer] = false;
                }
            }
        }
        let precedence = Precedence::new(chains.len(), pairs);
        Self { precedence, is_innermost, has_way_in: vec![false; chains.len()] }
    }

    /// The nearest of the chains that need not wait. It must then be marked as cut, or be postponed.
    pub fn take_nearest(&mut self, distance: impl Fn(usize) -> f64) -> Option<usize> {
        self.precedence.take_nearest(distance)
    }

    pub fn mark_cut(&mut self, index: usize) {
        for successor in self.precedence.release(index) {
            self.has_way_in[successor] = true;
        }
    }

    /// Whether a chain is an innermost one, and the cutter already has a way into the ring around it.
    pub fn may_postpone(&self, index: usize) -> bool {
        self.is_innermost[index]
            && self.precedence.successors(index).iter().any(|&outer| self.has_way_in[outer])
    }

    /// Puts a chain after the ring around it.
    pub fn postpone(&mut self, index: usize) {
        self.is_innermost[index] = false;
        for outer in self.precedence.release(index) {
            self.precedence.put_before(outer, index);
        }
    }
}
