//! Tells a view when the milling that it draws has changed.

use crate::batch::Answer;
use crate::plan::{CutterId, Machining, TimeModel};

/// All that decides which end mill cuts what in a batch. A slider that leaves this as it is does not
/// redraw the regions or the tool paths.
#[derive(Clone, PartialEq)]
pub struct Milling {
    cutters: Vec<CutterId>,
    /// Each size of hole that is milled, with its end mill.
    holes: Vec<(f64, CutterId)>,
    model: TimeModel,
    machining: Machining,
}

impl Milling {
    pub fn of(answer: &Answer) -> Self {
        Self {
            cutters: answer.plan.cutters(),
            holes: answer
                .plan
                .milled_sizes
                .iter()
                .map(|size| (size.diameter, size.cutter))
                .collect(),
            model: answer.settings.model,
            machining: answer.settings.machining.clone(),
        }
    }
}
