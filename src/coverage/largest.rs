//! The largest cutter, of any size, that finishes a slab.

use super::curve::{NARROWED, rounded};
use super::site::Walls;
use super::{Cover, Reach};
use crate::geometry::tolerance::{FIT, PLAY};
use crate::part::Level;

impl Level {
    /// An open feature suits a cutter of any size, so the search for the largest ends here.
    pub const LARGEST_CUTTER: f64 = 200.0;

    /// The largest diameter at which no more than `most` mm² of what `counts` stays. It lies between
    /// `fits`, which is known to do, and `limit`.
    pub fn largest_cutter(
        &self,
        (fits, limit): (f64, f64),
        most: f64,
        counts: impl Fn(Cover, f64) -> f64,
    ) -> f64 {
        let walls = Walls::new(&self.void);
        let excess = |diameter: f64| {
            let cover = Reach::within(&walls, diameter).cover(self);
            // Between slopes a cutter that cannot enter is kept from no wall, yet finishes none.
            if cover.area > 0.0 { counts(cover, diameter) - most } else { self.area - most }
        };
        if excess(limit) <= 1e-9 {
            return limit;
        }
        let (mut low, mut high) = (fits, limit);
        while high - low > NARROWED {
            let middle = f64::midpoint(low, high);
            *(if excess(middle) <= 1e-9 { &mut low } else { &mut high }) = middle;
        }
        // At a jump the play is what let the cutter in, and the true width is that much less.
        if excess(high) > 0.01 {
            return rounded(low - 2.0 * PLAY).max(fits);
        }
        // The allowance lets in a hair more than the size that a corner was drawn for.
        let corners = self.void.walls.elements().filter(|element| element.bulge > 0.0);
        let drawn = corners.filter_map(|arc| arc.circle()).map(|circle| 2.0 * circle.radius);
        let near = drawn.chain([fits]).filter(|size| (0.9 * low..low + FIT).contains(size));
        rounded(near.reduce(f64::max).unwrap_or(low - FIT / 2.0))
    }
}
