//! The charts and tables that explain the plan.

mod area;
mod comparison;
mod magazine;
mod sensitivity;
mod smallest;
mod states;
mod times;
mod tools;
mod why;

use std::sync::Arc;

use egui::{Color32, Ui};
use egui_plot::{GridInput, GridMark, LineStyle, Plot, VLine};

use crate::app::state::{Detail, State};
use crate::app::widgets;
use crate::batch::{Answer, Batch};
use crate::plan::PartId;
use crate::text::format_number;

/// Bounds the grid lines along an axis, even if its range is empty.
const MAX_GRID_LINES: i32 = 40;

#[derive(Default)]
pub struct Charts {
    area: area::AreaChart,
    states: states::StateChart,
    sensitivity: sensitivity::SensitivityChart,
    smallest: smallest::SmallestCutterTable,
    times: times::TimeTable,
    tools: tools::ToolTable,
    why: why::WhyTable,
}

impl Charts {
    pub fn ui(&mut self, ui: &mut Ui, state: &State, detail: Detail, answer: &Arc<Answer>) {
        match detail {
            Detail::Tools => self.tools.ui(ui, state, answer),
            Detail::Magazine => magazine::ui(ui, state, answer),
            Detail::Why => self.why.ui(ui, state, answer),
            _ if answer.plan.tools.is_empty() => {
                widgets::hint_ui(ui, "Nothing in the batch needs milling.")
            }
            Detail::Comparison => comparison::ui(ui, state, answer),
            Detail::Sensitivity => self.sensitivity.ui(ui, state, answer),
            _ if answer.plan.end_mills().next().is_none() => {
                widgets::hint_ui(ui, "Nothing in the batch needs milling.")
            }
            Detail::Area => self.area.ui(ui, state, answer),
            Detail::States => self.states.ui(ui, state, answer),
            Detail::Smallest => self.smallest.ui(ui, state),
            Detail::Times => self.times.ui(ui, state, answer),
            Detail::Features | Detail::Operations => {}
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
        .x_axis_formatter(|mark, _| format_number(mark.value, 4))
        .y_axis_formatter(|mark, _| format_number(mark.value, 4))
        .x_grid_spacer(|axis| round_marks(axis, 9.0))
        .y_grid_spacer(|axis| round_marks(axis, 4.5))
}

/// Grid lines at round numbers, roughly `count` of them.
fn round_marks(axis: GridInput, count: f64) -> Vec<GridMark> {
    let (low, high) = axis.bounds;
    let step_size = widgets::round_number_below(2.0 * (high - low) / count);
    let marks = (0..MAX_GRID_LINES).map(|i| GridMark {
        value: ((low / step_size).ceil() + f64::from(i)) * step_size,
        step_size: high - low,
    });
    marks.take_while(|mark| mark.value <= high).collect()
}

/// A dashed vertical line that marks the present value.
fn cursor_line(x: f64, ink: Color32) -> VLine {
    VLine::new("", x)
        .color(ink.gamma_multiply(0.6))
        .style(LineStyle::dashed_dense())
        .allow_hover(false)
}

/// A table on the right that takes a fraction of the width, and leaves the rest to a plot.
fn beside_ui(ui: &mut Ui, name: &str, fraction: f32, table: impl FnOnce(&mut Ui)) {
    widgets::side_panel(name, (fraction * ui.available_width()).min(480.0)).show(ui, |ui| {
        let scroll = egui::ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0);
        scroll.show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            table(ui);
        });
    });
}

fn part_name(batch: &Batch, part: PartId) -> &str {
    batch.part_at(part).map_or("", |part| &part.name)
}

fn caption_ui(ui: &mut Ui, text: &str) {
    ui.label(egui::RichText::new(text).size(12.5).weak());
}
