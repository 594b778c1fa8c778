//! How a part is oriented, and how it is divided into features, terraces and holes.

// Choosing the up direction. The costs are fractions of the volume to remove.

/// How many normals of flat faces are candidates for up, largest face first. The limit bounds the
/// search on parts with many facets.
pub const MAX_UP_NORMALS: usize = 15;

/// How many cylinder axes are candidates for up besides those normals, largest radius first.
pub const MAX_UP_CYLINDER_AXES: usize = 3;

/// How many candidate axes are sampled with rays, which is the slow part of the choice.
pub const MAX_UP_AXES_SAMPLED: usize = 5;

/// The weight of an axis's horizontal area when the axes to sample are picked. It is small, so it
/// mostly breaks ties between axes with the same fraction of vertical and horizontal surface.
pub const UP_HORIZONTAL_AREA_WEIGHT: f64 = 0.1;

/// The depth of rest material assumed over a slope, in mm. Terraces leave half their height.
pub const REST_DEPTH_ON_SLOPES: f64 = 0.5;

/// The cost of each doubling of the part's height on the table. A machinist prefers a part that
/// lies flat, even if a little more material is left.
pub const UP_COST_PER_HEIGHT_DOUBLING: f64 = 0.07;

/// The most that the part's height can cost.
pub const MAX_UP_HEIGHT_COST: f64 = 0.2;

/// The cost of an axis along which no surface is vertical or horizontal, so that flat end mills
/// finish none of it. It falls to 0 when they finish all of it.
pub const UP_UNFINISHED_SURFACE_COST: f64 = 0.2;

// Levels and terraces.

/// A piece of the target with less area is dropped, in mm². It is below the accuracy promised for
/// areas.
pub const MIN_LEVEL_AREA: f64 = 0.01;

/// The most terraces on one slope. Past it the terrace height is doubled, to bound the run time.
pub const MAX_TERRACES_PER_SLOPE: f64 = 200.0;

/// The most terraces on all slopes of one setup together, for the same reason.
pub const MAX_TERRACES_PER_SETUP: f64 = 20_000.0;

/// The top of a slope starts no level of its own if that level would be thinner than the terrace
/// height divided by this. So thin a level is not worth a pass.
pub const THIN_LEVEL_DIVISOR: f64 = 10.0;

/// A very narrow sloped face counts as a vertical wall if it leans by less than this, in mm per mm
/// of height (about 0.3°). A machinist would not notice the lean.
pub const MAX_VERTICAL_WALL_LEAN: f64 = 0.005;

/// A flipped part with nothing to mill underneath gets its second setup only if a hole there
/// removes more than this, in mm³. Less is rounding error.
pub const MIN_SECOND_SETUP_HOLE_VOLUME: f64 = 0.001;

// Holes.

/// A wall must wrap further than this around its axis to be a hole, in degrees. The end of a slot
/// wraps 180°.
pub const MIN_HOLE_WRAP_DEGREES: u32 = 200;

/// A cone whose radius grows by less than this per mm (about 3.5°) is a bore wall with draft.
pub const MAX_HOLE_DRAFT: f64 = 0.06;

/// A cone whose radius grows by more than this per mm is blunt enough to be a drill point. That is
/// an included angle of 110° or more.
pub const MIN_DRILL_POINT_FLARE: f64 = 1.42;

/// A cone that narrows to less than this fraction of the hole's radius is a drill point, even if
/// its tip is flattened.
pub const MAX_DRILL_TIP_FRACTION: f64 = 0.25;

/// A polygonal opening needs this many flat walls to be read as a round hole. With fewer it was
/// probably drawn as a polygon.
pub const MIN_FACETED_HOLE_SIDES: usize = 16;

/// A through hole deeper than this many diameters is beyond common drills. It is drilled from both
/// ends if both have a setup.
pub const MAX_DRILL_DEPTH_DIAMETERS: f64 = 12.0;

/// A countersink's radius is at most this many hole radii, plus [`COUNTERSINK_RADIUS_ALLOWANCE`].
/// Countersinks are about twice the hole's size; a much wider cone is milled.
pub const MAX_COUNTERSINK_RATIO: f64 = 2.5;

/// See [`MAX_COUNTERSINK_RATIO`]. In mm; it admits an ordinary edge break on a very small hole.
pub const COUNTERSINK_RADIUS_ALLOWANCE: f64 = 1.0;

// Classifying faces.

/// The sine of the greatest lean from vertical that is called a draft: 10°.
pub const MAX_DRAFT_SINE: f64 = 0.174;

/// The widest slope that is called a chamfer, and the largest radius that is called a fillet, in
/// mm.
pub const MAX_EDGE_BREAK: f64 = 10.0;

/// A face that wraps further than this around its axis, in radians, is taken as part of a whole
/// cylinder or cone. Exporters split those into halves, while a fillet wraps about a quarter turn.
pub const MIN_FULL_ROUND_WRAP: f64 = 0.9 * std::f64::consts::PI;

/// A round under a wall is a floor fillet if its radius and its height differ by less than this
/// fraction, so that it is a quarter round.
pub const FLOOR_FILLET_TOLERANCE: f64 = 0.05;

/// A turned part has more than this fraction of its surface round about one axis or square to it.
pub const MIN_TURNED_FRACTION: f64 = 0.85;

/// A turned part also has more than this fraction of its surface in the round faces alone. That
/// rules out a thin disc, which is nearly all end faces.
pub const MIN_TURNED_ROUND_FRACTION: f64 = 0.15;

/// The round faces of a turned part reach this fraction of its greatest radius. That rules out a
/// boss on a plate.
pub const MIN_TURNED_RADIUS_FRACTION: f64 = 0.99;

/// A part with more than this fraction of its surface in curved faces is called freeform.
pub const MIN_FREEFORM_FRACTION: f64 = 0.25;

// Coverage.

/// Several kinks in a wall count as one sharp corner if together they turn by less than this, in
/// radians (137°). The end of a slot turns by 180°.
pub const MAX_SHARP_CORNER_TURN: f64 = 0.76 * std::f64::consts::PI;

/// How far a cutter's centre may be outside an open level, in cutter radii. Its first cut is one
/// radius outside, and the lead-in starts up to three radii beyond that.
pub const OPEN_LEVEL_APPROACH_RADII: f64 = 4.0;
