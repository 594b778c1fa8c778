//! All that is computed for a job: its parts' geometry, kept in a cache, and the answer.

mod account;
mod answer;
mod buying;
mod cache;
mod chosen;
mod contents;
mod demands;
mod error;
mod holders;
mod lengths;
mod part;
mod path_check;
mod paths;
mod progress;
mod regions;
mod sliced;
#[cfg(test)]
pub mod tests;
mod tool_list;

use std::sync::Arc;

use oxc_index::IndexVec;
use rustc_hash::FxHashSet;

pub use account::{Account, Reason};
pub use answer::Answer;
pub use buying::Purchase;
pub use cache::Cache;
pub use error::PartError;
pub use part::{BatchPart, HoleSize, SetupHole};
pub use path_check::PathCheck;
pub use paths::Program;
pub use progress::Progress;
pub use regions::{Finishers, Spot};
pub use sliced::SlicedPart;
pub use tool_list::{MilledSize, OtherStep, Run, ToolList};

use crate::coverage::Coverage;
use crate::cutter::Cutter;
use crate::job::{CutterRow, Entry, Job, Source};
use crate::plan::{ByCutter, Demand, DemandId, PartId};
use contents::Files;
use error::Cause;

/// A job's parts with their geometry done, ready to be planned for any settings.
#[derive(Debug, Default)]
pub struct Batch {
    /// One for each entry of the job, once its bodies are listed.
    pub parts: IndexVec<PartId, Result<BatchPart, PartError>>,
    /// The end mills that the set is chosen from.
    pub cutters: ByCutter<Cutter>,
    /// The drills and finishing tools of the list. `None` unless all tools are planned.
    pub other_tools: Option<Vec<Cutter>>,
    /// Where the job's list has each cutter.
    pub cutter_rows: ByCutter<CutterRow>,
    /// One for each feature and terrace.
    pub demands: IndexVec<DemandId, Demand>,
    files: Files,
    names: FxHashSet<String>,
}

/// The geometry of one entry.
struct Measured {
    sliced: Arc<SlicedPart>,
    /// For each cutter of the batch.
    coverage: Vec<Arc<Coverage>>,
}

/// Of one size, a bull nose goes before a flat end mill, which can finish after it.
fn larger_first(a: &Cutter, b: &Cutter) -> std::cmp::Ordering {
    b.diameter.total_cmp(&a.diameter).then(b.tip().corner_radius.total_cmp(&a.tip().corner_radius))
}

impl Batch {
    /// The job's cutters, largest first, and no parts yet.
    fn new(job: &Job, files: Files) -> Self {
        let mut cutter_rows: ByCutter<_> =
            job.cutters.indices().filter(|&row| job.is_end_mill(&job.cutters[row])).collect();
        cutter_rows.sort_by(|&a, &b| larger_first(&job.cutters[a], &job.cutters[b]));
        let cutters = cutter_rows.iter().map(|&row| job.cutters[row].clone()).collect();
        let other_tools = job
            .all_tools
            .then(|| job.cutters.iter().filter(|tool| !tool.form.clears()).cloned().collect());
        Self { cutters, other_tools, cutter_rows, files, ..Self::default() }
    }

    /// The usable parts with one more end mill, which is in no row of the job.
    fn with_cutter(&self, cutter: Cutter) -> Self {
        let mut batch = Self {
            cutters: self.cutters.clone(),
            other_tools: self.other_tools.clone(),
            ..Self::default()
        };
        batch.cutters.push(cutter);
        batch.cutters.sort_by(larger_first);
        let diameters: Vec<_> = batch.cutters.iter().map(|cutter| cutter.diameter).collect();
        for (_, part) in self.included() {
            let (sliced, coverage) = (part.sliced.clone(), part.sliced.coverage(&diameters));
            batch.add(part.entry.clone(), Ok(Measured { sliced, coverage }));
        }
        batch
    }

    fn add(&mut self, entry: Entry, measured: Result<Measured, Cause>) {
        let part = match measured {
            Ok(measured) => Ok(self.new_part(entry, measured)),
            Err(cause) => Err(PartError { entry, cause }),
        };
        self.parts.push(part);
    }

    fn new_part(&mut self, entry: Entry, Measured { sliced, coverage }: Measured) -> BatchPart {
        let (id, first_demand) = (self.parts.next_idx(), self.demands.next_idx());
        let quantity = if entry.is_included { entry.quantity } else { 0 };
        self.demands.extend(demands::of(
            &sliced.part,
            (&self.cutters, &coverage),
            id,
            quantity,
            first_demand,
        ));
        let unsound: FxHashSet<_> = coverage.iter().flat_map(|cutter| &cutter.unsound).collect();
        let name = self.unused_name(&entry.name());
        BatchPart { entry, name, sliced, first_demand, unsound: unsound.len() }
    }

    fn unused_name(&mut self, wanted: &str) -> String {
        let (mut name, mut number) = (wanted.to_owned(), 1);
        while !self.names.insert(name.clone()) {
            number += 1;
            name = format!("{wanted} ({number})");
        }
        name
    }

    /// Gives each body of the job its own entry, for the files that have been read. An assembly's
    /// instances multiply the quantity.
    pub fn list_bodies(&self, job: &mut Job) {
        job.entries = self.files.with_bodies_listed(&job.entries);
    }

    /// The parts that are planned.
    pub fn included(&self) -> impl Iterator<Item = (PartId, &BatchPart)> {
        let parts = self.parts.indices().filter_map(|id| Some((id, self.part_at(id)?)));
        parts.filter(|(_, part)| part.entry.is_included && part.entry.quantity > 0)
    }

    /// The entries that should be planned and cannot be.
    pub fn errors(&self) -> impl Iterator<Item = &PartError> {
        self.parts
            .iter()
            .filter_map(|part| part.as_ref().err())
            .filter(|error| error.entry.is_included)
    }

    /// What the files of the planned parts hold that is not planned, once for each file.
    pub fn file_notes(&self) -> impl Iterator<Item = (&Source, &String)> {
        let mut seen = FxHashSet::default();
        let parts =
            self.included().map(|(_, part)| (&part.entry.source, &part.sliced.body.file_notes));
        let files = parts.filter(move |(source, _)| seen.insert(*source));
        files.flat_map(|(source, notes)| notes.iter().map(move |note| (source, note)))
    }

    /// The files that have been written since they were read.
    pub fn changed_files(&self) -> Vec<Source> {
        let changed =
            self.files.0.iter().filter(|(source, file)| source.modified() != file.modified);
        changed.map(|(source, _)| source.clone()).collect()
    }

    /// The part, if it has geometry.
    pub fn part_at(&self, id: PartId) -> Option<&BatchPart> {
        self.parts.get(id)?.as_ref().ok()
    }
}
