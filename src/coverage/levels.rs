//! The coverage of all levels of a part.
//!
//! Each area is that of B in Theorem 2, which section 4 calls Aᵢⱼ.

use std::cell::OnceCell;
use std::sync::LazyLock;

use oxc_index::{IndexVec, index_vec};
use rayon::prelude::*;

use super::site::Walls;
use super::{RestClipper, VoidCoverage};
use crate::geometry::{Bounds, Region};
use crate::part::{KnownContacts, Level, LevelCoverage, LevelId, LevelRest, Part, Void};

/// A level whose void has more contours than this is computed from the level above, by looking only
/// at what changed. With fewer, computing the whole void is quick enough.
const MAX_CONTOURS_COMPUTED_WHOLE: usize = 16;

/// The rest material is quick to find again in a closed void with fewer walls than this, so it is not kept.
const MIN_WALLS_TO_KEEP_REST: usize = 24;

/// Nor is it kept for a part with more levels than this, which would take too much memory.
const MAX_LEVELS_TO_KEEP_REST: usize = 500;

/// The coverage of each level of a part by one cutter.
#[derive(Clone, Debug)]
pub struct Coverage {
    pub levels: IndexVec<LevelId, LevelCoverage>,
    /// The levels for which the method failed. Their covered area counts as zero.
    pub failed_levels: Vec<LevelId>,
}

impl Coverage {
    /// Adds the coverage of the levels that follow this one's.
    pub fn append(&mut self, other: &Self) {
        self.failed_levels
            .extend(other.failed_levels.iter().map(|&level| level + self.levels.len()));
        self.levels.extend(other.levels.iter().copied());
    }
}

/// The result for one level and one cutter.
#[derive(Clone, Copy, Default)]
struct LevelResult {
    cover: LevelCoverage,
    /// Whether the areas are differences, to be added to those of the level above.
    is_difference: bool,
    has_failed: bool,
}

/// Returns the coverage of a part by each of the diameters.
pub fn cover(part: &Part, diameters: &[f64]) -> Vec<Coverage> {
    let voids = part.voids();
    let by_void: Vec<_> =
        voids.par_iter().map(|(void, levels)| cover_void(part, void, levels, diameters)).collect();
    let mut coverages = Vec::with_capacity(diameters.len());
    for cutter in 0..diameters.len() {
        let mut results = index_vec![LevelResult::default(); part.levels.len()];
        for ((_, levels), by_cutter) in voids.iter().zip(&by_void) {
            for (&level, &result) in levels.iter().zip(&by_cutter[cutter]) {
                results[level] = result;
            }
        }
        coverages.push(sum_differences(part, results));
    }
    coverages
}

/// Returns for each diameter the result for each of the levels that lie in one void.
fn cover_void(
    part: &Part,
    void: &Void,
    levels: &[LevelId],
    diameters: &[f64],
) -> Vec<Vec<LevelResult>> {
    let changes: Vec<_> = levels.iter().map(|&level| part.change_from_level_above(level)).collect();
    let walls = LazyLock::new(|| Walls::for_many_radii(void));
    let clippers: Vec<_> =
        levels.iter().map(|&level| RestClipper::of(&part.levels[level])).collect();
    let cover_with = |diameter: f64, known: &KnownContacts| {
        let whole = OnceCell::new();
        let mut results = Vec::with_capacity(levels.len());
        for ((&id, change), clipper) in levels.iter().zip(&changes).zip(&clippers) {
            let level = &part.levels[id];
            if let Some(known) = level.known_rest.get(diameter) {
                results.push(LevelResult { cover: known.coverage, ..LevelResult::default() });
                continue;
            }
            let difference = change.and_then(|(above, changed)| {
                difference_from(&part.levels[above], level, changed, diameter)
            });
            results.push(match difference {
                Some(cover) => LevelResult { cover, is_difference: true, has_failed: false },
                None => {
                    let make = || VoidCoverage::with_known_contacts(&walls, diameter, known);
                    cover_whole(part, level, whole.get_or_init(make), clipper, diameter)
                }
            });
        }
        (results, whole.into_inner().and_then(|whole| Some(whole.boundary?.contacts)))
    };
    let (mut by_cutter, mut known) =
        (vec![Vec::new(); diameters.len()], void.contacts.get().cloned().unwrap_or_default());
    for round in rounds(diameters.len()) {
        let found: Vec<_> = round.par_iter().map(|&i| cover_with(diameters[i], &known)).collect();
        for (cutter, (results, contacts)) in round.into_iter().zip(found) {
            by_cutter[cutter] = results;
            contacts.into_iter().for_each(|contacts| known.insert(contacts));
        }
    }
    if levels.iter().any(|&level| is_worth_keeping(part, &part.levels[level])) {
        void.contacts.get_or_init(|| known);
    }
    by_cutter
}

