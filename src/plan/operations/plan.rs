//! The finished plan, and the totals that are read from its operations.

use oxc_index::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::operation::{Operation, OperationKind, Target, Usage};
use crate::cutter::Cutter;
use crate::part::{Drilling, Hole, SetupId};
use crate::plan::magazine::MagazineRun;
use crate::plan::{CutterId, OperationId, PartId, RestArea, ToolId};
use crate::text::{Unit, format_number};
use crate::tuning::operations::MIN_REPORTED_AREA;

/// Where a tool of a plan comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ToolSource {
    /// This end mill of the tool list.
    EndMill(CutterId),
    /// A drill or finishing tool of the tool list.
    Listed,
    /// The tool list has nothing suitable, so a typical tool stands in.
    Typical,
}

/// A tool that the plan loads, with the sums over its operations.
#[derive(Clone, Debug, PartialEq)]
pub struct PlannedTool {
    pub cutter: Cutter,
    pub source: ToolSource,
    /// The T number on the setup sheet and in the G-code: its own, or else a free one.
    pub number: u32,
    pub usage: Usage,
    /// How often it is replaced because it is worn.
    pub reloads: u32,
    /// The minutes for its first loading, its reloads, and each return to the magazine after a swap.
    pub loading_time: f64,
}

impl PlannedTool {
    /// Its id in the tool list, if it is an end mill.
    pub fn end_mill(&self) -> Option<CutterId> {
        match self.source {
            ToolSource::EndMill(id) => Some(id),
            ToolSource::Listed | ToolSource::Typical => None,
        }
    }

    /// In minutes.
    pub fn cutting_time(&self) -> f64 {
        self.usage.minutes()
    }
}

/// A size of hole that an end mill makes sooner than a drill would.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MilledSize {
    pub diameter: f64,
    pub cutter: CutterId,
    /// The minutes that a drill would have taken, with its loading. They are no part of the plan.
    pub drill_time: f64,
}

/// Minutes spent on a batch.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Times {
    pub loading: f64,
    pub cutting: f64,
}

impl Times {
    pub fn total(&self) -> f64 {
        self.loading + self.cutting
    }
}

/// The operations that make a batch, and the tools that they use.
///
/// [`Draft::finish`](super::Draft::finish) makes it, and derives the tools' figures and the
/// magazine from the operations. Nothing changes it afterwards.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plan {
    /// In running order.
    pub operations: IndexVec<OperationId, Operation>,
    /// A tool that is forced in may have no operation.
    pub tools: IndexVec<ToolId, PlannedTool>,
    /// The swaps between setups. `None` if all tools fit in the magazine at once.
    pub magazine: Option<MagazineRun>,
    /// `None` if the set of end mills is proven best. Otherwise the search was cut short, and no set
    /// is quicker by more than these minutes.
    pub gap: Option<f64>,
    /// The area that the end mills leave on all pieces, although the tool list has one small enough.
    pub rest: RestArea,
    pub milled_sizes: Vec<MilledSize>,
    /// Whether some sharp floor corner keeps a radius, because only bull noses reach it.
    pub leaves_rounded_floors: bool,
    /// For each part, the faces that bull noses, drills and finishing tools make. It has no entry if
    /// only end mills are planned.
    pub finished_faces: FxHashMap<PartId, FxHashSet<usize>>,
}

impl Plan {
    /// The loading and cutting time of all tools.
    pub fn times(&self) -> Times {
        let mut times = Times::default();
        for tool in &self.tools {
            times.loading += tool.loading_time;
            times.cutting += tool.cutting_time();
        }
        times
    }

    /// In minutes.
    pub fn total_time(&self) -> f64 {
        self.times().total()
    }

    /// The end mills, largest first. They are the first of the tools.
    pub fn end_mills(&self) -> impl Iterator<Item = (CutterId, &PlannedTool)> {
        self.tools.iter().map_while(|tool| Some((tool.end_mill()?, tool)))
    }

    /// The ids of the end mills among the plan's tools.
    pub fn end_mill_tools(&self) -> impl Iterator<Item = ToolId> {
        self.tools.indices().take(self.end_mills().count())
    }

    /// The ids of the end mills in the tool list, largest first.
    pub fn cutters(&self) -> Vec<CutterId> {
        self.end_mills().map(|(id, _)| id).collect()
    }

    /// The drills and finishing tools.
    pub fn other_tools(&self) -> &[PlannedTool] {
        &self.tools.raw[self.end_mills().count()..]
    }

    /// `None` if the plan does not load this end mill.
    pub fn tool_of(&self, cutter: CutterId) -> Option<ToolId> {
        self.tools.position(|tool| tool.end_mill() == Some(cutter))
    }

    pub fn operations_of(&self, tool: ToolId) -> impl Iterator<Item = &Operation> {
        self.operations.iter().filter(move |operation| operation.tool == tool)
    }

    pub fn operations_on(&self, part: PartId) -> impl Iterator<Item = &Operation> {
        self.operations.iter().filter(move |operation| operation.part == part)
    }

    /// The operations of one setup, in running order.
    pub fn operations_in(&self, part: PartId, setup: SetupId) -> impl Iterator<Item = &Operation> {
        self.operations_on(part).filter(move |operation| operation.setup == setup)
    }

    /// The sums over one tool's operations of one kind.
    pub fn usage(&self, tool: ToolId, kind: OperationKind) -> Usage {
        Usage::of(self.operations_of(tool).filter(|operation| operation.kind == kind))
    }

    /// The sums over the operations that mill one size of hole.
    pub fn usage_for(&self, size: &MilledSize) -> Usage {
        Usage::of(self.operations.iter().filter(|operation| {
            matches!(operation.target, Target::Holes { diameter, .. } if diameter == size.diameter)
        }))
    }

    /// Whether an end mill makes holes of this size in place of a drill.
    pub fn mills(&self, hole: &Hole) -> bool {
        self.milled_sizes.iter().any(|size| Drilling::is_same_size(size.diameter, hole.diameter))
    }

    /// Sentences on what the plan leaves uncut, and on a search that was cut short.
    pub fn warnings(&self, unit: Unit) -> Vec<String> {
        let mut warnings = Vec::new();
        for (area, cause) in [
            (self.rest.too_deep, "no cutter that is small enough reaches so deep"),
            (self.rest.forced_out, "the cutters that could remove it are forced out"),
        ] {
            if area >= MIN_REPORTED_AREA {
                warnings.push(format!("{} stays uncut because {cause}.", unit.area(area)));
            }
        }
        if let Some(gap) = self.gap {
            let gap = format_number((gap * 100.0).ceil() / 100.0, 2);
            warnings.push(format!(
                "The search was cut short. Another set may be up to {gap} min faster."
            ));
        }
        if self.leaves_rounded_floors {
            warnings.push(
                "Some sharp floors keep a bull nose's corner, since no flat end mill reaches them."
                    .to_owned(),
            );
        }
        warnings
    }
}
