//! The work that one tool has on one level.

use crate::cutter::Tip;
use crate::part::Level;
use crate::toolpath::FinishPass;
use crate::tuning::toolpath::MIN_CUT_AREA;

/// How much of one level one tool can machine.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ToolCoverage {
    /// Whether the tool is long enough for the level.
    pub reaches: bool,
    /// The area that it could cover, in mm².
    pub area: f64,
}

/// Asks a tool to clear the rest material that another has left. Tools are indices into the
/// planner's list, which has the largest first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Task {
    pub tool: usize,
    /// The previous tool on the level, or `None` for untouched stock.
    pub previous: Option<usize>,
}

/// Whether a tool is sent to a level. It covers `covered_area` of the level, and `rest_area` of
/// that is rest material from the `previous` tool.
pub fn has_work(
    level: &Level,
    tip: Tip,
    previous: Option<Tip>,
    covered_area: f64,
    rest_area: f64,
) -> bool {
    rest_area > MIN_CUT_AREA
        || (covered_area > MIN_CUT_AREA && FinishPass::changes_floor_corner(level, tip, previous))
}
