//! Finds exactly what a cutter can and cannot reach.
//!
//! A cutter that touches a wall has its centre on that wall's offset curve. The parts of the offset
//! curves that are clear of all other walls form the boundary of Ā, the set of allowed centres
//! ([`contacts`]). Where two of those parts meet, the cutter sits in a corner ([`corners`]). The
//! rest material is bounded by the untouched walls and by the cutter's own arc in each corner
//! ([`rest`]).
//!
//! This is the paper's COVERABLE_AREA_FINDING (section 3.2.2), without its polygon offsets.

mod area_curve;
mod blocking;
mod cause;
mod clearance;
mod clipper;
mod contacts;
mod corners;
mod intervals;
mod largest_cutter;
mod layers;
mod levels;
mod neighbours;
mod offsets;
mod rest;
mod site;
mod slot;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use area_curve::AreaCurve;
use cause::Cause;
pub use clearance::{Collision, boundary_point_near};
pub use clipper::RestClipper;
pub use layers::Layers;
pub use levels::{Coverage, cover};
pub use offsets::Offsets;
use site::Walls;

use crate::geometry::tolerance::PLAY;
use crate::geometry::{Contour, Region};
use crate::part::{Contacts, KnownContacts, Level, LevelCoverage, Void};
use crate::tuning::toolpath::MIN_CUT_AREA;

/// Contacts are found for a cutter that is undersize by one of these amounts in radius, in mm, so
/// that an exact fit survives rounding. If the first gives a degenerate case, the next is tried.
const UNDERSIZES: [f64; 3] = [PLAY, 0.87 * PLAY, 0.71 * PLAY];

/// Returns the radii to try for the undersize cutter. None is less than half the true radius.
fn undersize_radii(radius: f64) -> [f64; 3] {
    UNDERSIZES.map(|undersize| radius - undersize.min(radius / 2.0))
}

/// The coverage of one void by one cutter.
pub struct VoidCoverage {
    /// The rest material: the part of the void that the cutter cannot touch.
    pub rest: Region,
    /// For each contour of `rest`, why the cutter leaves it.
    causes: Vec<Cause>,
    /// False if the method's consistency checks failed. `rest` is then the whole void.
    pub is_valid: bool,
    /// `None` if the cutter touches no wall, or if the method failed.
    boundary: Option<CentreBoundary>,
}

/// The boundary of Ā, before it is joined into contours.
struct CentreBoundary {
    runs: Vec<contacts::ContactRun>,
    corners: Vec<corners::Corner>,
    /// They are those of an undersize cutter.
    contacts: Arc<Contacts>,
}

impl VoidCoverage {
    /// Finds what a cutter of this diameter leaves in the void.
    pub fn new(void: &Void, diameter: f64) -> Self {
        Self::from_walls(&Walls::new(void), diameter)
    }

    fn from_walls(walls: &Walls, diameter: f64) -> Self {
        Self::with_known_contacts(walls, diameter, &KnownContacts::default())
    }

    /// The same, but quicker for the contacts that other cutters have with these walls.
    fn with_known_contacts(walls: &Walls, diameter: f64, known: &KnownContacts) -> Self {
        let radius = diameter / 2.0;
        for undersize_radius in undersize_radii(radius) {
            let contacts =
                contacts::find_contacts(walls, undersize_radius, known.around(undersize_radius));
            let runs = contacts::find_runs(walls, &contacts);
            if runs.is_empty() {
                return Self::nothing_covered(walls.void);
            }
            if let Some(corners) = corners::find_corners(walls, &runs, undersize_radius, radius)
                && let Some(rest) = rest::rest_contours(walls, &runs, &corners)
            {
                let (contours, causes): (Vec<_>, _) = rest.into_iter().unzip();
                return Self {
                    rest: Region::from(contours),
                    causes,
                    is_valid: true,
                    boundary: Some(CentreBoundary { runs, corners, contacts }),
                };
            }
        }
        Self { is_valid: false, ..Self::nothing_covered(walls.void) }
    }

