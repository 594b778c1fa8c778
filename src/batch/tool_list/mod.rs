//! The whole tool list: the end mills with the drills and finishing tools, and their turns in the
//! magazine.

mod drills;
mod finishers;
mod turns;

use oxc_index::{IndexVec, index_vec};
use rustc_hash::FxHashSet;

use super::chosen::Chosen;
use super::{Batch, BatchPart};
use crate::cutter::Cutter;
use crate::part::{Drilling, Hole, SetupId, Warning, WarningKind};
use crate::plan::{CutterId, NoPlan, PartId, Plan, Problem, Settings, TimeModel};
pub use drills::MilledSize;
pub use turns::Run;

/// One setup of one part.
pub type Place = (PartId, SetupId);

/// The share of a drill or finishing tool in the batch.
#[derive(Clone, Debug)]
pub struct OtherStep {
    pub tool: Cutter,
    /// False if the list lacks it, and a typical one stands in.
    pub is_listed: bool,
    /// The holes or faces that it makes, on all pieces.
    pub count: u64,
    pub cutting_time: f64,
    pub loading_time: f64,
    /// The setups in which it works.
    pub places: Vec<Place>,
}

#[derive(Debug, Default)]
pub struct ToolList {
    /// The end mills' steps with their holes and all their loadings. Its totals have the other
    /// tools too.
    pub whole: Plan,
    pub others: Vec<OtherStep>,
    /// The sizes that could be drilled, and that an end mill makes sooner.
    pub milled: Vec<MilledSize>,
    /// `None` if all tools fit in the magazine at once.
    pub run: Option<Run>,
    /// Whether some sharp floor is reached by bull noses only.
    pub leaves_rounded_floors: bool,
    /// For each part, the faces that bull noses and other tools make.
    made: IndexVec<PartId, FxHashSet<usize>>,
}

impl ToolList {
    /// The set of end mills and all that follows from it, which together take least time.
    ///
    /// Bull noses may save a ball, and fewer end mills may save swaps. The choice of the set sees
    /// neither, so it is made for a few such wishes, and the whole lists are compared.
    pub(super) fn best(batch: &Batch, settings: &Settings) -> Result<(Chosen, Self), NoPlan> {
        if batch.other_tools.is_none() {
            let chosen = Chosen::new(batch, settings.clone(), &[])?;
            let whole = chosen.plan.clone();
            return Ok((chosen, Self { whole, ..Self::default() }));
        }
        settings.validate()?;
        let (mut best, mut refusal): (Option<(Chosen, Self)>, _) = (None, NoPlan::NoCutters);
        for fillets in fillet_wishes(batch) {
            let (mut limit, mut before) = (None, f64::INFINITY);
            loop {
                let chosen = match Chosen::new(
                    batch,
                    Settings { magazine: limit, ..settings.clone() },
                    &fillets,
                ) {
                    Ok(chosen) => chosen,
                    Err(why) if limit.is_none() => return Err(why),
                    Err(_) => break,
                };
                let count = chosen.plan.steps.len();
                match Self::new(batch, &chosen, settings.magazine) {
                    Ok(list) => {
                        let (time, swaps) =
                            (list.whole.total_time, list.run.as_ref().is_some_and(Run::reloads));
                        if best.as_ref().is_none_or(|(_, best)| time < best.whole.total_time - 1e-9)
                        {
                            best = Some((chosen, list));
                        }
                        if !swaps || time >= std::mem::replace(&mut before, time) {
                            break;
                        }
                    }
                    Err(why) if fillets.is_empty() => refusal = why,
                    Err(_) => {}
                }
                if count < 2 {
                    break;
                }
                limit = Some(count - 1);
            }
        }
        best.ok_or(refusal)
    }

    fn new(batch: &Batch, chosen: &Chosen, slots: Option<usize>) -> Result<Self, NoPlan> {
        let (problem, plan) = (chosen.problem(batch), &chosen.plan);
        let made = index_vec![FxHashSet::default(); batch.parts.len()];
        let mut list = Self { whole: plan.clone(), made, ..Self::default() };
        let mut places = list.add_end_mills(batch, &problem, plan);
        (list.others, list.milled) = drills::plan(batch, &problem, plan);
        list.others.extend(finishers::plan(batch, problem.settings, &mut list.made));
        for size in &list.milled {
            for (step, places) in list
                .whole
                .steps
                .iter_mut()
                .zip(&mut places)
                .filter(|(step, _)| step.cutter == size.cutter)
            {
                step.cutting_time += size.split.total();
                step.loading_time = problem
                    .settings
                    .total_loading(&problem.cutters[step.cutter], step.cutting_time);
                if let Some(split) = &mut step.split {
                    *split += size.split;
                }
                places.extend(&size.places);
            }
        }
        for step in &mut list.others {
            step.places.sort_unstable();
            step.places.dedup();
            if problem.settings.model == TimeModel::Paths {
                let pieces = step
                    .places
                    .iter()
                    .filter_map(|&(id, _)| batch.part_at(id))
                    .map(|part| f64::from(part.entry.quantity));
                step.cutting_time +=
                    pieces.sum::<f64>() * problem.settings.machine.tool_change / 60.0;
            }
            step.loading_time = problem.settings.total_loading(&step.tool, step.cutting_time);
            places.push(step.places.clone());
        }
        if let Some(slots) = slots.filter(|&slots| slots < places.len()) {
            list.add_run(batch, &problem, &places, slots)?;
        }
        let (whole, others) = (&mut list.whole, &list.others);
        let times = whole.steps.iter().map(|step| (step.loading_time, step.cutting_time));
        let times = times.chain(others.iter().map(|step| (step.loading_time, step.cutting_time)));
        (whole.loading_time, whole.cutting_time) =
            times.fold((0.0, 0.0), |sum, one| (sum.0 + one.0, sum.1 + one.1));
        whole.total_time = whole.loading_time + whole.cutting_time;
        if whole.total_time.is_finite() { Ok(list) } else { Err(NoPlan::TimeOverflows) }
    }

