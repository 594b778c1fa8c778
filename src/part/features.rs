//! Splits the target at each floor into features.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::floors::is_same;
use super::holes::Round;
use super::{Floor, Void};
use crate::geometry::{BoundsIndex, Point, Region};

/// One connected piece of the target, from the floor above down to its own.
#[derive(Debug)]
pub struct Feature {
    /// 0, or 1 if it is cut with the part turned over.
    pub side: usize,
    /// Its floor's place in the side's floors.
    pub floor: usize,
    /// The depth at which it begins.
    pub top_depth: f64,
    /// The depth at which it ends.
    pub floor_depth: f64,
    /// What has to be removed: its piece of T.
    pub target: Region,
    /// The area of the target.
    pub area: f64,
    /// The room that a cutter has for it.
    pub void: Arc<Void>,
    /// Set if it is part of a closed round hole.
    pub round: Option<Round>,
}

impl Feature {
    /// Whether the target is the whole void, and so has walls all round.
    pub fn is_closed(&self) -> bool {
        !self.void.is_outside && (self.void.walls.area() - self.area).abs() < 1e-6
    }

    /// The middle of the box around it.
    pub fn centre(&self) -> Point {
        self.target.bounds().centre()
    }
}

/// The features of one side, by depth and then by place.
pub fn of(floors: &[Floor], stock: &Region, side: usize) -> Vec<Feature> {
    let mut features: Vec<Feature> = Vec::new();
    // The features that reach the floor above, by their void there.
    let mut above: FxHashMap<*const Void, Vec<usize>> = FxHashMap::default();
    let mut top_depth = 0.0;
    for (floor, Floor { depth, voids }) in floors.iter().enumerate() {
        let mut here = FxHashMap::default();
        let mut changed = Vec::new();
        for void in voids {
            match above.remove(&Arc::as_ptr(void)) {
                Some(same) => drop(here.insert(Arc::as_ptr(void), same)),
                None => changed.push(void),
            }
        }
        // A void may change and still keep one of its targets as it was.
        let ended: Vec<_> = above.into_values().flatten().collect();
        let index = BoundsIndex::new(ended.iter().map(|&i| features[i].target.bounds()));
        let targets: Vec<_> = changed.par_iter().map(|void| targets(void, stock, side)).collect();
        for (void, targets) in changed.into_iter().zip(targets) {
            let mut numbers = Vec::new();
            for target in targets {
                let near = index.overlapping(target.bounds()).into_iter().map(|i| ended[i]);
                let same = near.into_iter().find(|&i| is_same(&features[i].target, &target));
                let top_depth = same.map_or(top_depth, |i| features[i].top_depth);
                let feature = Feature {
                    side,
                    floor,
                    top_depth,
                    floor_depth: *depth,
                    area: target.area(),
                    target,
                    void: void.clone(),
                    round: None,
                };
                numbers.push(same.unwrap_or(features.len()));
                match same {
                    Some(i) => features[i] = feature,
                    None => features.push(feature),
                }
            }
            here.insert(Arc::as_ptr(void), numbers);
        }
        for &i in here.values().flatten() {
            (features[i].floor, features[i].floor_depth) = (floor, *depth);
        }
        (above, top_depth) = (here, *depth);
    }
    features.sort_by_cached_key(|feature| {
        let corner = feature.target.bounds().min;
        [feature.floor_depth, feature.top_depth, corner.x, corner.y]
            .map(|value| (value * 1e3).round() as i64)
    });
    features
}

fn targets(void: &Void, stock: &Region, side: usize) -> Vec<Region> {
    match (void.is_outside, side) {
        (true, _) => Region::pieces_of(stock.contours.iter().chain(&void.walls.contours)),
        // Only the second side's stock has openings of its own.
        (false, 0) => vec![void.walls.clone()],
        (false, _) => Region::pieces_of(&void.walls.intersection(stock).contours),
    }
}
