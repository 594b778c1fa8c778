//! From a batch to its best plan.

use crate::cutter::Choice;
use crate::plan::solver::{self, Magazine, Solution, Unsolvable};
use crate::plan::work::{SetupWork, WorkList};
use crate::plan::{Input, NoPlan, Plan, PreparedProblem, Problem, Settings};

/// A batch with all its ways timed for one set of settings. It can be solved again and again with no
/// more geometry.
#[derive(Debug)]
pub struct PreparedBatch {
    pub problem: PreparedProblem,
    pub work: WorkList,
}

impl PreparedBatch {
    pub fn new(input: &Input, settings: &Settings) -> Result<Self, NoPlan> {
        let problem = PreparedProblem::new(input, settings.clone())?;
        let work = WorkList::new(input, problem.problem(input.demands), &problem.path_times);
        Ok(Self { problem, work })
    }

    /// The minutes of the best plan if the demands or the settings were those of another problem.
    pub fn time_with(&self, input: &Input, changed: &Problem) -> Option<f64> {
        let work = WorkList::new(input, *changed, &self.problem.path_times);
        Some(solver::solve(&work.model(changed.settings)).ok()?.time)
    }
}

/// Chooses all tools together, and lists their operations.
pub fn best_plan(input: &Input, settings: &Settings) -> Result<(PreparedBatch, Plan), NoPlan> {
    let prepared = PreparedBatch::new(input, settings)?;
    let plan = plan_for(input, prepared.problem.problem(input.demands), &prepared.work)?;
    Ok((prepared, plan))
}

/// The best plan for some work on the input's parts.
pub fn plan_for(input: &Input, problem: Problem, work: &WorkList) -> Result<Plan, NoPlan> {
    let solution = solve_work(work, problem.settings, |setup| setup_name(input, setup))?;
    Plan::new(input, problem, work, &solution)
}

/// Runs the solver. `name` gives the name of a setup for an error.
pub fn solve_work(
    work: &WorkList,
    settings: &Settings,
    name: impl Fn(&SetupWork) -> String,
) -> Result<Solution, NoPlan> {
    let model = work.model(settings);
    let forced = model.tools.iter().filter(|tool| tool.choice == Choice::ForcedIn).count();
    let slots = settings.magazine.unwrap_or(usize::MAX);
    if model.magazine == Magazine::Fixed(slots) && forced > slots {
        return Err(NoPlan::TooManyAreForcedIn { forced, slots });
    }
    solver::solve(&model).map_err(|why| match why {
        Unsolvable::ToolsAreMissing => NoPlan::ToolsAreMissing,
        Unsolvable::MagazineIsTooSmall { needed } => {
            NoPlan::MagazineIsTooSmall { slots, needed, forced }
        }
        Unsolvable::SetupDoesNotFit { setup, needed } => {
            NoPlan::SetupDoesNotFit { setup: name(&work.setups[setup]), needed, slots }
        }
        Unsolvable::TimeOverflows => NoPlan::TimeOverflows,
    })
}

/// Chooses the end mills for demands that have no geometry, in the area or the feeds model.
#[cfg(any(test, feature = "bench"))]
pub fn solve_demands(problem: &Problem) -> Result<Solution, NoPlan> {
    problem.validate()?;
    solve_work(&WorkList::of_demands(*problem), problem.settings, |_| String::new())
}

/// `lid`, or `setup 2 of lid` if the part has several.
fn setup_name(input: &Input, work: &SetupWork) -> String {
    match input.part(work.part) {
        Some(part) if part.sliced.setups.len() > 1 => {
            format!("setup {} of {}", work.setup.number(), part.name)
        }
        part => part.map_or("", |part| part.name).to_owned(),
    }
}
