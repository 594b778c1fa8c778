//! Plans for a magazine that cannot hold the best set, so that each setup gets tools of its own.
//!
//! The search for the set counts one loading for each tool, which gives a lower bound. If some order
//! of the setups loads no tool twice, that set is the best. Otherwise a local search gives up tools
//! that are not worth their swaps, and a small batch is then searched in full.

use super::Unsolvable;
use super::assignment::{Assignment, Effort, as_flags, is_less};
use super::block::Block;
use super::model::{Model, Tool};
use super::running_order::{SwapPlan, Timer};
use super::search::{BestSet, Limits, Question, best_set};
use super::slots::{TooFewSlots, assign, assign_within_slots, best_set_that_fits};
use super::swap_search::search_in_full;
use crate::cutter::Choice;
use crate::tuning::selection::MAX_SETUPS_TO_REORDER;

/// The best plan that was found, and a lower bound on the minutes of any plan.
pub fn best_plan(
    model: &Model,
    slots: usize,
    limits: Limits,
    effort: &Effort,
) -> Result<(SwapPlan, f64), Unsolvable> {
    let setups = model.setups.iter();
    let blocks: Vec<_> =
        setups.map(|setup| Block::new(&setup.groups, setup.tool_change, Some(slots))).collect();
    let available: Vec<_> =
        model.tools.iter().map(|tool| tool.choice != Choice::ForcedOut).collect();
    let mut start = Vec::new();
    for (setup, block) in blocks.iter().enumerate() {
        match assign_within_slots(block, &available, effort) {
            Ok(ways) => start.extend(ways.tools()),
            Err(TooFewSlots { needed }) => {
                return Err(Unsolvable::SetupDoesNotFit { setup, needed });
            }
        }
    }
    let question =
        Question { tools: &model.tools, blocks: &blocks, slots: usize::MAX, assign, effort };
    let loaded_once = best_set(question, Some(&start), limits);
    let least_time = lower_bound(question, &loaded_once, limits);

    let swaps = Swaps { question, timer: Timer { model, slots, effort }, limits };
    let mut best = swaps.timer.in_best_order(swaps.ways(&loaded_once.tools));
    if is_less(loaded_once.time, best.time) {
        best = swaps.improve(best);
    }
    if !is_less(least_time, best.time) {
        return Ok((best, least_time));
    }
    let searched = search_in_full(&swaps.timer, &blocks, &available, &mut best, limits.last_effort);
    Ok((best, least_time.max(searched)))
}

/// A setup may use slower tools to save swaps, and that may save reloads too. So with wear, the
/// search for the set gives no valid bound as it is.
fn lower_bound(question: Question, loaded_once: &BestSet, limits: Limits) -> f64 {
    if !question.has_wear() {
        return loaded_once.least_time;
    }
    let tools: Vec<_> = question.tools.iter().map(|&tool| Tool { life: None, ..tool }).collect();
    let unworn = best_set(Question { tools: &tools, ..question }, Some(&loaded_once.tools), limits);
    unworn.least_time.max(loaded_once.least_time_of_any_ways)
}

struct Swaps<'a> {
    question: Question<'a>,
    timer: Timer<'a>,
    limits: Limits,
}

impl Swaps<'_> {
    fn ways(&self, set: &[usize]) -> Vec<Assignment> {
        let set = as_flags(self.question.tools.len(), set.iter().copied());
        self.question.blocks.iter().map(|block| assign(block, &set, self.question.effort)).collect()
    }

    fn improve(&self, start: SwapPlan) -> SwapPlan {
        let mut best = self.improve_locally(start);
        // A set that fits all at once needs no swap at all.
        let fitting =
            best_set_that_fits(Question { slots: self.timer.slots, ..self.question }, self.limits);
        if let Some(fitting) = fitting.ok().filter(|set| set.time.is_finite()) {
            best = best.or_better(
                self.improve_locally(self.timer.in_best_order(self.ways(&fitting.tools))),
            );
        }
        let reordered = self.timer.in_best_order(best.ways.clone());
        if is_less(best.time, reordered.time) {
            return SwapPlan { least_loadings: reordered.least_loadings, ..best };
        }
        reordered
    }

    /// Takes one tool at a time out of all setups, or out of one, for as long as that saves time.
    fn improve_locally(&self, mut best: SwapPlan) -> SwapPlan {
        let limit = self.question.effort.spent().saturating_add(self.limits.last_effort);
        let all: Vec<_> = (0..best.ways.len()).collect();
        let scopes: Vec<_> = std::iter::once(&all[..]).chain(all.chunks(1)).collect();
        loop {
            let before = best.time;
            for &setups in &scopes {
                for tool in best.tools_of(setups) {
                    if self.question.effort.spent() >= limit {
                        return best;
                    }
                    best = self.try_without(best, tool, setups);
                }
            }
            if !is_less(best.time, before) {
                return best;
            }
        }
    }

    /// The better of a plan and those in which some setups do without a tool. They may use any other
    /// tool of the plan. One setup alone is also tried with only what it and its neighbours have.
    fn try_without(&self, plan: SwapPlan, tool: usize, setups: &[usize]) -> SwapPlan {
        let mut choices = vec![plan.tools_of(&plan.order)];
        if let &[setup] = setups {
            choices.push(plan.tools_of(plan.neighbours(setup)));
        }
        let mut best = None;
        for mut at_hand in choices {
            at_hand.retain(|&other| other != tool);
            let Some(ways) = self.ways_without(&plan, tool, setups, &at_hand) else { break };
            let changed = if ways.len() <= MAX_SETUPS_TO_REORDER {
                self.timer.in_best_order(ways)
            } else {
                self.timer.in_order(ways, &plan.order)
            };
            best = best.into_iter().chain([changed]).reduce(SwapPlan::or_better);
        }
        best.into_iter().fold(plan, SwapPlan::or_better)
    }

    /// The ways if those of the `setups` that use a tool have others at hand instead. `None` if they
    /// cannot do with those.
    fn ways_without(
        &self,
        plan: &SwapPlan,
        tool: usize,
        setups: &[usize],
        at_hand: &[usize],
    ) -> Option<Vec<Assignment>> {
        let set = as_flags(self.question.tools.len(), at_hand.iter().copied());
        let mut changed = Vec::new();
        for &setup in setups {
            if plan.ways[setup].steps.iter().any(|step| step.tool == tool) {
                let ways = assign(&self.question.blocks[setup], &set, self.question.effort);
                changed.push((setup, Some(ways).filter(|ways| ways.minutes.is_finite())?));
            }
        }
        let mut all = plan.ways.clone();
        for (setup, ways) in changed {
            all[setup] = ways;
        }
        Some(all)
    }
}
