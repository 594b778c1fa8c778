//! Searches for the running order of the setups: exhaustively if they are few, and otherwise by
//! simulated annealing.

use super::SetupTools;
use super::bit_set::BitSet;
use crate::tuning::selection::{ANNEALING_WORK_LIMIT, MAX_SETUPS_FOR_FULL_SEARCH};

/// Annealing tries at most this many orders for each pair of setups.
const STEPS_PER_PAIR: usize = 100;

/// The temperature, in loadings, starts here and falls evenly by `TEMPERATURE_DROP`.
const START_TEMPERATURE: f64 = 0.7;
const TEMPERATURE_DROP: f64 = 0.65;

/// While annealing, an interruption counts as this fraction of a loading.
const INTERRUPTION_WEIGHT: f64 = 0.25;

/// The cost of an order. Loadings are compared first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    loadings: usize,
    /// How often a part is put aside between two of its setups.
    interruptions: usize,
}

/// An order, as indices of setups, with its cost.
struct Candidate {
    order: Vec<usize>,
    cost: Cost,
}

/// The outcome of the search.
pub struct BestOrder {
    pub order: Vec<usize>,
    /// No order takes fewer loadings than this.
    pub least_loadings: usize,
    pub orders_tried: usize,
}

/// The magazine during one setup of an order.
#[derive(Clone, Copy)]
struct Stage<const W: usize> {
    tools: BitSet<W>,
    /// The slots that hold neither one of those tools nor one that is kept for a later stage.
    spare_slots: usize,
    /// How many of its tools are kept for the stage that is being counted.
    kept: usize,
}

pub struct OrderSearch<const W: usize> {
    /// The tools of each setup.
    tools: Vec<BitSet<W>>,
    /// For each setup, whether it must come after the one before it in the list.
    follows: Vec<bool>,
    /// The tools that are in the magazine at the start.
    loaded: BitSet<W>,
    slots: usize,
    orders_tried: usize,
    /// Scratch space for counting loadings.
    stages: Vec<Stage<W>>,
}

impl<const W: usize> OrderSearch<W> {
    pub fn new(setups: &[SetupTools], loaded: &[usize], slots: usize) -> Self {
        debug_assert!(setups.iter().all(|setup| setup.tools.len() <= slots));
        Self {
            tools: setups.iter().map(|setup| setup.tools.iter().copied().collect()).collect(),
            follows: setups.iter().map(|setup| setup.follows_previous).collect(),
            loaded: loaded.iter().copied().collect(),
            slots,
            orders_tried: 0,
            stages: vec![Stage { tools: BitSet::EMPTY, spare_slots: 0, kept: 0 }; setups.len() + 1],
        }
    }

    pub fn best_order(&mut self) -> BestOrder {
        let order: Vec<_> = (0..self.tools.len()).collect();
        let mut best = Candidate { cost: self.cost(&order), order };
        let mut least_loadings = self.lower_bound();
        if best.order.len() > MAX_SETUPS_FOR_FULL_SEARCH {
            self.anneal(least_loadings, &mut best);
        } else {
            self.try_all(&mut Vec::new(), least_loadings, &mut best);
            least_loadings = best.cost.loadings;
        }
        BestOrder { order: best.order, least_loadings, orders_tried: self.orders_tried }
    }

    fn cost(&mut self, order: &[usize]) -> Cost {
        self.orders_tried += 1;
        let interruptions =
            order.windows(2).filter(|pair| self.follows[pair[1]] && pair[0] + 1 != pair[1]).count();
        Cost { loadings: self.loadings(order), interruptions }
    }

    /// Counts the loadings of an order. A tool must be loaded unless it has been kept since its last
    /// use, which takes a slot at each stage between. The shortest such waits get the slots first.
    fn loadings(&mut self, order: &[usize]) -> usize {
        // Stage 0 is the magazine at the start, and stage n is the nth setup of the order.
        let stages = &mut self.stages[..=order.len()];
        stages[0] = Stage { tools: self.loaded, spare_slots: 0, kept: 0 };
        let mut loadings = 0;
        for (position, &setup) in order.iter().enumerate() {
            let mut missing = self.tools[setup];
            let (earlier, later) = stages.split_at_mut(position + 1);
            later[0] = Stage { tools: missing, spare_slots: self.slots - missing.len(), kept: 0 };
            loadings += missing.len();
            // Look back for the missing tools, for as long as there are slots to keep them in.
            let mut capacity = self.slots;
            let mut first = earlier.len();
            for stage in earlier.iter_mut().rev() {
                if capacity == 0 || missing == BitSet::EMPTY {
                    break;
                }
                stage.kept = missing.intersection(stage.tools).len().min(capacity);
                missing = missing.difference(stage.tools);
                capacity = (capacity - stage.kept).min(stage.spare_slots);
                first -= 1;
            }
            let mut kept = 0;
            for stage in &mut earlier[first..] {
                stage.spare_slots -= kept;
                kept += stage.kept;
            }
            loadings -= kept;
        }
        loadings
    }

