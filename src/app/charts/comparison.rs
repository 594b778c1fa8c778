//! One shared set against a set for each part.

use egui::{Align2, Color32, RichText, Ui};
use egui_plot::{Bar, BarChart, PlotPoint, Text};

use super::{beside_ui, fixed_plot, part_name};
use crate::app::state::State;
use crate::app::widgets;
use crate::app::widgets::columns::Columns;
use crate::app::widgets::style;
use crate::batch::Answer;
use crate::plan::Times;
use crate::report::{tool_list, words};

pub fn ui(ui: &mut Ui, state: &State, answer: &Answer) {
    beside_ui(ui, "alone", 0.46, |ui| table_ui(ui, state, answer));
    plot_ui(ui, answer);
}

/// The set that each part would get if it were planned alone.
fn table_ui(ui: &mut Ui, state: &State, answer: &Answer) {
    let columns = Columns { weights: &[4.0, 5.0, 2.0], left_aligned: 2 };
    columns.header_ui(ui, &["Part", "Alone it would choose", "min"]);
    let selected = state.part_id_of(state.selection.entry);
    for (&part, plan) in &answer.comparison.alone {
        let name = part_name(&answer.batch, part);
        let set = tool_list::set_of(answer, plan, state.unit());
        let cells = vec![name.to_owned(), set.clone(), format!("{:.1}", plan.total_time())];
        let row = columns.row_ui(ui, selected == Some(part), None, cells);
        if row.on_hover_text(format!("{name}: {set}")).clicked() {
            state.send_select_part(part);
        }
    }
}

/// A horizontal bar for each strategy, as long as its `time`.
fn bars(
    strategies: &[(&str, Times)],
    name: &str,
    colour: Color32,
    time: fn(Times) -> f64,
) -> BarChart {
    let bars = strategies.iter().zip(0..).map(|((strategy, times), row)| {
        Bar::new(-f64::from(row), time(*times)).name(strategy).fill(colour)
    });
    BarChart::new(name, bars.collect())
        .horizontal()
        .width(0.36)
        .color(colour)
        .element_formatter(Box::new(|bar, _| words::minutes(bar.value)))
}

fn plot_ui(ui: &mut Ui, answer: &Answer) {
    let cutting = style::series(0);
    let loading = style::series(1);
    ui.horizontal(|ui| {
        for (colour, name) in [(cutting, "cutting"), (loading, "loading, in minutes")] {
            widgets::swatch_ui(ui, colour);
            ui.label(name);
        }
    });
    let strategies = words::compared_plans(answer);
    let ink = ui.visuals().text_color();
    let plot = fixed_plot(ui, "comparison")
        .show_axes([true, false])
        .show_grid([true, false])
        .include_y(0.7)
        .include_y(-2.2)
        .set_margin_fraction(egui::vec2(0.02, 0.02));
    let shown = plot.show(ui, |plot| {
        let cutting_bars = bars(&strategies, "Cutting", cutting, |times| times.cutting);
        let loading_bars = bars(&strategies, "Loading", loading, |times| times.loading);
        plot.bar_chart(loading_bars.stack_on(&[&cutting_bars]));
        plot.bar_chart(cutting_bars);
        for ((strategy, times), row) in strategies.iter().zip(0..) {
            let saving = if row == 0 {
                String::new()
            } else {
                format!(" (+{:.1})", answer.comparison.saving(*times).0).replace("+-", "−")
            };
            let text = RichText::new(format!("{strategy}: {:.1}{saving}", times.total()))
                .size(12.5)
                .color(ink);
            plot.text(
                Text::new("", PlotPoint::new(0.0, 0.2 - f64::from(row)), text)
                    .anchor(Align2::LEFT_BOTTOM)
                    .allow_hover(false),
            );
        }
    });
    widgets::set_accessible_name(&shown.response, "Shared set against separate sets");
}
