//! Compares one set of end mills for the batch with a set for each part, as the paper does.
//!
//! Only roughing is compared. Holes, finishing tools and swaps are in none of these times.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::cutter::Choice;

use crate::plan::{
    CutterId, Input, InputPart, NoPlan, OperationKind, PartId, Plan, Problem, Times, select,
};

/// Three ways to rough a batch.
#[derive(Clone, Debug)]
pub struct Comparison {
    /// For each part that has a feature, its roughing if it were the only part.
    pub alone: BTreeMap<PartId, Plan>,
    /// The plan's own set, shared by all parts.
    pub shared: Times,
    /// Each part loads its own best set.
    pub separate: Times,
    /// Each part uses its own best set, but a cutter that several parts chose is loaded once.
    pub pooled: Times,
}

impl Comparison {
    /// Plans each part alone, and compares the sums with the batch's plan.
    ///
    /// A part alone need not load the cutters that are forced in, since that would inflate the saving.
    pub fn new(input: &Input, problem: &Problem, plan: &Plan) -> Result<Self, NoPlan> {
        let mut cutters = problem.cutters.clone();
        for cutter in cutters.iter_mut().filter(|cutter| cutter.choice == Choice::ForcedIn) {
            cutter.choice = Choice::Free;
        }
        let problem = Problem { cutters: &cutters, ..*problem };
        let milled_parts = input.parts.par_iter().filter(|part| !part.sliced.levels.is_empty());
        let alone: BTreeMap<_, _> = milled_parts
            .map(|&part| Ok((part.id, plan_alone(input, problem, part)?)))
            .collect::<Result<_, NoPlan>>()?;

        let mut separate = Times::default();
        for times in alone.values().map(Plan::times) {
            separate.loading += times.loading;
            separate.cutting += times.cutting;
        }

        Ok(Self {
            shared: with_one_loading(&problem, &roughing_minutes([plan])),
            separate,
            pooled: with_one_loading(&problem, &roughing_minutes(alone.values())),

            alone,
        })
    }

    /// The minutes that the shared set saves against `separate` or `pooled`, and their fraction of
    /// that time. Both are negative if a limit makes the shared set slower.
    pub fn saving(&self, against: Times) -> (f64, f64) {
        let minutes = against.total() - self.shared.total();
        (minutes, if against.total() > 0.0 { minutes / against.total() } else { 0.0 })
    }
}

fn plan_alone(input: &Input, problem: Problem, part: InputPart) -> Result<Plan, NoPlan> {
    let demands = part.levels().map(|(_, id)| problem.demands[id].clone()).collect();
    let selection = select(&Problem { demands: &demands, ..problem })?;
    Plan::roughing_of(input, problem, part, &selection.cutters(), selection.gap)
}

/// The minutes of each end mill's roughing operations, summed over the plans.
fn roughing_minutes<'a>(plans: impl IntoIterator<Item = &'a Plan>) -> BTreeMap<CutterId, f64> {
    let mut minutes = BTreeMap::new();
    for plan in plans {
        for (tool, cutter) in plan.tools.indices().zip(plan.cutters()) {
            *minutes.entry(cutter).or_default() += plan.usage(tool, OperationKind::Rough).minutes();
        }
    }
    minutes
}

/// The times if each cutter is loaded once, and then again only when it is worn.
fn with_one_loading(problem: &Problem, cutting_minutes: &BTreeMap<CutterId, f64>) -> Times {
    let mut times = Times::default();
    for (&cutter, &minutes) in cutting_minutes {
        times.loading += problem.settings.total_loading(&problem.cutters[cutter], minutes);
        times.cutting += minutes;
    }
    times
}
