//! A region of the plan view, extruded between two depths.

use crate::geometry::Region;

#[derive(Clone, Debug)]
pub struct Prism {
    /// The depth of the upper face.
    pub top: f64,
    /// The depth of the lower face.
    pub floor: f64,
    pub section: Region,
}
