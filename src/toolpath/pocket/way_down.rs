//! The stock that may lie over a nested cavity, and the tools that remove it.

use super::part_times::WayDown;
use super::planner::Planner;
use crate::part::{Level, LevelId};
use crate::tuning::toolpath::MIN_CUT_AREA;

impl Planner<'_> {
    /// The levels that must be open before a tool can come down to the cavity that starts at `top`.
    ///
    /// That is the level directly above, which in turn needs the one above it. But where a drill or an
    /// earlier setup has taken some of a level, its tools need not open all that is over it.
    pub(super) fn ways_down(&self, top: LevelId) -> Vec<WayDown> {
        let levels = &self.part.levels;
        let mut ways = Vec::new();
        for level in self.part.level_and_ancestors(top).skip(1) {
            let mut tools = 0..self.tools.len();
            let clearing = tools.find(|&tool| self.clears_over(level, tool, &levels[top]));
            ways.push(WayDown { level, first_clearing_tool: clearing.unwrap_or(usize::MAX) });
            if levels[level].section.area() - levels[level].area <= MIN_CUT_AREA {
                break;
            }
        }
        ways
    }

    /// Whether a tool leaves nothing on a level that is over the level `below`. On an open level a
    /// tool also works beside the level itself, so any rest material may be in its way.
    fn clears_over(&self, level: LevelId, tool: usize, below: &Level) -> bool {
        !below.is_open
            && self.coverage[level][tool].area > MIN_CUT_AREA
            && self.level_paths[level].rest_material(self.tools, tool).overlap(&below.section)
                <= MIN_CUT_AREA
    }
}
