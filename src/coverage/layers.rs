//! The paper's sets as regions, for drawing.

use std::sync::Arc;

use rayon::prelude::*;

use super::Reach;
use crate::geometry::{Bounds, Contour, Region};
use crate::part::{Feature, Void};

/// The sets of the paper's section 3.2, for some features of one floor and one cutter.
#[derive(Debug, Default)]
pub struct Layers {
    /// T: what has to be removed.
    pub target: Region,
    /// A: centres at which the cutter would cut a wall.
    pub forbidden: Region,
    /// Ā: all other centres.
    pub allowed: Region,
    /// The boundary of Ā, which shows it where it is only a line or a point.
    pub allowed_edges: Region,
    /// E: all that a cutter centred in Ā touches.
    pub swept: Region,
    /// D: what stays of T.
    pub rest: Region,
    /// B: what is removed of T.
    pub covered: Region,
}

impl Layers {
    /// The sets within `voids`, where the features lie. The outside is cut off at `frame`.
    pub fn new(
        voids: &[Arc<Void>],
        features: &[(&Feature, usize)],
        diameter: f64,
        frame: Bounds,
    ) -> Self {
        let reaches: Vec<_> = voids.par_iter().map(|void| Reach::new(void, diameter)).collect();
        let mut layers = Self::default();
        let frame = Contour::polygon(&frame.corners());
        for (void, reach) in voids.iter().zip(&reaches) {
            let centres: Region = reach.centres(void).into_iter().collect();
            let frame = void.is_outside.then(|| frame.clone());
            let walls = || void.walls.contours.iter().cloned();
            layers.forbidden.contours.extend(walls().chain(centres.reversed()));
            layers.allowed.contours.extend(centres.contours.iter().cloned().chain(frame.clone()));
            layers
                .swept
                .contours
                .extend(walls().chain(frame).collect::<Region>().minus(&reach.rest).contours);
            layers.allowed_edges.contours.extend(centres.contours);
        }
        for &(feature, void) in features {
            let rest = reaches[void].rest_of(feature);
            layers.covered.contours.extend(feature.target.minus(&rest).contours);
            layers.target.contours.extend(feature.target.contours.iter().cloned());
            layers.rest.contours.extend(rest.contours);
        }
        layers
    }
}
