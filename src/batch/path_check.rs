//! What real paths say of a plan that was made in another time model.

use super::Answer;
use crate::cutter::{Choice, Cutter};
use crate::plan::{CutterId, Problem, Settings, TimeModel, select};

#[derive(Clone, Debug)]
pub struct PathCheck {
    /// The total time of the plan's set by paths, in minutes.
    pub time: f64,
    /// The best set by paths.
    pub best_set: Vec<CutterId>,
    pub best_time: f64,
    /// The k at which the area model gives the cutting time of these paths.
    pub fitted_k: f64,
}

impl PathCheck {
    /// Whether another set is so much quicker that the planner should be told.
    pub fn favours_another(&self) -> bool {
        self.time > 1.05 * self.best_time
    }

    /// `None` if nothing is cut.
    pub fn of(answer: &Answer) -> Option<Self> {
        let settings = Settings { model: TimeModel::Paths, ..answer.settings.clone() };
        let by_paths = Answer::new(answer.batch.clone(), settings).ok()?;
        let (problem, set) = (by_paths.problem(), answer.plan.cutters());
        let held = |(id, cutter): (CutterId, &Cutter)| {
            let choice = if set.contains(&id) { Choice::ForcedIn } else { Choice::ForcedOut };
            Cutter { choice, ..cutter.clone() }
        };
        let cutters = problem.cutters.iter_enumerated().map(held).collect();
        let own = select(&Problem { cutters: &cutters, ..problem }).ok()?;
        let steps = by_paths.plan.steps.iter();
        let length: f64 = steps.map(|step| step.area / cutters[step.cutter].radius()).sum();
        (length > 0.0).then(|| Self {
            time: own.total_time,
            best_set: by_paths.plan.cutters(),
            best_time: by_paths.plan.total_time,
            fitted_k: by_paths.plan.cutting_time / length,
        })
    }
}
