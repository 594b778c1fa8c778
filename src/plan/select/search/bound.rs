//! A lower bound on the time of every set that extends a partial choice.
//!
//! A band of area costs its time with its fastest cutter, plus a penalty if that cutter is missing,
//! plus another if the two fastest are both missing, and so on. Summed over bands, cutting time is a
//! constant plus penalties that each fall due when a whole set of cutters is missing. A penalty is
//! either paid or avoided by a loading, so sharing out the loading times among the penalties gives a
//! bound. This is dual ascent on the linear programme of facility location.

use rustc_hash::FxHashMap;

use crate::plan::bit_set::Set;
use crate::plan::select::table::{Group, Table};

/// Limits time and memory. Leaving out the penalties of the largest sets only weakens the bound.
const MOST_PENALTIES: usize = 8_000_000;

/// Minutes that fall due if none of these cutters is selected.
#[derive(Clone, Copy)]
struct Penalty<const W: usize> {
    cutters: Set<W>,
    minutes: f64,
}

/// The cutters selected so far, and those still undecided.
#[derive(Clone, Copy)]
pub struct Node<const W: usize> {
    pub chosen: Set<W>,
    pub free: Set<W>,
}

/// A facility location problem in which no set takes longer than it does in truth.
#[derive(Clone)]
pub struct Relaxation<const W: usize> {
    constant: f64,
    loading: Vec<f64>,
    penalties: Vec<Penalty<W>>,
    /// Minutes charged for a slot in place of the magazine's limit. Any price gives a valid bound.
    slot_price: f64,
}

/// The outcome of dual ascent.
pub struct Bound {
    pub time: f64,
    /// By cutter: what selecting it would add to the bound.
    pub slack: Vec<f64>,
    /// A set that is likely to be good, without the cutters already chosen.
    pub suggested: Vec<usize>,
}

impl<const W: usize> Relaxation<W> {
    /// A cutter that cuts for t is reloaded at least `wear` × (t / life − 1) times, for any `wear`
    /// from 0 to 1. `wears` has one for each cutter.
    /// That is linear in t, so it can go into the rates and loading times.
    pub fn new(table: &Table, wears: &[f64]) -> Self {
        let (mut loading, mut factors) = (Vec::new(), Vec::new());
        for (cutter, &wear) in table.cutters.iter().zip(wears) {
            let time = table.settings.loading_time_of(cutter);
            let life = table.settings.tool_life_of(cutter);
            loading.push(time * (f64::from(!cutter.loaded) - life.map_or(0.0, |_| wear)));
            factors.push(1.0 + life.map_or(0.0, |life| wear * time / life));
        }
        let count = table.cutters.len();
        let bands = |group: &Group| (0..count).filter(|&j| group.band(j) > 0.0).count();
        let depth = MOST_PENALTIES / (W * table.groups.iter().map(bands).sum::<usize>()).max(1);
        let mut constant = 0.0;
        let needs = table.needs.iter().map(|need| (need.iter().copied().collect(), f64::INFINITY));
        let mut sums: FxHashMap<Set<W>, f64> = needs.collect();
        for group in &table.groups {
            let Some(finisher) = group.finisher else { continue };
            let finishers = (finisher..count).filter(|&j| group.allows(j));
            sums.insert(finishers.collect(), f64::INFINITY);
            let mut fastest_first: Vec<(f64, usize)> = Vec::new();
            for cutter in (0..count).rev().filter(|&j| group.allows(j)) {
                let rate = group.rates[cutter] * factors[cutter];
                let rank = fastest_first.partition_point(|&(other, _)| other < rate);
                fastest_first.insert(rank, (rate, cutter));
                // The bands that must be cut, and for which this is the largest cutter allowed.
                let larger = (0..cutter).rfind(|&j| group.allows(j));
                let covered = |j: usize| group.areas[j.min(finisher)];
                let area = covered(cutter) - larger.map_or(0.0, covered);
                if area <= 0.0 {
                    continue;
                }
                constant += area * fastest_first[0].0;
                let mut missing = Set::EMPTY;
                for pair in fastest_first.windows(2).take(depth) {
                    missing = missing.with(pair[0].1);
                    *sums.entry(missing).or_default() += area * (pair[1].0 - pair[0].0);
                }
            }
        }
        let mut relaxation = Self { constant, loading, penalties: Vec::new(), slot_price: 0.0 };
        relaxation.keep(sums);
        relaxation
    }

