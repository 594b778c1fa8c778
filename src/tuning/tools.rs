//! What tools can do, where the tool list does not say.

/// Corner radii and fillet radii that differ by less than this are the same size, in mm. It covers
/// the rounding of inch sizes in tool lists and drawings.
pub const SAME_RADIUS: f64 = 0.02;

/// The rise of a twist drill's point for each mm of radius. The usual 118° point is 0.3 diameters
/// long.
pub const DRILL_POINT_SLOPE: f64 = 0.6;

/// An end mill that states no length is assumed to reach this many diameters deep. Few reach
/// further, so deeper roughing gets a warning, and a deeper hole is not milled.
pub const USUAL_REACH: f64 = 6.0;

/// A drill suits a hole whose diameter differs from its own by up to this much, in mm. Tool lists
/// round inch and wire sizes by about as much.
pub const SAME_DRILL: f64 = 0.03;

/// The largest end mill that mills a hole, as a fraction of the hole's diameter. A larger one has
/// no room for a helix.
pub const MAX_HELIX_CUTTER_RATIO: f64 = 0.9;

/// How many fillet radii are each tried alone with a bull nose. Every trial is a whole search.
pub const MAX_FILLET_RADII_TRIED: usize = 4;
