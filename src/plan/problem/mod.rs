//! The problem of choosing the cutters: that of the paper's section 2, with limits added.

mod demand;
mod error;
mod finish;
mod floor_corners;
mod from_levels;
mod holders;
mod prepared;
mod sharing;
mod slopes;

use oxc_index::IndexVec;

pub use demand::{Demand, HolderNeed, WallRest};
pub use error::NoPlan;
pub use floor_corners::FloorCornerWork;
pub use from_levels::demands_of;
pub use prepared::{PathTimes, PreparedProblem};
pub use sharing::RestArea;

use super::{ByCutter, CutterId, DemandId, Settings, TimeModel, rate_calculation};
use crate::cutter::Cutter;
use crate::tuning::limits::MAX_END_MILLS;

/// A batch to plan.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a> {
    /// Largest first. Two may share a diameter.
    pub cutters: &'a ByCutter<Cutter>,
    /// One for each level of each part.
    pub demands: &'a IndexVec<DemandId, Demand>,
    /// The time model and the limits.
    pub settings: &'a Settings,
}

impl Problem<'_> {
    /// Finds the first fault in the input that rules out a plan.
    pub fn validate(&self) -> Result<(), NoPlan> {
        self.settings.validate()?;
        self.settings.check_limits()?;
        if self.cutters.len() > MAX_END_MILLS {
            return Err(NoPlan::TooManyEndMills(self.cutters.len()));
        }
        for (id, cutter) in self.cutters.iter_enumerated() {
            cutter
                .validate()
                .and_then(|()| cutter.check_limits())
                .map_err(|cause| NoPlan::CutterIsInvalid { cutter: id, cause })?;
        }
        if !self.cutters.raw.is_sorted_by(|a, b| a.diameter >= b.diameter) {
            return Err(NoPlan::CuttersAreUnsorted);
        }
        if let Some(id) = self.demands.position(|demand| !demand.is_valid(self.cutters.len())) {
            return Err(NoPlan::DemandIsInvalid(id));
        }
        let allowance = self.settings.finish_allowance;
        let mut ordered = self.demands.iter().filter(|demand| demand.quantity > 0);
        if self.cutters.is_empty() && ordered.next().is_some() {
            return Err(NoPlan::NoCutters);
        }
        if !self.cutters.iter().any(Cutter::is_available)
            && ordered.any(|demand| demand.coverable.last().is_some_and(|&area| area > allowance))
        {
            return Err(NoPlan::AllAreForcedOut);
        }
        Ok(())
    }

    /// The minutes that a cutter takes for each mm² of a demand. Infinite if it may not work there.
    ///
    /// The paths model has no rates. They are then all zero, so that each cutter takes all it can.
    pub(super) fn rate(&self, id: CutterId, demand: &Demand) -> f64 {
        if !self.may_work_on(id, demand) {
            f64::INFINITY
        } else if self.settings.model == TimeModel::Paths {
            0.0
        } else {
            rate_calculation(&self.cutters[id], self.settings, demand.cut_height())
                .rate()
                .min(f64::MAX)
        }
    }

    pub fn reaches(&self, cutter: CutterId, demand: &Demand) -> bool {
        demand.is_reached_by(cutter, &self.cutters[cutter])
    }

    /// The end mills that can clear some stock before a holder comes to it.
    pub(super) fn clearing_cutters(&self, need: &HolderNeed) -> impl Iterator<Item = CutterId> {
        let (level, end) = (&self.demands[need.level], need.cutter + usize::from(need.is_above));
        (need.first.index()..end.index())
            .map(CutterId::new)
            .filter(|&id| self.may_work_on(id, level))
    }

    /// The area of one piece, in mm², that the cutters which pass the filter can remove from a demand.
    pub(super) fn removable_area(&self, demand: &Demand, filter: impl Fn(&Cutter) -> bool) -> f64 {
        let smallest =
            self.cutters.indices().rfind(|&j| filter(&self.cutters[j]) && self.reaches(j, demand));
        smallest.map_or(0.0, |j| demand.coverable[j])
    }
}
