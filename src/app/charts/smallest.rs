//! Why the smallest cutter is needed.

use std::sync::Arc;

use egui::Ui;
use rayon::prelude::*;

use crate::app::columns::Columns;
use crate::app::state::{State, View};
use crate::app::task::{Lane, Same, Task};
use crate::app::widgets;
use crate::job::{Batch, Spot};
use crate::plan::Forcing;
use crate::report::words;
use crate::text::counted;

/// A patch that the next size would leave and the smallest cutter removes.
struct Corner {
    part: usize,
    /// Its feature's place among the part's milled ones.
    row: usize,
    spot: Spot,
    is_too_deep: bool,
}

/// The batch, the smallest and the next cutter, and each forcing demand with whether it is too deep.
type Key = (Same<Batch>, [usize; 2], Vec<(usize, bool)>);

#[derive(Default)]
pub struct Smallest {
    corners: Task<Key, Vec<Corner>>,
    visited: usize,
}

fn corners((batch, cutters, demands): &Key) -> Vec<Corner> {
    let in_feature = |&(demand, is_too_deep): &(usize, bool)| {
        let place = batch.demands[demand].part;
        let part = batch.part_at(place)?;
        let row = demand - part.first_demand;
        let feature = &part.sliced.part.features[part.milled[row]];
        let [smallest, next] = cutters.map(|i| batch.cutters[i].diameter);
        let spots = if is_too_deep {
            Spot::all(&feature.target)
        } else {
            Spot::between(feature, next, smallest)
        };
        Some(
            spots
                .into_iter()
                .map(|spot| Corner { part: place, row, spot, is_too_deep })
                .collect::<Vec<_>>(),
        )
    };
    demands.par_iter().filter_map(in_feature).flatten().collect()
}

impl Smallest {
    pub fn ui(&mut self, ui: &mut Ui, state: &mut State) {
        let Some(insights) = state.insights.clone() else { return };
        let Some(Forcing { smallest, next, demands, saving }) = &insights.forcing else {
            return widgets::hint_ui(ui, "The set's smallest cutter is the largest size there is.");
        };
        let (unit, batch) = (state.unit(), &insights.answer.batch);
        let [small, larger] = [*smallest, *next].map(|i| words::short_name(batch, i, unit));
        if demands.is_empty() {
            return widgets::hint_ui(
                ui,
                &format!(
                    "No feature needs {small}. It is in the set because it saves time, is loaded already, or is forced in."
                ),
            );
        }
        let radius = unit.length(batch.cutters[*next].radius());
        let them = if demands.len() == 1 { "it" } else { "them" };
        let gain = if demands.iter().all(|forcer| forcer.too_deep) {
            format!("{larger} is too short for {them}.")
        } else {
            format!(
                "Opening {them} up to suit {larger} (corner radius {radius}) would save {}.",
                words::minutes(saving.max(0.0))
            )
        };
        ui.label(format!("{small} is needed by {}. {gain}", counted(demands.len(), "feature")));

        let key = (
            Same(batch.clone()),
            [*smallest, *next],
            demands.iter().map(|forcer| (forcer.demand, forcer.too_deep)).collect(),
        );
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
            let (place, sliced) = (part.milled[corner.row], &part.sliced.part);
            let feature = &sliced.features[place];
            let cells = vec![
                part.name.clone(),
                format!("{} {}", words::feature_kind(sliced, feature), corner.row + 1),
                words::place(part.in_file(feature, corner.spot.at), unit),
                if corner.is_too_deep {
                    "all: too deep".into()
                } else {
                    unit.area(corner.spot.area)
                },
                "Show".into(),
            ];
            let is_selected = self.visited == row
                && state.selection.entry == corner.part
                && state.selection.feature == Some(place);
            if columns.row_ui(ui, is_selected, None, cells).clicked() {
                state.select_part(corner.part);
                state.select_feature(place);
                (state.selection.cutter, state.selection.go_to) =
                    (Some(*next), Some(corner.spot.at));
                state.preferences.view = View::Coverage;
                self.visited = row;
            }
        });
    }
}
