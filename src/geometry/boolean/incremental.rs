//! Subtracts from a connected region, and compares its versions, at a cost that depends only on the
//! contours that change.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::geometry::tolerance::{FIT, SLIVER, WELD};
use crate::geometry::{Bounds, BoundsIndex, Contour, Element, Region};

/// Contours whose boxes are further apart than this, in mm, cannot affect each other in a boolean.
const CLEARANCE: f64 = 10.0 * FIT;

/// Regions whose boxes differ by more than this, in mm, differ by more than slivers.
const SAME_BOUNDS: f64 = 10.0 * FIT;

/// Areas that differ by less than this, in mm², are equal.
const SAME_AREA: f64 = FIT * FIT;

/// From about this many holes in a subtracted region, it pays to treat each hole separately.
const MANY_HOLES: usize = 16;

impl Region {
    /// Subtracts the regions from this connected one, and returns the pieces as [`Self::pieces_of`]
    /// does. Contours that do not change keep their [`Contour::identity`].
    pub fn pieces_without(&self, subtracted: &[Self]) -> Vec<Self> {
        let bounds = self.bounds().grown(WELD);
        let subtracted: Vec<_> = subtracted
            .iter()
            .map(|region| region.near(bounds))
            .filter(|region| !region.is_empty())
            .collect();
        if subtracted.is_empty() {
            return vec![self.clone()];
        }
        let boxes =
            BoundsIndex::new(subtracted.iter().map(|region| region.bounds().grown(CLEARANCE)));
        if let Some(pieces) = self.pieces_hole_by_hole(&subtracted, &boxes) {
            return pieces;
        }
        let window =
            subtracted.iter().map(Self::bounds).fold(Bounds::EMPTY, Bounds::union).grown(CLEARANCE);
        let mut far: Vec<_> = self.contours.iter().collect();
        let is_near = |bounds: Bounds| window.overlaps(bounds) && boxes.overlaps_any(bounds);
        let near: Vec<_> = far
            .extract_if(.., |contour| contour.area() > 0.0 || is_near(contour.bounds()))
            .collect();
        let reversed: Vec<_> = subtracted.iter().flat_map(Self::reversed).collect();
        let mut pieces = Self::pieces_of(near.iter().copied().chain(&reversed));
        if !far.is_empty() {
            reuse_unchanged_contours(&mut pieces, &near);
            add_islands(&mut pieces, self, far, near);
        }
        pieces
    }

    /// The fast path of [`Self::pieces_without`] for a subtracted region with many holes, such as the
    /// top of a plate. Each isolated hole is a small boolean of its own. `boxes` indexes `subtracted`.
    /// Returns `None` if there is no such region.
    fn pieces_hole_by_hole(&self, subtracted: &[Self], boxes: &BoundsIndex) -> Option<Vec<Self>> {
        let plate = subtracted.iter().position(|region| region.contours.len() > MANY_HOLES)?;
        let (outlines, holes): (Vec<&Contour>, Vec<&Contour>) =
            subtracted[plate].contours.iter().partition(|contour| contour.area() > 0.0);
        let [outline] = outlines[..] else { return None };
        let (isolated, other_holes) = self.partition_isolated(holes, outline);
        if isolated.len() < MANY_HOLES {
            return None;
        }
        let mut pieces: Vec<_> = isolated
            .par_iter()
            .flat_map_iter(|hole| self.pieces_in_hole(hole, plate, subtracted, boxes))
            .collect();

        // Subtract the plate without its isolated holes, and every region not wholly within one.
        let isolated_boxes = BoundsIndex::new(isolated.iter().map(|hole| hole.bounds()));
        let mut remaining = vec![other_holes.into_iter().chain([outline]).cloned().collect()];
        for (_, region) in subtracted.iter().enumerate().filter(|&(i, _)| i != plate) {
            let bounds = region.bounds();
            let mut around =
                isolated_boxes.overlapping(bounds).into_iter().map(|i| isolated[i].bounds());
            if !around.any(|hole| hole.union(bounds) == hole) {
                remaining.push(region.clone());
            }
        }
        pieces.extend(self.pieces_without(&remaining));
        Some(pieces)
    }

