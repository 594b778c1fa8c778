//! Shows what a tool library holds before its cutters are taken.

use std::path::PathBuf;

use egui::{ScrollArea, Ui};

use crate::app::state::{Command, Show, State};
use crate::app::widgets;
use crate::library::{self, Library};
use crate::report::{tool_list, words};
use crate::text::Unit;

pub struct LibraryDialog {
    path: PathBuf,
    library: Library,
    /// Set if the file states no unit.
    unit: Option<Unit>,
}

impl LibraryDialog {
    pub fn new(path: PathBuf, unit: Option<Unit>) -> Result<Self, String> {
        let library = library::import_all(&path, unit).map_err(|error| error.to_string())?;
        Ok(Self { path, unit: unit.or(library.unit_assumed), library })
    }

    /// Says whether the dialog is done.
    pub fn ui(&mut self, ui: &mut Ui, state: &State) -> bool {
        let library = &self.library;
        ui.heading(format!("{} found", words::found(library)));
        ui.weak(self.path.display().to_string());
        let mut unit = self.unit;
        if unit.is_some() {
            ui.horizontal(|ui| {
                ui.colored_label(
                    ui.visuals().warn_fg_color,
                    "The file states no unit. Its lengths are in",
                );
                ui.radio_value(&mut unit, Some(Unit::Millimetre), "millimetres");
                ui.radio_value(&mut unit, Some(Unit::Inch), "inches");
            });
        }
        ScrollArea::vertical()
            .max_height(300.0)
            .min_scrolled_height(300.0)
            .auto_shrink([false, true])
            .show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 4.0;
                ui.label(
                    library
                        .cutters
                        .iter()
                        .map(|tool| {
                            if tool.form.clears() {
                                words::size(tool, state.unit())
                            } else {
                                tool_list::name(tool, state.unit())
                            }
                        })
                        .collect::<Vec<_>>()
                        .join(", "),
                );
                for note in library.notes.iter() {
                    ui.weak(note);
                }
                if !library.skipped.is_empty() {
                    widgets::section_ui(ui, &format!("{} skipped", library.skipped.len()));
                    for skipped in library.skipped.iter() {
                        ui.label(format!("{}: {}", skipped.name, skipped.reason));
                    }
                }
            });
        let (replace, add, cancel) = ui
            .horizontal(|ui| {
                (
                    widgets::primary_button_ui(ui, "Replace the list").clicked(),
                    ui.button("Add to the list").clicked(),
                    ui.button("Cancel").clicked(),
                )
            })
            .inner;
        if replace || add {
            let mut cutters =
                if add { state.document.job.cutters.clone() } else { Default::default() };
            cutters.extend(library.cutters.iter().cloned());
            state.send(Command::TakeLibrary(cutters, library.files.clone()));
        } else if unit != self.unit {
            match Self::new(self.path.clone(), unit) {
                Ok(again) => *self = again,
                Err(error) => state.send(Show::Status(error)),
            }
        }
        replace || add || cancel
    }
}
