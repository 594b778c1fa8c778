//! Closed round holes, and which of them are drilled.

use super::Feature;
use crate::geometry::solid::{Facing, Surface, View};
use crate::geometry::tolerance::{FIT, LEVEL};
use crate::geometry::{Bounds, BoundsIndex, Point};

/// Centres or diameters closer than this are those of one hole or one drill.
const SAME: f64 = 10.0 * FIT;

/// A closed round hole, open to the spindle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hole {
    /// Its centre in the plan view.
    pub centre: Point,
    /// Its diameter.
    pub diameter: f64,
    /// The depth at which its full diameter ends.
    pub depth: f64,
    /// Whether it comes out at the far side.
    pub is_through: bool,
    /// False for a blind hole with a drill point, which has no floor that a cutter could mill.
    pub has_feature: bool,
}

/// What makes a feature part of a hole.
#[derive(Clone, Copy, Debug)]
pub struct Round {
    /// The feature's own diameter, which in a countersink is more than the hole's.
    diameter: f64,
    hole: f64,
}

/// Which holes are drilled and so left out of milling.
#[derive(Clone, Debug, PartialEq)]
pub struct Drilling {
    /// The largest diameter that is drilled; 0 for none.
    pub up_to: f64,
    /// Diameters that are milled all the same.
    pub milled: Vec<f64>,
}

impl Drilling {
    /// Whether two diameters are one size.
    pub fn is_same_size(a: f64, b: f64) -> bool {
        (a - b).abs() < SAME / 2.0
    }

    /// Whether a hole of this size is small enough to drill.
    pub fn suits(&self, diameter: f64) -> bool {
        diameter <= self.up_to + FIT
    }

    /// Whether holes of this size are drilled.
    pub fn drills(&self, diameter: f64) -> bool {
        self.suits(diameter)
            && !self.milled.iter().any(|&milled| Self::is_same_size(milled, diameter))
    }

    /// Whether the feature is left out of milling.
    pub fn takes(&self, feature: &Feature) -> bool {
        feature.round.is_some_and(|round| self.suits(round.diameter) && self.drills(round.hole))
    }
}

/// An upright, hollow cylindrical face.
struct Bore {
    centre: Point,
    diameter: f64,
    bottom: f64,
}

/// The holes of one side. Marks the features that belong to them.
pub fn of(view: &View, features: &mut [Feature]) -> Vec<Hole> {
    let (bottom, top) = view.heights();
    let faces = || view.solid.faces.iter().zip(&view.faces).filter(|(face, _)| !face.outward);
    let bores: Vec<_> = faces()
        .filter_map(|(face, seen)| match (&face.surface, seen.facing) {
            (Surface::Cylinder(frame, radius), Facing::Wall) => Some(Bore {
                centre: view.frame.plan(frame.origin),
                diameter: 2.0 * radius,
                bottom: seen.bottom,
            }),
            _ => None,
        })
        .collect();
    let index = BoundsIndex::new(bores.iter().map(|bore| Bounds::around([bore.centre])));
    let bores_at = |centre| {
        index.overlapping(Bounds::around([centre]).grown(SAME)).into_iter().map(|i| &bores[i])
    };

    let mut holes = Vec::new();
    for feature in features {
        let ([wall], false) = (&feature.void.walls.contours[..], feature.void.is_outside) else {
            continue;
        };
        let Some(circle) = wall.as_circle() else { continue };
        // Another floor may cut through a countersink or a drill point, where the size is not the hole's.
        let own = 2.0 * circle.radius;
        let nearest = bores_at(circle.centre)
            .min_by(|a, b| (a.diameter - own).abs().total_cmp(&(b.diameter - own).abs()));
        let diameter = nearest.map_or(own, |bore| bore.diameter);
        feature.round = Some(Round { diameter: own, hole: diameter });
        let is_through = feature.floor_depth > top - bottom - LEVEL;
        holes.push(Hole {
            centre: circle.centre,
            diameter,
            depth: feature.floor_depth,
            is_through,
            has_feature: true,
        });
    }

    let points = faces().filter_map(|(face, seen)| match (&face.surface, seen.facing) {
        (Surface::Cone(frame, _), Facing::Up) if frame.z.dot(view.frame.z) > 0.999 => {
            let centre = view.frame.plan(frame.origin);
            let is_point = (view.frame.local(frame.origin).z - seen.bottom).abs() < SAME;
            bores_at(centre).find(|bore| is_point && (bore.bottom - seen.top).abs() < SAME)
        }
        _ => None,
    });
    for bore in points {
        if view.is_open_above(
            bore.centre + Point::from_angle(1.0) * (0.45 * bore.diameter),
            bore.bottom,
        ) {
            holes.push(Hole {
                centre: bore.centre,
                diameter: bore.diameter,
                depth: top - bore.bottom,
                is_through: false,
                has_feature: false,
            });
        }
    }
    merged(holes)
}

/// Each hole once, at its full depth, smallest first.
fn merged(found: Vec<Hole>) -> Vec<Hole> {
    let index =
        BoundsIndex::new(found.iter().map(|hole| Bounds::around([hole.centre]).grown(SAME)));
    let mut holes: Vec<_> = found.iter().copied().map(Some).collect();
    for (i, j) in
        index.pairs().filter(|&(i, j)| Drilling::is_same_size(found[i].diameter, found[j].diameter))
    {
        if let (Some(a), Some(b)) = (holes[i], holes[j]) {
            let deeper = if a.depth >= b.depth { a } else { b };
            (holes[i], holes[j]) =
                (Some(Hole { has_feature: a.has_feature || b.has_feature, ..deeper }), None);
        }
    }
    let mut holes: Vec<_> = holes.into_iter().flatten().collect();
    holes.sort_by(|a, b| a.diameter.total_cmp(&b.diameter));
    holes
}
