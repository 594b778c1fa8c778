//! Carries the stock of one part through all setups of a plan. That measures the metal that the plan
//! removes and, in the paths model, checks its moves.

use rayon::prelude::*;

use super::in_process::{PlannedPart, Roughed, metal_in};
use crate::geometry::Point3;
use crate::part::{Hole, LevelId, SetupId};
use crate::plan::{NoPlan, OperationKind, Program};
use crate::solid::Solid;
use crate::stock::{Grid, InProcessStock};
use crate::toolpath::{Collision, Simulation, SurfacePoints};
use crate::tuning::stock::{CHECK_SAMPLES, FINELY_SAMPLED_SHARE, MAX_SAMPLING_ERROR};

/// Something that would break a tool or spoil the part.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fault {
    pub setup: SetupId,
    /// The operation's index among those of the setup.
    pub operation: usize,
    pub collision: Collision,
    /// In the coordinates of the setup's G-code.
    pub place: Point3,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct StockCheck {
    /// The volume that roughing removes in the setups that find rest material, in mm³ of one piece.
    pub roughed_from_rest: f64,
    /// The volume that the operations are meant to rough, but that their moves leave, in mm³.
    pub missed: f64,
    /// The first of each kind in each operation.
    pub faults: Vec<Fault>,
    /// The levels that get no moves, because no path could be made.
    pub levels_without_paths: Vec<LevelId>,
    /// Why the moves could not be made, and so were not checked.
    pub refusal: Option<NoPlan>,
}

/// One setup with the stock that it finds, and the space that it roughs in each level.
struct Stage {
    setup: SetupId,
    incoming: InProcessStock,
    roughed: Vec<Roughed>,
}

impl StockCheck {
    /// Whether there is anything to measure or check. In a single setup the areas give the volumes.
    pub fn is_needed(planned: PlannedPart) -> bool {
        planned.has_moves()
            || planned.part.sliced.setups.iter().any(|setup| setup.finds_rest_material())
    }

    pub fn new(planned: PlannedPart, solid: &Solid) -> Self {
        let PlannedPart { part, problem, plan } = planned;
        let setups: Vec<_> = part
            .sliced
            .setups
            .indices()
            .filter(|&setup| has_milling_moves(planned, setup))
            .collect();
        let programs: Vec<_> =
            setups.par_iter().map(|&setup| plan.program(problem, part, setup)).collect();
        if let Some(refusal) = programs.iter().find_map(|program| program.refusal.clone()) {
            return Self { refusal: Some(refusal), ..Self::default() };
        }
        let without_paths: Vec<_> =
            programs.iter().flat_map(|program| &program.levels_without_paths).copied().collect();
        let stages = stages(planned, &without_paths);
        let mut check = Self {
            roughed_from_rest: stages.iter().map(|stage| stage.roughed_from_rest(planned)).sum(),
            levels_without_paths: without_paths,
            ..Self::default()
        };
        if programs.is_empty() {
            return check;
        }
        let surface = SurfacePoints::new(solid);
        let runs = setups
            .par_iter()
            .zip(programs)
            .map(|(setup, program)| stages[setup.index()].run_moves(planned, &surface, &program));
        for (missed, mut faults) in runs.collect::<Vec<_>>() {
            check.missed += missed;
            // A piece that has come loose is still in the stock of the later setups.
            if check.faults.iter().any(|fault| fault.collision == Collision::LoosePiece) {
                faults.retain(|fault| fault.collision != Collision::LoosePiece);
            }
            check.faults.extend(faults);
        }
        check
    }
}

fn has_milling_moves(planned: PlannedPart, setup: SetupId) -> bool {
    let mut operations = planned.plan.operations_in(planned.part.id, setup);
    planned.has_moves()
        && operations.any(|operation| planned.plan.tools[operation.tool].end_mill().is_some())
}

