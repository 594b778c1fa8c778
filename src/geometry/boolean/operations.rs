//! Union, difference and intersection of regions, all by the positive winding rule.

use super::weld::weld;
use super::{faces, flattened, pieces};
use crate::geometry::tolerance::SLIVER;
use crate::geometry::{Contour, Region};

impl Region {
    /// The connected pieces of the region in which the contours' total winding number is positive.
    /// Each piece has its outline first. Slivers and spikes are left out.
    pub fn pieces_of<'a>(contours: impl IntoIterator<Item = &'a Contour>) -> Vec<Self> {
        Self::pieces_of_difference(contours, [])
    }

    /// The same, where the winding numbers of some contours are subtracted.
    pub fn pieces_of_difference<'a>(
        added: impl IntoIterator<Item = &'a Contour>,
        subtracted: impl IntoIterator<Item = &'a Contour>,
    ) -> Vec<Self> {
        positive_pieces(&with_signs(added, subtracted))
            .into_iter()
            .filter_map(Self::cleaned)
            .collect()
    }

    /// Removes a piece's slivers and spikes. Returns `None` if the whole piece is a sliver.
    fn cleaned(self) -> Option<Self> {
        if 2.0 * self.area() <= SLIVER * self.perimeter() {
            return None;
        }
        let contours = self.contours.into_iter().filter(|contour| !contour.is_sliver());
        Some(contours.map(Contour::without_spikes).collect())
    }

    /// The region in which the contours' total winding number is positive, slivers included.
    pub fn from_positive_winding<'a>(contours: impl IntoIterator<Item = &'a Contour>) -> Self {
        positive_region(&with_signs(contours, []))
    }

    /// The result of a boolean without its slivers and spikes. Each outline must be followed by its holes.
    pub fn without_slivers(self) -> Self {
        let contours = Vec::from_iter(self.contours);
        let pieces = contours.chunk_by(|_, next| next.area() < 0.0);
        let pieces = pieces.filter_map(|piece| Self::from(piece.to_vec()).cleaned());
        pieces.flat_map(|piece| piece.contours).collect()
    }

    /// The difference: the points in this region and not in the other.
    pub fn minus(&self, other: &Self) -> Self {
        let all = with_signs(&self.contours, other.contours.overlapping(self.bounds()));
        if all.len() == self.contours.len() { self.clone() } else { positive_region(&all) }
    }

    /// The points that are in both regions.
    pub fn intersection(&self, other: &Self) -> Self {
        let bounds = self.bounds();
        let near: Vec<_> = other.contours.overlapping(bounds).collect();
        if near.is_empty() {
            return Self::default();
        }
        // Subtracting a frame lowers every winding number by 1, so only the overlap stays positive.
        let around = near.iter().fold(bounds, |all, contour| all.union(contour.bounds()));
        let frame = Contour::polygon(&around.grown(1.0).corners());
        positive_region(&with_signs(self.contours.iter().chain(near), [&frame]))
    }
}

/// Pairs each added contour with 1 and each subtracted one with −1, as [`weld`] takes them.
pub(super) fn with_signs<'a>(
    added: impl IntoIterator<Item = &'a Contour>,
    subtracted: impl IntoIterator<Item = &'a Contour>,
) -> Vec<(&'a Contour, i32)> {
    let added = added.into_iter().map(|contour| (contour, 1));
    added.chain(subtracted.into_iter().map(|contour| (contour, -1))).collect()
}

fn positive_region(contours: &[(&Contour, i32)]) -> Region {
    positive_pieces(contours).into_iter().flat_map(|piece| piece.contours).collect()
}

/// The connected pieces with a positive winding number, slivers included.
fn positive_pieces(contours: &[(&Contour, i32)]) -> Vec<Region> {
    let edges = weld(contours);
    let pieces = faces::positive_boundary(&edges).and_then(pieces::from_chains);
    pieces.unwrap_or_else(|| flattened::positive_pieces(&edges))
}
