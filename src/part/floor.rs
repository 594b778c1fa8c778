//! A whole side at one level, as the paper draws it.

use super::{LevelId, Part, SetupId, Void};
use crate::geometry::tolerance::LEVEL;
use crate::geometry::{Contour, Region};

/// The material above one level, and the room beside it.
#[derive(Debug)]
pub struct Floor {
    /// The plan view of all material above it: f1, which is also O.
    pub obstruction: Region,
    pub voids: Vec<Void>,
}

impl Part {
    /// The slabs that reach down to a depth from above.
    pub fn levels_at(&self, setup: SetupId, depth: f64) -> impl Iterator<Item = LevelId> {
        self.levels.indices().filter(move |&i| {
            let level = &self.levels[i];
            level.setup == setup
                && level.top_depth + LEVEL < depth
                && depth < level.floor_depth + LEVEL
        })
    }

    /// The depths of a side's flat floors, from the highest down. The last is the part's bottom.
    pub fn floor_depths(&self, setup: SetupId) -> Vec<f64> {
        let flat_levels =
            self.levels.iter().filter(|level| level.setup == setup && !level.is_terrace());
        let mut depths: Vec<_> = flat_levels.map(|level| level.floor_depth).collect();
        depths.push(self.setups[setup].thickness);
        depths.dedup_by(|lower, upper| *lower - *upper < LEVEL);
        depths
    }

    /// Puts the side together at a depth. Between two terraces it shows the lower.
    pub fn floor_at(&self, setup: SetupId, depth: f64) -> Floor {
        let stock = &self.setups[setup].stock;
        let rooms = &self.setups[setup].rooms;
        let own = self
            .levels_at(setup, depth)
            .filter(|_| rooms.is_empty())
            .map(|i| &self.levels[i].section);
        let rooms =
            rooms.iter().filter(|room| room.top + LEVEL < depth && depth < room.floor + LEVEL);
        let sections =
            own.chain(rooms.map(|room| &room.section)).flat_map(|section| &section.contours);
        let holes = self.setups[setup].drilled.iter();
        let holes = holes.filter(|hole| hole.top_depth < depth && depth < hole.depth + LEVEL);
        let frame = stock.bounds().grown(2.0);
        let mut room: Vec<_> = sections.cloned().chain(stock.reversed()).collect();
        room.extend(holes.map(|hole| Contour::circle(hole.circle())));
        room.push(Contour::polygon(&frame.corners()));
        let void = |mut piece: Region| {
            let is_outside = piece.bounds().min.x < frame.min.x + 1.0;
            piece.contours.drain(..usize::from(is_outside));
            Void::new(piece, is_outside)
        };
        let voids: Vec<_> = Region::pieces_of(&room).into_iter().map(void).collect();
        Floor { obstruction: voids.iter().flat_map(|void| void.walls.reversed()).collect(), voids }
    }
}
