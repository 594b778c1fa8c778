//! The search for the quickest set of end mills. It sees areas and times, and no geometry.

mod beam;
mod end_mills;
mod fewest;
mod graph;
mod holders;
mod search;
mod sensitivity;
mod smallest_cutter;
mod table;
#[cfg(test)]
mod tests;

pub(super) use end_mills::choose_end_mills;
pub use graph::{Edge, StateGraph, state_graph};
pub use sensitivity::{LoadingTimeRange, sensitivity};
pub use smallest_cutter::{
    CornerRadiusSaving, LimitingLevel, SmallestCutterReason, explain_smallest_cutter,
};

use super::{CutterId, NoPlan, Problem, TimeModel};
use crate::cutter::Choice;
use crate::tuning::selection::SEARCH_WORK_LIMIT;
use table::{Table, Workload};

/// One selected end mill, with the figures that the search chose it by.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    pub cutter: CutterId,
    /// The area that it roughs on all pieces, in mm².
    pub area: f64,
    /// In minutes.
    pub cutting_time: f64,
    /// The minutes for its first loading and its reloads.
    pub loading_time: f64,
    /// How often it is replaced because it is worn.
    pub reloads: u32,
}

/// The result of a search. Its times serve to rank sets: a plan takes only the cutters from it, and
/// gets its times from its operations.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selection {
    /// Largest cutter first.
    pub steps: Vec<Step>,
    /// `None` if the set is proven best. Otherwise the search was cut short, and no set is quicker
    /// by more than these minutes.
    pub gap: Option<f64>,
}

impl Selection {
    /// The selected cutters, largest first.
    pub fn cutters(&self) -> Vec<CutterId> {
        self.steps.iter().map(|step| step.cutter).collect()
    }

    /// In minutes.
    pub fn cutting_time(&self) -> f64 {
        self.steps.iter().fold(0.0, |sum, step| sum + step.cutting_time)
    }

    /// The minutes of loading and cutting, which the search minimises.
    pub fn total_time(&self) -> f64 {
        self.steps.iter().fold(0.0, |sum, step| sum + step.loading_time) + self.cutting_time()
    }
}

/// Finds the set of end mills that finishes the batch soonest within the limits.
pub fn select(problem: &Problem) -> Result<Selection, NoPlan> {
    select_within(problem, SEARCH_WORK_LIMIT)
}

fn select_within(problem: &Problem, work_limit: usize) -> Result<Selection, NoPlan> {
    let table = Table::new(problem)?;
    let fewest = fewest::fewest_cutters(&table)?;
    let (set, gap) = if graph::is_chain(&table) {
        (graph::shortest_path(&table).ok_or(NoPlan::TimeOverflows)?, None)
    } else if problem.settings.model == TimeModel::Paths {
        beam::best_set(&table, fewest)?
    } else {
        search::best_set(&table, fewest, work_limit)?
    };

    let mut steps = Vec::new();
    for (&index, Workload { area, cutting_time }) in set.iter().zip(table.workloads(&set)) {
        let id = CutterId::new(index);
        let cutter = &problem.cutters[id];
        let finishes_floor_corners = table
            .corner_requirements
            .iter()
            .any(|cutters| set.iter().rfind(|j| cutters.contains(j)) == Some(&index));
        // A cutter that costs nothing to load can be in a best set without doing anything.
        if area > 0.0 || finishes_floor_corners || cutter.choice == Choice::ForcedIn {
            steps.push(Step {
                cutter: id,
                area,
                cutting_time,
                loading_time: problem.settings.total_loading(cutter, cutting_time),
                reloads: problem.settings.reloads(cutter, cutting_time),
            });
        }
    }
    let selection = Selection { steps, gap };
    if !selection.total_time().is_finite()
        || selection.steps.iter().any(|step| step.reloads == u32::MAX)
    {
        return Err(NoPlan::TimeOverflows);
    }
    Ok(selection)
}
