//! The drills and finishing tools, the holes that are milled instead, and what to buy.

use std::sync::Arc;

use egui::{ScrollArea, Ui};

use super::{beside_ui, caption_ui};
use crate::app::state::task::{ByAddress, Lane, Task};
use crate::app::state::{Edit, State};
use crate::app::widgets::{self, columns::Columns};
use crate::batch::{Answer, Purchase};
use crate::report::tool_list;

#[derive(Default)]
pub struct ToolTable {
    purchases: Task<ByAddress<Answer>, Vec<Purchase>>,
}

impl ToolTable {
    pub fn ui(&mut self, ui: &mut Ui, state: &State, answer: &Arc<Answer>) {
        let unit = state.unit();
        beside_ui(ui, "buying", 0.4, |ui| {
            ui.spacing_mut().item_spacing.y = 4.0;
            self.buying_ui(ui, state, answer);
            holes_ui(ui, state, answer);
        });
        if answer.plan.other_tools().is_empty() {
            return widgets::hint_ui(ui, "The end mills make all of this batch.");
        }
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            let columns = Columns { weights: &[6.2, 6.5, 3.6, 5.0, 3.2], left_aligned: 2 };
            columns.header_ui(ui, &["Tool", "Name", "Makes", "Cutting", "Load, min"]);
            for tool in answer.plan.other_tools() {
                let cells = vec![
                    tool_list::name(&tool.cutter, unit),
                    tool_list::shop_name(tool),
                    tool_list::work(tool, unit),
                    tool_list::cutting_time(tool),
                    format!("{:.1}", tool.loading_time),
                ];
                columns.row_ui(ui, false, None, cells);
            }
        });
    }

    fn buying_ui(&mut self, ui: &mut Ui, state: &State, answer: &Arc<Answer>) {
        ui.strong("What to buy");
        self.purchases.request(
            &state.workers,
            Lane::Slow,
            ByAddress(answer.clone()),
            |answer, _| Some(Purchase::best(answer)),
        );
        match self.purchases.latest_if(|ready| Arc::ptr_eq(&ready.batch, &answer.batch)) {
            None => caption_ui(ui, "Trying other sizes…"),
            Some(purchases) if purchases.is_empty() => {
                caption_ui(ui, "No end mill of the presets would help.")
            }
            Some(purchases) => {
                for purchase in purchases.iter() {
                    ui.label(tool_list::purchase(purchase, state.unit()));
                }
            }
        }
        if let Some(missing) = tool_list::missing(answer, state.unit()) {
            widgets::warning_ui(ui, &missing);
        }
    }
}

fn holes_ui(ui: &mut Ui, state: &State, answer: &Answer) {
    let unit = state.unit();
    let drilled_anyway = &state.document.job.settings.drilled_sizes;
    if !(answer.plan.milled_sizes.is_empty() && drilled_anyway.is_empty()) {
        ui.add_space(4.0);
        ui.strong("Milled or drilled");
    }
    for by_cutter in answer.plan.milled_sizes.chunk_by(|a, b| a.diameter == b.diameter) {
        by_cutter.iter().for_each(|size| caption_ui(ui, &tool_list::milled(answer, size, unit)));
        let size = by_cutter[0];
        if ui.small_button(format!("Drill {} anyway", unit.diameter(size.diameter))).clicked() {
            state.send(Edit::DrillAnyway(size.diameter, true));
        }
    }
    for &diameter in drilled_anyway {
        if ui.small_button(format!("Mill {} if that is sooner", unit.diameter(diameter))).clicked()
        {
            state.send(Edit::DrillAnyway(diameter, false));
        }
    }
}
