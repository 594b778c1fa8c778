//! The selected part's features, each in one row with its terraces.

use egui::Ui;

use crate::app::state::task::{ByAddress, Lane, Task};
use crate::app::state::{Select, Selected, State};
use crate::app::widgets;
use crate::app::widgets::columns::Columns;
use crate::batch::{Batch, BatchPart};
use crate::part::FeatureId;
use crate::plan::{FinishingDiameters, PartId, Problem, Settings, finishing_diameters};
use crate::report::words;

/// A smaller unreachable area would be shown as 0.00, in mm².
const MIN_SHOWN_AREA: f64 = 0.005;

/// The inputs of the column "Largest to finish".
#[derive(Clone, PartialEq)]
struct Key {
    batch: ByAddress<Batch>,
    part: PartId,
    finish_allowance: f64,
    corner_radius: f64,
}

#[derive(Default)]
pub struct FeatureTable {
    largest: Task<Key, FinishingDiameters>,
    /// The feature that was last scrolled to.
    shown: Option<FeatureId>,
}

fn largest(key: &Key) -> Option<FinishingDiameters> {
    let Key { ref batch, part, finish_allowance, corner_radius } = *key;
    let settings = Settings { finish_allowance, corner_radius, ..Settings::default() };
    let problem = Problem { cutters: &batch.cutters, demands: &batch.demands, settings: &settings };
    Some(finishing_diameters(batch.part_at(part)?.input(), &problem))
}

impl FeatureTable {
    pub fn ui(&mut self, ui: &mut Ui, state: &State, selected: &Selected) {
        let batch = &state.batch;
        let sliced = &selected.sliced.part;
        let Some(part) = selected.part().filter(|_| !sliced.levels.is_empty()) else {
            return widgets::hint_ui(ui, "This part has nothing to mill.");
        };
        let Settings { finish_allowance, corner_radius, .. } = state.document.job.settings;
        let key = Key {
            batch: ByAddress(batch.clone()),
            part: selected.part_id,
            finish_allowance,
            corner_radius,
        };
        self.largest.request(&state.workers, Lane::Slow, key.clone(), |key, _| largest(key));
        let largest = self.largest.latest_if(|ready| *ready == key);

        let covers = state.cutter().map_or(String::new(), |cutter| {
            format!("{} covers", words::short_name(batch, cutter, state.unit()))
        });
        let has_terraces = sliced.levels.iter().any(|level| level.is_terrace());
        let weights = [5.2, 5.4, if has_terraces { 2.6 } else { 0.0 }, 4.5, 4.6, 3.8, 4.5];
        let columns = Columns { weights: &weights, left_aligned: 2 };
        let header = [
            "Feature",
            "Depth",
            "Terraces",
            "To remove",
            &covers,
            "Unreachable",
            "Largest to finish",
        ];
        let chosen = selected.level.map(|level| sliced.feature_of[level]);
        let is_new = std::mem::replace(&mut self.shown, chosen) != chosen;
        let centre_on = chosen.filter(|_| is_new).map(FeatureId::index);
        columns.table_ui(ui, &header, sliced.features.len(), centre_on, |ui, row| {
            let id = FeatureId::new(row);
            let cells = cells(state, part, id, largest.as_deref());
            if columns.row_ui(ui, chosen == Some(id), None, cells).clicked() {
                state.send(Select::Level(sliced.features[id].main_level));
                self.shown = Some(id);
            }
        });
    }
}

fn cells(
    state: &State,
    part: &BatchPart,
    id: FeatureId,
    largest: Option<&FinishingDiameters>,
) -> Vec<String> {
    let unit = state.unit();
    let sliced = &part.sliced.part;
    let feature = &sliced.features[id];
    let level = &sliced.levels[feature.main_level];
    let demand = &state.batch.demands[part.demand_of(feature.main_level)];
    let name = format!(
        "{}, {}",
        words::feature_name(sliced, feature.main_level),
        words::later_setup(level.setup)
    );
    let terraces = match sliced.terrace_count(feature) {
        0 => "–".into(),
        count => count.to_string(),
    };
    let covered = match state.cutter() {
        Some(cutter) if demand.is_reached_by(cutter, &state.batch.cutters[cutter]) => {
            unit.area(demand.coverable[cutter])
        }
        Some(_) => "too short".into(),
        None => String::new(),
    };
    let unreachable = level.area - demand.coverable.last().unwrap_or(&0.0);
    vec![
        name.trim_end_matches(", ").to_owned(),
        words::depths(sliced, feature, unit),
        terraces,
        unit.area(level.area),
        covered,
        if unreachable < MIN_SHOWN_AREA { "–".into() } else { unit.area(unreachable) },
        largest.map_or("…".into(), |largest| words::finishing_diameter(largest[id], unit)),
    ]
}
