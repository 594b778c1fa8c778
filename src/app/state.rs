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
use crate::geometry::{Bounds, Point};
use crate::job::{Account, Answer, Batch, BatchPart, Entry, Source};
use crate::part::Slab;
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
    /// Whether the 3D view shows the stock as the plan leaves it.
    pub shows_stock: bool,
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
            shows_stock: false,
            recent_jobs: Vec::new(),
        }
    }
}

#[derive(Default)]
pub struct Selection {
    /// A place in the job's entries.
    pub entry: usize,
    /// A place in that part's slabs. Without one, its largest feature is meant.
    pub slab: Option<usize>,
    /// A place in the batch's cutters. Without one, the plan's first is meant.
    pub cutter: Option<usize>,
    /// The depth of a level chosen apart from the slab's own.
    pub floor: Option<f64>,
    /// A spot that the coverage view is to zoom in on.
    pub go_to: Option<Point>,
}

/// The selected part, once it has geometry.
pub struct Selected {
    batch: Arc<Batch>,
    /// Its place in the batch.
    pub place: usize,
    /// The selected slab's place in the part; `None` if nothing is milled.
    pub slab: Option<usize>,
    pub sliced: Same<crate::job::Sliced>,
}

impl Selected {
    /// The part's side of the batch.
    pub fn part(&self) -> Option<&BatchPart> {
        self.batch.part_at(self.place)
    }

    pub fn slab(&self) -> Option<&Slab> {
        self.sliced.part.slabs.get(self.slab?)
    }

    pub fn side(&self) -> usize {
        self.slab().map_or(0, |slab| slab.side)
    }

    /// `pocket 3`, or `terrace of pocket 3`.
    pub fn slab_name(&self, slab: usize) -> String {
        crate::report::words::slab_name(&self.sliced.part, slab)
    }

    /// The deepest slab of a side that holds the point, and for which `suits` holds.
    pub fn slab_at(
        &self,
        side: usize,
        point: Point,
        suits: impl Fn(&Slab) -> bool,
    ) -> Option<usize> {
        self.sliced.part.slabs.iter().rposition(|slab| {
            slab.side == side
                && suits(slab)
                && slab.section.contours[0].bounds().overlaps(Bounds::around([point]))
                && slab.target.near(Bounds::around([point])).contains(point)
        })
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
    /// The files of every tool library that has been imported, which no export may replace.
    pub library_files: Vec<PathBuf>,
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
            library_files: Vec::new(),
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

    /// Where the plan takes the metal of a job's entry.
    pub fn account(&self, entry: usize) -> Option<Account> {
        self.answer()?.accounts.get(self.place_of(entry)?).cloned()
    }

    pub fn selected(&self) -> Option<Selected> {
        let place = self.place_of(self.selection.entry)?;
        let part = self.batch.part_at(place)?;
        let (slabs, groups) = (&part.sliced.part.slabs, &part.sliced.part.groups);
        let chosen = self.selection.slab.filter(|&slab| slab < slabs.len());
        let mains = groups.iter().map(|group| group.main);
        let largest = || mains.min_by(|&a, &b| slabs[b].area.total_cmp(&slabs[a].area));
        Some(Selected {
            batch: self.batch.clone(),
            place,
            slab: chosen.or_else(largest),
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

    pub fn select_slab(&mut self, slab: usize) {
        (self.selection.slab, self.selection.floor) = (Some(slab), None);
    }
}
