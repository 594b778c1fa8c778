//! Features and terraces: the slabs in which the target is milled.

use std::sync::Arc;

use oxc_index::{IndexVec, index_vec};
use rayon::prelude::*;

use super::air::Air;
use super::sweep::{Cut, End};
use super::walls::Walls;
use super::{FeatureId, FloorCorner, LevelId, SetupId, Void};
use crate::geometry::Region;

/// One connected piece of the target between two levels: a feature or a terrace.
#[derive(Debug)]
pub struct Level {
    pub setup: SetupId,
    pub end: End,
    /// The slab that it lies under.
    pub parent: Option<LevelId>,
    /// The depth of the floor above, or 0. A cutter starts there, also below terraces.
    pub start_depth: f64,
    /// The depth of the level above.
    pub top_depth: f64,
    /// The depth at which it ends.
    pub floor_depth: f64,
    /// Its piece of T.
    pub section: Region,
    /// What has to be milled: the section less drilled holes that break its walls, and less what
    /// other setups take.
    pub target: Region,
    /// The area of the target.
    pub area: f64,
    /// What a terrace has beyond the slabs under it. For a feature it is the whole area.
    pub added_area: f64,
    /// The share of a pass over its area that it costs; 1 where there are no terraces.
    ///
    /// Each point is cut once, from the start depth down to the deepest slab that holds it. That
    /// pass is shared among the slabs on the way, by their heights.
    pub share: f64,
    /// The share of its target and height that is still metal, after earlier setups.
    pub fill: f64,
    /// Below this depth the way to it leads through what earlier setups have cleared. Infinite if
    /// it nowhere does.
    pub own_to: f64,
    /// It is only looked at if bull noses may be planned.
    pub foot: FloorCorner,
    /// The room that a cutter has for it.
    pub void: Arc<Void>,
    /// Whether the target is the whole void, and so has walls all round.
    pub is_closed: bool,
    /// Whether it meets the air around the stock.
    pub is_open: bool,
    /// From its floor to the top of its tallest upright wall.
    pub wall_height: f64,
    /// The highest slab from which terraces alone lead down to it. Slabs that agree
    /// in this are roughed as one.
    pub cavity: LevelId,
}

/// All slabs of a part.
pub type Levels = IndexVec<LevelId, Level>;

impl Level {
    pub fn is_terrace(&self) -> bool {
        self.end == End::Terrace
    }

    /// The height of its metal, were that spread over the target.
    pub fn solid_height(&self) -> f64 {
        self.fill * self.height()
    }

    /// From the level above to its own.
    pub fn height(&self) -> f64 {
        self.floor_depth - self.top_depth
    }
}

/// A feature with its terraces, or terraces that lead to no flat floor: what a planner calls one
/// pocket.
#[derive(Debug)]
pub struct Feature {
    /// The feature, or else of the highest terrace.
    pub main: LevelId,
    /// All its slabs, from the top down.
    pub levels: Vec<LevelId>,
}

