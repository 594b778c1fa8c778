//! Runs the solver on a list of work. By paths it runs in rounds, between which the edges that it used are timed.

use crate::cutter::Choice;
use crate::plan::solver::{self, Magazine, Solution, Unsolvable};
use crate::plan::work::{EdgeTimer, SetupWork, WorkList};
use crate::plan::{NoPlan, Settings};
use crate::tuning::selection::EFFORT_ON_BOUNDS;

/// Runs the solver until its solution rests on no lower bound. `name` gives the name of a setup for an error.
pub fn solve_work(
    work: &mut WorkList,
    timer: &EdgeTimer,
    settings: &Settings,
    name: impl Fn(&SetupWork) -> String,
) -> Result<Solution, NoPlan> {
    solve_in_rounds(work, timer, settings, name, EFFORT_ON_BOUNDS)
}

/// Where the bounds are weak, every round chooses other tools, whose edges only look quick. So once the
/// rounds have spent `max_effort`, all edges are timed, and the next round is the last.
pub fn solve_in_rounds(
    work: &mut WorkList,
    timer: &EdgeTimer,
    settings: &Settings,
    name: impl Fn(&SetupWork) -> String,
    max_effort: usize,
) -> Result<Solution, NoPlan> {
    // A rough search picks the first edges to time. If it fails, the full search finds a set or says why there is none.
    if timer.has_paths()
        && let Ok(first) = solver::solve_roughly(&work.model(settings))
    {
        timer.time(work, &first, true)?;
    }
    let mut effort = 0;
    loop {
        let solution = solve_once(work, settings, &name)?;
        if !timer.time(work, &solution, false)? {
            return Ok(solution);
        }
        effort += solution.effort;
        if effort >= max_effort {
            timer.time_all(work)?;
        }
    }
}

fn solve_once(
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
pub fn solve_demands(problem: &crate::plan::Problem) -> Result<Solution, NoPlan> {
    problem.validate()?;
    let work = WorkList::of_demands(*problem);
    solve_once(&work, problem.settings, |_| String::new())
}
