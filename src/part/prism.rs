//! A region of a plan view between two depths.

use crate::geometry::Region;

#[derive(Clone, Debug)]
pub struct Prism {
    pub top: f64,
    pub floor: f64,
    pub section: Region,
}
