//! The one place where commands change the state.

use std::path::{Path, PathBuf};

use egui::{Ui, ViewportCommand};

use super::state::Command;
use crate::app::App;
use crate::app::state::document::Document;
use crate::app::state::task::Lane;
use crate::app::state::{Edit, Purpose, Select, Selection, Show, State, View};
use crate::cutter::{Choice, Preset};
use crate::job::{Entry, Inputs, JOB_EXTENSION, Job, Source, is_job_file};
use crate::part::{Drilling, Further, Up};
use crate::text::Unit;
use crate::{library, report};

const MOST_RECENT: usize = 8;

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
            self.state.send(Command::Take(dropped));
        }
        if closing && self.state.document.is_unsaved() {
            ui.ctx().send_viewport_cmd(ViewportCommand::CancelClose);
            self.state.send(Command::Quit);
        }
        // Files change while the planner is in another program.
        if refocused {
            self.state.changed_files = self.state.batch.changed_files();
        }
    }

    pub(super) fn apply_commands(&mut self, ui: &Ui) {
        while let Some(command) = self.state.next_command() {
            if let Err(error) = self.apply(ui, command) {
                self.dialogs.tell(error);
            }
            ui.ctx().request_repaint();
        }
    }

    fn apply(&mut self, ui: &Ui, command: Command) -> Result<(), String> {
        let state = &mut self.state;
        match command {
            Command::New
            | Command::Samples
            | Command::ThreeSidedSample
            | Command::Open(_)
            | Command::Quit
                if state.document.is_unsaved() =>
            {
                self.dialogs.ask_about_unsaved(command)
            }
            Command::New
            | Command::Samples
            | Command::ThreeSidedSample
            | Command::Open(_)
            | Command::Quit => {
                return self.replace_job(ui, command);
            }
            Command::Confirmed(command) => return self.replace_job(ui, *command),
            Command::Save(then) => state.send(match state.document.path.clone() {
                Some(path) => Command::Chosen(Purpose::SaveJob(then), vec![path]),
                None => Command::Ask(Purpose::SaveJob(then)),
            }),
            Command::Ask(purpose) => self.dialogs.ask_for_path(purpose, state),
            Command::Chosen(Purpose::AddFiles | Purpose::AddFolder, paths)
            | Command::Take(paths) => {
                let (jobs, parts): (Vec<_>, Vec<_>) =
                    paths.into_iter().partition(|path| is_job_file(path));
                if let Some(job) = jobs.into_iter().next() {
                    state.send(Command::Open(job));
                    state.send(Command::Take(parts));
                } else if !parts.is_empty() {
                    let sources: Vec<_> =
                        parts.iter().flat_map(|path| Source::at(&absolute(path))).collect();
                    self.pipeline.reload(sources.clone());
                    start_own_job(state);
                    apply_select(
                        &mut state.selection,
                        Select::Entry(state.document.job.entries.next_idx()),
                    );
                    let entry = |source| Entry { further: Further::Auto, ..Entry::new(source) };
                    state.document.job.entries.extend(sources.into_iter().map(entry));
                }
            }
            Command::Chosen(purpose, paths) => {
                return paths.first().map_or(Ok(()), |path| self.use_path(purpose, absolute(path)));
            }
            Command::Reload(sources) => self.pipeline.reload(sources),
            Command::CancelWork => self.pipeline.cancel(),
            Command::TakeLibrary(cutters, files) => {
                state.document.job.cutters = cutters;
                state.library_files.extend(files);
                state.preferences.view = View::Cutters;
                state.status.clear();
            }
            Command::Edit(edit) => apply_edit(state, edit),
            Command::Select(select) => apply_select(&mut state.selection, select),
            Command::Show(show) => apply_show(state, show),
        }
        Ok(())
    }

    fn replace_job(&mut self, ui: &Ui, command: Command) -> Result<(), String> {
        self.state.document = match command {
            Command::Samples => Document::new(Job::samples(), None),
            Command::ThreeSidedSample => Document::new(Job::three_sided_sample(), None),
            Command::Open(path) => {
                let job = Job::open(&path).map_err(|error| error.to_string())?;
                self.pipeline
                    .reload(job.entries.iter().map(|entry| entry.source.clone()).collect());
                self.remember(&path);
                Document::new(job, Some(absolute(&path)))
            }
            Command::Quit => {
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
            Purpose::AddFiles | Purpose::AddFolder => state.send(Command::Take(vec![path])),
            Purpose::OpenJob => state.send(Command::Open(path)),
            Purpose::SaveJob(then) => {
                let path = if is_job_file(&path) {
                    path
                } else {
                    path.with_added_extension(JOB_EXTENSION)
                };
                job.save(&path, &sources).map_err(|error| error.to_string())?;
                state.status = format!("Saved {}", path.display());
                state.document.mark_saved(path.clone());
                if let Some(then) = then {
                    state.send(*then);
                }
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
                report::write(&path, library::to_csv(&job.cutters.raw), &inputs)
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

fn apply_edit(state: &mut State, edit: Edit) {
    let job = &mut state.document.job;
    match edit {
        Edit::Entry(id, _) | Edit::Up(id, _) | Edit::Setups(id, _) | Edit::Remove(id)
            if id >= job.entries.len() => {}
        Edit::Entry(id, entry) => job.entries[id] = entry,
        Edit::Up(id, up) => job.entries[id].workholding.up = up,
        Edit::Setups(id, ups) => {
            let (entry, mut ups) = (&mut job.entries[id], ups.into_iter().take(Further::MOST));
            entry.workholding.up = ups.next().and_then(Up::along).unwrap_or_default();
            (entry.workholding.flip, entry.further) = (false, Further::Listed(ups.collect()));
        }
        Edit::Remove(id) => {
            job.entries.remove(id);
            let Selection { entry, cutter, .. } = state.selection;
            let entry = if id < entry { entry - 1 } else { entry };
            state.selection = Selection { entry, cutter, ..Selection::default() };
        }
        Edit::Cutters(cutters) => job.cutters = cutters,
        Edit::Force(row, choice) => {
            if let Some(cutter) = job.cutters.get_mut(row) {
                cutter.choice = choice;
            }
        }
        Edit::FreeAllCutters => {
            for cutter in &mut job.cutters {
                cutter.choice = Choice::Free;
            }
        }
        Edit::Settings(settings) => job.settings = settings,
        Edit::LoadingTime(minutes) => job.settings.loading_time = minutes,
        Edit::CornerRadius(radius) => job.settings.corner_radius = radius,
        Edit::Terrace(height) => job.terrace = height,
        Edit::DrillUpTo(diameter) => job.drill_up_to = diameter,
        Edit::AllTools(is_on) => job.all_tools = is_on,
        Edit::DrillAnyway(diameter, is_drilled) => {
            job.settings.drilled_sizes.retain(|&size| !Drilling::is_same_size(size, diameter));
            if is_drilled {
                job.settings.drilled_sizes.push(diameter);
            }
        }
        Edit::Undo => state.document.undo(),
        Edit::Redo => state.document.redo(),
    }
    let last = state.document.job.entries.indices().next_back().unwrap_or_default();
    state.selection.entry = state.selection.entry.min(last);
}

fn apply_select(selection: &mut Selection, select: Select) {
    if matches!(select, Select::Level(_) | Select::Setup(_) | Select::Cutter(_)) {
        selection.operation = None;
    }
    match select {
        Select::Operation(operation) => selection.operation = Some(*operation),
        Select::Entry(entry) if entry == selection.entry => {}
        Select::Entry(entry) => {
            *selection = Selection { entry, cutter: selection.cutter, ..Selection::default() }
        }
        Select::Level(level) => (selection.level, selection.floor) = (Some(level), None),
        Select::Setup(setup) => {
            (selection.setup, selection.level, selection.floor) = (setup, None, None)
        }
        Select::Cutter(cutter) => selection.cutter = Some(cutter),
        Select::Floor(depth) => selection.floor = Some(depth),
        Select::Spot(spot) => selection.go_to = spot,
    }
}

fn apply_show(state: &mut State, show: Show) {
    let preferences = &mut state.preferences;
    match show {
        Show::View(view) => preferences.view = view,
        Show::Detail(detail) => preferences.detail = detail,
        Show::Unit(unit) => preferences.unit = unit,
        Show::Layer(layer, true) => {
            preferences.layers.insert(layer);
        }
        Show::Layer(layer, false) => {
            preferences.layers.remove(&layer);
        }
        Show::WholeFloor(is_shown) => preferences.whole_floor = is_shown,
        Show::Stock(is_shown) => preferences.shows_stock = is_shown,
        Show::Machine(machine) => {
            preferences.machines.retain(|known| known.name != machine.name);
            preferences.machines.push(machine.into());
        }
        Show::Picking(pick) => state.picking = pick,
        Show::Help(is_shown) => state.shows_help = is_shown,
        Show::Status(status) => state.status = status,
    }
}

/// A planner's first own parts are planned with all tools, and with cutters that have lengths unless
/// the list has been chosen already.
fn start_own_job(state: &mut State) {
    let preset = if state.unit() == Unit::Inch { Preset::Inch } else { Preset::Metric };
    let job = &mut state.document.job;
    let has_own = job.entries.iter().any(|entry| matches!(entry.source, Source::File(_)));
    let is_first = !has_own && state.document.path.is_none();
    job.all_tools |= is_first;
    if is_first && job.cutters == Preset::default().cutters() {
        job.cutters = preset.cutters().into();
        state.status =
            "The cutters now have typical catalogue lengths. Change them in the cutter list."
                .into();
    }
}

fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.to_owned())
}
