//! Accounts for the metal of one piece: how much is milled, how much is drilled, and why any stays.

use crate::part::{Part, Warning, WarningKind};
use crate::plan::{CutterId, Demand, InputPart, OperationKind, Plan, Problem};
use crate::tuning::operations::{
    LOW_PLANNED_SHARE, MIN_REST_FRACTION, MIN_REST_VOLUME, MIN_STOCK_EXCESS,
};
use crate::tuning::toolpath::MIN_CUT_AREA;

/// Why metal stays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RestCause {
    /// No cutter of the list is small enough.
    TooTight,
    /// No cutter that is small enough is long enough.
    TooDeep,
    /// Only cutters that are forced out could remove it.
    ForcedOut,
    /// The list could remove it, but the finish allowance or roughing may leave it.
    Allowed,
    /// It lies on or behind unmachined faces of this kind.
    Shape(WarningKind),
    /// It lies on or behind unmachined faces whose volumes cannot be told apart.
    OtherShapes,
}

/// The volumes of one piece, in mm³.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Account {
    /// The stock less the finished part.
    pub to_remove: f64,
    pub milled: f64,
    pub drilled: f64,
    pub left: f64,
    /// What is left by cause, largest first. Very small amounts are not listed.
    pub rest: Vec<(RestCause, f64)>,
    /// The faces that no tool of the plan makes, by kind.
    pub unmachined: Vec<Warning>,
}

impl Account {
    pub fn new(part: InputPart, problem: &Problem, plan: &Plan) -> Self {
        let sliced = part.sliced;
        let (roughed, mut rest) = roughing_volumes(part, problem, plan);
        let after_roughing = (sliced.to_remove - roughed - sliced.drilled_volume).max(0.0);
        for warning in &sliced.warnings {
            rest.extend(warning.volume.map(|volume| (RestCause::Shape(warning.kind), volume)));
        }
        rest.push((RestCause::OtherShapes, after_roughing - total(&rest)));
        let least = (MIN_REST_FRACTION * sliced.to_remove).max(MIN_REST_VOLUME);
        rest.retain(|&(_, volume)| volume > least);
        rest.sort_by(|a, b| b.1.total_cmp(&a.1));

        let unmachined = unmachined_faces(part, plan);
        let (finished, rest): (Vec<_>, Vec<_>) =
            rest.into_iter().partition(|&(cause, _)| is_finished(cause, sliced, &unmachined));
        let finished = total(&finished).min(after_roughing);
        let milled_holes = milled_hole_volume(part, plan).min(sliced.drilled_volume);
        Self {
            to_remove: sliced.to_remove,
            milled: roughed + finished + milled_holes,
            drilled: sliced.drilled_volume - milled_holes,
            left: after_roughing - finished,
            rest,
            unmachined,
        }
    }

    /// Whether the stock is any larger than the part.
    pub fn has_metal_to_remove(&self) -> bool {
        self.to_remove > MIN_STOCK_EXCESS
    }

    /// The fraction of the metal that is milled or drilled; 1 if there is none to remove.
    pub fn planned_share(&self) -> f64 {
        if self.has_metal_to_remove() { 1.0 - self.left / self.to_remove } else { 1.0 }
    }

    /// The volume that is too tight or too deep for every cutter of the list.
    pub fn out_of_reach(&self) -> f64 {
        let rest = self.rest.iter();
        rest.filter(|(cause, _)| matches!(cause, RestCause::TooTight | RestCause::TooDeep))
            .map(|(_, volume)| volume)
            .sum()
    }

    /// Whether the plan removes so little that the planner must be warned.
    pub fn is_low(&self) -> bool {
        self.planned_share() < LOW_PLANNED_SHARE
    }
}

fn total(volumes: &[(RestCause, f64)]) -> f64 {
    volumes.iter().map(|(_, volume)| volume).sum()
}

/// The volume that the plan's end mills remove from the levels, and what they leave there.
fn roughing_volumes(
    part: InputPart,
    problem: &Problem,
    plan: &Plan,
) -> (f64, Vec<(RestCause, f64)>) {
    let (end_mills, last_cutters) = (plan.cutters(), plan.last_cutters(part.id));
    let [mut removed, mut too_tight, mut too_deep, mut forced_out, mut allowed] = [0.0; 5];
    for (id, level) in part.sliced.levels.iter_enumerated() {
        let demand = &problem.demands[part.demand_of(id)];
        let last = with_rounding(last_cutters.get(&id).copied(), &end_mills, problem, demand);
        let rest = problem.rest_area(last.as_slice(), demand);
        let (height, coverable) = (level.material_height(), demand.max_coverable_area());
        removed += height * (coverable - rest.too_deep - rest.forced_out - rest.allowed);
        too_tight += height * (level.area - coverable);
        too_deep += height * rest.too_deep;
        forced_out += height * rest.forced_out;
        allowed += height * rest.allowed;
    }
    let rest = vec![
        (RestCause::TooTight, too_tight),
        (RestCause::TooDeep, too_deep),
        (RestCause::ForcedOut, forced_out),
        (RestCause::Allowed, allowed),
    ];
    (removed, rest)
}

/// The end mill whose coverage a level counts as having, if `last` is the last that cuts it. A smaller
/// one is not sent there for rest material that is only rounding, so that counts as removed.
fn with_rounding(
    mut last: Option<CutterId>,
    end_mills: &[CutterId],
    problem: &Problem,
    demand: &Demand,
) -> Option<CutterId> {
    for &cutter in end_mills {
        let rest_area = demand.coverable[cutter] - last.map_or(0.0, |last| demand.coverable[last]);
        if Some(cutter) > last && rest_area <= MIN_CUT_AREA && problem.may_work_on(cutter, demand) {
            last = Some(cutter);
        }
    }
    last
}

/// The part's warnings about what flat end mills leave, without the faces that other tools make.
fn unmachined_faces(part: InputPart, plan: &Plan) -> Vec<Warning> {
    let Some(finished) = plan.finished_faces.get(&part.id) else {
        return part.sliced.warnings.clone();
    };
    let all = part.sliced.warnings.iter();
    let mut warnings: Vec<_> = all
        .filter_map(|warning| warning.without_machined(|face| finished.contains_key(&face)))
        .collect();
    // The warning about a freeform part is about its curved faces, so it goes with them.
    if warnings.iter().all(|warning| warning.kind != WarningKind::Curved) {
        warnings.retain(|warning| warning.kind != WarningKind::Freeform);
    }
    warnings
}

/// Whether other tools remove the metal that roughing leaves for this cause.
fn is_finished(cause: RestCause, part: &Part, unmachined: &[Warning]) -> bool {
    match cause {
        RestCause::Shape(kind) => unmachined.iter().all(|warning| warning.kind != kind),
        RestCause::OtherShapes => {
            has_unknown_volume(&part.warnings) && !has_unknown_volume(unmachined)
        }
        _ => false,
    }
}

fn has_unknown_volume(warnings: &[Warning]) -> bool {
    warnings.iter().any(|warning| warning.volume.is_none() && !warning.faces.is_empty())
}

fn milled_hole_volume(part: InputPart, plan: &Plan) -> f64 {
    let milling =
        plan.operations_on(part.id).filter(|operation| operation.kind == OperationKind::MillHole);
    let holes = milling.flat_map(|operation| operation.holes(part.sliced));
    holes.map(|hole| hole.volume + hole.countersink.volume).sum()
}
