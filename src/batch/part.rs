//! One entry of a job with its geometry.

use std::sync::Arc;

use super::SlicedPart;
use crate::geometry::{Point, Point3};
use crate::job::Entry;
use crate::part::{Drilling, Further, Hole, Level, LevelId, Setup, SetupId, Up};
use crate::plan::DemandId;
use crate::text::{Unit, counted};

/// An entry with its geometry.
#[derive(Debug)]
pub struct BatchPart {
    pub entry: Entry,
    /// Unlike that of any other part of the batch.
    pub name: String,
    pub sliced: Arc<SlicedPart>,
    /// That of its first slab. The others follow.
    pub(super) first_demand: DemandId,
    /// How many slabs have a coverage that could not be found.
    pub(super) unsound: usize,
}

/// A hole, and the side from which it is made.
#[derive(Clone, Copy)]
pub struct SetupHole<'a> {
    pub setup: SetupId,
    pub hole: &'a Hole,
}

/// The holes of one size in one part.
pub type HoleSize<'a> = Vec<SetupHole<'a>>;

impl BatchPart {
    /// The features and terraces, each with its demand.
    pub fn levels(&self) -> impl Iterator<Item = (&Level, DemandId)> {
        self.sliced.part.levels.iter_enumerated().map(|(id, level)| (level, self.demand_of(id)))
    }

    pub fn demand_of(&self, level: LevelId) -> DemandId {
        self.first_demand + level.index()
    }

    /// For one of this part's demands.
    pub fn level_of(&self, demand: DemandId) -> LevelId {
        LevelId::new(demand.index() - self.first_demand.index())
    }

    /// A point of a slab's floor, in the file's coordinates.
    pub fn in_file(&self, level: &Level, point: Point) -> Point3 {
        let setup = &self.sliced.part.setups[level.setup];
        self.sliced
            .body
            .placement
            .world(setup.frame.world(point.extend(setup.top - level.floor_depth)))
    }

    /// The holes that are small enough to drill, by size.
    pub fn hole_sizes(&self) -> Vec<HoleSize<'_>> {
        let mut holes = Vec::new();
        for (i, setup) in self.sliced.part.setups.iter_enumerated() {
            holes.extend(
                setup
                    .drilled
                    .iter()
                    .chain(&setup.undrilled)
                    .map(|hole| SetupHole { setup: i, hole }),
            );
        }
        holes.retain(|SetupHole { hole, .. }| self.sliced.slicing.drilling.suits(hole.diameter));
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
            size.retain(|SetupHole { hole, .. }| {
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
        let used = self.sliced.part.setups.iter().map(|setup| setup.terrace).fold(wanted, f64::max);
        let coarsened = (used > wanted).then(|| {
            let [wanted, used] = [wanted, used].map(|height| Unit::Millimetre.length(height));
            format!("Terraces of {wanted} would be too many, so they are up to {used} high.")
        });
        let part = &self.sliced.part;
        let is_idle = |&(id, setup): &(SetupId, &Setup)| {
            id != SetupId::FIRST
                && setup.drilled.is_empty()
                && setup.countersunk.is_empty()
                && matches!(self.entry.further, Further::Listed(_))
                && part.levels.iter().all(|level| level.setup != id)
        };
        let idle = part
            .setups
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
