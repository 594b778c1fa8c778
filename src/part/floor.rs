//! A whole side at one level, as the paper draws it.

use super::{Part, SideId, SlabId, Void};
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
    pub fn slabs_at(&self, side: SideId, depth: f64) -> impl Iterator<Item = SlabId> {
        self.slabs.indices().filter(move |&i| {
            let slab = &self.slabs[i];
            slab.side == side && slab.top_depth + LEVEL < depth && depth < slab.floor_depth + LEVEL
        })
    }

    /// The depths of a side's flat floors, from the highest down. The last is the part's bottom.
    pub fn floor_depths(&self, side: SideId) -> Vec<f64> {
        let features = self.slabs.iter().filter(|slab| slab.side == side && !slab.is_terrace());
        let mut depths: Vec<_> = features.map(|slab| slab.floor_depth).collect();
        depths.push(self.sides[side].thickness);
        depths.dedup_by(|lower, upper| *lower - *upper < LEVEL);
        depths
    }

    /// Puts the side together at a depth. Between two terraces it shows the lower.
    pub fn floor_at(&self, side: SideId, depth: f64) -> Floor {
        let stock = &self.sides[side].stock;
        let rooms = &self.sides[side].rooms;
        let own =
            self.slabs_at(side, depth).filter(|_| rooms.is_empty()).map(|i| &self.slabs[i].section);
        let rooms =
            rooms.iter().filter(|room| room.top + LEVEL < depth && depth < room.floor + LEVEL);
        let sections =
            own.chain(rooms.map(|room| &room.section)).flat_map(|section| &section.contours);
        let holes = self.sides[side].drilled.iter();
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
