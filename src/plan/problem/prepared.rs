//! A problem that owns its data: the batch's cutters and demands, completed for one set of settings.

use oxc_index::IndexVec;
use rayon::prelude::*;

use super::{Demand, NoPlan, Problem};
use crate::cutter::Cutter;
use crate::part::LevelId;
use crate::plan::{ByCutter, CutterId, DemandId, Input, InputPart, PartId, Settings, TimeModel};
use crate::toolpath::{Machine, ToolCoverage, Tooling};
use crate::tuning::tools::SAME_RADIUS;

#[derive(Debug)]
pub struct PreparedProblem {
    /// The levels for which no path could be made. The paths model times them by the feeds model.
    pub levels_without_paths: Vec<(PartId, LevelId)>,
    settings: Settings,
    /// Each has its preset's figures as its own, because matching a preset is too slow to repeat.
    cutters: ByCutter<Cutter>,
    /// `None` where the batch's demands serve unchanged, which saves copying them.
    demands: Option<IndexVec<DemandId, Demand>>,
}

impl PreparedProblem {
    /// Floor fillets with one of the `fillet_radii` must get a bull nose. The `limited` cutters work
    /// only within their reach, whatever their holders would allow.
    ///
    /// Only the paths model computes geometry here, and only once for each set of feeds.
    pub fn new(
        input: &Input,
        settings: Settings,
        fillet_radii: &[f64],
        limited: &[CutterId],
    ) -> Result<Self, NoPlan> {
        let mut cutters = input.cutters.clone();
        for cutter in &mut cutters {
            cutter.feeds = cutter.feeds_in(&settings.machining.material);
            cutter.presets = Vec::new();
        }
        for &id in limited {
            cutters[id].assembly = None;
        }
        let mut prepared =
            Self { levels_without_paths: Vec::new(), settings, cutters, demands: None };
        prepared.problem(input.demands).validate()?;
        if prepared.settings.model == TimeModel::Paths {
            prepared.add_path_times(input);
        }
        if !fillet_radii.is_empty() {
            prepared.require_bull_noses(input, fillet_radii);
        }
        Ok(prepared)
    }

    /// `demands` are those of the input that it was prepared from.
    pub fn problem<'a>(&'a self, demands: &'a IndexVec<DemandId, Demand>) -> Problem<'a> {
        Problem {
            cutters: &self.cutters,
            demands: self.demands.as_ref().unwrap_or(demands),
            settings: &self.settings,
        }
    }

    fn add_path_times(&mut self, input: &Input) {
        let problem = self.problem(input.demands);
        let parts = input.parts.par_iter();
        let times: Vec<_> =
            parts.map(|&part| part.paths.times(part.sliced, problem.tooling(part))).collect();
        let demands = self.demands.insert(input.demands.clone());
        for (part, times) in input.parts.iter().zip(times) {
            for (level, pair_times) in &times.by_class {
                demands[part.demand_of(*level)].path_times = Some(pair_times.clone());
            }
            self.levels_without_paths
                .extend(times.levels_without_paths.iter().map(|&level| (part.id, level)));
        }
    }

    fn require_bull_noses(&mut self, input: &Input, radii: &[f64]) {
        let demands = self.demands.get_or_insert_with(|| input.demands.clone());
        for fillet in demands.iter_mut().flat_map(|demand| &mut demand.fillets) {
            fillet.is_required =
                radii.iter().any(|radius| (radius - fillet.radius).abs() < SAME_RADIUS);
        }
    }
}

impl Problem<'_> {
    /// The cutters and the machine, as the tool paths of one part need them.
    pub(in crate::plan) fn tooling(&self, part: InputPart) -> Tooling {
        Tooling {
            tools: self.cutters.iter().map(|cutter| self.settings.tool(cutter)).collect(),
            coverage: part.levels().map(|(_, id)| self.tool_coverage(&self.demands[id])).collect(),
            // The name and the tool change time affect no move, so they must not make new paths.
            machine: Machine {
                name: String::new(),
                tool_change: 0.0,
                ..self.settings.machine.clone()
            },
        }
    }

    fn tool_coverage(&self, demand: &Demand) -> Vec<ToolCoverage> {
        let areas = demand.coverable.iter_enumerated();
        areas.map(|(id, &area)| ToolCoverage { reaches: self.reaches(id, demand), area }).collect()
    }
}
