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

/// The work that branch and bound may do, counted roughly in visits to one penalty or one rate.
pub const SEARCH_WORK_LIMIT: usize = 150_000_000;

/// Limits the time and memory of the lower bound: the penalties that it may hold, times the 64-bit
/// words in each. Leaving out the penalties of the largest sets only weakens the bound.
pub const MAX_PENALTIES: usize = 8_000_000;

/// With tool wear, the search first proves its set to within this fraction of the best time, which
/// is just under 1%. That takes far fewer steps than proving it exactly.
pub const FIRST_WEAR_GAP: f64 = 0.009;

/// The states that the search by paths keeps after each cutter. A narrow search finds a good set,
/// which lets the wide one rule out most states. If the wide one drops any, the plan has a gap.
pub const BEAM_WIDTHS: [usize; 2] = [30, 3000];

/// How many partial sets are tried in search of a smaller set that finishes the floor corners, when
/// the first such set overfills the magazine.
pub const MAX_COMPLETION_TRIES: usize = 20_000;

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

/// The work that annealing may do: the number of orders that it tries, times the setups in each.
pub const ANNEALING_WORK_LIMIT: usize = 4_000_000;
