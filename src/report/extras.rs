//! What takes further work to find, and is reported only on request.

use oxc_index::IndexVec;

use crate::batch::{Finishers, PathCheck, Purchase};
use crate::plan::PartId;

#[derive(Default)]
pub struct Extras {
    /// What was assumed, as sentences.
    pub notes: Vec<String>,
    /// The largest finishing diameter, by part and group.
    pub largest: Option<IndexVec<PartId, Finishers>>,
    pub path_check: Option<PathCheck>,
    pub purchases: Vec<Purchase>,
}
