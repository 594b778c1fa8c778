//! What the planner has chosen, and the file that keeps it.

mod error;
mod file;
mod inputs;
mod paths;
mod record;
mod source;
#[cfg(test)]
mod tests;
mod tooling_record;

use std::path::Path;

use oxc_index::IndexVec;

pub use file::{JOB_EXTENSION, is_job_file};
pub use inputs::Inputs;
use source::THREE_SIDED;
pub use source::{SAMPLES, Source};
pub use tooling_record::MachineRecord;

use crate::cutter::{Cutter, Preset, ToolKind};
use crate::part::{Drilling, Further, Length, Slicing, Workholding};
use crate::plan::Settings;
use crate::text::one_line;

oxc_index::define_index_type! {
    /// A line of a job's part list.
    pub struct EntryId = u32;
    DEFAULT = EntryId::new(0);
}

oxc_index::define_index_type! {
    /// A line of a job's cutter list, which is in the planner's own order.
    pub struct CutterRow = u32;
    DEFAULT = CutterRow::new(0);
}

pub type Entries = IndexVec<EntryId, Entry>;
pub type CutterList = IndexVec<CutterRow, Cutter>;

/// Which bodies of a file an entry stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Bodies {
    /// All of them. The entry is replaced by one for each once the file has been read.
    All,
    /// Its only one.
    Only,
    /// The one of this name.
    Named(String),
}

/// One line of a job's part list.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub source: Source,
    pub bodies: Bodies,
    pub quantity: u32,
    /// False if it stays in the list and out of the plan.
    pub is_included: bool,
    pub workholding: Workholding,
    pub further: Further,
    /// Hole diameters that are milled though they could be drilled.
    pub milled_holes: Vec<f64>,
}

impl Entry {
    /// One of each body of the file, set up as seems best.
    pub fn new(source: Source) -> Self {
        Self {
            source,
            bodies: Bodies::All,
            quantity: 1,
            is_included: true,
            workholding: Workholding::default(),
            further: Further::None,
            milled_holes: Vec::new(),
        }
    }

    /// What the part is called.
    pub fn name(&self) -> String {
        match &self.bodies {
            Bodies::Named(name) => one_line(name),
            _ => one_line(&self.source.name()),
        }
    }
}

/// Everything that a planner decides. The answer follows from it and the part files.
#[derive(Clone, Debug, PartialEq)]
pub struct Job {
    pub entries: Entries,
    pub cutters: CutterList,
    pub settings: Settings,
    /// The largest hole that is drilled; 0 for none.
    pub drill_up_to: f64,
    /// The greatest height of a terrace, in mm.
    pub terrace: f64,
    /// Whether bull noses, drills and finishing tools are planned too.
    pub all_tools: bool,
}

impl Default for Job {
    fn default() -> Self {
        Self {
            entries: Entries::new(),
            cutters: Preset::default().cutters().into(),
            settings: Settings::default(),
            drill_up_to: Slicing::DRILL_UP_TO,
            terrace: Slicing::TERRACE,
            all_tools: false,
        }
    }
}

impl Job {
    /// The built-in batch.
    pub fn samples() -> Self {
        let entry = |(i, sample): (usize, &source::Sample)| Entry {
            bodies: Bodies::Only,
            quantity: sample.quantity,
            ..Entry::new(Source::Sample(i))
        };
        Self {
            entries: SAMPLES[..THREE_SIDED].iter().enumerate().map(entry).collect(),
            ..Self::default()
        }
    }

    /// The built-in part that needs three setups.
    pub fn three_sided_sample() -> Self {
        let entry = Entry {
            bodies: Bodies::Only,
            further: Further::Auto,
            ..Entry::new(Source::Sample(THREE_SIDED))
        };
        Self { entries: std::iter::once(entry).collect(), ..Self::default() }
    }

    /// Whether a tool of its list is among those that the set is chosen from.
    pub fn is_end_mill(&self, tool: &Cutter) -> bool {
        tool.form == ToolKind::Flat || (self.all_tools && tool.form.clears())
    }

    /// How one of its entries is sliced.
    pub fn slicing(&self, entry: &Entry) -> Slicing {
        let drilling = Drilling { up_to: self.drill_up_to, milled: entry.milled_holes.clone() };
        let length = |cutter: &Cutter| Length {
            diameter: cutter.diameter,
            reach: cutter.depth_limit().unwrap_or(f64::INFINITY),
        };
        let mut lengths = Vec::new();
        let end_mills = || self.cutters.iter().filter(|cutter| self.is_end_mill(cutter));
        if entry.further != Further::None
            && end_mills().any(|cutter| cutter.depth_limit().is_some())
        {
            lengths.extend(end_mills().map(length));
        }
        Slicing {
            workholding: entry.workholding,
            further: entry.further.clone(),
            lengths,
            has_other_tools: self.all_tools,
            drilling,
            terrace: self.terrace,
        }
    }

    /// Points each entry whose file is missing at the file of the same name in `folder`, if
    /// there is one.
    pub fn find_missing_in(&mut self, folder: &Path) {
        for entry in &mut self.entries {
            if let Source::File(path) = &mut entry.source
                && let Some(found) = path.file_name().map(|name| folder.join(name))
                && !path.exists()
                && found.is_file()
            {
                *path = found;
            }
        }
    }
}
