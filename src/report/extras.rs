//! Results that take further work to compute, so that the caller decides which of them to report.

use oxc_index::IndexVec;

use crate::batch::Purchase;
use crate::part::FeatureId;
use crate::plan::{FinishingDiameters, PartId, PathCheck, Plan, Why};

#[derive(Default)]
pub struct Extras {
    /// Sentences on what was assumed about the input.
    pub notes: Vec<String>,
    /// For each part, the largest cutter that finishes each feature.
    pub finishing_diameters: Option<IndexVec<PartId, FinishingDiameters>>,
    pub path_check: Option<PathCheck>,
    /// The plan with no tool forced in or out, if any is forced.
    pub unforced: Option<Plan>,
    pub purchases: Vec<Purchase>,
    /// One for each tool that the planner asked about.
    pub explanations: Vec<Why>,
}

impl Extras {
    /// `None` if it was not asked for, or the feature has none.
    pub(super) fn finishing_diameter(&self, part: PartId, feature: FeatureId) -> Option<f64> {
        self.finishing_diameters.as_ref()?[part][feature]
    }
}
