mod account;
mod answer;
mod batch;
mod cache;
mod file;
mod inputs;
mod lengths;
mod record;
mod regions;
mod source;
#[cfg(test)]
pub mod tests;

use std::path::Path;

pub use account::{Account, Reason};
pub use answer::Answer;
pub use batch::{Batch, BatchPart, PartError};
pub use cache::{Cache, Progress, Sliced};
pub use file::{JOB_EXTENSION, is_job_file};
pub use inputs::Inputs;
pub use regions::Spot;
pub use source::{SAMPLES, Source};

use crate::part::{Drilling, Setup, Slicing};
use crate::plan::{Cutter, Preset, Settings};
use crate::text::one_line;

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
    pub setup: Setup,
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
            setup: Setup::default(),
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
    pub entries: Vec<Entry>,
    /// In any order.
    pub cutters: Vec<Cutter>,
    pub settings: Settings,
    /// The largest hole that is drilled; 0 for none.
    pub drill_up_to: f64,
    /// The greatest height of a terrace, in mm.
    pub terrace: f64,
}

impl Default for Job {
    fn default() -> Self {
        Self {
            entries: Vec::new(),
            cutters: Preset::default().cutters(),
            settings: Settings::default(),
            drill_up_to: Slicing::DRILL_UP_TO,
            terrace: Slicing::TERRACE,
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
        Self { entries: SAMPLES.iter().enumerate().map(entry).collect(), ..Self::default() }
    }

    /// How one of its entries is sliced.
    pub fn slicing(&self, entry: &Entry) -> Slicing {
        let drilling = Drilling { up_to: self.drill_up_to, milled: entry.milled_holes.clone() };
        Slicing { setup: entry.setup, drilling, terrace: self.terrace }
    }

    /// Gives each body its own entry, for the files that the batch has read. An assembly's
    /// instances multiply the quantity.
    pub fn list_bodies(&mut self, batch: &Batch) {
        self.entries = cache::listed(&self.entries, &batch.contents);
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
