//! The best plan for a batch.

use std::sync::Arc;

use super::Batch;
use crate::plan::{Comparison, NoPlan, Plan, Problem, Settings, compare, select};
use crate::text::Unit;

/// A batch, its settings and their plan.
#[derive(Debug)]
pub struct Answer {
    pub batch: Arc<Batch>,
    pub settings: Settings,
    pub plan: Plan,
    pub comparison: Comparison,
}

impl Answer {
    /// Plans the batch, together and part by part. No geometry is computed.
    pub fn new(batch: Arc<Batch>, settings: Settings) -> Result<Self, NoPlan> {
        let problem =
            Problem { cutters: &batch.cutters, demands: &batch.demands, settings: &settings };
        let plan = select(&problem)?;
        let comparison = compare(&problem, &plan)?;
        Ok(Self { batch, settings, plan, comparison })
    }

    pub fn problem(&self) -> Problem<'_> {
        Problem {
            cutters: &self.batch.cutters,
            demands: &self.batch.demands,
            settings: &self.settings,
        }
    }

    /// What must be said wherever the plan is shown.
    pub fn warnings(&self, unit: Unit) -> Vec<String> {
        let missing = self.batch.errors().map(|error| format!("Not in this plan: {error}."));
        missing.chain(self.plan.warnings(unit)).collect()
    }

    /// The area, on all pieces, that no cutter of the list can remove.
    pub fn unreachable_area(&self) -> f64 {
        let features = self.batch.included().flat_map(|(_, part)| part.features());
        features.fold(0.0, |sum, (feature, demand)| {
            let demand = &self.batch.demands[demand];
            sum + f64::from(demand.quantity)
                * (feature.area - demand.coverable.last().unwrap_or(&0.0))
        })
    }
}
