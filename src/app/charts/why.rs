//! Why any tool is in the set or out of it.

use std::sync::Arc;

use egui::Ui;

use crate::app::state::task::{ByAddress, Lane, Task};
use crate::app::state::{Select, State};
use crate::app::widgets::{self, columns::Columns};
use crate::batch::Answer;
use crate::plan::{Candidate, ReassignedWork, Reassignment, Why};
use crate::report::{tool_list, why};

const TOOL_COLUMNS: Columns = Columns { weights: &[7.0, 3.0], left_aligned: 1 };
const WORK_COLUMNS: Columns = Columns { weights: &[5.0, 4.0, 5.0, 5.0], left_aligned: 4 };

/// The fraction of the width that the list of tools takes.
const LIST_FRACTION: f32 = 0.27;

#[derive(Default)]
pub struct WhyTable {
    /// A drill or a finishing tool that was clicked, with the end mill that was selected then. It is
    /// explained until another end mill is selected.
    other_tool: Option<(Candidate, Option<Candidate>)>,
    explanation: Task<(ByAddress<Answer>, Candidate), Why>,
}

impl WhyTable {
    pub fn ui(&mut self, ui: &mut Ui, state: &State, answer: &Arc<Answer>) {
        let tools = answer.candidates();
        let end_mill = state.cutter().and_then(|id| tools.get(id.index()));
        let other = self.other_tool.take().filter(|(_, then)| then.as_ref() == end_mill);
        let clicked =
            other.as_ref().and_then(|(tool, _)| tools.iter().find(|listed| *listed == tool));
        self.other_tool = other;
        let Some(tool) = clicked.or(end_mill).or(tools.first()) else {
            return widgets::hint_ui(ui, "The list has no tools.");
        };
        widgets::side_panel("why", LIST_FRACTION * ui.available_width())
            .show(ui, |ui| self.tools_ui(ui, state, answer, tool, end_mill));

        let key = (ByAddress(answer.clone()), tool.clone());
        self.explanation
            .request(&state.workers, Lane::Slow, key, |(answer, tool), _| Some(answer.why(tool)));
        // An older explanation of the same tool stays up while a slider moves.
        match self
            .explanation
            .latest_if(|(ready, about)| Arc::ptr_eq(&ready.batch, &answer.batch) && about == tool)
        {
            Some(explanation) => explanation_ui(ui, state, answer, &explanation),
            None => widgets::hint_ui(ui, "Planning the batch again…"),
        }
    }

    /// All tools, with those of the plan first.
    fn tools_ui(
        &mut self,
        ui: &mut Ui,
        state: &State,
        answer: &Answer,
        shown: &Candidate,
        end_mill: Option<&Candidate>,
    ) {
        let mut tools: Vec<_> =
            answer.candidates().iter().map(|tool| (answer.plan.loads(tool), tool)).collect();
        tools.sort_by_key(|(is_in_plan, _)| !is_in_plan);
        TOOL_COLUMNS.table_ui(ui, &["Ask about", ""], tools.len(), None, |ui, row| {
            let (is_in_plan, tool) = tools[row];
            let name = tool_list::candidate_name(answer, tool, state.unit());
            let cells = vec![name, if is_in_plan { "in set" } else { "" }.to_owned()];
            if TOOL_COLUMNS.row_ui(ui, tool == shown, None, cells).clicked() {
                self.other_tool =
                    tool.end_mill().is_none().then(|| (tool.clone(), end_mill.cloned()));
                if let Some(id) = tool.end_mill() {
                    state.send(Select::Cutter(id));
                }
            }
        });
    }
}

fn explanation_ui(ui: &mut Ui, state: &State, answer: &Answer, explanation: &Why) {
    ui.label(why::sentences(answer, explanation, state.unit()).join(" "));
    let reassignments =
        explanation.alternative.as_ref().map_or(&[][..], |other| &other.reassignments);
    if !reassignments.is_empty() {
        WORK_COLUMNS.table_ui(ui, &why::HEADINGS, reassignments.len(), None, |ui, row| {
            reassignment_ui(ui, state, answer, &reassignments[row]);
        });
    }
}

/// A click selects the part, and the feature if the work is one.
fn reassignment_ui(ui: &mut Ui, state: &State, answer: &Answer, moved: &Reassignment) {
    let cells = why::cells(answer, moved, state.unit());
    let row = WORK_COLUMNS.row_ui(ui, false, None, cells.to_vec());
    if row.on_hover_text(format!("{} instead of {}", cells[3], cells[2])).clicked() {
        state.send_select_part(moved.part);
        if let (ReassignedWork::Feature(feature), Some(part)) =
            (moved.work, answer.batch.part_at(moved.part))
        {
            state.send(Select::Level(part.sliced.part.features[feature].main_level));
        }
    }
}
