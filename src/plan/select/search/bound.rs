//! A lower bound on the time of every set that extends a partial choice.
//!
//! A band of area costs its time with its fastest cutter, plus a penalty if that cutter is missing,
//! plus another if the two fastest are both missing, and so on. Summed over bands, cutting time is a
//! constant plus penalties that each fall due when a whole set of cutters is missing. A penalty is
//! either paid or avoided by a loading, so dividing the loading times among the penalties gives a
//! bound. This is dual ascent on the linear programme of facility location.

use rustc_hash::FxHashMap;

use crate::plan::bit_set::BitSet;
use crate::plan::select::table::{RateGroup, Table};
use crate::tuning::selection::MAX_PENALTIES;

/// The most bisection steps that one node spends on the price of a magazine slot.
const MAX_PRICE_STEPS: usize = 8;

/// Minutes that fall due if none of these cutters is selected.
#[derive(Clone, Copy)]
struct Penalty<const W: usize> {
    cutters: BitSet<W>,
    minutes: f64,
}

/// The minutes of the penalty on each set of cutters.
type PenaltySums<const W: usize> = FxHashMap<BitSet<W>, f64>;

/// A node of the search tree. Cutters that are in neither of its sets have been ruled out.
#[derive(Clone, Copy)]
pub struct Node<const W: usize> {
    pub chosen: BitSet<W>,
    pub undecided: BitSet<W>,
}

/// A facility location problem in which no set takes longer than it does in the real problem.
#[derive(Clone)]
pub struct Relaxation<const W: usize> {
    /// The minutes that every set takes.
    base_time: f64,
    /// By cutter, in minutes.
    loading_times: Vec<f64>,
    penalties: Vec<Penalty<W>>,
    /// Minutes charged for a slot in place of the magazine's limit: a Lagrange multiplier. Any price
    /// gives a valid bound.
    slot_price: f64,
}

/// The outcome of dual ascent.
pub struct Bound {
    /// The lower bound, in minutes.
    pub time: f64,
    /// For each cutter, the minutes that selecting it would add to the bound.
    pub slack: Vec<f64>,
    /// A set that is likely to be good, without the cutters already chosen.
    pub suggested: Vec<usize>,
}

impl<const W: usize> Relaxation<W> {
    /// A cutter that cuts for t minutes is reloaded at least w × (t / life − 1) times, for any w
    /// from 0 to 1. That is linear in t, so it goes into the rates and loading times. `wear_weights`
    /// holds the w of each cutter.
    pub fn new(table: &Table, wear_weights: &[f64]) -> Self {
        debug_assert_eq!(wear_weights.len(), table.cutters.len());
        let mut loading_times = Vec::new();
        let mut rate_factors = Vec::new();
        for (j, (cutter, &weight)) in table.cutters.iter().zip(wear_weights).enumerate() {
            let credit = table.settings.tool_life_of(cutter).map_or(0.0, |_| weight);
            let loadings = f64::from(!cutter.loaded) - credit;
            loading_times.push(table.settings.loading_time_of(cutter) * loadings);
            rate_factors.push(wear_factor(table, j, weight));
        }
        let band_count: usize = table.groups.iter().map(count_bands).sum();
        let penalties_per_band = MAX_PENALTIES / (W * band_count).max(1);
        let requirements = table.corner_requirements.iter();
        let mut sums: PenaltySums<W> = requirements
            .map(|cutters| (cutters.iter().copied().collect(), f64::INFINITY))
            .collect();
        let mut base_time = 0.0;
        for group in &table.groups {
            add_group(group, &rate_factors, penalties_per_band, &mut base_time, &mut sums);
        }
        Self { base_time, loading_times, penalties: sorted_penalties(sums), slot_price: 0.0 }
    }

    /// The work of one pass over the penalties.
    pub fn size(&self) -> usize {
        W * self.penalties.len() + self.loading_times.len()
    }

    /// The same problem with the node's decisions worked in, which makes it much smaller.
    pub fn restricted_to(&self, node: Node<W>) -> Self {
        let mut base_time = self.base_time;
        let mut sums = PenaltySums::default();
        for penalty in &self.penalties {
            if penalty.cutters.intersects(node.chosen) {
                continue;
            }
            let undecided = penalty.cutters.intersection(node.undecided);
            if undecided == BitSet::EMPTY {
                base_time += penalty.minutes;
            } else {
                *sums.entry(undecided).or_default() += penalty.minutes;
            }
        }
        Self {
            base_time,
            loading_times: self.loading_times.clone(),
            penalties: sorted_penalties(sums),
            slot_price: self.slot_price,
        }
    }

    /// The bound at the node that this relaxation was restricted to. It stops improving the bound
    /// once that reaches `cutoff` minutes.
    ///
    /// The price of a slot is bisected towards the price at which the suggested set just fills the
    /// empty slots.
    pub fn bound(&mut self, node: Node<W>, empty_slots: usize, cutoff: f64) -> Bound {
        let mut price = self.slot_price;
        let mut best = self.dual_ascent(node, empty_slots, price);
        let mut used_slots = best.suggested.len();
        let mut too_low = 0.0;
        let mut too_high = f64::INFINITY;
        for _ in 0..MAX_PRICE_STEPS {
            let is_settled =
                used_slots == empty_slots || (used_slots < empty_slots && price == 0.0);
            if is_settled || best.time >= cutoff {
                break;
            }
            if used_slots > empty_slots {
                too_low = price;
            } else {
                too_high = price;
            }
            price = if too_high == f64::INFINITY {
                (2.0 * price).max((cutoff - best.time) / empty_slots as f64)
            } else {
                (too_low + too_high) / 2.0
            };
            let bound = self.dual_ascent(node, empty_slots, price);
            used_slots = bound.suggested.len();
            if bound.time > best.time {
                best = bound;
                self.slot_price = price;
            }
        }
        best
    }

