//! How deep a cutter can go, from the shape of what is above its flutes.

use super::Library;
use crate::cutter::Cutter;

/// A reground cutter is a few hundredths under its shank, and is used to full depth all the same.
const REGROUND: f64 = 0.05;

/// A stretch of the shaft, in mm.
#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub height: f64,
    pub lower_diameter: f64,
    pub upper_diameter: f64,
}

/// From the flutes up, in mm. Lengths are from the tip.
#[derive(Debug, Default)]
pub struct Shape {
    /// Where the neck ends.
    pub shoulder_length: Option<f64>,
    /// The neck's, which is otherwise the cutter's.
    pub shoulder_diameter: Option<f64>,
    /// Above the neck.
    pub segments: Vec<Segment>,
    /// Above the segments.
    pub shank_diameter: Option<f64>,
    /// Where the holder begins.
    pub stickout: Option<f64>,
}

impl Shape {
    /// Down to the first place that is wider than the cutter, since that would hit the wall.
    pub fn reach(&self, cutter: &Cutter, library: &mut Library) -> Option<f64> {
        let narrow = self.narrow_length(cutter);
        let Some(stickout) = self.stickout else {
            return narrow
                .or(self.shoulder_length)
                .filter(|&reach| Some(reach) > cutter.flute_length);
        };
        match narrow {
            Some(narrow) if narrow < stickout => {
                library
                    .note("Where the shank is wider than the cutter, the reach ends at the shank.");
                Some(narrow)
            }
            _ => Some(stickout),
        }
    }

    /// `None` if nothing is wider, or it is not known where that begins.
    fn narrow_length(&self, cutter: &Cutter) -> Option<f64> {
        let is_wider = |diameter: f64| diameter > cutter.diameter + REGROUND;
        let neck_end =
            self.shoulder_length.into_iter().chain(cutter.flute_length).reduce(f64::max)?;
        let flutes = cutter.flute_length.unwrap_or(neck_end);
        if neck_end > flutes && self.shoulder_diameter.is_some_and(is_wider) {
            return Some(flutes);
        }
        let mut length = neck_end;
        for &Segment { height, lower_diameter: lower, upper_diameter: upper } in &self.segments {
            if is_wider(lower) {
                return Some(length);
            } else if is_wider(upper) {
                return Some(
                    length + height * ((cutter.diameter - lower) / (upper - lower)).max(0.0),
                );
            }
            length += height;
        }
        self.shank_diameter.filter(|&shank| is_wider(shank)).map(|_| length)
    }
}
