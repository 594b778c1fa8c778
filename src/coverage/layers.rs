//! The paper's sets as regions, for drawing.

use std::sync::Arc;

use rayon::prelude::*;

use super::Reach;
use crate::geometry::{Bounds, Contour, Region};
use crate::part::{Feature, Floor};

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
    /// D: what stays, feature by feature.
    pub rest: Vec<Region>,
    /// B: what is removed, feature by feature.
    pub covered: Vec<Region>,
}

impl Layers {
    /// The sets for the whole floor, and for the features given. The air is cut off at `frame`.
    pub fn new(floor: &Floor, features: &[&Feature], diameter: f64, frame: Bounds) -> Self {
        let frame = Contour::polygon(&frame.corners());
        let in_void = |void: &Arc<crate::part::Void>| {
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
        let in_feature = |feature: &&Feature| {
            let rest = feature.rest(diameter);
            (feature.target.minus(&rest), rest)
        };
        let (covered, rest) = features.par_iter().map(in_feature).unzip();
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
