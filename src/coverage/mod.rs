//! What a cutter can and cannot reach, exactly.
//!
//! A cutter that rests against a wall has its centre on that wall's offset. The stretches of the
//! offsets that no other wall comes too near are the boundary of Ā ([`touches`]). Where two
//! stretches meet, the cutter sits in a corner ([`corners`]). What it leaves is bounded by the
//! untouched walls and the cutter's own arc in each corner ([`rest`]).

mod corners;
mod curve;
mod layers;
mod rest;
mod site;
mod spans;
#[cfg(test)]
mod tests;
mod touches;

use rayon::prelude::*;

pub use curve::AreaCurve;
pub use layers::Layers;
use site::Walls;

use crate::geometry::tolerance::PLAY;
use crate::geometry::{Contour, Region};
use crate::part::{Feature, Part, Void};

/// What one cutter can do in one void.
pub struct Reach {
    /// The part of the void that the cutter cannot touch.
    pub rest: Region,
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
        let nowhere = |is_sound| Self { rest: walls.void.walls.clone(), is_sound, outline: None };
        // Which walls are touched is decided for a cutter smaller by the play, so that an exact
        // fit has room. Should that very size be a tie, a slightly other one is none.
        for play in [1.0, 0.87, 0.71].map(|share| (share * PLAY).min(radius / 2.0)) {
            let runs = touches::runs(walls, radius - play);
            if runs.is_empty() {
                return nowhere(true);
            }
            if let Some(corners) = corners::of(walls, &runs, radius - play, radius)
                && let Some(rest) = rest::of(walls, &runs, &corners)
            {
                return Self {
                    rest,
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

    /// D: what stays of a feature that lies in this void.
    pub fn rest_of(&self, feature: &Feature) -> Region {
        match &self.outline {
            None => feature.target.clone(),
            Some(_) if self.rest.is_empty() || feature.is_closed() => self.rest.clone(),
            Some(_) => feature.target.intersection(&self.rest),
        }
    }

    /// The area of B for a feature that lies in this void.
    pub fn coverable_area(&self, feature: &Feature) -> f64 {
        (feature.area - self.rest_of(feature).area()).max(0.0).min(feature.area)
    }
}

impl Feature {
    /// D: what a cutter of this diameter leaves of it.
    pub fn rest(&self, diameter: f64) -> Region {
        Reach::new(&self.void, diameter).rest_of(self)
    }
}

/// One cutter's coverable area in each feature of a part.
#[derive(Clone, Debug)]
pub struct Coverage {
    /// By feature.
    pub areas: Vec<f64>,
    /// The features whose area could not be found, and counts as none.
    pub unsound: Vec<usize>,
}

/// The coverage of a part by each of the diameters.
pub fn cover(part: &Part, diameters: &[f64]) -> Vec<Coverage> {
    let voids = part.voids();
    let in_void = |(void, features): &(&std::sync::Arc<Void>, Vec<usize>)| {
        let walls = Walls::new(void);
        let areas = |&diameter: &f64| {
            let reach = Reach::within(&walls, diameter);
            (
                reach.is_sound,
                features
                    .iter()
                    .map(|&i| reach.coverable_area(&part.features[i]))
                    .collect::<Vec<_>>(),
            )
        };
        diameters.par_iter().map(areas).collect::<Vec<_>>()
    };
    let found: Vec<_> = voids.par_iter().map(in_void).collect();
    let mut all = vec![
        Coverage { areas: vec![0.0; part.features.len()], unsound: Vec::new() };
        diameters.len()
    ];
    for ((_, features), by_diameter) in voids.iter().zip(found) {
        for (coverage, (is_sound, areas)) in all.iter_mut().zip(by_diameter) {
            features.iter().zip(areas).for_each(|(&i, area)| coverage.areas[i] = area);
            coverage.unsound.extend(features.iter().filter(|_| !is_sound));
        }
    }
    all
}
