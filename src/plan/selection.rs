//! The best plan, and what it does to each feature.

use super::table::{Table, share_out};
use super::{CutterId, Demand, NoPlan, Problem, TimeModel, path, search, sequence};
use crate::cutter::{Choice, Cutter};
use crate::text::{Unit, format_number};
use crate::toolpath::TimeBreakdown;

/// One cutter's share of the batch.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    pub cutter: CutterId,
    /// What it removes from all pieces, in mm². Zero for a cutter that is forced in, or that only
    /// finishes the foot of walls.
    pub area: f64,
    /// In minutes.
    pub cutting_time: f64,
    /// Minutes for its first loading and its reloads.
    pub loading_time: f64,
    /// How often it is replaced because it is worn.
    pub reloads: u32,
    /// Where the cutting time goes, in the paths model.
    pub split: Option<TimeBreakdown>,
}

/// Area in mm² that stays although a cutter of the list is small enough for it, by cause.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Leftover {
    /// No cutter that is small enough reaches so deep.
    pub too_deep: f64,
    /// Only cutters that are forced out could remove it.
    pub forced_out: f64,
    /// Left within the finish allowance, or by roughing.
    pub allowed: f64,
}

/// A set of cutters and its times, in minutes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plan {
    /// Largest cutter first.
    pub steps: Vec<Step>,
    /// Of all steps.
    pub loading_time: f64,
    /// Of all steps.
    pub cutting_time: f64,
    /// Loading and cutting.
    pub total_time: f64,
    /// `None` if the plan is proven best. Else the search was cut short, and no plan is faster by
    /// more than this.
    pub gap: Option<f64>,
    /// What stays on all pieces.
    pub left: Leftover,
}

/// What one cutter removes from one piece of a feature.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cut {
    pub cutter: CutterId,
    /// Its coverable area less that of the cut before, in mm². Above zero.
    pub area: f64,
}

/// What a plan does to one piece of a feature.
#[derive(Clone, Debug, PartialEq)]
pub struct Work {
    /// In the order of machining.
    pub cuts: Vec<Cut>,
    /// What stays.
    pub left: Leftover,
}

/// Finds the set of cutters that finishes the batch soonest within the limits.
pub fn select(problem: &Problem) -> Result<Plan, NoPlan> {
    select_within(problem, search::WORK_LIMIT)
}

pub(super) fn select_within(problem: &Problem, work_limit: usize) -> Result<Plan, NoPlan> {
    let table = Table::new(problem)?;
    let fewest = table.fewest_cutters()?;
    let (set, gap) = if path::is_chain(&table) {
        (path::shortest_path(&table).ok_or(NoPlan::TimeOverflows)?, None)
    } else if problem.settings.model == TimeModel::Paths {
        sequence::best_set(&table, fewest)?
    } else {
        search::best_set(&table, fewest, work_limit)?
    };

    let mut plan = Plan { gap, ..Plan::default() };
    for (&index, (area, cutting_time)) in set.iter().zip(table.workload(&set)) {
        let id = CutterId::new(index);
        let cutter = &problem.cutters[id];
        // A cutter that costs nothing to load can be in a best set without doing anything.
        let is_needed =
            table.needs.iter().any(|need| set.iter().rfind(|j| need.contains(j)) == Some(&index));
        if area > 0.0 || is_needed || cutter.choice == Choice::ForcedIn {
            let loading_time = problem.settings.total_loading(cutter, cutting_time);
            let reloads = problem.settings.reloads(cutter, cutting_time);
            plan.steps.push(Step {
                cutter: id,
                area,
                cutting_time,
                loading_time,
                reloads,
                split: table.split_in(&set, index),
            });
            plan.loading_time += loading_time;
            plan.cutting_time += cutting_time;
        }
    }
    plan.total_time = plan.loading_time + plan.cutting_time;
    if !plan.total_time.is_finite() || plan.steps.iter().any(|step| step.reloads == u32::MAX) {
        return Err(NoPlan::TimeOverflows);
    }
    for demand in problem.demands {
        let (left, pieces) = (plan.left_on(problem, demand), demand.weight());
        plan.left.too_deep += pieces * left.too_deep;
        plan.left.forced_out += pieces * left.forced_out;
        plan.left.allowed += pieces * left.allowed;
    }
    Ok(plan)
}

impl Plan {
    /// The selected cutters, largest first.
    pub fn cutters(&self) -> Vec<CutterId> {
        self.steps.iter().map(|step| step.cutter).collect()
    }

    /// What the plan does to a feature of the problem that it was made for.
    pub fn work_on(&self, problem: &Problem, demand: &Demand) -> Work {
        let set: Vec<_> = self.steps.iter().map(|step| step.cutter.index()).collect();
        let mut cuts = Vec::new();
        let rate = |j: usize| problem.rate(CutterId::new(j), demand);
        share_out(&set, rate, &demand.coverable.raw, |position, area| {
            if area > 0.0 {
                cuts.push(Cut { cutter: self.steps[position].cutter, area });
            }
        });
        cuts.reverse();
        Work { cuts, left: self.left_on(problem, demand) }
    }

    /// What the plan leaves of one piece of a demand.
    pub fn left_on(&self, problem: &Problem, demand: &Demand) -> Leftover {
        let coverable = demand.most_coverable();
        let reachable = problem.removable(demand, |_| true);
        let available = problem.removable(demand, Cutter::is_available);
        let last = self.steps.iter().rfind(|step| problem.reaches(step.cutter, demand));
        let removed = last.map_or(0.0, |step| demand.coverable[step.cutter]);
        Leftover {
            too_deep: coverable - reachable,
            forced_out: reachable - available,
            allowed: available - removed,
        }
    }

    /// What must be said wherever the plan's time is shown.
    pub fn warnings(&self, unit: Unit) -> Vec<String> {
        // Less than this is below the accuracy of the areas, and would be shown as zero.
        const NOTICEABLE: f64 = 0.01;
        let mut warnings = Vec::new();
        for (area, cause) in [
            (self.left.too_deep, "no cutter that is small enough reaches so deep"),
            (self.left.forced_out, "the cutters that could remove it are forced out"),
        ] {
            if area >= NOTICEABLE {
                warnings.push(format!("{} stays uncut because {cause}.", unit.area(area)));
            }
        }
        if let Some(gap) = self.gap {
            let gap = format_number((gap * 100.0).ceil() / 100.0, 2);
            warnings.push(format!(
                "The search was cut short. Another set may be up to {gap} min faster."
            ));
        }
        warnings
    }
}
