//! The switch between a part's setups.

use egui::{ComboBox, Ui};

use crate::app::state::{Select, Selected, State};
use crate::part::SideId;

/// For a layout that runs from right to left.
pub fn ui(ui: &mut Ui, state: &State, selected: &Selected) {
    let sides = selected.sliced.part.sides.indices();
    let name = |side: SideId| format!("Side {}", side.number());
    let button_ui = |ui: &mut Ui, side: SideId| {
        if ui.selectable_label(selected.side() == side, name(side)).clicked() {
            state.send(Select::Side(side));
        }
    };
    match sides.len() {
        1 => {}
        2 | 3 => sides.rev().for_each(|side| button_ui(ui, side)),
        _ => {
            let list =
                ComboBox::from_id_salt("side").width(70.0).selected_text(name(selected.side()));
            let list = list.show_ui(ui, |ui| sides.for_each(|side| button_ui(ui, side)));
            crate::app::widgets::name(&list.response, "Side shown");
        }
    }
}
