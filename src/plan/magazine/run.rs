//! The setups of a plan in running order, with the tools that are swapped before each.

use rustc_hash::FxHashMap;

use super::{Schedule, SetupTools};
use crate::part::SetupId;
use crate::plan::{Input, NoPlan, Operation, PartId, ToolId};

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
    /// Orders the setups of these operations, which are sorted by part and setup. The `loaded` tools
    /// are in the magazine at the start.
    pub(in crate::plan) fn new(
        input: &Input,
        operations: &[Operation],
        loaded: &[ToolId],
        slots: usize,
    ) -> Result<Self, NoPlan> {
        debug_assert!(operations.is_sorted_by_key(|operation| (operation.part, operation.setup)));
        let mut setups: Vec<(PartId, SetupId)> = Vec::new();
        let mut tool_sets = Vec::new();
        for in_setup in operations.chunk_by(|a, b| (a.part, a.setup) == (b.part, b.setup)) {
            let (part, setup) = (in_setup[0].part, in_setup[0].setup);
            let mut tools: Vec<_> =
                in_setup.iter().map(|operation| operation.tool.index()).collect();
            tools.sort_unstable();
            tools.dedup();
            if tools.len() > slots {
                let setup = setup_name(input, part, setup);
                return Err(NoPlan::SetupDoesNotFit { setup, needed: tools.len(), slots });
            }
            let follows = setups.last().is_some_and(|&(previous, _)| previous == part);
            tool_sets.push(SetupTools { tools, follows_previous: follows });
            setups.push((part, setup));
        }

        let loaded: Vec<_> = loaded.iter().map(|tool| tool.index()).collect();
        let schedule = Schedule::new(&tool_sets, &loaded, slots)?;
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
        Ok(Self { loads, least_loadings: schedule.least_loadings })
    }

    /// Sorts operations by the order of their setups. Within a setup they keep their order.
    pub(in crate::plan) fn sort_into_running_order(&self, operations: &mut [Operation]) {
        let setups = self.loads.iter().map(|load| (load.part, load.setup));
        let positions: FxHashMap<_, usize> = setups.zip(0..).collect();
        operations.sort_by_key(|operation| positions[&(operation.part, operation.setup)]);
    }

    /// How often any tool is put into the magazine.
    pub fn loadings(&self) -> usize {
        self.loads.iter().map(|load| load.load.len()).sum()
    }

    /// How often this tool is put into the magazine.
    pub fn loadings_of(&self, tool: ToolId) -> usize {
        self.loads.iter().filter(|load| load.load.contains(&tool)).count()
    }

    /// Whether any tool is loaded after it has been taken out.
    pub fn brings_a_tool_back(&self) -> bool {
        let mut taken_out = Vec::new();
        self.loads.iter().any(|load| {
            taken_out.extend(&load.unload);
            load.load.iter().any(|tool| taken_out.contains(tool))
        })
    }
}

fn tool_ids(indices: &[usize]) -> Vec<ToolId> {
    indices.iter().copied().map(ToolId::new).collect()
}

/// `lid`, or `setup 2 of lid` if the part has several.
fn setup_name(input: &Input, part: PartId, setup: SetupId) -> String {
    match input.part(part) {
        Some(part) if part.sliced.setups.len() > 1 => {
            format!("setup {} of {}", setup.number(), part.name)
        }
        part => part.map_or("", |part| part.name).to_owned(),
    }
}
