//! Questions that wait for an answer.

mod library;
mod path;

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, TryRecvError};

use egui::{Id, Modal, RichText, Ui};

pub use path::typed_path;

use crate::app::state::{Command, Purpose, Show, State};
use crate::app::widgets;
use crate::text::Unit;

enum Dialog {
    Error(String),
    /// Whether to save before this command.
    Unsaved(Command),
    Path(path::PathDialog),
    Library(library::LibraryDialog),
}

#[derive(Default)]
pub struct Dialogs {
    /// Whether the system's file dialog is tried.
    pub is_native: bool,
    /// The last is the one shown.
    open: Vec<Dialog>,
    reports: Vec<Receiver<Result<String, String>>>,
}

impl Dialogs {
    pub fn is_open(&self) -> bool {
        !self.open.is_empty()
    }

    pub fn tell(&mut self, error: String) {
        self.open.push(Dialog::Error(error));
    }

    pub fn ask_about_unsaved(&mut self, command: Command) {
        self.open.retain(|dialog| !matches!(dialog, Dialog::Unsaved(_)));
        self.open.push(Dialog::Unsaved(command));
    }

    pub fn ask_for_path(&mut self, purpose: Purpose, state: &State) {
        self.open.push(Dialog::Path(path::PathDialog::new(purpose, state, self.is_native)));
    }

    pub fn offer_library(&mut self, path: PathBuf, unit: Option<Unit>) {
        self.open.push(
            library::LibraryDialog::new(path, unit).map_or_else(Dialog::Error, Dialog::Library),
        );
    }

    /// Shows how some writing ended, once it has.
    pub fn await_report(&mut self, report: Receiver<Result<String, String>>) {
        self.reports.push(report);
    }

    pub fn ui(&mut self, ui: &mut Ui, state: &State) {
        for report in std::mem::take(&mut self.reports) {
            match report.try_recv() {
                Ok(Ok(status)) => state.send(Show::Status(status)),
                Ok(Err(error)) => self.tell(error),
                Err(TryRecvError::Disconnected) => {
                    self.tell("A fault in cutset stopped the export.".into())
                }
                Err(TryRecvError::Empty) => {
                    self.reports.push(report);
                    continue;
                }
            }
            ui.ctx().request_repaint();
        }
        let Some(dialog) = self.open.last_mut() else { return };
        let modal = Modal::new(Id::unique(("dialog", std::mem::discriminant(dialog))))
            .frame(egui::Frame::popup(ui.style()).inner_margin(16));
        let shown = modal.show(ui.ctx(), |ui| {
            ui.set_width(500.0);
            ui.spacing_mut().item_spacing.y = 8.0;
            match dialog {
                Dialog::Error(error) => error_ui(ui, error),
                Dialog::Unsaved(command) => unsaved_ui(ui, state, command),
                Dialog::Path(dialog) => dialog.ui(ui, state),
                Dialog::Library(dialog) => dialog.ui(ui, state),
            }
        });
        if shown.inner || ui.input(|input| input.key_pressed(egui::Key::Escape)) {
            self.open.pop();
            ui.ctx().request_repaint();
        }
    }
}

// Each of these says whether the dialog is done.

fn error_ui(ui: &mut Ui, error: &str) -> bool {
    ui.heading("That did not work");
    ui.label(RichText::new(error).color(ui.visuals().error_fg_color));
    widgets::primary_button_ui(ui, "OK").clicked()
}

fn unsaved_ui(ui: &mut Ui, state: &State, command: &Command) -> bool {
    ui.heading("Save your changes?");
    ui.label(format!(
        "The job \"{}\" has changes that will otherwise be lost.",
        state.document.name()
    ));
    let then = || Box::new(command.clone());
    ui.horizontal(|ui| {
        let (save, discard, cancel) = (
            widgets::primary_button_ui(ui, "Save").clicked(),
            ui.button("Discard changes").clicked(),
            ui.button("Cancel").clicked(),
        );
        if save {
            state.send(Command::Save(Some(then())));
        } else if discard {
            state.send(Command::Confirmed(then()));
        }
        save || discard || cancel
    })
    .inner
}
