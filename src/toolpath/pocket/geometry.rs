//! The rings, the rest material and the passes that have been made for a part. Each is made when it is first needed, and
//! then serves every run of tools.

use std::sync::{Arc, OnceLock};

use oxc_index::IndexVec;

use super::rings::Rings;
use super::task::Tooling;
use crate::geometry::Region;
use crate::part::LevelId;
use crate::toolpath::link::Cluster;
use crate::toolpath::stock::StockRegion;

/// The geometry of one part's paths, for one list of tools.
pub struct PathGeometry {
    pub tooling: Arc<Tooling>,
    pub(super) levels: IndexVec<LevelId, LevelGeometry>,
}

impl PathGeometry {
    pub fn new(tooling: Arc<Tooling>) -> Self {
        let level = |_| LevelGeometry {
            by_tool: tooling.tools.iter().map(|_| OnceLock::new()).collect(),
            ..LevelGeometry::default()
        };
        Self { levels: tooling.coverage.iter().map(level).collect(), tooling }
    }
}

impl std::fmt::Debug for PathGeometry {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("PathGeometry").finish_non_exhaustive()
    }
}

#[derive(Default)]
pub(super) struct LevelGeometry {
    pub section: OnceLock<StockRegion>,
    pub adjacent_stock: OnceLock<StockRegion>,
    /// The terrace step of every tool that reaches all levels below, and leaves nothing near them.
    pub bare_step: OnceLock<Arc<StockRegion>>,
    by_tool: Vec<OnceLock<Box<ToolGeometry>>>,
}

impl LevelGeometry {
    pub fn of_tool(&self, tool: usize) -> &ToolGeometry {
        self.by_tool[tool].get_or_init(Box::default)
    }
}

/// The geometry of one tool on one level.
#[derive(Default)]
pub(super) struct ToolGeometry {
    pub rings: Rings,
    /// The same rings, trimmed to the terrace step. That is the same whichever tool came before.
    pub step_rings: Rings,
    /// The ring right along the walls, where roughing leaves an allowance.
    pub wall_ring: Rings,
    /// For a cut-out, the cores that are held and those that are not.
    pub cores: OnceLock<Option<Box<[StockRegion; 2]>>>,
    /// The passes over the untouched level and over its terrace step. Every previous tool that does not
    /// fit into the level leaves the tool one of these.
    pub first_passes: [OnceLock<Option<Arc<[Cluster]>>>; 2],
    /// The constant-engagement pass over the untouched level, if one is possible.
    pub constant_engagement: OnceLock<Option<Arc<[Cluster]>>>,
    /// The rest material that the tool leaves on the level.
    pub rest: OnceLock<StockRegion>,
    /// The part of that which lies in the level's target.
    pub rest_in_target: OnceLock<Region>,
    /// The stock that is left on a terrace once the tool has cut the levels below it.
    pub terrace_step: OnceLock<Arc<StockRegion>>,
}
