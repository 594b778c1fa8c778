//! Beam search for the best set in the paths model, where cutters differ in what they reach.
//!
//! A cutter's time in each group of levels depends on the previous cutter in that group. So the
//! paper's graph still serves, with a state for each combination of last cutters.

use rustc_hash::FxHashMap;

use super::graph::is_less;
use super::table::Table;
use crate::cutter::Choice;
use crate::plan::NoPlan;
use crate::tuning::selection::BEAM_WIDTHS;

/// One way to have decided about the cutters up to some index.
#[derive(Clone)]
struct State {
    set: Vec<usize>,
    /// For each group, the last cutter of the set that works on it.
    last_cutters: Vec<Option<usize>>,
    /// The minutes of loading and cutting so far.
    time: f64,
    /// No set that continues from this state takes fewer minutes.
    bound: f64,
}

impl State {
    fn with_cutter(&self, table: &Table, cutter: usize) -> Self {
        let cutting_time = table.path_time(cutter, |group| self.last_cutters[group]);
        let mut next = self.clone();
        next.set.push(cutter);
        next.time += table.time_with_loading(cutter, cutting_time);
        for (last, group) in next.last_cutters.iter_mut().zip(&table.groups) {
            if group.allows(cutter) {
                *last = Some(cutter);
            }
        }
        next
    }
}

/// Returns the best set, and the gap in minutes if states were dropped. `start` is any set within
/// the limits.
pub(super) fn best_set(
    table: &Table,
    start: Vec<usize>,
) -> Result<(Vec<usize>, Option<f64>), NoPlan> {
    let remaining = RemainingTime::new(table);
    let mut search =
        BeamSearch { table, remaining, best_time: table.total_time(&start), best_set: start };
    if !search.best_time.is_finite() {
        return Err(NoPlan::TimeOverflows);
    }
    let mut gap = None;
    for width in BEAM_WIDTHS {
        let dropped_bound = search.run(width);
        gap = is_less(dropped_bound, search.best_time).then_some(search.best_time - dropped_bound);
        if gap.is_none() {
            break;
        }
    }
    Ok((search.best_set, gap))
}

struct BeamSearch<'a> {
    table: &'a Table<'a>,
    remaining: RemainingTime,
    best_set: Vec<usize>,
    best_time: f64,
}

impl BeamSearch<'_> {
    /// Looks for a better set, keeping at most `width` states after each cutter. Returns the least
    /// bound of the states that it had to drop.
    fn run(&mut self, width: usize) -> f64 {
        let last_cutters = vec![None; self.table.groups.len()];
        let mut states = vec![State { set: Vec::new(), last_cutters, time: 0.0, bound: 0.0 }];
        let mut dropped_bound = f64::INFINITY;
        for cutter in 0..self.table.cutters.len() {
            states = self.branch_on(cutter, states);
            states.sort_by(|a, b| a.bound.total_cmp(&b.bound).then(a.set.len().cmp(&b.set.len())));
            if let Some(first_dropped) = states.get(width) {
                dropped_bound = first_dropped.bound.min(dropped_bound);
            }
            states.truncate(width);
        }
        if let Some(state) = states.into_iter().next() {
            self.best_time = state.time;
            self.best_set = state.set;
        }
        dropped_bound
    }

    /// Continues each state with and without a cutter. Of the states that have the same future, only
    /// the quickest is kept.
    fn branch_on(&self, j: usize, states: Vec<State>) -> Vec<State> {
        let table = self.table;
        let cutter = &table.cutters[j];
        let mut quickest: FxHashMap<_, State> = FxHashMap::default();
        for state in states {
            let with = (cutter.is_available() && state.set.len() < table.slots())
                .then(|| state.with_cutter(table, j));
            let without = (cutter.choice != Choice::ForcedIn).then_some(state);
            for mut state in without.into_iter().chain(with) {
                state.bound = state.time + self.remaining.after(j, &state.last_cutters);
                let unmet: Vec<_> = table.unmet_requirements(&state.set).collect();
                // No later cutter can meet such a requirement.
                if unmet.iter().any(|alternatives| alternatives.last() <= Some(&j)) {
                    continue;
                }
                let slots_used = table.settings.magazine.map(|_| state.set.len());
                let future = (state.last_cutters.clone(), slots_used, unmet);
                if is_less(state.bound, self.best_time)
                    && quickest.get(&future).is_none_or(|rival| is_less(state.time, rival.time))
                {
                    quickest.insert(future, state);
                }
            }
        }
        quickest.into_values().collect()
    }
}

/// A lower bound on the minutes that each group can still take. Each cutter's loading time is divided
/// among the groups that it may work on.
///
/// It is indexed by group, then by the first undecided cutter, then by the group's last cutter plus
/// 1. Index 0 is for untouched stock.
struct RemainingTime(Vec<Vec<Vec<f64>>>);

impl RemainingTime {
    fn new(table: &Table) -> Self {
        Self((0..table.groups.len()).map(|group| remaining_times(table, group)).collect())
    }

    /// The bound for all groups, once the cutters up to and including this one are decided.
    fn after(&self, cutter: usize, last_cutters: &[Option<usize>]) -> f64 {
        let groups = self.0.iter().zip(last_cutters);
        groups.map(|(times, last)| times[cutter + 1][last.map_or(0, |j| j + 1)]).sum()
    }
}

/// The table of one group, by dynamic programming from the smallest cutter back to the largest.
fn remaining_times(table: &Table, group_index: usize) -> Vec<Vec<f64>> {
    let count = table.cutters.len();
    let group = &table.groups[group_index];
    let paths: Vec<_> = table.paths.iter().filter(|paths| paths.group == group_index).collect();
    let all_decided: Vec<_> = possible_last_cutters(count)
        .map(|last| if last >= group.required_size { 0.0 } else { f64::INFINITY })
        .collect();
    let mut times = vec![all_decided; count + 1];
    for j in (0..count).rev() {
        times[j] = times[j + 1].clone();
        if !group.allows(j) {
            continue;
        }
        let onward = loading_per_group(table, j) + times[j + 1][j + 1];
        for (time, last) in times[j].iter_mut().zip(possible_last_cutters(j)) {
            let cutting: f64 = paths.iter().map(|paths| paths.time(j, last).total()).sum();
            *time = time.min(cutting + onward);
        }
    }
    times
}

/// No cutter, and then each cutter before `end`.
fn possible_last_cutters(end: usize) -> impl Iterator<Item = Option<usize>> {
    std::iter::once(None).chain((0..end).map(Some))
}

fn loading_per_group(table: &Table, cutter: usize) -> f64 {
    let groups = table.groups.iter().filter(|group| group.allows(cutter)).count();
    table.settings.total_loading(&table.cutters[cutter], 0.0) / groups as f64
}
