//! The best set by real paths, where cutters differ in what they reach.
//!
//! A cutter's time depends on the cutter before it, in each group of features. So the paper's graph
//! still serves, with a state for each combination of last cutters.

use rustc_hash::FxHashMap;

use super::graph::is_less;
use super::table::Table;
use crate::cutter::Choice;
use crate::plan::NoPlan;

/// Past this many states after one cutter the least promising are dropped, and the plan has a gap.
const MOST_STATES: usize = 3000;

/// A way to have decided about the first so many cutters.
#[derive(Clone)]
struct State {
    set: Vec<usize>,
    /// For each group.
    last: Vec<Option<usize>>,
    time: f64,
    /// No set that goes on from here takes less.
    bound: f64,
}

/// The best set, and the gap if states were dropped. `start` is any set within the limits.
pub(super) fn best_set(
    table: &Table,
    start: Vec<usize>,
) -> Result<(Vec<usize>, Option<f64>), NoPlan> {
    let still = Still::new(table);
    let mut best = (table.total_time(&start), start);
    if !best.0.is_finite() {
        return Err(NoPlan::TimeOverflows);
    }
    // A narrow search finds a good set, which lets the wide one rule out most states.
    let mut dropped = f64::INFINITY;
    for width in [30, MOST_STATES] {
        dropped = search(table, &still, width, &mut best);
        if !is_less(dropped, best.0) {
            break;
        }
    }
    Ok((best.1, is_less(dropped, best.0).then_some(best.0 - dropped)))
}

/// Gives the least bound of the states that it had no room for.
fn search(table: &Table, still: &Still, width: usize, best: &mut (f64, Vec<usize>)) -> f64 {
    let mut states = vec![State {
        set: Vec::new(),
        last: vec![None; table.groups.len()],
        time: 0.0,
        bound: 0.0,
    }];
    let mut dropped = f64::INFINITY;
    for (j, cutter) in table.cutters.iter().enumerate() {
        let mut next: FxHashMap<_, State> = FxHashMap::default();
        for state in states {
            let with = (cutter.is_available() && state.set.len() < table.slots())
                .then(|| extended(table, &state, j));
            let without = (cutter.choice != Choice::ForcedIn).then_some(state);
            for mut state in without.into_iter().chain(with) {
                state.bound = state.time + still.after(j, &state.last);
                let is_unmet = |need: &&Vec<usize>| !state.set.iter().any(|own| need.contains(own));
                let unmet: Vec<_> = table.needs.iter().filter(is_unmet).collect();
                if unmet.iter().any(|need| need.last() <= Some(&j)) {
                    continue;
                }
                let key =
                    (state.last.clone(), table.settings.magazine.map(|_| state.set.len()), unmet);
                if is_less(state.bound, best.0)
                    && next.get(&key).is_none_or(|known| is_less(state.time, known.time))
                {
                    next.insert(key, state);
                }
            }
        }
        states = next.into_values().collect();
        states.sort_by(|a, b| {
            a.bound.total_cmp(&b.bound).then_with(|| a.set.len().cmp(&b.set.len()))
        });
        dropped = states.get(width).map_or(dropped, |first| first.bound.min(dropped));
        states.truncate(width);
    }
    if let Some(state) = states.into_iter().next() {
        *best = (state.time, state.set);
    }
    dropped
}

fn extended(table: &Table, state: &State, cutter: usize) -> State {
    let cutting = table.split(cutter, |group| state.last[group]).total();
    let mut longer = state.clone();
    longer.set.push(cutter);
    longer.time += cutting + table.settings.total_loading(&table.cutters[cutter], cutting);
    for (last, group) in longer.last.iter_mut().zip(&table.groups) {
        if group.allows(cutter) {
            *last = Some(cutter);
        }
    }
    longer
}

/// The least time that each group can still take, with each loading shared among the groups.
/// By group, then by the first cutter that is undecided, then by the last one, with none first.
struct Still(Vec<Vec<Vec<f64>>>);

impl Still {
    fn new(table: &Table) -> Self {
        let count = table.cutters.len();
        let share = |j: usize| {
            let users = table.groups.iter().filter(|group| group.allows(j)).count();
            table.settings.total_loading(&table.cutters[j], 0.0) / users as f64
        };
        let of_group = |(number, group): (usize, &super::table::Group)| {
            let legs: Vec<_> = table.legs.iter().filter(|leg| leg.group == number).collect();
            let lasts = |end: usize| std::iter::once(None).chain((0..end).map(Some));
            let at_end = |last| if last >= group.finisher { 0.0 } else { f64::INFINITY };
            let mut least = vec![lasts(count).map(at_end).collect::<Vec<_>>(); count + 1];
            for j in (0..count).rev() {
                least[j] = least[j + 1].clone();
                let onward =
                    if group.allows(j) { share(j) + least[j + 1][j + 1] } else { continue };
                for (place, last) in lasts(j).enumerate() {
                    let cutting: f64 = legs.iter().map(|leg| leg.split(j, last).total()).sum();
                    least[j][place] = least[j][place].min(cutting + onward);
                }
            }
            least
        };
        Self(table.groups.iter().enumerate().map(of_group).collect())
    }

    fn after(&self, cutter: usize, last: &[Option<usize>]) -> f64 {
        let of_group = |(least, last): (&Vec<Vec<f64>>, &Option<usize>)| {
            least[cutter + 1][last.map_or(0, |j| j + 1)]
        };
        self.0.iter().zip(last).map(of_group).sum()
    }
}
