//! The state that all pocketing paths of one part share.

use std::sync::Arc;

use oxc_index::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::geometry::PathGeometry;
use super::level::LevelPaths;
use super::task::{Task, ToolCoverage, Tooling, has_work};
use super::void_offsets::VoidOffsets;
use crate::cutter::Tip;
use crate::geometry::Element;
use crate::part::{Level, LevelId, Part, SetupId};
use crate::toolpath::link::{Cavity, cavities_in_order};
use crate::toolpath::{Machine, Tool};
use crate::tuning::quote::MAX_FINISH_PASS;

/// Makes the paths of one part, for any choice among its tools.
pub struct Planner<'a> {
    pub(super) part: &'a Part,
    pub(super) tools: &'a [Tool],
    pub(super) machine: &'a Machine,
    /// For each level, how much of it each tool can machine.
    pub(super) coverage: &'a IndexVec<LevelId, Vec<ToolCoverage>>,
    /// The levels that get no moves, because their paths or those of a level above have failed.
    pub(super) is_skipped: IndexVec<LevelId, bool>,
    pub(super) level_paths: IndexVec<LevelId, LevelPaths<'a>>,
    /// The cavities of each setup, in machining order.
    pub(super) cavities: IndexVec<SetupId, Vec<Cavity>>,
}

impl<'a> Planner<'a> {
    pub fn new(part: &'a Part, geometry: &'a PathGeometry) -> Self {
        let Tooling { tools, coverage, machine } = &*geometry.tooling;
        debug_assert_eq!(coverage.len(), part.levels.len());
        let mut by_void = FxHashMap::default();
        let level_paths = part.levels.iter_enumerated().map(|(id, Level { void, .. })| {
            let offsets = by_void
                .entry(Arc::as_ptr(void))
                .or_insert_with(|| Arc::new(VoidOffsets::new(void)));
            LevelPaths::new(part, id, offsets.clone(), geometry)
        });
        let mut level_paths: IndexVec<LevelId, _> = level_paths.collect();
        let is_finishing = tools.iter().any(|tool| tool.allowance > 0.0);
        for (id, level) in part.levels.iter_enumerated() {
            if let Some(above) = level.parent.filter(|_| level.stepped_cavity != id) {
                level_paths[above].levels_below.push(id);
                level_paths[id].is_odd_terrace =
                    level.is_terrace() && !level_paths[above].is_odd_terrace;
                if is_finishing
                    && level_paths[above].has_wall_allowance
                    && shares_wall(level, &part.levels[above])
                {
                    level_paths[above].has_wall_allowance = false;
                }
            }
        }
        Self {
            part,
            tools,
            machine,
            coverage,
            is_skipped: index_vec![false; part.levels.len()],
            level_paths,
            cavities: part.setups.indices().map(|setup| cavities_in_order(part, setup)).collect(),
        }
    }

    /// Skips the cavities of these levels, and all levels below them: they get no moves.
    pub(super) fn skip_levels(&mut self, levels: &[LevelId]) {
        for &level in levels {
            self.is_skipped[self.part.levels[level].stepped_cavity] = true;
        }
        for (id, level) in self.part.levels.iter_enumerated() {
            self.is_skipped[id] |= level.parent.is_some_and(|parent| self.is_skipped[parent]);
        }
    }

    /// The levels that are skipped, and so get no moves.
    pub fn skipped_levels(&self) -> Vec<LevelId> {
        self.is_skipped.indices().filter(|&level| self.is_skipped[level]).collect()
    }

    /// The area that a task removes from a level, in mm². `None` if it has no work there.
    pub(super) fn removed_area(&self, id: LevelId, task: Task) -> Option<f64> {
        let by_tool = &self.coverage[id];
        let ToolCoverage { reaches, area } = by_tool[task.tool];
        let rest_area = area - task.previous.map_or(0.0, |previous| by_tool[previous].area);
        let (tip, previous_tip) = self.tips(task);
        (reaches && has_work(&self.part.levels[id], tip, previous_tip, area, rest_area))
            .then_some(rest_area)
    }

    /// The tips of a task's tool and of the previous tool.
    pub(super) fn tips(&self, task: Task) -> (Tip, Option<Tip>) {
        (self.tools[task.tool].tip, task.previous.map(|previous| self.tools[previous].tip))
    }
}

/// Whether a level comes so close to a wall of the ledge above it that an allowance there would be in the way.
fn shares_wall(level: &Level, ledge: &Level) -> bool {
    level.is_open
        || level.section.elements().any(|edge| {
            ledge
                .void
                .tree()
                .is_near(&Element::line(edge.start, edge.end), MAX_FINISH_PASS + edge.sagitta())
        })
}
