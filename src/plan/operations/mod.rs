mod draft;
mod finishing;
mod holes;
mod operation;
mod plan;
mod program;
mod roughing;
mod stickout;

pub use operation::{Operation, OperationKind, Target, Usage};
pub use plan::{FaceFinish, MilledSize, Plan, PlannedTool, Times};
pub use program::Program;
