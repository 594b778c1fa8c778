//! One shared set against a set for each part.

use egui::{Align2, RichText, Ui};
use egui_plot::{Bar, BarChart, PlotPoint, Text};

use super::{beside_ui, fixed_plot};
use crate::app::state::State;
use crate::app::widgets;
use crate::app::widgets::columns::Columns;
use crate::app::widgets::style;
use crate::batch::Answer;
use crate::plan::Times;
use crate::report::words;

pub fn ui(ui: &mut Ui, state: &State, answer: &Answer) {
    let (unit, batch) = (state.unit(), &answer.batch);
    beside_ui(ui, "alone", 0.46, |ui| {
        let columns = Columns { shares: &[4.0, 5.0, 2.0], left: 2 };
        columns.header_ui(ui, &["Part", "Alone it would choose", "min"]);
        for (&id, alone) in &answer.comparison.alone {
            let (name, set) = (
                batch.part_at(id).map_or("", |part| &part.name),
                words::set(batch, &alone.cutters(), unit),
            );
            let cells = vec![name.to_owned(), set.clone(), format!("{:.1}", alone.total_time())];
            if columns
                .row_ui(ui, state.place_of(state.selection.entry) == Some(id), None, cells)
                .on_hover_text(format!("{name}: {set}"))
                .clicked()
            {
                state.send_select_part(id);
            }
        }
    });

    let (cutting, loading) = (style::series(0), style::series(1));
    ui.horizontal(|ui| {
        for (colour, name) in [(cutting, "cutting"), (loading, "loading, in minutes")] {
            widgets::swatch_ui(ui, colour);
            ui.label(name);
        }
    });
    let ways = words::ways(answer);
    let bars = |name: &str, colour, time: fn(Times) -> f64| {
        let bars = ways.iter().zip(0..).map(|((way, times), row)| {
            Bar::new(-f64::from(row), time(*times)).name(way).fill(colour)
        });
        BarChart::new(name, bars.collect())
            .horizontal()
            .width(0.36)
            .color(colour)
            .element_formatter(Box::new(|bar, _| words::minutes(bar.value)))
    };
    let ink = ui.visuals().text_color();
    let plot = fixed_plot(ui, "comparison")
        .show_axes([true, false])
        .show_grid([true, false])
        .include_y(0.7)
        .include_y(-2.2)
        .set_margin_fraction(egui::vec2(0.02, 0.02));
    let shown = plot.show(ui, |plot| {
        let cut = bars("Cutting", cutting, |times| times.cutting);
        plot.bar_chart(bars("Loading", loading, |times| times.loading).stack_on(&[&cut]));
        plot.bar_chart(cut);
        for ((way, times), row) in ways.iter().zip(0..) {
            let saving = if row == 0 {
                String::new()
            } else {
                format!(" (+{:.1})", answer.comparison.saving(*times).0).replace("+-", "−")
            };
            let text =
                RichText::new(format!("{way}: {:.1}{saving}", times.total())).size(12.5).color(ink);
            plot.text(
                Text::new("", PlotPoint::new(0.0, 0.2 - f64::from(row)), text)
                    .anchor(Align2::LEFT_BOTTOM)
                    .allow_hover(false),
            );
        }
    });
    widgets::name(&shown.response, "Shared set against separate sets");
}
