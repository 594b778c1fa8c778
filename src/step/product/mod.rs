//! Reads the product structure: which bodies a file holds, their names, counts and placements.

mod hidden;
mod links;
mod names;
mod occurrences;
mod representation;
mod tree;

pub use names::unique_names;
pub use occurrences::{Exclusion, Occurrence, structure, why_empty};
pub use tree::Instances;
