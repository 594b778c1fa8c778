//! The plan for a batch, with everything that the reports and the window say about it.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use oxc_index::IndexVec;
use rayon::prelude::*;

use super::{Batch, BatchPart, HoleSize};
use crate::cutter::ScrewThread;
use crate::part::{LevelId, SetupId};
use crate::plan::{
    Account, Candidate, ChargedTime, Comparison, Fault, FinishingDiameters, Input, LengthWarning,
    LoadingTimeRange, NoPlan, PartId, PathCheck, Plan, PlannedPart, PreparedBatch, Problem,
    Program, Settings, SmallestCutterReason, StateGraph, StockCheck, TimeModel, ToolId, UnfitWork,
    Why, best_plan, explain_smallest_cutter, finishing_diameters, state_graph, unforced_plan,
};
use crate::progress::Progress;
use crate::stock::InProcessStock;
use crate::sync::try_map_largest_first;
use crate::text::Unit;

/// A batch, its settings and their one plan. The other fields are derived from that plan.
#[derive(Debug)]
pub struct Answer {
    pub batch: Arc<Batch>,
    pub settings: Settings,
    pub plan: Plan,
    pub comparison: Comparison,
    /// A part with no geometry has an empty account.
    pub accounts: IndexVec<PartId, Account>,
    /// It changes whenever the end mills, or what each of them cuts, change.
    pub milling_fingerprint: u64,
    /// The work that no tool of the list fits.
    pub unfit_work: Vec<UnfitWork>,
    /// The minutes that each part of the plan is charged for.
    charged_times: BTreeMap<PartId, ChargedTime>,
    /// `None` for a part that needs no check.
    checks: IndexVec<PartId, Option<Arc<StockCheck>>>,
    length_warnings: Vec<LengthWarning>,
    prepared: PreparedBatch,
}

impl Answer {
    /// Plans the batch as a whole, and each part alone for comparison.
    pub fn new(batch: Arc<Batch>, settings: Settings, progress: &Progress) -> Result<Self, NoPlan> {
        let input = Input { progress, ..batch.input() };
        let is_by_paths = settings.model == TimeModel::Paths;
        // Each level is timed for the batch and for its part alone, and is then checked.
        progress.expect(if is_by_paths { 3 * input.level_count() } else { 0 });
        let (prepared, plan) = best_plan(&input, &settings)?;
        let mut answer = Self {
            comparison: Comparison::default(),
            accounts: IndexVec::new(),
            checks: IndexVec::new(),
            charged_times: ChargedTime::of_parts(&input, &plan, &settings),
            unfit_work: UnfitWork::all(&input, &plan, &settings),
            milling_fingerprint: plan.milling_fingerprint(),
            length_warnings: LengthWarning::all(&input, &plan),
            batch: batch.clone(),
            settings,
            plan,
            prepared,
        };
        let level_count = |part: &&Result<BatchPart, _>| {
            part.as_ref().map_or(0, |part| part.sliced.part.levels.len())
        };
        let compare = || Comparison::new(&input, &answer.prepared, &answer.plan);
        let check = || {
            try_map_largest_first(&batch.parts, level_count, |part| match part {
                _ if is_by_paths && progress.is_stopped() => Err(NoPlan::Cancelled),
                Ok(part) => Ok(answer.check(part, progress)),
                Err(_) => Ok(Default::default()),
            })
        };
        let (comparison, checked) = rayon::join(compare, check);
        answer.comparison = comparison?;
        let (accounts, checks): (Vec<_>, Vec<_>) = checked?.into_iter().unzip();
        if let Some(refusal) = checks.iter().flatten().find_map(|check| check.refusal.clone()) {
            return Err(refusal);
        }
        (answer.accounts, answer.checks) = (accounts.into(), checks.into());
        Ok(answer)
    }

    /// Carries a part's stock through the plan, and accounts for its metal.
    fn check(&self, part: &BatchPart, progress: &Progress) -> (Account, Option<Arc<StockCheck>>) {
        let planned = PlannedPart {
            part: part.input(),
            problem: &self.problem(),
            plan: &self.plan_to_draw(part),
        };
        let check = StockCheck::is_needed(planned).then(|| part.sliced.stock_check(planned));
        if planned.has_moves() {
            progress.count(part.sliced.part.levels.len());
        }
        (Account::new(planned, check.as_deref()), check)
    }

