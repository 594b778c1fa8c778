//! The batch: a card for each part.

use std::sync::Arc;

use egui::{
    Frame, Label, RichText, ScrollArea, Sense, TextEdit, TextureHandle, Ui, UiBuilder, vec2,
};

use super::part_setup;
use crate::app::dialogs::typed_path;
use crate::app::state::task::{Lane, Same, Task};
use crate::app::state::{Command, Edit, Purpose, Select, State};
use crate::app::views::thumbnail;
use crate::app::widgets;
use crate::app::widgets::field::{Field, Measure};
use crate::batch::{BatchPart, PartError, SlicedPart};
use crate::job::{Entry, EntryId};
use crate::plan::Account;
use crate::report::words;
use crate::text::counted;

const THUMBNAIL: f32 = 56.0;

#[derive(Default)]
pub struct PartList {
    typed: String,
    thumbnails: Vec<(Same<SlicedPart>, Option<TextureHandle>)>,
    drawing: Task<Same<SlicedPart>, egui::ColorImage>,
    /// The entry that was last scrolled to.
    shown: EntryId,
}

impl PartList {
    pub fn ui(&mut self, ui: &mut Ui, state: &State) {
        ui.horizontal(|ui| {
            ui.heading("Parts");
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                for (text, purpose) in
                    [("Folder…", Purpose::AddFolder), ("Add files…", Purpose::AddFiles)]
                {
                    if ui.button(text).clicked() {
                        state.send(Command::Ask(purpose));
                    }
                }
            });
        });
        let field = ui.add(
            TextEdit::singleline(&mut self.typed)
                .hint_text("or type a path and press Enter")
                .desired_width(f32::INFINITY),
        );
        widgets::name(&field, "Path of a part");
        if field.lost_focus()
            && ui.input(|input| input.key_pressed(egui::Key::Enter))
            && let Some(path) = typed_path(&std::mem::take(&mut self.typed))
        {
            state.send(Command::Take(vec![path]));
        }
        ui.add_space(2.0);

        let batch = state.batch.clone();
        let mut wanted = None;
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            for entry in state.document.job.entries.indices() {
                let part = state.place_of(entry).map(|place| &batch.parts[place]);
                let sliced =
                    part.and_then(|part| part.as_ref().ok()).map(|part| Same(part.sliced.clone()));
                let known =
                    self.thumbnails.iter().find(|(known, _)| Some(known) == sliced.as_ref());
                let card = card_ui(
                    ui,
                    state,
                    entry,
                    part,
                    known.and_then(|(_, texture)| texture.as_ref()),
                );
                if known.is_none() && ui.is_rect_visible(card) {
                    wanted = wanted.take().or(sliced);
                }
                if entry == state.selection.entry
                    && std::mem::replace(&mut self.shown, entry) != entry
                {
                    ui.scroll_to_rect(card, None);
                }
            }
        });
        self.thumbnails.retain(|(sliced, _)| {
            batch.parts.iter().flatten().any(|part| Arc::ptr_eq(&part.sliced, &sliced.0))
        });
        if let Some(sliced) = wanted {
            self.drawing.want(&state.workers, Lane::Slow, sliced.clone(), |sliced, _| {
                Some(thumbnail(sliced, 2 * THUMBNAIL as usize))
            });
            if !self.drawing.is_running() {
                let texture = self.drawing.latest().map(|image| {
                    ui.ctx().load_texture("thumbnail", (*image).clone(), Default::default())
                });
                self.thumbnails.push((sliced, texture));
                ui.ctx().request_repaint();
            }
        }
    }
}

