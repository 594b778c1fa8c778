//! Reduces the levels of a part to demands: the areas and depths that the search needs.

use std::sync::Arc;

use oxc_index::{IndexVec, index_vec};

use super::{Demand, FloorFillet, WallRest};
use crate::coverage::{Coverage, LevelCoverage};
use crate::cutter::{Cutter, Profile};
use crate::part::{Level, LevelId, Part};
use crate::plan::{ByCutter, InputPart};
use crate::tuning::tools::SAME_RADIUS;

/// One demand for each level of the part. `coverage` has an entry for each cutter.
pub fn demands_of(
    part: InputPart,
    cutters: &ByCutter<Cutter>,
    coverage: &[Arc<Coverage>],
) -> Vec<Demand> {
    debug_assert_eq!(cutters.len(), coverage.len());
    let levels = &part.sliced.levels;
    let mut has_slopes = index_vec![false; levels.len()];
    for level in levels {
        has_slopes[level.cavity] |= level.is_terrace() || !level.void.has_only_vertical_walls();
    }
    let profiles: Vec<_> = cutters.iter().map(Cutter::profile_below_reach).collect();
    let mut demands: IndexVec<LevelId, Demand> = IndexVec::with_capacity(levels.len());
    for (id, level) in levels.iter_enumerated() {
        let wall_rest: ByCutter<_> =
            coverage.iter().map(|cutter| WallRest::from(cutter.levels[id])).collect();
        if let Some(terrace) = level.parent.filter(|&parent| levels[parent].is_terrace()) {
            add_to(&mut demands[terrace].wall_rest_below, &wall_rest);
        }
        demands.push(Demand {
            part: part.id,
            quantity: part.quantity,
            top_depth: level.top_depth,
            floor_depth: level.floor_depth,
            pass_fraction: level.pass_fraction,
            material_fraction: level.material_fraction,
            coverable: coverable_areas(coverage, id),
            wall_rest,
            wall_rest_below: ByCutter::new(),
            holder_clears: clears_below_reach(part.sliced, id, cutters, &profiles),
            path_times: None,
            floor_corner_radius: level.floor_corner.radius,
            fillets: floor_fillets(level),
            is_upright: level.void.has_only_vertical_walls(),
            cavity: has_slopes[level.cavity].then(|| part.demand_of(level.cavity)),
        });
    }
    demands.raw
}

impl From<LevelCoverage> for WallRest {
    fn from(cover: LevelCoverage) -> Self {
        Self { at_walls: cover.rest_at_walls, in_corners: cover.rest_in_corners }
    }
}

fn add_to(sums: &mut ByCutter<WallRest>, rests: &ByCutter<WallRest>) {
    sums.resize(rests.len(), WallRest::default());
    for (sum, rest) in sums.iter_mut().zip(rests) {
        sum.at_walls += rest.at_walls;
        sum.in_corners += rest.in_corners;
    }
}

/// A smaller cutter never covers less than a larger one, even where rounding says so.
fn coverable_areas(coverage: &[Arc<Coverage>], level: LevelId) -> ByCutter<f64> {
    let mut most = 0.0_f64;
    let mut areas = ByCutter::with_capacity(coverage.len());
    for cutter in coverage {
        most = most.max(cutter.levels[level].area);
        areas.push(most);
    }
    areas
}

/// For each cutter, whether the level is below its reach and its shank and holder still clear the
/// part. Empty if no cutter has a holder.
fn clears_below_reach(
    part: &Part,
    level: LevelId,
    cutters: &ByCutter<Cutter>,
    profiles: &[Option<Profile>],
) -> ByCutter<bool> {
    let mut clears = ByCutter::new();
    if profiles.iter().any(Option::is_some) {
        for (cutter, profile) in cutters.iter().zip(profiles) {
            clears.push(
                !cutter.reaches(part.levels[level].floor_depth)
                    && profile
                        .as_ref()
                        .is_some_and(|profile| part.collision(level, profile).is_none()),
            );
        }
    }
    clears
}

/// Each radius once, smallest first.
fn floor_fillets(level: &Level) -> Vec<FloorFillet> {
    let drawn = level.floor_corner.fillets.iter();
    let mut fillets: Vec<_> =
        drawn.map(|fillet| FloorFillet { radius: fillet.radius, is_required: false }).collect();
    fillets.sort_by(|a, b| a.radius.total_cmp(&b.radius));
    fillets.dedup_by(|a, b| a.radius - b.radius < SAME_RADIUS);
    fillets
}
