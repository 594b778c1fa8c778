//! Saves and opens jobs.

use std::path::{Component, Path, PathBuf};

use serde::Deserialize;

use super::record::JobFile;
use super::{Inputs, Job};
use crate::text::{InputError, decode, read_file, write_atomically};

/// The ending of a job file's name.
pub const JOB_EXTENSION: &str = "cutset";
pub(super) const FORMAT: &str = "cutset job";
pub(super) const NEWEST: u64 = 3;
const MOST_BYTES: u64 = 64 << 20;

/// A job that cannot be opened or saved.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct JobError {
    path: PathBuf,
    cause: Cause,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Cause {
    #[error("{0}")]
    Io(#[from] std::io::Error),
    #[error("it is not a cutset job")]
    NotAJob,
    #[error("the job is damaged: {0}")]
    Damaged(#[from] serde_json::Error),
    #[error(
        "it is a job of version {0}, saved by a newer cutset; this one opens up to version {NEWEST}"
    )]
    Newer(u64),
    #[error("{0}")]
    Invalid(String),
}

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
                Some(version) if version > NEWEST => Err(Cause::Newer(version)),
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

/// With links resolved, so that `..` in a part's path means what it says.
fn folder_of(file: &Path) -> std::io::Result<PathBuf> {
    let file = file.canonicalize().or_else(|_| std::path::absolute(file))?;
    file.parent().unwrap_or(&file).canonicalize()
}

/// A part's path as the file holds it: from the job's folder, with forward slashes.
pub(super) fn relative(part: &Path, folder: &Path) -> Result<String, Cause> {
    let resolved = |name| Some(part.parent()?.join(".").canonicalize().ok()?.join(name));
    let part = part.file_name().and_then(resolved).map_or_else(|| std::path::absolute(part), Ok)?;
    let path = pathdiff::diff_paths(&part, folder).unwrap_or(part);
    let text = path
        .to_str()
        .ok_or_else(|| Cause::Invalid(format!("the path {} is not valid text", path.display())))?;
    Ok(text.replace(std::path::MAIN_SEPARATOR, "/"))
}

/// The other way round.
pub(super) fn resolved(path: &str, folder: &Path) -> PathBuf {
    let mut components = Path::new(path).components().peekable();
    let mut base = folder.to_owned();
    while components.next_if_eq(&Component::ParentDir).is_some() {
        base.pop();
    }
    base.join(components.collect::<PathBuf>())
}
