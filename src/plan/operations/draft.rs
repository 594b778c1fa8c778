//! Collects the operations of a plan, and then derives everything else from them.

use oxc_index::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::operation::{Operation, Usage};
use super::plan::{MilledSize, Plan, PlannedTool, ToolSource};
use super::roughing;
use crate::cutter::Cutter;
use crate::plan::magazine::MagazineRun;
use crate::plan::{
    CutterId, Input, InputPart, NoPlan, PartId, Problem, RestArea, TimeModel, ToolId,
};

impl Plan {
    /// The roughing of one part alone, by these end mills. `gap` is that of their search.
    pub fn roughing_of(
        input: &Input,
        problem: Problem,
        part: InputPart,
        end_mills: &[CutterId],
        gap: Option<f64>,
    ) -> Result<Self, NoPlan> {
        let input = Input { parts: vec![part], ..*input };
        Draft::new(&input, problem, end_mills).finish(None, gap)
    }
}

/// A plan that is still being given its tools and operations.
pub struct Draft<'a> {
    pub input: &'a Input<'a>,
    pub problem: Problem<'a>,
    /// Largest first. Each has the same index here as among the tools.
    pub end_mills: &'a [CutterId],
    /// In any order of parts and tools. Those of one tool in one setup are in running order.
    pub operations: Vec<Operation>,
    pub milled_sizes: Vec<MilledSize>,
    pub leaves_rounded_floors: bool,
    pub finished_faces: FxHashMap<PartId, FxHashSet<usize>>,
    tools: IndexVec<ToolId, (Cutter, ToolSource)>,
}

impl<'a> Draft<'a> {
    /// Starts with these end mills and their roughing.
    pub fn new(input: &'a Input<'a>, problem: Problem<'a>, end_mills: &'a [CutterId]) -> Self {
        debug_assert!(end_mills.is_sorted());
        Self {
            input,
            problem,
            end_mills,
            operations: roughing::operations(&input.parts, &problem, end_mills),
            milled_sizes: Vec::new(),
            leaves_rounded_floors: false,
            finished_faces: FxHashMap::default(),
            tools: end_mills
                .iter()
                .map(|&id| (problem.cutters[id].clone(), ToolSource::EndMill(id)))
                .collect(),
        }
    }

    /// The id of this tool, if it is the one that was added last.
    pub fn last_tool_if(&self, cutter: &Cutter) -> Option<ToolId> {
        self.tools.indices().next_back().filter(|&id| self.tools[id].0 == *cutter)
    }

    /// The id that the next tool will get.
    pub fn next_tool(&self) -> ToolId {
        self.tools.next_idx()
    }

    /// Adds a drill or a finishing tool.
    pub fn add_tool(&mut self, cutter: Cutter, is_listed: bool) -> ToolId {
        self.tools.push((cutter, if is_listed { ToolSource::Listed } else { ToolSource::Typical }))
    }

    /// Puts the operations in running order for a magazine with this many slots, and sums them for
    /// each tool. `gap` is that of the search for the end mills.
    pub fn finish(mut self, slots: Option<usize>, gap: Option<f64>) -> Result<Plan, NoPlan> {
        // The sort is stable, so an end mill roughs before it mills holes.
        self.operations.sort_by_key(|operation| {
            (operation.part, operation.setup, operation.kind.stage(), operation.tool)
        });
        self.add_tool_changes();
        let magazine = self.magazine_run(slots)?;
        if let Some(run) = &magazine {
            run.sort_into_running_order(&mut self.operations);
        }
        let plan = Plan {
            tools: self.planned_tools(magazine.as_ref()),
            rest: self.rest_area(),
            operations: self.operations.into(),
            magazine,
            gap,
            milled_sizes: self.milled_sizes,
            leaves_rounded_floors: self.leaves_rounded_floors,
            finished_faces: self.finished_faces,
        };
        if !plan.total_time().is_finite() || plan.tools.iter().any(|tool| tool.reloads == u32::MAX)
        {
            return Err(NoPlan::TimeOverflows);
        }
        Ok(plan)
    }

    /// Gives each tool's first operation in a setup one tool change for each piece. Only the paths
    /// model counts tool changes.
    fn add_tool_changes(&mut self) {
        let settings = self.problem.settings;
        if settings.model != TimeModel::Paths {
            return;
        }
        let calls = self
            .operations
            .chunk_by_mut(|a, b| (a.part, a.setup, a.tool) == (b.part, b.setup, b.tool));
        for call in calls {
            if call.iter().any(|operation| operation.time.total() > 0.0) {
                call[0].time.tool_changes =
                    f64::from(call[0].pieces) * settings.machine.tool_change / 60.0;
            }
        }
    }

    fn magazine_run(&self, slots: Option<usize>) -> Result<Option<MagazineRun>, NoPlan> {
        let Some(slots) = slots.filter(|&slots| slots < self.tools.len()) else { return Ok(None) };
        let loaded: Vec<_> = self.tools.indices().filter(|&id| self.tools[id].0.loaded).collect();
        MagazineRun::new(self.input, &self.operations, &loaded, slots).map(Some)
    }

    fn planned_tools(&self, magazine: Option<&MagazineRun>) -> IndexVec<ToolId, PlannedTool> {
        let settings = self.problem.settings;
        let mut usages = index_vec![Usage::default(); self.tools.len()];
        for operation in &self.operations {
            usages[operation.tool].add(operation);
        }
        let mut tools: IndexVec<ToolId, PlannedTool> = IndexVec::new();
        for (id, (cutter, source)) in self.tools.iter_enumerated() {
            let usage = usages[id];
            // `total_loading` has the first loading already.
            let swaps = magazine
                .map_or(0, |run| run.loadings_of(id).saturating_sub(usize::from(!cutter.loaded)));
            tools.push(PlannedTool {
                cutter: cutter.clone(),
                source: *source,
                number: self.tool_number(cutter, &tools.raw),
                usage,
                reloads: settings.reloads(cutter, usage.minutes()),
                loading_time: settings.total_loading(cutter, usage.minutes())
                    + swaps as f64 * settings.loading_time_of(cutter),
            });
        }
        tools
    }

    /// The tool's own number, unless an `earlier` tool of the plan has it. Otherwise the lowest
    /// number that neither the plan nor the tool list uses.
    fn tool_number(&self, cutter: &Cutter, earlier: &[PlannedTool]) -> u32 {
        let mut taken: FxHashSet<_> = earlier.iter().map(|tool| tool.number).collect();
        if let Some(number) = cutter.number.filter(|number| *number > 0 && !taken.contains(number))
        {
            return number;
        }
        let listed = self.input.cutters.iter().chain(self.input.listed_others());
        taken.extend(listed.filter_map(|tool| tool.number));
        (1..).find(|number| !taken.contains(number)).unwrap_or_default()
    }

    fn rest_area(&self) -> RestArea {
        let demands = self.input.parts.iter().flat_map(|part| part.levels());
        self.problem
            .total_rest_area(self.end_mills, demands.map(|(_, id)| &self.problem.demands[id]))
    }
}
