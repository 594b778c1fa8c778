//! What the corner radii of bull noses add to finishing.
//!
//! A bull nose roughs anything. But a wall that ends on a sharp floor needs a flat end mill, and a
//! floor fillet is made only by a bull nose of its own radius.

use oxc_index::IndexVec;

use crate::cutter::Cutter;
use crate::plan::{CutterId, Demand, DemandId, Problem};

/// The cutters, of which any one finishes something. They are in rising order.
pub type Able = Vec<CutterId>;

/// Who can finish the foot of one demand's walls.
#[derive(Clone, Debug, Default)]
pub struct FloorCornerWork {
    /// `None` if any cutter that finishes the walls does.
    pub edge: Option<Able>,
    /// For each of its fillets.
    pub fillets: Vec<Able>,
}

impl Problem<'_> {
    /// Empty if no cutter has a corner radius.
    pub fn floor_corner_work(&self) -> IndexVec<DemandId, FloorCornerWork> {
        if self.cutters.iter().all(|cutter| cutter.tip().height() == 0.0) {
            return IndexVec::new();
        }
        let of_demand = |(demand, finisher): (&Demand, Option<CutterId>)| {
            self.floor_corner_work_on(demand, finisher.unwrap_or_default())
        };
        self.demands.iter().zip(self.finishers()).map(of_demand).collect()
    }

    /// `first` is the first cutter that is small enough for its walls.
    fn floor_corner_work_on(&self, demand: &Demand, first: CutterId) -> FloorCornerWork {
        if demand.quantity == 0
            || self.removable(demand, Cutter::is_available) <= self.settings.finish_allowance
        {
            return FloorCornerWork::default();
        }
        let tip = |j: CutterId| self.cutters[j].tip();
        let working = || self.cutters.indices().filter(|&j| self.works_on(j, demand));
        let is_sharp_enough = |&j: &CutterId| tip(j).fits_floor_corner(demand.foot);
        let edge = (!working().all(|j| is_sharp_enough(&j))).then(|| {
            // If none is small enough, the smallest size does what it can.
            let size = working().rfind(is_sharp_enough).map_or(0.0, |j| self.cutters[j].diameter);
            working()
                .filter(is_sharp_enough)
                .filter(|&j| j >= first || self.cutters[j].diameter == size)
                .collect()
        });
        let makers = |radius: f64| {
            let is_long = |j: CutterId| {
                self.cutters[j].reaches(demand.floor_depth + radius)
                    || !self.cutters[j].reaches(demand.floor_depth)
            };
            working().filter(|&j| j >= first && tip(j).forms_fillet(radius) && is_long(j)).collect()
        };
        FloorCornerWork {
            edge,
            fillets: demand.fillets.iter().map(|fillet| makers(fillet.radius)).collect(),
        }
    }

    /// A set must have a cutter from each of these.
    pub(in crate::plan) fn needs(&self) -> Vec<Vec<usize>> {
        let mut needs = Vec::new();
        for (demand, work) in self.demands.iter().zip(self.floor_corner_work()) {
            let wanted =
                demand.fillets.iter().zip(work.fillets).filter(|(fillet, _)| fillet.is_wanted);
            let all = work.edge.into_iter().chain(wanted.map(|(_, able)| able));
            needs.extend(
                all.filter(|able| !able.is_empty())
                    .map(|able| Vec::from_iter(able.into_iter().map(CutterId::index))),
            );
        }
        needs.sort_unstable();
        needs.dedup();
        needs
    }
}
