//! What the planner has selected.

use std::sync::Arc;

use super::task::ByAddress;
use crate::batch::{Batch, BatchPart, SlicedPart};
use crate::cutter::Cutter;
use crate::geometry::{Bounds, Point};
use crate::job::EntryId;
use crate::part::{Level, LevelId, SetupId};
use crate::plan::{CutterId, Operation, OperationId, PartId, Plan, Target};
use crate::report::words;

#[derive(Default)]
pub struct Selection {
    pub entry: EntryId,
    /// A level of that entry's part. `None` stands for its largest feature.
    pub level: Option<LevelId>,
    /// Used only while `level` is `None`.
    pub setup: SetupId,
    /// `None` stands for the plan's first cutter.
    pub cutter: Option<CutterId>,
    /// The depth that the coverage view shows, if it is not the selected level's floor.
    pub floor: Option<f64>,
    /// The operation whose work is highlighted.
    pub operation: Option<SelectedOperation>,
    /// A point that the coverage view is to zoom in on.
    pub zoom_to: Option<Point>,
}

/// The selected part, once it has geometry.
pub struct Selected {
    pub(super) batch: Arc<Batch>,
    pub part_id: PartId,
    /// `None` if nothing is milled.
    pub level: Option<LevelId>,
    pub(super) setup: SetupId,
    pub sliced: ByAddress<SlicedPart>,
}

impl Selected {
    pub fn part(&self) -> Option<&BatchPart> {
        self.batch.part_at(self.part_id)
    }

    pub fn level(&self) -> Option<&Level> {
        self.sliced.part.levels.get(self.level?)
    }

    pub fn setup(&self) -> SetupId {
        self.level().map_or(self.setup, |level| level.setup)
    }

    /// `pocket 3`, or `terrace of pocket 3`.
    pub fn level_name(&self, level: LevelId) -> String {
        words::level_name(&self.sliced.part, level)
    }

    /// Finds the deepest level of a setup that contains the point and passes `filter`.
    pub fn level_at(
        &self,
        setup: SetupId,
        point: Point,
        filter: impl Fn(&Level) -> bool,
    ) -> Option<LevelId> {
        self.sliced.part.levels.rposition(|level| {
            level.setup == setup
                && filter(level)
                && level.section.contours[0].bounds().overlaps(Bounds::around([point]))
                && level.target.winding(point) > 0
        })
    }
}

/// An operation that stays selected when the batch is planned again, as long as the same tool still
/// cuts the same thing. Its id would not do, since a new plan numbers its operations afresh.
#[derive(Clone, Debug, PartialEq)]
pub struct SelectedOperation {
    part: PartId,
    setup: SetupId,
    target: Target,
    tool: Cutter,
}

impl SelectedOperation {
    pub fn new(plan: &Plan, id: OperationId) -> Self {
        let Operation { part, setup, ref target, tool, .. } = plan.operations[id];
        Self { part, setup, target: target.clone(), tool: plan.tools[tool].cutter.clone() }
    }

    /// `None` if the plan no longer has it.
    pub fn find_in(&self, plan: &Plan) -> Option<OperationId> {
        plan.operations.position(|operation| {
            (operation.part, operation.setup) == (self.part, self.setup)
                && operation.target == self.target
                && plan.tools[operation.tool].cutter == self.tool
        })
    }
}
