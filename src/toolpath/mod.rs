//! The moves of each tool, and the time that a machine takes for them.
//!
//! [`pocket`] clears each level along offsets of its walls, from the inside out, and keeps only the
//! stretches that meet stock. [`link`] connects those cuts with entries, stay-down links and
//! retracts. [`drill`] makes round holes, and [`timing`] gives the minutes of any list of moves.

mod cache;
mod chain;
pub mod drill;
#[cfg(test)]
mod edge_tests;
pub mod face;
mod finish_pass;
mod link;
mod machine;
mod moves;
mod pocket;
#[cfg(test)]
mod short_path_tests;
mod simulation;
#[cfg(test)]
mod stepover_tests;
mod stock;
#[cfg(test)]
mod tests;
mod timing;

pub use cache::PathCache;
pub use finish_pass::FinishPass;
pub use machine::{Machine, Tool};
pub use moves::{LevelWork, Motion, Move, Stage};
pub use pocket::{
    CavityTimes, PartTimes, PathGeometry, Planner, Task, ToolCoverage, Tooling, WayDown, ZoneTimes,
    has_work,
};
pub use simulation::{Collision, Simulation, SurfacePoints};
pub use timing::{TimeBreakdown, durations};
