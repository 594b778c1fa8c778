//! The shape of a cutter in its holder.

use super::InvalidValue;
use super::value::{not_negative, positive};

/// A cylindrical or conical section of a shank or a holder. Sizes are in mm.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Segment {
    pub height: f64,
    pub lower_diameter: f64,
    pub upper_diameter: f64,
}

impl Segment {
    pub fn cylinder(height: f64, diameter: f64) -> Self {
        Self { height, lower_diameter: diameter, upper_diameter: diameter }
    }
}

/// A cutter in its holder.
#[derive(Clone, Debug, PartialEq)]
pub struct Assembly {
    /// From the tip to the holder, in mm.
    pub stickout: f64,
    /// The cutter from its tip up, flutes included. Sections inside the holder are ignored.
    pub shank: Vec<Segment>,
    /// The holder from its face up.
    pub holder: Vec<Segment>,
}

impl Assembly {
    pub(super) fn validate(&self) -> Result<(), InvalidValue> {
        positive("stickout", self.stickout)?;
        for segment in self.shank.iter().chain(&self.holder) {
            for size in [segment.height, segment.lower_diameter, segment.upper_diameter] {
                not_negative("size of a shank or holder", size)?;
            }
        }
        Ok(())
    }
}
