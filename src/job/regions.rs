//! Where each cutter of a plan works, and where material stays.

use rayon::prelude::*;

use super::{Answer, BatchPart};

use crate::geometry::{Point, Region};
use crate::part::Feature;

/// An area below this is under the accuracy that is promised, and is not pointed out.
const NOTICEABLE: f64 = 0.005;

/// One connected patch of material that stays.
#[derive(Clone, Copy, Debug)]
pub struct Spot {
    /// A point on its edge, in the plan view.
    pub at: Point,
    pub area: f64,
}

impl Spot {
    /// The patches of a region.
    pub fn all(rest: &Region) -> Vec<Self> {
        let holes: Vec<_> = rest.contours.iter().filter(|contour| contour.area() < 0.0).collect();
        let spot = |outline: &crate::geometry::Contour| {
            let inside = Region::from_iter([outline.clone()]);
            let holes = holes.iter().filter(|hole| {
                -hole.area() < outline.area() && inside.contains(hole.0[0].middle())
            });
            // The patch may be a ring or a crescent, whose middle is not in it.
            let centre = outline.bounds().centre();
            let edge = outline.0.iter().flat_map(|element| [element.start, element.middle()]);
            let at = edge
                .min_by(|a, b| a.distance_squared(centre).total_cmp(&b.distance_squared(centre)))
                .unwrap_or(centre);
            Self { at, area: outline.area() + holes.map(|hole| hole.area()).sum::<f64>() }
        };
        rest.contours.iter().filter(|contour| contour.area() > NOTICEABLE).map(spot).collect()
    }

    /// What the larger of two cutters leaves of a feature and the smaller removes.
    pub fn between(feature: &Feature, larger: f64, smaller: f64) -> Vec<Self> {
        Self::all(&feature.rest(larger).minus(&feature.rest(smaller)))
    }
}

/// A feature shared out among the plan's cutters.
#[derive(Debug)]
pub struct FeatureRegions {
    /// Its place among the part's features.
    pub feature: usize,
    /// In the order of machining: a cutter's place in the batch's list, and what it removes.
    pub cuts: Vec<(usize, Region)>,
    /// What the plan leaves.
    pub rest: Region,
}

impl Answer {
    /// The milled features of a part, shared out.
    pub fn regions(&self, part: &BatchPart) -> Vec<FeatureRegions> {
        let share_out = |(i, &place): (usize, &usize)| {
            let feature = &part.sliced.part.features[place];
            let mut regions =
                FeatureRegions { feature: place, cuts: Vec::new(), rest: feature.target.clone() };
            let work =
                self.plan.work_on(&self.problem(), &self.batch.demands[part.first_demand + i]);
            for cut in work.cuts.into_iter().filter(|cut| cut.area > 1e-6) {
                let rest = feature.rest(self.batch.cutters[cut.cutter].diameter);
                regions.cuts.push((cut.cutter, regions.rest.minus(&rest)));
                regions.rest = rest;
            }
            regions
        };
        part.milled.par_iter().enumerate().map(share_out).collect()
    }

    /// For each milled feature of a part, what no cutter of the list can remove.
    pub fn unreachable(&self, part: &BatchPart) -> Vec<Vec<Spot>> {
        let spots = |(feature, demand): (&Feature, usize)| match self
            .batch
            .cutters
            .last()
            .zip(self.batch.demands[demand].coverable.last())
        {
            Some((smallest, covered)) if feature.area - covered > NOTICEABLE => {
                Spot::all(&feature.rest(smallest.diameter))
            }
            _ => Vec::new(),
        };
        part.features().collect::<Vec<_>>().into_par_iter().map(spots).collect()
    }

    /// The largest diameter, of any size, that alone would finish the feature.
    pub fn largest_finisher(&self, feature: &Feature, demand: usize) -> Option<f64> {
        feature.largest_cutter(
            self.batch.demands[demand].coverable.last()? - self.settings.finish_allowance,
        )
    }
}
