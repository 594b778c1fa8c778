//! Parses the text of a STEP file (ISO 10303-21) into entities, whatever they mean.

mod entity;
mod exchange;
mod parallel;
mod parser;
pub mod strings;

pub use entity::{Entity, Fields};
pub use exchange::Exchange;
pub use parser::OnFault;
