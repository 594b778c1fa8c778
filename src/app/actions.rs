//! The commands of the menus and buttons, and what they do.

use std::path::{Path, PathBuf};

use egui::{Ui, ViewportCommand};

use super::App;
use super::dialogs::Purpose;
use super::document::Document;
use super::state::{Selection, State};
use super::task::Lane;
use crate::job::{Entry, Inputs, JOB_EXTENSION, Job, Source, is_job_file};
use crate::plan::Preset;
use crate::text::Unit;
use crate::{report, tools};

const MOST_RECENT: usize = 8;

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    New,
    Samples,
    Open(PathBuf),
    Quit,
    /// One of the four above, with leave to lose what is unsaved.
    Confirmed(Box<Action>),
    /// Saves, asking where if need be, and then does the other action.
    Save(Option<Box<Action>>),
    /// Has the planner choose paths.
    Ask(Purpose),
    Chosen(Purpose, Vec<PathBuf>),
    /// Parts, folders or a job, from the command line or dropped on the window.
    Take(Vec<PathBuf>),
    Reload(Vec<Source>),
    Remove(usize),
    Undo,
    Redo,
}

impl App {
    pub(super) fn take_window_events(&mut self, ui: &Ui) {
        let (dropped, closing, refocused) = ui.input(|input| {
            let dropped: Vec<_> =
                input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect();
            (
                dropped,
                input.viewport().close_requested(),
                input.events.contains(&egui::Event::WindowFocused(true)),
            )
        });
        if !dropped.is_empty() {
            self.state.actions.push(Action::Take(dropped));
        }
        if closing && self.state.document.is_unsaved() {
            ui.ctx().send_viewport_cmd(ViewportCommand::CancelClose);
            self.state.actions.push(Action::Quit);
        }
        // Files change while the planner is in another program.
        if refocused {
            self.state.changed_files = self.state.batch.changed_files();
        }
    }

    pub(super) fn perform_actions(&mut self, ui: &Ui) {
        while !self.state.actions.is_empty() {
            let action = self.state.actions.remove(0);
            if let Err(error) = self.perform(ui, action) {
                self.dialogs.tell(error);
            }
        }
    }

    fn perform(&mut self, ui: &Ui, action: Action) -> Result<(), String> {
        let state = &mut self.state;
        match action {
            Action::New | Action::Samples | Action::Open(_) | Action::Quit
                if state.document.is_unsaved() =>
            {
                self.dialogs.ask_about_unsaved(action)
            }
            Action::New | Action::Samples | Action::Open(_) | Action::Quit => {
                return self.replace_job(ui, action);
            }
            Action::Confirmed(action) => return self.replace_job(ui, *action),
            Action::Save(then) => state.actions.push(match state.document.path.clone() {
                Some(path) => Action::Chosen(Purpose::SaveJob(then), vec![path]),
                None => Action::Ask(Purpose::SaveJob(then)),
            }),
            Action::Ask(purpose) => self.dialogs.ask_for_path(purpose, state),
            Action::Chosen(Purpose::AddFiles | Purpose::AddFolder, paths) | Action::Take(paths) => {
                let (jobs, parts): (Vec<_>, Vec<_>) =
                    paths.into_iter().partition(|path| is_job_file(path));
                if let Some(job) = jobs.into_iter().next() {
                    state.actions.extend([Action::Open(job), Action::Take(parts)]);
                } else if !parts.is_empty() {
                    let sources: Vec<_> =
                        parts.iter().flat_map(|path| Source::at(&absolute(path))).collect();
                    self.pipeline.reload(sources.clone());
                    start_with_lengths(state);
                    state.select_part(state.document.job.entries.len());
                    state.document.job.entries.extend(sources.into_iter().map(Entry::new));
                }
            }
            Action::Chosen(purpose, paths) => {
                return paths.first().map_or(Ok(()), |path| self.use_path(purpose, absolute(path)));
            }
            Action::Reload(sources) => self.pipeline.reload(sources),
            Action::Remove(entry) if entry < state.document.job.entries.len() => {
                state.document.job.entries.remove(entry);
                let selected = state.selection.entry - usize::from(entry < state.selection.entry);
                state.selection = Selection {
                    entry: selected,
                    cutter: state.selection.cutter,
                    ..Selection::default()
                };
            }
            Action::Remove(_) => {}
            Action::Undo => state.document.undo(),
            Action::Redo => state.document.redo(),
        }
        state.selection.entry =
            state.selection.entry.min(state.document.job.entries.len().saturating_sub(1));
        Ok(())
    }

