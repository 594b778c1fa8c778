//! What tools can do, where the tool list does not say.

/// Corner radii and fillet radii that differ by less than this are the same size, in mm. It covers
/// the rounding of inch sizes in tool lists and drawings.
pub const SAME_RADIUS: f64 = 0.02;

/// The rise of a twist drill's point for each mm of radius. The usual 118° point is 0.3 diameters
/// long.
pub const DRILL_POINT_SLOPE: f64 = 0.6;
