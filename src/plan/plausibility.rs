//! Settings that can be planned with, but can hardly be what was meant.

use super::{Settings, TimeModel};
use crate::text::{LEAST_RPM, format_number};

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
        if self.model == TimeModel::Paths && self.machine.rapid < 200.0 {
            let rapid = number(self.machine.rapid);
            doubts.push(format!("Rapids of {rapid} mm/min are very slow. Is {rapid} m/min meant?"));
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