    /// Splits a plate's holes into the isolated ones and the rest. An isolated hole is clear of the
    /// other holes, of the plate's outline and of this region's boundary.
    fn partition_isolated<'a>(
        &self,
        holes: Vec<&'a Contour>,
        outline: &Contour,
    ) -> (Vec<&'a Contour>, Vec<&'a Contour>) {
        let edges = BoundsIndex::new(self.elements().chain(outline.iter()).map(Element::bounds));
        let neighbours = BoundsIndex::new(holes.iter().map(|hole| hole.bounds()));
        holes.into_iter().partition(|hole| {
            let bounds = hole.bounds().grown(CLEARANCE);
            !edges.overlaps_any(bounds) && neighbours.overlapping(bounds).len() == 1
        })
    }

    /// The pieces of this region that are left within an isolated hole of `subtracted[plate]`.
    fn pieces_in_hole(
        &self,
        hole: &Contour,
        plate: usize,
        subtracted: &[Self],
        boxes: &BoundsIndex,
    ) -> Vec<Self> {
        // The hole is wholly inside this region or wholly outside it.
        let point = hole[0].middle();
        if self.winding(point) <= 0 {
            return Vec::new();
        }
        let mut contours = Vec::new();
        for i in boxes.overlapping(hole.bounds()).into_iter().filter(|&i| i != plate) {
            contours.extend(subtracted[i].near(hole.bounds()).reversed());
        }
        contours.push(hole.reversed());
        Self::pieces_of(&contours)
    }

    /// Whether `later`, which must be a subset of this region, differs from it by slivers at most.
    pub fn is_same_as(&self, later: &Self) -> bool {
        let (a, b) = (self.bounds(), later.bounds());
        if a.min.distance(b.min).max(a.max.distance(b.max)) > SAME_BOUNDS {
            return false;
        }
        let lost_area = (self.area() - later.area()).abs();
        if lost_area < SAME_AREA {
            return true;
        }
        if lost_area > SLIVER * self.perimeter() {
            return false;
        }
        let changed = later.changed_bounds(self);
        let reversed: Vec<_> = later.near(changed).reversed().collect();
        Self::pieces_of(self.near(changed).contours.iter().chain(&reversed)).is_empty()
    }

    /// The box around the contours that only one of the two regions has, by [`Contour::identity`]. It is quickest
    /// if this region was made from the other.
    pub fn changed_bounds(&self, other: &Self) -> Bounds {
        // A subtraction puts the contours that it leaves alone last, in their old order, so most pair off from the end.
        let (mut later, mut earlier) = (&self.contours[..], Vec::new());
        for contour in other.contours.iter().rev() {
            match later.split_last() {
                Some((last, before)) if last.identity() == contour.identity() => later = before,
                _ => earlier.push(contour.clone()),
            }
        }
        bounds_of_contours_not_in(later, &earlier).union(bounds_of_contours_not_in(&earlier, later))
    }
}

fn bounds_of_contours_not_in(contours: &[Contour], others: &[Contour]) -> Bounds {
    let others: FxHashSet<_> = others.iter().map(Contour::identity).collect();
    let unshared = contours.iter().filter(|contour| !others.contains(&contour.identity()));
    unshared.map(Contour::bounds).fold(Bounds::EMPTY, Bounds::union)
}

/// Replaces each contour that a boolean only copied by its original, which restores its identity.
fn reuse_unchanged_contours(pieces: &mut [Region], originals: &[&Contour]) {
    let index = BoundsIndex::new(originals.iter().map(|contour| contour.bounds()));
    for contour in pieces.iter_mut().flat_map(|piece| &mut piece.contours) {
        let mut candidates = index.overlapping(contour.bounds()).into_iter().map(|i| originals[i]);
        if let Some(original) = candidates.find(|original| is_unchanged(original, contour)) {
            *contour = original.clone();
        }
    }
}

/// Adds each island of a region that was kept out of the boolean to the piece that surrounds it. `used` are the region's
/// other contours. Most islands lie in the largest piece, so that takes those which no other surrounds.
fn add_islands<'a>(
    pieces: &mut [Region],
    region: &Region,
    mut islands: Vec<&'a Contour>,
    mut used: Vec<&'a Contour>,
) {
    let by_area = |&a: &usize, &b: &usize| pieces[a].area().total_cmp(&pieces[b].area());
    let Some(largest) = (0..pieces.len()).max_by(by_area) else { return };
    if pieces.len() > 1 {
        let outlines = pieces.to_vec();
        let others = (0..pieces.len()).filter(|&i| i != largest);
        let around_others = others.map(|i| outlines[i].bounds()).fold(Bounds::EMPTY, Bounds::union);
        let index = BoundsIndex::new(outlines.iter().map(Region::bounds));
        islands.retain(|&island| {
            if !around_others.overlaps(island.bounds()) {
                return true;
            }
            let point = island[0].middle();
            let mut around = index.overlapping(Bounds::around([point])).into_iter();
            let Some(owner) = around.find(|&i| i != largest && outlines[i].contains(point)) else {
                return true;
            };
            pieces[owner].contours.push(island.clone());
            used.push(island);
            false
        });
    }
    pieces[largest].contours.add_holes_of(&region.contours, islands, &used);
}

/// Compares area, length and position. A subtraction that changes a contour also changes its area.
fn is_unchanged(old: &Contour, new: &Contour) -> bool {
    (old.area() - new.area()).abs() < SAME_AREA
        && (old.length() - new.length()).abs() < WELD
        && old.bounds().centre().distance(new.bounds().centre()) < WELD
}
