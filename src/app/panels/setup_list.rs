//! A part's setups, in their order, to add to, remove and reorder.

use std::mem::discriminant;

use egui::{Button, ComboBox, Ui};

use crate::app::state::{Edit, Pick, Select, Show, State, View};
use crate::app::views::setup_colour;
use crate::app::widgets::{self, labelled_ui, style};
use crate::batch::BatchPart;
use crate::geometry::Point3;
use crate::job::{Entry, EntryId};
use crate::part::{FurtherSetups, SetupId, Up};

pub fn ui(ui: &mut Ui, state: &State, id: EntryId, entry: &mut Entry, part: &BatchPart) {
    let setups = &part.sliced.part.setups;
    let ups: Vec<_> = setups.iter().map(|setup| setup.up).collect();
    labelled_ui(ui, "Setups", "From how many directions the part is machined", |ui| {
        mode_ui(ui, &mut entry.further_setups, &ups)
    });
    if entry.further_setups == FurtherSetups::None {
        if entry.workholding.flip || part.sliced.part.has_underside {
            ui.checkbox(&mut entry.workholding.flip, "Flip for a second setup")
                .on_hover_text("Adds the underside's features to the batch");
        }
        return;
    }

    if setups.len() > 1 {
        let shown = state.selected().map(|selected| selected.setup());
        for setup in setups.indices() {
            ui.horizontal(|ui| row_ui(ui, state, id, &ups, setup, shown == Some(setup)));
        }
    }
    let add = ui.add_enabled(setups.len() < FurtherSetups::MAX_SETUPS, Button::new("Add a setup…"));
    if add.on_hover_text("Then click a flat face or a hole in the 3D view").clicked() {
        state.send(Show::View(View::Solid));
        state.send(Show::Picking(Some(Pick::Setup)));
    }
}

/// Chooses between one setup, automatic setups, and a list that starts as the present `ups`.
fn mode_ui(ui: &mut Ui, further: &mut FurtherSetups, ups: &[Point3]) {
    let choices = [
        (FurtherSetups::None, "one"),
        (FurtherSetups::Auto, "auto"),
        (FurtherSetups::Listed(ups[1..].to_vec()), "my list"),
    ];
    let current = discriminant(further);
    let shown = choices
        .iter()
        .find(|(choice, _)| discriminant(choice) == current)
        .map_or("", |choice| choice.1);
    let list = ComboBox::from_id_salt("setups").width(130.0).selected_text(shown);
    let list = list.show_ui(ui, |ui| {
        for (choice, name) in choices {
            if ui.selectable_label(discriminant(&choice) == discriminant(further), name).clicked() {
                *further = choice;
            }
        }
    });
    widgets::set_accessible_name(&list.response, "Number of setups");
}

fn row_ui(
    ui: &mut Ui,
    state: &State,
    entry: EntryId,
    ups: &[Point3],
    setup: SetupId,
    is_shown: bool,
) {
    let index = setup.index();
    let number = setup.number();
    let name = format!("{number}: up {}", Up::Along(ups[index]));
    if widgets::swatch_button_ui(ui, style::colour(setup_colour(setup)), &name, is_shown).clicked()
    {
        state.send(Select::Setup(setup));
    }
    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
        let remove = ui.small_button("×").on_hover_text("Remove this setup");
        widgets::set_accessible_name(&remove, &format!("Remove setup {number}"));
        let sooner = ui.add_enabled(index > 0, Button::new("sooner").small());
        widgets::set_accessible_name(&sooner, &format!("Run setup {number} sooner"));
        let mut edited = ups.to_vec();
        if remove.clicked() {
            edited.remove(index);
        } else if sooner.clicked() {
            edited.swap(index - 1, index);
        }
        if edited != ups {
            state.send(Edit::Setups(entry, edited));
        }
    });
}
