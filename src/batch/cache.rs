//! Reads, slices and covers the parts of a job, and remembers each result, so that a change
//! recomputes only what it touches.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use rayon::prelude::*;

use super::contents::{Contents, Files, ReadFile};
use super::error::Cause;
use super::{Batch, Measured, Progress, SlicedPart};
use crate::job::{Entry, Job, Source};

/// All geometry that has been computed for the files of the latest job.
#[derive(Default)]
pub struct Cache {
    files: Files,
    sliced: Vec<Arc<SlicedPart>>,
    /// Slicing that was cancelled is not taken up again until the file is reloaded.
    cancelled: Vec<Entry>,
}

impl Cache {
    /// Has the file read again the next time that it is needed.
    pub fn forget(&mut self, source: &Source) {
        self.files.0.remove(source);
        self.cancelled.retain(|entry| entry.source != *source);
    }

    /// The job's parts with their coverage. A part that fails does not affect the others.
    pub fn measure(&mut self, job: &Job, progress: &Progress) -> Batch {
        progress.expect(job.entries.len());
        self.read_new_files(job, progress);
        let entries = self.files.with_bodies_listed(&job.entries);
        progress.expect(entries.len().saturating_sub(job.entries.len()));

        let mut batch = Batch::new(job, self.files.clone());
        let diameters: Vec<_> = batch.cutters.iter().map(|cutter| cutter.diameter).collect();
        let measure = |entry: &Entry| {
            let measured = guarded(|| self.measure_entry(job, entry, &diameters, progress));
            progress.count_step();
            measured
        };
        let results: Vec<_> = entries.par_iter().with_max_len(1).map(measure).collect();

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

    fn measure_entry(
        &self,
        job: &Job,
        entry: &Entry,
        diameters: &[f64],
        progress: &Progress,
    ) -> Result<Measured, Cause> {
        let contents = self.files.0[&entry.source].contents.clone()?;
        let (body, slicing) = (contents.body(&entry.bodies)?, job.slicing(entry));
        if self.cancelled.contains(entry) {
            return Err(Cause::Cancelled);
        }
        let is_same =
            |known: &&Arc<SlicedPart>| Arc::ptr_eq(&known.body, &body) && known.slicing == slicing;
        let sliced = match self.sliced.iter().find(is_same) {
            // A part that is already sliced stays in the batch when the rest is cancelled.
            Some(known) => known.clone(),
            None if progress.is_stopped() => return Err(Cause::Cancelled),
            None => Arc::new(SlicedPart::new(body, slicing)?),
        };
        Ok(Measured { coverage: sliced.coverage(diameters), sliced })
    }

    /// Also forgets the files that the job no longer has.
    fn read_new_files(&mut self, job: &Job, progress: &Progress) {
        self.files.0.retain(|source, _| job.entries.iter().any(|entry| entry.source == *source));
        let mut new: Vec<&Source> = Vec::new();
        for Entry { source, .. } in &job.entries {
            if !self.files.0.contains_key(source) && !new.contains(&source) {
                new.push(source);
            }
        }
        progress.expect(new.len());
        let read = |source: &Source| {
            let modified = source.modified();
            let contents = match progress.is_stopped() {
                true => Err(Cause::Cancelled),
                false => guarded(|| Contents::read(source, &progress.stop)).map(Arc::new),
            };
            progress.count_step();
            (source.clone(), ReadFile { contents, modified })
        };
        self.files.0.par_extend(new.into_par_iter().with_max_len(1).map(read));
    }
}

/// A fault in the work costs one part, and not the program.
fn guarded<T>(work: impl FnOnce() -> Result<T, Cause>) -> Result<T, Cause> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or(Err(Cause::Bug))
}
