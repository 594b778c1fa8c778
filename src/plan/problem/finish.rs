//! How small a cutter it takes to finish each demand.
//!
//! Vertical walls must be finished to within the finish allowance. A cavity with slopes only has to
//! be roughed.

use oxc_index::IndexVec;
use rustc_hash::FxHashMap;

use crate::cutter::Cutter;
use crate::plan::{ByCutter, CutterId, Demand, DemandId, Problem, WallRest};
use crate::tuning::selection::{MAX_REST_VOLUME, NEGLIGIBLE_REST_VOLUME, ROUGHED_FRACTION};

impl Problem<'_> {
    /// For each demand, the first cutter of the list that is small enough. That cutter and every
    /// later one finish the demand, if they reach it. `None` if it needs no cutter.
    pub fn required_sizes(&self) -> IndexVec<DemandId, Option<CutterId>> {
        let mut sizes: IndexVec<DemandId, _> =
            self.demands.iter().map(|demand| self.size_for_walls(demand)).collect();
        let mut cavities: FxHashMap<DemandId, Vec<DemandId>> = FxHashMap::default();
        for (id, demand) in self.demands.iter_enumerated() {
            if let Some(cavity) = demand.cavity.filter(|_| !demand.is_only_in_the_way) {
                cavities.entry(cavity).or_default().push(id);
            }
        }
        for members in cavities.values() {
            let Some(rougher) = self.largest_rougher(members) else { continue };
            for &id in members {
                sizes[id] = sizes[id].max(self.size_for_roughing(&self.demands[id], rougher));
            }
        }
        sizes
    }

    /// Whether a demand has more to remove than may stay.
    pub(super) fn needs_finishing(&self, demand: &Demand) -> bool {
        !demand.is_only_in_the_way
            && self.removable_area(demand, Cutter::is_available) > self.settings.finish_allowance
    }

    /// Whether a cutter is available and reaches the demand.
    pub fn may_work_on(&self, cutter: CutterId, demand: &Demand) -> bool {
        self.cutters[cutter].is_available() && self.reaches(cutter, demand)
    }

    /// The first cutter that is small enough for the vertical walls of a demand.
    fn size_for_walls(&self, demand: &Demand) -> Option<CutterId> {
        let smallest = self.cutters.indices().rfind(|&id| self.may_work_on(id, demand))?;
        if !self.needs_finishing(demand) {
            return None;
        }
        // A wall that runs down through terraces is judged at its lowest level. Otherwise each
        // terrace would require the smallest cutter that just reaches it, and one corner would load
        // a whole series of sizes.
        let first = self.first_within_allowance(demand, smallest, &demand.wall_rest_below);
        (first > 0 || demand.is_upright).then_some(first)
    }

    /// The first cutter that, like every later one, leaves no more at the walls than `smallest`
    /// does plus the finish allowance. The `excluded` rest material does not count.
    pub fn first_within_allowance(
        &self,
        demand: &Demand,
        smallest: CutterId,
        excluded: &ByCutter<WallRest>,
    ) -> CutterId {
        let allowance = self.settings.finish_allowance;
        for id in self.cutters[..smallest].indices().rev() {
            let at_walls = self.extra_rest(&demand.wall_rest, id, smallest)
                - self.extra_rest(excluded, id, smallest);
            let uncovered = demand.coverable[smallest] - demand.coverable[id];
            if at_walls > allowance && uncovered > allowance {
                return id + 1;
            }
        }
        CutterId::new(0)
    }

    /// How much more area a cutter leaves at the walls than `smallest` does, in mm².
    fn extra_rest(&self, rest: &ByCutter<WallRest>, cutter: CutterId, smallest: CutterId) -> f64 {
        (self.counted_rest(rest, cutter) - self.counted_rest(rest, smallest)).max(0.0)
    }

    fn counted_rest(&self, rest: &ByCutter<WallRest>, cutter: CutterId) -> f64 {
        let diameter = self.cutters[cutter].diameter;
        rest.get(cutter).map_or(0.0, |rest| rest.counted_area(diameter, self.settings))
    }

    /// The largest cutter that roughs a cavity well enough. `None` if its volume is negligible.
    fn largest_rougher(&self, cavity: &[DemandId]) -> Option<CutterId> {
        let removable = self.removed_volume(self.cutters.indices().next_back()?, cavity);
        let may_stay = (1.0 - ROUGHED_FRACTION) * removable;
        let required = removable - may_stay.clamp(NEGLIGIBLE_REST_VOLUME, MAX_REST_VOLUME);
        let rougher =
            self.cutters.indices().find(|&cutter| self.removed_volume(cutter, cavity) >= required);
        rougher.filter(|_| required > 0.0)
    }

    /// The first cutter that covers as much of one level of a cavity as the cavity's rougher does.
    fn size_for_roughing(&self, demand: &Demand, rougher: CutterId) -> Option<CutterId> {
        // Below the rougher's reach, any cutter that roughs the level will do.
        let fraction = if self.may_work_on(rougher, demand) { 1.0 } else { ROUGHED_FRACTION };
        self.first_covering(demand, fraction * self.covered_area(rougher, demand))
    }

    /// The first cutter that covers an area of a demand, to within the finish allowance. `None` if that takes no cutter.
    pub(super) fn first_covering(&self, demand: &Demand, area: f64) -> Option<CutterId> {
        let required = area - self.settings.finish_allowance;
        (required > 0.0)
            .then(|| CutterId::new(demand.coverable.raw.partition_point(|&area| area < required)))
    }

    /// In mm³ of one piece.
    fn removed_volume(&self, cutter: CutterId, cavity: &[DemandId]) -> f64 {
        let demands = cavity.iter().map(|&id| &self.demands[id]);
        demands.map(|demand| demand.thickness() * self.covered_area(cutter, demand)).sum()
    }

    /// The area of a demand that a cutter covers. If the cutter may not work there, the next larger
    /// one that may is used in its place.
    fn covered_area(&self, cutter: CutterId, demand: &Demand) -> f64 {
        let substitute =
            self.cutters[..=cutter].indices().rfind(|&id| self.may_work_on(id, demand));
        substitute.map_or(0.0, |id| demand.coverable[id])
    }
}
