//! What the corner radii of bull noses add to finishing.
//!
//! A bull nose roughs anything. But a wall that ends on a sharp floor needs a flat end mill, and a
//! floor fillet is made only by a bull nose of its own radius.

use oxc_index::IndexVec;

use super::{CutterId, Demand, DemandId, Problem};
use crate::cutter::{Cutter, Form};

/// The cutters, of which any one finishes something. They are in rising order.
pub type Able = Vec<CutterId>;

/// Who can finish the foot of one demand's walls.
#[derive(Clone, Debug, Default)]
pub struct FootWork {
    /// `None` if any cutter that finishes the walls does.
    pub edge: Option<Able>,
    /// For each of its fillets.
    pub fillets: Vec<Able>,
}

impl Problem<'_> {
    /// Empty if no cutter has a corner radius.
    pub fn foot_work(&self) -> IndexVec<DemandId, FootWork> {
        if self.cutters.iter().all(|cutter| cutter.form == Form::Flat) {
            return IndexVec::new();
        }
        let of_demand = |(demand, finisher): (&Demand, Option<CutterId>)| {
            self.foot_work_on(demand, finisher.unwrap_or_default())
        };
        self.demands.iter().zip(self.finishers()).map(of_demand).collect()
    }

    /// `first` is the first cutter that is small enough for its walls.
    fn foot_work_on(&self, demand: &Demand, first: CutterId) -> FootWork {
        if demand.quantity == 0
            || self.removable(demand, Cutter::is_available) <= self.settings.finish_allowance
        {
            return FootWork::default();
        }
        let corner = |j: CutterId| self.cutters[j].form.corner_radius();
        let working = || self.cutters.indices().filter(|&j| self.works_on(j, demand));
        let is_sharp_enough = |&j: &CutterId| corner(j) <= demand.foot + Form::SAME_RADIUS;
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
            working()
                .filter(|&j| {
                    j >= first
                        && corner(j) > 0.0
                        && (corner(j) - radius).abs() < Form::SAME_RADIUS
                        && is_long(j)
                })
                .collect()
        };
        FootWork {
            edge,
            fillets: demand.fillets.iter().map(|fillet| makers(fillet.radius)).collect(),
        }
    }

    /// A set must have a cutter from each of these.
    pub(super) fn needs(&self) -> Vec<Vec<usize>> {
        let mut needs = Vec::new();
        for (demand, work) in self.demands.iter().zip(self.foot_work()) {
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
