//! The choice of the best set of cutters. It sees areas and times, and no geometry.

mod compare;
mod corners;
mod doubts;
mod explain;
mod finish;
mod ids;
pub mod magazine;
mod path;
mod problem;
mod search;
mod selection;
mod sensitivity;
mod sequence;
mod set;
mod settings;
mod table;
#[cfg(test)]
mod tests;
mod working;

pub use compare::{Comparison, Times, compare};
pub use explain::{ForcedCost, Forcer, Forcing, Rounding, forced_cost, forcing};
pub use ids::{ByCutter, CutterId, DemandId, PartId};
pub use path::{Edge, StateGraph, state_graph};
pub use problem::{Demand, FloorFillet, Kept, NoPlan, Problem};
pub use selection::{Plan, Step, select};
pub use sensitivity::{Span, sensitivity};
pub use settings::{Machining, Settings, TimeModel};
pub use working::{Working, working};
