//! The table that shows how each cutter's time is calculated.

use std::sync::Arc;

use egui::{Align, Grid, Layout, RichText, ScrollArea, Ui};

use super::caption_ui;
use crate::app::state::State;
use crate::app::state::task::{ByAddress, Lane, Task};
use crate::batch::Answer;
use crate::report::{words, workings};
use crate::text::Unit;

#[derive(Default)]
pub struct TimeTable {
    rows: Task<(ByAddress<Answer>, Unit), Vec<Vec<String>>>,
}

impl TimeTable {
    pub fn ui(&mut self, ui: &mut Ui, state: &State, answer: &Arc<Answer>) {
        caption_ui(ui, &words::model(answer));
        let key = (ByAddress(answer.clone()), state.unit());
        self.rows.request(&state.workers, Lane::Quick, key, |(answer, unit), _| {
            Some(workings::rows(answer, *unit))
        });
        let Some(rows) = self.rows.latest() else { return };
        ScrollArea::both().auto_shrink(false).show(ui, |ui| {
            Grid::new(("times", rows[0].len())).striped(true).min_col_width(30.0).show(ui, |ui| {
                for (i, row) in rows.iter().enumerate() {
                    for cell in row {
                        let text = if i == 0 {
                            RichText::new(cell.replace(", ", ",\n")).small().weak()
                        } else {
                            RichText::new(cell)
                        };
                        ui.with_layout(Layout::top_down(Align::Min), |ui| {
                            ui.add(egui::Label::new(text).extend())
                        });
                    }
                    ui.end_row();
                }
            });
        });
    }
}
