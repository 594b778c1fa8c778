//! How tool paths enter, cut and link.

/// A tool is not sent to a level for less rest material than this, in mm². It is below the accuracy
/// of the areas, so it may be rounding and not metal.
pub const MIN_CUT_AREA: f64 = 1e-3;
