//! The order in which the hollows of a part are visited.

use oxc_index::{IndexVec, index_vec};

use super::pass::take_nearest;
use crate::geometry::Point;
use crate::part::{Part, SideId, SlabId};

/// Slabs that are cut in the same passes: a feature, or terraces and what they lead to.
pub struct Hollow {
    /// From the top down.
    pub slabs: Vec<SlabId>,
}

/// Each hollow of a side, straight before those in its floor, and near the one before.
pub fn of(part: &Part, side: SideId) -> Vec<Hollow> {
    let mut members: IndexVec<SlabId, Vec<SlabId>> = index_vec![Vec::new(); part.slabs.len()];
    let (mut inner, mut highest) = (members.clone(), Vec::new());
    for (id, slab) in part.slabs.iter_enumerated().filter(|(_, slab)| slab.side == side) {
        members[slab.hollow].push(id);
        match slab.parent {
            _ if slab.hollow != id => {}
            Some(parent) => inner[part.slabs[parent].hollow].push(id),
            None => highest.push(id),
        }
    }
    let centre = |id: SlabId| part.slabs[id].section.contours[0].bounds().centre();
    let (mut tour, mut pending) =
        (Vec::new(), nearest_first(highest, part.sides[side].stock.bounds().min, &centre));
    pending.reverse();
    while let Some(id) = pending.pop() {
        tour.push(Hollow { slabs: std::mem::take(&mut members[id]) });
        pending.extend(
            nearest_first(std::mem::take(&mut inner[id]), centre(id), &centre).into_iter().rev(),
        );
    }
    tour
}

fn nearest_first(
    mut slabs: Vec<SlabId>,
    mut at: Point,
    centre: &impl Fn(SlabId) -> Point,
) -> Vec<SlabId> {
    /// The nearest is sought in strips of this many, so that the work does not grow as a square.
    const STRIP: usize = 500;
    slabs.sort_by(|&a, &b| centre(a).y.total_cmp(&centre(b).y));
    let mut ordered = Vec::with_capacity(slabs.len());
    for strip in slabs.chunks(STRIP) {
        let mut left: Vec<_> = strip.iter().map(|&id| (id, centre(id))).collect();
        while let Some((id, point)) =
            take_nearest(&mut left, |(_, point)| point.distance_squared(at))
        {
            ordered.push(id);
            at = point;
        }
    }
    ordered
}
