//! Figures that can be planned with, but can hardly be what was meant.

use super::{Cutter, Feeds, Settings, TimeModel};
use crate::text::{LEAST_RPM, Unit, format_number};

impl Settings {
    /// A sentence for each doubtful figure, with its likely meaning.
    pub fn doubts(&self) -> Vec<String> {
        let number = |value: f64| format_number(value, 6);
        let mut doubts = Vec::new();
        if self.loading_time > 120.0 {
            let [time, minutes] =
                [self.loading_time, self.loading_time / 60.0].map(|t| format_number(t, 1));
            doubts.push(format!("A loading time of {time} min is over two hours. If that is seconds, it is {minutes} min."));
        }
        if self.model == TimeModel::Area {
            return doubts;
        }
        let (machining, material) = (&self.machining, &self.machining.material);
        if machining.spindle_limit < LEAST_RPM {
            let [limit, likely] =
                [1.0, 1000.0].map(|times| number(times * machining.spindle_limit));
            doubts.push(format!(
                "A spindle limit of {limit} rpm is too slow to mill. Is {likely} meant?"
            ));
        }
        if machining.stepdown > 5.0 {
            let [times, likely] = [1.0, 0.01].map(|times| number(times * machining.stepdown));
            doubts.push(format!(
                "The stepdown is {times} diameters. For {times}% of the diameter, give {likely}."
            ));
        }
        if material.chip_load_ratio >= 0.03 {
            let ratio = material.chip_load_ratio;
            doubts.push(format!(
                "The chip load is {}% of the diameter, where 1% is usual. It is a share of the diameter, not a length in mm.",
                number(100.0 * ratio)
            ));
        }
        if material.speed > 2000.0 {
            let speed = number(material.speed);
            doubts.push(format!(
                "A cutting speed of {speed} m/min looks like a spindle speed in rpm."
            ));
        }
        doubts
    }
}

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
