//! Why the smallest cutter is needed.

use std::sync::Arc;

use egui::Ui;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::app::state::task::{Lane, Same, Task};
use crate::app::state::{Edit, Select, Show, State, View};
use crate::app::widgets;
use crate::app::widgets::columns::Columns;
use crate::batch::Batch;
use crate::part::{Level, LevelId};
use crate::plan::RestPatch;
use crate::plan::{CutterId, Forcer, Forcing, PartId, Rounding};
use crate::report::words;
use crate::text::counted;

/// A patch that the next size would leave and the smallest cutter removes.
struct Corner {
    part: PartId,
    level: LevelId,
    spot: RestPatch,
    is_too_deep: bool,
}

/// All that the corners depend on.
#[derive(Clone, PartialEq)]
struct Key {
    batch: Same<Batch>,
    smallest: CutterId,
    next: CutterId,
    forcers: Vec<Forcer>,
}

#[derive(Default)]
pub struct Smallest {
    corners: Task<Key, Vec<Corner>>,
    visited: usize,
}

fn corners(Key { batch, smallest, next, forcers }: &Key) -> Vec<Corner> {
    // The terraces of a pocket repeat its corners, so the level that keeps most stands for them.
    let mut features = FxHashSet::default();
    let mut levels = Vec::new();
    for &Forcer { demand, too_deep: is_too_deep, .. } in forcers {
        let place = batch.demands[demand].part;
        let Some(part) = batch.part_at(place) else { continue };
        let level = part.level_of(demand);
        if features.insert((place, part.sliced.part.feature_of[level])) {
            levels.push((place, level, &part.sliced.part.levels[level], is_too_deep));
        }
    }
    let [smallest, next] = [*smallest, *next].map(|i| batch.cutters[i].diameter);
    let in_level = |(part, level, own, is_too_deep): (PartId, LevelId, &Level, bool)| {
        let spots = if is_too_deep {
            RestPatch::all(&own.target)
        } else {
            RestPatch::between(own, next, smallest)
        };
        spots.into_iter().map(move |spot| Corner { part, level, spot, is_too_deep })
    };
    levels.into_par_iter().flat_map_iter(in_level).collect()
}

/// Offers each radius for sharp corners that would save time, and the way back.
fn roundings_ui(ui: &mut Ui, state: &State, roundings: &[Rounding]) {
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

impl Smallest {
    pub fn ui(&mut self, ui: &mut Ui, state: &State) {
        let Some(insights) = state.insights.clone() else { return };
        let Some(Forcing { smallest, next, demands, saving, roundings }) = &insights.forcing else {
            roundings_ui(ui, state, &[]);
            return widgets::hint_ui(ui, "The set's smallest cutter is the largest size there is.");
        };
        let (unit, batch) = (state.unit(), &insights.answer.batch);
        let [small, larger] = [*smallest, *next].map(|i| words::short_name(batch, i, unit));
        if demands.is_empty() {
            roundings_ui(ui, state, roundings);
            return widgets::hint_ui(
                ui,
                &format!(
                    "No feature needs {small}. It is in the set because it saves time, is loaded already, or is forced in."
                ),
            );
        }
        let radius = unit.length(batch.cutters[*next].radius());
        let feature = |forcer: &Forcer| {
            let place = batch.demands[forcer.demand].part;
            let part = batch.part_at(place)?;
            Some((place, part.sliced.part.feature_of[part.level_of(forcer.demand)]))
        };
        let count = demands.iter().filter_map(feature).collect::<FxHashSet<_>>().len();
        let them = if count == 1 { "it" } else { "them" };
        let gain = if demands.iter().all(|forcer| forcer.too_deep) {
            format!("{larger} is too short for {them}.")
        } else {
            format!(
                "Opening {them} up to suit {larger} (corner radius {radius}) would save {}.",
                words::minutes(saving.max(0.0))
            )
        };
        ui.label(format!("{small} is needed by {}. {gain}", counted(count, "feature")));
        roundings_ui(ui, state, roundings);

        let key = Key {
            batch: Same(batch.clone()),
            smallest: *smallest,
            next: *next,
            forcers: demands.clone(),
        };
        self.corners.want(&state.workers, Lane::Quick, key.clone(), |key, _| Some(corners(key)));
        let Some(corners): Option<Arc<Vec<Corner>>> = self.corners.latest_if(|known| *known == key)
        else {
            return;
        };
        let columns = Columns { shares: &[5.0, 3.6, 5.6, 4.0, 2.2], left: 3 };
        let header = ["Part", "Feature", "Place", &format!("{larger} would leave"), ""];
        columns.table_ui(ui, &header, corners.len(), None, |ui, row| {
            let corner = &corners[row];
            let Some(part) = batch.part_at(corner.part) else { return };
            let (place, sliced) = (corner.level, &part.sliced.part);
            let level = &sliced.levels[place];
            let cells = vec![
                part.name.clone(),
                words::feature_name(sliced, place),
                words::place(part.in_file(level, corner.spot.at), unit),
                if corner.is_too_deep {
                    "all: too deep".into()
                } else {
                    unit.area(corner.spot.area)
                },
                "Show".into(),
            ];
            let is_selected = self.visited == row
                && state.place_of(state.selection.entry) == Some(corner.part)
                && state.selection.level == Some(place);
            if columns.row_ui(ui, is_selected, None, cells).clicked() {
                state.send_select_part(corner.part);
                state.send(Select::Level(place));
                state.send(Select::Cutter(*next));
                state.send(Select::Spot(Some(corner.spot.at)));
                state.send(Show::View(View::Coverage));
                self.visited = row;
            }
        });
    }
}