    /// Notes the fillets that bull noses make. Gives the places in which each step works.
    fn add_end_mills(&mut self, batch: &Batch, problem: &Problem, plan: &Plan) -> Vec<Vec<Place>> {
        let (set, feet) = (plan.cutters(), problem.floor_corner_work());
        let mut places = vec![Vec::new(); set.len()];
        let last_of = |able: &[CutterId]| set.iter().copied().rfind(|cutter| able.contains(cutter));
        for (id, part) in batch.included() {
            let mut unmade = FxHashSet::default();
            for (level, demand_id) in part.levels() {
                let demand = &problem.demands[demand_id];
                let cuts = plan.work_on(problem, demand).cuts.into_iter();
                let mut working: Vec<_> =
                    cuts.filter(|cut| cut.area > 1e-3).map(|cut| cut.cutter).collect();
                if let Some(foot) = feet.get(demand_id) {
                    self.leaves_rounded_floors |=
                        demand.foot == 0.0 && foot.edge.as_ref().is_some_and(Vec::is_empty);
                    working.extend(foot.edge.as_deref().and_then(last_of));
                    for (fillet, able) in demand.fillets.iter().zip(&foot.fillets) {
                        let faces = level.foot.fillets.iter().filter(|own| {
                            (own.radius - fillet.radius).abs() < crate::tuning::tools::SAME_RADIUS
                        });
                        let maker = last_of(able);
                        if maker.is_some() { &mut self.made[id] } else { &mut unmade }
                            .extend(faces.map(|own| own.face));
                        working.extend(maker);
                    }
                }
                for (cutter, places) in set.iter().zip(&mut places) {
                    if working.contains(cutter) && places.last() != Some(&(id, level.setup)) {
                        places.push((id, level.setup));
                    }
                }
            }
            self.made[id].retain(|face| !unmade.contains(face));
        }
        places
    }

    /// What no tool makes of a part.
    pub(super) fn left_out(&self, id: PartId, part: &BatchPart) -> Vec<Warning> {
        let is_made = |face: usize| self.made.get(id).is_some_and(|made| made.contains(&face));
        let mut warnings: Vec<_> = part
            .sliced
            .part
            .warnings
            .iter()
            .filter_map(|warning| warning.without(is_made))
            .collect();
        if !self.made.is_empty()
            && warnings.iter().all(|warning| warning.kind != WarningKind::Curved)
        {
            warnings.retain(|warning| warning.kind != WarningKind::Freeform);
        }
        warnings
    }

    /// The end mill that makes a hole in place of a drill.
    pub fn miller_of(&self, hole: &Hole) -> Option<CutterId> {
        let size =
            self.milled.iter().find(|size| Drilling::is_same_size(size.diameter, hole.diameter))?;
        Some(size.cutter)
    }

    /// The mm³ of such holes in one piece.
    pub(super) fn milled_volume(&self, part: &BatchPart) -> f64 {
        let holes = part.sliced.part.setups.iter().flat_map(|setup| &setup.drilled);
        holes
            .filter(|hole| self.miller_of(hole).is_some())
            .map(|hole| hole.volume + hole.mouth.volume)
            .sum()
    }
}

/// The radii of floor fillets to ask bull noses for: none, all that the list has, and each alone.
fn fillet_wishes(batch: &Batch) -> Vec<Vec<f64>> {
    const MOST_ALONE: usize = 4;
    let is_drawn = |radius: &f64| {
        let mut fillets = batch
            .demands
            .iter()
            .filter(|demand| demand.quantity > 0)
            .flat_map(|demand| &demand.fillets);
        *radius > 0.0
            && fillets
                .any(|fillet| (fillet.radius - radius).abs() < crate::tuning::tools::SAME_RADIUS)
    };
    let available = batch.cutters.iter().filter(|cutter| cutter.is_available());
    let mut radii: Vec<_> =
        available.map(|cutter| cutter.tip().corner_radius).filter(is_drawn).collect();
    radii.sort_by(f64::total_cmp);
    radii.dedup();
    let mut wishes = vec![Vec::new(), radii.clone()];
    wishes.extend(radii.into_iter().take(MOST_ALONE).map(|radius| vec![radius]));
    wishes.dedup();
    wishes
}
