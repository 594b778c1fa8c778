mod compare;
mod cutter;
mod explain;
mod finish;
mod path;
mod preset;
mod problem;
mod search;
mod selection;
mod sensitivity;
mod settings;
mod table;
#[cfg(test)]
mod tests;
mod value;
mod working;

pub use compare::{Comparison, Times, compare};
pub use cutter::{Choice, Cutter};
pub use explain::{ForcedCost, Forcer, Forcing, Rounding, forced_cost, forcing};
pub use path::{Edge, StateGraph, state_graph};
pub use preset::Preset;
pub use problem::{Demand, Kept, NoPlan, Problem};
pub use selection::{Plan, Step, select};
pub use sensitivity::{Span, sensitivity};
pub use settings::{Machining, Material, Settings, TimeModel};
pub use value::InvalidValue;
pub use working::{Working, working};
