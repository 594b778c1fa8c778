//! The whole tool list: the end mills first, and then the drills and finishing tools that go with
//! them.

mod drills;
mod finishers;

use rustc_hash::FxHashSet;

use super::operations::Draft;
use super::select::choose_end_mills;
use super::{CutterId, Input, NoPlan, Plan, PreparedProblem, Problem, Settings};
use crate::tuning::tools::{MAX_FILLET_RADII_TRIED, SAME_RADIUS};

/// Plans a batch. Also returns the problem that the plan's end mills solve.
///
/// Bull noses may save a ball end mill, and fewer end mills may save swaps. The search for the end
/// mills sees neither. So with all tools planned it is run for a few such candidates, and the
/// quickest whole plan wins.
pub fn best_plan(input: &Input, settings: &Settings) -> Result<(PreparedProblem, Plan), NoPlan> {
    settings.validate()?;
    if input.other_tools.is_none() {
        let (prepared, selection) = choose_end_mills(input, settings, &[])?;
        let problem = prepared.problem(input.demands);
        let plan = plan_with(input, problem, &selection.cutters(), None, selection.gap)?;
        return Ok((prepared, plan));
    }
    let mut best: Option<(PreparedProblem, Plan)> = None;
    let mut refusal = NoPlan::NoCutters;
    for fillets in fillet_candidates(input) {
        let (mut limit, mut previous_time) = (None, f64::INFINITY);
        loop {
            let limited = Settings { magazine: limit, ..settings.clone() };
            let (prepared, selection) = match choose_end_mills(input, &limited, &fillets) {
                Ok(chosen) => chosen,
                Err(why) if limit.is_none() => return Err(why),
                Err(_) => break,
            };
            let (problem, end_mills) = (prepared.problem(input.demands), selection.cutters());
            match plan_with(input, problem, &end_mills, settings.magazine, selection.gap) {
                Ok(plan) => {
                    let time = plan.total_time();
                    let swaps = plan.magazine.as_ref().is_some_and(|run| run.brings_a_tool_back());
                    if best.as_ref().is_none_or(|(_, best)| time < best.total_time() - 1e-9) {
                        best = Some((prepared, plan));
                    }
                    if !swaps || time >= std::mem::replace(&mut previous_time, time) {
                        break;
                    }
                }
                Err(why) if fillets.is_empty() => refusal = why,
                Err(_) => {}
            }
            if end_mills.len() < 2 {
                break;
            }
            limit = Some(end_mills.len() - 1);
        }
    }
    best.ok_or(refusal)
}

/// The whole plan for a given set of end mills, in a magazine with this many slots.
pub(super) fn plan_with(
    input: &Input,
    problem: Problem,
    end_mills: &[CutterId],
    slots: Option<usize>,
    gap: Option<f64>,
) -> Result<Plan, NoPlan> {
    let mut draft = Draft::new(input, problem, end_mills);
    if input.other_tools.is_some() {
        note_floor_corners(&mut draft);
        drills::add(&mut draft);
        finishers::add(&mut draft);
    }
    draft.finish(slots, gap)
}

/// Records the fillets that the bull noses form, and whether they leave any sharp floor rounded.
fn note_floor_corners(draft: &mut Draft) {
    let corners = draft.problem.floor_corner_work();
    for part in &draft.input.parts {
        let (mut formed, mut unformed) = (FxHashSet::default(), FxHashSet::default());
        for (level, id) in part.levels() {
            let Some(corner) = corners.get(id) else { continue };
            let demand = &draft.problem.demands[id];
            draft.leaves_rounded_floors |= demand.floor_corner_radius == 0.0
                && corner.tightest_corner.as_ref().is_some_and(Vec::is_empty);
            for (fillet, able) in demand.fillets.iter().zip(&corner.fillets) {
                let is_formed = draft.end_mills.iter().any(|cutter| able.contains(cutter));
                let drawn = level.floor_corner.fillets.iter();
                let alike =
                    drawn.filter(|drawn| (drawn.radius - fillet.radius).abs() < SAME_RADIUS);
                if is_formed { &mut formed } else { &mut unformed }
                    .extend(alike.map(|drawn| drawn.face));
            }
        }
        // A fillet that runs through several levels must be formed in all of them.
        draft.finished_faces.insert(part.id, &formed - &unformed);
    }
}

/// The radii of floor fillets to require bull noses for: none, all that the list has, and each alone.
fn fillet_candidates(input: &Input) -> Vec<Vec<f64>> {
    let available = input.cutters.iter().filter(|cutter| cutter.is_available());
    let mut radii: Vec<_> = available.map(|cutter| cutter.tip().corner_radius).collect();
    radii.retain(|&radius| radius > 0.0 && has_fillet(input, radius));
    radii.sort_by(f64::total_cmp);
    radii.dedup();
    let mut candidates = vec![Vec::new(), radii.clone()];
    candidates.extend(radii.into_iter().take(MAX_FILLET_RADII_TRIED).map(|radius| vec![radius]));
    candidates.dedup();
    candidates
}

fn has_fillet(input: &Input, radius: f64) -> bool {
    let made = input.demands.iter().filter(|demand| demand.quantity > 0);
    made.flat_map(|demand| &demand.fillets)
        .any(|fillet| (fillet.radius - radius).abs() < SAME_RADIUS)
}