fn stages(planned: PlannedPart, without_paths: &[LevelId]) -> Vec<Stage> {
    let mut stock = planned.part.sliced.uncut_stock();
    let mut stages = Vec::new();
    for setup in planned.part.sliced.setups.indices() {
        let operations = planned.operations(setup);
        let stage = Stage { setup, incoming: stock.clone(), roughed: planned.roughed(&operations) };
        let cut = stage.roughed.iter().filter(|roughed| !without_paths.contains(&roughed.level));
        let prisms = cut
            .flat_map(|roughed| roughed.cleared.clone())
            .chain(planned.faced(setup, &operations))
            .chain(planned.holes_and_faces(setup, &operations));
        stock.remove(planned.removal(setup, prisms));
        stages.push(stage);
    }
    stages
}

impl Stage {
    fn roughed_from_rest(&self, planned: PlannedPart) -> f64 {
        let setup = &planned.part.sliced.setups[self.setup];
        if !setup.finds_rest_material() {
            return 0.0;
        }
        let stock = self.incoming.seen_from(setup.axes());
        let large_volume = FINELY_SAMPLED_SHARE * planned.part.sliced.to_remove;
        let volumes: Vec<_> = self
            .roughed
            .par_iter()
            .map(|roughed| metal_in(&roughed.removed, &stock, large_volume))
            .collect();
        volumes.iter().sum()
    }

    /// Returns the volume that the moves miss in mm³, and their faults.
    fn run_moves(
        &self,
        planned: PlannedPart,
        surface: &SurfacePoints,
        program: &Program,
    ) -> (f64, Vec<Fault>) {
        let PlannedPart { part, problem, plan } = planned;
        let operations = planned.operations(self.setup);
        let drilled_first = operations
            .iter()
            .skip_while(|operation| {
                matches!(operation.kind, OperationKind::Face | OperationKind::Spot)
            })
            .take_while(|operation| operation.kind == OperationKind::Drill);
        let holes = drilled_first
            .flat_map(|operation| operation.holes(part.sliced))
            .chain(part.sliced.setups[self.setup].holes_drilled_first());
        let mut stock = self.incoming.clone();
        stock.remove(planned.removal(self.setup, holes.map(Hole::cleared_space)));
        let grid = Grid::skewed(
            part.sliced.setups[self.setup].axes(),
            &stock.hull_points(),
            CHECK_SAMPLES,
        );
        let mut simulation = Simulation::new(stock.dexels(grid), surface);
        let before = simulation.stock.volume();

        let mut faults: Vec<Fault> = Vec::new();
        let mut report = |operation, collision, place| {
            if !faults
                .iter()
                .any(|fault| (fault.operation, fault.collision) == (operation, collision))
            {
                faults.push(Fault { setup: self.setup, operation, collision, place });
            }
        };
        let mut last_operation = 0;
        for ((tool, moves), owners) in program.runs.iter().zip(&program.operations) {
            let cutter = &plan.tools[*tool].cutter;
            for (index, collision, place) in
                simulation.run(cutter, &problem.settings.tool(cutter), moves)
            {
                report(owners[index], collision, place);
            }
            last_operation = owners.last().copied().unwrap_or(last_operation);
        }
        if let Some(place) = simulation.loose_piece() {
            report(last_operation, Collision::LoosePiece, place);
        }
        let missed = simulation.stock.remove(
            &planned.removal(
                self.setup,
                self.roughed
                    .iter()
                    .flat_map(|roughed| roughed.cleared.clone())
                    .chain(planned.faced(self.setup, &operations)),
            ),
        );
        let is_real = self.exceeds_sampling_error(missed, before - simulation.stock.volume());
        (if is_real { missed } else { 0.0 }, faults)
    }

    /// Whether the `missed` volume is too large to be an error of sampling. `total` is the volume to rough. Both are in mm³.
    fn exceeds_sampling_error(&self, missed: f64, total: f64) -> bool {
        // The moves follow a round wall exactly, but the levels are sampled by its chords, which lie in the part.
        let along_arcs = self.roughed.iter().map(|roughed| roughed.removed.flattening_error());
        missed > MAX_SAMPLING_ERROR * total + along_arcs.sum::<f64>()
    }
}
