//! The best plan for a batch.

use std::sync::Arc;

use oxc_index::IndexVec;

use super::chosen::Chosen;
use super::lengths::Overreach;
use super::{Account, Batch, BatchPart, HoleSize, Program, ToolList, holders};
use crate::part::{LevelId, SetupId, Warning};
use crate::plan::{
    Comparison, CutterId, NoPlan, PartId, Plan, Problem, Settings, TimeModel, compare,
};
use crate::text::Unit;

/// A batch, its settings and their plan.
#[derive(Debug)]
pub struct Answer {
    pub batch: Arc<Batch>,
    pub settings: Settings,
    /// The end mills' own work, which is what the comparisons are about.
    pub plan: Plan,
    /// With all else that is loaded, and the times of the whole job.
    pub tools: ToolList,
    pub comparison: Comparison,
    /// A part with no geometry has an empty one.
    pub accounts: IndexVec<PartId, Account>,
    /// For each part, what no tool makes.
    pub left_out: IndexVec<PartId, Vec<Warning>>,
    overreaches: Vec<Overreach>,
    chosen: Chosen,
}

impl Answer {
    /// Plans the batch, together and part by part.
    pub fn new(batch: Arc<Batch>, settings: Settings) -> Result<Self, NoPlan> {
        let (chosen, tools) = ToolList::best(&batch, &settings)?;
        let (problem, plan) = (chosen.problem(&batch), chosen.plan.clone());
        let comparison = compare(&problem, &plan)?;
        let (mut accounts, mut left_out) = (IndexVec::new(), IndexVec::new());
        for id in batch.parts.indices() {
            let part = batch.part_at(id);
            let warnings = part.map_or_else(Vec::new, |part| tools.left_out(id, part));
            let account = part.map(|part| {
                Account::new(part, &problem, &plan).with_other_tools(
                    part,
                    &warnings,
                    tools.milled_volume(part),
                )
            });
            accounts.push(account.unwrap_or_default());
            left_out.push(warnings);
        }
        let overreaches = Overreach::all(&batch, &problem, &plan);
        Ok(Self {
            batch,
            settings,
            plan,
            tools,
            comparison,
            accounts,
            left_out,
            overreaches,
            chosen,
        })
    }

    pub fn problem(&self) -> Problem<'_> {
        self.chosen.problem(&self.batch)
    }

    /// The slabs of a part that are timed by the feeds model, for want of paths.
    pub fn without_paths(&self, part: PartId) -> Vec<LevelId> {
        let own = self.chosen.without_paths.iter().filter(|(owner, _)| *owner == part);
        own.map(|&(_, level)| level).collect()
    }

    /// The end mills' moves on one side of a part.
    pub fn program(&self, id: PartId, setup: SetupId) -> Option<Program> {
        let (part, problem) = (self.batch.part_at(id)?, self.problem());
        let mut program = part.program(setup, &problem, &self.plan, &self.without_paths(id));
        for size in &self.tools.milled {
            if let Some((_, moves)) =
                program.runs.iter_mut().find(|(cutter, _)| *cutter == size.cutter)
            {
                moves.extend(size.moves(&part.sliced.part.setups[setup], &problem));
            }
        }
        Some(program)
    }

    /// The holes of a part that a drill makes, by size.
    pub fn drilled<'a>(&self, part: &'a BatchPart) -> Vec<HoleSize<'a>> {
        let mut sizes = part.drilled();
        sizes.retain(|size| self.tools.miller_of(size[0].hole).is_none());
        sizes
    }

    /// All that a part's planner should be told, as sentences.
    pub fn part_warnings(&self, id: PartId, unit: Unit) -> Vec<String> {
        let Some(part) = self.batch.part_at(id) else { return Vec::new() };
        let shapes = self.left_out[id].iter().map(|warning| warning.sentence(unit));
        part.notes().chain(shapes).chain(part.gain(unit)).collect()
    }

    /// The least length below its holder that a cutter of the plan needs.
    pub fn least_stickout(&self, cutter: CutterId) -> f64 {
        holders::least_stickout(&self.batch, &self.problem(), &self.plan, cutter)
    }

    /// The number by which G-code calls each cutter of the plan: its own, or else a free one.
    pub fn tool_numbers(&self, plan: &Plan) -> Vec<u32> {
        let cutters = &self.batch.cutters;
        let own = |cutter: CutterId| cutters[cutter].number.filter(|&number| number > 0);
        let is_free = |number: &u32| {
            cutters
                .iter()
                .chain(self.batch.other_tools.iter().flatten())
                .all(|cutter| cutter.number != Some(*number))
        };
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
        if self.tools.leaves_rounded_floors {
            warnings.push(
                "Some sharp floors keep a bull nose's corner, since no flat end mill reaches them."
                    .to_owned(),
            );
        }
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
        let clampings = |(_, part): (PartId, &BatchPart)| {
            f64::from(part.entry.quantity) * part.sliced.part.setups.len() as f64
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
        let flat_levels = self.batch.included().flat_map(|(_, part)| part.levels());
        let flat_levels = flat_levels.filter(|(level, _)| !level.is_terrace());
        flat_levels.fold(0.0, |sum, (flat_level, demand)| {
            let demand = &self.batch.demands[demand];
            sum + f64::from(demand.quantity) * (flat_level.area - demand.most_coverable())
        })
    }
}
