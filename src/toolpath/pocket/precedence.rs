//! Which of some cuts may come next, where each must wait for its predecessors.

use crate::toolpath::link::take_nearest;

/// Cuts are given by their indices.
pub struct Precedence {
    /// For each cut, the number of predecessors that it still waits for, and the cuts that wait for it.
    waits_for: Vec<usize>,
    successors: Vec<Vec<usize>>,
    ready: Vec<usize>,
}

impl Precedence {
    /// Each of the `pairs` is a cut and one that must come after it.
    pub fn new(count: usize, pairs: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let (waits_for, successors) = (vec![0; count], vec![Vec::new(); count]);
        let mut order = Self { waits_for, successors, ready: Vec::new() };
        for (first, second) in pairs {
            order.put_before(first, second);
        }
        order.ready = (0..count).filter(|&index| order.waits_for[index] == 0).collect();
        order
    }

    /// The `second` cut must not be among those that are ready.
    pub fn put_before(&mut self, first: usize, second: usize) {
        self.successors[first].push(second);
        self.waits_for[second] += 1;
    }

    pub fn successors(&self, index: usize) -> &[usize] {
        &self.successors[index]
    }

    /// Takes the nearest of the cuts that wait for no other.
    pub fn take_nearest(&mut self, distance: impl Fn(usize) -> f64) -> Option<usize> {
        take_nearest(&mut self.ready, |&index| distance(index))
    }

    /// Ends the wait for one cut, and returns its successors.
    pub fn release(&mut self, index: usize) -> Vec<usize> {
        let successors = std::mem::take(&mut self.successors[index]);
        for &successor in &successors {
            self.waits_for[successor] -= 1;
            if self.waits_for[successor] == 0 {
                self.ready.push(successor);
            }
        }
        successors
    }
}
