//! The paper's sets as regions, for drawing.

use rayon::prelude::*;

use super::VoidCoverage;
use crate::geometry::{Bounds, Contour, Region};
use crate::part::{CrossSection, Level, Void};

/// The sets of the paper's section 3.2 for one cross-section and one cutter.
#[derive(Debug, Default)]
pub struct Layers {
    /// A: the centres at which the cutter would gouge the part.
    pub forbidden: Region,
    /// Ā: all other centres.
    pub allowed: Region,
    /// The boundary of Ā, which still shows where Ā is only a line or a point.
    pub allowed_edges: Vec<Contour>,
    /// E: everything that a cutter centred in Ā touches. One region for each void.
    pub swept: Vec<Region>,
    /// D: the rest material. One region for each level.
    pub rest: Vec<Region>,
    /// B: the material that is removed. One region for each level.
    pub covered: Vec<Region>,
}

impl Layers {
    /// Finds A, Ā and E for the whole cross-section, and D and B for the given levels. The air
    /// around the part is clipped to `frame`.
    pub fn new(floor: &CrossSection, levels: &[&Level], diameter: f64, frame: Bounds) -> Self {
        let frame = Contour::polygon(&frame.corners());
        let (centres, swept): (Vec<_>, _) =
            floor.voids.par_iter().map(|void| centres_and_swept(void, diameter, &frame)).unzip();
        let (covered, rest) =
            levels.par_iter().map(|level| covered_and_rest(level, diameter)).unzip();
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

/// Returns the boundary of Ā, and E, within one void.
fn centres_and_swept(void: &Void, diameter: f64, frame: &Contour) -> (Vec<Contour>, Region) {
    let reach = VoidCoverage::new(void, diameter);
    let walls = void.walls.contours.iter();
    let bounded: Region = walls.chain(void.is_outside.then_some(frame)).cloned().collect();
    (reach.centre_contours(void), bounded.minus(&reach.rest))
}

/// Returns B and D for one level.
fn covered_and_rest(level: &Level, diameter: f64) -> (Region, Region) {
    let rest = level.rest(diameter);
    (level.target.minus(&rest), rest)
}
