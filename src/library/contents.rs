//! What an import gives, and the rules that all formats share.

use std::path::PathBuf;

use super::{Cause, Skipped, description};
use crate::cutter::{Cutter, FeedPreset, ToolKind};
use crate::text::{Unit, one_line};

/// The tools of a file, and an account of everything else in it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Library {
    /// Valid. End mills come before other tools, and the largest first. Never empty.
    pub cutters: Vec<Cutter>,
    /// In the order of the file.
    pub skipped: Vec<Skipped>,
    /// What was assumed, as sentences.
    pub notes: Vec<String>,
    /// The unit that was guessed, if neither the file nor the caller stated one.
    pub unit_assumed: Option<Unit>,
    /// Every file that was read for it.
    pub files: Vec<PathBuf>,
    pub(super) set_aside: Vec<SetAside>,
}

/// A tool that is skipped, unless all tools are wanted.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct SetAside {
    /// Its place among the skipped.
    pub place: usize,
    cutter: Cutter,
    /// What was assumed in reading it.
    notes: Vec<String>,
    unit_assumed: Option<Unit>,
}

impl Library {
    /// Takes a cutter, or lists it under `label` with the reason against it.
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
        let in_feeds = presets.find_map(|preset| cutter.feeds_doubt(cutter.feeds_with(preset)));
        for doubt in cutter.size_doubt().into_iter().chain(in_feeds) {
            self.note(format!("{label} {doubt}"));
        }
        self.cutters.push(cutter);
    }

    /// As [`Self::add`]. If it is no flat end mill, `other` may read it as another tool.
    pub(super) fn add_or(
        &mut self,
        label: String,
        cutter: Result<Cutter, String>,
        other: impl FnOnce(&mut Self) -> Option<Cutter>,
    ) {
        let mut apart = Self::default();
        if cutter.is_err()
            && let Some(mut tool) = other(&mut apart)
        {
            if tool.tip().corner_radius > tool.radius() - crate::tuning::tools::SAME_RADIUS {
                tool.form = ToolKind::Ball;
            }
            tool.name = one_line(&tool.name);
            let Self { notes, unit_assumed, .. } = apart;
            self.set_aside.push(SetAside {
                place: self.skipped.len(),
                cutter: tool,
                notes,
                unit_assumed,
            });
        }
        self.add(label, cutter);
    }

    /// Takes the tools that were set aside.
    pub(super) fn with_all_tools(mut self) -> Self {
        for SetAside { place, cutter, notes, unit_assumed } in
            std::mem::take(&mut self.set_aside).into_iter().rev()
        {
            let tool = if cutter.form.clears() {
                checked(cutter)
            } else {
                cutter.validate().map(|()| cutter).map_err(|fault| fault.to_string())
            };
            match tool {
                Ok(tool) => {
                    self.skipped.remove(place);
                    self.cutters.push(tool);
                    self.unit_assumed = self.unit_assumed.or(unit_assumed);
                    for note in notes {
                        self.note(note);
                    }
                }
                Err(reason) => self.skipped[place].reason = one_line(&reason),
            }
        }
        for skipped in &mut self.skipped {
            let stated = skipped.reason.to_lowercase();
            let needs_figure = ["bull", "torus", "chamfer", "sink", "spot", "vbit"]
                .iter()
                .any(|word| stated.contains(word));
            let why = if needs_figure {
                "and its radius or angle is not known"
            } else {
                "which is not planned"
            };
            skipped.reason = skipped.reason.replace("not a flat end mill", why);
        }
        self
    }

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

    /// The unit for lengths that state none: the caller's, else `guess`, which is noted.
    pub(super) fn unit_or(&mut self, given: Option<Unit>, guess: Unit) -> Unit {
        given.unwrap_or_else(|| {
            let name = if guess == Unit::Inch { "inches" } else { "millimetres" };
            self.note(format!("Lengths for which the file states no unit were read as {name}."));
            *self.unit_assumed.insert(guess)
        })
    }

    pub(super) fn finish(mut self) -> Result<Self, Cause> {
        if self.cutters.is_empty() {
            return Err(Cause::LibraryHasNoEndMills(self.skipped));
        }
        self.cutters.sort_by(|a, b| {
            b.form.clears().cmp(&a.form.clears()).then(b.diameter.total_cmp(&a.diameter))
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

/// Refuses a cutter whose figures are out of range, or whose name says that its unit is wrong.
fn checked(cutter: Cutter) -> Result<Cutter, String> {
    cutter.validate().map_err(|fault| fault.to_string())?;
    let sizes = description::sizes(&cutter.name);
    let is_named = |diameter: f64| sizes.iter().any(|&size| description::is_about(size, diameter));
    let others = [Unit::Inch.of_mm(cutter.diameter), Unit::Inch.to_mm(cutter.diameter)];
    // The name may give the shank or the flutes too, so only a size that no end mill has is refused.
    let is_odd = !(0.8..=50.8).contains(&cutter.diameter) && !is_named(cutter.diameter);
    match others
        .into_iter()
        .find(|&other| is_odd && is_named(other) && (0.8..=50.8).contains(&other))
    {
        Some(likely) => {
            let [stated, likely] = [cutter.diameter, likely].map(|mm| Unit::Millimetre.length(mm));
            Err(format!(
                "its diameter reads as {stated}, but its name says {likely}; check its unit"
            ))
        }
        None => Ok(cutter),
    }
}

/// Gives a cutter its presets. A lone one that is for no material in particular is simply its own.
pub fn set_presets(cutter: &mut Cutter, presets: Vec<FeedPreset>) {
    match &presets[..] {
        [only] if only.is_general() && cutter.chosen_preset.is_none() => {
            cutter.feeds = cutter.feeds_with(Some(only));
        }
        _ => {
            for mut preset in presets {
                let own = one_line(if preset.name.is_empty() { "Default" } else { &preset.name });
                let mut names =
                    std::iter::once(own.clone()).chain((2..).map(|n| format!("{own} {n}")));
                let is_free =
                    |name: &String| cutter.presets.iter().all(|other| other.name != *name);
                preset.name = names.find(is_free).unwrap_or_default();
                cutter.presets.push(preset);
            }
        }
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
///
/// Each bare diameter comes with its description. Where most of those tell the unit, they decide.
pub fn guess_unit(tools: Vec<(f64, String)>) -> Unit {
    let named: Vec<_> =
        tools.iter().map(|(bare, text)| description::unit_of(*bare, text)).collect();
    let has_most =
        |&unit: &Unit| 2 * named.iter().filter(|&&one| one == Some(unit)).count() > tools.len();
    if let Some(unit) = [Unit::Millimetre, Unit::Inch].into_iter().find(has_most) {
        return unit;
    }
    let mut diameters: Vec<_> = tools.into_iter().map(|(bare, _)| bare).collect();
    diameters.retain(|&diameter| diameter > 0.0);
    diameters.sort_by(f64::total_cmp);
    let are_multiples =
        |of: f64| diameters.iter().all(|d| (d / of - (d / of).round()).abs() < 1e-6);
    let is_small = diameters.get(diameters.len().saturating_sub(1) / 2).is_some_and(|&d| d < 0.8);
    let is_tiny_metric = are_multiples(0.1) && !are_multiples(0.5);
    if is_small && !is_tiny_metric { Unit::Inch } else { Unit::Millimetre }
}
