//! The job being edited, with its file and its history.

use std::path::PathBuf;

use crate::batch::Batch;
use crate::job::Job;

const MOST_UNDOS: usize = 200;

#[derive(Default)]
pub struct Document {
    pub job: Job,
    /// Where it was opened from or saved to.
    pub path: Option<PathBuf>,
    saved: Job,
    /// The job as it was after the last step.
    recorded: Job,
    undos: Vec<Job>,
    redos: Vec<Job>,
}

impl Document {
    pub fn new(job: Job, path: Option<PathBuf>) -> Self {
        Self { saved: job.clone(), recorded: job.clone(), job, path, ..Self::default() }
    }

    /// Makes what has changed since the last step a step.
    pub fn record(&mut self) {
        if self.job != self.recorded {
            self.undos.push(std::mem::replace(&mut self.recorded, self.job.clone()));
            self.undos.drain(..self.undos.len().saturating_sub(MOST_UNDOS));
            self.redos.clear();
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.undos.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.redos.is_empty()
    }

    pub fn undo(&mut self) {
        self.record();
        if let Some(earlier) = self.undos.pop() {
            self.job = earlier.clone();
            self.redos.push(std::mem::replace(&mut self.recorded, earlier));
        }
    }

    pub fn redo(&mut self) {
        self.record();
        if let Some(later) = self.redos.pop() {
            self.job = later.clone();
            self.undos.push(std::mem::replace(&mut self.recorded, later));
        }
    }

    /// Listing a file's bodies is no edit, so it makes no step and leaves nothing unsaved.
    pub fn list_bodies(&mut self, batch: &Batch) {
        [&mut self.job, &mut self.recorded, &mut self.saved]
            .into_iter()
            .for_each(|job| batch.list_bodies(job));
    }

    pub fn is_unsaved(&self) -> bool {
        self.job != self.saved
    }

    pub fn mark_saved(&mut self, path: PathBuf) {
        (self.saved, self.path) = (self.job.clone(), Some(path));
    }

    pub fn name(&self) -> String {
        self.path
            .as_ref()
            .and_then(|path| path.file_stem())
            .map_or("Untitled".into(), |name| name.to_string_lossy().into_owned())
    }

    pub fn title(&self) -> String {
        format!("{}{} - cutset", self.name(), if self.is_unsaved() { "*" } else { "" })
    }
}
