//! One entry of a job with its geometry.

use std::sync::Arc;

use super::Sliced;
use crate::geometry::{Point, Point3};
use crate::job::Entry;
use crate::part::{Drilling, Further, Hole, Side, SideId, Slab, SlabId, Up};
use crate::plan::DemandId;
use crate::text::{Unit, counted};

/// An entry with its geometry.
#[derive(Debug)]
pub struct BatchPart {
    pub entry: Entry,
    /// Unlike that of any other part of the batch.
    pub name: String,
    pub sliced: Arc<Sliced>,
    /// That of its first slab. The others follow.
    pub(super) first_demand: DemandId,
    /// How many slabs have a coverage that could not be found.
    pub(super) unsound: usize,
}

/// A hole, and the side from which it is made.
#[derive(Clone, Copy)]
pub struct SidedHole<'a> {
    pub side: SideId,
    pub hole: &'a Hole,
}

/// The holes of one size in one part.
pub type HoleSize<'a> = Vec<SidedHole<'a>>;

impl BatchPart {
    /// The features and terraces, each with its demand.
    pub fn slabs(&self) -> impl Iterator<Item = (&Slab, DemandId)> {
        self.sliced.part.slabs.iter_enumerated().map(|(id, slab)| (slab, self.demand_of(id)))
    }

    pub fn demand_of(&self, slab: SlabId) -> DemandId {
        self.first_demand + slab.index()
    }

    /// For one of this part's demands.
    pub fn slab_of(&self, demand: DemandId) -> SlabId {
        SlabId::new(demand.index() - self.first_demand.index())
    }

    /// A point of a slab's floor, in the file's coordinates.
    pub fn in_file(&self, slab: &Slab, point: Point) -> Point3 {
        let side = &self.sliced.part.sides[slab.side];
        self.sliced
            .body
            .placement
            .world(side.frame.world(point.extend(side.top - slab.floor_depth)))
    }

    /// The holes that are small enough to drill, by size.
    pub fn hole_sizes(&self) -> Vec<HoleSize<'_>> {
        let mut holes = Vec::new();
        for (i, side) in self.sliced.part.sides.iter_enumerated() {
            holes.extend(
                side.drilled.iter().chain(&side.undrilled).map(|hole| SidedHole { side: i, hole }),
            );
        }
        holes.retain(|SidedHole { hole, .. }| self.sliced.slicing.drilling.suits(hole.diameter));
        holes.sort_by(|a, b| a.hole.diameter.total_cmp(&b.hole.diameter));
        holes
            .chunk_by(|a, b| Drilling::is_same_size(a.hole.diameter, b.hole.diameter))
            .map(<[_]>::to_vec)
            .collect()
    }

    /// The holes that are drilled, by size.
    pub fn drilled(&self) -> Vec<HoleSize<'_>> {
        let mut sizes = self.hole_sizes();
        for size in &mut sizes {
            size.retain(|SidedHole { hole, .. }| {
                self.sliced.slicing.drilling.drills(hole.diameter)
            });
        }
        sizes.retain(|size| !size.is_empty());
        sizes
    }

    /// Doubts about the part as a whole, as sentences.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        let unsound = (self.unsound > 0).then(|| {
            format!("The coverage of {} could not be found for some cutters, and is counted as that of the next larger one.", counted(self.unsound, "level"))
        });
        let wanted = self.sliced.slicing.terrace;
        let used = self.sliced.part.sides.iter().map(|side| side.terrace).fold(wanted, f64::max);
        let coarsened = (used > wanted).then(|| {
            let [wanted, used] = [wanted, used].map(|height| Unit::Millimetre.length(height));
            format!("Terraces of {wanted} would be too many, so they are up to {used} high.")
        });
        let part = &self.sliced.part;
        let is_idle = |&(id, side): &(SideId, &Side)| {
            id != SideId::FIRST
                && side.drilled.is_empty()
                && side.countersunk.is_empty()
                && matches!(self.entry.further, Further::Listed(_))
                && part.slabs.iter().all(|slab| slab.side != id)
        };
        let idle = part
            .sides
            .iter_enumerated()
            .filter(is_idle)
            .map(|(id, _)| format!("Setup {} has nothing to mill or drill.", id.number()));
        unsound
            .into_iter()
            .chain(coarsened)
            .chain(idle.collect::<Vec<_>>())
            .chain(self.sliced.body.notes.iter().cloned())
    }

    /// What further setups would remove, if they would.
    pub fn gain(&self, unit: Unit) -> Option<String> {
        let about = |&(up, volume): &(Point3, f64)| {
            let rounded: f64 = format!("{volume:.1e}").parse().unwrap_or(volume);
            format!("about {} from {}", unit.volume(rounded), Up::Along(up))
        };
        let gains: Vec<_> = self.sliced.part.gains.iter().map(about).collect();
        let subject = if gains.len() == 1 { "A further setup" } else { "Further setups" };
        (!gains.is_empty()).then(|| {
            format!("{subject} would remove {}. Set the setups to auto.", gains.join("; then "))
        })
    }
}
