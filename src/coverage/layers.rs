//! The paper's sets as regions, for drawing.

use rayon::prelude::*;

use super::Reach;
use crate::geometry::{Bounds, Contour, Region};
use crate::part::{Floor, Level, Void};

/// The sets of the paper's section 3.2 for one floor and one cutter.
#[derive(Debug, Default)]
pub struct Layers {
    /// A: centres at which the cutter would cut the part.
    pub forbidden: Region,
    /// Ā: all other centres.
    pub allowed: Region,
    /// The boundary of Ā, which shows it where it is only a line or a point.
    pub allowed_edges: Vec<Contour>,
    /// E: all that a cutter centred in Ā touches, void by void.
    pub swept: Vec<Region>,
    /// D: what stays, slab by slab.
    pub rest: Vec<Region>,
    /// B: what is removed, slab by slab.
    pub covered: Vec<Region>,
}

impl Layers {
    /// The sets for the whole floor, and for the slabs given. The air is cut off at `frame`.
    pub fn new(floor: &Floor, levels: &[&Level], diameter: f64, frame: Bounds) -> Self {
        let frame = Contour::polygon(&frame.corners());
        let in_void = |void: &Void| {
            let reach = Reach::new(void, diameter);
            let room: Region = void
                .walls
                .contours
                .iter()
                .cloned()
                .chain(void.is_outside.then(|| frame.clone()))
                .collect();
            (reach.centres(void), room.minus(&reach.rest))
        };
        let (centres, swept): (Vec<_>, _) = floor.voids.par_iter().map(in_void).unzip();
        let in_level = |level: &&Level| {
            let rest = level.rest(diameter);
            (level.target.minus(&rest), rest)
        };
        let (covered, rest) = levels.par_iter().map(in_level).unzip();
        let allowed_edges = centres.concat();
        Self {
            forbidden: allowed_edges.iter().map(Contour::reversed).collect(),
            allowed: allowed_edges.iter().cloned().chain([frame]).collect(),
            allowed_edges,
            swept,
            rest,
            covered,
        }
    }
}
