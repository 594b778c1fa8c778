//! The shared plan against planning each part alone.

use std::collections::BTreeMap;

use oxc_index::IndexVec;
use rayon::prelude::*;

use super::{CutterId, Demand, DemandId, NoPlan, PartId, Plan, Problem, select};
use crate::cutter::Choice;

/// Minutes spent on a batch.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Times {
    /// Loading cutters.
    pub loading: f64,
    /// Cutting.
    pub cutting: f64,
}

impl Times {
    /// Loading and cutting.
    pub fn total(&self) -> f64 {
        self.loading + self.cutting
    }
}

/// The best plan for all pieces of one part.
#[derive(Clone, Debug, PartialEq)]
pub struct PartPlan {
    pub part: PartId,
    /// Its plan alone.
    pub plan: Plan,
}

/// Three ways to machine a batch.
#[derive(Clone, Debug, PartialEq)]
pub struct Comparison {
    /// Each part that has a feature, in rising order.
    pub alone: Vec<PartPlan>,
    /// One set for the batch.
    pub shared: Times,
    /// Each part loads its own cutters.
    pub separate: Times,
    /// Each part uses its own cutters, but one that several chose is loaded once.
    pub pooled: Times,
    /// The cutters of `pooled`, which may be more than the magazine holds.
    pub pooled_cutters: Vec<CutterId>,
}

impl Comparison {
    /// The minutes that the shared set saves against `separate` or `pooled`, and their fraction of
    /// that time. Negative if a limit makes the shared set slower.
    pub fn saving(&self, against: Times) -> (f64, f64) {
        let minutes = against.total() - self.shared.total();
        (minutes, if against.total() > 0.0 { minutes / against.total() } else { 0.0 })
    }
}

/// Plans each part alone and compares the sums with `shared`, the plan for the whole problem.
///
/// A part alone need not load cutters that are forced in, as that would inflate the saving.
pub fn compare(problem: &Problem, shared: &Plan) -> Result<Comparison, NoPlan> {
    let mut cutters = problem.cutters.clone();
    for cutter in cutters.iter_mut().filter(|cutter| cutter.choice == Choice::ForcedIn) {
        cutter.choice = Choice::Free;
    }
    let mut parts: BTreeMap<PartId, IndexVec<DemandId, Demand>> = BTreeMap::new();
    for demand in problem.demands.iter().filter(|demand| demand.quantity > 0) {
        parts.entry(demand.part).or_default().push(demand.clone());
    }
    let plan_alone = |(&part, demands): (&PartId, &IndexVec<DemandId, Demand>)| {
        let plan = select(&Problem { cutters: &cutters, demands, settings: problem.settings })?;
        Ok(PartPlan { part, plan })
    };
    let alone = parts.par_iter().map(plan_alone).collect::<Result<Vec<_>, NoPlan>>()?;

    let mut separate = Times::default();
    let mut cutting_times: BTreeMap<CutterId, f64> = BTreeMap::new();
    for step in alone.iter().flat_map(|part| &part.plan.steps) {
        separate.loading += step.loading_time;
        separate.cutting += step.cutting_time;
        *cutting_times.entry(step.cutter).or_default() += step.cutting_time;
    }
    let loading = cutting_times
        .iter()
        .fold(0.0, |sum, (&j, &time)| sum + problem.settings.total_loading(&cutters[j], time));
    Ok(Comparison {
        alone,
        shared: Times { loading: shared.loading_time, cutting: shared.cutting_time },
        separate,
        pooled: Times { loading, cutting: separate.cutting },
        pooled_cutters: cutting_times.into_keys().collect(),
    })
}
