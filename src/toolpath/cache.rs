//! Keeps a part's path times, so that a new loading time or quantity makes no new paths.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use oxc_index::IndexVec;

use super::link::cavities_in_order;
use super::{Machine, PartTimes, Planner, Tool, ToolCoverage};
use crate::part::{LevelId, Part};

/// The times for this many sets of feeds are kept, so that the planner can switch between a few.
const CACHED_TOOLINGS: usize = 4;

/// Everything besides a part's shape that its paths depend on.
#[derive(Debug, PartialEq)]
pub struct Tooling {
    pub tools: Vec<Tool>,
    /// For each level, how much of it each tool can machine.
    pub coverage: IndexVec<LevelId, Vec<ToolCoverage>>,
    pub machine: Machine,
}

impl Tooling {
    pub fn planner<'a>(&'a self, part: &'a Part) -> Planner<'a> {
        Planner::new(part, &self.tools, &self.coverage, &self.machine)
    }
}

/// What has been computed about the paths of one part.
#[derive(Debug, Default)]
pub struct PathCache {
    /// The latest first.
    times: Mutex<Vec<(Tooling, Arc<PartTimes>)>>,
    order: OnceLock<Vec<LevelId>>,
}

impl PathCache {
    /// The time of each tool after each other tool.
    pub fn times(&self, part: &Part, tooling: Tooling) -> Arc<PartTimes> {
        if let Some((_, times)) = self.locked().iter().find(|(cached, _)| *cached == tooling) {
            return times.clone();
        }
        // The lock is not held here: while it waits for others, this thread may be given the same part.
        let times = Arc::new(tooling.planner(part).times());
        let mut cached = self.locked();
        cached.insert(0, (tooling, times.clone()));
        cached.truncate(CACHED_TOOLINGS);
        times
    }

    /// All levels of the part, in the order in which a tool comes to them.
    pub fn machining_order(&self, part: &Part) -> &[LevelId] {
        self.order.get_or_init(|| {
            let cavities = part.setups.indices().flat_map(|setup| cavities_in_order(part, setup));
            let order: Vec<_> = cavities.flat_map(|cavity| cavity.levels).collect();
            debug_assert_eq!(order.len(), part.levels.len());
            order
        })
    }

    fn locked(&self) -> MutexGuard<'_, Vec<(Tooling, Arc<PartTimes>)>> {
        self.times.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
