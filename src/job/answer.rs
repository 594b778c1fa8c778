//! The best plan for a batch.

use std::sync::Arc;

use super::lengths::Overreach;
use super::{Account, Batch};
use crate::plan::{Comparison, NoPlan, Plan, Problem, Settings, compare, select};
use crate::text::Unit;

/// A batch, its settings and their plan.
#[derive(Debug)]
pub struct Answer {
    pub batch: Arc<Batch>,
    pub settings: Settings,
    pub plan: Plan,
    pub comparison: Comparison,
    /// By place in the batch. A part with no geometry has an empty one.
    pub accounts: Vec<Account>,
    overreaches: Vec<Overreach>,
}

impl Answer {
    /// Plans the batch, together and part by part. No geometry is computed.
    pub fn new(batch: Arc<Batch>, settings: Settings) -> Result<Self, NoPlan> {
        let problem =
            Problem { cutters: &batch.cutters, demands: &batch.demands, settings: &settings };
        let plan = select(&problem)?;
        let comparison = compare(&problem, &plan)?;
        let account = |part: &Result<_, _>| {
            part.as_ref().map_or_else(|_| Account::default(), |p| Account::new(p, &problem, &plan))
        };
        let accounts = batch.parts.iter().map(account).collect();
        let overreaches = Overreach::all(&batch, &problem, &plan);
        Ok(Self { batch, settings, plan, comparison, accounts, overreaches })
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
        missing.chain(self.plan_warnings(unit)).collect()
    }

    /// Those of the warnings that are about the cutters.
    pub fn plan_warnings(&self, unit: Unit) -> Vec<String> {
        let overreaches = Overreach::sentences(&self.overreaches, &self.batch, unit);
        self.plan.warnings(unit).into_iter().chain(overreaches).collect()
    }

    /// The share of the metal on all pieces that the plan removes.
    pub fn planned_share(&self) -> f64 {
        let mut all = Account::default();
        for (place, part) in self.batch.included() {
            let (account, pieces) = (&self.accounts[place], f64::from(part.entry.quantity));
            all.to_remove += pieces * account.to_remove;
            all.left += pieces * account.left;
        }
        all.planned_share()
    }

    /// The area of the features, on all pieces, that no cutter of the list can remove.
    pub fn unreachable_area(&self) -> f64 {
        let features = self.batch.included().flat_map(|(_, part)| part.slabs());
        let features = features.filter(|(slab, _)| !slab.is_terrace());
        features.fold(0.0, |sum, (feature, demand)| {
            let demand = &self.batch.demands[demand];
            sum + f64::from(demand.quantity)
                * (feature.area - demand.coverable.last().unwrap_or(&0.0))
        })
    }
}