    /// The collisions that the moves of a part would have. Only the paths model looks for them.
    pub fn faults(&self, part: PartId) -> &[Fault] {
        self.checks[part].as_ref().map_or(&[], |check| &check.faults)
    }

    /// A part's stock after its earlier setups and the first `count` operations of this one.
    pub fn stock_after(&self, part: &BatchPart, setup: SetupId, count: usize) -> InProcessStock {
        PlannedPart { part: part.input(), problem: &self.problem(), plan: &self.plan_to_draw(part) }
            .stock_after(setup, count)
    }

    /// The problem that the plan's end mills solve.
    pub fn problem(&self) -> Problem<'_> {
        self.prepared.problem.problem(&self.batch.demands)
    }

    /// Every tool that the plan was chosen from. An end mill's index is that of its id.
    pub fn candidates(&self) -> &[Candidate] {
        &self.prepared.work.candidates
    }

    /// The levels of a part that get no moves in the paths model, because no path could be made.
    pub fn levels_without_paths(&self, part: PartId) -> &[LevelId] {
        self.checks[part].as_ref().map_or(&[], |check| &check.levels_without_paths)
    }

    /// The plan to draw on a part. A part that is left out of the batch has no operations, so it gets
    /// a preview of what the plan's end mills would rough.
    pub fn plan_to_draw(&self, part: &BatchPart) -> Cow<'_, Plan> {
        if part.input().quantity > 0 {
            return Cow::Borrowed(&self.plan);
        }
        let (input, end_mills) = (self.batch.input(), self.plan.cutters());
        let preview = Plan::preview(&input, self.problem(), part.input(), &end_mills);
        preview.map_or(Cow::Borrowed(&self.plan), Cow::Owned)
    }

    /// The end mills' moves in one setup. `None` if the part has no geometry.
    pub fn program(&self, part: PartId, setup: SetupId) -> Option<Program> {
        Some(self.program_for(self.batch.part_at(part)?, setup))
    }

    /// The same for a part of this batch.
    pub fn program_for(&self, part: &BatchPart, setup: SetupId) -> Program {
        self.plan_to_draw(part).program(&self.problem(), part.input(), setup)
    }

    /// The holes of a part that a drill makes, by size.
    pub fn drilled<'a>(&self, part: &'a BatchPart) -> Vec<HoleSize<'a>> {
        let mut sizes = part.drilled();
        for size in &mut sizes {
            let mut setups: Vec<_> = size.iter().map(|found| found.setup).collect();
            setups.sort_unstable();
            setups.dedup();
            setups.retain(|&setup| self.plan.mills(part.id, setup, size[0].hole.diameter));
            size.retain(|found| !setups.contains(&found.setup));
        }
        sizes.retain(|size| !size.is_empty());
        sizes
    }

    /// The thread that is tapped in the holes of one size, if any.
    pub fn thread_in(&self, size: &HoleSize) -> Option<ScrewThread> {
        self.batch.other_tools.as_ref()?;
        size.iter()
            .find_map(|found| self.settings.quote.thread_in(std::slice::from_ref(found.hole)))
    }

    /// The least length below its holder that a tool of the plan needs, in mm.
    pub fn least_stickout(&self, tool: ToolId) -> f64 {
        self.plan.least_stickout(&self.batch.input(), tool)
    }

    /// Plans the batch again with no tool forced in or out. `None` if none is forced.
    pub fn unforced_plan(&self) -> Result<Option<Plan>, NoPlan> {
        unforced_plan(&self.batch.input(), &self.settings)
    }

    /// Plans the batch again without a tool of the plan, or with one that the plan lacks.
    pub fn why(&self, tool: &Candidate) -> Why {
        Why::new(&self.batch.input(), &self.settings, &self.plan, tool)
    }

    /// Why the plan has its smallest end mill. `None` if it has none, or if none is larger.
    pub fn smallest_cutter_reason(&self) -> Option<SmallestCutterReason> {
        let best_time = |changed: &Problem| self.prepared.time_with(&self.batch.input(), changed);
        explain_smallest_cutter(
            &self.problem(),
            &self.plan.cutters(),
            self.plan.total_time(),
            &best_time,
        )
    }

    /// The best sets for every loading time up to this one.
    pub fn sensitivity(
        &self,
        max_loading_time: f64,
        progress: &Progress,
    ) -> Result<Vec<LoadingTimeRange>, NoPlan> {
        self.prepared.sensitivity(&Input { progress, ..self.batch.input() }, max_loading_time)
    }

    pub fn state_graph(&self) -> StateGraph {
        state_graph(&self.prepared.work, &self.settings)
    }

    /// Times the plan by real tool paths. This can take many times as long as planning did.
    pub fn path_check(&self, progress: &Progress) -> Option<PathCheck> {
        PathCheck::new(&Input { progress, ..self.batch.input() }, &self.settings, &self.plan)
    }

    /// For each part, the largest cutter that finishes each feature.
    pub fn finishing_diameters(&self) -> IndexVec<PartId, FinishingDiameters> {
        let parts = self.batch.parts.par_iter().map(|part| match part {
            Ok(part) => finishing_diameters(part.input(), &self.problem()),
            Err(_) => FinishingDiameters::new(),
        });
        parts.collect::<Vec<_>>().into()
    }

    /// All warnings about one part, as sentences.
    pub fn part_warnings(&self, id: PartId, unit: Unit) -> Vec<String> {
        let Some(part) = self.batch.part_at(id) else { return Vec::new() };
        let mut warnings = part.notes();
        warnings.extend(self.accounts[id].unmachined.iter().map(|warning| warning.sentence(unit)));
        warnings.extend(part.further_setups_note(unit));
        warnings
    }

    /// The warnings about the whole batch, starting with the parts that cannot be used.
    pub fn warnings(&self, unit: Unit) -> Vec<String> {
        let missing = self.batch.errors().map(|error| format!("Not in this plan: {error}."));
        missing.chain(self.plan_warnings(unit)).collect()
    }

    /// The warnings about the whole batch, without those about parts that cannot be used.
    pub fn plan_warnings(&self, unit: Unit) -> Vec<String> {
        let mut warnings = self.plan.warnings(unit);
        warnings.extend(LengthWarning::sentences(&self.length_warnings, unit));
        warnings.extend(self.settings.plausibility_warnings());
        warnings.extend(self.batch.file_notes().map(|(source, note)| format!("{source}: {note}")));
        warnings
    }

    /// The minutes to clamp every piece for each of its setups. They are not in the plan's total.
    pub fn handling_time(&self) -> f64 {
        let mut clampings = 0.0;
        for (_, part) in self.batch.included() {
            clampings += f64::from(part.entry.quantity) * part.sliced.part.setups.len() as f64;
        }
        self.settings.handling_time * clampings
    }

    /// The cost of one piece of a part, if this many are made. `None` with no hourly rate, or if the part is not
    /// in the plan.
    pub fn cost(&self, part: PartId, quantity: u32) -> Option<f64> {
        Some(self.charged_times.get(&part)?.cost(self.settings.hourly_rate?, quantity))
    }

    /// The fraction of the metal on all pieces that the plan removes.
    pub fn planned_share(&self) -> f64 {
        let mut all = Account::default();
        for (id, part) in self.batch.included() {
            let pieces = f64::from(part.entry.quantity);
            all.to_remove += pieces * self.accounts[id].to_remove;
            all.left += pieces * self.accounts[id].left;
        }
        all.planned_share()
    }

    /// The area of flat floors, on all pieces, that no cutter of the list can reach. In mm².
    pub fn unreachable_area(&self) -> f64 {
        let mut area = 0.0;
        for (level, id) in self.batch.included().flat_map(|(_, part)| part.input().levels()) {
            let demand = &self.batch.demands[id];
            if !level.is_terrace() {
                area += f64::from(demand.quantity) * (level.area - demand.max_coverable_area());
            }
        }
        area
    }
}
