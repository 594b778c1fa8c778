//! The in-process stock: the metal that stands at one moment of a plan.
//!
//! [`InProcessStock`] is the blank minus what each setup has removed. A removal is a set of exact
//! prisms along that setup's spindle, so the model is valid from any direction. Two forms are
//! derived from it for one direction: a [`StockView`] finds the metal in a level, and [`Dexels`] are
//! a grid of samples that tool moves can cut. [`Obstacles`] are what a tool must clear.
//!
//! Within a setup, a point is given as x and y in the plan view, and z as the depth below Z0.

mod dexels;
mod grid;
mod height_map;
mod model;
mod obstacles;
mod prism;
mod probe;
mod raster;
mod removal;
mod side_removal;
mod sweep;
#[cfg(test)]
mod tests;
mod view;

pub use dexels::{Contact, Dexels, Span};
pub use grid::Grid;
pub use model::InProcessStock;
pub use obstacles::Obstacles;
pub use prism::Prism;
pub use probe::Probe;
pub use removal::Removal;
pub use sweep::Sweep;
pub use view::StockView;

use crate::geometry::tolerance::FIT;

/// Metal that is thinner than this, in mm, is only the gap between two copies of one face.
pub const MIN_THICKNESS: f64 = 5.0 * FIT;