    /// Orders penalties by their smallest cutter. For a chain, ascent in that order is optimal.
    fn keep(&mut self, sums: FxHashMap<Set<W>, f64>) {
        let sums = sums.into_iter().filter(|&(_, minutes)| minutes > 0.0);
        self.penalties = sums.map(|(cutters, minutes)| Penalty { cutters, minutes }).collect();
        self.penalties.sort_by_cached_key(|p| (p.cutters.last(), p.cutters.len(), p.cutters));
    }

    /// The work of one pass over the penalties.
    pub fn size(&self) -> usize {
        W * self.penalties.len() + self.loading.len()
    }

    /// The same problem with the node's decisions worked in, which makes it much smaller.
    pub fn narrowed(&self, node: Node<W>) -> Self {
        let mut constant = self.constant;
        let mut sums: FxHashMap<Set<W>, f64> = FxHashMap::default();
        for penalty in self.penalties.iter().filter(|p| !p.cutters.meets(node.chosen)) {
            match penalty.cutters.and(node.free) {
                cutters if cutters == Set::EMPTY => constant += penalty.minutes,
                cutters => *sums.entry(cutters).or_default() += penalty.minutes,
            }
        }
        let (loading, slot_price) = (self.loading.clone(), self.slot_price);
        let mut narrowed = Self { constant, loading, penalties: Vec::new(), slot_price };
        narrowed.keep(sums);
        narrowed
    }

    /// The bound at the node that this was narrowed to, with so many slots still empty.
    ///
    /// Moves the price of a slot towards the one at which the suggested set just fills them.
    pub fn bound(&mut self, node: Node<W>, slots: usize, known_time: f64) -> Bound {
        let mut best = self.ascend(node, slots, self.slot_price);
        let (mut low, mut high) = (0.0, f64::INFINITY);
        let (mut price, mut wanted) = (self.slot_price, best.suggested.len());
        for _ in 0..8 {
            if wanted == slots || (wanted < slots && price == 0.0) || best.time >= known_time {
                break;
            }
            *(if wanted > slots { &mut low } else { &mut high }) = price;
            price = match high {
                f64::INFINITY => (2.0 * price).max((known_time - best.time) / slots as f64),
                _ => (low + high) / 2.0,
            };
            let bound = self.ascend(node, slots, price);
            wanted = bound.suggested.len();
            if bound.time > best.time {
                (best, self.slot_price) = (bound, price);
            }
        }
        best
    }

    fn ascend(&self, node: Node<W>, slots: usize, price: f64) -> Bound {
        let chosen: f64 = node.chosen.iter().map(|j| self.loading[j]).sum();
        let mut time = self.constant + chosen - price * slots as f64;
        let mut slack = vec![0.0; self.loading.len()];
        let mut spent = Set::EMPTY;
        for j in node.free.iter() {
            time += (self.loading[j] + price).min(0.0);
            slack[j] = (self.loading[j] + price).max(0.0);
            if slack[j] == 0.0 {
                spent = spent.with(j);
            }
        }
        let mut unpaid = Vec::new();
        for &Penalty { cutters, minutes } in &self.penalties {
            if cutters.meets(spent) {
                unpaid.push(cutters);
                continue;
            }
            let share = cutters.iter().fold(minutes, |share, j| share.min(slack[j]));
            time += share;
            for j in cutters.iter() {
                slack[j] -= share;
                if slack[j] == 0.0 {
                    spent = spent.with(j);
                }
            }
            if share < minutes {
                unpaid.push(cutters);
            }
        }
        // Every penalty that is not paid in full should be avoided by a cutter with no slack.
        let mut suggested = Set::EMPTY;
        for cutters in unpaid {
            if !cutters.meets(suggested)
                && let Some(j) = cutters.and(spent).last()
            {
                suggested = suggested.with(j);
            }
        }
        Bound { time, slack, suggested: suggested.iter().collect() }
    }
}
