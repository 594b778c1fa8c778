//! The best set of end mills for a batch, with the problem that it solves.

use oxc_index::IndexVec;

use super::paths::Timed;
use super::{Batch, holders};
use crate::cutter::Cutter;
use crate::part::LevelId;
use crate::plan::{
    ByCutter, Demand, DemandId, NoPlan, PartId, Plan, Problem, Settings, TimeModel, select,
};

#[derive(Debug)]
pub struct Chosen {
    pub plan: Plan,
    /// The slabs that are timed by the feeds model, for want of paths.
    pub without_paths: Vec<(PartId, LevelId)>,
    settings: Settings,
    /// The batch's, each with its preset worked in, since choosing one is too slow to repeat.
    cutters: ByCutter<Cutter>,
    /// Unless they are the batch's.
    demands: Option<IndexVec<DemandId, Demand>>,
}

impl Chosen {
    /// Floor fillets of the radii in `fillets` must get a bull nose. Only the paths model computes
    /// geometry, and that once for each set of feeds.
    pub fn new(batch: &Batch, settings: Settings, fillets: &[f64]) -> Result<Self, NoPlan> {
        let material = &settings.machining.material;
        let settled = |cutter: &Cutter| Cutter {
            feeds: cutter.feeds_in(material),
            presets: Vec::new(),
            ..cutter.clone()
        };
        let cutters = batch.cutters.iter().map(settled).collect();
        let mut chosen = Self {
            plan: Plan::default(),
            without_paths: Vec::new(),
            settings,
            cutters,
            demands: None,
        };
        loop {
            chosen.demands = None;
            chosen.problem(batch).validate()?;
            if chosen.settings.model == TimeModel::Paths {
                let Timed { demands, left_out } = Timed::new(batch, &chosen.problem(batch));
                (chosen.demands, chosen.without_paths) = (Some(demands), left_out);
            }
            if !fillets.is_empty() {
                let demands = chosen.demands.get_or_insert_with(|| batch.demands.clone());
                for fillet in demands.iter_mut().flat_map(|demand| &mut demand.fillets) {
                    fillet.is_wanted = fillets.iter().any(|radius| {
                        (radius - fillet.radius).abs() < crate::tuning::tools::SAME_RADIUS
                    });
                }
            }
            chosen.plan = select(&chosen.problem(batch))?;
            // What still stands depends on the set, so a cutter that would meet it keeps to its reach.
            match holders::one_that_meets_stock(batch, &chosen.problem(batch), &chosen.plan) {
                Some(cutter) => chosen.cutters[cutter].assembly = None,
                None => return Ok(chosen),
            }
        }
    }

    pub fn problem<'a>(&'a self, batch: &'a Batch) -> Problem<'a> {
        Problem {
            cutters: &self.cutters,
            demands: self.demands.as_ref().unwrap_or(&batch.demands),
            settings: &self.settings,
        }
    }
}
