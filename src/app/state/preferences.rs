//! What the window remembers from one start to the next. The names here are a saved format.

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::layers::Layer;
use crate::job::MachineRecord;
use crate::text::Unit;

/// What the upper half of the window shows.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum View {
    Plan,
    Coverage,
    Solid,
    Cutters,
    Paths,
}

impl View {
    pub const ALL: [(Self, &str); 5] = [
        (Self::Plan, "Plan view"),
        (Self::Coverage, "Coverage"),
        (Self::Solid, "3D view"),
        (Self::Cutters, "Cutter list"),
        (Self::Paths, "Tool paths"),
    ];
}

/// What the lower half shows.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Detail {
    Features,
    Area,
    Comparison,
    States,
    Sensitivity,
    Smallest,
    Times,
    Tools,
    Magazine,
    Operations,
    Why,
}

impl Detail {
    pub const ALL: [(Self, &str); 11] = [
        (Self::Features, "Features"),
        (Self::Operations, "Operations"),
        (Self::Area, "Area by size"),
        (Self::Comparison, "Shared or separate"),
        (Self::States, "States"),
        (Self::Sensitivity, "How safe"),
        (Self::Why, "Why"),
        (Self::Smallest, "Why so small"),
        (Self::Times, "Times"),
        (Self::Tools, "Tools"),
        (Self::Magazine, "Magazine"),
    ];

    /// Whether the tab is shown only while all tools are planned.
    pub fn needs_all_tools(self) -> bool {
        matches!(self, Self::Tools | Self::Magazine)
    }

    pub fn is_offered(self, plans_all_tools: bool) -> bool {
        plans_all_tools || !self.needs_all_tools()
    }
}

/// What is remembered from one start to the next. A field that is missing takes its default.
#[derive(Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    pub unit: Unit,
    pub view: View,
    pub detail: Detail,
    pub layers: BTreeSet<Layer>,
    /// Whether the coverage view shows a whole floor and not one feature.
    pub whole_floor: bool,
    /// Whether the 3D view shows the stock as the plan leaves it.
    pub shows_stock: bool,
    pub recent_jobs: Vec<PathBuf>,
    /// The machines that the planner has saved.
    pub machines: Vec<MachineRecord>,
}

impl Default for Preferences {
    fn default() -> Self {
        let layers =
            [Layer::Stock, Layer::Obstruction, Layer::Allowed, Layer::Rest, Layer::Covered].into();
        Self {
            unit: Unit::default(),
            view: View::Plan,
            detail: Detail::Features,
            layers,
            whole_floor: true,
            shows_stock: false,
            recent_jobs: Vec::new(),
            machines: Vec::new(),
        }
    }
}
