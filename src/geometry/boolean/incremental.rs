//! Subtracts from a connected region, and compares its versions, at a cost that depends only on the
//! contours that change.

use rayon::prelude::*;

use crate::geometry::contours::Contours;
use crate::geometry::tolerance::{FIT, SAME_AREA, SLIVER, WELD};
use crate::geometry::{Bounds, BoundsIndex, Contour, Element, Region};

/// Contours whose boxes are further apart than this, in mm, cannot affect each other in a boolean.
const CLEARANCE: f64 = 10.0 * FIT;

/// Regions whose boxes differ by more than this, in mm, differ by more than slivers.
const SAME_BOUNDS: f64 = 10.0 * FIT;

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
        let holes = self.contours.overlapping(window).filter(|contour| contour.area() <= 0.0);
        let holes = holes.filter(|hole| boxes.overlaps_any(hole.bounds()));
        let near: Vec<_> = self.contours.outlines().chain(holes).collect();
        let subtracted = subtracted.iter().flat_map(|region| &region.contours);
        let mut pieces = Self::pieces_of_difference(near.iter().copied(), subtracted);
        let far = self.contours.without(&near);
        if !far.is_empty() {
            reuse_unchanged_contours(&mut pieces, &near);
            add_islands(&mut pieces, &far);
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
        let [before, after] = [self, later].map(|region| region.contours.overlapping(changed));
        Self::pieces_of_difference(before, after).is_empty()
    }

    /// The box around the contours that only one of the two regions has, by [`Contour::identity`].
    pub fn changed_bounds(&self, other: &Self) -> Bounds {
        let (own, others) = (&self.contours, &other.contours);
        let changed = own.not_in(others).chain(others.not_in(own));
        changed.map(Contour::bounds).fold(Bounds::EMPTY, Bounds::union)
    }
}

/// Replaces each contour that a boolean only copied by its original, which restores its identity.
fn reuse_unchanged_contours(pieces: &mut [Region], originals: &[&Contour]) {
    let index = BoundsIndex::new(originals.iter().map(|contour| contour.bounds()));
    let original_of = |contour: &Contour| {
        let mut candidates = index.overlapping(contour.bounds()).into_iter().map(|i| originals[i]);
        candidates.find(|original| is_unchanged(original, contour)).unwrap_or(contour).clone()
    };
    for piece in pieces {
        *piece = piece.contours.iter().map(original_of).collect();
    }
}

/// Adds each island that was kept out of a boolean to the piece that surrounds it. Most islands lie in the largest piece,
/// so that takes those which no other surrounds.
fn add_islands(pieces: &mut [Region], islands: &Contours) {
    let mut islands = islands.grouped();
    let by_area = |&a: &usize, &b: &usize| pieces[a].area().total_cmp(&pieces[b].area());
    let Some(largest) = (0..pieces.len()).max_by(by_area) else { return };
    for (_, piece) in pieces.iter_mut().enumerate().filter(|&(i, _)| i != largest) {
        let near = islands.overlapping(piece.bounds());
        let own: Vec<_> = near.filter(|island| piece.winding(island[0].middle()) > 0).collect();
        if !own.is_empty() {
            *piece = piece.contours.iter().chain(own.iter().copied()).cloned().collect();
            islands = islands.without(&own);
        }
    }
    pieces[largest].contours = pieces[largest].contours.joined(&islands);
}

/// Compares area, length and position. A subtraction that changes a contour also changes its area.
fn is_unchanged(old: &Contour, new: &Contour) -> bool {
    (old.area() - new.area()).abs() < SAME_AREA
        && (old.length() - new.length()).abs() < WELD
        && old.bounds().centre().distance(new.bounds().centre()) < WELD
}
