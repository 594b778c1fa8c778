//! What takes further work to find, and is reported only on request.

use oxc_index::IndexVec;

use crate::batch::Purchase;
use crate::plan::{FinishingDiameters, PartId, PathCheck, Plan};

#[derive(Default)]
pub struct Extras {
    /// What was assumed, as sentences.
    pub notes: Vec<String>,
    /// The largest finishing diameter, by part and group.
    pub largest: Option<IndexVec<PartId, FinishingDiameters>>,
    pub path_check: Option<PathCheck>,
    /// The plan with no tool forced in or out, if any is forced.
    pub unforced: Option<Plan>,
    pub purchases: Vec<Purchase>,
}
