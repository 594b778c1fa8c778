//! The selected part's setup, holes and warnings.

use egui::{ComboBox, Ui};

use super::setup_list;
use crate::app::state::{Edit, State};
use crate::app::widgets;
use crate::app::widgets::field::{Field, Measure};
use crate::app::widgets::labelled_ui;
use crate::batch::BatchPart;
use crate::job::{Entry, EntryId};
use crate::part::{Drilling, Stock, Up};
use crate::report::words;

pub fn ui(ui: &mut Ui, state: &State, (id, entry): (EntryId, &mut Entry), part: &BatchPart) {
    let unit = state.unit();
    let account = state.account(id);
    let workholding = &mut entry.workholding;
    ui.separator();
    let rest = account.map(|account| words::rest(&account, &part.sliced.part)).unwrap_or_default();
    if !rest.is_empty() {
        ui.label(egui::RichText::new(format!("Left: {}.", rest.join("; "))).size(12.0).weak());
    }
    labelled_ui(
        ui,
        "Up",
        "The direction from the part to the spindle, along the file's axes. You can also click a flat face in the 3D view.",
        |ui| {
            let shown = match workholding.up {
                Up::Along(direction) if direction.abs().max_element() < 1.0 => {
                    "picked face".to_owned()
                }
                up => up.to_string(),
            };
            let list =
                ComboBox::from_id_salt("up").width(130.0).selected_text(shown).show_ui(ui, |ui| {
                    ui.selectable_value(&mut workholding.up, Up::Auto, "auto");
                    for (name, axis) in Up::AXES {
                        ui.selectable_value(&mut workholding.up, Up::Along(axis), name);
                    }
                });
            widgets::name(&list.response, "Up direction");
        },
    );
    labelled_ui(
        ui,
        "Stock",
        "A box around the part, or a blank that is already cut to its outline",
        |ui| {
            let is_box = matches!(workholding.stock, Stock::Box { .. });
            let list = ComboBox::from_id_salt("stock")
                .width(130.0)
                .selected_text(if is_box { "box" } else { "cut to outline" })
                .show_ui(ui, |ui| {
                    if ui.selectable_label(is_box, "box").clicked() && !is_box {
                        workholding.stock = Stock::default();
                    }
                    ui.selectable_value(&mut workholding.stock, Stock::Outline, "cut to outline");
                });
            widgets::name(&list.response, "Kind of stock");
        },
    );
    if let Stock::Box { margin } = &mut workholding.stock {
        labelled_ui(
            ui,
            &format!("Margin, {}", unit.symbol()),
            "Extra stock on each of the four sides",
            |ui| {
                Field {
                    most: Stock::WIDEST_MARGIN,
                    ..Field::new("Stock margin", Measure::Length(unit)).or_zero()
                }
                .ui(ui, margin);
            },
        );
    }

    setup_list::ui(ui, state, (id, entry), part);
    holes_ui(ui, state, entry, part);
    part.notes()
        .into_iter()
        .chain(part.further_setups_note(unit))
        .for_each(|note| widgets::warning_ui(ui, &note));
    for warning in state.left_out(id) {
        let headline = egui::RichText::new(warning.headline()).color(ui.visuals().warn_fg_color);
        let sentence = warning.sentence(unit);
        let header = egui::CollapsingHeader::new(headline)
            .id_salt(warning.kind.name())
            .show_unindented(ui, |ui| ui.weak(&sentence));
        header.header_response.on_hover_text(&sentence);
    }
}

fn holes_ui(ui: &mut Ui, state: &State, entry: &mut Entry, part: &BatchPart) {
    let (unit, answer) = (state.unit(), state.answer());
    for size in part.hole_sizes() {
        let diameter = size[0].hole.diameter;
        let is_it = |milled: &f64| Drilling::is_same_size(*milled, diameter);
        let is_sooner_milled =
            answer.as_ref().is_some_and(|answer| answer.plan.mills(size[0].hole));
        let mut is_drilled = !(is_sooner_milled || entry.milled_holes.iter().any(is_it));
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Wrap);
        let tick = ui.checkbox(&mut is_drilled, format!("Drill {}", words::holes(&size, unit)));
        if tick.on_hover_text("Untick to mill holes of this size").changed() {
            entry.milled_holes.retain(|milled| !is_it(milled));
            if !is_drilled {
                entry.milled_holes.push(diameter);
            } else if state.document.job.all_tools {
                state.send(Edit::DrillAnyway(diameter, true));
            }
        }
    }
}
