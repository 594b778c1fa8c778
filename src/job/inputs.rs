//! Protects a job's input files from being overwritten by its outputs.

use std::io;
use std::path::{Path, PathBuf};

use super::{Job, Source};
use crate::step;

/// The files that a job was made from.
#[derive(Clone, Debug, Default)]
pub struct Inputs(Vec<PathBuf>);

impl Inputs {
    /// Returns the files of the job's parts.
    pub fn of(job: &Job) -> Self {
        let mut files = Vec::new();
        for entry in &job.entries {
            if let Source::File(path) = &entry.source {
                files.push(path.clone());
            }
        }
        Self(files)
    }

    /// Adds more files, such as those of a tool library.
    pub fn with_files<'a>(mut self, files: impl IntoIterator<Item = &'a PathBuf>) -> Self {
        self.0.extend(files.into_iter().cloned());
        self
    }

    /// Fails if writing to `output` would replace an input, or any STEP file. Files are compared by
    /// identity, so links and other spellings of a path are caught too.
    pub fn check_not_overwritten(&self, output: &Path) -> io::Result<()> {
        // Only a regular file holds anything to lose, and opening a pipe could wait for ever.
        if !output.is_file() {
            return Ok(());
        }
        let what = match self.0.iter().find(|input| is_same_regular_file(input, output)) {
            Some(input) => format!("{}, which is one of the job's inputs", input.display()),
            None if step::is_step_file(output) => "a STEP file".to_owned(),
            None => return Ok(()),
        };
        Err(io::Error::other(format!("that would replace {what}; choose another name")))
    }
}

fn is_same_regular_file(input: &Path, output: &Path) -> bool {
    input.is_file() && same_file::is_same_file(input, output).unwrap_or(false)
}
