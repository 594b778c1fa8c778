//! What the planner has selected.

use std::sync::Arc;

use super::task::Same;
use crate::batch::{Batch, BatchPart, Sliced};
use crate::geometry::{Bounds, Point};
use crate::job::EntryId;
use crate::part::{SideId, Slab, SlabId};
use crate::plan::{CutterId, PartId};

#[derive(Default)]
pub struct Selection {
    pub entry: EntryId,
    /// Of that part. Without one, its largest feature is meant.
    pub slab: Option<SlabId>,
    /// It counts while no slab is chosen.
    pub side: SideId,
    /// Without one, the plan's first is meant.
    pub cutter: Option<CutterId>,
    /// The depth of a level chosen apart from the slab's own.
    pub floor: Option<f64>,
    /// A spot that the coverage view is to zoom in on.
    pub go_to: Option<Point>,
}

/// The selected part, once it has geometry.
pub struct Selected {
    pub(super) batch: Arc<Batch>,
    pub place: PartId,
    /// `None` if nothing is milled.
    pub slab: Option<SlabId>,
    pub(super) side: SideId,
    pub sliced: Same<Sliced>,
}

impl Selected {
    /// The part's side of the batch.
    pub fn part(&self) -> Option<&BatchPart> {
        self.batch.part_at(self.place)
    }

    pub fn slab(&self) -> Option<&Slab> {
        self.sliced.part.slabs.get(self.slab?)
    }

    pub fn side(&self) -> SideId {
        self.slab().map_or(self.side, |slab| slab.side)
    }

    /// `pocket 3`, or `terrace of pocket 3`.
    pub fn slab_name(&self, slab: SlabId) -> String {
        crate::report::words::slab_name(&self.sliced.part, slab)
    }

    /// The deepest slab of a side that holds the point, and for which `suits` holds.
    pub fn slab_at(
        &self,
        side: SideId,
        point: Point,
        suits: impl Fn(&Slab) -> bool,
    ) -> Option<SlabId> {
        self.sliced.part.slabs.rposition(|slab| {
            slab.side == side
                && suits(slab)
                && slab.section.contours[0].bounds().overlaps(Bounds::around([point]))
                && slab.target.near(Bounds::around([point])).contains(point)
        })
    }
}
