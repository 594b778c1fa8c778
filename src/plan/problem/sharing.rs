//! How a given set of end mills shares a level, and what it leaves there.

use super::{Demand, Problem};
use crate::cutter::Cutter;
use crate::plan::CutterId;

/// The area in mm² that stays although the tool list has a cutter small enough for it, by cause.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RestArea {
    /// No cutter that is small enough reaches so deep.
    pub too_deep: f64,
    /// Only cutters that are forced out could remove it.
    pub forced_out: f64,
    /// It is within the finish allowance, or roughing need not remove it.
    pub allowed: f64,
}

/// Gives each band of area to the fastest cutter of `set` that covers it, or to the larger on a tie.
///
/// `areas` holds the coverable area of every cutter of the list. `cut` is called with a position in
/// `set` and the area that this cutter removes, smallest cutter first.
pub fn assign_bands(
    set: &[usize],
    rate: impl Fn(usize) -> f64,
    areas: &[f64],
    mut cut: impl FnMut(usize, f64),
) {
    let mut fastest = f64::MAX;
    let mut smaller: Option<usize> = None;
    for (position, &cutter) in set.iter().enumerate().rev() {
        let rate = rate(cutter);
        if rate <= fastest {
            if let Some(smaller) = smaller {
                cut(smaller, areas[set[smaller]] - areas[cutter]);
            }
            (fastest, smaller) = (rate, Some(position));
        }
    }
    if let Some(largest) = smaller {
        cut(largest, areas[set[largest]]);
    }
}

impl Problem<'_> {
    /// The cutters of a set that work on a level, largest first. Each comes with the area of
    /// one piece that is left for it, in mm², which may be zero.
    ///
    /// A cutter is left out if it is too short, or if a smaller one of the set is faster.
    pub fn cutter_sequence(&self, set: &[CutterId], demand: &Demand) -> Vec<(CutterId, f64)> {
        let indices: Vec<_> = set.iter().map(|cutter| cutter.index()).collect();
        let mut sequence = Vec::with_capacity(set.len());
        assign_bands(
            &indices,
            |index| self.rate(CutterId::new(index), demand),
            &demand.coverable.raw,
            |position, area| sequence.push((set[position], area)),
        );
        sequence.reverse();
        sequence
    }

    /// What a set leaves of a level, on one piece.
    pub fn rest_area(&self, set: &[CutterId], demand: &Demand) -> RestArea {
        let reachable = self.removable_area(demand, |_| true);
        let available = self.removable_area(demand, Cutter::is_available);
        let smallest = set.iter().rfind(|&&cutter| self.reaches(cutter, demand));
        RestArea {
            too_deep: demand.max_coverable_area() - reachable,
            forced_out: reachable - available,
            allowed: available - smallest.map_or(0.0, |&cutter| demand.coverable[cutter]),
        }
    }

    /// What a set leaves of several levels, on all pieces.
    pub fn total_rest_area<'a>(
        &self,
        set: &[CutterId],
        demands: impl IntoIterator<Item = &'a Demand>,
    ) -> RestArea {
        let mut total = RestArea::default();
        for demand in demands {
            let (rest, weight) = (self.rest_area(set, demand), demand.weight());
            total.too_deep += weight * rest.too_deep;
            total.forced_out += weight * rest.forced_out;
            total.allowed += weight * rest.allowed;
        }
        total
    }
}
