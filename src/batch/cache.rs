//! Reads and slices the parts of a job, and computes their coverage. Each result is kept, so that a
//! change recomputes only what it affects.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use rayon::prelude::*;

use super::contents::{Contents, Files, ReadFile};
use super::error::Cause;
use super::{Batch, Measured, SlicedPart};
use crate::job::{Entry, Job, Source};
use crate::progress::Progress;
use crate::solid::Body;
use crate::sync::map_largest_first;

/// The geometry that has been computed for the latest job.
#[derive(Default)]
pub struct Cache {
    files: Files,
    sliced: Vec<Arc<SlicedPart>>,
    /// Entries whose slicing was cancelled. It is not started again until their file is reloaded.
    cancelled: Vec<Entry>,
}

impl Cache {
    /// Drops a file, so that it is read again when it is next needed.
    pub fn forget(&mut self, source: &Source) {
        self.files.0.remove(source);
        self.cancelled.retain(|entry| entry.source != *source);
    }

    /// Computes the job's parts and their coverage. A part that fails does not affect the others.
    pub fn measure(&mut self, job: &Job, progress: &Progress) -> Batch {
        progress.expect(job.entries.len());
        self.read_new_files(job, progress);
        let entries = self.files.with_bodies_listed(&job.entries);
        progress.expect(entries.len().saturating_sub(job.entries.len()));

        let mut batch = Batch::new(job, self.files.clone());
        let diameters: Vec<_> = batch.cutters.iter().map(|cutter| cutter.diameter).collect();
        let results = map_largest_first(
            &entries,
            |entry| self.edge_count(entry),
            |entry| {
                let result = catch_panic(|| self.measure_entry(job, entry, &diameters, progress));
                progress.count(1);
                result
            },
        );

        self.sliced.clear();
        self.cancelled.clear();
        for (entry, result) in entries.into_iter().zip(results) {
            match &result {
                Ok(measured) => self.sliced.push(measured.sliced.clone()),
                Err(Cause::Cancelled) => self.cancelled.push(entry.clone()),
                Err(_) => {}
            }
            batch.add(entry, result);
        }
        batch
    }

    fn body(&self, entry: &Entry) -> Result<Arc<Body>, Cause> {
        self.files.0[&entry.source].contents.clone()?.body(&entry.bodies)
    }

    fn edge_count(&self, entry: &Entry) -> usize {
        self.body(entry).map_or(0, |body| body.solid.edges.len())
    }

    fn measure_entry(
        &self,
        job: &Job,
        entry: &Entry,
        diameters: &[f64],
        progress: &Progress,
    ) -> Result<Measured, Cause> {
        let (body, slicing) = (self.body(entry)?, job.slicing(entry));
        if self.cancelled.contains(entry) {
            return Err(Cause::Cancelled);
        }
        let cached = self
            .sliced
            .iter()
            .find(|part| Arc::ptr_eq(&part.body, &body) && part.slicing == slicing);
        let sliced = match cached {
            // A part that is already sliced stays in the batch when the rest is cancelled.
            Some(cached) => cached.clone(),
            None if progress.is_stopped() => return Err(Cause::Cancelled),
            None => Arc::new(SlicedPart::new(body, slicing)?),
        };
        Ok(Measured { coverage: sliced.coverage(diameters), sliced })
    }

    /// Reads the files that are new to the job, and drops those that it no longer has.
    fn read_new_files(&mut self, job: &Job, progress: &Progress) {
        self.files.0.retain(|source, _| job.entries.iter().any(|entry| entry.source == *source));
        let mut new: Vec<&Source> = Vec::new();
        for Entry { source, .. } in &job.entries {
            if !self.files.0.contains_key(source) && !new.contains(&source) {
                new.push(source);
            }
        }
        progress.expect(new.len());
        let one_by_one = new.into_par_iter().with_max_len(1);
        self.files.0.par_extend(one_by_one.map(|source| (source.clone(), read(source, progress))));
    }
}

fn read(source: &Source, progress: &Progress) -> ReadFile {
    let modified = source.modified();
    let contents = match progress.is_stopped() {
        true => Err(Cause::Cancelled),
        false => catch_panic(|| Contents::read(source, &progress.stop)).map(Arc::new),
    };
    progress.count(1);
    ReadFile { contents, modified }
}

/// Turns a panic into an error, so that a bug loses one part and not the whole batch.
fn catch_panic<T>(work: impl FnOnce() -> Result<T, Cause>) -> Result<T, Cause> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or(Err(Cause::Bug))
}
