//! What all views share: the job, its answer, and what is selected.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::actions::Action;
use super::document::Document;
use super::layers::Layer;
use super::pipeline::Insights;
use super::task::{Same, Workers};
use crate::geometry::Point;
use crate::job::{Answer, Batch, BatchPart, Entry, Source};
use crate::part::Feature;
use crate::plan::NoPlan;
use crate::text::Unit;

/// What the upper half of the window shows.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum View {
    Plan,
    Coverage,
    Solid,
    Cutters,
}

impl View {
    pub const ALL: [(Self, &str); 4] = [
        (Self::Plan, "Plan view"),
        (Self::Coverage, "Coverage"),
        (Self::Solid, "3D view"),
        (Self::Cutters, "Cutter list"),
    ];
}

/// What the lower half shows.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Detail {
    Features,
    Area,
    Comparison,
    States,
    Sensitivity,
    Smallest,
}

impl Detail {
    pub const ALL: [(Self, &str); 6] = [
        (Self::Features, "Features"),
        (Self::Area, "Area by size"),
        (Self::Comparison, "Shared or separate"),
        (Self::States, "States"),
        (Self::Sensitivity, "How safe"),
        (Self::Smallest, "Why so small"),
    ];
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
    pub recent_jobs: Vec<PathBuf>,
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
            recent_jobs: Vec::new(),
        }
    }
}

#[derive(Default)]
pub struct Selection {
    /// A place in the job's entries.
    pub entry: usize,
    /// A place in that part's features. Without one, its largest milled feature is meant.
    pub feature: Option<usize>,
    /// A place in the batch's cutters. Without one, the plan's first is meant.
    pub cutter: Option<usize>,
    /// A floor chosen apart from the feature's own.
    pub floor: Option<usize>,
    /// A spot that the coverage view is to zoom in on.
    pub go_to: Option<Point>,
}

/// The selected part, once it has geometry.
pub struct Selected {
    batch: Arc<Batch>,
    /// Its place in the batch.
    pub place: usize,
    /// The selected feature's place in the part; `None` if nothing is milled.
    pub feature: Option<usize>,
    pub sliced: Same<crate::job::Sliced>,
}

impl Selected {
    /// The part's side of the batch.
    pub fn part(&self) -> Option<&BatchPart> {
        self.batch.part_at(self.place)
    }

    /// The places of the milled features.
    pub fn milled(&self) -> &[usize] {
        self.part().map_or(&[], |part| &part.milled)
    }

    pub fn feature(&self) -> Option<&Feature> {
        self.sliced.part.features.get(self.feature?)
    }

    pub fn side(&self) -> usize {
        self.feature().map_or(0, |feature| feature.side)
    }

    /// `pocket 3`.
    pub fn feature_name(&self, feature: usize) -> String {
        let number = self.milled().binary_search(&feature).map_or(0, |i| i + 1);
        format!(
            "{} {number}",
            crate::report::words::feature_kind(
                &self.sliced.part,
                &self.sliced.part.features[feature]
            )
        )
    }

    /// The deepest milled feature of a side that holds the point, and for which `suits` holds.
    pub fn feature_at(
        &self,
        side: usize,
        point: Point,
        suits: impl Fn(&Feature) -> bool,
    ) -> Option<usize> {
        let holds = |feature: &Feature| {
            feature.side == side
                && suits(feature)
                && feature.void.contains(point)
                && feature.target.contains(point)
        };
        self.milled().iter().copied().rfind(|&i| holds(&self.sliced.part.features[i]))
    }
}

pub struct State {
    pub document: Document,
    pub preferences: Preferences,
    pub selection: Selection,
    /// The latest batch, which may lag behind the job for a moment.
    pub batch: Arc<Batch>,
    /// The plan for that very batch.
    pub outcome: Option<Result<Arc<Answer>, NoPlan>>,
    pub insights: Option<Arc<Insights>>,
    /// Whether files are being read, so that the plan is not yet the job's.
    pub is_behind: bool,
    pub changed_files: Vec<Source>,
    /// To be performed before the next frame.
    pub actions: Vec<Action>,
    pub status: String,
    pub shows_help: bool,
    pub workers: Workers,
}

impl State {
    pub fn new(context: &egui::Context) -> Self {
        Self {
            document: Document::default(),
            preferences: Preferences::default(),
            selection: Selection::default(),
            batch: Arc::default(),
            outcome: None,
            insights: None,
            is_behind: false,
            changed_files: Vec::new(),
            actions: Vec::new(),
            status: String::new(),
            shows_help: false,
            workers: Workers::new(context),
        }
    }

    pub fn unit(&self) -> Unit {
        self.preferences.unit
    }

    pub fn answer(&self) -> Option<Arc<Answer>> {
        self.outcome.as_ref()?.as_ref().ok().cloned()
    }

    /// Where the batch has a job's entry.
    pub fn place_of(&self, entry: usize) -> Option<usize> {
        let wanted = self.document.job.entries.get(entry)?;
        let is_it = |known: &Entry| known.source == wanted.source && known.bodies == wanted.bodies;
        let holds = |&place: &usize| {
            self.batch
                .parts
                .get(place)
                .is_some_and(|part| is_it(part.as_ref().map_or_else(|e| &e.entry, |p| &p.entry)))
        };
        std::iter::once(entry).chain(0..self.batch.parts.len()).find(holds)
    }

    pub fn selected(&self) -> Option<Selected> {
        let place = self.place_of(self.selection.entry)?;
        let part = self.batch.part_at(place)?;
        let features = &part.sliced.part.features;
        let chosen =
            self.selection.feature.filter(|feature| part.milled.binary_search(feature).is_ok());
        let largest = || {
            part.milled
                .iter()
                .copied()
                .min_by(|&a, &b| features[b].area.total_cmp(&features[a].area))
        };
        Some(Selected {
            batch: self.batch.clone(),
            place,
            feature: chosen.or_else(largest),
            sliced: Same(part.sliced.clone()),
        })
    }

    /// The selected cutter's place in the batch.
    pub fn cutter(&self) -> Option<usize> {
        let planned = || self.answer()?.plan.steps.first().map(|step| step.cutter);
        Some(
            self.selection
                .cutter
                .or_else(planned)
                .unwrap_or(0)
                .min(self.batch.cutters.len().checked_sub(1)?),
        )
    }

    pub fn select_part(&mut self, entry: usize) {
        if self.selection.entry != entry {
            self.selection =
                Selection { entry, cutter: self.selection.cutter, ..Selection::default() };
        }
    }

    pub fn select_feature(&mut self, feature: usize) {
        (self.selection.feature, self.selection.floor) = (Some(feature), None);
    }
}
