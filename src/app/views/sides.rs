//! The switch between the sides of a part that is turned over.

use egui::{Button, Ui};

use crate::app::state::{Select, Selected, State};

/// For a layout that runs from right to left.
pub fn ui(ui: &mut Ui, state: &State, selected: &Selected) {
    let part = &selected.sliced.part;
    if part.sides.len() < 2 {
        return;
    }
    for side in part.sides.indices().rev() {
        let first =
            part.groups.iter().map(|group| group.main).find(|&i| part.slabs[i].side == side);
        let button = Button::selectable(selected.side() == side, format!("Side {}", side.number()));
        if ui.add_enabled(first.is_some(), button).clicked()
            && let Some(slab) = first
        {
            state.send(Select::Slab(slab));
        }
    }
}
