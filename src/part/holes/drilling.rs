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
    pub max_diameter: f64,
    /// The diameters that are milled although they are small enough to drill.
    pub milled: Vec<f64>,
}

impl Drilling {
    /// Whether two diameters are the same size.
    pub fn is_same_size(a: f64, b: f64) -> bool {
        (a - b).abs() < SAME_SIZE
    }

    /// Whether a hole of this size is small enough to drill.
    pub fn is_small_enough(&self, diameter: f64) -> bool {
        diameter <= self.max_diameter + FIT
    }

    /// Whether holes of this size are drilled.
    pub fn drills(&self, diameter: f64) -> bool {
        self.is_small_enough(diameter)
            && !self.milled.iter().any(|&milled| Self::is_same_size(milled, diameter))
    }
}
