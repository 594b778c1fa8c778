//! The switch between a part's setups.

use egui::{ComboBox, Ui};

use crate::app::state::{Select, Selected, State};
use crate::app::widgets;
use crate::part::SetupId;

/// With more setups than this, a drop-down list takes the place of the buttons.
const MAX_BUTTONS: usize = 3;

/// Draws the switch in a layout that runs from right to left.
pub fn ui(ui: &mut Ui, state: &State, selected: &Selected) {
    let setups = selected.sliced.part.setups.indices();
    match setups.len() {
        1 => {}
        2..=MAX_BUTTONS => setups.rev().for_each(|setup| button_ui(ui, state, selected, setup)),
        _ => {
            let list =
                ComboBox::from_id_salt("setup").width(70.0).selected_text(name(selected.setup()));
            let list = list
                .show_ui(ui, |ui| setups.for_each(|setup| button_ui(ui, state, selected, setup)));
            widgets::set_accessible_name(&list.response, "Setup shown");
        }
    }
}

fn button_ui(ui: &mut Ui, state: &State, selected: &Selected, setup: SetupId) {
    if ui.selectable_label(selected.setup() == setup, name(setup)).clicked() {
        state.send(Select::Setup(setup));
    }
}

fn name(setup: SetupId) -> String {
    format!("Setup {}", setup.number())
}
