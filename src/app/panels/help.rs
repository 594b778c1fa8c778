//! The help page, and what the window says when it has nothing to draw.

use egui::{Grid, RichText, Ui};

use crate::app::state::layers::Layer;
use crate::app::state::{Command, PathPurpose, Show, State};
use crate::app::widgets;

const KEYS: [(&str, &str); 6] = [
    ("1 to 5", "Plan view, coverage, 3D view, cutter list, tool paths"),
    ("[ and ]", "The next smaller or larger cutter (comma and full stop do the same)"),
    ("Page Up, Page Down", "The previous or next feature"),
    ("Drag, wheel", "Pan, and zoom about the pointer. In 3D, drag to orbit and right-drag to pan."),
    ("F, or double click", "Fit the drawing to the view"),
    ("Click", "Select the feature under the pointer"),
];

const INTRODUCTION: &str = "A large cutter clears quickly but leaves corners. Each further cutter \
    takes time to load. cutset finds the set that finishes all parts soonest. The coverage view \
    shows, for one floor and one cutter:";

pub fn window_ui(ui: &Ui, state: &State) {
    let mut is_open = state.shows_help;
    egui::Window::new("Layers and keys")
        .open(&mut is_open)
        .collapsible(false)
        .resizable(false)
        .default_width(760.0)
        .pivot(egui::Align2::CENTER_CENTER)
        .default_pos(ui.ctx().content_rect().center())
        .show(ui.ctx(), contents_ui);
    if state.shows_help && !is_open {
        state.send(Show::Help(false));
    }
}

fn contents_ui(ui: &mut Ui) {
    ui.label(INTRODUCTION);
    ui.add_space(4.0);
    Grid::new("layers").striped(true).show(ui, |ui| {
        for layer in Layer::ALL {
            ui.horizontal(|ui| {
                widgets::swatch_ui(ui, layer.paint().in_theme(ui));
                ui.strong(layer.name());
            });
            ui.label(layer.meaning());
            ui.end_row();
        }
    });
    widgets::section_ui(ui, "Keys and mouse");
    Grid::new("keys").striped(true).show(ui, |ui| {
        for (keys, effect) in KEYS {
            ui.strong(keys);
            ui.label(effect);
            ui.end_row();
        }
    });
}

pub fn empty_ui(ui: &mut Ui, state: &State) {
    ui.add_space(ui.available_height() * 0.28);
    ui.vertical_centered(|ui| {
        if !state.document.job.entries.is_empty() {
            match state.part_id_of(state.selection.entry).map(|part| &state.batch.parts[part]) {
                Some(Err(error)) => {
                    ui.colored_label(ui.visuals().error_fg_color, error.to_string());
                }
                _ => {
                    ui.weak("Reading the part…");
                }
            }
            return;
        }
        ui.label(RichText::new("Drop STEP files here").size(24.0).strong());
        ui.weak("cutset finds the one set of end mills that makes them all soonest.");
        ui.add_space(12.0);
        if widgets::primary_button_ui(ui, "Choose files…").clicked() {
            state.send(Command::AskForPath(PathPurpose::AddFiles));
        }
        ui.add_space(4.0);
        if ui.link("Open a saved job").clicked() {
            state.send(Command::AskForPath(PathPurpose::OpenJob));
        }
        if ui.link("Look at the sample batch").clicked() {
            state.send(Command::Samples);
        }
    });
}
