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
}

impl OperationTable {
    pub fn ui(&mut self, ui: &mut Ui, state: &State, answer: &Answer) {
        if answer.plan.operations.is_empty() {
            return widgets::hint_ui(ui, "The plan has no operations.");
        }
        let rows = rows(&answer.plan);
        let selected = state.selected().map(|selected| (selected.part_id, selected.setup()));
        let has_changed = std::mem::replace(&mut self.shown, selected) != selected;
        let heading = rows.iter().position(
            |row| matches!(*row, Row::Setup(part, setup, _) if Some((part, setup)) == selected),
        );
        // The table centres on a row, so this puts the heading near the top.
        let half_page = (ui.available_height() / Columns::ROW_HEIGHT / 2.0 - 0.5) as usize;
        let centre_on = heading.filter(|_| has_changed).map(|heading| heading + half_page);
        let chosen = state.operation(answer);
        COLUMNS.table_ui(ui, &operations::HEADINGS, rows.len(), centre_on, |ui, index| match rows
            [index]
        {
            Row::Setup(part, setup, minutes) => self.heading_ui(ui, state, part, setup, minutes),
            Row::Operation(id) => self.operation_ui(ui, state, answer, id, chosen == Some(id)),
        });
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