/// The indices of some cutters, in rounds that are each computed in parallel. Every fourth cutter comes first, and then every
/// second, so that most know the contacts of a similar size on either side.
fn rounds(count: usize) -> [Vec<usize>; 3] {
    [(3, 4), (1, 4), (0, 2)].map(|(first, step)| (first..count).step_by(step).collect())
}

/// Whether it pays to keep the contacts and the rest material of a level.
fn is_worth_keeping(part: &Part, level: &Level) -> bool {
    part.levels.len() <= MAX_LEVELS_TO_KEEP_REST
        && (!level.is_closed || level.void.tree().elements().len() >= MIN_WALLS_TO_KEEP_REST)
}

/// Returns the result for a level from the coverage of its whole void, and keeps the rest material if that pays.
fn cover_whole(
    part: &Part,
    level: &Level,
    whole: &VoidCoverage,
    clipper: &RestClipper,
    diameter: f64,
) -> LevelResult {
    let (cover, in_target) = whole.cover_target(clipper);
    let cover = cover.clamped(level.area);
    if whole.is_valid && is_worth_keeping(part, level) {
        let rest = LevelRest { coverage: cover, in_void: whole.rest.clone(), in_target };
        level.known_rest.insert(diameter, rest);
    }
    LevelResult { cover, is_difference: false, has_failed: !whole.is_valid }
}

/// Turns the differences into areas, from the top down.
fn sum_differences(part: &Part, mut results: IndexVec<LevelId, LevelResult>) -> Coverage {
    for (id, level) in part.levels.iter_enumerated() {
        if let Some(parent) = level.parent.filter(|_| results[id].is_difference) {
            let above = results[parent];
            let difference = results[id].cover;
            let cover = LevelCoverage {
                area: above.cover.area + difference.area,
                rest_at_walls: above.cover.rest_at_walls + difference.rest_at_walls,
                rest_in_corners: above.cover.rest_in_corners + difference.rest_in_corners,
            };
            results[id] = LevelResult { cover: cover.clamped(level.area), ..above };
        }
    }
    Coverage {
        levels: results.iter().map(|result| result.cover).collect(),
        failed_levels: results.indices().filter(|&id| results[id].has_failed).collect(),
    }
}

impl Part {
    /// For a level with many islands, returns the level above and the box outside which the two are
    /// the same. `None` if the level has to be computed whole.
    pub fn change_from_level_above(&self, id: LevelId) -> Option<(LevelId, Bounds)> {
        let level = &self.levels[id];
        let parent = level.parent?;
        let above = &self.levels[parent];
        let is_comparable = level.void.walls.contours.len() > MAX_CONTOURS_COMPUTED_WHOLE
            && has_plain_walls(&level.void)
            && has_plain_walls(&above.void)
            && level.void.is_outside == above.void.is_outside;
        if !is_comparable {
            return None;
        }
        let changed_walls = level.void.walls.changed_bounds(&above.void.walls);
        Some((parent, changed_walls.union(level.target.changed_bounds(&above.target))))
    }
}

/// Whether the shape of a void's walls alone decides the causes of its rest material.
fn has_plain_walls(void: &Void) -> bool {
    void.has_only_vertical_walls() && void.other_setup_corners.is_empty()
}

/// Returns a cutter's coverage of a level minus its coverage of the level above. `None` if that is
/// no quicker than computing the whole level, or if the method fails.
///
/// Whether a point is cut depends only on the walls within one diameter of it. So walls more than
/// two diameters from the change have the same effect on both levels, and can be left out of both.
fn difference_from(
    above: &Level,
    level: &Level,
    changed: Bounds,
    diameter: f64,
) -> Option<LevelCoverage> {
    let window = changed.grown(2.0 * diameter);
    let walls = level.void.walls.near(window);
    if 2 * walls.contours.len() > level.void.walls.contours.len() {
        return None;
    }
    let before = cover_near(above, above.void.walls.near(window), window, diameter)?;
    let after = cover_near(level, walls, window, diameter)?;
    Some(LevelCoverage {
        area: after.area - before.area,
        rest_at_walls: after.rest_at_walls - before.rest_at_walls,
        rest_in_corners: after.rest_in_corners - before.rest_in_corners,
    })
}

/// Returns the coverage of the part of a level near a window, given the walls near that window.
fn cover_near(
    level: &Level,
    walls: Region,
    window: Bounds,
    diameter: f64,
) -> Option<LevelCoverage> {
    if walls.is_empty() {
        return Some(LevelCoverage {
            area: level.target.near(window).area(),
            ..LevelCoverage::default()
        });
    }
    let (void, target) = (Void::new(walls, level.void.is_outside), level.target.near(window));
    let reach = VoidCoverage::new(&void, diameter);
    reach.is_valid.then(|| reach.cover_target(&RestClipper::new(&target, &void, level.is_closed)).0)
}
