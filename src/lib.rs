//! Finds the one set of end mills that machines a batch of STEP parts soonest.
//!
//! The program is the product: its flags, its JSON and its job files stay compatible. This library
//! offers nothing but its entry point.

// Data flows one way. Each module knows only those above it.

/// Text as people type and save it: encodings, units, numbers and safe writing.
mod text;

/// Lines, arcs, regions and solids.
mod geometry;

/// STEP files to checked solids.
mod step;

/// Setups, floors, features and warnings.
mod part;

/// What a cutter reaches in a feature.
mod coverage;

/// Cutters, the two time models, and the choice of the best set.
mod plan;

/// Tool libraries of other programs, and cutter lists as CSV.
mod tools;

/// A batch with its cutters and settings, its file, and its answer.
mod job;

/// The answer as text, JSON, CSV, HTML, SVG and DXF.
mod report;

/// The window.
mod app;

/// The command line.
mod cli;

/// Generated parts for the tests and the benchmark.
#[cfg(any(test, feature = "bench"))]
mod fixtures;

/// The benchmark.
#[cfg(feature = "bench")]
mod bench;

#[cfg(feature = "bench")]
#[doc(hidden)]
pub use bench::run as benchmark;
pub use cli::run;
