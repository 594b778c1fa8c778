//! The planner's choice of which hole sizes are drilled.

use crate::geometry::tolerance::FIT;
use crate::part::slice::FACE_GAP;

/// Sizes that differ by less than this are the same, in mm. Exporters that write circles as plain
/// splines miss them by a few microns.
pub(super) const SAME_SIZE: f64 = FACE_GAP / 2.0;

/// Which holes are drilled, and so left out of milling.
#[derive(Clone, Debug, PartialEq)]
pub struct Drilling {
    /// The largest diameter that is drilled, in mm. 0 turns drilling off.
    pub up_to: f64,
    /// The diameters that are milled although they are small enough to drill.
    pub milled: Vec<f64>,
}

impl Drilling {
    /// Whether two diameters are the same size.
    pub fn is_same_size(a: f64, b: f64) -> bool {
        (a - b).abs() < SAME_SIZE
    }

    /// Whether a hole of this size is small enough to drill.
    pub fn suits(&self, diameter: f64) -> bool {
        diameter <= self.up_to + FIT
    }

    /// Whether holes of this size are drilled.
    pub fn drills(&self, diameter: f64) -> bool {
        self.suits(diameter)
            && !self.milled.iter().any(|&milled| Self::is_same_size(milled, diameter))
    }
}
