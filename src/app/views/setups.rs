//! The switch between a part's setups.

use egui::{ComboBox, Ui};

use crate::app::state::{Select, Selected, State};
use crate::part::SetupId;

/// For a layout that runs from right to left.
pub fn ui(ui: &mut Ui, state: &State, selected: &Selected) {
    let setups = selected.sliced.part.setups.indices();
    let name = |setup: SetupId| format!("Side {}", setup.number());
    let button_ui = |ui: &mut Ui, setup: SetupId| {
        if ui.selectable_label(selected.setup() == setup, name(setup)).clicked() {
            state.send(Select::Setup(setup));
        }
    };
    match setups.len() {
        1 => {}
        2 | 3 => setups.rev().for_each(|setup| button_ui(ui, setup)),
        _ => {
            let list =
                ComboBox::from_id_salt("side").width(70.0).selected_text(name(selected.setup()));
            let list = list.show_ui(ui, |ui| setups.for_each(|setup| button_ui(ui, setup)));
            crate::app::widgets::name(&list.response, "Side shown");
        }
    }
}
