//! What the slabs of a part ask of the cutters: the geometry as the plan sees it.

use std::sync::Arc;

use oxc_index::{IndexVec, index_vec};

use crate::coverage::{Cover, Coverage};
use crate::cutter::{Cutter, Profile};
use crate::part::{LevelId, Part};
use crate::plan::{ByCutter, Demand, DemandId, FloorFillet, Kept, PartId};

/// A demand for each slab, of which the first gets the number `first`.
pub fn of(
    sliced: &Part,
    (cutters, coverage): (&ByCutter<Cutter>, &[Arc<Coverage>]),
    part: PartId,
    quantity: u32,
    first: DemandId,
) -> Vec<Demand> {
    let levels = &sliced.levels;
    let mut has_slopes = index_vec![false; levels.len()];
    for level in levels {
        has_slopes[level.cavity] |= level.is_terrace() || !level.void.is_upright();
    }
    let assemblies: Vec<_> = cutters.iter().map(Cutter::profile_below_reach).collect();
    let mut demands: IndexVec<LevelId, Demand> = IndexVec::new();
    for (id, level) in levels.iter_enumerated() {
        let covers = || coverage.iter().map(|cutter| cutter.covers[id]);
        // A smaller cutter never covers less, though rounding may say so.
        let most_so_far = |most: &mut f64, cover: Cover| {
            *most = most.max(cover.area);
            Some(*most)
        };
        let clears = |(cutter, assembly): (&Cutter, &Option<Profile>)| {
            let is_clear = |profile| sliced.hit(id, profile).is_none();
            !cutter.reaches(level.floor_depth) && assembly.as_ref().is_some_and(is_clear)
        };
        let mut fillets: Vec<_> = level
            .foot
            .fillets
            .iter()
            .map(|own| FloorFillet { radius: own.radius, is_wanted: false })
            .collect();
        fillets.sort_by(|a, b| a.radius.total_cmp(&b.radius));
        fillets.dedup_by(|a, b| a.radius - b.radius < crate::tuning::tools::SAME_RADIUS);
        let kept = |Cover { at_walls, in_corners, .. }| Kept { at_walls, in_corners };
        demands.push(Demand {
            part,
            quantity,
            top_depth: level.top_depth,
            floor_depth: level.floor_depth,
            share: level.share,
            fill: level.fill,
            coverable: covers().scan(0.0, most_so_far).collect(),
            kept: covers().map(kept).collect(),
            kept_below: IndexVec::new(),
            clears: match assemblies.iter().any(Option::is_some) {
                true => cutters.iter().zip(&assemblies).map(clears).collect(),
                false => IndexVec::new(),
            },
            paths: None,
            foot: level.foot.radius,
            fillets,
            is_upright: level.void.is_upright(),
            cavity: has_slopes[level.cavity].then_some(first + level.cavity.index()),
        });
        if let Some(terrace) = level.parent.filter(|&parent| levels[parent].is_terrace()) {
            let below = &mut demands[terrace].kept_below;
            below.resize(coverage.len(), Kept::default());
            for (sum, cover) in below.iter_mut().zip(covers()) {
                sum.at_walls += cover.at_walls;
                sum.in_corners += cover.in_corners;
            }
        }
    }
    demands.raw
}
