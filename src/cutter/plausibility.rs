//! Warns of a cutter's figures that are valid, but were probably given in the wrong unit.

use super::{Cutter, Feeds};
use crate::text::{MIN_PLAUSIBLE_RPM, Unit};
use crate::tuning::toolpath::{
    MAX_MISREAD_INCH_DIAMETER, MAX_PLAUSIBLE_CHIP_LOAD, MAX_PLAUSIBLE_DIAMETER,
    MAX_PLAUSIBLE_STEPOVER, MIN_PLAUSIBLE_DIAMETER, MIN_PLAUSIBLE_FLUTE_LENGTH,
};

impl Cutter {
    /// A plausibility warning about the cutter's size, if it needs one. The text is written to
    /// follow the cutter's name.
    pub fn size_warning(&self) -> Option<String> {
        let diameter = self.diameter;
        if diameter > MAX_PLAUSIBLE_DIAMETER {
            let likely = mm(Unit::Inch.of_mm(diameter));
            Some(format!("is {} wide, which no end mill is. Is {likely} meant?", mm(diameter)))
        } else if diameter < MIN_PLAUSIBLE_DIAMETER || looks_like_inches(diameter) {
            let likely = mm(Unit::Inch.to_mm(diameter));
            Some(format!("is only {} wide. If that is inches, it is {likely}.", mm(diameter)))
        } else if let Some(length) = self.flute_length
            && length < MIN_PLAUSIBLE_FLUTE_LENGTH * diameter
        {
            let length = mm(length);
            Some(format!("has only {length} of flute. Is that inches, or is it a slotting cutter?"))
        } else {
            None
        }
    }

    /// A plausibility warning about running the cutter with this cutting data, if it needs one. The
    /// text is written to follow the cutter's name.
    pub fn feeds_warning(&self, feeds: Feeds) -> Option<String> {
        if let Some(stepover) = feeds.stepover
            && stepover > MAX_PLAUSIBLE_STEPOVER * self.diameter
        {
            Some(format!(
                "has a stepover of {}, so its whole width is used. Is a percentage meant?",
                mm(stepover)
            ))
        } else if let Some(chip_load) = feeds.chip_load
            && chip_load > MAX_PLAUSIBLE_CHIP_LOAD * self.diameter
        {
            Some(format!("has a chip load of {}. Is that in another unit?", mm(chip_load)))
        } else {
            let speed = feeds.spindle_speed.filter(|&speed| speed < MIN_PLAUSIBLE_RPM)?;
            Some(format!("turns at only {speed} rpm. Is {} meant?", 1000.0 * speed))
        }
    }
}

/// Whether a small diameter is a whole number of 64ths, as inch sizes are. A half does not count,
/// because 0.5 mm is a common size too.
fn looks_like_inches(diameter: f64) -> bool {
    diameter < MAX_MISREAD_INCH_DIAMETER
        && (diameter * 64.0).fract() == 0.0
        && (diameter * 2.0).fract() != 0.0
}

fn mm(length: f64) -> String {
    Unit::Millimetre.length(length)
}
