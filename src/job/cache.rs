//! Reads, slices and covers the parts of a job, and remembers each result, so that a change
//! recomputes only what it touches.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use std::time::SystemTime;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::batch::Cause;
use super::{Batch, Bodies, Entry, Job, Source};
use crate::coverage::{Coverage, cover};
use crate::part::{Part, Slicing};
use crate::step::Body;

/// A file's bodies by name, each read or refused.
pub(super) type Contents = Vec<(String, Result<Arc<Body>, Cause>)>;

/// How far the work has come, and a way to stop it.
#[derive(Debug, Default)]
pub struct Progress {
    pub done: AtomicUsize,
    pub total: AtomicUsize,
    /// Once set, what has not begun is given up.
    pub stop: AtomicBool,
}

impl Progress {
    /// Does one unit of work, unless stopped. A fault in it costs that part and not the program.
    fn unit<T>(&self, work: impl FnOnce() -> Result<T, Cause>) -> Result<T, Cause> {
        if self.stop.load(Relaxed) {
            return Err(Cause::Cancelled);
        }
        let result = catch_unwind(AssertUnwindSafe(work)).unwrap_or(Err(Cause::Bug));
        self.done.fetch_add(1, Relaxed);
        result
    }
}

/// A body in one setup, with the coverage of every diameter asked for so far.
#[derive(Debug)]
pub struct Sliced {
    pub body: Arc<Body>,
    pub slicing: Slicing,
    pub part: Part,
    coverage: Mutex<FxHashMap<u64, Arc<Coverage>>>,
}

impl Sliced {
    /// The coverage for each diameter, computing those that are new.
    pub(super) fn coverage(&self, diameters: &[f64]) -> Vec<Arc<Coverage>> {
        // The lock is never held while computing: that thread may be handed this part again.
        let known = || self.coverage.lock().unwrap_or_else(PoisonError::into_inner);
        let mut new: Vec<_> =
            diameters.iter().copied().filter(|d| !known().contains_key(&d.to_bits())).collect();
        new.dedup();
        if !new.is_empty() {
            let found = cover(&self.part, &new);
            known().extend(
                new.iter().map(|diameter| diameter.to_bits()).zip(found.into_iter().map(Arc::new)),
            );
        }
        let known = known();
        diameters.iter().map(|diameter| known[&diameter.to_bits()].clone()).collect()
    }
}

/// All geometry that has been computed for the files of the latest job.
#[derive(Default)]
pub struct Cache {
    files: FxHashMap<Source, Result<Arc<Contents>, Cause>>,
    /// When each file had last been written, as it was read.
    stamps: FxHashMap<Source, Option<SystemTime>>,
    sliced: Vec<Arc<Sliced>>,
    /// Slicing that was cancelled is not taken up again until the file is reloaded.
    cancelled: Vec<Entry>,
}

impl Cache {
    /// Has the file read again the next time that it is needed.
    pub fn forget(&mut self, source: &Source) {
        self.files.remove(source);
        self.cancelled.retain(|entry| entry.source != *source);
    }

    /// The job's parts with their coverage. A part that fails does not affect the others.
    pub fn measure(&mut self, job: &Job, progress: &Progress) -> Batch {
        self.read(job, progress);
        let contents: FxHashMap<_, _> = self
            .files
            .iter()
            .filter_map(|(source, file)| Some((source.clone(), file.clone().ok()?)))
            .collect();
        let entries = listed(&job.entries, &contents);
        let mut order: Vec<_> = (0..job.cutters.len()).collect();
        order.sort_by(|&a, &b| job.cutters[b].diameter.total_cmp(&job.cutters[a].diameter));
        let diameters: Vec<_> = order.iter().map(|&i| job.cutters[i].diameter).collect();

        progress.total.fetch_add(entries.len().saturating_sub(job.entries.len()), Relaxed);
        let measure = |entry: &Entry| {
            let body = self.body(entry)?;
            if self.cancelled.contains(entry) {
                return Err(Cause::Cancelled);
            }
            let slicing = job.slicing(entry);
            let same = |sliced: &&Arc<Sliced>| {
                Arc::ptr_eq(&sliced.body, &body) && sliced.slicing == slicing
            };
            let known = self.sliced.iter().find(same).cloned();
            // A part that is already sliced stays in the batch when the rest is cancelled.
            let unstoppable = Progress::default();
            let result = if known.is_some() { &unstoppable } else { progress }.unit(|| {
                let slice =
                    || Part::new(&body, &slicing).map_err(|error| Cause::Fault(error.to_string()));
                let new = || {
                    Ok::<_, Cause>(Arc::new(Sliced {
                        part: slice()?,
                        body: body.clone(),
                        slicing: slicing.clone(),
                        coverage: Mutex::default(),
                    }))
                };
                let sliced: Arc<Sliced> = known.map_or_else(new, Ok)?;
                Ok((sliced.coverage(&diameters), sliced))
            });
            progress.done.fetch_add(unstoppable.done.into_inner(), Relaxed);
            result
        };
        let measured: Vec<_> = entries.par_iter().with_max_len(1).map(measure).collect();
        let cancelled = entries
            .iter()
            .zip(&measured)
            .filter(|(_, result)| matches!(result, Err(Cause::Cancelled)));
        self.cancelled = cancelled.map(|(entry, _)| entry.clone()).collect();
        self.sliced = measured.iter().flatten().map(|(_, sliced)| sliced.clone()).collect();
        Batch {
            contents,
            stamps: self.stamps.clone(),
            ..Batch::new(job, order, entries.into_iter().zip(measured))
        }
    }

