//! Saves and opens jobs.

use std::path::Path;

use serde::Deserialize;

use super::error::{Cause, JobError};
use super::paths::folder_of;
use super::record::{FORMAT, JobFile, NEWEST};
use super::{Inputs, Job};
use crate::text::{InputError, decode, read_file, write_atomically};

/// The ending of a job file's name.
pub const JOB_EXTENSION: &str = "cutset";
const MOST_BYTES: u64 = 64 << 20;

/// Whether the path is meant as a job and not as a part.
pub fn is_job_file(path: &Path) -> bool {
    path.extension().is_some_and(|ending| {
        [JOB_EXTENSION, "json"].iter().any(|job| ending.eq_ignore_ascii_case(job))
    })
}

impl Job {
    /// Opens a job of this or any earlier version.
    pub fn open(path: &Path) -> Result<Self, JobError> {
        #[derive(Deserialize)]
        struct Header {
            format: Option<String>,
            version: Option<u64>,
            cutters: Option<serde::de::IgnoredAny>,
        }
        let open = || {
            let bytes = read_file(path, MOST_BYTES).map_err(|error| match error {
                InputError::Unreadable(error) => Cause::Io(error),
                InputError::NotAFile | InputError::TooLarge => Cause::NotAJob,
            })?;
            let text = decode(&bytes);
            if !text.trim_start().starts_with('{') {
                return Err(Cause::NotAJob);
            }
            let header: Header = serde_json::from_str(&text)?;
            match header.version.filter(|_| header.format.as_deref() == Some(FORMAT)) {
                Some(1..=NEWEST) => {
                    serde_json::from_str::<JobFile>(&text)?.into_job(&folder_of(path)?)
                }
                Some(version) if version > NEWEST => {
                    Err(Cause::Newer { found: version, newest: NEWEST })
                }
                // The key that is misspelt may be the very one that says what the file is.
                None if header.cutters.is_some() => serde_json::from_str::<JobFile>(&text)
                    .map_or_else(|e| Err(e.into()), |_| Err(Cause::NotAJob)),
                _ => Err(Cause::NotAJob),
            }
        };
        open().map_err(|cause| JobError { path: path.to_owned(), cause })
    }

    /// Saves the job in one step, so that a failure leaves the old file whole.
    pub fn save(&self, path: &Path, inputs: &Inputs) -> Result<(), JobError> {
        let save = || {
            inputs.spare(path)?;
            let text = serde_json::to_string_pretty(&JobFile::of(self, &folder_of(path)?)?)?;
            Ok(write_atomically(path, (text + "\n").as_bytes())?)
        };
        save().map_err(|cause| JobError { path: path.to_owned(), cause })
    }
}
