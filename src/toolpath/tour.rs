//! The order in which the hollows of a part are visited.

use oxc_index::{IndexVec, index_vec};

use super::pass::take_nearest;
use crate::geometry::Point;
use crate::part::{LevelId, Part, SetupId};

/// Slabs that are cut in the same passes: a feature, or terraces and what they lead to.
pub struct Cavity {
    /// From the top down.
    pub levels: Vec<LevelId>,
}

/// Each hollow of a side, straight before those in its floor, and near the one before.
pub fn of(part: &Part, setup: SetupId) -> Vec<Cavity> {
    let mut members: IndexVec<LevelId, Vec<LevelId>> = index_vec![Vec::new(); part.levels.len()];
    let (mut inner, mut highest) = (members.clone(), Vec::new());
    for (id, level) in part.levels.iter_enumerated().filter(|(_, level)| level.setup == setup) {
        members[level.cavity].push(id);
        match level.parent {
            _ if level.cavity != id => {}
            Some(parent) => inner[part.levels[parent].cavity].push(id),
            None => highest.push(id),
        }
    }
    let centre = |id: LevelId| part.levels[id].section.contours[0].bounds().centre();
    let (mut tour, mut pending) =
        (Vec::new(), nearest_first(highest, part.setups[setup].stock.bounds().min, &centre));
    pending.reverse();
    while let Some(id) = pending.pop() {
        tour.push(Cavity { levels: std::mem::take(&mut members[id]) });
        pending.extend(
            nearest_first(std::mem::take(&mut inner[id]), centre(id), &centre).into_iter().rev(),
        );
    }
    tour
}

fn nearest_first(
    levels: Vec<LevelId>,
    mut at: Point,
    centre: &impl Fn(LevelId) -> Point,
) -> Vec<LevelId> {
    /// The nearest is sought in strips of this many, so that the work does not grow as a square.
    const STRIP: usize = 500;
    let mut levels: Vec<_> = levels.into_iter().map(|id| (id, centre(id))).collect();
    levels.sort_by(|a, b| a.1.y.total_cmp(&b.1.y));
    let mut ordered = Vec::with_capacity(levels.len());
    for strip in levels.chunks(STRIP) {
        let mut left = strip.to_vec();
        while let Some((id, point)) =
            take_nearest(&mut left, |(_, point)| point.distance_squared(at))
        {
            ordered.push(id);
            at = point;
        }
    }
    ordered
}
