//! A plan as a list of operations.
//!
//! Only an [`Operation`] holds a cutting time. Totals, reloads, tool numbers, the magazine,
//! stickouts and the G-code are all derived from the list.

mod draft;
mod operation;
mod plan;
mod program;
mod roughing;
mod stickout;

pub(super) use draft::Draft;
pub use operation::{Operation, OperationKind, Target, Usage};
pub use plan::{MilledSize, Plan, PlannedTool, Times, ToolSource};
pub use program::Program;
