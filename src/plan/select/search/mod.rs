//! Branch and bound, for cutters that do not form a chain.

mod bound;
mod improve;
mod wear;

use self::bound::{Node, Relaxation};
use self::improve::Best;
use super::graph::is_less;
use super::table::Table;
use crate::cutter::Choice;
use crate::plan::NoPlan;
use crate::plan::bit_set::Set;

/// Steps of work, not seconds, so that a job gives the same plan on every machine.
pub(super) const WORK_LIMIT: usize = 150_000_000;

/// The best set, and the gap to the bound if the work ran out. `start` is any set within the limits.
pub(super) fn best_set(
    table: &Table,
    start: Vec<usize>,
    work_limit: usize,
) -> Result<(Vec<usize>, Option<f64>), NoPlan> {
    let time = table.total_time(&start);
    if !time.is_finite() {
        return Err(NoPlan::TimeOverflows);
    }
    let mut best = Best { table, set: start, time, work_left: work_limit };
    best.improve();
    let unexplored = match table.cutters.len() {
        0..=64 => search::<1>(&mut best),
        65..=256 => search::<4>(&mut best),
        257..=1024 => search::<16>(&mut best),
        _ => return Err(NoPlan::TooManyCutters(1024)),
    };
    let gap = is_less(unexplored, best.time).then_some(best.time - unexplored);
    Ok((best.set, gap))
}

/// Gives a time that no set beats; infinite if the best is proven.
fn search<const W: usize>(best: &mut Best) -> f64 {
    /// With wear, the search first settles for this gap, which takes far fewer steps than none.
    const NEAR: f64 = 0.009;
    let table = best.table;
    let has_work = |&j: &usize| {
        table.groups.iter().any(|g| g.allows(j) && g.areas[j] > 0.0)
            || table.needs.iter().any(|need| need.contains(&j))
    };
    let root = Node::<W> {
        chosen: table.with_choice(Choice::ForcedIn).collect(),
        free: table.with_choice(Choice::Free).filter(has_work).collect(),
    };
    let mut work = best.set.iter().zip(table.workload(&best.set));
    if work.all(|(&j, (_, time))| table.settings.reloads(&table.cutters[j], time) == 0) {
        let relaxation = Relaxation::new(table, &vec![0.0; table.cutters.len()]);
        return Search { best, wear: None, gap: 0.0 }.explore(root, &relaxation, 0.0);
    }
    let shares = wear::shares(best, root);
    let relaxation = Relaxation::new(table, &shares);
    let mut search = Search { best, wear: Some(&shares), gap: NEAR };
    let near = search.explore(root, &relaxation, 0.0);

    search.gap = 0.0;
    near.max(search.explore(root, &relaxation, 0.0))
}

struct Search<'a, 'b> {
    best: &'a mut Best<'b>,
    /// Each cutter's share of wear in the relaxation, if any wears out.
    wear: Option<&'a [f64]>,
    /// A node is left alone if it cannot beat the best set by this share of its time.
    gap: f64,
}

impl Search<'_, '_> {
    /// Looks for a better set under the node. Returns the least bound of what it leaves unexplored.
    fn explore<const W: usize>(
        &mut self,
        mut node: Node<W>,
        parent: &Relaxation<W>,
        least: f64,
    ) -> f64 {
        let best = &mut *self.best;
        let slots = best.table.slots() - node.chosen.len();
        if slots == 0 || node.free == Set::EMPTY {
            best.offer(node.chosen.iter().collect());
            return f64::INFINITY;
        }
        let beyond = optional_time(best, node)
            + self.wear.map_or(0.0, |shares| wear::rounding(best, node, shares));
        let mut relaxation = parent.narrowed(node);
        best.spend(parent.size() + 30 * relaxation.size());
        let bound = relaxation.bound(node, slots, best.time - beyond);
        let time = bound.time + beyond;
        if is_less(time, best.time) {
            best.offer(node.chosen.iter().chain(bound.suggested.iter().copied()).collect());
        }
        let (least, wanted) = (least.max(time), best.time * (1.0 - self.gap));
        if !is_less(time, wanted) || best.work_left == 0 {
            return least;
        }
        let mut dropped = f64::INFINITY;
        for j in node.free.iter().filter(|&j| !is_less(time + bound.slack[j], wanted)) {
            (node.free, dropped) = (node.free.without(j), dropped.min(time + bound.slack[j]));
        }

        // The large cutters wear out, and their loadings are known once they are all decided.
        let mut suggested = bound.suggested.iter().copied().filter(|&j| node.free.contains(j));
        let cutter = match self.wear {
            Some(_) => suggested.next().or(node.free.iter().next()),
            None => suggested.next_back().or(node.free.last()),
        };
        let Some(cutter) = cutter else {
            return dropped.min(self.explore(node, &relaxation, least));
        };
        let free = node.free.without(cutter);
        let mut ways = [Node { chosen: node.chosen.with(cutter), free }, Node { free, ..node }];
        if self.wear.is_some() && !bound.suggested.contains(&cutter) {
            ways.reverse();
        }
        ways.map(|way| self.explore(way, &relaxation, least)).into_iter().fold(dropped, f64::min)
    }
}

/// The least time for bands within the finish allowance. They are free until a cutter covers them,
/// so the relaxations leave them out.
fn optional_time<const W: usize>(best: &mut Best, node: Node<W>) -> f64 {
    let mut time = 0.0;
    for group in &best.table.groups {
        let first = group.finisher.map_or(0, |finisher| finisher + 1);
        let (mut fastest, mut is_cut) = (f64::INFINITY, false);
        for j in (first..group.rates.len()).rev() {
            is_cut |= node.chosen.contains(j) && group.allows(j);
            if node.chosen.contains(j) || node.free.contains(j) {
                fastest = fastest.min(group.rates[j]);
            }
            if is_cut {
                time += group.band(j) * fastest;
            }
        }
        best.spend(group.rates.len() - first);
    }
    time
}
