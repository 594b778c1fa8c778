//! What the middle of the window can show.

mod coverage;
mod coverage_scene;
pub mod cutter_table;
mod highlight;
mod milling;
mod paths;
mod plan;
mod setups;
mod solid;
mod tool_kind;

pub use coverage::CoverageView;
pub use paths::PathView;
pub use plan::PlanView;
pub use solid::{SolidView, setup_colour, thumbnail};
