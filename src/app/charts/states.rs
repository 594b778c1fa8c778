//! The paper's graph of states, with the chosen path.

use std::f64::consts::PI;
use std::sync::Arc;

use egui::{Align2, RichText, Ui};
use egui_plot::{HoverPosition, Line, PlotPoint, Points, Text};

use super::{caption_ui, fixed_plot};
use crate::app::state::task::{Lane, Same, Task};
use crate::app::state::{Select, State};
use crate::app::widgets;
use crate::app::widgets::style;
use crate::batch::Answer;
use crate::plan::{CutterId, Edge, StateGraph, state_graph};
use crate::report::words;

/// With more cutters, only the steps from the chosen states are drawn.
const LEGIBLE: usize = 16;

#[derive(Default)]
pub struct StateChart {
    graph: Task<Same<Answer>, (Arc<Answer>, StateGraph)>,
}

impl StateChart {
    pub fn ui(&mut self, ui: &mut Ui, state: &State, answer: &Arc<Answer>) {
        self.graph.want(&state.workers, Lane::Quick, Same(answer.clone()), |answer, _| {
            Some((answer.0.clone(), state_graph(&answer.problem()).ok()?))
        });
        let Some(found) = self.graph.latest_if(|known| Arc::ptr_eq(&known.batch, &answer.batch))
        else {
            return;
        };
        let (answer, graph) = &*found;
        let (unit, batch, chosen) = (state.unit(), &answer.batch, answer.plan.cutters());
        caption_ui(
            ui,
            match graph.is_exact {
                true => {
                    "Each dot is the batch after one cutter, and each arc a step with its minutes. The best set is the quickest way from the stock to a finished state."
                }
                false => {
                    "Each dot is the batch after one cutter. With reach, wear or feeds of their own, the arcs are only a guide; the marked steps are the true best."
                }
            },
        );

        let x = |cutter: Option<CutterId>| cutter.map_or(0.0, |i| i.index() as f64 + 1.0);
        let name = |cutter: Option<CutterId>| {
            cutter.map_or("stock".to_owned(), |i| words::short_name(batch, i, unit))
        };
        let arc = |from: Option<CutterId>, to: CutterId, height: f64| {
            let (middle, half) = (x(from).midpoint(x(Some(to))), (x(Some(to)) - x(from)) / 2.0);
            (0..=24)
                .map(|i| f64::from(i) * PI / 24.0)
                .map(|angle| [middle - half * angle.cos(), height * angle.sin()])
                .collect::<Vec<_>>()
        };
        let count = batch.cutters.len();
        let height =
            |from: Option<CutterId>, to: CutterId| ((x(Some(to)) - x(from)) / count as f64).sqrt();
        let (ink, faint, paper) = (
            ui.visuals().text_color(),
            ui.visuals().weak_text_color(),
            style::Paint::Paper.in_theme(ui),
        );
        let crowded = ui.available_width() / (count as f32 + 1.0) < 44.0;
        let plot = fixed_plot(ui, "states")
            .show_axes(false)
            .show_grid(false)
            .include_y(-0.22)
            .include_y(1.2)
            .include_x(-0.4)
            .include_x(count as f64 + 0.4)
            .set_margin_fraction(egui::vec2(0.02, 0.02));
        let plot = plot.label_formatter(|hover| match hover {
            HoverPosition::NearDataPoint { plot_name, .. } => Some((*plot_name).to_owned()),
            HoverPosition::Elsewhere { .. } => None,
        });
        let shown = plot.show(ui, |plot| {
            for &Edge { from, to, cost } in graph.edges.iter().filter(|edge| {
                count <= LEGIBLE || edge.from.is_none_or(|from| chosen.contains(&from))
            }) {
                let is_selected = state.cutter() == Some(to);
                let label =
                    format!("{} to {}: {}", name(from), name(Some(to)), words::minutes(cost));
                plot.line(
                    Line::new(label, arc(from, to, height(from, to)))
                        .color(faint.gamma_multiply(if is_selected { 0.8 } else { 0.22 }))
                        .width(1.0),
                );
            }
            let mut from = None;
            for (i, (cutter, tool)) in answer.plan.end_mills().enumerate() {
                // An edge of the graph is about roughing only.
                let roughing =
                    answer.plan.usage(i.into(), crate::plan::OperationKind::Rough).minutes();
                let (points, time) = (
                    arc(from, cutter, height(from, cutter)),
                    roughing + answer.settings.total_loading(&tool.cutter, roughing),
                );
                let text = RichText::new(format!("{time:.1}"))
                    .color(ink)
                    .size(12.5)
                    .background_color(paper);
                let top = PlotPoint::new(points[12][0], points[12][1] + 0.03);
                plot.line(
                    Line::new(
                        format!(
                            "{} to {}: {}",
                            name(from),
                            name(Some(cutter)),
                            words::minutes(time)
                        ),
                        points,
                    )
                    .color(style::series(i))
                    .width(3.0),
                );
                plot.text(
                    Text::new("", top, text).anchor(Align2::CENTER_BOTTOM).allow_hover(false),
                );
                from = Some(cutter);
            }
            for cutter in std::iter::once(None).chain(batch.cutters.indices().map(Some)) {
                let step = chosen.iter().position(|&i| Some(i) == cutter);
                let radius = if cutter.is_some() && cutter == state.cutter() { 8.0 } else { 5.0 };
                plot.points(
                    Points::new(name(cutter), vec![[x(cutter), 0.0]])
                        .radius(radius)
                        .color(step.map_or(faint, style::series)),
                );
                if !crowded || step.is_some() || cutter.is_none() {
                    let y = if crowded && step.is_some_and(|i| i % 2 == 0) { -0.14 } else { -0.07 };
                    plot.text(
                        Text::new(
                            "",
                            PlotPoint::new(x(cutter), y),
                            RichText::new(name(cutter)).color(ink).size(12.0),
                        )
                        .anchor(Align2::CENTER_TOP)
                        .allow_hover(false),
                    );
                }
            }
            plot.pointer_coordinate()
        });
        widgets::name(&shown.response, "Graph of states");
        if let Some(point) = shown.inner.filter(|_| shown.response.clicked()) {
            state.send(Select::Cutter(CutterId::new((point.x.round() as usize).saturating_sub(1))));
        }
    }
}
