//! Compares one set of tools for the batch with a set for each part, as the paper does.

use std::collections::BTreeMap;

use crate::cutter::Choice;
use crate::plan::select::plan_for;
use crate::plan::{Candidate, Input, NoPlan, PartId, Plan, PreparedBatch, Problem, Times};
use crate::sync::try_map_largest_first;

/// Three ways to make a batch.
#[derive(Clone, Debug, Default)]
pub struct Comparison {
    /// For each part that has any work, its plan if it were the only part.
    pub alone: BTreeMap<PartId, Plan>,
    /// The plan's own set, shared by all parts.
    pub shared: Times,
    /// Each part loads its own best set.
    pub separate: Times,
    /// Each part uses its own best set, but a tool that several parts chose is loaded once.
    pub pooled: Times,
}

impl Comparison {
    /// Plans each part alone, and compares the sums with the batch's plan.
    ///
    /// A part alone need not load the tools that are forced in, since that would inflate the saving.
    pub fn new(input: &Input, prepared: &PreparedBatch, plan: &Plan) -> Result<Self, NoPlan> {
        let (problem, work) = (prepared.problem.problem(input.demands), &prepared.work);
        let is_only_part = input.parts.len() == 1
            && work.candidates.iter().all(|tool| tool.cutter.choice != Choice::ForcedIn);
        let alone = try_map_largest_first(
            &input.parts,
            |part| part.sliced.levels.len(),
            |&part| {
                let own_input = Input { parts: vec![part], ..*input };
                let own = if is_only_part {
                    input.progress.count(if prepared.problem.path_times.is_empty() {
                        0
                    } else {
                        input.level_count()
                    });
                    plan.clone()
                } else {
                    plan_for(&own_input, &prepared.problem, &mut work.of_part(part.id))?
                };
                Ok::<_, NoPlan>((part.id, own))
            },
        );
        let mut alone = BTreeMap::from_iter(alone?);
        alone.retain(|&id, own| {
            !own.tools.is_empty()
                || input.part(id).is_some_and(|part| !part.sliced.levels.is_empty())
        });

        let mut separate = Times::default();
        for times in alone.values().map(Plan::times) {
            separate.loading += times.loading;
            separate.cutting += times.cutting;
        }
        let pooled = with_one_loading(&problem, alone.values());
        Ok(Self { alone, shared: plan.times(), separate, pooled })
    }

    /// The minutes that the shared set saves against `separate` or `pooled`, and their fraction of
    /// that time. Both are negative if a limit makes the shared set slower.
    pub fn saving(&self, against: Times) -> (f64, f64) {
        let minutes = against.total() - self.shared.total();
        (minutes, if against.total() > 0.0 { minutes / against.total() } else { 0.0 })
    }
}

/// The times of some plans if each tool is loaded once, and then again only when it is worn.
fn with_one_loading<'a>(problem: &Problem, plans: impl Iterator<Item = &'a Plan>) -> Times {
    let mut tools: Vec<(Candidate, f64)> = Vec::new();
    for tool in plans.flat_map(|plan| &plan.tools) {
        match tools.iter_mut().find(|(listed, _)| tool.is(listed)) {
            Some((_, minutes)) => *minutes += tool.cutting_time(),
            None => tools.push((tool.candidate(), tool.cutting_time())),
        }
    }
    let mut times = Times::default();
    for (tool, minutes) in tools {
        times.loading += problem.settings.loading(&tool.cutter).total_loading(minutes);
        times.cutting += minutes;
    }
    times
}