/// The slabs of one side, by depth and then by place. The first gets the place `first`.
pub fn levels(
    cuts: Vec<Cut>,
    air: Vec<Air>,
    walls: &Walls,
    setup: SetupId,
    first: LevelId,
) -> Vec<Level> {
    let void = |section: Region, is_outside: bool, may_slope: bool, depth: f64| {
        let sloped = if may_slope { walls.sloped(&section, depth) } else { Vec::new() };
        Arc::new(Void::new(section, is_outside).with_sloped(sloped))
    };
    let slopes_from = cuts.iter().filter(|cut| cut.may_slope && cut.opening.is_some());
    let slopes_from = slopes_from.map(|cut| cut.top_depth).fold(f64::MAX, f64::min);
    let shared =
        |air: Air| (void(air.walls, air.is_outside, air.depth > slopes_from, air.depth), air.cuts);
    let mut open = vec![None; cuts.len()];
    for (void, cuts) in air.into_par_iter().map(shared).collect::<Vec<_>>() {
        for cut in cuts {
            open[cut] = Some(void.clone());
        }
    }

    let mut starts = Vec::with_capacity(cuts.len());
    for cut in &cuts {
        let terrace = cut.parent.filter(|&parent| cuts[parent].end == End::Terrace);
        starts.push(terrace.map_or(cut.top_depth, |terrace| starts[terrace]));
    }
    let mut order: Vec<_> = (0..cuts.len()).collect();
    order.sort_by_cached_key(|&i| {
        let corner = cuts[i].target().bounds().min;
        [cuts[i].floor_depth, starts[i], corner.x, corner.y].map(|x| (x * 1e3).round() as i64)
    });
    let mut places = vec![first; cuts.len()];
    order.iter().enumerate().for_each(|(place, &i)| places[i] = first + place);

    let level = |&i: &usize| {
        let cut = &cuts[i];
        let area = cut.target().area();
        let own = || void(cut.section.clone(), false, cut.may_slope, cut.floor_depth);
        let mut void = open[i].clone().unwrap_or_else(own);
        if !cut.made_corners.is_empty() {
            void = Arc::new(void.with_made_corners(cut.made_corners.clone()));
        }
        Level {
            setup,
            end: cut.end,
            parent: cut.parent.map(|parent| places[parent]),
            start_depth: starts[i],
            top_depth: cut.top_depth,
            floor_depth: cut.floor_depth,
            section: cut.section.clone(),
            target: cut.target().clone(),
            area,
            added_area: area,
            share: 1.0,
            foot: FloorCorner::default(),
            fill: cut.fill,
            own_to: cut.own_to,
            void,
            is_closed: open[i].is_none() && cut.lesser.is_none(),
            is_open: open[i].is_some(),
            wall_height: walls.height_over(cut.target(), cut.floor_depth),
            cavity: places[i],
        }
    };
    order.par_iter().map(level).collect()
}

fn terrace_above(levels: &Levels, place: LevelId) -> Option<LevelId> {
    levels[place].parent.filter(|&parent| levels[parent].is_terrace())
}

/// Sets what each slab adds, what it costs, and the hollow that it is part of.
pub fn share_out(levels: &mut Levels) {
    // For each slab, the area of its columns, each divided by its height.
    let mut per_height = index_vec![0.0; levels.len()];
    for place in levels.indices().rev() {
        let (above, level) = (terrace_above(levels, place), &mut levels[place]);
        level.added_area = level.added_area.max(0.0);
        per_height[place] += level.added_area / (level.floor_depth - level.start_depth);
        if level.is_terrace() || above.is_some() {
            level.share = (level.height() * per_height[place] / level.area).min(1.0);
        }
        if let Some(above) = above {
            levels[above].added_area -= levels[place].area;
            per_height[above] += per_height[place];
        }
    }
    for place in levels.indices() {
        if let Some(above) = terrace_above(levels, place) {
            levels[place].cavity = levels[above].cavity;
        }
    }
}

/// The groups, in the order of their main slabs, and the place among them of each slab.
pub fn features(levels: &Levels) -> (IndexVec<FeatureId, Feature>, IndexVec<LevelId, FeatureId>) {
    // A terrace goes with the largest feature under it.
    let mut mains: IndexVec<LevelId, _> =
        levels.indices().map(|place| (!levels[place].is_terrace()).then_some(place)).collect();
    for place in levels.indices().rev() {
        if let (Some(above), Some(flat_level)) = (terrace_above(levels, place), mains[place])
            && mains[above].is_none_or(|known| levels[known].area <= levels[flat_level].area)
        {
            mains[above] = Some(flat_level);
        }
    }
    for place in levels.indices() {
        let inherited = terrace_above(levels, place).and_then(|above| mains[above]);
        mains[place] = mains[place].or(inherited).or(Some(place));
    }
    let is_main = |&place: &LevelId| mains[place] == Some(place);
    let feature = |main: LevelId| Feature { main, levels: Vec::new() };
    let mut features: IndexVec<FeatureId, _> =
        levels.indices().filter(is_main).map(feature).collect();
    let mut feature_of = IndexVec::with_capacity(levels.len());
    for (place, main) in levels.indices().zip(mains.into_iter().flatten()) {
        let feature = FeatureId::new(features.raw.partition_point(|feature| feature.main < main));
        features[feature].levels.push(place);
        feature_of.push(feature);
    }
    (features, feature_of)
}
