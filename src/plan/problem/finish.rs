//! How small a cutter each demand asks for.
//!
//! Upright walls obey the finish allowance. A hollow with slopes only has to be roughed.

use oxc_index::IndexVec;
use rustc_hash::FxHashMap;

use crate::cutter::Cutter;
use crate::plan::{ByCutter, CutterId, Demand, DemandId, Kept, Problem};

/// Roughing is done once this share is gone of what the cutters could remove from a hollow.
const ROUGHED: f64 = 0.8;
/// Less than this, in mm³, a chamfer mill or a ball takes in passing. It is worth no cutter.
const TRIFLE: f64 = 10.0;

impl Problem<'_> {
    /// For each demand, the first cutter from which any that reaches it finishes it. `None` if it
    /// needs no cutter.
    pub(in crate::plan) fn finishers(&self) -> IndexVec<DemandId, Option<CutterId>> {
        let mut finishers: IndexVec<DemandId, _> =
            self.demands.iter().map(|demand| self.wall_finisher(demand)).collect();
        let mut cavities: FxHashMap<DemandId, Vec<DemandId>> = FxHashMap::default();
        for (index, demand) in self.demands.iter_enumerated() {
            if let Some(cavity) = demand.cavity {
                cavities.entry(cavity).or_default().push(index);
            }
        }
        for members in cavities.values() {
            let Some(rougher) = self.rougher(members) else { continue };
            for &index in members {
                let demand = &self.demands[index];
                // Below the rougher's reach, no size in particular is asked for.
                let share = if self.works_on(rougher, demand) { 1.0 } else { ROUGHED };
                let needed =
                    share * self.covered_from(rougher, demand) - self.settings.finish_allowance;
                if needed > 0.0 {
                    let first =
                        CutterId::new(demand.coverable.raw.partition_point(|&area| area < needed));
                    finishers[index] = finishers[index].max(Some(first));
                }
            }
        }
        finishers
    }

    pub(in crate::plan) fn works_on(&self, cutter: CutterId, demand: &Demand) -> bool {
        self.cutters[cutter].is_available() && self.reaches(cutter, demand)
    }

    fn wall_finisher(&self, demand: &Demand) -> Option<CutterId> {
        let smallest = self.cutters.indices().rfind(|&j| self.works_on(j, demand))?;
        if self.removable(demand, Cutter::is_available) <= self.settings.finish_allowance {
            return None;
        }
        // A wall that goes on down is judged at its foot. Else each terrace would ask for the
        // smallest cutter that just reaches it, and one corner for a whole ladder of sizes.
        let first = self.first_within_allowance(demand, smallest, &demand.kept_below);
        (first > 0 || demand.is_upright).then_some(first)
    }

    /// The first cutter from which every cutter leaves the walls as `smallest` would, within the
    /// allowance. What is kept `elsewhere` too does not count.
    pub fn first_within_allowance(
        &self,
        demand: &Demand,
        smallest: CutterId,
        elsewhere: &ByCutter<Kept>,
    ) -> CutterId {
        let excess = |kept: &ByCutter<Kept>, j: CutterId| {
            let counted = |j: CutterId| {
                kept.get(j)
                    .map_or(0.0, |kept| kept.counted(self.cutters[j].diameter, self.settings))
            };
            (counted(j) - counted(smallest)).max(0.0)
        };
        let is_coarse = |&j: &CutterId| {
            excess(&demand.kept, j) - excess(elsewhere, j) > self.settings.finish_allowance
                && demand.coverable[smallest] - demand.coverable[j] > self.settings.finish_allowance
        };
        self.cutters[..smallest]
            .indices()
            .rfind(is_coarse)
            .map_or(CutterId::new(0), |coarse| coarse + 1)
    }

    /// The largest cutter that roughs a hollow; `None` if it is too small to matter.
    fn rougher(&self, members: &[DemandId]) -> Option<CutterId> {
        let removed = |cutter: CutterId| -> f64 {
            let demands = members.iter().map(|&index| &self.demands[index]);
            demands.map(|demand| demand.thickness() * self.covered_from(cutter, demand)).sum()
        };
        let most = removed(self.cutters.indices().next_back()?);
        let enough = (ROUGHED * most).min(most - TRIFLE);
        self.cutters.indices().find(|&cutter| removed(cutter) >= enough).filter(|_| enough > 0.0)
    }

    /// What this cutter covers of a demand. If it may not work there, the nearest larger one that
    /// may stands in for it.
    fn covered_from(&self, cutter: CutterId, demand: &Demand) -> f64 {
        let standing_in = self.cutters[..=cutter].indices().rfind(|&j| self.works_on(j, demand));
        standing_in.map_or(0.0, |j| demand.coverable[j])
    }
}
