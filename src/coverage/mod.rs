//! What a cutter can and cannot reach, exactly.
//!
//! A cutter that rests against a wall has its centre on that wall's offset. The stretches of the
//! offsets that no other wall comes too near are the boundary of Ā ([`touches`]). Where two
//! stretches meet, the cutter sits in a corner ([`corners`]). What it leaves is bounded by the
//! untouched walls and the cutter's own arc in each corner ([`rest`]).
//!
//! This is the paper's COVERABLE_AREA_FINDING (section 3.2.2), without its offsets of polygons.

mod cause;
mod clearance;
mod corners;
mod curve;
mod largest;
mod layers;
mod offsets;
mod part;
mod rest;
mod site;
mod spans;
#[cfg(test)]
mod tests;
mod touches;

use cause::Cause;
pub use clearance::{Hit, comes_near};
pub use curve::AreaCurve;
pub use layers::Layers;
pub use offsets::Offsets;
pub use part::{Coverage, cover};
use site::Walls;

use crate::geometry::tolerance::PLAY;
use crate::geometry::{Contour, Region};
use crate::part::{Level, Void};

/// Which walls are touched is decided for a cutter smaller by the play, so that an exact fit has
/// room. Should that very size be a tie, a slightly other one is none.
const PLAYS: [f64; 3] = [PLAY, 0.87 * PLAY, 0.71 * PLAY];

/// What one cutter can do in one void.
pub struct Reach {
    /// The part of the void that the cutter cannot touch.
    pub rest: Region,
    /// For each contour of the rest, why it stays.
    causes: Vec<Cause>,
    /// False if the method's checks on itself failed, in which case `rest` is not to be trusted.
    pub is_sound: bool,
    outline: Option<(Vec<touches::Run>, Vec<corners::Corner>, f64)>,
}

impl Reach {
    /// Finds what a cutter of this diameter leaves in the void.
    pub fn new(void: &Void, diameter: f64) -> Self {
        Self::within(&Walls::new(void), diameter)
    }

    fn within(walls: &Walls, diameter: f64) -> Self {
        let radius = diameter / 2.0;
        let nowhere = |is_sound| {
            let rest = walls.void.walls.clone();
            let cause = if walls.void.is_upright() { Cause::Walls } else { Cause::Slope };
            Self { causes: vec![cause; rest.contours.len()], rest, is_sound, outline: None }
        };
        for play in PLAYS.map(|play| play.min(radius / 2.0)) {
            let runs = touches::runs(walls, radius - play);
            if runs.is_empty() {
                return nowhere(true);
            }
            if let Some(corners) = corners::of(walls, &runs, radius - play, radius)
                && let Some(rest) = rest::of(walls, &runs, &corners)
            {
                let (contours, causes) = rest.into_iter().unzip();
                return Self {
                    rest: Region { contours },
                    causes,
                    is_sound: true,
                    outline: Some((runs, corners, radius - play)),
                };
            }
        }
        nowhere(false)
    }

    /// The boundary of Ā, with Ā on its left. Where the fit is exact, a contour encloses next to
    /// nothing: it is a line or a point.
    pub fn centres(&self, void: &Void) -> Vec<Contour> {
        let Some((runs, corners, radius)) = &self.outline else { return Vec::new() };
        corners::outline(&Walls::new(void), runs, corners, *radius)
    }

    /// D: what stays of a slab that lies in this void.
    pub fn rest_of(&self, level: &Level) -> Region {
        match &self.outline {
            // Above a knife edge the air has no walls at all.
            _ if self.rest.is_empty() => Region::default(),
            None => level.target.clone(),
            Some(_) if level.is_closed => self.rest.clone(),
            Some(_) => level.target.intersection(&self.rest),
        }
    }

    /// What the cutter does to a slab that lies in this void.
    pub fn cover(&self, level: &Level) -> Cover {
        self.cover_of(&level.target, level.is_closed).within(level.area)
    }

    fn cover_of(&self, target: &Region, is_closed: bool) -> Cover {
        let [in_corners, between_walls, on_slopes] = Cause::ALL.map(|wanted| {
            let contours = self.rest.contours.iter().zip(&self.causes);
            let rest: Region =
                contours.filter(|(_, cause)| **cause == wanted).map(|(c, _)| c.clone()).collect();
            match &self.outline {
                _ if rest.is_empty() => 0.0,
                None => target.area(),
                Some(_) if is_closed => rest.area(),
                Some(_) => target.intersection(&rest).area(),
            }
        });
        let at_walls = in_corners + between_walls;
        Cover { area: target.area() - at_walls - on_slopes, at_walls, in_corners }
    }
}

/// What one cutter does to one slab, in mm².
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cover {
    /// The area of B.
    pub area: f64,
    /// What upright walls keep it from.
    pub at_walls: f64,
    /// The part of that which lies in sharp corners.
    pub in_corners: f64,
}

impl Cover {
    /// With rounding kept from taking a figure below zero or above the slab's area.
    fn within(self, most: f64) -> Self {
        let [area, at_walls, in_corners] =
            [self.area, self.at_walls, self.in_corners].map(|area| area.max(0.0).min(most));
        Self { area, at_walls, in_corners }
    }
}

impl Level {
    /// D: what a cutter of this diameter leaves of it.
    pub fn rest(&self, diameter: f64) -> Region {
        Reach::new(&self.void, diameter).rest_of(self)
    }
}
