//! Tries every choice of tools for every setup, which is possible if the batch is small.

use super::assignment::{Assignment, is_less};
use super::block::Block;
use super::running_order::{SwapPlan, Timer};
use super::slots::ways_with_changes;
use crate::tuning::selection::MAX_SETUPS_FOR_FULL_SEARCH;

/// Improves `best`, with at most this much effort. Returns a lower bound on the minutes of any plan,
/// which is zero if the search could not be finished.
pub fn search_in_full(
    timer: &Timer,
    blocks: &[Block],
    available: &[bool],
    best: &mut SwapPlan,
    effort: usize,
) -> f64 {
    if blocks.len() > MAX_SETUPS_FOR_FULL_SEARCH {
        return 0.0;
    }
    let limit = timer.effort.spent().saturating_add(effort);
    let mut search = FullSearch { timer, limit, choices: Vec::new(), best, is_complete: true };
    for block in blocks {
        let mut choices = Vec::new();
        search.list_choices(block, available.to_vec(), Vec::new(), &mut choices);
        choices.sort_by(|a, b| a.minutes.total_cmp(&b.minutes));
        search.choices.push(choices);
    }
    let least_time = search.extend(&mut Vec::new());
    if search.is_complete { least_time } else { 0.0 }
}

struct FullSearch<'a> {
    timer: &'a Timer<'a>,
    limit: usize,
    /// For each setup, its ways with each choice of tools that fits, quickest first.
    choices: Vec<Vec<Assignment>>,
    best: &'a mut SwapPlan,
    is_complete: bool,
}

impl FullSearch<'_> {
    fn may_go_on(&mut self) -> bool {
        self.is_complete &= self.timer.effort.spent() < self.limit;
        self.is_complete
    }

    /// Lists a setup's ways for each subset of the `allowed` tools that has the `kept` ones.
    ///
    /// A tool that gets no work changes nothing. So every subset either gives the same ways as all
    /// allowed tools do, or lacks one of the tools that those ways use.
    fn list_choices(
        &mut self,
        block: &Block,
        allowed: Vec<bool>,
        mut kept: Vec<usize>,
        choices: &mut Vec<Assignment>,
    ) {
        let ways = ways_with_changes(block, &allowed, self.timer.effort);
        self.is_complete &= !is_less(ways.least_minutes, ways.minutes);
        if ways.minutes.is_infinite() || !self.may_go_on() {
            return;
        }
        let used = ways.tools();
        if used.len() <= self.timer.slots && kept.iter().all(|tool| used.contains(tool)) {
            choices.push(ways);
        }
        for tool in used {
            if !kept.contains(&tool) && kept.len() <= self.timer.slots {
                let mut fewer = allowed.clone();
                fewer[tool] = false;
                self.list_choices(block, fewer, kept.clone(), choices);
                kept.push(tool);
            }
        }
    }

    /// Tries each choice for the next setup. Returns a lower bound on the plans that begin with the
    /// `chosen` ways. More setups never take fewer loadings, so the plan so far bounds them.
    fn extend(&mut self, chosen: &mut Vec<Assignment>) -> f64 {
        let later = self.choices[chosen.len()..].iter();
        let remaining: f64 = later.map(|all| all.first().map_or(0.0, |ways| ways.minutes)).sum();
        let so_far = self.timer.in_best_order(chosen.clone());
        let bound = so_far.least_time + remaining;
        if !is_less(bound, self.best.time) || !self.may_go_on() {
            return bound;
        }
        if chosen.len() == self.choices.len() {
            *self.best = self.best.clone().or_better(so_far);
            return bound;
        }
        let mut least = f64::INFINITY;
        for index in 0..self.choices[chosen.len()].len() {
            chosen.push(self.choices[chosen.len()][index].clone());
            least = least.min(self.extend(chosen));
            chosen.pop();
            if !self.is_complete {
                break;
            }
        }
        least
    }
}
