//! Where each cutter of a plan works, and where material stays.

use oxc_index::IndexVec;
use rayon::prelude::*;

use super::{Answer, BatchPart};
use crate::coverage::Cover;
use crate::geometry::{Point, Region};
use crate::part::{Feature, FeatureId, Level, LevelId};
use crate::plan::{ByCutter, CutterId, DemandId, Kept, PartId, Problem};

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
            let holes = holes
                .iter()
                .filter(|hole| -hole.area() < outline.area() && inside.contains(hole[0].middle()));
            // The patch may be a ring or a crescent, whose middle is not in it.
            let centre = outline.bounds().centre();
            let edge = outline.iter().flat_map(|element| [element.start, element.middle()]);
            let at = edge
                .min_by(|a, b| a.distance_squared(centre).total_cmp(&b.distance_squared(centre)))
                .unwrap_or(centre);
            Self { at, area: outline.area() + holes.map(|hole| hole.area()).sum::<f64>() }
        };
        rest.contours.iter().filter(|contour| contour.area() > NOTICEABLE).map(spot).collect()
    }

    /// What the larger of two cutters leaves of a slab and the smaller removes.
    pub fn between(level: &Level, larger: f64, smaller: f64) -> Vec<Self> {
        Self::all(&level.rest(larger).minus(&level.rest(smaller)))
    }
}

/// For each group of a part, the largest diameter that finishes it.
pub type Finishers = IndexVec<FeatureId, Option<f64>>;

/// A slab shared out among the plan's cutters.
#[derive(Debug)]
pub struct LevelRegions {
    /// In the order of machining: each cutter, and what it removes.
    pub cuts: Vec<(CutterId, Region)>,
    /// What the plan leaves.
    pub rest: Region,
}

impl Answer {
    /// The slabs of a part, shared out.
    pub fn regions(&self, part: &BatchPart) -> Vec<LevelRegions> {
        let share_out = |(level, demand): (&Level, DemandId)| {
            let mut regions = LevelRegions { cuts: Vec::new(), rest: level.target.clone() };
            let work = self.plan.work_on(&self.problem(), &self.batch.demands[demand]);
            for cut in work.cuts.into_iter().filter(|cut| cut.area > 1e-6) {
                let rest = level.rest(self.batch.cutters[cut.cutter].diameter);
                regions.cuts.push((cut.cutter, regions.rest.minus(&rest)));
                regions.rest = rest;
            }
            regions
        };
        part.levels().collect::<Vec<_>>().into_par_iter().map(share_out).collect()
    }

    /// Those of each part.
    pub fn largest_finishers(&self) -> IndexVec<PartId, Finishers> {
        let in_part = |part: &Result<BatchPart, _>| {
            part.as_ref()
                .map_or_else(|_| Finishers::new(), |part| part.largest_finishers(&self.problem()))
        };
        self.batch.parts.par_iter().map(in_part).collect::<Vec<_>>().into()
    }

    /// For each slab of a part, what no cutter of the list can remove. Terraces list nothing.
    pub fn unreachable(&self, part: &BatchPart) -> IndexVec<LevelId, Vec<Spot>> {
        let sliced = &part.sliced.part;
        let stays = |place: LevelId| {
            let covered = self.batch.demands[part.demand_of(place)].coverable.last();
            let level = &sliced.levels[place];
            covered.filter(|_| !level.is_terrace()).map_or(0.0, |covered| level.area - covered)
        };
        // An island that adds nothing to what stays moves none of it. `None` is: as above.
        let spots = |place: LevelId| {
            let Some(smallest) = self.batch.cutters.last().filter(|_| stays(place) > NOTICEABLE)
            else {
                return Some(Vec::new());
            };
            let level = &sliced.levels[place];
            let is_as_above = sliced.local_change(place).is_some_and(|(above, _)| {
                (stays(above) - stays(place)).abs() < 1e-6
                    && level.void.walls.contours[0].identity()
                        == sliced.levels[above].void.walls.contours[0].identity()
            });
            (!is_as_above).then(|| Spot::all(&level.rest(smallest.diameter)))
        };
        let found: Vec<_> =
            (0..sliced.levels.len()).into_par_iter().map(LevelId::new).map(spots).collect();
        let mut all: IndexVec<LevelId, Vec<Spot>> = IndexVec::new();
        for (level, spots) in sliced.levels.iter().zip(found) {
            let above = || level.parent.map(|above| all[above].clone());
            all.push(spots.or_else(above).unwrap_or_default());
        }
        all
    }
}

impl BatchPart {
    /// For each group, the result of [`Self::largest_finisher`].
    pub fn largest_finishers(&self, problem: &Problem) -> Finishers {
        let features = self.sliced.part.features.par_iter();
        features.map(|feature| self.largest_finisher(feature, problem)).collect::<Vec<_>>().into()
    }

    /// The largest diameter, of any size, that alone would finish the upright walls of a group.
    /// `None` if it has none, or no cutter of the list can remove anything there.
    fn largest_finisher(&self, feature: &Feature, problem: &Problem) -> Option<f64> {
        let (smallest, settings) = (problem.cutters.indices().next_back()?, problem.settings);
        let counts = |Cover { at_walls, in_corners, .. }, diameter: f64| {
            Kept { at_walls, in_corners }.counted(diameter, settings)
        };
        let mut largest: Option<f64> = None;
        for &place in &feature.levels {
            let demand = &problem.demands[self.demand_of(place)];
            let first = problem.first_within_allowance(demand, smallest, &ByCutter::new());
            let is_idle = demand.coverable[smallest] <= settings.finish_allowance;
            if is_idle || (first == 0 && !demand.is_upright) {
                continue;
            }
            let size = |cutter: CutterId| problem.cutters[cutter].diameter;
            let limit = if first == 0 { Level::LARGEST_CUTTER } else { size(first - 1) };
            let limit = largest.map_or(limit, |known| known.min(limit));
            let most =
                demand.kept[smallest].counted(size(smallest), settings) + settings.finish_allowance;
            let level = &self.sliced.part.levels[place];
            largest = Some(level.largest_cutter((size(first).min(limit), limit), most, counts));
        }
        largest
    }
}
