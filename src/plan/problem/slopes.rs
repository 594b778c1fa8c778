//! How far the paths model roughs slopes with the cutters that a setup needs anyway.
//!
//! In the other models every loaded cutter takes all that it can. By paths a cavity takes its quickest run, and on slopes
//! that would be the one that leaves the most metal. So there a cutter that is sure to be loaded may not be skipped.

use oxc_index::IndexVec;
use rustc_hash::FxHashMap;

use crate::plan::{CutterId, Demand, DemandId, Problem};

impl Problem<'_> {
    /// The first cutter that is small enough for each of a setup's `levels` that lies in a cavity with slopes. These sizes call
    /// for no further cutter: any set that has the `required_sizes` has them too.
    pub fn sizes_for_slopes(
        &self,
        levels: &[DemandId],
        required_sizes: &IndexVec<DemandId, Option<CutterId>>,
    ) -> FxHashMap<DemandId, CutterId> {
        let mut choices: Vec<_> = (levels.iter())
            .filter_map(|&id| Some(self.finishing_cutters(&self.demands[id], required_sizes[id]?)))
            .collect();
        choices.sort_unstable();
        choices.dedup();
        let sizes = levels.iter().filter_map(|&id| {
            let demand = &self.demands[id];
            demand.cavity.filter(|_| !demand.is_only_in_the_way)?;
            // A cutter that works below its reach may need others to clear the way for its holder.
            let reaches = |&cutter: &CutterId| {
                self.reaches(cutter, demand) && demand.holder_clears.get(cutter) != Some(&true)
            };
            let smallest = choices.iter().rfind(|any_of| any_of.iter().all(reaches))?;
            Some((id, self.first_covering(demand, demand.coverable[*smallest.first()?])?))
        });
        sizes.collect()
    }

    /// The cutters of which a set must have one for a demand, largest first.
    fn finishing_cutters(&self, demand: &Demand, size: CutterId) -> Vec<CutterId> {
        self.cutters.indices().filter(|&id| id >= size && self.may_work_on(id, demand)).collect()
    }
}
