//! The selected part's features, each in one row with its terraces.

use egui::Ui;

use crate::app::state::task::{Lane, Same, Task};
use crate::app::state::{Select, Selected, State};
use crate::app::widgets;
use crate::app::widgets::columns::Columns;
use crate::batch::Batch;
use crate::part::FeatureId;
use crate::plan::{CutterId, FinishingDiameters, PartId, Problem, Settings, finishing_diameters};
use crate::report::words;

/// All that the largest finishing cutters depend on.
#[derive(Clone, PartialEq)]
struct Wanted {
    batch: Same<Batch>,
    part: PartId,
    finish_allowance: f64,
    corner_radius: f64,
}

#[derive(Default)]
pub struct FeatureTable {
    largest: Task<Wanted, FinishingDiameters>,
    /// The group that was last scrolled to.
    shown: Option<FeatureId>,
}

fn largest(wanted: &Wanted) -> Option<FinishingDiameters> {
    let Wanted { ref batch, part, finish_allowance, corner_radius } = *wanted;
    let settings = Settings { finish_allowance, corner_radius, ..Settings::default() };
    let problem = Problem { cutters: &batch.cutters, demands: &batch.demands, settings: &settings };
    Some(finishing_diameters(batch.part_at(part)?.input(), &problem))
}

impl FeatureTable {
    pub fn ui(&mut self, ui: &mut Ui, state: &State, selected: &Selected) {
        let (unit, batch, sliced) = (state.unit(), state.batch.clone(), &selected.sliced.part);
        let Some(part) = selected.part().filter(|_| !sliced.levels.is_empty()) else {
            return widgets::hint_ui(ui, "This part has nothing to mill.");
        };
        let Settings { finish_allowance, corner_radius, .. } = state.document.job.settings;
        let key = Wanted {
            batch: Same(batch.clone()),
            part: selected.place,
            finish_allowance,
            corner_radius,
        };
        self.largest.want(&state.workers, Lane::Slow, key.clone(), |key, _| largest(key));
        let largest = self.largest.latest_if(|known| *known == key);

        let cutter = state.cutter();
        let covers = cutter.map_or(String::new(), |cutter| {
            format!("{} covers", words::short_name(&batch, cutter, unit))
        });
        let has_terraces = sliced.levels.iter().any(|level| level.is_terrace());
        let shares = [5.2, 5.4, if has_terraces { 2.6 } else { 0.0 }, 4.5, 4.6, 3.8, 4.5];
        let columns = Columns { shares: &shares, left: 2 };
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
            let row = FeatureId::new(row);
            let feature = &sliced.features[row];
            let level = &sliced.levels[feature.main];
            let demand = &batch.demands[part.demand_of(feature.main)];
            let coverable = &demand.coverable;
            let unreachable = level.area - coverable.last().unwrap_or(&0.0);
            let covered =
                |cutter: CutterId| match demand.is_reached_by(cutter, &batch.cutters[cutter]) {
                    true => unit.area(coverable[cutter]),
                    false => "too short".into(),
                };
            let cells = vec![
                format!(
                    "{}, {}",
                    words::feature_name(sliced, feature.main),
                    words::later_setup(level.setup)
                )
                .trim_end_matches(", ")
                .to_owned(),
                words::depths(sliced, feature, unit),
                match sliced.terrace_count(feature) {
                    0 => "–".into(),
                    count => count.to_string(),
                },
                unit.area(level.area),
                cutter.map_or(String::new(), covered),
                if unreachable < 0.005 { "–".into() } else { unit.area(unreachable) },
                largest.as_ref().map_or("…".into(), |largest| words::largest(largest[row], unit)),
            ];
            if columns.row_ui(ui, chosen == Some(row), None, cells).clicked() {
                state.send(Select::Level(feature.main));
                self.shown = Some(row);
            }
        });
    }
}
