//! Finds the largest cutter of any size that finishes a level.

use super::area_curve::{DIAMETER_RESOLUTION, round_diameter};
use super::site::Walls;
use super::{LevelCoverage, VoidCoverage};
use crate::geometry::tolerance::{FIT, PLAY};
use crate::part::Level;

/// A rest area that exceeds its limit by no more than this is within the limit, in mm².
const AREA_NOISE: f64 = 1e-9;
/// If the rest area grows by more than this across the last bisection step, in mm², it has jumped:
/// the cutter has stopped entering a slot, a neck or a bore.
const MIN_JUMP_AREA: f64 = 0.01;
/// The result is snapped down to the size of a drawn corner that is at least this fraction of it.
const MIN_SNAP_FRACTION: f64 = 0.9;

impl Level {
    /// The diameter at which the search ends, in mm. An open feature suits a cutter of any size.
    pub const LARGEST_CUTTER: f64 = 200.0;

    /// Returns the largest diameter that leaves at most `max_rest` mm². `rest_area` is given the
    /// coverage and the diameter, and returns the area that counts as left. The search runs from
    /// `known_fit`, a diameter that is known to be small enough, up to `limit`.
    pub fn largest_cutter(
        &self,
        (known_fit, limit): (f64, f64),
        max_rest: f64,
        rest_area: impl Fn(LevelCoverage, f64) -> f64,
    ) -> f64 {
        let walls = Walls::new(&self.void);
        if self.counted_rest(&walls, limit, &rest_area) - max_rest <= AREA_NOISE {
            return limit;
        }
        let mut low = known_fit;
        let mut high = limit;
        while high - low > DIAMETER_RESOLUTION {
            let middle = f64::midpoint(low, high);
            if self.counted_rest(&walls, middle, &rest_area) - max_rest <= AREA_NOISE {
                low = middle;
            } else {
                high = middle;
            }
        }
        // At a jump the cutter only got in by being undersize, so the true width is that much less.
        if self.counted_rest(&walls, high, &rest_area) - max_rest > MIN_JUMP_AREA {
            return round_diameter(low - 2.0 * PLAY).max(known_fit);
        }
        // The allowed rest area admits a cutter slightly larger than a corner was drawn for.
        let concave_arcs = self.void.walls.elements().filter(|element| element.bulge > 0.0);
        let drawn = concave_arcs.filter_map(|arc| arc.circle()).map(|circle| 2.0 * circle.radius);
        let snap_range = MIN_SNAP_FRACTION * low..low + FIT;
        let near = drawn.chain([known_fit]).filter(|size| snap_range.contains(size));
        round_diameter(near.reduce(f64::max).unwrap_or(low - FIT / 2.0))
    }

    /// Returns the area that counts as left by a cutter of this diameter, in mm².
    fn counted_rest(
        &self,
        walls: &Walls,
        diameter: f64,
        rest_area: impl Fn(LevelCoverage, f64) -> f64,
    ) -> f64 {
        let cover = VoidCoverage::from_walls(walls, diameter).level_coverage(self);
        // A cutter that cannot enter at all finishes nothing, even if slopes are what stop it.
        if cover.area > 0.0 { rest_area(cover, diameter) } else { self.area }
    }
}
