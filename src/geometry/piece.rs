//! Changes to one connected piece, at the cost of the contours that they touch.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::tolerance::{FIT, SLIVER, WELD};
use super::{Bounds, BoundsIndex, Contour, Element, Region};

impl Region {
    /// What is left of a connected piece without the others, as [`Self::pieces_of`] gives it.
    /// Contours that stay as they were keep their identity.
    pub fn pieces_without(&self, taken: &[Self]) -> Vec<Self> {
        let bounds = self.bounds().grown(WELD);
        let taken = taken.iter().map(|one| one.near(bounds));
        let taken: Vec<_> = taken.filter(|one| !one.is_empty()).collect();
        if taken.is_empty() {
            return vec![self.clone()];
        }
        let boxes = BoundsIndex::new(taken.iter().map(|one| one.bounds().grown(10.0 * FIT)));
        if let Some(pieces) = self.pieces_in_openings(&taken, &boxes) {
            return pieces;
        }
        let (near, far): (Vec<&Contour>, Vec<&Contour>) =
            self.contours.iter().partition(|contour| boxes.meets(contour.bounds()));
        let reversed: Vec<_> = taken.iter().flat_map(Self::reversed).collect();
        let mut pieces = Self::pieces_of(near.iter().copied().chain(&reversed));
        if far.is_empty() {
            return pieces;
        }

        let known = BoundsIndex::new(near.iter().map(|contour| contour.bounds()));
        for contour in pieces.iter_mut().flat_map(|piece| &mut piece.contours) {
            let mut candidates = known.overlapping(contour.bounds()).into_iter().map(|i| near[i]);
            if let Some(old) = candidates.find(|old| is_unchanged(old, contour)) {
                *contour = old.clone();
            }
        }
        if let [only] = &mut pieces[..] {
            only.contours.extend(far.into_iter().cloned());
            return pieces;
        }
        let bare = pieces.clone();
        let index = BoundsIndex::new(bare.iter().map(Self::bounds));
        for island in far {
            let point = island[0].middle();
            let around = index.overlapping(Bounds::around([point]));
            if let Some(&owner) = around.iter().find(|&&i| bare[i].contains(point)) {
                pieces[owner].contours.push(island.clone());
            }
        }
        pieces
    }

    /// [`Self::pieces_without`], where one of the taken has many openings, as the top of a plate
    /// has. An opening that lies clear of all else is then a small problem of its own.
    fn pieces_in_openings(&self, taken: &[Self], boxes: &BoundsIndex) -> Option<Vec<Self>> {
        const MANY: usize = 16;
        let plate = taken.iter().position(|one| one.contours.len() > MANY)?;
        let (outlines, openings): (Vec<&Contour>, Vec<&Contour>) =
            taken[plate].contours.iter().partition(|contour| contour.area() > 0.0);
        let [outline] = outlines[..] else { return None };
        let edges = BoundsIndex::new(self.elements().chain(outline.iter()).map(Element::bounds));
        let neighbours = BoundsIndex::new(openings.iter().map(|opening| opening.bounds()));
        let (clear, mut others): (Vec<&Contour>, Vec<&Contour>) =
            openings.into_iter().partition(|opening| {
                let bounds = opening.bounds().grown(10.0 * FIT);
                !edges.meets(bounds) && neighbours.overlapping(bounds).len() == 1
            });
        if clear.len() < MANY {
            return None;
        }
        let in_opening = |opening: &&Contour| {
            let point = opening[0].middle();
            if !self.near(Bounds::around([point])).contains(point) {
                return Vec::new();
            }
            let near = boxes.overlapping(opening.bounds()).into_iter().filter(|&i| i != plate);
            let mut contours: Vec<_> = near
                .flat_map(|i| taken[i].near(opening.bounds()).reversed().collect::<Vec<_>>())
                .collect();
            contours.push(opening.reversed());
            Self::pieces_of(&contours)
        };
        let mut pieces: Vec<_> = clear.par_iter().flat_map_iter(in_opening).collect();
        // What lies wholly within a clear opening has been dealt with.
        let dealt = BoundsIndex::new(clear.iter().map(|opening| opening.bounds()));
        let is_dealt = |one: &Self| {
            let (bounds, mut around) = (one.bounds(), dealt.overlapping(one.bounds()).into_iter());
            around.any(|i| clear[i].bounds().union(bounds) == clear[i].bounds())
        };
        others.push(outline);
        let mut rest = vec![others.into_iter().cloned().collect()];
        rest.extend(
            (0..taken.len())
                .filter(|&i| i != plate && !is_dealt(&taken[i]))
                .map(|i| taken[i].clone()),
        );
        pieces.extend(self.pieces_without(&rest));
        Some(pieces)
    }

    /// Whether `later`, which can only have lost ground, differs from this by slivers at most.
    pub fn is_same_as(&self, later: &Self) -> bool {
        let (a, b) = (self.bounds(), later.bounds());
        if a.min.distance(b.min).max(a.max.distance(b.max)) > 10.0 * FIT {
            return false;
        }
        let lost = (self.area() - later.area()).abs();
        if lost < FIT * FIT || lost > SLIVER * self.perimeter() {
            return lost < FIT * FIT;
        }
        let changed = self.changed_in(later);
        let taken: Vec<_> = later.near(changed).reversed().collect();
        Self::pieces_of(self.near(changed).contours.iter().chain(&taken)).is_empty()
    }

    /// The box around the contours that only one of the two regions has.
    pub fn changed_in(&self, other: &Self) -> Bounds {
        let only_in = |one: &Self, other: &Self| {
            let known: FxHashSet<_> = other.contours.iter().map(Contour::identity).collect();
            let own = one.contours.iter().filter(|contour| !known.contains(&contour.identity()));
            own.map(Contour::bounds).fold(Bounds::EMPTY, Bounds::union)
        };
        only_in(self, other).union(only_in(other, self))
    }
}

/// A boolean that took anything from a contour changed its area.
fn is_unchanged(old: &Contour, new: &Contour) -> bool {
    (old.area() - new.area()).abs() < FIT * FIT
        && (old.length() - new.length()).abs() < WELD
        && old.bounds().centre().distance(new.bounds().centre()) < WELD
}
