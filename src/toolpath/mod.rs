//! The moves of each cutter, and the time that a machine takes for them.
//!
//! A slab is cleared along offsets of its walls, from the inside out ([`rings`]). Only the
//! stretches that meet metal are kept. They are put in order and joined at one level ([`pass`]),
//! and that pass is repeated down the slab ([`run`]).

mod cache;
mod chain;
mod edges;
mod entry;
mod finish_pass;
pub mod holes;
mod machine;
mod metal;
mod moves;
mod pass;
mod rings;
mod run;
mod site;
mod spindle;
#[cfg(test)]
mod tests;
mod timing;
mod tour;

pub use cache::{PathCache, Tooling};
pub use edges::{Edges, PartTimes};
pub use finish_pass::FinishPass;
pub use machine::{Machine, Tool};
pub use moves::{Motion, Move};
pub use run::{Planner, has_work};
pub use site::{Ability, Task};
pub use timing::{TimeBreakdown, durations};
