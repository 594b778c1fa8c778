//! The roughing operations of a set of end mills: one for each feature that an end mill works on.

use rustc_hash::FxHashMap;

use super::operation::{Cut, Operation, OperationKind, Target};
use crate::part::{FeatureId, LevelId};
use crate::plan::{CutterId, InputPart, Problem, ToolId};
use crate::toolpath::{FinishPass, Task, has_work};
use crate::tuning::toolpath::MIN_CUT_AREA;

/// Part by part, with the features of each in the order in which a tool comes to them.
pub fn operations(
    parts: &[InputPart],
    problem: &Problem,
    end_mills: &[CutterId],
) -> Vec<Operation> {
    let mut operations = Vec::new();
    for &part in parts {
        let mut roughing = PartRoughing {
            part,
            problem,
            end_mills,
            operations: &mut operations,
            indices: FxHashMap::default(),
        };
        let order = part.paths.machining_order(part.sliced);
        for &level in order {
            roughing.add_cuts(level);
        }
        for &level in order {
            roughing.add_path_times(level);
        }
    }
    without_empty_operations(operations)
}

/// Adds the roughing of one part to a list of operations.
struct PartRoughing<'a> {
    part: InputPart<'a>,
    problem: &'a Problem<'a>,
    end_mills: &'a [CutterId],
    operations: &'a mut Vec<Operation>,
    /// Where the list has each end mill's operation on each feature.
    indices: FxHashMap<(CutterId, FeatureId), usize>,
}

impl PartRoughing<'_> {
    /// Shares a level among the end mills, and times their areas in the area and feeds models.
    fn add_cuts(&mut self, id: LevelId) {
        let (problem, level) = (self.problem, &self.part.sliced.levels[id]);
        let demand = &problem.demands[self.part.demand_of(id)];
        let mut previous: Option<CutterId> = None;
        for (cutter, area) in problem.cutter_sequence(self.end_mills, demand) {
            let tip = problem.cutters[cutter].tip();
            let previous_tip = previous.map(|previous| problem.cutters[previous].tip());
            let is_sent = has_work(level, tip, previous_tip, demand.coverable[cutter], area);
            if is_sent || area > 0.0 {
                let operation = self.operation(cutter, id);
                operation.area += area * demand.weight();
                operation.time.full_feed += area * demand.weight() * problem.rate(cutter, demand);
                if is_sent && let Target::Feature { cuts, .. } = &mut operation.target {
                    let pass = FinishPass::of(level, tip, previous_tip);
                    let depth = pass.map_or(level.floor_depth, |pass| pass.depth);
                    let is_rest_milling = demand.coverable[cutter] - area > MIN_CUT_AREA;
                    cuts.push(Cut { level: id, previous, is_rest_milling, area, depth });
                    operation.depth = operation.depth.max(depth);
                }
            }
            previous = Some(cutter);
        }
    }

    /// In the paths model, one level carries the times of all levels that the same end mills reach.
    /// Gives each of those times to its operation.
    fn add_path_times(&mut self, id: LevelId) {
        let problem = self.problem;
        let demand = &problem.demands[self.part.demand_of(id)];
        let Some(edges) = &demand.path_times else { return };
        let pieces = f64::from(self.part.quantity);
        let mut before = None;
        for (cutter, _) in problem.cutter_sequence(self.end_mills, demand) {
            for &(level, time) in
                &edges.time(Task { tool: cutter.index(), previous: before }).by_level
            {
                self.operation(cutter, level).time += time * pieces;
            }
            before = Some(cutter.index());
        }
    }

    /// This end mill's operation on the feature of this level. It is added if there is none yet.
    fn operation(&mut self, cutter: CutterId, level: LevelId) -> &mut Operation {
        let feature = self.part.sliced.feature_of[level];
        let index = *self.indices.entry((cutter, feature)).or_insert(self.operations.len());
        if index == self.operations.len() {
            let tool = ToolId::new(self.end_mills.partition_point(|&larger| larger < cutter));
            let setup = self.part.sliced.levels[level].setup;
            let target = Target::Feature { feature, cuts: Vec::new() };
            self.operations.push(Operation::new(
                self.part,
                setup,
                tool,
                OperationKind::Rough,
                target,
            ));
        }
        &mut self.operations[index]
    }
}

/// Drops the operations that have no cut: their area is rounding, and the tool is not sent there.
/// The search for the best set counted that area, so it goes to the tool's first real operation.
fn without_empty_operations(mut operations: Vec<Operation>) -> Vec<Operation> {
    let empty: Vec<_> =
        operations.extract_if(.., |operation| operation.cuts().is_empty()).collect();
    let mut first_of_tool = FxHashMap::default();
    for (index, operation) in operations.iter().enumerate() {
        first_of_tool.entry(operation.tool).or_insert(index);
    }
    for dropped in empty {
        if let Some(&first) = first_of_tool.get(&dropped.tool) {
            operations[first].area += dropped.area;
            operations[first].time += dropped.time;
        }
    }
    operations
}