    /// Pays each penalty in turn out of the slack of its cutters, which starts as their loading times.
    fn dual_ascent(&self, node: Node<W>, empty_slots: usize, slot_price: f64) -> Bound {
        let chosen_loading: f64 = node.chosen.iter().map(|j| self.loading_times[j]).sum();
        let mut time = self.base_time + chosen_loading - slot_price * empty_slots as f64;
        let mut slack = vec![0.0; self.loading_times.len()];
        // The cutters that have no slack left.
        let mut tight = BitSet::EMPTY;
        for j in node.undecided.iter() {
            let cost = self.loading_times[j] + slot_price;
            time += cost.min(0.0);
            slack[j] = cost.max(0.0);
            if slack[j] == 0.0 {
                tight = tight.with(j);
            }
        }
        let mut unpaid = Vec::new();
        for &Penalty { cutters, minutes } in &self.penalties {
            if cutters.intersects(tight) {
                unpaid.push(cutters);
                continue;
            }
            let paid = cutters.iter().fold(minutes, |paid, j| paid.min(slack[j]));
            time += paid;
            for j in cutters.iter() {
                slack[j] -= paid;
                if slack[j] == 0.0 {
                    tight = tight.with(j);
                }
            }
            if paid < minutes {
                unpaid.push(cutters);
            }
        }
        Bound { time, slack, suggested: suggest_set(&unpaid, tight) }
    }
}

/// The factor by which the reloads of a cutter with this wear weight raise its rates.
pub fn wear_factor(table: &Table, cutter: usize, weight: f64) -> f64 {
    let cutter = &table.cutters[cutter];
    let loading_time = table.settings.loading_time_of(cutter);
    1.0 + table.settings.tool_life_of(cutter).map_or(0.0, |life| weight * loading_time / life)
}

fn count_bands(group: &RateGroup) -> usize {
    (0..group.areas.len()).filter(|&j| group.band(j) > 0.0).count()
}

/// Adds the base time and the penalties of the bands that must be cut to finish a group.
fn add_group<const W: usize>(
    group: &RateGroup,
    rate_factors: &[f64],
    penalties_per_band: usize,
    base_time: &mut f64,
    sums: &mut PenaltySums<W>,
) {
    let Some(required_size) = group.required_size else { return };
    let count = group.rates.len();
    let small_enough = (required_size..count).filter(|&j| group.allows(j));
    sums.insert(small_enough.collect(), f64::INFINITY);
    // The rate and the index of each cutter that covers the current band.
    let mut fastest_first: Vec<(f64, usize)> = Vec::new();
    for cutter in (0..count).rev().filter(|&j| group.allows(j)) {
        let rate = group.rates[cutter] * rate_factors[cutter];
        let rank = fastest_first.partition_point(|&(other, _)| other < rate);
        fastest_first.insert(rank, (rate, cutter));
        // The area that must be cut, and for which this is the largest cutter allowed.
        let larger = (0..cutter).rfind(|&j| group.allows(j));
        let area = group.areas[cutter.min(required_size)]
            - larger.map_or(0.0, |j| group.areas[j.min(required_size)]);
        if area <= 0.0 {
            continue;
        }
        *base_time += area * fastest_first[0].0;
        let mut missing = BitSet::EMPTY;
        for pair in fastest_first.windows(2).take(penalties_per_band) {
            let (faster_rate, faster) = pair[0];
            let (slower_rate, _) = pair[1];
            missing = missing.with(faster);
            *sums.entry(missing).or_default() += area * (slower_rate - faster_rate);
        }
    }
}

/// Orders penalties by their smallest cutter. Where the shortest path would solve the problem, dual
/// ascent in that order is optimal.
fn sorted_penalties<const W: usize>(sums: PenaltySums<W>) -> Vec<Penalty<W>> {
    let positive = sums.into_iter().filter(|&(_, minutes)| minutes > 0.0);
    let mut penalties: Vec<_> =
        positive.map(|(cutters, minutes)| Penalty { cutters, minutes }).collect();
    penalties.sort_by_cached_key(|p| (p.cutters.last(), p.cutters.len(), p.cutters));
    penalties
}

/// Picks cutters with no slack, so that each penalty that was not paid in full is avoided.
fn suggest_set<const W: usize>(unpaid: &[BitSet<W>], tight: BitSet<W>) -> Vec<usize> {
    let mut suggested = BitSet::EMPTY;
    for cutters in unpaid {
        if !cutters.intersects(suggested)
            && let Some(j) = cutters.intersection(tight).last()
        {
            suggested = suggested.with(j);
        }
    }
    suggested.iter().collect()
}
