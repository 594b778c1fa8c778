//! From sliced parts and a tool list to a [`Plan`]: the list of operations that makes the batch.
//!
//! [`problem`] states what each level of each part asks of the end mills, and [`select`] finds the
//! quickest set of them. [`tool_list`] adds the drills and finishing tools. Their work becomes the
//! [`operations`], which [`magazine`] puts in running order. Every reported time is a sum over those
//! operations, and [`analysis`] derives the other figures from them.

mod analysis;
mod bit_set;
mod ids;
mod input;
pub mod magazine;
mod operations;
mod plausibility;
mod problem;
mod rates;
mod select;
mod settings;
mod tool_list;

pub use analysis::{
    Account, Comparison, FinishingDiameters, LengthWarning, PathCheck, RestCause, RestPatch,
    finishing_diameters, level_regions, operation_regions, unforced_plan, unreachable_patches,
};
pub use ids::{ByCutter, CutterId, DemandId, OperationId, PartId, ToolId};
pub use input::{Input, InputPart};
pub use operations::{
    MilledSize, Operation, OperationKind, Plan, PlannedTool, Program, Target, Times, ToolSource,
    Usage,
};
pub use problem::{Demand, NoPlan, PreparedProblem, Problem, RestArea, WallRest, demands_of};
pub use rates::{RateCalculation, rate_calculation};
pub use select::{
    CornerRadiusSaving, Edge, LimitingLevel, LoadingTimeRange, SmallestCutterReason, StateGraph,
    explain_smallest_cutter, select, sensitivity, state_graph,
};
pub use settings::{Machining, Settings, TimeModel};
pub use tool_list::best_plan;
