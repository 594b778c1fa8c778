//! A body in one setup, with all the coverage that has been found for it.

use std::sync::{Arc, Mutex, PoisonError};

use oxc_index::IndexVec;
use rustc_hash::FxHashMap;

use super::error::Cause;
use crate::coverage::{Coverage, cover};
use crate::part::{LevelId, Part, Slicing};
use crate::solid::Body;
use crate::toolpath::{Ability, Machine, PartTimes, Planner, Tool};

/// All that a part's paths depend on, beside its shape.
#[derive(Debug, PartialEq)]
pub(super) struct Tooling {
    pub tools: Vec<Tool>,
    pub abilities: IndexVec<LevelId, Vec<Ability>>,
    pub machine: Machine,
}

impl Tooling {
    pub fn planner<'a>(&'a self, part: &'a Part) -> Planner<'a> {
        Planner::new(part, &self.tools, &self.abilities, &self.machine)
    }
}

/// A body in one setup, with the coverage of every diameter asked for so far.
#[derive(Debug)]
pub struct SlicedPart {
    pub body: Arc<Body>,
    pub slicing: Slicing,
    pub part: Part,
    coverage: Mutex<FxHashMap<u64, Arc<Coverage>>>,
    /// The latest few, since they depend on the feeds and the machine.
    path_times: Mutex<Vec<(Tooling, Arc<PartTimes>)>>,
}

impl SlicedPart {
    pub(super) fn new(body: Arc<Body>, slicing: Slicing) -> Result<Self, Cause> {
        let part = Part::new(&body, &slicing).map_err(|error| Cause::Fault(error.to_string()))?;
        Ok(Self { body, slicing, part, coverage: Mutex::default(), path_times: Mutex::default() })
    }

    /// The time of each tool after each other one.
    pub(super) fn path_times(&self, tooling: Tooling) -> Arc<PartTimes> {
        const KEPT: usize = 4;
        let known = || self.path_times.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, times)) = known().iter().find(|(other, _)| *other == tooling) {
            return times.clone();
        }
        let times = Arc::new(tooling.planner(&self.part).times());
        let mut known = known();
        known.insert(0, (tooling, times.clone()));
        known.truncate(KEPT);
        times
    }

    /// The coverage for each diameter, computing those that are new.
    pub(super) fn coverage(&self, diameters: &[f64]) -> Vec<Arc<Coverage>> {
        // The lock is never held while computing: that thread may be handed this part again.
        let known = || self.coverage.lock().unwrap_or_else(PoisonError::into_inner);
        let mut new: Vec<_> =
            diameters.iter().copied().filter(|d| !known().contains_key(&d.to_bits())).collect();
        new.dedup();
        if !new.is_empty() {
            let found = cover(&self.part, &new);
            known().extend(
                new.iter().map(|diameter| diameter.to_bits()).zip(found.into_iter().map(Arc::new)),
            );
        }
        let known = known();
        diameters.iter().map(|diameter| known[&diameter.to_bits()].clone()).collect()
    }
}
