//! The quickest ways for pieces of work that depend on each other.
//!
//! Each piece first takes its own quickest way. If that leaves a need unmet, there are two cases to
//! try: the provider uses one of the needed tools, or it uses none and the need cannot be met.

use super::assignment::{Assignment, Effort, is_less};
use super::block::Block;
use super::setup::Group;
use super::way::quickest_way;
use super::work::Need;
use crate::tuning::selection::MAX_NEED_CASES_TRIED;

/// The quickest ways for a block if every tool of the set is at hand. Tool changes are not counted.
pub fn quickest_ways(block: &Block, set: &[bool], effort: &Effort) -> Assignment {
    match block.groups {
        [group] => quickest_in_group(group, set, effort),
        groups => joined(groups.iter().map(|group| quickest_in_group(group, set, effort))),
    }
}

fn joined(parts: impl IntoIterator<Item = Assignment>) -> Assignment {
    let mut all = Assignment::default();
    for part in parts {
        all.append(&part);
    }
    all
}

fn quickest_in_group(group: &Group, set: &[bool], effort: &Effort) -> Assignment {
    if let Some(work) = group.independent_work() {
        return quickest_way(work, group.indices[0], |tool| set[tool], &[], effort);
    }
    let mut search = NeedSearch { group, effort, best: Assignment::IMPOSSIBLE, tries: 0 };
    let mut usable = Vec::new();
    for work in &group.work {
        usable.push(work.tools().into_iter().filter(|&tool| set[tool]).collect());
    }
    let case = Case { required: vec![Vec::new(); usable.len()], usable };
    let unexplored = search.explore(case, 0.0);
    Assignment { least_minutes: unexplored.min(search.best.least_minutes), ..search.best }
}

/// What has been decided about each piece of work of a group.
#[derive(Clone)]
struct Case<'a> {
    /// The tools that it may use.
    usable: Vec<Vec<usize>>,
    /// Lists of tools, of each of which it must use one.
    required: Vec<Vec<&'a [usize]>>,
}

impl Case<'_> {
    /// Takes away the tools whose needs cannot be met.
    fn drop_blocked_tools(&mut self, group: &Group) {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (index, work) in group.work.iter().enumerate() {
                for need in &work.needs {
                    if let Ok(position) = self.usable[index].binary_search(&need.tool)
                        && !self.usable[need.provider].iter().any(|tool| need.any_of.contains(tool))
                    {
                        self.usable[index].remove(position);
                        has_changed = true;
                    }
                }
            }
        }
    }
}

struct NeedSearch<'a> {
    group: &'a Group,
    effort: &'a Effort,
    best: Assignment,
    tries: usize,
}

impl<'a> NeedSearch<'a> {
    /// Looks for better ways within a case, which takes at least `bound` minutes. Returns a lower
    /// bound on the ways that it has not ruled out.
    fn explore(&mut self, mut case: Case<'a>, bound: f64) -> f64 {
        if !is_less(bound, self.best.minutes) || self.tries >= MAX_NEED_CASES_TRIED {
            return bound;
        }
        self.tries += 1;
        self.effort.spend(self.group.work.iter().map(|work| work.needs.len()).sum());
        case.drop_blocked_tools(self.group);
        let ways: Vec<_> = (0..case.usable.len()).map(|index| self.way(&case, index)).collect();
        let bound = ways.iter().fold(0.0, |sum, way| sum + way.least_minutes);
        if !is_less(bound, self.best.minutes) {
            return bound;
        }
        let Some(need) = self.first_unmet_need(&ways) else {
            self.offer(ways);
            return bound;
        };
        if self.tries == 1 {
            self.meet_all_needs(case.clone(), ways);
        }
        let mut without = case.clone();
        without.usable[need.provider].retain(|tool| !need.any_of.contains(tool));
        case.required[need.provider].push(&need.any_of);
        self.explore(case, bound).min(self.explore(without, bound))
    }

    fn way(&self, case: &Case, index: usize) -> Assignment {
        let is_usable = |tool| case.usable[index].contains(&tool);
        let (work, in_setup) = (&self.group.work[index], self.group.indices[index]);
        quickest_way(work, in_setup, is_usable, &case.required[index], self.effort)
    }

    fn offer(&mut self, ways: Vec<Assignment>) {
        let all = joined(ways);
        if is_less(all.minutes, self.best.minutes) {
            self.best = all;
        }
    }

    /// Finds good ways at once, by making each provider use what is needed of it. Providers mostly
    /// come before the work that needs them, so it works from the last piece to the first.
    fn meet_all_needs(&mut self, mut case: Case<'a>, mut ways: Vec<Assignment>) {
        while self.first_unmet_need(&ways).is_some() {
            for index in (0..ways.len()).rev() {
                while let Some(need) = self.unmet_need(index, &ways) {
                    case.required[need.provider].push(&need.any_of);
                    ways[need.provider] = self.way(&case, need.provider);
                    if ways[need.provider].minutes.is_infinite() {
                        return;
                    }
                }
            }
        }
        self.offer(ways);
    }

    fn first_unmet_need(&self, ways: &[Assignment]) -> Option<&'a Need> {
        (0..ways.len()).find_map(|index| self.unmet_need(index, ways))
    }

    fn unmet_need(&self, index: usize, ways: &[Assignment]) -> Option<&'a Need> {
        let work = &self.group.work[index];
        let mut needs = ways[index].steps.iter().flat_map(|step| work.needs_of(step.tool));
        needs.find(|need| {
            !ways[need.provider].steps.iter().any(|step| need.any_of.contains(&step.tool))
        })
    }
}
