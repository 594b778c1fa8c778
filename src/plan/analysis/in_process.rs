//! The stock that a plan's own tools leave, after any of its operations.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::geometry::Region;
use crate::part::{Hole, LevelId, Setup, SetupId};
use crate::plan::operations::OperationKind;
use crate::plan::{CutterId, FaceFinish, InputPart, Operation, Plan, Problem, Target, TimeModel};
use crate::stock::{InProcessStock, MIN_THICKNESS, Prism, Removal, StockView};

/// One part of a plan.
#[derive(Clone, Copy)]
pub struct PlannedPart<'a> {
    pub part: InputPart<'a>,
    pub problem: &'a Problem<'a>,
    pub plan: &'a Plan,
}

/// What roughing does to one level.
pub(super) struct Roughed {
    pub level: LevelId,
    /// All that is no longer on the part. That includes the cores of a cut-out.
    pub removed: Prism,
    /// The space that the cutters have emptied.
    pub cleared: Vec<Prism>,
}

impl<'a> PlannedPart<'a> {
    /// Whether the part is planned by tool paths, which can then be checked.
    pub fn has_moves(&self) -> bool {
        self.problem.settings.model == TimeModel::Paths && self.part.quantity > 0
    }

    /// The operations of one setup, in running order.
    pub fn operations(&self, setup: SetupId) -> Vec<&'a Operation> {
        self.plan.operations_in(self.part.id, setup).collect()
    }

    /// The stock after the earlier setups and the first `count` operations of this one.
    pub fn stock_after(&self, setup: SetupId, count: usize) -> InProcessStock {
        let mut stock = self.part.sliced.uncut_stock();
        for id in self.part.sliced.setups.indices().take(setup.index() + 1) {
            let mut operations = self.operations(id);
            if id == setup {
                operations.truncate(count);
            }
            let roughed = self.roughed(&operations).into_iter().flat_map(|level| level.cleared);
            let is_begun = id < setup || count > 0;
            let others = if is_begun { self.holes_and_faces(id, &operations) } else { Vec::new() };
            stock
                .remove(self.removal(id, roughed.chain(others).chain(self.faced(id, &operations))));
        }
        stock
    }

    pub(super) fn removal(
        &self,
        setup: SetupId,
        prisms: impl IntoIterator<Item = Prism>,
    ) -> Removal {
        Removal::new(self.part.sliced.setups[setup].axes(), prisms.into_iter().collect())
    }

    /// The space that facing clears, if it is among some operations of a setup.
    pub(super) fn faced(&self, id: SetupId, operations: &[&Operation]) -> Option<Prism> {
        let is_faced = operations.iter().any(|operation| operation.kind == OperationKind::Face);
        is_faced.then(|| self.part.sliced.setups[id].faced_space())
    }

    /// The space that some operations clear in each level. The last cutter on a level is the smallest.
    pub(super) fn roughed(&self, operations: &[&Operation]) -> Vec<Roughed> {
        let mut last: FxHashMap<LevelId, CutterId> = FxHashMap::default();
        for operation in operations {
            if let Some(cutter) = self.plan.tools[operation.tool].end_mill() {
                last.extend(operation.cuts().iter().map(|cut| (cut.level, cutter)));
            }
        }
        let mut last: Vec<_> = last.into_iter().collect();
        last.sort_unstable();
        let prisms = last.into_par_iter().map(|(id, cutter)| {
            let (level, demand) =
                (&self.part.sliced.levels[id], &self.problem.demands[self.part.demand_of(id)]);
            let (cleared, _) = level
                .cleared_and_rest(self.problem.cutters[cutter].diameter, demand.coverable[cutter]);
            Roughed {
                level: id,
                removed: level.prism_of(cleared.clone()),
                cleared: level.cleared_space(cleared, self.problem.cutters[cutter].diameter),
            }
        });
        prisms.collect()
    }

    /// The space that some operations of a setup clear in holes, and over the faces that they finish.
    ///
    /// A slope has no exact prism. The step over it is removed whole, which takes some of the part with it.
    /// That does no harm, since tools are checked against the part itself.
    pub(super) fn holes_and_faces(&self, id: SetupId, operations: &[&Operation]) -> Vec<Prism> {
        let setup = &self.part.sliced.setups[id];
        let Some(finishes) = self.plan.finished_faces.get(&self.part.id) else {
            // With only end mills planned, the holes are drilled all the same.
            return setup
                .drilled
                .iter()
                .flat_map(|hole| [hole.cleared_space(), hole.countersink_space()])
                .collect();
        };
        let holes = operations
            .iter()
            .filter(|operation| operation.kind != OperationKind::Spot)
            .flat_map(|operation| operation.holes(self.part.sliced));
        let mut finished = FxHashSet::default();
        for operation in operations {
            if let Target::Faces(faces) = &operation.target {
                finished.extend(faces.iter().copied());
            }
        }
        for (&face, finish) in finishes {
            let is_tool = |operation: &&Operation| {
                self.plan.tools[operation.tool].end_mill().map(FaceFinish::BullNose)
                    == Some(*finish)
            };
            finished.extend(operations.iter().any(is_tool).then_some(face));
        }
        holes.map(Hole::cleared_space).chain(finished_space(setup, &finished)).collect()
    }
}

/// The countersinks and the steps on slopes that are gone once these faces are finished.
fn finished_space<'a>(
    setup: &'a Setup,
    faces: &'a FxHashSet<usize>,
) -> impl Iterator<Item = Prism> + 'a {
    let holes = setup.drilled.iter().chain(&setup.countersunk);
    let countersunk = holes.filter(|hole| hole.faces.iter().any(|face| faces.contains(face)));
    let steps = setup
        .terrace_steps
        .iter()
        .filter(|step| step.faces.iter().all(|face| faces.contains(face)));
    countersunk.map(Hole::countersink_space).chain(steps.map(|step| step.prism.clone()))
}

/// The volume of the metal in a prism that is vertical in this view, in mm³. Pieces that are
/// partly air are sampled again more finely if they hold more than `large_volume`.
pub(super) fn metal_in(prism: &Prism, stock: &StockView, large_volume: f64) -> f64 {
    /// The lines of the finer sampling, which is good to about 0.1%.
    const FINE_LINES: u32 = 90;
    let (depths, height) = (prism.top..prism.floor, prism.floor - prism.top);
    let sampled = |piece: &Region, lines: u32| -> f64 {
        let (samples, mut metal) =
            (piece.area_samples(lines).0.into_iter(), stock.metal_probe(piece.bounds(), &depths));
        samples.map(|(place, area)| area * metal.length_outside(place, &depths)).sum()
    };
    let mut volume = 0.0;
    for piece in stock.pieces_with_metal(&prism.section, &depths) {
        let coarse = sampled(&piece, piece.sample_lines(height));
        let has_air = coarse < piece.area() * (height - MIN_THICKNESS);
        volume +=
            if has_air && coarse > large_volume { sampled(&piece, FINE_LINES) } else { coarse };
    }
    volume
}
