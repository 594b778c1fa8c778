//! Changes to one connected piece, at the cost of the contours that they touch.

use rustc_hash::FxHashSet;

use super::tolerance::{FIT, SLIVER, WELD};
use super::{Bounds, BoundsIndex, Contour, Region};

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
