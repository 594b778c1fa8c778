//! A part's setups, in their order, to add to, remove and reorder.

use egui::{Button, ComboBox, Ui};

use crate::app::state::{Edit, Pick, Select, Show, State, View};
use crate::app::views::setup_colour;
use crate::app::widgets::{self, labelled_ui, style};
use crate::batch::BatchPart;
use crate::job::{Entry, EntryId};
use crate::part::{Further, Up};

pub fn ui(ui: &mut Ui, state: &State, (id, entry): (EntryId, &mut Entry), part: &BatchPart) {
    let setups = &part.sliced.part.setups;
    let ups: Vec<_> = setups.iter().map(|setup| setup.up).collect();
    labelled_ui(ui, "Setups", "From how many directions the part is machined", |ui| {
        let choices = [
            (Further::None, "one"),
            (Further::Auto, "auto"),
            (Further::Listed(ups[1..].to_vec()), "my list"),
        ];
        let is_chosen = |choice: &Further, own: &Further| {
            std::mem::discriminant(choice) == std::mem::discriminant(own)
        };
        let shown = choices
            .iter()
            .find(|(choice, _)| is_chosen(choice, &entry.further))
            .map_or("", |choice| choice.1);
        let list =
            ComboBox::from_id_salt("setups").width(130.0).selected_text(shown).show_ui(ui, |ui| {
                for (choice, name) in choices {
                    if ui.selectable_label(is_chosen(&choice, &entry.further), name).clicked() {
                        entry.further = choice;
                    }
                }
            });
        widgets::name(&list.response, "Number of setups");
    });
    if entry.further == Further::None {
        if entry.workholding.flip || part.sliced.part.has_underside {
            ui.checkbox(&mut entry.workholding.flip, "Flip for a second setup")
                .on_hover_text("Adds the underside's features to the batch");
        }
        return;
    }

    let shown = state.selected().map(|selected| selected.setup());
    for (setup, own) in setups.iter_enumerated().filter(|_| setups.len() > 1) {
        let (place, number) = (setup.index(), setup.number());
        ui.horizontal(|ui| {
            let name = format!("{number}: up {}", Up::Along(own.up));
            if widgets::swatch_button_ui(
                ui,
                style::colour(setup_colour(setup)),
                &name,
                shown == Some(setup),
            )
            .clicked()
            {
                state.send(Select::Setup(setup));
            }
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                let mut edited = ups.clone();
                let remove = ui.small_button("×").on_hover_text("Remove this setup");
                widgets::name(&remove, &format!("Remove setup {number}"));
                let sooner = ui.add_enabled(place > 0, Button::new("sooner").small());
                widgets::name(&sooner, &format!("Run setup {number} sooner"));
                if remove.clicked() {
                    edited.remove(place);
                } else if sooner.clicked() {
                    edited.swap(place - 1, place);
                }
                if edited != ups {
                    state.send(Edit::Setups(id, edited));
                }
            });
        });
    }
    let add = ui.add_enabled(setups.len() < Further::MOST, Button::new("Add a setup…"));
    if add.on_hover_text("Then click a flat face or a hole in the 3D view").clicked() {
        state.send(Show::View(View::Solid));
        state.send(Show::Picking(Some(Pick::Setup)));
    }
}
