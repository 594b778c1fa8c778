//! A body in one setup, with all the coverage that has been found for it.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::error::Cause;
use crate::coverage::{Coverage, cover};
use crate::part::{Part, Slicing};
use crate::solid::Body;

/// A body in one setup, with the coverage of every diameter asked for so far.
#[derive(Debug)]
pub struct Sliced {
    pub body: Arc<Body>,
    pub slicing: Slicing,
    pub part: Part,
    coverage: Mutex<FxHashMap<u64, Arc<Coverage>>>,
}

impl Sliced {
    pub(super) fn new(body: Arc<Body>, slicing: Slicing) -> Result<Self, Cause> {
        let part = Part::new(&body, &slicing).map_err(|error| Cause::Fault(error.to_string()))?;
        Ok(Self { body, slicing, part, coverage: Mutex::default() })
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
