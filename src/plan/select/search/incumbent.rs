//! The best set found so far, and a local search that gives branch and bound a good one to start.

use crate::cutter::Choice;
use crate::plan::select::graph::is_less;
use crate::plan::select::table::Table;

/// The work of timing one cutter of a set, beyond one unit for each group.
const WORK_PER_CUTTER: usize = 8;

/// The best set found so far, and the work that may still be spent on finding a better one.
pub struct Incumbent<'a> {
    pub table: &'a Table<'a>,
    pub set: Vec<usize>,
    /// The set's minutes of loading and cutting.
    pub time: f64,
    pub work_left: usize,
}

impl Incumbent<'_> {
    pub fn spend(&mut self, work: usize) {
        self.work_left = self.work_left.saturating_sub(work);
    }

    /// Adopts the set if it is faster, or as fast with fewer cutters. Returns whether it did.
    pub fn offer(&mut self, mut set: Vec<usize>) -> bool {
        set.sort_unstable();
        let time = self.table.total_time(&set);
        self.spend((self.table.groups.len() + WORK_PER_CUTTER) * set.len());
        let is_better =
            is_less(time, self.time) || (time <= self.time && set.len() < self.set.len());
        if is_better {
            self.set = set;
            self.time = time;
        }
        is_better
    }

    /// Adds, drops and swaps one cutter at a time, until no single change helps or half of the
    /// remaining work is spent.
    pub fn improve_locally(&mut self) {
        let reserve = self.work_left / 2;
        let free: Vec<usize> = self.table.with_choice(Choice::Free).collect();
        let mut improved = true;
        while improved {
            improved = false;
            for &cutter in &free {
                if self.work_left <= reserve {
                    return;
                }
                improved |= self.try_changes(cutter, &free);
            }
        }
    }

    /// Tries to drop the cutter if it is selected. Otherwise tries to add it, alone and in place of
    /// each selected cutter that is `free`.
    fn try_changes(&mut self, cutter: usize, free: &[usize]) -> bool {
        if self.set.contains(&cutter) {
            return self.offer(without(&self.set, cutter));
        }
        let extended = [&self.set[..], &[cutter]].concat();
        let mut improved = self.offer(extended.clone());
        for &replaced in extended.iter().filter(|&&j| j != cutter && free.contains(&j)) {
            improved |= self.offer(without(&extended, replaced));
        }
        improved
    }
}

fn without(set: &[usize], cutter: usize) -> Vec<usize> {
    set.iter().copied().filter(|&j| j != cutter).collect()
}
