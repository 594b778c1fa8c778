//! Builds solids from shells, faces, loops and edges, and repairs the mistakes of exporters.

mod closure;
mod edges;
mod faces;
mod loops;
mod orientation;
mod solids;

pub use solids::{BuiltSolid, solids};
