//! What an import gives, and the rules that all formats share.

use super::Cause;
use crate::plan::Cutter;
use crate::text::Unit;

/// An entry that gave no cutter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Skipped {
    /// Enough to find it in the file.
    pub name: String,
    /// Why, in plain words.
    pub reason: String,
}

/// The flat end mills of a file, and an account of everything else in it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Library {
    /// Valid, and largest first. Never empty.
    pub cutters: Vec<Cutter>,
    /// In the order of the file.
    pub skipped: Vec<Skipped>,
    /// What was assumed, as sentences.
    pub notes: Vec<String>,
    /// The unit that was guessed, if neither the file nor the caller stated one.
    pub unit_assumed: Option<Unit>,
}

impl Library {
    /// Takes a cutter, or lists it under `label` with the reason against it.
    pub(super) fn add(&mut self, label: String, cutter: Result<Cutter, String>) {
        match cutter.and_then(|c| c.validate().map(|()| c).map_err(|fault| fault.to_string())) {
            Ok(cutter) => self.cutters.push(cutter),
            Err(reason) => self.skipped.push(Skipped { name: label, reason }),
        }
    }

    pub(super) fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// Adds one note for all the labels, if there are any.
    pub(super) fn note_all(&mut self, about: &str, labels: &[String]) {
        const SHOWN: usize = 12;
        match labels.len() {
            0 => {}
            1..=SHOWN => self.note(format!("{about}: {}.", labels.join("; "))),
            count => {
                let shown = labels[..SHOWN].join("; ");
                self.note(format!("{about}: {shown}; and {} more.", count - SHOWN));
            }
        }
    }

    /// The unit for lengths that state none: the caller's, else `guess`, which is noted.
    pub(super) fn unit_or(&mut self, given: Option<Unit>, guess: Unit) -> Unit {
        given.unwrap_or_else(|| {
            let name = if guess == Unit::Inch { "inches" } else { "millimetres" };
            self.note(format!("Lengths for which the file states no unit were read as {name}."));
            *self.unit_assumed.insert(guess)
        })
    }

    /// How deep a cutter that sticks out so far can go. A shank wider than the cutter would hit the
    /// wall, so then only the part below the shoulder counts.
    pub(super) fn reach(
        &mut self,
        cutter: &Cutter,
        stickout: Option<f64>,
        shank: Option<f64>,
        shoulder: Option<f64>,
    ) -> Option<f64> {
        // A reground cutter is a few hundredths under its shank, and is used to full depth all the same.
        let is_wider = shank.is_some_and(|shank| shank > cutter.diameter + 0.05);
        let stickout = stickout?;
        match shoulder.into_iter().chain(cutter.flute_length).reduce(f64::max) {
            Some(narrow) if is_wider && narrow < stickout => {
                self.note("Where the shank is wider than the cutter, the reach ends at the shank.");
                Some(narrow)
            }
            _ => Some(stickout),
        }
    }

    pub(super) fn finish(mut self) -> Result<Self, Cause> {
        if self.cutters.is_empty() {
            return Err(Cause::LibraryHasNoEndMills(self.skipped));
        }
        self.cutters.sort_by(|a, b| b.diameter.total_cmp(&a.diameter));
        match self.cutters.iter().filter(|cutter| cutter.depth_limit().is_none()).count() {
            0 => {}
            count => self.note(format!(
                "No flute length or reach is given for {count} of the {} cutters, so their depth is \
                 not limited.",
                self.cutters.len()
            )),
        }
        Ok(self)
    }
}

/// `T4 Drill`, for an entry with that number and name.
pub fn label(number: Option<u32>, name: &str) -> String {
    match number {
        Some(number) => format!("T{number} {name}").trim_end().to_owned(),
        None if name.is_empty() => "unnamed".to_owned(),
        None => name.to_owned(),
    }
}

/// Most formats write zero for a figure that is not set.
pub fn given(value: Option<f64>) -> Option<f64> {
    value.filter(|&value| value != 0.0)
}

/// The number as a count, if it is whole.
pub fn whole(value: f64) -> Option<u32> {
    Some(value as u32).filter(|&count| f64::from(count) == value)
}

/// End mills are mostly under 0.8 in and over 0.8 mm. The exception, a set of tiny metric ones, comes
/// in whole tenths.
pub fn guess_unit(mut diameters: Vec<f64>) -> Unit {
    diameters.retain(|&diameter| diameter > 0.0);
    diameters.sort_by(f64::total_cmp);
    let are_multiples =
        |of: f64| diameters.iter().all(|d| (d / of - (d / of).round()).abs() < 1e-6);
    let is_small = diameters.get(diameters.len().saturating_sub(1) / 2).is_some_and(|&d| d < 0.8);
    let is_tiny_metric = are_multiples(0.1) && !are_multiples(0.5);
    if is_small && !is_tiny_metric { Unit::Inch } else { Unit::Millimetre }
}
