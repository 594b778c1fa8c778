//! What the planner has selected.

use std::sync::Arc;

use super::task::Same;
use crate::batch::{Batch, BatchPart, SlicedPart};
use crate::cutter::Cutter;
use crate::geometry::{Bounds, Point};
use crate::job::EntryId;
use crate::part::{Level, LevelId, SetupId};
use crate::plan::{CutterId, Operation, OperationId, PartId, Plan, Target};

#[derive(Default)]
pub struct Selection {
    pub entry: EntryId,
    /// Of that part. Without one, its largest feature is meant.
    pub level: Option<LevelId>,
    /// It counts while no slab is chosen.
    pub setup: SetupId,
    /// Without one, the plan's first is meant.
    pub cutter: Option<CutterId>,
    /// The depth of a level chosen apart from the slab's own.
    pub floor: Option<f64>,
    /// The operation whose work is highlighted.
    pub operation: Option<SelectedOperation>,
    /// A spot that the coverage view is to zoom in on.
    pub go_to: Option<Point>,
}

/// The selected part, once it has geometry.
pub struct Selected {
    pub(super) batch: Arc<Batch>,
    pub place: PartId,
    /// `None` if nothing is milled.
    pub level: Option<LevelId>,
    pub(super) setup: SetupId,
    pub sliced: Same<SlicedPart>,
}

impl Selected {
    /// The part's side of the batch.
    pub fn part(&self) -> Option<&BatchPart> {
        self.batch.part_at(self.place)
    }

    pub fn level(&self) -> Option<&Level> {
        self.sliced.part.levels.get(self.level?)
    }

    pub fn setup(&self) -> SetupId {
        self.level().map_or(self.setup, |level| level.setup)
    }

    /// `pocket 3`, or `terrace of pocket 3`.
    pub fn level_name(&self, level: LevelId) -> String {
        crate::report::words::level_name(&self.sliced.part, level)
    }

    /// The deepest slab of a side that holds the point, and for which `suits` holds.
    pub fn level_at(
        &self,
        setup: SetupId,
        point: Point,
        suits: impl Fn(&Level) -> bool,
    ) -> Option<LevelId> {
        self.sliced.part.levels.rposition(|level| {
            level.setup == setup
                && suits(level)
                && level.section.contours[0].bounds().overlaps(Bounds::around([point]))
                && level.target.near(Bounds::around([point])).contains(point)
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
