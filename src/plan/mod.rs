mod compare;
mod cutter;
mod explain;
mod path;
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
pub use cutter::{Choice, Cutter, Preset};
pub use explain::{ForcedCost, Forcing, forced_cost, forcing};
pub use path::{Edge, StateGraph, state_graph};
pub use problem::{Demand, NoPlan, Problem};
pub use selection::{Plan, Step, select};
pub use sensitivity::{Span, sensitivity};
pub use settings::{Machining, Material, Settings, TimeModel};
pub use value::InvalidValue;
pub use working::{Working, working};
