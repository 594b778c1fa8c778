//! The selected part's features.

use egui::Ui;
use rayon::prelude::*;

use super::columns::Columns;
use super::state::{Selected, State};
use super::task::{Lane, Same, Task};
use super::widgets;
use crate::job::Sliced;
use crate::report::words;

/// A part, and for each milled feature its place and the area that finishes it.
type Wanted = (Same<Sliced>, Vec<(usize, f64)>);

#[derive(Default)]
pub struct FeatureTable {
    largest: Task<Wanted, Vec<Option<f64>>>,
    /// The feature that was last scrolled to.
    shown: Option<usize>,
}

impl FeatureTable {
    pub fn ui(&mut self, ui: &mut Ui, state: &mut State, selected: &Selected) {
        let (unit, batch) = (state.unit(), state.batch.clone());
        let Some(part) = selected.part().filter(|part| !part.milled.is_empty()) else {
            return widgets::hint_ui(ui, "This part has nothing to mill.");
        };
        let coverable = |row: usize| &batch.demands[part.first_demand + row].coverable;
        let allowance = state.document.job.settings.finish_allowance;
        let finishing = part
            .milled
            .iter()
            .enumerate()
            .map(|(row, &i)| (i, coverable(row).last().unwrap_or(&0.0) - allowance));
        let key = (selected.sliced.clone(), finishing.collect());
        self.largest.want(&state.workers, Lane::Slow, key.clone(), |(sliced, wanted), _| {
            Some(
                wanted
                    .par_iter()
                    .map(|&(i, area)| sliced.part.features[i].largest_cutter(area))
                    .collect(),
            )
        });
        let largest = self.largest.latest_if(|known| *known == key);

        let cutter = state.cutter();
        let covers = cutter.map_or(String::new(), |cutter| {
            format!("{} covers", words::short_name(&batch, cutter, unit))
        });
        let columns = Columns { shares: &[5.2, 5.4, 4.5, 4.6, 3.8, 4.5], left: 2 };
        let header = ["Feature", "Depth", "To remove", &covers, "Unreachable", "Largest to finish"];
        let is_new = std::mem::replace(&mut self.shown, selected.feature) != selected.feature;
        let centre_on = selected
            .feature
            .filter(|_| is_new)
            .and_then(|feature| part.milled.binary_search(&feature).ok());
        columns.table_ui(ui, &header, part.milled.len(), centre_on, |ui, row| {
            let (place, coverable) = (part.milled[row], coverable(row));
            let feature = &part.sliced.part.features[place];
            let unreachable = feature.area - coverable.last().unwrap_or(&0.0);
            let cells = vec![
                selected.feature_name(place) + if feature.side == 1 { ", side 2" } else { "" },
                words::depths(feature, unit),
                unit.area(feature.area),
                cutter.map_or(String::new(), |i| {
                    if batch.cutters[i].reaches(feature.floor_depth) {
                        unit.area(coverable[i])
                    } else {
                        "too short".into()
                    }
                }),
                if unreachable < 0.005 { "–".into() } else { unit.area(unreachable) },
                largest.as_ref().map_or("…".into(), |largest| words::largest(largest[row], unit)),
            ];
            if columns.row_ui(ui, selected.feature == Some(place), None, cells).clicked() {
                state.select_feature(place);
                self.shown = Some(place);
            }
        });
    }
}
