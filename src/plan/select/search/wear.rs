//! Whole reloads in the bound.
//!
//! A cutter that cuts for t is loaded ceil(t / life) times. That is at least a mix of once and of
//! t / life times, with any share of the second. The mix is linear in t, so it can go into a
//! relaxation's rates and loading times.

use super::bound::{Node, Relaxation};
use super::improve::Best;
use crate::plan::problem::share_out;
use crate::plan::select::table::Table;

/// The share for each cutter that gives the best bound: near 1 for one that wears out, and near 0
/// for one that does not. They are found by steps along the subgradient.
pub fn shares<const W: usize>(best: &mut Best, root: Node<W>) -> Vec<f64> {
    const STEPS: u32 = 16;
    let table = best.table;
    let mut shares = vec![0.0; table.cutters.len()];
    let mut highest = (f64::NEG_INFINITY, shares.clone());
    for step in 0..STEPS {
        let mut relaxation = Relaxation::new(table, &shares).narrowed(root);
        best.spend(100 * relaxation.size());
        let bound = relaxation.bound(root, table.slots() - root.chosen.len(), best.time);
        if bound.time > highest.0 {
            highest = (bound.time, shares.clone());
        }
        if best.work_left == 0 {
            break;
        }
        let mut set: Vec<_> = root.chosen.iter().chain(bound.suggested).collect();
        set.sort_unstable();
        let factors: Vec<_> = (0..shares.len()).map(|j| factor(table, j, shares[j])).collect();
        let mut times = vec![0.0; set.len()];
        for group in &table.groups {
            let add = |place: usize, area: f64| times[place] += area * group.rates[set[place]];
            share_out(&set, |j| group.rates[j] * factors[j], &group.areas, add);
        }
        for (&j, time) in set.iter().zip(times) {
            let Some(life) = table.settings.tool_life_of(&table.cutters[j]) else { continue };
            let change = (time / life - 1.0).min(2.0) * 0.8 / (1.0 + 0.2 * f64::from(step));
            shares[j] = (shares[j] + change).clamp(0.0, 1.0);
        }
        best.offer(set);
    }
    highest.1
}

fn factor(table: &Table, cutter: usize, share: f64) -> f64 {
    let (settings, cutter) = (table.settings, &table.cutters[cutter]);
    1.0 + settings
        .tool_life_of(cutter)
        .map_or(0.0, |life| share * settings.loading_time_of(cutter) / life)
}

/// The least minutes by which the chosen cutters' whole loadings exceed their mix.
///
/// A cutter works most if no more are selected, and least if all that are undecided are.
pub fn rounding<const W: usize>(best: &mut Best, node: Node<W>, shares: &[f64]) -> f64 {
    let table = best.table;
    let chosen: Vec<_> = node.chosen.iter().collect();
    let mut all: Vec<_> = node.chosen.iter().chain(node.free.iter()).collect();
    all.sort_unstable();
    best.spend(table.groups.len() * (all.len() + chosen.len()));
    let least = all.iter().zip(table.workload(&all)).filter(|(j, _)| node.chosen.contains(**j));
    let mut minutes = 0.0;
    for ((&j, (_, least)), (_, most)) in least.zip(table.workload(&chosen)) {
        let cutter = &table.cutters[j];
        let Some(life) = table.settings.tool_life_of(cutter) else { continue };
        let reloads = f64::from(table.settings.reloads(cutter, least));
        let lives = (most / life).min(reloads + 1.0);
        minutes += table.settings.loading_time_of(cutter) * (reloads - shares[j] * (lives - 1.0));
    }
    minutes
}
