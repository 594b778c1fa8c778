//! What the slabs of a part ask of the cutters: the geometry as the plan sees it.

use std::sync::Arc;

use oxc_index::{IndexVec, index_vec};

use crate::coverage::{Cover, Coverage};
use crate::cutter::{Assembly, Cutter, Form};
use crate::part::{Part, SlabId};
use crate::plan::{ByCutter, Demand, DemandId, FloorFillet, Kept, PartId};

/// A demand for each slab, of which the first gets the number `first`.
pub fn of(
    sliced: &Part,
    (cutters, coverage): (&ByCutter<Cutter>, &[Arc<Coverage>]),
    part: PartId,
    quantity: u32,
    first: DemandId,
) -> Vec<Demand> {
    let slabs = &sliced.slabs;
    let mut has_slopes = index_vec![false; slabs.len()];
    for slab in slabs {
        has_slopes[slab.hollow] |= slab.is_terrace() || !slab.void.is_upright();
    }
    let assemblies: Vec<_> = cutters.iter().map(Cutter::assembly_in_use).collect();
    let mut demands: IndexVec<SlabId, Demand> = IndexVec::new();
    for (id, slab) in slabs.iter_enumerated() {
        let covers = || coverage.iter().map(|cutter| cutter.covers[id]);
        // A smaller cutter never covers less, though rounding may say so.
        let most_so_far = |most: &mut f64, cover: Cover| {
            *most = most.max(cover.area);
            Some(*most)
        };
        let clears = |(cutter, assembly): (&Cutter, &Option<&Assembly>)| {
            let is_clear = |assembly| sliced.hit(id, assembly, cutter.diameter).is_none();
            !cutter.reaches(slab.floor_depth) && assembly.is_some_and(is_clear)
        };
        let mut fillets: Vec<_> = slab
            .foot
            .fillets
            .iter()
            .map(|own| FloorFillet { radius: own.radius, is_wanted: false })
            .collect();
        fillets.sort_by(|a, b| a.radius.total_cmp(&b.radius));
        fillets.dedup_by(|a, b| a.radius - b.radius < Form::SAME_RADIUS);
        let kept = |Cover { at_walls, in_corners, .. }| Kept { at_walls, in_corners };
        demands.push(Demand {
            part,
            quantity,
            top_depth: slab.top_depth,
            floor_depth: slab.floor_depth,
            share: slab.share,
            fill: slab.fill,
            coverable: covers().scan(0.0, most_so_far).collect(),
            kept: covers().map(kept).collect(),
            kept_below: IndexVec::new(),
            clears: match assemblies.iter().any(Option::is_some) {
                true => cutters.iter().zip(&assemblies).map(clears).collect(),
                false => IndexVec::new(),
            },
            paths: None,
            foot: slab.foot.radius,
            fillets,
            is_upright: slab.void.is_upright(),
            hollow: has_slopes[slab.hollow].then_some(first + slab.hollow.index()),
        });
        if let Some(terrace) = slab.parent.filter(|&parent| slabs[parent].is_terrace()) {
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
