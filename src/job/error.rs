//! Why a job cannot be opened or saved.

use std::path::PathBuf;

/// A job that cannot be opened or saved.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct JobError {
    pub(super) path: PathBuf,
    pub(super) cause: Cause,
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
        "it is a job of version {found}, saved by a newer cutset; this one opens up to version {newest}"
    )]
    Newer { found: u64, newest: u64 },
    #[error("{0}")]
    Invalid(String),
}
