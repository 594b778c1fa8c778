//! A good set to start from, by adding, dropping and swapping one cutter at a time.

use crate::cutter::Choice;
use crate::plan::select::graph::is_less;
use crate::plan::select::table::Table;

/// The best set found so far, and the work that may still be spent on a better one.
pub struct Best<'a> {
    pub table: &'a Table<'a>,
    pub set: Vec<usize>,
    pub time: f64,
    pub work_left: usize,
}

impl Best<'_> {
    pub fn spend(&mut self, work: usize) {
        self.work_left = self.work_left.saturating_sub(work);
    }

    /// Keeps the set if it is faster, or as fast with fewer cutters.
    pub fn offer(&mut self, mut set: Vec<usize>) -> bool {
        set.sort_unstable();
        let time = self.table.total_time(&set);
        self.spend((self.table.groups.len() + 8) * set.len());
        let is_better =
            is_less(time, self.time) || (time <= self.time && set.len() < self.set.len());
        if is_better {
            (self.set, self.time) = (set, time);
        }
        is_better
    }

    /// Goes on until no single change helps, or half of the remaining work is spent.
    pub fn improve(&mut self) {
        let reserve = self.work_left / 2;
        let free: Vec<usize> = self.table.with_choice(Choice::Free).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &cutter in &free {
                if self.work_left <= reserve {
                    return;
                }
                changed |= self.change(cutter, &free);
            }
        }
    }

    /// Drops a selected cutter. Adds any other, alone or in place of a selected one.
    fn change(&mut self, cutter: usize, free: &[usize]) -> bool {
        let without = |set: &[usize], out| set.iter().copied().filter(|&j| j != out).collect();
        if self.set.contains(&cutter) {
            return self.offer(without(&self.set, cutter));
        }
        let grown = [&self.set[..], &[cutter]].concat();
        let mut changed = self.offer(grown.clone());
        for &out in grown.iter().filter(|&&j| j != cutter && free.contains(&j)) {
            changed |= self.offer(without(&grown, out));
        }
        changed
    }
}
