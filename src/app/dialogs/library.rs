//! Shows what a tool library holds before its cutters are taken.

use std::path::PathBuf;

use egui::{ScrollArea, Ui};

use crate::app::state::{Command, Show, State};
use crate::app::widgets;
use crate::cutter::Cutter;
use crate::library::{self, Library};
use crate::report::{tool_list, words};
use crate::text::Unit;

pub struct LibraryDialog {
    path: PathBuf,
    library: Library,
    /// The unit to read lengths in, if the file states none.
    unit: Option<Unit>,
}

impl LibraryDialog {
    pub fn new(path: PathBuf, unit: Option<Unit>) -> Result<Self, String> {
        let library = library::import_all(&path, unit).map_err(|error| error.to_string())?;
        Ok(Self { path, unit: unit.or(library.unit_assumed), library })
    }

    /// Returns whether the dialog is done.
    pub fn ui(&mut self, ui: &mut Ui, state: &State) -> bool {
        let library = &self.library;
        ui.heading(format!("{} found", words::library_contents(library)));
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
            .show(ui, |ui| contents_ui(ui, library, state.unit()));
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
            state.send(Command::UseLibrary(cutters, library.files.clone()));
        } else if unit != self.unit {
            match Self::new(self.path.clone(), unit) {
                Ok(reread) => *self = reread,
                Err(error) => state.send(Show::Status(error)),
            }
        }
        replace || add || cancel
    }
}

/// Lists the library's tools, its notes, and the tools that were skipped.
fn contents_ui(ui: &mut Ui, library: &Library, unit: Unit) {
    ui.spacing_mut().item_spacing.y = 4.0;
    let names: Vec<_> = library.cutters.iter().map(|tool| tool_name(tool, unit)).collect();
    ui.label(names.join(", "));
    for note in library.notes.iter() {
        ui.weak(note);
    }
    if !library.skipped.is_empty() {
        widgets::section_ui(ui, &format!("{} skipped", library.skipped.len()));
        for skipped in library.skipped.iter() {
            ui.label(format!("{}: {}", skipped.name, skipped.reason));
        }
    }
}

fn tool_name(tool: &Cutter, unit: Unit) -> String {
    if tool.kind.roughs_pockets() { words::size(tool, unit) } else { tool_list::name(tool, unit) }
}
