//! When a feature counts as finished, and how long the search for the best set may run.
//!
//! The searches are limited by counts and not by seconds, so that a job gives the same plan on
//! every computer.

/// A cavity with slopes counts as roughed once this fraction is gone of the volume that the
/// available cutters could remove.
pub const ROUGHED_FRACTION: f64 = 0.8;

/// Roughing may always leave this much in a cavity with slopes, in mm³. A chamfer mill or a ball
/// removes it in passing, so it is not worth another cutter.
pub const NEGLIGIBLE_REST_VOLUME: f64 = 10.0;

/// Roughing never leaves more than this in a cavity with slopes, in mm³. A fifth of a large cavity would be far
/// more than a ball end mill can take in passing.
pub const MAX_REST_VOLUME: f64 = 5000.0;

/// The search first proves its set to within this fraction of the best time, which is just under 1%.
/// That takes far fewer steps than proving it exactly.
pub const FIRST_GAP: f64 = 0.009;

/// The effort that it may spend on that, counted roughly in visits to one edge of a graph.
pub const FIRST_EFFORT: usize = 150_000_000;

/// For a large batch the limit is this much for each tool of each piece of work, so that the
/// effort grows with the batch.
pub const FIRST_EFFORT_PER_STATE: usize = 5000;

/// It then tries to close the gap, until it has spent this effort in all.
pub const LAST_EFFORT: usize = 130_000_000;

/// By paths, the first search sees only lower bounds, and just finds a set to time. So it gets only this effort.
pub const ROUGH_EFFORT: usize = LAST_EFFORT / 10;

/// The search is then repeated as lower bounds give way to real times. Once those rounds have
/// spent this effort, the moves of all remaining edges are made instead.
pub const EFFORT_ON_BOUNDS: usize = LAST_EFFORT;

/// The effort for one setup's choice among the tools of a set. It is rarely reached.
pub const SETUP_EFFORT: usize = 2_000_000;

/// The most passes that improve the lower bound at one node of the search.
pub const MAX_PASSES: usize = 60;

/// The search branches once three passes have closed less than this fraction of a node's gap.
pub const MIN_PASS_GAIN: f64 = 0.1;

/// The most partial runs of end mills that are tried for a cavity whose levels differ in the cutters
/// that reach them. If there are more, the plan has a gap.
pub const MAX_RUNS_TRIED: usize = 2000;

/// The most cases that are tried for cavities that depend on each other, such as nested pockets. If
/// there are more, the plan has a gap.
pub const MAX_NEED_CASES_TRIED: usize = 1000;

/// The chart of the best set against loading time stops after this many searches that were cut
/// short, because those take long and prove nothing.
pub const MAX_UNPROVEN_SEARCHES: usize = 6;

/// How many radii for sharp inside corners are offered to the planner.
pub const MAX_CORNER_RADII_OFFERED: usize = 3;

/// How many such radii are tried. Every trial is a whole search.
pub const MAX_CORNER_RADII_TRIED: usize = 8;

/// A corner radius is offered if it saves this many minutes more than the one before it. Less would
/// not show in a time with one decimal.
pub const MIN_CORNER_RADIUS_SAVING: f64 = 0.05;

/// Up to this many setups, all running orders are tried. More are ordered by simulated annealing.
pub const MAX_SETUPS_FOR_FULL_SEARCH: usize = 8;

/// Up to this many setups, they are ordered afresh for each change that might save a swap.
pub const MAX_SETUPS_TO_REORDER: usize = 6;

/// The work that annealing may do: the number of orders that it tries, times the setups in each.
pub const ANNEALING_WORK_LIMIT: usize = 4_000_000;
