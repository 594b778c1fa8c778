//! The shapes of the tools that are planned.

use super::InvalidValue;
use super::value::{positive, within};

/// Lengths are in mm. An angle is that of the whole point, in degrees.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum ToolKind {
    #[default]
    Flat,
    /// With this corner radius.
    BullNose(f64),
    Ball,
    Drill,
    Countersink(f64),
    ChamferMill(f64),
}

impl ToolKind {
    /// It is also its name in JSON and CSV.
    pub fn name(self) -> &'static str {
        match self {
            Self::Flat => "flat end mill",
            Self::BullNose(_) => "bull nose end mill",
            Self::Ball => "ball end mill",
            Self::Drill => "drill",
            Self::Countersink(_) => "countersink",
            Self::ChamferMill(_) => "chamfer mill",
        }
    }

    /// Whether it clears pockets, and so is in the choice of the set.
    pub fn clears(self) -> bool {
        matches!(self, Self::Flat | Self::BullNose(_))
    }

    pub fn angle(self) -> Option<f64> {
        if let Self::Countersink(angle) | Self::ChamferMill(angle) = self {
            Some(angle)
        } else {
            None
        }
    }

    pub(super) fn validate(self, diameter: f64) -> Result<(), InvalidValue> {
        if let Self::BullNose(radius) = self {
            positive("corner radius", radius)?;
            positive("diameter less both corner radii", diameter - 2.0 * radius)?;
        }
        within("point angle", self.angle(), 1.0..=179.0)
    }
}
