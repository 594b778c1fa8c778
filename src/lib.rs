//! Finds the one set of end mills that machines a batch of STEP parts soonest.

/// Text as people type and save it: encodings, units, numbers and safe writing.
pub mod text;

/// Cutters, the two time models, and the choice of the best set.
pub mod plan;

/// Tool libraries of other programs, and cutter lists as CSV.
pub mod tools;
