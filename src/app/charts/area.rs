//! Coverable area against cutter size.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, PoisonError};

use egui::Ui;
use egui_plot::{HoverPosition, Line, LineStyle, Points, VLine};

use super::{beside_ui, fixed_plot};
use crate::app::state::task::{Lane, Same, Task};
use crate::app::state::{Select, State};
use crate::app::widgets;
use crate::app::widgets::columns::Columns;
use crate::app::widgets::style;
use crate::batch::{Answer, Batch, SlicedPart};
use crate::coverage::AreaCurve;
use crate::plan::{CutterId, PartId};
use crate::text::format_number;

/// The curves of each part's slabs, and the diameter that they reach to.
type Known = Vec<(Same<SlicedPart>, f64, Arc<Vec<AreaCurve>>)>;

struct Curves {
    /// For all pieces of each part.
    parts: Vec<(PartId, AreaCurve)>,
    batch: AreaCurve,
}

#[derive(Default)]
pub struct AreaChart {
    known: Arc<Mutex<Known>>,
    curves: Task<Same<Batch>, Curves>,
    shows_area: bool,
}

fn curves(batch: &Batch, known: &mut Known, stop: &AtomicBool) -> Option<Curves> {
    let largest = 1.08 * batch.cutters.first()?.diameter;
    known.retain(|(sliced, reach, _)| {
        *reach == largest
            && batch.parts.iter().flatten().any(|part| Arc::ptr_eq(&part.sliced, &sliced.0))
    });
    let mut parts = Vec::new();
    for (place, part) in batch.included() {
        let sliced = Same(part.sliced.clone());
        if known.iter().all(|one| one.0 != sliced) {
            known.push((
                sliced.clone(),
                largest,
                Arc::new(AreaCurve::of(&sliced.part, largest, stop)?),
            ));
        }
        let levels = &known.iter().find(|one| one.0 == sliced)?.2;
        parts.push((
            place,
            AreaCurve::sum(
                levels
                    .iter()
                    .zip(part.input().levels())
                    .map(|(curve, (_, demand))| (curve, batch.demands[demand].weight())),
            ),
        ));
    }
    Some(Curves { batch: AreaCurve::sum(parts.iter().map(|(_, curve)| (curve, 1.0))), parts })
}

impl AreaChart {
    pub fn ui(&mut self, ui: &mut Ui, state: &State, answer: &Answer) {
        let (unit, batch, known) = (state.unit(), &answer.batch, self.known.clone());
        self.curves.want(&state.workers, Lane::Slow, Same(batch.clone()), move |batch, stop| {
            curves(batch, &mut known.lock().unwrap_or_else(PoisonError::into_inner), stop)
        });
        let Some(curves) = self.curves.latest_if(|known| Arc::ptr_eq(&known.0, batch)) else {
            return widgets::hint_ui(ui, "Finding the area for every size…");
        };
        let (selected, ink) =
            (state.place_of(state.selection.entry), ui.visuals().strong_text_color());
        let name = |place: PartId| batch.part_at(place).map_or("", |part| &part.name);
        beside_ui(ui, "area legend", 0.26, |ui| {
            ui.horizontal(|ui| {
                ui.selectable_value(&mut self.shows_area, false, "Share");
                ui.selectable_value(&mut self.shows_area, true, "Area");
            });
            let columns = Columns { shares: &[1.0], left: 1 };
            columns
                .row_ui(ui, false, Some(ink), vec!["Whole batch".into()])
                .on_hover_text("Dots are the cutters of the list; large ones are in the best set");
            for (i, (place, _)) in curves.parts.iter().enumerate() {
                if columns
                    .row_ui(
                        ui,
                        selected == Some(*place),
                        Some(style::series(i)),
                        vec![name(*place).to_owned()],
                    )
                    .clicked()
                {
                    state.send_select_part(*place);
                }
            }
        });

        let shows_share = !self.shows_area;
        let plotted = |curve: &AreaCurve, (diameter, area): (f64, f64)| {
            [
                unit.of_mm(diameter),
                if shows_share {
                    100.0 * area / curve.area_at(0.0).max(1e-9)
                } else {
                    unit.of_mm2(area)
                },
            ]
        };
        let line = |name: &str, curve: &AreaCurve| {
            // As a band, the close points at a jump would be drawn as a wedge.
            Line::new(
                name,
                curve.points.iter().map(|&point| plotted(curve, point)).collect::<Vec<_>>(),
            )
            .allow_band(false)
        };
        let measure = if shows_share { "%".to_owned() } else { format!("{}²", unit.symbol()) };
        let plot = fixed_plot(ui, "area")
            .x_axis_label(format!("Cutter diameter, {}", unit.symbol()))
            .y_axis_label(format!("Coverable, {measure}"))
            .y_axis_min_width(44.0);
        let plot = plot.label_formatter(|hover| match hover {
            HoverPosition::NearDataPoint { plot_name, position, .. } => Some(format!(
                "{plot_name}\n{} covers {} {measure}",
                unit.diameter(unit.to_mm(position.x)),
                format_number(position.y, 1)
            )),
            HoverPosition::Elsewhere { .. } => None,
        });
        let shown = plot.show(ui, |plot| {
            if let Some(cutter) = state.cutter() {
                plot.vline(
                    VLine::new("", unit.of_mm(batch.cutters[cutter].diameter))
                        .color(ink.gamma_multiply(0.6))
                        .style(LineStyle::dashed_dense())
                        .allow_hover(false),
                );
            }
            for (i, (place, curve)) in curves.parts.iter().enumerate() {
                plot.line(
                    line(name(*place), curve)
                        .color(style::series(i))
                        .width(if selected == Some(*place) { 3.0 } else { 1.5 }),
                );
            }
            plot.line(line("Whole batch", &curves.batch).color(ink).width(2.0));
            for (i, cutter) in batch.cutters.iter_enumerated() {
                let area =
                    batch.demands.iter().map(|demand| demand.weight() * demand.coverable[i]).sum();
                let radius = if answer.plan.tool_of(i).is_some() { 5.5 } else { 2.5 };
                plot.points(
                    Points::new(
                        "Whole batch",
                        vec![plotted(&curves.batch, (cutter.diameter, area))],
                    )
                    .radius(radius)
                    .color(ink),
                );
            }
            plot.pointer_coordinate()
        });
        widgets::name(&shown.response, "Coverable area against cutter size");
        if let Some(point) = shown.inner.filter(|_| shown.response.clicked()) {
            let off = |i: &CutterId| (batch.cutters[*i].diameter - unit.to_mm(point.x)).abs();
            if let Some(nearest) = batch.cutters.indices().min_by(|a, b| off(a).total_cmp(&off(b)))
            {
                state.send(Select::Cutter(nearest));
            }
        }
    }
}
