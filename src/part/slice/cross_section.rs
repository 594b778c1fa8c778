//! The cross-section of a whole setup at one depth, as the paper draws it.

use super::void::{FRAME_MARGIN, Void, reaches_frame};
use crate::geometry::tolerance::SAME_HEIGHT;
use crate::geometry::{Bounds, Contour, Region};
use crate::part::{LevelId, Part, SetupId};

/// A cross-section: the material above one depth, and the voids beside it.
#[derive(Debug)]
pub struct CrossSection {
    /// The plan view of all material above the depth. The paper calls it f₁, and also O.
    pub obstruction: Region,
    pub voids: Vec<Void>,
}

impl Part {
    /// Returns the levels of a setup that begin above a depth and reach down to it.
    pub fn levels_at(&self, setup: SetupId, depth: f64) -> impl Iterator<Item = LevelId> {
        self.levels.indices().filter(move |&id| {
            let level = &self.levels[id];
            level.setup == setup && spans_depth(level.top_depth, level.floor_depth, depth)
        })
    }

    /// Returns the depths of a setup's flat floors, from the top down. The last is the part's
    /// bottom.
    pub fn floor_depths(&self, setup: SetupId) -> Vec<f64> {
        let flat_levels =
            self.levels.iter().filter(|level| level.setup == setup && !level.is_terrace());
        let mut depths: Vec<_> = flat_levels.map(|level| level.floor_depth).collect();
        depths.push(self.setups[setup].thickness);
        depths.dedup_by(|lower, upper| *lower - *upper < SAME_HEIGHT);
        depths
    }

    /// Builds a setup's cross-section at a depth. Between the floors of two terraces it shows the
    /// lower terrace.
    pub fn cross_section_at(&self, setup: SetupId, depth: f64) -> CrossSection {
        let frame = self.setups[setup].stock.bounds().grown(FRAME_MARGIN);
        let mut air = self.air_contours(setup, depth);
        air.push(Contour::polygon(&frame.corners()));
        let voids: Vec<_> =
            Region::pieces_of(&air).into_iter().map(|piece| unframed_void(piece, frame)).collect();
        CrossSection {
            obstruction: voids.iter().flat_map(|void| void.walls.reversed()).collect(),
            voids,
        }
    }

    /// Returns the contours of the air at a depth: what is milled, what is outside the stock, and
    /// what is drilled.
    fn air_contours(&self, id: SetupId, depth: f64) -> Vec<Contour> {
        let setup = &self.setups[id];
        let mut air = Vec::new();
        if setup.accessible_space.is_empty() {
            for level in self.levels_at(id, depth) {
                air.extend(self.levels[level].section.contours.clone());
            }
        }
        for prism in
            setup.accessible_space.iter().filter(|prism| spans_depth(prism.top, prism.floor, depth))
        {
            air.extend(prism.section.contours.clone());
        }
        air.extend(setup.stock.reversed());
        for hole in &setup.drilled {
            if hole.top_depth < depth && depth < hole.depth + SAME_HEIGHT {
                air.push(Contour::circle(hole.circle()));
            }
        }
        air
    }
}

/// Whether `depth` is below `top`, and at or above `floor`.
fn spans_depth(top: f64, floor: f64, depth: f64) -> bool {
    top + SAME_HEIGHT < depth && depth < floor + SAME_HEIGHT
}

/// Makes a void of a piece of air. The piece around the part loses the temporary frame.
fn unframed_void(piece: Region, frame: Bounds) -> Void {
    let is_outside = reaches_frame(piece.bounds(), frame);
    Void::new(if is_outside { piece.holes() } else { piece }, is_outside)
}
