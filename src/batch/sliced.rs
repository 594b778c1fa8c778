//! A sliced part, with the coverage and the path times that have been computed for it.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use super::error::Cause;
use crate::coverage::{Coverage, cover};
use crate::part::{Part, Slicing};
use crate::solid::Body;
use crate::toolpath::PathCache;

/// A body sliced for one choice of setups and stock. It outlives changes to the tool list.
#[derive(Debug)]
pub struct SlicedPart {
    pub body: Arc<Body>,
    pub slicing: Slicing,
    pub part: Part,
    pub(super) paths: PathCache,
    /// For each diameter that has been asked for, by its bits.
    coverage: Mutex<FxHashMap<u64, Arc<Coverage>>>,
}

impl SlicedPart {
    pub(super) fn new(body: Arc<Body>, slicing: Slicing) -> Result<Self, Cause> {
        let part = Part::new(&body, &slicing).map_err(|error| Cause::Fault(error.to_string()))?;
        Ok(Self { body, slicing, part, paths: PathCache::default(), coverage: Mutex::default() })
    }

    /// The coverage for each diameter. Only new diameters are computed.
    pub(super) fn coverage(&self, diameters: &[f64]) -> Vec<Arc<Coverage>> {
        let mut missing = diameters.to_vec();
        missing.retain(|diameter| !self.locked().contains_key(&diameter.to_bits()));
        missing.dedup();
        if !missing.is_empty() {
            // The lock is not held here: while it waits for others, this thread may be given the
            // same part.
            let computed = cover(&self.part, &missing).into_iter().map(Arc::new);
            self.locked().extend(missing.iter().map(|diameter| diameter.to_bits()).zip(computed));
        }
        let cached = self.locked();
        diameters.iter().map(|diameter| cached[&diameter.to_bits()].clone()).collect()
    }

    fn locked(&self) -> MutexGuard<'_, FxHashMap<u64, Arc<Coverage>>> {
        self.coverage.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
