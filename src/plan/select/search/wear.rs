//! Brings tool wear into the lower bound.
//!
//! A cutter that cuts for t minutes is loaded ceil(t / life) times. That is at least any weighted
//! mean of 1 and t / life. Such a mean is linear in t, so it can go into a relaxation's rates and
//! loading times. A cutter's *wear weight* is the weight of t / life, from 0 to 1.

use super::bound::{Node, Relaxation, wear_factor};
use super::incumbent::Incumbent;
use crate::plan::problem::assign_bands;
use crate::plan::select::table::Table;

/// The number of subgradient steps.
const STEPS: u32 = 16;

/// The work that is charged for one step, in passes over the penalties.
const PASSES_PER_STEP: usize = 100;

/// Step n changes a weight by its subgradient × `FIRST_STEP_SIZE` / (1 + `STEP_DECAY` × n).
const FIRST_STEP_SIZE: f64 = 0.8;
const STEP_DECAY: f64 = 0.2;

/// Limits the subgradient, in tool lives, so that a much worn cutter does not overshoot.
const MAX_SUBGRADIENT: f64 = 2.0;

/// Finds the wear weights that give the highest bound, by subgradient steps. The weight is near 1
/// for a cutter that wears out, and near 0 for one that does not.
pub fn best_weights<const W: usize>(best: &mut Incumbent, root: Node<W>) -> Vec<f64> {
    let table = best.table;
    let mut weights = vec![0.0; table.cutters.len()];
    let mut best_weights = weights.clone();
    let mut highest_bound = f64::NEG_INFINITY;
    for step in 0..STEPS {
        let mut relaxation = Relaxation::new(table, &weights).restricted_to(root);
        best.spend(PASSES_PER_STEP * relaxation.size());
        let bound = relaxation.bound(root, table.slots() - root.chosen.len(), best.time);
        if bound.time > highest_bound {
            highest_bound = bound.time;
            best_weights.clone_from(&weights);
        }
        if best.work_left == 0 {
            break;
        }
        let mut set: Vec<_> = root.chosen.iter().chain(bound.suggested).collect();
        set.sort_unstable();
        for (&j, time) in set.iter().zip(relaxed_cutting_times(table, &set, &weights)) {
            let Some(life) = table.settings.tool_life_of(&table.cutters[j]) else { continue };
            let subgradient = (time / life - 1.0).min(MAX_SUBGRADIENT);
            let change = subgradient * FIRST_STEP_SIZE / (1.0 + STEP_DECAY * f64::from(step));
            weights[j] = (weights[j] + change).clamp(0.0, 1.0);
        }
        best.offer(set);
    }
    best_weights
}

/// The cutting time of each cutter of the set, if the bands go by the rates with wear in them.
fn relaxed_cutting_times(table: &Table, set: &[usize], weights: &[f64]) -> Vec<f64> {
    let factors: Vec<_> = (0..weights.len()).map(|j| wear_factor(table, j, weights[j])).collect();
    let mut times = vec![0.0; set.len()];
    for group in &table.groups {
        assign_bands(
            set,
            |j| group.rates[j] * factors[j],
            &group.areas,
            |position, area| times[position] += area * group.rates[set[position]],
        );
    }
    times
}

/// The least minutes by which the chosen cutters' whole reloads exceed their weighted means.
///
/// A chosen cutter works most if no more cutters are selected, and least if all undecided ones are.
pub fn whole_reload_time<const W: usize>(
    best: &mut Incumbent,
    node: Node<W>,
    weights: &[f64],
) -> f64 {
    let table = best.table;
    let chosen: Vec<_> = node.chosen.iter().collect();
    let mut all: Vec<_> = node.chosen.iter().chain(node.undecided.iter()).collect();
    all.sort_unstable();
    best.spend(table.groups.len() * (all.len() + chosen.len()));
    let with_all = all.iter().zip(table.workloads(&all)).filter(|(j, _)| node.chosen.contains(**j));
    let mut minutes = 0.0;
    for ((&j, least), most) in with_all.zip(table.workloads(&chosen)) {
        let cutter = &table.cutters[j];
        let Some(life) = table.settings.tool_life_of(cutter) else { continue };
        let reloads = f64::from(table.settings.reloads(cutter, least.cutting_time));
        let lives = (most.cutting_time / life).min(reloads + 1.0);
        minutes += table.settings.loading_time_of(cutter) * (reloads - weights[j] * (lives - 1.0));
    }
    minutes
}