    fn nothing_covered(void: &Void) -> Self {
        let rest = void.walls.clone();
        let cause = if void.has_only_vertical_walls() { Cause::Walls } else { Cause::Slope };
        Self { causes: vec![cause; rest.contours.len()], rest, is_valid: true, boundary: None }
    }

    /// Returns the boundary of Ā, with Ā on its left. Where the cutter fits exactly, a contour
    /// encloses almost no area: it is a line or a point.
    pub fn centre_contours(&self, void: &Void) -> Vec<Contour> {
        let Some(CentreBoundary { runs, corners, contacts }) = &self.boundary else {
            return Vec::new();
        };
        corners::centre_contours(&Walls::new(void), runs, corners, contacts.radius)
    }

    /// Returns the rest material of a level that lies in this void: the paper's D.
    pub fn rest_of(&self, level: &Level) -> Region {
        self.clipped(&self.rest, &RestClipper::of(level))
    }

    /// The part of some of the rest material that lies in a target.
    fn clipped(&self, rest: &Region, clipper: &RestClipper) -> Region {
        match &self.boundary {
            // Above a knife edge the air has no walls at all, and the cutter reaches everything.
            _ if rest.is_empty() => Region::default(),
            None => clipper.target.clone(),
            Some(_) => clipper.clip(rest),
        }
    }

    /// Returns the areas that the cutter covers and leaves in a level that lies in this void.
    pub fn level_coverage(&self, level: &Level) -> LevelCoverage {
        self.cover_target(&RestClipper::of(level)).0.clamped(level.area)
    }

    /// Returns the coverage of a target, and the rest material in it.
    fn cover_target(&self, clipper: &RestClipper) -> (LevelCoverage, Region) {
        let by_cause = Cause::ALL.map(|cause| self.clipped(&self.rest_due_to(cause), clipper));
        let [in_corners, between_walls, on_slopes] = by_cause.each_ref().map(Region::area);
        let at_walls = in_corners + between_walls;
        let coverage = LevelCoverage {
            area: clipper.target.area() - at_walls - on_slopes,
            rest_at_walls: at_walls,
            rest_in_corners: in_corners,
        };
        (coverage, by_cause.into_iter().flat_map(|rest| rest.contours).collect())
    }

    fn rest_due_to(&self, cause: Cause) -> Region {
        debug_assert_eq!(self.rest.contours.len(), self.causes.len());
        (self.rest.contours.iter().zip(&self.causes))
            .filter(|(_, other)| **other == cause)
            .map(|(contour, _)| contour.clone())
            .collect()
    }
}

impl LevelCoverage {
    /// Keeps rounding from taking an area below zero or above the level's area.
    fn clamped(self, level_area: f64) -> Self {
        let [area, at_walls, in_corners] = [self.area, self.rest_at_walls, self.rest_in_corners]
            .map(|area| area.max(0.0).min(level_area));
        Self { area, rest_at_walls: at_walls, rest_in_corners: in_corners }
    }
}

impl Level {
    /// Returns the rest material that a cutter of this diameter leaves in the level: the paper's D.
    pub fn rest(&self, diameter: f64) -> Region {
        match self.known_rest.get(diameter) {
            Some(known) => known.in_target.clone(),
            None => VoidCoverage::new(&self.void, diameter).rest_of(self),
        }
    }

    /// Returns the region that a cutter of this diameter clears, and its rest material. `covered_area`
    /// is the area of the first, in mm², which saves the work if it is the whole level.
    pub fn cleared_and_rest(&self, diameter: f64, covered_area: f64) -> (Region, Region) {
        if self.area - covered_area < MIN_CUT_AREA {
            return (self.target.clone(), Region::default());
        }
        let rest = self.rest(diameter);
        (self.target.minus(&rest), rest)
    }
}
