//! Keeps the rest material that cutters leave on one level. Setups, tool paths and the check of the stock all ask for it.

use std::sync::{Arc, Mutex};

use crate::geometry::Region;
use crate::sync::locked;

/// The coverage of one level by one cutter, in mm².
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LevelCoverage {
    /// The area that the cutter removes: that of the paper's B.
    pub area: f64,
    /// The area that is left because vertical walls stop the cutter.
    pub rest_at_walls: f64,
    /// The part of `rest_at_walls` that lies in sharp corners.
    pub rest_in_corners: f64,
}

/// What one cutter leaves on one level.
#[derive(Debug)]
pub struct LevelRest {
    pub coverage: LevelCoverage,
    pub in_void: Region,
    /// The part of `in_void` that lies in the level's target: the paper's D.
    pub in_target: Region,
}

type ByDiameter = Vec<(f64, Arc<LevelRest>)>;

/// The rest material of some diameters. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct KnownRest(Arc<Mutex<ByDiameter>>);

impl KnownRest {
    pub fn get(&self, diameter: f64) -> Option<Arc<LevelRest>> {
        locked(&self.0).iter().find(|(known, _)| *known == diameter).map(|(_, rest)| rest.clone())
    }

    pub fn insert(&self, diameter: f64, rest: LevelRest) {
        locked(&self.0).push((diameter, Arc::new(rest)));
    }
}
