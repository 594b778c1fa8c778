//! Why the smallest cutter is needed.

use egui::Ui;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::app::state::task::{ByAddress, Lane, Task};
use crate::app::state::{Edit, Select, Show, State, View};
use crate::app::widgets;
use crate::app::widgets::columns::Columns;
use crate::batch::Batch;
use crate::part::{FeatureId, LevelId};
use crate::plan::{
    CornerRadiusSaving, CutterId, LimitingLevel, PartId, RestPatch, SmallestCutterReason,
};
use crate::report::words;
use crate::text::{Unit, counted};

const COLUMNS: Columns = Columns { weights: &[5.0, 3.6, 5.6, 4.0, 2.2], left_aligned: 3 };

/// A patch that the next larger cutter would leave, and that the smallest removes.
struct Corner {
    part: PartId,
    level: LevelId,
    patch: RestPatch,
    is_too_deep: bool,
}

/// The inputs of the list of corners.
#[derive(Clone, PartialEq)]
struct Key {
    batch: ByAddress<Batch>,
    smallest: CutterId,
    next: CutterId,
    forcers: Vec<LimitingLevel>,
}

#[derive(Default)]
pub struct SmallestCutterTable {
    corners: Task<Key, Vec<Corner>>,
    last_clicked_row: usize,
}

fn feature_of(batch: &Batch, forcer: &LimitingLevel) -> Option<(PartId, FeatureId)> {
    let id = batch.demands[forcer.demand].part;
    let part = batch.part_at(id)?;
    Some((id, part.sliced.part.feature_of[part.level_of(forcer.demand)]))
}

impl Key {
    fn corners(&self) -> Vec<Corner> {
        // The terraces of a pocket repeat its corners, so the level that keeps most stands for them.
        let mut features = FxHashSet::default();
        let mut forcers: Vec<_> = self.forcers.iter().collect();
        forcers.retain(|forcer| {
            feature_of(&self.batch, forcer).is_some_and(|feature| features.insert(feature))
        });
        forcers.into_par_iter().flat_map_iter(|forcer| self.corners_of(forcer)).collect()
    }

    fn corners_of(&self, forcer: &LimitingLevel) -> Vec<Corner> {
        let part = self.batch.demands[forcer.demand].part;
        let Some(batch_part) = self.batch.part_at(part) else { return Vec::new() };
        let level = batch_part.level_of(forcer.demand);
        let levels = &batch_part.sliced.part.levels;
        let [smallest, next] = [self.smallest, self.next].map(|id| self.batch.cutters[id].diameter);
        let is_too_deep = forcer.too_deep;
        let patches = if is_too_deep {
            RestPatch::all(&levels[level].target)
        } else {
            RestPatch::between(&levels[level], next, smallest)
        };
        patches.into_iter().map(|patch| Corner { part, level, patch, is_too_deep }).collect()
    }
}

/// Says how many features need the smallest cutter, and what the next larger one would save.
fn explanation(batch: &Batch, forcing: &SmallestCutterReason, unit: Unit) -> String {
    let SmallestCutterReason {
        smallest, next_larger: next, limiting_levels: demands, saving, ..
    } = forcing;
    let [small, larger] = [*smallest, *next].map(|id| words::short_name(batch, id, unit));
    let features: FxHashSet<_> =
        demands.iter().filter_map(|forcer| feature_of(batch, forcer)).collect();
    let them = if features.len() == 1 { "it" } else { "them" };
    let gain = if demands.iter().all(|forcer| forcer.too_deep) {
        format!("{larger} is too short for {them}.")
    } else {
        let radius = unit.length(batch.cutters[*next].radius());
        let saving = words::minutes(saving.max(0.0));
        format!("Opening {them} up to suit {larger} (corner radius {radius}) would save {saving}.")
    };
    format!("{small} is needed by {}. {gain}", counted(features.len(), "feature"))
}

