//! Divides the work on a part among its setups. Each setup finds the stock that the earlier ones left.
//!
//! [`directions`] proposes the setups from what each direction sees ([`access`]), and [`search`]
//! tries others against the minutes of a plan. For one list of directions, each is sliced as if it
//! were alone ([`slices`]). Then they are taken in [`sequence`]: a setup keeps the levels
//! ([`allocate`]) and the [`holes`] that still have metal, and the stock loses what any choice of tools
//! is sure to cut there ([`roughing`]).

mod access;
mod allocate;
mod bores;
mod completion;
mod corners;
mod directions;
mod faces;
mod halves;
mod holes;
mod known_levels;
mod rest_material;
mod roughing;
mod search;
mod sequence;
mod sheet;
mod slices;
mod surfacing;

pub use roughing::CoveredPart;
pub use search::set_up;
