//! The plan that there would be if the planner had forced no tool in or out.

use crate::cutter::{Choice, Cutter};
use crate::plan::{ByCutter, Input, NoPlan, Plan, Settings, best_plan};

/// Plans the batch again with every tool free. `None` if no tool is forced.
///
/// It fails if the magazine is too small for the work of the tools that were forced out.
pub fn unforced_plan(input: &Input, settings: &Settings) -> Result<Option<Plan>, NoPlan> {
    if input.cutters.iter().chain(input.listed_others()).all(|tool| tool.choice == Choice::Free) {
        return Ok(None);
    }
    let cutters: ByCutter<_> = input.cutters.iter().map(freed).collect();
    let others: Option<Vec<_>> = input.other_tools.map(|tools| tools.iter().map(freed).collect());
    let input = Input { cutters: &cutters, other_tools: others.as_deref(), ..input.clone() };
    Ok(Some(best_plan(&input, settings)?.1))
}

fn freed(tool: &Cutter) -> Cutter {
    Cutter { choice: Choice::Free, ..tool.clone() }
}
