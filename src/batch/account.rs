//! Where the metal of one piece goes.

use super::BatchPart;
use crate::part::{Warning, WarningKind};
use crate::plan::{Plan, Problem};

/// Why metal stays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// No cutter of the list is small enough.
    TooTight,
    /// None that is small enough is long enough.
    TooDeep,
    /// Only cutters that are forced out could remove it.
    ForcedOut,
    /// The list could remove it, but the plan need not.
    Allowed,
    /// It lies on or behind faces of this kind.
    Shape(WarningKind),
    /// It lies on or behind faces whose share cannot be told apart.
    OtherShapes,
}

/// Volumes of one piece, in mm³.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Account {
    /// The stock less the solid.
    pub to_remove: f64,
    pub milled: f64,
    pub drilled: f64,
    pub left: f64,
    /// What is left, by reason, largest first.
    pub rest: Vec<(Reason, f64)>,
}

impl Account {
    /// A plan that removes less than this share is pointed out.
    pub const LOW_SHARE: f64 = 0.9;

    pub(super) fn new(part: &BatchPart, problem: &Problem, plan: &Plan) -> Self {
        let sliced = &part.sliced.part;
        let (mut milled, mut too_tight, mut too_deep, mut forced_out, mut allowed) =
            (0.0, 0.0, 0.0, 0.0, 0.0);
        for (level, demand) in part.levels() {
            let demand = &problem.demands[demand];
            let (left, height) = (plan.left_on(problem, demand), level.solid_height());
            let coverable = demand.most_coverable();
            milled += height * (coverable - left.too_deep - left.forced_out - left.allowed);
            too_tight += height * (level.area - coverable);
            too_deep += height * left.too_deep;
            forced_out += height * left.forced_out;
            allowed += height * left.allowed;
        }
        let (to_remove, drilled) = (sliced.to_remove, sliced.drilled);
        let left = (to_remove - milled - drilled).max(0.0);
        let mut rest = vec![
            (Reason::TooTight, too_tight),
            (Reason::TooDeep, too_deep),
            (Reason::ForcedOut, forced_out),
            (Reason::Allowed, allowed),
        ];
        for warning in &sliced.warnings {
            if let Some(volume) = warning.volume {
                rest.push((Reason::Shape(warning.kind), volume));
            }
        }
        rest.push((Reason::OtherShapes, left - rest.iter().map(|(_, volume)| volume).sum::<f64>()));
        rest.retain(|&(_, volume)| volume > (1e-4 * to_remove).max(0.001));
        rest.sort_by(|a, b| b.1.total_cmp(&a.1));
        Self { to_remove, milled, drilled, left, rest }
    }

    /// The same once other tools have made all but `warnings`, and end mills have made so many mm³
    /// of holes.
    pub(super) fn with_other_tools(
        mut self,
        part: &BatchPart,
        warnings: &[Warning],
        holes: f64,
    ) -> Self {
        let is_open = |warning: &Warning| warning.volume.is_none() && !warning.faces.is_empty();
        let was_open = part.sliced.part.warnings.iter().any(is_open);
        let is_made = |reason: Reason| match reason {
            Reason::Shape(kind) => warnings.iter().all(|warning| warning.kind != kind),
            Reason::OtherShapes => was_open && !warnings.iter().any(is_open),
            _ => false,
        };
        let made: f64 =
            self.rest.iter().filter(|(reason, _)| is_made(*reason)).map(|(_, volume)| volume).sum();
        let (made, holes) = (made.min(self.left), holes.min(self.drilled));
        self.rest.retain(|(reason, _)| !is_made(*reason));
        Self {
            milled: self.milled + made + holes,
            drilled: self.drilled - holes,
            left: self.left - made,
            ..self
        }
    }

    /// The share of the metal that is milled or drilled; 1 if there is none to remove.
    pub fn planned_share(&self) -> f64 {
        if self.to_remove > 0.01 { 1.0 - self.left / self.to_remove } else { 1.0 }
    }

    /// What is too tight or too deep for the cutters of the list.
    pub fn unmade(&self) -> f64 {
        let own = self
            .rest
            .iter()
            .filter(|(reason, _)| matches!(reason, Reason::TooTight | Reason::TooDeep));
        own.map(|(_, volume)| volume).sum()
    }

    pub fn is_low(&self) -> bool {
        self.planned_share() < Self::LOW_SHARE
    }
}
