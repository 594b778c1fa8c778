//! Reduces the levels of a part to demands: the areas and depths that the search needs.

use std::sync::Arc;

use oxc_index::{IndexVec, index_vec};
use rayon::prelude::*;

use super::holders::HolderCheck;
use super::{Demand, WallRest};
use crate::coverage::Coverage;
use crate::cutter::Cutter;
use crate::part::{Level, LevelCoverage, LevelEnd, LevelId};
use crate::plan::{ByCutter, InputPart};
use crate::tuning::toolpath::MIN_CUT_AREA;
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
            is_through: level.end == LevelEnd::Bottom,
            max_tip_depth: part.sliced.setups[level.setup]
                .vise
                .filter(|_| level.is_open)
                .map_or(f64::INFINITY, |vise| vise.top),
            max_diameter: level
                .cut_out
                .as_ref()
                .map_or(f64::INFINITY, |cut_out| cut_out.max_cutter),
            is_only_in_the_way: level.is_only_in_the_way,
            pass_fraction: level.pass_fraction,
            material_fraction: level.material_fraction * slotted_fraction(level),
            coverable: coverable_areas(coverage, id),
            wall_rest,
            wall_rest_below: ByCutter::new(),
            holder_clears: ByCutter::new(),
            holder_needs: Vec::new(),
            floor_corner_radius: level.floor_corner.radius,
            fillet_radii: fillet_radii(level),
            is_upright: level.void.has_only_vertical_walls(),
            cavity: has_slopes[level.cavity].then(|| part.demand_of(level.cavity)),
        });
    }
    if let Some(check) = HolderCheck::new(part, cutters) {
        let levels = demands.raw.par_iter_mut().enumerate();
        levels.for_each(|(index, demand)| add_holders(&check, LevelId::new(index), demand));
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

/// Records which cutters can work on a level below their reach, and what they need for that.
fn add_holders(check: &HolderCheck, level: LevelId, demand: &mut Demand) {
    for (cutter, &area) in demand.coverable.iter_enumerated() {
        let clears = check.clears_part(level, cutter);
        demand.holder_clears.push(clears);
        if clears && area > MIN_CUT_AREA {
            demand.holder_needs.extend(check.needs(level, cutter));
        }
    }
}

/// The fraction of its area that a level is charged for in the area and feeds models. A slot is one pass, which is
/// taken to be half as wide as its widest cutter.
fn slotted_fraction(level: &Level) -> f64 {
    let slot = level
        .cut_out
        .as_ref()
        .map(|cut_out| level.void.walls.perimeter() * cut_out.max_cutter / 2.0);
    slot.map_or(1.0, |area| (area / level.area).min(1.0))
}

/// Each radius once, smallest first.
fn fillet_radii(level: &Level) -> Vec<f64> {
    let mut radii: Vec<_> = level.floor_corner.fillets.iter().map(|fillet| fillet.radius).collect();
    radii.sort_by(f64::total_cmp);
    radii.dedup_by(|a, b| *a - *b < SAME_RADIUS);
    radii
}