    fn read(&mut self, job: &Job, progress: &Progress) {
        self.files.retain(|source, _| job.entries.iter().any(|entry| entry.source == *source));
        let mut new: Vec<&Source> = Vec::new();
        for source in job.entries.iter().map(|entry| &entry.source) {
            new.extend(
                (!self.files.contains_key(source) && !new.contains(&source)).then_some(source),
            );
        }
        progress.total.fetch_add(new.len() + job.entries.len(), Relaxed);
        self.stamps.retain(|source, _| self.files.contains_key(source));
        self.stamps.extend(new.iter().map(|&source| (source.clone(), source.modified())));
        let read = |source: &Source| {
            let body = |body: Result<Body, crate::step::Refusal>| match body {
                Ok(body) => (body.name.clone(), Ok(Arc::new(body))),
                Err(refusal) => (refusal.name, Err(refusal.fault.into())),
            };
            Ok(Arc::new(source.read()?.into_iter().map(body).collect()))
        };
        let files: Vec<_> = new
            .par_iter()
            .with_max_len(1)
            .map(|&source| (source.clone(), progress.unit(|| read(source))))
            .collect();
        self.files.extend(files);
    }

    fn body(&self, entry: &Entry) -> Result<Arc<Body>, Cause> {
        let contents = self.files[&entry.source].as_ref().map_err(Cause::clone)?;
        let body = match (&entry.bodies, &contents[..]) {
            (Bodies::Named(name), all) => {
                all.iter().find(|body| body.0 == *name).ok_or(Cause::BodyIsGone)?
            }
            (_, [only]) => only,
            (_, all) => return Err(Cause::SeveralBodies(all.len())),
        };
        body.1.clone()
    }
}

/// The entries, with one for each body in place of those that stand for a whole file.
pub(super) fn listed(entries: &[Entry], files: &FxHashMap<Source, Arc<Contents>>) -> Vec<Entry> {
    let listed = |entry: &Entry| match files.get(&entry.source) {
        Some(contents) if entry.bodies == Bodies::All => entries_for(entry, contents),
        Some(contents) => parts_of_model(entry, contents).unwrap_or_else(|| vec![entry.clone()]),
        None => vec![entry.clone()],
    };
    entries.iter().flat_map(listed).collect()
}

/// An entry for each body, if the entry names a whole model of several shells or hands. Jobs of
/// version 1 do that.
fn parts_of_model(entry: &Entry, contents: &Contents) -> Option<Vec<Entry>> {
    let bodies = || contents.iter().filter_map(|(_, body)| body.as_ref().ok());
    let model = match &entry.bodies {
        Bodies::Named(name) if contents.iter().all(|(known, _)| known != name) => name,
        Bodies::Only if contents.len() > 1 => {
            let model = &bodies().next()?.model;
            (bodies().filter(|body| body.model == *model).count() == contents.len())
                .then_some(model)?
        }
        _ => return None,
    };
    let one = |body: &Arc<Body>| Entry {
        bodies: Bodies::Named(body.name.clone()),
        quantity: (f64::from(entry.quantity) * body.share_of_model).ceil() as u32,
        ..entry.clone()
    };
    let entries: Vec<_> = bodies().filter(|body| body.model == *model).map(one).collect();
    (!entries.is_empty()).then_some(entries)
}

fn entries_for(entry: &Entry, contents: &Contents) -> Vec<Entry> {
    let one = |(name, body): &(String, Result<Arc<Body>, Cause>)| Entry {
        bodies: if contents.len() == 1 { Bodies::Only } else { Bodies::Named(name.clone()) },
        quantity: entry.quantity.saturating_mul(body.as_ref().map_or(1, |body| body.instances)),
        ..entry.clone()
    };
    let is_set_aside =
        |body: &Result<Arc<Body>, Cause>| body.as_ref().is_ok_and(|body| body.is_set_aside);
    contents.iter().filter(|(_, body)| !is_set_aside(body)).map(one).collect()
}
