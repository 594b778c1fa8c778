//! The plan's operations in running order, under a heading for each setup.

use egui::Ui;

use crate::app::state::{Select, SelectedOperation, State};
use crate::app::widgets;
use crate::app::widgets::columns::Columns;
use crate::app::widgets::style;
use crate::batch::Answer;
use crate::part::SetupId;
use crate::plan::{OperationId, PartId, Plan, Usage};
use crate::report::{operations, words};

const COLUMNS: Columns = Columns { weights: &[9.0, 6.5, 3.5, 3.5], left_aligned: 2 };

enum Row {
    /// The heading of a setup, with the minutes of its operations.
    Setup(PartId, SetupId, f64),
    Operation(OperationId),
}

#[derive(Default)]
pub struct OperationTable {
    /// The setup that was last scrolled to.
    shown: Option<(PartId, SetupId)>,
    /// The number of rows in the last frame.
    row_count: usize,
}

impl OperationTable {
    pub fn ui(&mut self, ui: &mut Ui, state: &State, answer: &Answer) {
        if answer.plan.operations.is_empty() {
            return widgets::hint_ui(ui, "The plan has no operations.");
        }
        let rows = rows(&answer.plan);
        let centre_on = self.row_to_centre(ui, state, &rows);
        let chosen = state.operation(answer);
        COLUMNS.table_ui(ui, &operations::HEADINGS, rows.len(), centre_on, |ui, index| {
            let row = &rows[index];
            match *row {
                Row::Setup(part, setup, minutes) => {
                    self.heading_ui(ui, state, part, setup, minutes)
                }
                Row::Operation(id) => self.operation_ui(ui, state, answer, id, chosen == Some(id)),
            }
        });
    }

    /// When another setup has been selected, the row to centre on so that its heading is at the top.
    fn row_to_centre(&mut self, ui: &Ui, state: &State, rows: &[Row]) -> Option<usize> {
        let selected = state.selected().map(|selected| (selected.part_id, selected.setup()));
        let is_resized = std::mem::replace(&mut self.row_count, rows.len()) != rows.len();
        if self.shown == selected {
            return None;
        }
        // A table that has just grown cannot scroll to its new rows until the next frame.
        if is_resized {
            ui.ctx().request_repaint();
            return None;
        }
        self.shown = selected;
        let heading = rows.iter().position(
            |row| matches!(*row, Row::Setup(part, setup, _) if Some((part, setup)) == selected),
        )?;
        Some(heading + (ui.available_height() / Columns::ROW_HEIGHT / 2.0 - 0.5) as usize)
    }

    fn heading_ui(&mut self, ui: &mut Ui, state: &State, id: PartId, setup: SetupId, minutes: f64) {
        let Some(part) = state.batch.part_at(id) else { return };
        let title = format!("{} × {}", words::setup_title(part, setup), part.entry.quantity);
        let row = ui.scope(|ui| {
            ui.visuals_mut().override_text_color = Some(ui.visuals().strong_text_color());
            let columns = Columns { weights: &[19.0, 3.5], left_aligned: 1 };
            columns.row_ui(ui, false, None, vec![title, format!("{minutes:.2}")])
        });
        if row.inner.clicked() {
            self.shown = Some((id, setup));
            state.send_select_part(id);
            state.send(Select::Setup(setup));
        }
    }

    fn operation_ui(
        &mut self,
        ui: &mut Ui,
        state: &State,
        answer: &Answer,
        id: OperationId,
        is_selected: bool,
    ) {
        let operation = &answer.plan.operations[id];
        let Some(part) = answer.batch.part_at(operation.part) else { return };
        let cells = operations::cells(answer, part, operation, state.unit());
        let colour = style::series(operation.tool.index());
        if !COLUMNS.row_ui(ui, is_selected, Some(colour), cells.into()).clicked() {
            return;
        }
        self.shown = Some((operation.part, operation.setup));
        state.send_select_part(operation.part);
        state.send(Select::Setup(operation.setup));
        if is_selected {
            return;
        }
        // The other views follow with the operation's feature and cutter.
        if let Some(cut) = operation.cuts().last() {
            state.send(Select::Level(cut.level));
        }
        if let Some(cutter) = answer.plan.tools[operation.tool].end_mill() {
            state.send(Select::Cutter(cutter));
        }
        state.send(Select::Operation(Box::new(SelectedOperation::new(&answer.plan, id))));
    }
}

fn rows(plan: &Plan) -> Vec<Row> {
    let mut rows = Vec::new();
    let mut ids = plan.operations.indices();
    for in_setup in plan.operations.raw.chunk_by(|a, b| (a.part, a.setup) == (b.part, b.setup)) {
        rows.push(Row::Setup(in_setup[0].part, in_setup[0].setup, Usage::of(in_setup).minutes()));
        rows.extend(ids.by_ref().take(in_setup.len()).map(Row::Operation));
    }
    rows
}
