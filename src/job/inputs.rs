//! The files that no output may replace.

use std::io;
use std::path::{Path, PathBuf};

use super::{Job, Source};
use crate::step;

/// The files that a job was made from.
#[derive(Clone, Debug, Default)]
pub struct Inputs(Vec<PathBuf>);

impl Inputs {
    /// The job's parts.
    pub fn of(job: &Job) -> Self {
        let file = |source: &Source| match source {
            Source::File(path) => Some(path.clone()),
            Source::Sample(_) => None,
        };
        Self(job.entries.iter().filter_map(|entry| file(&entry.source)).collect())
    }

    /// These and some more, such as the files of a tool library.
    pub fn and<'a>(mut self, files: impl IntoIterator<Item = &'a PathBuf>) -> Self {
        self.0.extend(files.into_iter().cloned());
        self
    }

    /// Fails if writing to the path would replace one of them, or any STEP file. Links and other
    /// spellings are seen through, since it compares files and not names.
    pub fn spare(&self, output: &Path) -> io::Result<()> {
        // Only a regular file holds anything to lose, and opening a pipe could wait for ever.
        if !output.is_file() {
            return Ok(());
        }
        let is_output = |input: &&PathBuf| {
            input.is_file() && same_file::is_same_file(input, output).unwrap_or(false)
        };
        let what = match self.0.iter().find(is_output) {
            Some(input) => format!("{}, which is one of the job's inputs", input.display()),
            None if step::is_step_file(output) => "a STEP file".to_owned(),
            None => return Ok(()),
        };
        Err(io::Error::other(format!("that would replace {what}; choose another name")))
    }
}
