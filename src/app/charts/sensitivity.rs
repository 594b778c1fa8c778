//! Total time against loading time, with the points at which the best set changes.

use std::sync::Arc;

use egui::Ui;
use egui_plot::{HoverPosition, Line, LineStyle, Points, VLine};

use super::{beside_ui, caption_ui, fixed_plot};
use crate::app::panels::settings::LONGEST_LOADING;
use crate::app::state::task::{Lane, Same, Task};
use crate::app::state::{Edit, State};
use crate::app::widgets;
use crate::app::widgets::columns::Columns;
use crate::batch::{Answer, Batch};
use crate::plan::{Settings, Span, sensitivity};
use crate::report::words;
use crate::text::format_number;

#[derive(Default)]
pub struct SensitivityChart {
    /// The settings' loading time is the end of the range.
    spans: Task<(Same<Batch>, Settings), Vec<Span>>,
}

impl SensitivityChart {
    pub fn ui(&mut self, ui: &mut Ui, state: &State, answer: &Answer) {
        let (unit, batch, now) = (state.unit(), &answer.batch, answer.settings.loading_time);
        let end = if now <= LONGEST_LOADING { LONGEST_LOADING } else { 2.0 * now };
        self.spans.want(
            &state.workers,
            Lane::Slow,
            (Same(batch.clone()), Settings { loading_time: end, ..answer.settings.clone() }),
            |(batch, settings), _| {
                let answer = Answer::new(batch.0.clone(), settings.clone()).ok()?;
                sensitivity(&answer.problem(), settings.loading_time).ok()
            },
        );
        let Some(spans) = self.spans.latest_if(|(known, _)| Arc::ptr_eq(&known.0, batch)) else {
            return widgets::hint_ui(ui, "Finding where the best set changes…");
        };
        let current = spans
            .iter()
            .position(|span| span.cutters == answer.plan.cutters())
            .or_else(|| spans.iter().rposition(|span| span.from <= now));
        let range = |span: &Span| match span.to < end {
            true => format!("{} to {}", format_number(span.from, 2), format_number(span.to, 2)),
            false => format!("{} to {}+", format_number(span.from, 2), format_number(end, 0)),
        };
        if let Some(span) = current.map(|i| &spans[i]) {
            let doubt = if spans.iter().all(|span| span.is_proven) {
                ""
            } else {
                " Some searches were cut short, so the points are not proven."
            };
            let last = if span.to < end {
                format_number(span.to, 2)
            } else {
                format!("at least {}", format_number(end, 0))
            };
            caption_ui(
                ui,
                &format!(
                    "This set stays best while loading takes {} to {last} min.{doubt}",
                    format_number(span.from, 2)
                ),
            );
        }
        let mut chosen = None;
        beside_ui(ui, "spans", 0.46, |ui| {
            let columns = Columns { shares: &[4.2, 6.0], left: 2 };
            columns.header_ui(ui, &["Loading time, min", "Best set"]);
            for (i, span) in spans.iter().enumerate().rev() {
                let set = words::set(batch, &span.cutters, unit);
                if columns
                    .row_ui(ui, current == Some(i), None, vec![range(span), set.clone()])
                    .on_hover_text(set)
                    .clicked()
                {
                    chosen = Some(span.from.midpoint(span.to));
                }
            }
        });

        let (ink, accent, faint) = (
            ui.visuals().strong_text_color(),
            ui.visuals().hyperlink_color,
            ui.visuals().weak_text_color(),
        );
        let plot = fixed_plot(ui, "sensitivity")
            .x_axis_label("Loading time, min")
            .y_axis_label("Total, min")
            .y_axis_min_width(32.0)
            .label_formatter(|hover| match hover {
                HoverPosition::NearDataPoint { plot_name, position, .. } => Some(format!(
                    "{plot_name}\n{} at {} min",
                    words::minutes(position.y),
                    format_number(position.x, 2)
                )),
                HoverPosition::Elsewhere { .. } => None,
            });
        let shown = plot.show(ui, |plot| {
            plot.vline(
                VLine::new("", now)
                    .color(ink.gamma_multiply(0.6))
                    .style(LineStyle::dashed_dense())
                    .allow_hover(false),
            );
            for (i, span) in spans.iter().enumerate() {
                let ends = [span.from, span.to].map(|at| [at, span.total_time(at)]);
                plot.line(
                    Line::new(words::set(batch, &span.cutters, unit), ends.to_vec())
                        .color(if current == Some(i) { accent } else { faint })
                        .width(if current == Some(i) { 4.0 } else { 2.0 }),
                );
            }
            plot.points(
                Points::new(
                    "The best set changes",
                    spans
                        .iter()
                        .skip(1)
                        .map(|span| [span.from, span.total_time(span.from)])
                        .collect::<Vec<_>>(),
                )
                .radius(3.0)
                .color(ink),
            );
            plot.pointer_coordinate()
        });
        widgets::name(&shown.response, "Total time against loading time");
        let clicked = shown
            .inner
            .filter(|_| shown.response.clicked())
            .map(|point| (point.x.clamp(0.0, end) * 10.0).round() / 10.0);
        if let Some(time) = clicked.or(chosen) {
            state.send(Edit::LoadingTime(time));
        }
    }
}
