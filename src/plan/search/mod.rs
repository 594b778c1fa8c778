//! Branch and bound, for cutters that do not form a chain.

mod bound;
mod improve;
mod set;

use self::bound::{Node, Relaxation};
use self::improve::Best;
use self::set::Set;
use super::NoPlan;
use super::path::is_less;
use super::table::Table;
use crate::cutter::Choice;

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

fn search<const W: usize>(best: &mut Best) -> f64 {
    let table = best.table;
    let mut work = best.set.iter().zip(table.workload(&best.set));
    let wears = work.any(|(&j, (_, time))| table.settings.reloads(&table.cutters[j], time) > 0);
    let shares: &[f64] = if wears { &[0.0, 0.5, 1.0] } else { &[0.0] };
    let relaxations: Vec<_> = shares.iter().map(|&wear| Relaxation::new(table, wear)).collect();
    let has_work = |&j: &usize| table.groups.iter().any(|g| g.allows(j) && g.areas[j] > 0.0);
    let root = Node::<W> {
        chosen: table.with_choice(Choice::ForcedIn).collect(),
        free: table.with_choice(Choice::Free).filter(has_work).collect(),
    };
    explore(best, root, &relaxations, 0.0)
}

/// Looks for a better set under the node. Returns the least bound of what it had to leave unexplored.
fn explore<const W: usize>(
    best: &mut Best,
    mut node: Node<W>,
    parents: &[Relaxation<W>],
    mut least: f64,
) -> f64 {
    let slots = best.table.slots() - node.chosen.len();
    if slots == 0 || node.free == Set::EMPTY {
        best.offer(node.chosen.iter().collect());
        return f64::INFINITY;
    }
    let optional = optional_time(best, node);
    let mut relaxations = Vec::new();
    let mut tightest = (f64::NEG_INFINITY, Vec::new());
    for parent in parents {
        let mut relaxation = parent.narrowed(node);
        best.spend(parent.size() + 30 * relaxation.size());
        let bound = relaxation.bound(node, slots, best.time - optional);
        let time = bound.time + optional;
        if is_less(time, best.time) {
            best.offer(node.chosen.iter().chain(bound.suggested.iter().copied()).collect());
        }
        if !is_less(time, best.time) {
            return f64::INFINITY;
        }
        node.free =
            node.free.iter().filter(|&j| is_less(time + bound.slack[j], best.time)).collect();
        if time > tightest.0 {
            tightest = (time, bound.suggested);
        }
        relaxations.push(relaxation);
    }
    least = least.max(tightest.0);
    if best.work_left == 0 {
        return least;
    }
    let suggested = tightest.1.into_iter().rfind(|&j| node.free.contains(j));
    let Some(cutter) = suggested.or(node.free.last()) else {
        return explore(best, node, &relaxations, least);
    };
    let free = node.free.without(cutter);
    let with = explore(best, Node { chosen: node.chosen.with(cutter), free }, &relaxations, least);
    with.min(explore(best, Node { free, ..node }, &relaxations, least))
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
