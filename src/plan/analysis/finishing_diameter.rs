//! The largest cutter, of any size, that would finish each feature on its own.

use oxc_index::IndexVec;
use rayon::prelude::*;

use crate::part::{Feature, FeatureId, Level};
use crate::plan::{ByCutter, InputPart, Problem, WallRest};

/// For each feature of a part, the largest diameter that finishes its upright walls. `None` if it
/// has no such wall, or if no cutter of the list can remove anything there.
pub type FinishingDiameters = IndexVec<FeatureId, Option<f64>>;

pub fn finishing_diameters(part: InputPart, problem: &Problem) -> FinishingDiameters {
    let features = part.sliced.features.par_iter();
    features.map(|feature| finishing_diameter(part, problem, feature)).collect::<Vec<_>>().into()
}

fn finishing_diameter(part: InputPart, problem: &Problem, feature: &Feature) -> Option<f64> {
    let (cutters, settings) = (problem.cutters, problem.settings);
    let smallest = cutters.indices().next_back()?;
    let mut largest: Option<f64> = None;
    for &id in &feature.levels {
        let demand = &problem.demands[part.demand_of(id)];
        let finisher = problem.first_within_allowance(demand, smallest, &ByCutter::new());
        let has_nothing_to_cut = demand.coverable[smallest] <= settings.finish_allowance;
        if has_nothing_to_cut || (finisher == 0 && !demand.is_upright) {
            continue;
        }
        // The answer lies between the largest listed cutter that finishes and the next size up.
        let too_large =
            if finisher == 0 { Level::LARGEST_CUTTER } else { cutters[finisher - 1].diameter };
        let too_large = largest.map_or(too_large, |largest| largest.min(too_large));
        let allowed_area = demand.wall_rest[smallest]
            .counted_area(cutters[smallest].diameter, settings)
            + settings.finish_allowance;
        largest = Some(part.sliced.levels[id].largest_cutter(
            (cutters[finisher].diameter.min(too_large), too_large),
            allowed_area,
            |cover, diameter| WallRest::from(cover).counted_area(diameter, settings),
        ));
    }
    largest
}