/// Offers each radius for sharp corners that would save time, and a button to go back to none.
fn roundings_ui(ui: &mut Ui, state: &State, roundings: &[CornerRadiusSaving]) {
    let unit = state.unit();
    let radius = state.document.job.settings.corner_radius;
    if roundings.is_empty() && radius == 0.0 {
        return;
    }
    ui.horizontal_wrapped(|ui| {
        if radius > 0.0 {
            ui.label(format!("Sharp corners keep R{}.", unit.number(radius)));
            if ui.button("Cut them tight").on_hover_text("With the smallest cutter").clicked() {
                state.send(Edit::CornerRadius(0.0));
            }
        }
        if !roundings.is_empty() {
            ui.label("Let sharp corners keep");
        }
        for rounding in roundings {
            let saving = words::minutes(rounding.saving);
            let button = ui.button(format!("R{}: saves {saving}", unit.number(rounding.radius)));
            if button.on_hover_text("Slots, necks and drawn radii still count").clicked() {
                state.send(Edit::CornerRadius(rounding.radius));
            }
        }
    });
}

impl SmallestCutterTable {
    pub fn ui(&mut self, ui: &mut Ui, state: &State) {
        let Some(insights) = state.insights.clone() else { return };
        let Some(forcing) = &insights.forcing else {
            roundings_ui(ui, state, &[]);
            return widgets::hint_ui(ui, "The set's smallest cutter is the largest size there is.");
        };
        let unit = state.unit();
        let batch = &insights.answer.batch;
        if forcing.limiting_levels.is_empty() {
            roundings_ui(ui, state, &forcing.corner_radius_savings);
            let small = words::short_name(batch, forcing.smallest, unit);
            let reason =
                "It is in the set because it saves time, is loaded already, or is forced in.";
            return widgets::hint_ui(ui, &format!("No feature needs {small}. {reason}"));
        }
        ui.label(explanation(batch, forcing, unit));
        roundings_ui(ui, state, &forcing.corner_radius_savings);

        let key = Key {
            batch: ByAddress(batch.clone()),
            smallest: forcing.smallest,
            next: forcing.next_larger,
            forcers: forcing.limiting_levels.clone(),
        };
        self.corners
            .request(&state.workers, Lane::Quick, key.clone(), |key, _| Some(key.corners()));
        let Some(corners) = self.corners.latest_if(|ready| *ready == key) else { return };
        let would_leave =
            format!("{} would leave", words::short_name(batch, forcing.next_larger, unit));
        let header = ["Part", "Feature", "Place", &would_leave, ""];
        COLUMNS.table_ui(ui, &header, corners.len(), None, |ui, row| {
            self.row_ui(ui, state, &key, &corners[row], row)
        });
    }

    /// A click on the row shows the corner in the coverage view, with the next larger cutter.
    fn row_ui(&mut self, ui: &mut Ui, state: &State, key: &Key, corner: &Corner, row: usize) {
        let Some(part) = key.batch.part_at(corner.part) else { return };
        let unit = state.unit();
        let sliced = &part.sliced.part;
        let cells = vec![
            part.name.clone(),
            words::feature_name(sliced, corner.level),
            words::position(part.in_file(&sliced.levels[corner.level], corner.patch.at), unit),
            if corner.is_too_deep { "all: too deep".into() } else { unit.area(corner.patch.area) },
            "Show".into(),
        ];
        let is_selected = self.last_clicked_row == row
            && state.part_id_of(state.selection.entry) == Some(corner.part)
            && state.selection.level == Some(corner.level);
        if COLUMNS.row_ui(ui, is_selected, None, cells).clicked() {
            state.send_select_part(corner.part);
            state.send(Select::Level(corner.level));
            state.send(Select::Cutter(key.next));
            state.send(Select::ZoomTo(Some(corner.patch.at)));
            state.send(Show::View(View::Coverage));
            self.last_clicked_row = row;
        }
    }
}