    /// Each tool that is not yet in the magazine is loaded at least once. Also, the swaps between
    /// setups come on top of filling the magazine.
    fn lower_bound(&self) -> usize {
        let to_load: BitSet<W> =
            self.tools.iter().flat_map(|tools| tools.difference(self.loaded).iter()).collect();
        let filling = to_load.len().min(self.slots.saturating_sub(self.loaded.len()));
        to_load.len().max(self.least_swaps() + filling)
    }

    /// Two setups in a row need a swap for each of their tools beyond the number of slots. No order
    /// has fewer such swaps than the minimum spanning tree of the setups, found by Prim's algorithm.
    fn least_swaps(&self) -> usize {
        // Each setup that is not in the tree yet, with its fewest swaps from a setup that is.
        let mut outside: Vec<_> = self.tools.iter().map(|&tools| (tools, usize::MAX)).collect();
        let Some((mut newest, _)) = outside.pop() else { return 0 };
        let mut total = 0;
        loop {
            for (tools, swaps) in &mut outside {
                let together = tools.len() + newest.difference(*tools).len();
                *swaps = together.saturating_sub(self.slots).min(*swaps);
            }
            let Some(nearest) = (0..outside.len()).min_by_key(|&i| outside[i].1) else {
                return total;
            };
            let (tools, swaps) = outside.swap_remove(nearest);
            total += swaps;
            newest = tools;
        }
    }

    /// Tries every order that begins with `prefix`, unless it cannot beat the best.
    fn try_all(&mut self, prefix: &mut Vec<usize>, lower_bound: usize, best: &mut Candidate) {
        let cost = self.cost(prefix);
        if (Cost { loadings: cost.loadings.max(lower_bound), ..cost }) >= best.cost {
            return;
        }
        if prefix.len() == self.tools.len() {
            *best = Candidate { order: prefix.clone(), cost };
        }
        for next in 0..self.tools.len() {
            if !prefix.contains(&next) && (!self.follows[next] || prefix.contains(&(next - 1))) {
                prefix.push(next);
                self.try_all(prefix, lower_bound, best);
                prefix.pop();
            }
        }
    }

    /// Improves `best` by simulated annealing. The seed is fixed, so that a job has one order.
    fn anneal(&mut self, lower_bound: usize, best: &mut Candidate) {
        let count = best.order.len();
        let steps = (ANNEALING_WORK_LIMIT / count).min(STEPS_PER_PAIR * count * count);
        let ideal = Cost { loadings: lower_bound, interruptions: 0 };
        let first_setups = self.first_setups();
        let mut random = fastrand::Rng::with_seed(0);
        let mut current = Candidate { order: best.order.clone(), cost: best.cost };
        let mut trial = best.order.clone();
        let mut scratch = vec![0; count];
        for step in 0..steps {
            if best.cost <= ideal {
                break;
            }
            trial.copy_from_slice(&current.order);
            perturb(&mut trial, &mut random);
            restore_setup_order(&mut trial, &first_setups, &mut scratch);
            let cost = self.cost(&trial);
            let temperature = START_TEMPERATURE - TEMPERATURE_DROP * step as f64 / steps as f64;
            let rise = cost_rise(current.cost, cost);
            if rise <= 0.0 || random.f64() < (-rise / temperature).exp() {
                std::mem::swap(&mut current.order, &mut trial);
                current.cost = cost;
            }
            if current.cost < best.cost {
                best.order.clone_from(&current.order);
                best.cost = current.cost;
            }
        }
    }

    /// For each setup, the first setup of the same part.
    fn first_setups(&self) -> Vec<usize> {
        let mut firsts: Vec<usize> = Vec::new();
        for (setup, &follows) in self.follows.iter().enumerate() {
            firsts.push(if follows { firsts[setup - 1] } else { setup });
        }
        firsts
    }
}

/// How much worse one cost is than another, in loadings.
fn cost_rise(from: Cost, to: Cost) -> f64 {
    let interruptions = to.interruptions as f64 - from.interruptions as f64;
    to.loadings as f64 - from.loadings as f64 + INTERRUPTION_WEIGHT * interruptions
}

/// Reverses a random stretch of the order, or as often moves a setup from one end of it to the other.
fn perturb(order: &mut [usize], random: &mut fastrand::Rng) {
    let a = random.u32(..order.len() as u32) as usize;
    let b = random.u32(..order.len() as u32) as usize;
    let stretch = &mut order[a.min(b)..=a.max(b)];
    match random.u8(..4) {
        0 => stretch.rotate_left(1),
        1 => stretch.rotate_right(1),
        _ => stretch.reverse(),
    }
}

/// Puts the setups of each part back in their own order, in the positions that the part holds.
/// `next_setups` is scratch space of the same length as the order.
fn restore_setup_order(order: &mut [usize], first_setups: &[usize], next_setups: &mut [usize]) {
    for (setup, next) in next_setups.iter_mut().enumerate() {
        *next = setup;
    }
    for setup in order {
        let first = first_setups[*setup];
        *setup = next_setups[first];
        next_setups[first] += 1;
    }
}
