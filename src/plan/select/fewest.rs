//! Finds a set with the fewest cutters that finishes the batch. It shows whether any set fits the
//! magazine, and gives the searches a set to start from.

use super::table::{RateGroup, Table};
use crate::cutter::Choice;
use crate::plan::NoPlan;
use crate::tuning::selection::MAX_COMPLETION_TRIES;

/// Returns such a set, or the limit that rules out every set.
///
/// The group that needs the smallest cutter goes first, and takes the longest cutter that will do.
/// That cutter is small enough for every later group, so no other choice could finish more of them.
pub(super) fn fewest_cutters(table: &Table) -> Result<Vec<usize>, NoPlan> {
    let mut set: Vec<usize> = table.with_choice(Choice::ForcedIn).collect();
    let forced = set.len();
    let slots = table.slots();
    if forced > slots {
        return Err(NoPlan::TooManyAreForcedIn { forced, slots });
    }
    loop {
        let sizes = unfinished_groups(table, &set).filter_map(|group| group.required_size);
        let Some(required_size) = sizes.max() else { break };
        set.push(longest_cutter(table, &set, required_size).ok_or(NoPlan::NoCutters)?);
    }
    if !table.corner_requirements.is_empty() {
        set = meet_corner_requirements(table, set);
    }
    if set.len() > slots {
        return Err(NoPlan::MagazineIsTooSmall { slots, needed: set.len(), forced });
    }
    set.sort_unstable();
    Ok(set)
}

fn unfinished_groups<'a>(table: &'a Table, set: &[usize]) -> impl Iterator<Item = &'a RateGroup> {
    table.groups.iter().filter(|group| !group.is_finished_by(set))
}

/// Of the free cutters that are small enough, the one that finishes the most groups, and on a tie
/// the longest. A holder may let a short cutter finish what a longer one cannot.
fn longest_cutter(table: &Table, set: &[usize], required_size: usize) -> Option<usize> {
    let mut best = None;
    for j in table.with_choice(Choice::Free).filter(|&j| j >= required_size) {
        let finished = unfinished_groups(table, set).filter(|group| group.is_finished_by(&[j]));
        let score = (finished.count(), table.cutters[j].depth_limit().unwrap_or(f64::INFINITY));
        if best.is_none_or(|(_, best_score)| score >= best_score) {
            best = Some((j, score));
        }
    }
    best.map(|(j, _)| j)
}

/// Extends a set that finishes all groups until it meets the corner requirements too. If that
/// overfills the magazine, a short search looks for a smaller set.
fn meet_corner_requirements(table: &Table, mut set: Vec<usize>) -> Vec<usize> {
    loop {
        let Some(alternatives) = table.unmet_requirements(&set).next() else { break };
        set.extend(alternatives.iter().max_by_key(|&&j| requirements_met_by(table, j)));
    }
    if set.len() <= table.slots() {
        return set;
    }
    let mut tries_left = MAX_COMPLETION_TRIES;
    let forced: Vec<_> = table.with_choice(Choice::ForcedIn).collect();
    let mut sizes = forced.len()..set.len();
    sizes.find_map(|size| complete(table, &forced, size, &mut tries_left)).unwrap_or(set)
}

fn requirements_met_by(table: &Table, cutter: usize) -> usize {
    table.corner_requirements.iter().filter(|cutters| cutters.contains(&cutter)).count()
}

/// Searches depth first for a set of at most `max_size` that extends this one and finishes.
fn complete(
    table: &Table,
    set: &[usize],
    max_size: usize,
    tries_left: &mut usize,
) -> Option<Vec<usize>> {
    let Some(candidates) = next_candidates(table, set) else { return Some(set.to_vec()) };
    if set.len() >= max_size || *tries_left == 0 {
        return None;
    }
    *tries_left -= 1;
    let mut smallest_first = candidates.into_iter().rev();
    smallest_first.find_map(|j| complete(table, &[set, &[j]].concat(), max_size, tries_left))
}

/// Cutters of which the set still needs one. `None` if the set finishes the batch.
fn next_candidates(table: &Table, set: &[usize]) -> Option<Vec<usize>> {
    if let Some(alternatives) = table.unmet_requirements(set).next() {
        return Some(alternatives.clone());
    }
    let group = unfinished_groups(table, set).max_by_key(|group| group.required_size)?;
    Some((0..table.cutters.len()).filter(|&j| group.is_finished_by(&[j])).collect())
}