fn card_ui(
    ui: &mut Ui,
    state: &State,
    entry: EntryId,
    part: Option<&Result<BatchPart, PartError>>,
    thumbnail: Option<&TextureHandle>,
) -> egui::Rect {
    let is_selected = state.selection.entry == entry;
    let name = match part {
        Some(Ok(part)) => part.name.clone(),
        _ => state.document.job.entries[entry].name(),
    };
    let outline = if is_selected {
        ui.visuals().hyperlink_color
    } else {
        ui.visuals().widgets.noninteractive.bg_stroke.color
    };
    let frame = Frame::new()
        .fill(ui.visuals().window_fill)
        .stroke((1.0, outline))
        .corner_radius(6)
        .inner_margin(7);
    let mut edited = state.document.job.entries[entry].clone();
    let card = ui.scope_builder(UiBuilder::new().id_salt(entry).sense(Sense::click()), |ui| {
        frame.show(ui, |ui| {
            ui.set_width(ui.available_width());
            ui.horizontal_top(|ui| {
                let (picture, _) =
                    ui.allocate_exact_size(vec2(THUMBNAIL, THUMBNAIL), Sense::hover());
                let tint = egui::Color32::WHITE.gamma_multiply(
                    if state.document.job.entries[entry].is_included { 1.0 } else { 0.35 },
                );
                match (thumbnail, part) {
                    (Some(texture), _) => {
                        egui::Image::new(texture).tint(tint).paint_at(ui, picture)
                    }
                    (_, Some(Err(_))) => {
                        ui.painter().text(
                            picture.center(),
                            egui::Align2::CENTER_CENTER,
                            "!",
                            egui::FontId::proportional(26.0),
                            ui.visuals().error_fg_color,
                        );
                    }
                    _ => {
                        ui.painter().rect_filled(picture, 4.0, ui.visuals().faint_bg_color);
                    }
                }
                ui.vertical(|ui| summary_ui(ui, state, (entry, &mut edited), &name, part));
            });
            match part {
                Some(Err(error)) => error_ui(ui, state, entry, error),
                Some(Ok(part)) if is_selected => {
                    part_setup::ui(ui, state, (entry, &mut edited), part)
                }
                _ => {}
            }
            if is_selected && part.is_none_or(Result::is_ok) {
                buttons_ui(ui, state, entry, false);
            }
        });
    });
    card.response.widget_info(|| {
        egui::WidgetInfo::selected(egui::Role::Button, true, is_selected, format!("Select {name}"))
    });
    if card.response.clicked() {
        state.send(Select::Entry(entry));
    }
    if edited != state.document.job.entries[entry] {
        state.send(Edit::Entry(entry, edited));
    }
    card.response.rect
}

fn summary_ui(
    ui: &mut Ui,
    state: &State,
    (entry, own): (EntryId, &mut Entry),
    name: &str,
    part: Option<&Result<BatchPart, PartError>>,
) {
    ui.spacing_mut().item_spacing.y = 2.0;
    let (unit, account) = (state.unit(), state.account(entry));

    ui.add(
        Label::new(RichText::new(name).strong().size(14.5))
            .truncate()
            .show_tooltip_when_elided(false),
    )
    .on_hover_text(format!("{name}\n{}", own.source));
    ui.horizontal(|ui| {
        let mut quantity = f64::from(own.quantity);
        Field { width: 36.0, ..Field::new(&format!("Quantity of {name}"), Measure::Count) }
            .ui(ui, &mut quantity);
        own.quantity = quantity as u32;
        ui.weak("pcs");
        widgets::name(
            &ui.checkbox(&mut own.is_included, "in plan")
                .on_hover_text("Untick to leave the part out without removing it"),
            &format!("Plan {name}"),
        );
    });
    match part {
        None => {
            ui.weak("Reading…");
        }
        Some(Err(_)) => {}
        Some(Ok(part)) => {
            ui.add(Label::new(RichText::new(words::setup(part, unit)).small().weak()).truncate());
            ui.horizontal(|ui| {
                if let Some(account) = &account {
                    share_ui(ui, account).on_hover_ui(|ui| {
                        ui.label(words::account(account, &part.sliced.part, unit));
                    });
                }
                let warnings = state.warnings(entry);
                let count = warnings.len();
                if count > 0 {
                    let text = RichText::new(counted(count, "warning"))
                        .small()
                        .color(ui.visuals().warn_fg_color);
                    ui.label(text).on_hover_ui(|ui| {
                        for warning in warnings {
                            ui.label(warning);
                        }
                    });
                }
            });
        }
    }
    if state.changed_files.contains(&own.source)
        && ui.small_button("File changed: reload").clicked()
    {
        state.send(Command::Reload(vec![own.source.clone()]));
    }
}

fn share_ui(ui: &mut Ui, account: &Account) -> egui::Response {
    let text =
        RichText::new(format!("{} planned", words::percent(account.planned_share()))).small();
    ui.label(if account.is_low() { widgets::alarming(text) } else { text })
}

fn error_ui(ui: &mut Ui, state: &State, entry: EntryId, error: &PartError) {
    ui.label(
        RichText::new(format!("Cannot be planned: {}.", error.cause()))
            .color(ui.visuals().error_fg_color)
            .size(12.5),
    );
    buttons_ui(ui, state, entry, error.is_missing());
}

fn buttons_ui(ui: &mut Ui, state: &State, entry: EntryId, is_missing: bool) {
    let source = &state.document.job.entries[entry].source;
    ui.horizontal(|ui| {
        if is_missing
            && ui
                .button("Locate…")
                .on_hover_text("Point to its new place. Its settings stay.")
                .clicked()
        {
            state.send(Command::Ask(Purpose::Locate(source.clone())));
        }
        if ui.button("Reload").on_hover_text("Read the file again").clicked() {
            state.send(Command::Reload(vec![source.clone()]));
        }
        if ui.button("Remove").clicked() {
            state.send(Edit::Remove(entry));
        }
    });
}
