//! The coverage of all slabs of a part.
//!
//! Each area is that of B in Theorem 2, and section 4 calls it Aᵢⱼ.

use oxc_index::{IndexVec, index_vec};
use rayon::prelude::*;

use super::site::Walls;
use super::{Cover, Reach};
use crate::geometry::{Bounds, Region};
use crate::part::{Level, LevelId, Part, Void};

/// What one cutter does to each slab of a part.
#[derive(Clone, Debug)]
pub struct Coverage {
    pub covers: IndexVec<LevelId, Cover>,
    /// The slabs whose area could not be found, and counts as none.
    pub unsound: Vec<LevelId>,
}

/// One slab and one cutter.
#[derive(Clone, Copy, Default)]
struct Found {
    cover: Cover,
    /// Whether the figures are to be added to those of the slab above.
    is_change: bool,
    is_unsound: bool,
}

/// The coverage of a part by each of the diameters.
pub fn cover(part: &Part, diameters: &[f64]) -> Vec<Coverage> {
    let voids = part.voids();
    let in_void = |(void, levels): &(&std::sync::Arc<Void>, Vec<LevelId>)| {
        let changes: Vec<_> = levels.iter().map(|&level| part.local_change(level)).collect();
        let walls = std::sync::LazyLock::new(|| Walls::new(void));
        let by_cutter = |&diameter: &f64| {
            let whole = std::cell::LazyCell::new(|| Reach::within(&walls, diameter));
            let found = |(&level, change): (&LevelId, &Option<(LevelId, Bounds)>)| {
                let level = &part.levels[level];
                let local = change.and_then(|(above, changed)| {
                    change_between(&part.levels[above], level, changed, diameter)
                });
                match local {
                    Some(cover) => Found { cover, is_change: true, is_unsound: false },
                    None => Found {
                        cover: whole.cover(level),
                        is_change: false,
                        is_unsound: !whole.is_sound,
                    },
                }
            };
            levels.iter().zip(&changes).map(found).collect::<Vec<_>>()
        };
        diameters.par_iter().map(by_cutter).collect::<Vec<_>>()
    };
    let by_void: Vec<_> = voids.par_iter().map(in_void).collect();
    let by_cutter = |cutter: usize| {
        let mut found = index_vec![Found::default(); part.levels.len()];
        for ((_, levels), by_cutter) in voids.iter().zip(&by_void) {
            levels.iter().zip(&by_cutter[cutter]).for_each(|(&level, one)| found[level] = *one);
        }
        added_up(part, found)
    };
    (0..diameters.len()).map(by_cutter).collect()
}

fn added_up(part: &Part, mut found: IndexVec<LevelId, Found>) -> Coverage {
    for (place, level) in part.levels.iter_enumerated() {
        if let Some(above) = level.parent.filter(|_| found[place].is_change) {
            let (above, change) = (found[above], found[place].cover);
            let cover = Cover {
                area: above.cover.area + change.area,
                at_walls: above.cover.at_walls + change.at_walls,
                in_corners: above.cover.in_corners + change.in_corners,
            };
            found[place] = Found { cover: cover.within(level.area), ..above };
        }
    }
    Coverage {
        covers: found.iter().map(|found| found.cover).collect(),
        unsound: found.indices().filter(|&i| found[i].is_unsound).collect(),
    }
}

impl Part {
    /// For a slab among many islands: the slab above, and the box outside which the two are alike.
    pub fn local_change(&self, place: LevelId) -> Option<(LevelId, Bounds)> {
        const MANY: usize = 16;
        let level = &self.levels[place];
        let parent = level.parent.filter(|_| level.void.walls.contours.len() > MANY)?;
        let above = &self.levels[parent];
        let is_plain = |void: &Void| void.is_upright() && void.made_corners.is_empty();
        let is_alike = is_plain(&level.void)
            && is_plain(&above.void)
            && level.void.is_outside == above.void.is_outside;
        let changed = || {
            level
                .void
                .walls
                .changed_in(&above.void.walls)
                .union(level.target.changed_in(&above.target))
        };
        is_alike.then(|| (parent, changed()))
    }
}

/// What a cutter does to a slab, less what it does to the one above; `None` if it is no quicker to
/// find than the whole.
///
/// Whether a point is cut depends on the walls within one diameter of it. So walls further than
/// two from the change count the same for both slabs, and can be left out of both.
fn change_between(above: &Level, level: &Level, changed: Bounds, diameter: f64) -> Option<Cover> {
    let window = changed.grown(2.0 * diameter);
    let walls = [above, level].map(|level| level.void.walls.near(window));
    if 2 * walls[1].contours.len() > level.void.walls.contours.len() {
        return None;
    }
    let cover = |level: &Level, walls: &Region| {
        if walls.is_empty() {
            return Some(Cover { area: level.target.near(window).area(), ..Cover::default() });
        }
        let reach = Reach::new(&Void::new(walls.clone(), level.void.is_outside), diameter);
        reach.is_sound.then(|| reach.cover_of(&level.target.near(window), level.is_closed))
    };
    let (before, after) = (cover(above, &walls[0])?, cover(level, &walls[1])?);
    Some(Cover {
        area: after.area - before.area,
        at_walls: after.at_walls - before.at_walls,
        in_corners: after.in_corners - before.in_corners,
    })
}
