//! Why an entry of a job cannot be planned.

use std::fmt;

use crate::job::{Bodies, Entry};
use crate::step::Fault;

/// Why a part has no geometry.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Cause {
    #[error("there is no such file")]
    Missing,
    #[error("{0}")]
    Fault(String),
    #[error("the file no longer holds this body")]
    BodyIsGone,
    #[error("the file now holds {0} bodies; add it again")]
    SeveralBodies(usize),
    #[error("reading was cancelled")]
    Cancelled,
    #[error("a fault in cutset stopped the work on it; please report it with the file")]
    Bug,
}

impl From<Fault> for Cause {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Unreadable(error) if error.kind() == std::io::ErrorKind::NotFound => {
                Self::Missing
            }
            Fault::Cancelled => Self::Cancelled,
            other => Self::Fault(other.to_string()),
        }
    }
}

/// An entry that cannot be planned.
#[derive(Clone, Debug, PartialEq)]
pub struct PartError {
    pub entry: Entry,
    pub(super) cause: Cause,
}

impl PartError {
    /// Whether the file was not found, so that it may only have moved.
    pub fn is_missing(&self) -> bool {
        self.cause == Cause::Missing
    }

    /// The message without the file's name.
    pub fn cause(&self) -> String {
        self.cause.to_string()
    }
}

impl fmt::Display for PartError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.entry.bodies {
            Bodies::Named(name) => {
                write!(out, "{}: body \"{name}\": {}", self.entry.source, self.cause)
            }
            _ => write!(out, "{}: {}", self.entry.source, self.cause),
        }
    }
}
