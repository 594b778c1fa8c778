//! Sweeps down through a solid, and finds the room beside the material at each floor.
//!
//! The obstruction is the plan view of every upward face above the floor, so it only grows. Each
//! step takes the new faces out of the voids that they reach and leaves the other voids alone.

use std::sync::Arc;

use rayon::prelude::*;

use super::{SliceError, Void};
use crate::geometry::solid::{Facing, View};
use crate::geometry::tolerance::{FIT, LEVEL, SLIVER};
use crate::geometry::{Bounds, BoundsIndex, Contour, Point3, Region};

/// A height at which a flat face can be seen from above, or the part's bottom.
#[derive(Debug)]
pub struct Floor {
    /// How far it is below the part's highest point.
    pub depth: f64,
    /// The room beside all the material above it.
    pub voids: Vec<Arc<Void>>,
}

impl Floor {
    /// The plan view of all material above the floor: f1, which is also O.
    pub fn obstruction(&self) -> Region {
        self.voids.iter().flat_map(|void| void.walls.reversed()).collect()
    }
}

/// The floors from the highest down, ending with the bottom.
pub fn of(view: &View) -> Result<Vec<Floor>, SliceError> {
    let (bottom, top) = view.heights();
    let numbers = |wanted: &[Facing]| -> Vec<usize> {
        let mut numbers: Vec<_> =
            (0..view.faces.len()).filter(|&i| wanted.contains(&view.faces[i].facing)).collect();
        numbers.sort_by(|&a, &b| view.faces[b].top.total_cmp(&view.faces[a].top));
        numbers
    };
    let (level, mut sloped) = (numbers(&[Facing::Floor]), numbers(&[Facing::Up, Facing::Both]));
    let mut voids = vec![Arc::new(Void::new(Region::default(), true))];
    let mut floors = Vec::new();
    let mut level = level.as_slice();
    loop {
        let height = level.first().map(|&i| view.faces[i].top).filter(|&z| z > bottom + LEVEL);
        let cut = height.unwrap_or(bottom);
        let reached = sloped.partition_point(|&i| view.faces[i].top > cut + LEVEL);
        voids = less(&voids, view, &sloped[..reached], cut).unwrap_or(voids);
        sloped.retain(|&i| view.faces[i].bottom < cut - LEVEL || view.faces[i].top <= cut + LEVEL);
        if height.is_none() {
            floors.push(Floor { depth: top - bottom, voids });
            break;
        }
        let (here, lower) =
            level.split_at(level.partition_point(|&i| view.faces[i].top > cut - LEVEL));
        level = lower;
        // A face that changes no void is hidden, and so no floor.
        if let Some(below) = less(&voids, view, here, cut) {
            let above = std::mem::replace(&mut voids, below);
            floors.extend((cut < top - LEVEL).then_some(Floor { depth: top - cut, voids: above }));
        }
    }
    let has_material = floors[floors.len() - 1].voids.iter().any(|void| !void.walls.is_empty());
    if has_material && top - bottom > LEVEL { Ok(floors) } else { Err(SliceError::BodyIsFlat) }
}

/// The voids less what the faces cover above `height`; `None` if that changes nothing.
fn less(voids: &[Arc<Void>], view: &View, faces: &[usize], height: f64) -> Option<Vec<Arc<Void>>> {
    let shadows: Vec<Region> = faces.par_iter().map(|&face| view.shadow(face, height)).collect();
    let covered: Vec<Contour> = shadows.iter().flat_map(Region::reversed).collect();
    if covered.is_empty() {
        return None;
    }
    let boxes: Vec<_> =
        shadows.iter().filter(|shadow| !shadow.is_empty()).map(Region::bounds).collect();
    let index = BoundsIndex::new(boxes.iter().copied());
    let is_reached = |void: &Arc<Void>| match void.is_outside {
        true => boxes.iter().any(|&bounds| void.may_reach_into(bounds)),
        false => !index.overlapping(void.bounds).is_empty(),
    };
    let (reached, mut kept): (Vec<_>, Vec<_>) = voids.iter().cloned().partition(is_reached);

    // The outside is given a frame for the boolean, and loses it again.
    let walls = || reached.iter().flat_map(|void| &void.walls.contours).chain(&covered);
    let all = walls().map(Contour::bounds).fold(Bounds::EMPTY, Bounds::union);
    let frame = reached
        .iter()
        .any(|void| void.is_outside)
        .then(|| Contour::polygon(&all.grown(2.0).corners()));
    let index = BoundsIndex::new(reached.iter().map(|void| void.bounds));
    let void = |mut piece: Region| {
        let is_outside = piece.bounds().min.x < all.min.x - 1.0;
        piece.contours.drain(..usize::from(is_outside));
        let void = Void::new(piece, is_outside);
        let near = index.overlapping(void.bounds).into_iter().map(|i| &reached[i]);
        let same =
            |old: &&Arc<Void>| old.is_outside == is_outside && is_same(&old.walls, &void.walls);
        near.into_iter()
            .find(same)
            .map_or_else(|| (Arc::new(void), true), |old| (old.clone(), false))
    };
    let pieces: Vec<_> =
        Region::pieces_of(walls().chain(&frame)).into_par_iter().map(void).collect();
    let changed = pieces.len() != reached.len() || pieces.iter().any(|(_, new)| *new);
    kept.extend(pieces.into_iter().map(|(void, _)| void));
    changed.then_some(kept)
}

/// Whether `later`, which can only have lost ground, differs from `earlier` by slivers at most.
pub(super) fn is_same(earlier: &Region, later: &Region) -> bool {
    let (a, b) = (earlier.bounds(), later.bounds());
    if a.min.distance(b.min).max(a.max.distance(b.max)) > 10.0 * FIT {
        return false;
    }
    let lost = (earlier.area() - later.area()).abs();
    if lost < FIT * FIT || lost > SLIVER * earlier.perimeter() {
        return lost < FIT * FIT;
    }
    let taken: Vec<_> = later.reversed().collect();
    Region::pieces_of(earlier.contours.iter().chain(&taken)).is_empty()
}

/// Points of the solid's edges that lie above a floor and yet in one of its voids.
///
/// There are none unless a face was misread, so this checks the sweep by other means.
pub fn strays(view: &View, floors: &[Floor]) -> Vec<Point3> {
    const CLEARLY: f64 = 0.05;
    let top = view.heights().1;
    let indexes: Vec<_> = floors
        .iter()
        .map(|floor| {
            BoundsIndex::new(
                floor
                    .voids
                    .iter()
                    .map(|void| if void.is_outside { void.bounds.grown(1e6) } else { void.bounds }),
            )
        })
        .collect();
    let astray = |point: &Point3| {
        let local = view.frame.local(*point);
        let below = floors.partition_point(|floor| floor.depth < top - local.z + CLEARLY);
        let at = local.truncate();
        floors.get(below).is_some_and(|floor| {
            indexes[below]
                .overlapping(Bounds::around([at]))
                .into_iter()
                .any(|i| floor.voids[i].allows(at, CLEARLY))
        })
    };
    view.solid
        .edges
        .par_iter()
        .flat_map_iter(|edge| [edge.start, edge.middle()])
        .filter(astray)
        .collect()
}
