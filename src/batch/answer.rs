//! The best plan for a batch.

use std::sync::Arc;

use oxc_index::IndexVec;

use super::lengths::Overreach;
use super::paths::Timed;
use super::{Account, Batch, Program, holders};
use crate::cutter::Cutter;
use crate::part::{SideId, SlabId};
use crate::plan::{
    ByCutter, Comparison, CutterId, NoPlan, PartId, Plan, Problem, Settings, TimeModel, compare,
    select,
};
use crate::text::Unit;

/// A batch, its settings and their plan.
#[derive(Debug)]
pub struct Answer {
    pub batch: Arc<Batch>,
    pub settings: Settings,
    pub plan: Plan,
    pub comparison: Comparison,
    /// A part with no geometry has an empty one.
    pub accounts: IndexVec<PartId, Account>,
    overreaches: Vec<Overreach>,
    /// The batch's, each with its preset worked in, since choosing one is too slow to repeat.
    cutters: ByCutter<Cutter>,
    /// In the paths model.
    timed: Option<Timed>,
}

impl Answer {
    /// Plans the batch, together and part by part. Only the paths model computes geometry, and that
    /// once for each set of feeds.
    pub fn new(batch: Arc<Batch>, settings: Settings) -> Result<Self, NoPlan> {
        let material = &settings.machining.material;
        let settled = |cutter: &Cutter| Cutter {
            feeds: cutter.feeds_in(material),
            presets: Vec::new(),
            ..cutter.clone()
        };
        let mut cutters: ByCutter<_> = batch.cutters.iter().map(settled).collect();
        let (plan, timed) = loop {
            let plain = Problem { cutters: &cutters, demands: &batch.demands, settings: &settings };
            plain.validate()?;
            let timed = (settings.model == TimeModel::Paths).then(|| Timed::new(&batch, &plain));
            let problem = Problem {
                demands: timed.as_ref().map_or(plain.demands, |timed| &timed.demands),
                ..plain
            };
            let plan = select(&problem)?;
            // What still stands depends on the set, so a cutter that would meet it keeps to its reach.
            match holders::one_that_meets_stock(&batch, &problem, &plan) {
                Some(cutter) => cutters[cutter].assembly = None,
                None => break (plan, timed),
            }
        };
        let demands = timed.as_ref().map_or(&batch.demands, |timed| &timed.demands);
        let problem = Problem { cutters: &cutters, demands, settings: &settings };
        let comparison = compare(&problem, &plan)?;
        let account = |part: &Result<_, _>| {
            part.as_ref().map_or_else(|_| Account::default(), |p| Account::new(p, &problem, &plan))
        };
        let accounts = batch.parts.iter().map(account).collect();
        let overreaches = Overreach::all(&batch, &problem, &plan);
        Ok(Self { batch, settings, plan, comparison, accounts, overreaches, cutters, timed })
    }

    pub fn problem(&self) -> Problem<'_> {
        let demands = self.timed.as_ref().map_or(&self.batch.demands, |timed| &timed.demands);
        Problem { cutters: &self.cutters, demands, settings: &self.settings }
    }

    /// The slabs of a part that are timed by the feeds model, for want of paths.
    pub fn without_paths(&self, part: PartId) -> Vec<SlabId> {
        let all = self.timed.iter().flat_map(|timed| &timed.left_out);
        all.filter(|(owner, _)| *owner == part).map(|&(_, slab)| slab).collect()
    }

    /// The plan's moves on one side of a part.
    pub fn program(&self, part: PartId, side: SideId) -> Option<Program> {
        Some(self.batch.part_at(part)?.program(
            side,
            &self.problem(),
            &self.plan,
            &self.without_paths(part),
        ))
    }

    /// The least length below its holder that a cutter of the plan needs.
    pub fn least_stickout(&self, cutter: CutterId) -> f64 {
        holders::least_stickout(&self.batch, &self.problem(), &self.plan, cutter)
    }

    /// The number by which G-code calls each cutter of the plan: its own, or else a free one.
    pub fn tool_numbers(&self, plan: &Plan) -> Vec<u32> {
        let own = |cutter: CutterId| self.cutters[cutter].number.filter(|&number| number > 0);
        let is_free =
            |number: &u32| self.cutters.iter().all(|cutter| cutter.number != Some(*number));
        let (mut numbers, mut free) = (Vec::new(), (1..).filter(is_free));
        for cutter in plan.cutters() {
            let number = own(cutter).filter(|number| !numbers.contains(number));
            numbers.extend(number.or_else(|| free.next()));
        }
        numbers
    }

    /// What must be said wherever the plan is shown.
    pub fn warnings(&self, unit: Unit) -> Vec<String> {
        let missing = self.batch.errors().map(|error| format!("Not in this plan: {error}."));
        missing.chain(self.plan_warnings(unit)).collect()
    }

    /// The warnings but for those about parts that cannot be used.
    pub fn plan_warnings(&self, unit: Unit) -> Vec<String> {
        let overreaches = Overreach::sentences(&self.overreaches, &self.batch, unit);
        let left_out = self.batch.file_notes().map(|(source, note)| format!("{source}: {note}"));
        let mut warnings = self.plan.warnings(unit);
        warnings.extend(overreaches.into_iter().chain(self.doubts(unit)).chain(left_out));
        warnings
    }

    /// About the figures that the plan rests on.
    fn doubts(&self, unit: Unit) -> Vec<String> {
        let (mut doubts, mut unsuited) = (self.settings.doubts(), Vec::new());
        let material = &self.settings.machining.material;
        for cutter in self.plan.steps.iter().map(|step| &self.batch.cutters[step.cutter]) {
            let size = unit.diameter(cutter.diameter);
            let mut doubt = cutter.size_doubt();
            if self.settings.model != TimeModel::Area {
                doubt = doubt.or_else(|| cutter.feeds_doubt(cutter.feeds_in(material)));
                if !cutter.presets.is_empty() && cutter.preset_for(material).is_none() {
                    unsuited.push(size.clone());
                }
            }
            doubts.extend(doubt.map(|doubt| format!("{size} {doubt}")));
        }
        if !unsuited.is_empty() {
            doubts.push(format!(
                "No preset of {} is for {}, so the material's figures are used.",
                unsuited.join(", "),
                material.name
            ));
        }
        doubts
    }

    /// Minutes to clamp every piece for each of its setups. They are not in the plan's total.
    pub fn handling_time(&self) -> f64 {
        let clampings = |(_, part): (PartId, &super::BatchPart)| {
            f64::from(part.entry.quantity) * part.sliced.part.sides.len() as f64
        };
        self.settings.handling_time
            * self.batch.included().map(clampings).fold(0.0, |sum, count| sum + count)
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
            sum + f64::from(demand.quantity) * (feature.area - demand.most_coverable())
        })
    }
}