    fn replace_job(&mut self, ui: &Ui, action: Action) -> Result<(), String> {
        self.state.document = match action {
            Action::Samples => Document::new(Job::samples(), None),
            Action::Open(path) => {
                let job = Job::open(&path).map_err(|error| error.to_string())?;
                self.pipeline
                    .reload(job.entries.iter().map(|entry| entry.source.clone()).collect());
                self.remember(&path);
                Document::new(job, Some(absolute(&path)))
            }
            Action::Quit => {
                ui.ctx().send_viewport_cmd(ViewportCommand::Close);
                Document::default()
            }
            _ => Document::default(),
        };
        (self.state.selection, self.state.status) = Default::default();
        Ok(())
    }

    fn remember(&mut self, job: &Path) {
        let (recent, job) = (&mut self.state.preferences.recent_jobs, absolute(job));
        recent.retain(|other| *other != job);
        recent.insert(0, job);
        recent.truncate(MOST_RECENT);
    }

    fn use_path(&mut self, purpose: Purpose, path: PathBuf) -> Result<(), String> {
        let state = &mut self.state;
        // A job may be saved over itself, but nothing else may replace it.
        let sources = Inputs::of(&state.document.job).and(&state.library_files);
        let inputs = sources.clone().and(&state.document.path);
        let job = &mut state.document.job;
        match purpose {
            Purpose::AddFiles | Purpose::AddFolder => state.actions.push(Action::Take(vec![path])),
            Purpose::OpenJob => state.actions.push(Action::Open(path)),
            Purpose::SaveJob(then) => {
                let path = if is_job_file(&path) {
                    path
                } else {
                    path.with_added_extension(JOB_EXTENSION)
                };
                job.save(&path, &sources).map_err(|error| error.to_string())?;
                state.status = format!("Saved {}", path.display());
                state.document.mark_saved(path.clone());
                state.actions.extend(then.map(|action| *action));
                self.remember(&path);
            }
            Purpose::Locate(lost) => {
                if path.is_file() {
                    job.entries
                        .iter_mut()
                        .filter(|entry| entry.source == lost)
                        .for_each(|entry| entry.source = Source::File(path.clone()));
                }
                job.find_missing_in(if path.is_dir() {
                    &path
                } else {
                    path.parent().unwrap_or(&path)
                });
            }
            Purpose::ImportTools => self.dialogs.offer_library(path, None),
            Purpose::ExportTools => {
                report::write(&path, tools::to_csv(&job.cutters), &inputs)
                    .map_err(|error| error.to_string())?;
                state.status = format!("Wrote {}", path.display());
            }
            Purpose::Export(export) => {
                let answer = state
                    .answer()
                    .filter(|_| !state.is_behind)
                    .ok_or("There is no plan to export yet.")?;
                let unit = state.unit();
                let write = move || {
                    export
                        .write(&answer, unit, &path, &inputs)
                        .map(|()| format!("Wrote {}", path.display()))
                        .map_err(|error| error.to_string())
                };
                self.dialogs.await_report(state.workers.spawn(Lane::Slow, write));
            }
        }
        Ok(())
    }
}

/// A planner's first own parts are planned with cutters that have lengths, unless the list has been
/// chosen already.
fn start_with_lengths(state: &mut State) {
    let preset = if state.unit() == Unit::Inch { Preset::Inch } else { Preset::Metric };
    let job = &mut state.document.job;
    let has_own = job.entries.iter().any(|entry| matches!(entry.source, Source::File(_)));
    if !has_own && state.document.path.is_none() && job.cutters == Preset::default().cutters() {
        job.cutters = preset.cutters();
        state.status =
            "The cutters now have typical catalogue lengths. Change them in the cutter list."
                .into();
    }
}

fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.to_owned())
}
