//! Figures of a cutter that can be planned with, but can hardly be what was meant.

use super::{Cutter, Feeds};
use crate::text::{LEAST_RPM, Unit};

impl Cutter {
    /// What is doubtful about its size, to follow its name; `None` if nothing is.
    pub fn size_doubt(&self) -> Option<String> {
        let mm = |length: f64| Unit::Millimetre.length(length);
        let is_inch_size = |per_inch: f64| (self.diameter * per_inch).fract() == 0.0;
        if self.diameter > 100.0 {
            let bare = Unit::Inch.of_mm(self.diameter);
            Some(format!(
                "is {} wide, which no end mill is. Is {} meant?",
                mm(self.diameter),
                mm(bare)
            ))
        } else if self.diameter < 0.1
            || (self.diameter < 1.0 && is_inch_size(64.0) && !is_inch_size(2.0))
        {
            let likely = Unit::Inch.to_mm(self.diameter);
            Some(format!(
                "is only {} wide. If that is inches, it is {}.",
                mm(self.diameter),
                mm(likely)
            ))
        } else if self.flute_length.is_some_and(|flutes| flutes < 0.15 * self.diameter) {
            let flutes = self.flute_length.unwrap_or(0.0);
            Some(format!(
                "has only {} of flute. Is that inches, or is it a slotting cutter?",
                mm(flutes)
            ))
        } else {
            None
        }
    }

    /// The same for the figures that it is run with.
    pub fn feeds_doubt(&self, feeds: Feeds) -> Option<String> {
        let mm = |length: f64| Unit::Millimetre.length(length);
        if let Some(stepover) = feeds.stepover.filter(|&stepover| stepover > 1.001 * self.diameter)
        {
            Some(format!(
                "has a stepover of {}, so its whole width is used. Is a percentage meant?",
                mm(stepover)
            ))
        } else if let Some(chip) = feeds.chip_load.filter(|&chip| chip > 0.2 * self.diameter) {
            Some(format!("has a chip load of {}. Is that in another unit?", mm(chip)))
        } else {
            let speed = feeds.spindle_speed.filter(|&speed| speed < LEAST_RPM)?;
            Some(format!("turns at only {speed} rpm. Is {} meant?", 1000.0 * speed))
        }
    }
}
