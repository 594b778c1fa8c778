//! The setups in their order, when tools have to be swapped between them.

use super::{Place, ToolList};
use crate::batch::Batch;
use crate::cutter::Cutter;
use crate::plan::magazine::{Schedule, SetupTools};
use crate::plan::{NoPlan, Problem};

/// Tools are numbered as the end mills' steps, and then the other tools.
#[derive(Debug)]
pub struct Run {
    /// Each setup of the schedule.
    pub places: Vec<Place>,
    pub tool_sets: Vec<SetupTools>,
    pub schedule: Schedule,
}

impl Run {
    /// Whether any tool is loaded after it has been taken out.
    pub fn reloads(&self) -> bool {
        let mut out = Vec::new();
        self.schedule.turns.iter().any(|turn| {
            out.extend(&turn.unload);
            turn.load.iter().any(|tool| out.contains(tool))
        })
    }
}

impl ToolList {
    /// Orders the setups, and charges each tool for its loadings. `places` holds each tool's.
    pub(super) fn add_run(
        &mut self,
        batch: &Batch,
        problem: &Problem,
        places: &[Vec<Place>],
        slots: usize,
    ) -> Result<(), NoPlan> {
        let (mut all, mut tool_sets) = (Vec::new(), Vec::new());
        for (id, part) in batch.included() {
            for setup in part.sliced.part.setups.indices() {
                let tools: Vec<_> =
                    (0..places.len()).filter(|&tool| places[tool].contains(&(id, setup))).collect();
                if tools.len() > slots {
                    let title = if part.sliced.part.setups.len() == 1 {
                        part.name.clone()
                    } else {
                        format!("side {} of {}", setup.number(), part.name)
                    };
                    return Err(NoPlan::SetupDoesNotFit {
                        setup: title,
                        needed: tools.len(),
                        slots,
                    });
                }
                if !tools.is_empty() {
                    tool_sets.push(SetupTools {
                        tools,
                        follows: all.last().is_some_and(|&(last, _)| last == id),
                    });
                    all.push((id, setup));
                }
            }
        }
        let end_mills = self
            .whole
            .steps
            .iter_mut()
            .map(|step| (&problem.cutters[step.cutter], &mut step.loading_time));
        let others = self.others.iter_mut().map(|step| (&step.tool, &mut step.loading_time));
        let tools: Vec<(&Cutter, &mut f64)> = end_mills.chain(others).collect();
        let loaded: Vec<_> = (0..tools.len()).filter(|&tool| tools[tool].0.loaded).collect();
        let schedule = Schedule::new(&tool_sets, &loaded, slots)?;
        for (number, (tool, time)) in tools.into_iter().enumerate() {
            let loadings = schedule.turns.iter().filter(|turn| turn.load.contains(&number)).count();
            *time += loadings.saturating_sub(usize::from(!tool.loaded)) as f64
                * problem.settings.loading_time_of(tool);
        }
        self.run = Some(Run { places: all, tool_sets, schedule });
        Ok(())
    }
}
