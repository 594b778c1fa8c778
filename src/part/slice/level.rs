//! Levels: the connected regions between two depths in which the target is milled.

use std::sync::Arc;

use oxc_index::IndexVec;
use rayon::prelude::*;

use super::cut_out::CutOut;
use super::known_rest::KnownRest;
use super::open_voids::OpenVoid;
use super::raw_level::{LevelEnd, RawLevel};
use super::void::Void;
use super::walls::VerticalWalls;
use crate::geometry::Region;
use crate::geometry::tolerance::SAME_HEIGHT;
use crate::part::holes::Hole;
use crate::part::{FloorCorner, LevelId, SetupId};
use crate::stock::Prism;

/// Levels are sorted by coordinates rounded to this many steps per mm, so that rounding error does
/// not decide their order.
const SORT_STEPS_PER_MM: f64 = 1e3;

/// One connected piece of the target between two depths. It either ends on a flat floor or is a
/// terrace.
#[derive(Debug)]
pub struct Level {
    pub setup: SetupId,
    pub end: LevelEnd,
    /// The level directly above.
    pub parent: Option<LevelId>,
    /// The depth of the flat floor above, or of the top of the stock. A cutter starts there, even if terraces lie
    /// between.
    pub start_depth: f64,
    /// The depth at which the level begins.
    pub top_depth: f64,
    /// The depth at which the level ends.
    pub floor_depth: f64,
    /// The level's piece of the paper's target, T.
    pub section: Region,
    /// The region to mill: the section minus drilled holes that break its walls, and minus what
    /// other setups remove.
    pub target: Region,
    /// The area of the target, in mm².
    pub area: f64,
    /// The area of a terrace that the levels under it do not have, in mm². For any other level it
    /// is the whole area.
    pub added_area: f64,
    /// The fraction of a full pass over its area that the level is charged. It is 1 where there are
    /// no terraces.
    ///
    /// Each point is cut once, from the start depth down to the deepest level that contains it.
    /// That pass is divided among the levels on the way, in proportion to their heights.
    pub pass_fraction: f64,
    /// The fraction of the level's volume that is still material after earlier setups.
    pub material_fraction: f64,
    /// Below this depth, the tool comes down to the level through space that earlier setups have
    /// cleared. Infinite if it never does.
    pub precleared_below: f64,
    /// Whether it is cut only to let tools through to deeper work. Its metal is an allowance that an earlier
    /// setup has left, so it calls for no cutter of its own.
    pub is_only_in_the_way: bool,
    /// Set if it is cut from a sheet as a slot, and not cleared.
    pub cut_out: Option<CutOut>,
    /// How the walls meet the floor. Only filled in if bull noses may be planned.
    pub floor_corner: FloorCorner,
    /// The space in which a cutter can move while it mills the level.
    pub void: Arc<Void>,
    /// Whether the target is the whole void, and so has walls all round.
    pub is_closed: bool,
    /// Whether the level meets the air around the stock.
    pub is_open: bool,
    /// The height from the level's floor to the top of its tallest vertical wall, in mm.
    pub wall_height: f64,
    /// The highest level from which only terraces lead down to this one. Levels with the same value
    /// form a cavity, and are roughed together.
    pub cavity: LevelId,
    /// The same through ledges too: floors that are mostly open to the level below. Tool paths take all levels with the
    /// same value in one series of stepdowns.
    pub stepped_cavity: LevelId,
    /// The rest material that has been slow to find.
    pub known_rest: KnownRest,
}

/// All levels of a part.
pub type Levels = IndexVec<LevelId, Level>;

impl Level {
    pub fn is_terrace(&self) -> bool {
        self.end == LevelEnd::Terrace
    }

    /// Whether a hole lies in the level over its whole length, as the round end of a keyhole does.
    pub fn encloses(&self, hole: &Hole) -> bool {
        !self.is_closed
            && !self.is_open
            && self.cut_out.is_none()
            && self.precleared_below.is_infinite()
            && self.top_depth <= hole.countersink.depth + SAME_HEIGHT
            && self.floor_depth >= hole.depth - SAME_HEIGHT
            && self.void.fits_cutter_at(hole.centre, hole.diameter / 2.0)
    }

    /// Whether it has walls or a floor of the part that a finishing pass is for. The steps on a slope are left to a
    /// ball end mill.
    pub fn takes_finishing(&self, terrace_height: f64) -> bool {
        let has_tall_wall = self.height().min(self.wall_height) > terrace_height + SAME_HEIGHT;
        !self.is_only_in_the_way && (!self.is_terrace() || has_tall_wall)
    }

    /// Returns a region of the plan view, extruded over the level's height.
    pub fn prism_of(&self, section: Region) -> Prism {
        Prism { top: self.top_depth, floor: self.floor_depth, section }
    }

    /// Returns the mean height of the material over the target, in mm.
    pub fn material_height(&self) -> f64 {
        self.material_fraction * self.height()
    }

