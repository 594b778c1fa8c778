//! The shape of a cutter in its holder.

use super::InvalidValue;
use super::value::{not_negative, positive};

/// A reground cutter is a few hundredths under its shank, and is used to full depth all the same.
pub const REGROUND: f64 = 0.05;

/// A stretch of a shank or a holder, in mm.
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

#[derive(Clone, Debug, PartialEq)]
pub struct Assembly {
    /// From the tip to the holder, in mm.
    pub stickout: f64,
    /// From the tip up, flutes included. What lies inside the holder does not count.
    pub shank: Vec<Segment>,
    /// From its face up.
    pub holder: Vec<Segment>,
}

/// A place at which an assembly becomes wider than all below it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shoulder {
    /// Above the tip.
    pub height: f64,
    /// Infinite for the spindle, whose size is not known.
    pub radius: f64,
}

impl Assembly {
    /// From the bottom up, for a cutter of this diameter. A taper is taken as steps outside it.
    pub fn shoulders(&self, diameter: f64) -> Vec<Shoulder> {
        let mut all = stepped(&self.shank, 0.0);
        all.retain(|shoulder| shoulder.height < self.stickout);
        all.extend(self.holder_shoulders());
        widening(all, (diameter + REGROUND) / 2.0)
    }

    /// Those of the holder alone, and of the spindle above it.
    pub fn holder_shoulders(&self) -> Vec<Shoulder> {
        let mut all = stepped(&self.holder, self.stickout);
        let top = self.stickout + self.holder.iter().map(|segment| segment.height).sum::<f64>();
        all.push(Shoulder { height: top, radius: f64::INFINITY });
        widening(all, 0.0)
    }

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

fn stepped(segments: &[Segment], mut height: f64) -> Vec<Shoulder> {
    let mut steps = Vec::new();
    for segment in segments {
        let (lower, upper) =
            (segment.lower_diameter, segment.upper_diameter.max(segment.lower_diameter));
        let count = (upper - lower).ceil().clamp(1.0, 8.0);
        for step in (0..count as u32).map(f64::from) {
            let radius = (lower + (upper - lower) * (step + 1.0) / count) / 2.0;
            steps.push(Shoulder { height: height + segment.height * step / count, radius });
        }
        height += segment.height;
    }
    steps
}

fn widening(mut shoulders: Vec<Shoulder>, mut widest: f64) -> Vec<Shoulder> {
    shoulders.retain(|shoulder| {
        let is_wider = shoulder.radius > widest;
        widest = widest.max(shoulder.radius);
        is_wider
    });
    shoulders
}
