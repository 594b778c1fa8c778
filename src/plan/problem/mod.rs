//! What is asked, and why there may be no answer.
//!
//! This is the problem of the paper's section 2, with limits added.

mod demands;
mod finish;
mod floor_corners;
mod prepared;
mod sharing;

use std::sync::Arc;

use oxc_index::IndexVec;

pub use demands::demands_of;
pub use prepared::PreparedProblem;
pub use sharing::RestArea;
pub(super) use sharing::share_out;

use super::{ByCutter, CutterId, DemandId, PartId, Settings, TimeModel, working};
use crate::cutter::{Cutter, InvalidValue};
use crate::toolpath::Edges;

/// What upright walls keep one cutter from, in mm² of one piece.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Kept {
    /// All of it.
    pub at_walls: f64,
    /// The part of that which lies in sharp corners.
    pub in_corners: f64,
}

impl Kept {
    /// What counts against the finish allowance, for a cutter of this diameter.
    pub fn counted(self, diameter: f64, settings: &Settings) -> f64 {
        let may_round = diameter / 2.0 <= settings.corner_radius + 1e-9;
        self.at_walls - if may_round { self.in_corners } else { 0.0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FloorFillet {
    pub radius: f64,
    /// Whether the set must have a bull nose for it, if the list has one.
    pub is_wanted: bool,
}

/// What one feature or terrace asks of the cutters.
#[derive(Clone, Debug, PartialEq)]
pub struct Demand {
    /// Which part it belongs to.
    pub part: PartId,
    /// How many pieces are made. With none, the demand is ignored.
    pub quantity: u32,
    /// Depth of its top, in mm.
    pub top_depth: f64,
    /// Depth of its floor, in mm.
    pub floor_depth: f64,
    /// The share of a pass over its area that it costs: 1, or less among terraces.
    pub share: f64,
    /// The share of it that earlier setups have left as metal.
    pub fill: f64,
    /// The area of one piece that each cutter could cover if it were long enough.
    /// It never falls from one cutter to the next.
    pub coverable: ByCutter<f64>,
    /// What its walls keep each cutter from.
    pub kept: ByCutter<Kept>,
    /// For a terrace, the same for the levels straight under it. Else empty.
    pub kept_below: ByCutter<Kept>,
    /// For each cutter, whether its assembly clears the part below its reach. Empty if none has one.
    pub clears: ByCutter<bool>,
    /// In the paths model, one demand carries the times of all that its cutters reach alike.
    pub paths: Option<Arc<Edges>>,
    /// The largest corner radius that finishes the foot of its walls.
    pub foot: f64,
    /// The rounds at the foot of its walls, each radius once.
    pub fillets: Vec<FloorFillet>,
    /// Whether all its walls are upright.
    pub is_upright: bool,
    /// Demands with the same highest one are one hollow with slopes, and are roughed together.
    pub cavity: Option<DemandId>,
}

impl Demand {
    /// A feature with upright walls and no sharp corner, which the last cutter clears.
    #[cfg(any(test, feature = "bench"))]
    pub fn upright(part: usize, quantity: u32, depths: [f64; 2], coverable: Vec<f64>) -> Self {
        let whole = coverable.last().copied().unwrap_or(0.0);
        let kept = |area: &f64| Kept { at_walls: whole - area, in_corners: 0.0 };
        Self {
            part: PartId::new(part),
            quantity,
            top_depth: depths[0],
            floor_depth: depths[1],
            share: 1.0,
            fill: 1.0,
            kept: coverable.iter().map(kept).collect(),
            kept_below: ByCutter::new(),
            coverable: coverable.into(),
            clears: ByCutter::new(),
            paths: None,
            foot: f64::INFINITY,
            fillets: Vec::new(),
            is_upright: true,
            cavity: None,
        }
    }

    /// What the smallest cutter of the list could cover.
    pub fn most_coverable(&self) -> f64 {
        self.coverable.last().copied().unwrap_or(0.0)
    }

    /// Whether the cutter is long enough, or all of its assembly clears.
    pub fn is_reached_by(&self, id: CutterId, cutter: &Cutter) -> bool {
        cutter.reaches(self.floor_depth)
            || (cutter.assembly.is_some() && self.clears.get(id) == Some(&true))
    }

    /// From its top to its floor.
    pub fn thickness(&self) -> f64 {
        self.floor_depth - self.top_depth
    }

    /// The height of the cut that it is a share of.
    pub fn height(&self) -> f64 {
        self.thickness() / self.share
    }

    /// The area of all pieces that is paid for, for each mm² of one.
    pub fn weight(&self) -> f64 {
        f64::from(self.quantity) * self.share * self.fill
    }
}

/// A batch to plan.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a> {
    /// Largest first. Two may share a diameter.
    pub cutters: &'a ByCutter<Cutter>,
    /// One for each feature and terrace.
    pub demands: &'a IndexVec<DemandId, Demand>,
    /// The time model and the limits.
    pub settings: &'a Settings,
}

/// What stands in the way of a plan.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum NoPlan {
    /// A setting is out of range.
    #[error(transparent)]
    SettingIsInvalid(#[from] InvalidValue),
    /// A figure of a cutter is out of range.
    #[error("cutter {} of the list: {cause}", cutter.index() + 1)]
    CutterIsInvalid {
        /// Which.
        cutter: CutterId,
        /// What is wrong with it.
        cause: InvalidValue,
    },
    /// The cutters are not sorted.
    #[error("the cutters are not listed largest first")]
    CuttersAreUnsorted,
    /// This demand breaks the rules of [`Demand`].
    #[error("the depths or coverable areas of feature {} do not suit the cutter list", .0.index() + 1)]
    DemandIsInvalid(DemandId),
    /// There are features but no cutters.
    #[error("the cutter list is empty")]
    NoCutters,
    /// There is something to cut and nothing left to cut it.
    #[error("every cutter is forced out")]
    AllAreForcedOut,
    /// The forced cutters alone overfill the magazine.
    #[error("{forced} cutters are forced in, but the magazine holds {slots}")]
    TooManyAreForcedIn {
        /// How many are forced in.
        forced: usize,
        /// The size of the magazine.
        slots: usize,
    },
    /// No set that fits the magazine finishes every feature.
    #[error(
        "the magazine holds {slots}, but it takes {needed} cutters to finish every feature, {}",
        if *.forced > 0 { "counting those forced in" } else { "as the small ones do not reach the deep floors" }
    )]
    MagazineIsTooSmall {
        /// The size of the magazine.
        slots: usize,
        /// The smallest magazine that would do.
        needed: usize,
        /// How many of the needed cutters are forced in.
        forced: usize,
    },
    /// With all tools planned, one setup needs more of them than there are slots.
    #[error("{setup} alone needs {needed} tools, but the magazine holds {slots}")]
    SetupDoesNotFit {
        /// Its name.
        setup: String,
        /// With as few end mills as will do.
        needed: usize,
        /// The size of the magazine.
        slots: usize,
    },
    /// The list is longer than the search can hold.
    #[error("at most {0} cutters with a reach or feeds of their own can be compared")]
    TooManyCutters(usize),
    /// The figures are so extreme that a time overflows.
    #[error("the times are too large to compute; check k, the feeds and the loading times")]
    TimeOverflows,
}

