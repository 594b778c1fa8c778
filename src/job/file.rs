//! Saves and opens jobs.

use std::path::Path;

use serde::Deserialize;

use super::error::{Cause, JobError};
use super::paths::folder_of;
use super::record::{FORMAT, JobFile, NEWEST_VERSION};
use super::{Inputs, Job};
use crate::text::{InputError, decode, read_file, write_atomically};

/// The extension of a job file.
pub const JOB_EXTENSION: &str = "cutset";
/// A larger file is taken not to be a job, and is not read.
const MAX_BYTES: u64 = 64 << 20;

/// Whether the path is meant as a job and not as a part.
pub fn is_job_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| {
        [JOB_EXTENSION, "json"].iter().any(|job| extension.eq_ignore_ascii_case(job))
    })
}

/// The fields that identify a job file. They are read first, so that a newer version is reported as
/// such and not as damaged.
#[derive(Deserialize)]
struct Header {
    format: Option<String>,
    version: Option<u64>,
    cutters: Option<serde::de::IgnoredAny>,
}

impl Job {
    /// Opens a job of this or any earlier version.
    pub fn open(path: &Path) -> Result<Self, JobError> {
        read_job(path).map_err(|cause| JobError { path: path.to_owned(), cause })
    }

    /// Saves the job atomically, so that a failure leaves the old file intact.
    pub fn save(&self, path: &Path, inputs: &Inputs) -> Result<(), JobError> {
        write_job(self, path, inputs).map_err(|cause| JobError { path: path.to_owned(), cause })
    }
}

fn read_job(path: &Path) -> Result<Job, Cause> {
    let bytes = read_file(path, MAX_BYTES).map_err(|error| match error {
        InputError::Unreadable(error) => Cause::Io(error),
        InputError::NotAFile | InputError::TooLarge => Cause::NotAJob,
    })?;
    let text = decode(&bytes);
    if !text.trim_start().starts_with('{') {
        return Err(Cause::NotAJob);
    }
    let header: Header = serde_json::from_str(&text)?;
    match header.version.filter(|_| header.format.as_deref() == Some(FORMAT)) {
        Some(1..=NEWEST_VERSION) => {
            serde_json::from_str::<JobFile>(&text)?.into_job(&folder_of(path)?)
        }
        Some(version) if version > NEWEST_VERSION => {
            Err(Cause::Newer { found: version, newest: NEWEST_VERSION })
        }
        None if header.cutters.is_some() => {
            // This looks like a job, so "format" or "version" may be misspelt. Parsing names the key.
            serde_json::from_str::<JobFile>(&text)?;
            Err(Cause::NotAJob)
        }
        _ => Err(Cause::NotAJob),
    }
}

fn write_job(job: &Job, path: &Path, inputs: &Inputs) -> Result<(), Cause> {
    inputs.check_not_overwritten(path)?;
    let text = serde_json::to_string_pretty(&JobFile::of(job, &folder_of(path)?)?)?;
    Ok(write_atomically(path, (text + "\n").as_bytes())?)
}
