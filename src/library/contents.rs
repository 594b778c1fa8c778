//! The result of an import, and the rules that all formats share.

use std::path::PathBuf;

use super::units::check_unit_against_name;
use super::{Cause, Skipped};
use crate::cutter::{Cutter, FeedPreset, ToolKind};
use crate::text::{Unit, one_line};

/// The tools that were read from a file, with notes on everything that was assumed or skipped.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Library {
    /// The valid tools: end mills first, each group by falling diameter. Never empty.
    pub cutters: Vec<Cutter>,
    /// The entries that gave no tool, in file order.
    pub skipped: Vec<Skipped>,
    /// What was assumed, as sentences.
    pub notes: Vec<String>,
    /// The unit that was guessed, if neither the file nor the caller stated one.
    pub unit_assumed: Option<Unit>,
    /// Every file that the import read.
    pub files: Vec<PathBuf>,
    pub(super) set_aside: Vec<SetAside>,
}

/// A tool other than a flat end mill. It is listed as skipped unless all tools are asked for.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct SetAside {
    /// The tool's index in [`Library::skipped`].
    pub skipped_index: usize,
    cutter: Cutter,
    /// What was assumed in reading this tool.
    notes: Vec<String>,
    unit_assumed: Option<Unit>,
}

impl Library {
    /// Adds a valid cutter, with any plausibility warnings. Otherwise lists `label` as skipped.
    pub(super) fn add(&mut self, label: String, cutter: Result<Cutter, String>) {
        let label = one_line(&label);
        let mut cutter = match cutter.and_then(checked) {
            Ok(cutter) => cutter,
            Err(reason) => {
                return self.skipped.push(Skipped { name: label, reason: one_line(&reason) });
            }
        };
        cutter.name = one_line(&cutter.name);
        let mut presets = std::iter::once(None).chain(cutter.presets.iter().map(Some));
        let feeds_warning =
            presets.find_map(|preset| cutter.feeds_warning(cutter.feeds_with(preset)));
        for warning in cutter.size_warning().into_iter().chain(feeds_warning) {
            self.note(format!("{label} {warning}"));
        }
        self.cutters.push(cutter);
    }

    /// Like [`Self::add`], but if `cutter` is an error, tries `read_other` to read the entry as another
    /// kind of tool, and sets that aside. `read_other` writes its notes to a scratch library, since
    /// they only matter if the tool is used.
    pub(super) fn add_or_set_aside(
        &mut self,
        label: String,
        cutter: Result<Cutter, String>,
        read_other: impl FnOnce(&mut Self) -> Option<Cutter>,
    ) {
        let mut scratch = Self::default();
        if cutter.is_err()
            && let Some(mut tool) = read_other(&mut scratch)
        {
            if tool.tip().corner_radius > tool.radius() - crate::tuning::tools::SAME_RADIUS {
                tool.kind = ToolKind::Ball;
            }
            tool.name = one_line(&tool.name);
            let Self { notes, unit_assumed, .. } = scratch;
            self.set_aside.push(SetAside {
                skipped_index: self.skipped.len(),
                cutter: tool,
                notes,
                unit_assumed,
            });
        }
        self.add(label, cutter);
    }

    /// Moves the tools that were set aside into the list of cutters.
    pub(super) fn with_all_tools(mut self) -> Self {
        debug_assert!(self.set_aside.is_sorted_by(|a, b| a.skipped_index < b.skipped_index));
        // In reverse, so that removing an entry from `skipped` leaves the remaining indices valid.
        for SetAside { skipped_index, cutter, notes, unit_assumed } in
            std::mem::take(&mut self.set_aside).into_iter().rev()
        {
            let tool = if cutter.kind.roughs_pockets() {
                checked(cutter)
            } else {
                cutter.validate().map(|()| cutter).map_err(|fault| fault.to_string())
            };
            match tool {
                Ok(tool) => {
                    self.skipped.remove(skipped_index);
                    self.cutters.push(tool);
                    self.unit_assumed = self.unit_assumed.or(unit_assumed);
                    for note in notes {
                        self.note(note);
                    }
                }
                Err(reason) => self.skipped[skipped_index].reason = one_line(&reason),
            }
        }
        for skipped in &mut self.skipped {
            // "Not a flat end mill" is no reason once all tools are wanted, so give the real one.
            let reason = skipped.reason.to_lowercase();
            let needs_radius_or_angle = ["bull", "torus", "chamfer", "sink", "spot", "vbit"]
                .iter()
                .any(|word| reason.contains(word));
            let why = if needs_radius_or_angle {
                "and its radius or angle is not known"
            } else {
                "which is not planned"
            };
            skipped.reason = skipped.reason.replace("not a flat end mill", why);
        }
        self
    }

    /// Adds a note, unless the library already has the same one.
    pub(super) fn note(&mut self, note: impl Into<String>) {
        let note = one_line(&note.into());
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

    /// Returns the unit for lengths that state none: the caller's, or else `guess`, with a note.
    pub(super) fn unit_or(&mut self, requested: Option<Unit>, guess: Unit) -> Unit {
        requested.unwrap_or_else(|| {
            let name = if guess == Unit::Inch { "inches" } else { "millimetres" };
            self.note(format!("Lengths for which the file states no unit were read as {name}."));
            *self.unit_assumed.insert(guess)
        })
    }

    /// Sorts the tools and adds the general notes. Fails if there is no tool.
    pub(super) fn finish(mut self) -> Result<Self, Cause> {
        if self.cutters.is_empty() {
            return Err(Cause::LibraryHasNoEndMills(self.skipped));
        }
        self.cutters.sort_by(|a, b| {
            b.kind
                .roughs_pockets()
                .cmp(&a.kind.roughs_pockets())
                .then(b.diameter.total_cmp(&a.diameter))
        });
        if self.cutters.iter().any(|cutter| !cutter.presets.is_empty()) {
            self.note("A tool with presets runs with the one for the job's material, unless another is chosen.");
        }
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

/// Refuses a cutter whose values are out of range, or whose name shows that its unit is wrong.
fn checked(cutter: Cutter) -> Result<Cutter, String> {
    cutter.validate().map_err(|fault| fault.to_string())?;
    check_unit_against_name(&cutter)?;
    Ok(cutter)
}

/// Gives a cutter its presets, with unique names. A single preset for no particular material becomes
/// the cutter's own feeds instead.
pub fn set_presets(cutter: &mut Cutter, presets: Vec<FeedPreset>) {
    if let [only] = &presets[..]
        && only.is_general()
        && cutter.chosen_preset.is_none()
    {
        cutter.feeds = cutter.feeds_with(Some(only));
        return;
    }
    for mut preset in presets {
        preset.name = unique_preset_name(&preset.name, &cutter.presets);
        cutter.presets.push(preset);
    }
}

fn unique_preset_name(name: &str, presets: &[FeedPreset]) -> String {
    let base = one_line(if name.is_empty() { "Default" } else { name });
    let mut names = std::iter::once(base.clone()).chain((2..).map(|n| format!("{base} {n}")));
    names.find(|name| presets.iter().all(|preset| preset.name != *name)).unwrap_or_default()
}

/// Formats a label such as `T4 Drill` from a tool number and a name.
pub fn label(number: Option<u32>, name: &str) -> String {
    match number {
        Some(number) => format!("T{number} {name}").trim_end().to_owned(),
        None if name.is_empty() => "unnamed".to_owned(),
        None => name.to_owned(),
    }
}

/// Treats zero as absent, since most formats write zero for a value that is not set.
pub fn nonzero(value: Option<f64>) -> Option<f64> {
    value.filter(|&value| value != 0.0)
}
