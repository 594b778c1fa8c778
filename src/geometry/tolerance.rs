//! The shared tolerances. Lengths are in mm, and derive from the fit tolerance.

/// A cutter that would cut deeper than this into a wall does not fit.
pub const FIT: f64 = 1e-3;

/// How far a cutter may overlap a wall and still fit. With [`CURVE`] and [`WELD`] it adds up to
/// [`FIT`], and it exceeds their sum, so that their errors never lose an exact fit.
pub const PLAY: f64 = 0.6 * FIT;

/// How far the arcs that approximate a spline or an ellipse may deviate from it.
pub const CURVE: f64 = 0.3 * FIT;

/// Points nearer than this are one point. CAD files round coordinates to about a tenth of it.
pub const WELD: f64 = 0.1 * FIT;

/// Computed points that are nearer than this differ only by rounding.
pub const SAME_POINT: f64 = FIT / 1000.0;

/// An arc with less sagitta than this counts as its chord: its centre is too far away to use.
pub const MIN_SAGITTA: f64 = WELD / 100.0;

/// Heights that differ by less than this are the same, so faces at such heights are one floor.
pub const SAME_HEIGHT: f64 = FIT;

/// Areas that differ by less than this, in mm², are equal.
pub const SAME_AREA: f64 = FIT * FIT;

/// A region narrower than this on average is only the gap between two copies of one curve.
pub const SLIVER: f64 = FIT;

/// Rounding error, with room to spare, of a distance on a part some metres long.
pub const NOISE: f64 = 1e-6 * FIT;

/// How far rounding may take an arc's sweep (in radians) or bulge past that of half a turn.
pub const HALF_TURN_SLACK: f64 = 1e-9;
