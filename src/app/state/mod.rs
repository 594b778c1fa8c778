//! What all views share: the job, its answer, and what is selected.

mod command;
pub mod document;
pub mod layers;
pub mod pipeline;
mod preferences;
mod selection;
pub mod task;

use std::cell::RefCell;
use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;

pub use command::{Command, Edit, Pick, Purpose, Select, Show};
pub use preferences::{Detail, Preferences, View};
pub use selection::{Selected, SelectedOperation, Selection};

use crate::batch::{Answer, Batch};
use crate::job::{Entry, EntryId, Source};
use crate::part::Warning;
use crate::plan::{Account, CutterId, NoPlan, OperationId, PartId, PathCheck};
use crate::text::Unit;
use document::Document;
use pipeline::Insights;
use task::{Same, Workers};

pub struct State {
    pub document: Document,
    pub preferences: Preferences,
    pub selection: Selection,
    /// The latest batch, which may lag behind the job for a moment.
    pub batch: Arc<Batch>,
    /// The plan for that very batch.
    pub outcome: Option<Result<Arc<Answer>, NoPlan>>,
    pub insights: Option<Arc<Insights>>,
    /// What real paths say of the very plan that is shown, if it was made in another model.
    pub path_check: Option<Arc<PathCheck>>,
    /// Whether long work is under way, so that the plan is not yet the job's.
    pub is_behind: bool,
    pub changed_files: Vec<Source>,
    /// The files of every tool library that has been imported, which no export may replace.
    pub library_files: Vec<PathBuf>,
    /// To be carried out before the next frame.
    commands: RefCell<VecDeque<Command>>,
    pub status: String,
    pub shows_help: bool,
    pub picking: Option<Pick>,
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
            path_check: None,
            is_behind: false,
            changed_files: Vec::new(),
            library_files: Vec::new(),
            commands: RefCell::default(),
            status: String::new(),
            shows_help: false,
            picking: None,
            workers: Workers::new(context),
        }
    }

    /// The only way in which a view changes anything.
    pub fn send(&self, command: impl Into<Command>) {
        self.commands.borrow_mut().push_back(command.into());
    }

    pub fn next_command(&mut self) -> Option<Command> {
        self.commands.get_mut().pop_front()
    }

    /// Selects the entry that a part of the batch stands for.
    pub fn send_select_part(&self, part: PartId) {
        let mut entries = self.document.job.entries.indices();
        if let Some(entry) = entries.find(|&entry| self.place_of(entry) == Some(part)) {
            self.send(Select::Entry(entry));
        }
    }

    /// Where the batch has a job's entry. The two may differ for a moment after an edit.
    pub fn place_of(&self, entry: EntryId) -> Option<PartId> {
        let wanted = self.document.job.entries.get(entry)?;
        let is_it = |known: &Entry| known.source == wanted.source && known.bodies == wanted.bodies;
        let holds = |&place: &PartId| match self.batch.parts.get(place) {
            Some(Ok(part)) => is_it(&part.entry),
            Some(Err(error)) => is_it(&error.entry),
            None => false,
        };
        std::iter::once(PartId::new(entry.index())).chain(self.batch.parts.indices()).find(holds)
    }

    pub fn cutter(&self) -> Option<CutterId> {
        let planned = || self.answer()?.plan.tools.first()?.end_mill();
        let smallest = self.batch.cutters.indices().next_back()?;
        Some(self.selection.cutter.or_else(planned).unwrap_or_default().min(smallest))
    }

    /// The selected operation, if this plan has it.
    pub fn operation(&self, answer: &Answer) -> Option<OperationId> {
        self.selection.operation.as_ref()?.find_in(&answer.plan)
    }

    pub fn unit(&self) -> Unit {
        self.preferences.unit
    }

    pub fn answer(&self) -> Option<Arc<Answer>> {
        self.outcome.as_ref()?.as_ref().ok().cloned()
    }

    /// Where the plan takes the metal of a job's entry.
    pub fn account(&self, entry: EntryId) -> Option<Account> {
        self.answer()?.accounts.get(self.place_of(entry)?).cloned()
    }

    /// What no tool makes of a job's entry. Without a plan, it is all that end mills leave.
    pub fn left_out(&self, entry: EntryId) -> &[Warning] {
        let Some(place) = self.place_of(entry) else { return &[] };
        match &self.outcome {
            Some(Ok(answer)) => &answer.accounts[place].unmachined,
            _ => self.batch.part_at(place).map_or(&[], |part| &part.sliced.part.warnings),
        }
    }

    /// All that is to be said of it, as sentences.
    pub fn warnings(&self, entry: EntryId) -> Vec<String> {
        let Some(part) = self.place_of(entry).and_then(|place| self.batch.part_at(place)) else {
            return Vec::new();
        };
        let shapes = self.left_out(entry).iter().map(|warning| warning.sentence(self.unit()));
        part.notes()
            .into_iter()
            .chain(shapes)
            .chain(part.further_setups_note(self.unit()))
            .collect()
    }

    pub fn selected(&self) -> Option<Selected> {
        let place = self.place_of(self.selection.entry)?;
        let part = self.batch.part_at(place)?;
        let (levels, features) = (&part.sliced.part.levels, &part.sliced.part.features);
        let chosen = self.selection.level.filter(|&level| level < levels.len());
        let setup = Some(self.selection.setup)
            .filter(|&setup| setup < part.sliced.part.setups.len())
            .unwrap_or_default();
        let mains =
            features.iter().map(|feature| feature.main).filter(|&main| levels[main].setup == setup);
        let largest = || mains.min_by(|&a, &b| levels[b].area.total_cmp(&levels[a].area));
        Some(Selected {
            batch: self.batch.clone(),
            place,
            setup,
            level: chosen.or_else(largest),
            sliced: Same(part.sliced.clone()),
        })
    }
}
