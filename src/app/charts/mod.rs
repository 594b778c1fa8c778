//! The views that explain the answer.

mod area;
mod comparison;
mod sensitivity;
mod smallest;
mod states;

use std::sync::Arc;

use egui::Ui;
use egui_plot::Plot;

use super::state::{Detail, State};
use crate::job::Answer;

#[derive(Default)]
pub struct Charts {
    area: area::AreaChart,
    states: states::StateChart,
    sensitivity: sensitivity::SensitivityChart,
    smallest: smallest::Smallest,
}

impl Charts {
    pub fn ui(&mut self, ui: &mut Ui, state: &mut State, detail: Detail, answer: &Arc<Answer>) {
        match detail {
            _ if answer.plan.steps.is_empty() => {
                super::widgets::hint_ui(ui, "Nothing in the batch needs milling.")
            }
            Detail::Area => self.area.ui(ui, state, answer),
            Detail::Comparison => comparison::ui(ui, state, answer),
            Detail::States => self.states.ui(ui, state, answer),
            Detail::Sensitivity => self.sensitivity.ui(ui, state, answer),
            Detail::Smallest => self.smallest.ui(ui, state),
            Detail::Features => {}
        }
    }
}

/// A plot that always shows all of its data.
fn fixed_plot<'a>(ui: &Ui, name: &str) -> Plot<'a> {
    Plot::new(name)
        .grid_color(ui.visuals().widgets.noninteractive.bg_stroke.color)
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
        .show_crosshair(false)
        .grid_spacing(24.0..=240.0)
}

/// A table in a panel on the right, which leaves the rest to a plot.
fn beside_ui(ui: &mut Ui, name: &str, share: f32, table: impl FnOnce(&mut Ui)) {
    let frame = egui::Frame::new().inner_margin(egui::Margin { left: 10, ..Default::default() });
    egui::Panel::right(name)
        .resizable(false)
        .show_separator_line(false)
        .frame(frame)
        .exact_size((share * ui.available_width()).min(480.0))
        .show(ui, |ui| {
            egui::ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0).show(
                ui,
                |ui| {
                    ui.spacing_mut().item_spacing.y = 1.0;
                    table(ui);
                },
            );
        });
}

fn caption_ui(ui: &mut Ui, text: &str) {
    ui.label(egui::RichText::new(text).size(12.5).weak());
}
