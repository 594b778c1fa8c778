//! Branch and bound, for when a cutter's work depends on more than the cutter before it.

mod bound;
mod incumbent;
mod wear;

use self::bound::{Bound, Node, Relaxation};
use self::incumbent::Incumbent;
use super::graph::is_less;
use super::table::Table;
use crate::cutter::Choice;
use crate::plan::NoPlan;
use crate::plan::bit_set::{BitSet, MAX_TOOLS};
use crate::tuning::selection::FIRST_WEAR_GAP;

/// The work that is charged for bounding one node, in passes over its penalties.
const PASSES_PER_NODE: usize = 30;

/// Returns the best set, and the gap to the lower bound in minutes if the work ran out. `start` is
/// any set within the limits.
pub(super) fn best_set(
    table: &Table,
    start: Vec<usize>,
    work_limit: usize,
) -> Result<(Vec<usize>, Option<f64>), NoPlan> {
    let time = table.total_time(&start);
    if !time.is_finite() {
        return Err(NoPlan::TimeOverflows);
    }
    let mut best = Incumbent { table, set: start, time, work_left: work_limit };
    best.improve_locally();
    // The search uses the narrowest bit set that holds the cutters.
    let lower_bound = match table.cutters.len() {
        0..=64 => search::<1>(&mut best),
        65..=256 => search::<4>(&mut best),
        257..=MAX_TOOLS => search::<16>(&mut best),
        _ => return Err(NoPlan::TooManyCutters(MAX_TOOLS)),
    };
    let gap = is_less(lower_bound, best.time).then_some(best.time - lower_bound);
    Ok((best.set, gap))
}

/// Improves the incumbent. Returns a lower bound on the time of the sets that were not examined.
fn search<const W: usize>(best: &mut Incumbent) -> f64 {
    let table = best.table;
    let root = Node::<W> {
        chosen: table.with_choice(Choice::ForcedIn).collect(),
        undecided: table.with_choice(Choice::Free).filter(|&j| is_useful(table, j)).collect(),
    };
    if !has_reloads(table, &best.set) {
        let relaxation = Relaxation::new(table, &vec![0.0; table.cutters.len()]);
        return Search { best, wear_weights: None, gap: 0.0 }.explore(root, &relaxation, 0.0);
    }
    let weights = wear::best_weights(best, root);
    let relaxation = Relaxation::new(table, &weights);
    let mut search = Search { best, wear_weights: Some(&weights), gap: FIRST_WEAR_GAP };
    let first_bound = search.explore(root, &relaxation, 0.0);

    search.gap = 0.0;
    first_bound.max(search.explore(root, &relaxation, 0.0))
}

/// Whether a cutter could cut any area or finish any floor corner.
fn is_useful(table: &Table, cutter: usize) -> bool {
    table.groups.iter().any(|group| group.allows(cutter) && group.areas[cutter] > 0.0)
        || table.corner_requirements.iter().any(|cutters| cutters.contains(&cutter))
}

/// Whether any cutter of the set wears out.
fn has_reloads(table: &Table, set: &[usize]) -> bool {
    let mut workloads = set.iter().zip(table.workloads(set));
    workloads.any(|(&j, work)| table.settings.reloads(&table.cutters[j], work.cutting_time) > 0)
}

struct Search<'a, 'b> {
    best: &'a mut Incumbent<'b>,
    /// Each cutter's weight of wear in the relaxation. `None` if wear is left out of the bound.
    wear_weights: Option<&'a [f64]>,
    /// A node is pruned if it cannot beat the incumbent by this fraction of its time.
    gap: f64,
}

impl Search<'_, '_> {
    /// Looks for a better set below the node. Returns the least bound of what it leaves unexplored.
    fn explore<const W: usize>(
        &mut self,
        mut node: Node<W>,
        parent: &Relaxation<W>,
        parent_bound: f64,
    ) -> f64 {
        let best = &mut *self.best;
        let empty_slots = best.table.slots() - node.chosen.len();
        if empty_slots == 0 || node.undecided == BitSet::EMPTY {
            best.offer(node.chosen.iter().collect());
            return f64::INFINITY;
        }
        // These minutes are certain too, but the relaxation leaves them out.
        let extra_time = optional_band_time(best, node)
            + self.wear_weights.map_or(0.0, |weights| wear::whole_reload_time(best, node, weights));
        let mut relaxation = parent.restricted_to(node);
        best.spend(parent.size() + PASSES_PER_NODE * relaxation.size());
        let bound = relaxation.bound(node, empty_slots, best.time - extra_time);
        let time = bound.time + extra_time;
        if is_less(time, best.time) {
            best.offer(node.chosen.iter().chain(bound.suggested.iter().copied()).collect());
        }
        let node_bound = parent_bound.max(time);
        let cutoff = best.time * (1.0 - self.gap);
        if !is_less(time, cutoff) || best.work_left == 0 {
            return node_bound;
        }

        // A cutter whose slack would lift the bound to the cutoff cannot be in a better set.
        let mut pruned_bound = f64::INFINITY;
        for j in node.undecided.iter().filter(|&j| !is_less(time + bound.slack[j], cutoff)) {
            node.undecided = node.undecided.without(j);
            pruned_bound = pruned_bound.min(time + bound.slack[j]);
        }
        let Some(children) = self.branch(node, &bound) else {
            return pruned_bound.min(self.explore(node, &relaxation, node_bound));
        };
        let child_bounds = children.map(|child| self.explore(child, &relaxation, node_bound));
        child_bounds.into_iter().fold(pruned_bound, f64::min)
    }

    /// Splits a node into one with a cutter and one without it, the more promising first. Returns
    /// `None` if no cutter is undecided.
    fn branch<const W: usize>(&self, node: Node<W>, bound: &Bound) -> Option<[Node<W>; 2]> {
        let has_wear = self.wear_weights.is_some();
        let mut suggested = bound.suggested.iter().copied().filter(|&j| node.undecided.contains(j));
        // With wear, the largest cutters go first: they wear out, and their reloads are known once
        // they are all decided.
        let cutter = if has_wear {
            suggested.next().or(node.undecided.iter().next())?
        } else {
            suggested.next_back().or(node.undecided.last())?
        };
        let undecided = node.undecided.without(cutter);
        let with = Node { chosen: node.chosen.with(cutter), undecided };
        let without = Node { chosen: node.chosen, undecided };
        if has_wear && !bound.suggested.contains(&cutter) {
            Some([without, with])
        } else {
            Some([with, without])
        }
    }
}

/// The least minutes for the bands that finishing does not require. They cost nothing until a chosen
/// cutter covers them, so the relaxation leaves them out.
fn optional_band_time<const W: usize>(best: &mut Incumbent, node: Node<W>) -> f64 {
    let mut time = 0.0;
    for group in &best.table.groups {
        let first_optional = group.required_size.map_or(0, |size| size + 1);
        let mut best_rate = f64::INFINITY;
        let mut is_cut = false;
        for j in (first_optional..group.rates.len()).rev() {
            is_cut |= node.chosen.contains(j) && group.allows(j);
            if node.chosen.contains(j) || node.undecided.contains(j) {
                best_rate = best_rate.min(group.rates[j]);
            }
            if is_cut {
                time += group.band(j) * best_rate;
            }
        }
        best.spend(group.rates.len() - first_optional);
    }
    time
}
