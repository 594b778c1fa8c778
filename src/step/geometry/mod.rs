//! Reads points, placements, curves and surfaces, and converts them to mm and radians.

mod conics;
mod curves;
mod placement;
mod splines;
mod surfaces;
mod units;

pub use units::Units;