    /// Returns the distance from the level's top to its floor, in mm.
    pub fn height(&self) -> f64 {
        self.floor_depth - self.top_depth
    }
}

/// Turns the raw levels of one setup into levels, sorted by depth and then by position.
pub fn build_levels(
    raw_levels: &[RawLevel],
    open_voids: Vec<OpenVoid>,
    walls: &VerticalWalls,
) -> Levels {
    let shared_voids = shared_voids(raw_levels, open_voids, walls);
    let start_depths = start_depths(raw_levels);
    let mut order: Vec<_> = (0..raw_levels.len()).collect();
    order.sort_by_cached_key(|&i| sort_key(&raw_levels[i], start_depths[i]));
    let mut ids = vec![LevelId::default(); raw_levels.len()];
    for (rank, &i) in order.iter().enumerate() {
        ids[i] = LevelId::new(rank);
    }

    let levels = order.par_iter().map(|&i| {
        let raw = &raw_levels[i];
        let area = raw.target().area();
        let is_open = shared_voids[i].is_some();
        Level {
            setup: SetupId::FIRST,
            is_only_in_the_way: raw.is_only_in_the_way,
            cut_out: raw.cut_out.clone(),
            end: raw.end,
            parent: raw.parent.map(|parent| ids[parent]),
            start_depth: start_depths[i],
            top_depth: raw.top_depth,
            floor_depth: raw.floor_depth,
            section: raw.section.clone(),
            target: raw.target().clone(),
            area,
            added_area: area,
            pass_fraction: 1.0,
            floor_corner: FloorCorner::default(),
            material_fraction: raw.material_fraction,
            precleared_below: raw.precleared_below,
            void: void_of(raw, shared_voids[i].clone(), walls),
            is_closed: !is_open && raw.trimmed.is_none() && !raw.is_outline_slot(),
            is_open,
            wall_height: walls.height_over(raw.target(), raw.floor_depth),
            cavity: ids[i],
            stepped_cavity: ids[i],
            known_rest: KnownRest::default(),
        }
    });
    levels.collect::<Vec<_>>().into()
}

/// Returns for each raw level the depth of the flat floor above it, skipping terraces.
fn start_depths(raw_levels: &[RawLevel]) -> Vec<f64> {
    let mut depths = Vec::with_capacity(raw_levels.len());
    for raw in raw_levels {
        let terrace = raw.parent.filter(|&parent| raw_levels[parent].end == LevelEnd::Terrace);
        depths.push(terrace.map_or(raw.top_depth, |terrace| depths[terrace]));
    }
    depths
}

fn sort_key(raw: &RawLevel, start_depth: f64) -> [i64; 4] {
    let corner = raw.target().bounds().min;
    [raw.floor_depth, start_depth, corner.x, corner.y]
        .map(|x| (x * SORT_STEPS_PER_MM).round() as i64)
}

/// Returns for each raw level the open void that it lies in, or `None` if the level is enclosed.
fn shared_voids(
    raw_levels: &[RawLevel],
    open_voids: Vec<OpenVoid>,
    walls: &VerticalWalls,
) -> Vec<Option<Arc<Void>>> {
    let first_slope_depth = raw_levels
        .iter()
        .filter(|raw| raw.may_have_slopes && raw.opening.is_some())
        .map(|raw| raw.top_depth)
        .fold(f64::MAX, f64::min);
    let voids = open_voids.into_par_iter().map(|open| {
        let may_have_slopes = open.depth > first_slope_depth;
        (new_void(open.walls, open.is_outside, may_have_slopes, open.depth, walls), open.levels)
    });
    let mut by_level = vec![None; raw_levels.len()];
    for (void, levels) in voids.collect::<Vec<_>>() {
        for level in levels {
            by_level[level] = Some(void.clone());
        }
    }
    by_level
}

/// Returns the void of a level: the shared one if it is open, or else its own section.
fn void_of(raw: &RawLevel, shared: Option<Arc<Void>>, walls: &VerticalWalls) -> Arc<Void> {
    let void = shared.unwrap_or_else(|| {
        let is_outside = raw.is_outline_slot();
        new_void(
            CutOut::walls(&raw.section, is_outside),
            is_outside,
            raw.may_have_slopes,
            raw.floor_depth,
            walls,
        )
    });
    if raw.other_setup_corners.is_empty() {
        return void;
    }
    Arc::new(void.with_other_setup_corners(raw.other_setup_corners.clone()))
}

fn new_void(
    boundary: Region,
    is_outside: bool,
    may_have_slopes: bool,
    depth: f64,
    walls: &VerticalWalls,
) -> Arc<Void> {
    let sloped = if may_have_slopes { walls.sloped(&boundary, depth) } else { Vec::new() };
    Arc::new(Void::new(boundary, is_outside).with_sloped(sloped))
}
