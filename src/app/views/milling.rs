//! Tells a view when the milling that it draws has changed.

use crate::batch::Answer;
use crate::plan::{Machining, TimeModel};

/// All that decides which end mill cuts what in a batch. A slider that leaves this as it is does not
/// redraw the regions or the tool paths.
#[derive(Clone, PartialEq)]
pub struct Milling {
    fingerprint: u64,
    model: TimeModel,
    machining: Machining,
}

impl Milling {
    pub fn of(answer: &Answer) -> Self {
        Self {
            fingerprint: answer.milling_fingerprint,
            model: answer.settings.model,
            machining: answer.settings.machining.clone(),
        }
    }
}