impl Problem<'_> {
    pub fn validate(&self) -> Result<(), NoPlan> {
        self.settings.validate()?;
        for (index, cutter) in self.cutters.iter_enumerated() {
            cutter.validate().map_err(|cause| NoPlan::CutterIsInvalid { cutter: index, cause })?;
        }
        if !self.cutters.raw.is_sorted_by(|a, b| a.diameter >= b.diameter) {
            return Err(NoPlan::CuttersAreUnsorted);
        }
        let is_valid = |demand: &Demand| {
            let areas = &demand.coverable;
            areas.len() == self.cutters.len()
                && demand.kept.len() == areas.len()
                && demand.height().is_finite()
                && areas.raw.is_sorted()
                && areas.first().is_none_or(|&area| area >= 0.0)
                && areas.last().is_none_or(|area| area.is_finite())
        };
        if let Some(index) = self.demands.position(|demand| !is_valid(demand)) {
            return Err(NoPlan::DemandIsInvalid(index));
        }
        let allowance = self.settings.finish_allowance;
        let mut wanted = self.demands.iter().filter(|demand| demand.quantity > 0);
        if self.cutters.is_empty() && wanted.next().is_some() {
            return Err(NoPlan::NoCutters);
        }
        if !self.cutters.iter().any(Cutter::is_available)
            && wanted.any(|demand| demand.coverable.last().is_some_and(|&area| area > allowance))
        {
            return Err(NoPlan::AllAreForcedOut);
        }
        Ok(())
    }

    /// Minutes for each mm² of the feature; infinite if the cutter may not work on it.
    ///
    /// Paths have no rate. It is then the same for all, so that each cutter takes all that it can.
    pub(super) fn rate(&self, id: CutterId, demand: &Demand) -> f64 {
        let cutter = &self.cutters[id];
        match self.settings.model {
            _ if !(cutter.is_available() && self.reaches(id, demand)) => f64::INFINITY,
            TimeModel::Paths => 0.0,
            _ => working(cutter, self.settings, demand.height()).rate().min(f64::MAX),
        }
    }

    pub fn reaches(&self, cutter: CutterId, demand: &Demand) -> bool {
        demand.is_reached_by(cutter, &self.cutters[cutter])
    }

    /// The most of one piece that can be removed by the cutters that reach it and pass the test.
    pub(super) fn removable(&self, demand: &Demand, test: impl Fn(&Cutter) -> bool) -> f64 {
        let smallest =
            self.cutters.indices().rfind(|&j| test(&self.cutters[j]) && self.reaches(j, demand));
        smallest.map_or(0.0, |j| demand.coverable[j])
    }
}
