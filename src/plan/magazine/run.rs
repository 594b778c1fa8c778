//! The setups of a plan in running order, with the tools that are swapped before each.

use super::{Schedule, SetupTools};
use crate::part::SetupId;
use crate::plan::{Operation, PartId, ToolId};

/// One setup, and how the magazine is loaded for it.
#[derive(Clone, Debug, PartialEq)]
pub struct MagazineLoad {
    pub part: PartId,
    pub setup: SetupId,
    /// The tools that the setup's operations use.
    pub used: Vec<ToolId>,
    /// The tools to take out before the setup.
    pub unload: Vec<ToolId>,
    /// The tools to put in before the setup.
    pub load: Vec<ToolId>,
    /// The tool in each slot during the setup.
    pub slots: Vec<Option<ToolId>>,
}

/// How a plan runs on a magazine that cannot hold all its tools at once.
#[derive(Clone, Debug, PartialEq)]
pub struct MagazineRun {
    /// In running order.
    pub loads: Vec<MagazineLoad>,
    /// No order of the setups needs fewer loadings than this.
    pub least_loadings: usize,
}

impl MagazineRun {
    /// The swaps for operations that are in running order. The `loaded` tools are in the magazine at
    /// the start.
    pub(in crate::plan) fn new(
        operations: &[Operation],
        loaded: &[ToolId],
        slots: usize,
        least_loadings: usize,
    ) -> Self {
        let mut setups: Vec<(PartId, SetupId)> = Vec::new();
        let mut tool_sets = Vec::new();
        for in_setup in operations.chunk_by(|a, b| (a.part, a.setup) == (b.part, b.setup)) {
            let mut tools: Vec<_> =
                in_setup.iter().map(|operation| operation.tool.index()).collect();
            tools.sort_unstable();
            tools.dedup();
            debug_assert!(tools.len() <= slots);
            tool_sets.push(SetupTools { tools, follows_previous: false });
            setups.push((in_setup[0].part, in_setup[0].setup));
        }

        let loaded: Vec<_> = loaded.iter().map(|tool| tool.index()).collect();
        let order: Vec<_> = (0..setups.len()).collect();
        let schedule = Schedule::in_order(&tool_sets, &order, &loaded, slots);
        let mut loads = Vec::new();
        for step in &schedule.swaps {
            let (part, setup) = setups[step.setup];
            loads.push(MagazineLoad {
                part,
                setup,
                used: tool_ids(&tool_sets[step.setup].tools),
                unload: tool_ids(&step.unload),
                load: tool_ids(&step.load),
                slots: step.slots.iter().map(|slot| slot.map(ToolId::new)).collect(),
            });
        }
        Self { loads, least_loadings: least_loadings.min(schedule.loadings()) }
    }

    /// How often any tool is put into the magazine.
    pub fn loadings(&self) -> usize {
        self.loads.iter().map(|load| load.load.len()).sum()
    }

    /// How often this tool is put into the magazine.
    pub fn loadings_of(&self, tool: ToolId) -> usize {
        self.loads.iter().filter(|load| load.load.contains(&tool)).count()
    }
}

fn tool_ids(indices: &[usize]) -> Vec<ToolId> {
    indices.iter().copied().map(ToolId::new).collect()
}
