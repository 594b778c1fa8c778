//! Hollow faces that are round about an upright axis, stacked as the steps of a hole are.

use std::f64::consts::TAU;

use rayon::prelude::*;

use super::shadows::SCATTER;
use crate::geometry::tolerance::{FIT, LEVEL};
use crate::geometry::{Bounds, BoundsIndex, Circle, Contour, Element, Point};
use crate::solid::{Facing, Surface, View};

/// A cone that flares by less than this, about 3.5°, is a hole with draft.
const DRAFT: f64 = 0.06;

/// What a band does to the hole's size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// Keeps it.
    Barrel,
    /// Narrows it on the way down, as a countersink or a drill point does.
    Cone,
    /// Narrows it along a curve, as a fillet does.
    Rounded,
}

/// A circle about the axis.
#[derive(Clone, Copy, Debug)]
pub struct Rim {
    pub depth: f64,
    pub radius: f64,
}

impl Rim {
    pub fn is_at(self, other: Self) -> bool {
        (self.depth - other.depth).abs() < SCATTER && (self.radius - other.radius).abs() < SCATTER
    }
}

/// Faces of one surface that together go some way round the axis.
#[derive(Clone, Debug)]
pub struct Band {
    pub centre: Point,
    pub form: Form,
    pub top: Rim,
    pub bottom: Rim,
    pub faces: Vec<usize>,
    /// A bit for each 128th of a turn that the faces cover.
    around: u128,
}

impl Band {
    /// Whether it goes clearly further round than the end of a slot does.
    pub fn encloses(&self) -> bool {
        self.around.count_ones() > 128 * 200 / 360
    }

    /// Whether it is a cone as blunt as a drill's point: 110° or more.
    pub fn is_blunt(&self) -> bool {
        self.form == Form::Cone && self.top.radius - self.bottom.radius > 1.42 * self.height()
    }

    /// Its least radius.
    pub fn radius(&self) -> f64 {
        self.top.radius.min(self.bottom.radius)
    }

    pub fn height(&self) -> f64 {
        self.bottom.depth - self.top.depth
    }

    /// The volume within it, taken as a cone.
    pub fn volume(&self) -> f64 {
        let (a, b) = (self.top.radius, self.bottom.radius);
        std::f64::consts::PI / 3.0 * self.height() * (a * a + a * b + b * b)
    }

    /// A barrel with no height at one of this band's rims.
    pub fn barrel_at(&self, rim: Rim) -> Self {
        Self { form: Form::Barrel, top: rim, bottom: rim, faces: Vec::new(), ..*self }
    }

    fn joins(&self, lower: &Self) -> bool {
        let same_size = match self.form {
            Form::Barrel => (self.radius() - lower.radius()).abs() < SCATTER / 2.0,
            _ => self.bottom.is_at(lower.bottom),
        };
        self.form == lower.form && same_size && lower.top.depth < self.bottom.depth + SCATTER
    }
}

/// The bands about each axis, from the top down.
pub fn stacks(view: &View, faces_by_edge: &[[usize; 2]]) -> Vec<Vec<Band>> {
    let numbers = || (0..view.faces.len()).into_par_iter();
    let mut bands: Vec<_> = numbers().filter_map(|face| of_face(view, face)).collect();
    bands.par_extend(numbers().flat_map_iter(|face| faceted(view, face, faces_by_edge)));
    bands.sort_by(|a, b| a.top.depth.total_cmp(&b.top.depth));

    let index = BoundsIndex::new(bands.iter().map(|band| Bounds::around([band.centre])));
    let mut waiting: Vec<_> = bands.into_iter().map(Some).collect();
    let mut stacks = Vec::new();
    for first in 0..waiting.len() {
        let Some(centre) = waiting[first].as_ref().map(|band| band.centre) else { continue };
        let mut coaxial = index.overlapping(Bounds::around([centre]).grown(SCATTER));
        coaxial.sort_unstable();
        let mut stack: Vec<Band> = Vec::new();
        for band in coaxial.into_iter().filter_map(|i| waiting[i].take()) {
            let Some(known) = stack.iter_mut().find(|known| known.joins(&band)) else {
                stack.push(band);
                continue;
            };
            if band.bottom.depth > known.bottom.depth {
                known.bottom = band.bottom;
            }
            known.around |= band.around;
            known.faces.extend(band.faces);
        }
        stacks.push(stack);
    }
    stacks
}

fn of_face(view: &View, number: usize) -> Option<Band> {
    let (face, seen) = (&view.solid.faces[number], &view.faces[number]);
    let upright = |axis: crate::geometry::Point3| axis.cross(view.frame.z).length() < 1e-4;
    let plan =
        |edge: usize| view.solid.edges[edge].points().into_iter().map(|p| view.frame.plan(p));
    let (centre, form, [top, bottom]) = match (&face.surface, seen.facing) {
        (Surface::Plane(_), _) | (_, Facing::Floor | Facing::Ceiling | Facing::Both) => {
            return None;
        }
        (Surface::Cylinder(..) | Surface::Cone(..), _) if face.outward => return None,
        (Surface::Cylinder(frame, radius), _) if upright(frame.z) => {
            let along = (seen.top - view.frame.local(frame.origin).z) / frame.z.dot(view.frame.z);
            (view.frame.plan(frame.origin + frame.z * along), Form::Barrel, [*radius; 2])
        }
        (Surface::Cone(frame, flare), _) if upright(frame.z) => {
            let tip = view.frame.local(frame.origin);
            let form = if *flare < DRAFT { Form::Barrel } else { Form::Cone };
            (tip.truncate(), form, [seen.top, seen.bottom].map(|z| (z - tip.z).abs() * flare))
        }
        (Surface::Cylinder(..) | Surface::Cone(..), _) | (_, Facing::Down) => return None,
        // Any other surface counts as round if its rims are circles about one centre.
        _ => {
            let rim_at = |height: f64| {
                let mut level = face.edges().filter(|&edge| {
                    let (low, high) = view.edge_heights[edge];
                    (low - height).abs().max((high - height).abs()) < LEVEL
                });
                level.find_map(|edge| circle_through(&plan(edge).collect::<Vec<_>>()))
            };
            let (top, bottom) = (rim_at(seen.top), rim_at(seen.bottom));
            if seen.facing == Facing::Wall {
                let circle = top.or(bottom)?;
                let is_round = face.edges().flat_map(plan).all(|point| is_on(circle, point));
                is_round.then_some((circle.centre, Form::Barrel, [circle.radius; 2]))?
            } else {
                let top = top?;
                let bottom = bottom.unwrap_or(Circle { radius: 0.0, ..top });
                let is_round = top.centre.distance(bottom.centre) < SCATTER;
                is_round.then_some((top.centre, Form::Rounded, [top.radius, bottom.radius]))?
            }
        }
    };
    if form != Form::Barrel && top <= bottom {
        return None;
    }
    let mut around = 0;
    for edge in face.edges() {
        let points: Vec<_> = plan(edge).map(|point| point - centre).collect();
        for pair in points.windows(2).filter(|pair| pair[0].length().min(pair[1].length()) > FIT) {
            around |= sectors_between(pair[0], pair[1]);
        }
    }
    Some(Band {
        centre,
        form,
        top: Rim { depth: view.depth(seen.top), radius: top },
        bottom: Rim { depth: view.depth(seen.bottom), radius: bottom },
        faces: vec![number],
        around,
    })
}

/// Openings in a floor whose many flat walls follow a circle as closely as a spline would.
fn faceted(view: &View, number: usize, faces_by_edge: &[[usize; 2]]) -> Vec<Band> {
    const FEWEST_SIDES: usize = 16;
    let (face, seen) = (&view.solid.faces[number], &view.faces[number]);
    let band = |uses: &Vec<crate::solid::EdgeUse>| {
        let edges = uses.iter().flat_map(|used| faces_by_edge[used.edge]);
        let walls: Vec<_> = edges.filter(|&other| other != number).collect();
        let hangs = |&wall: &usize| {
            view.faces[wall].facing == Facing::Wall
                && view.faces[wall].bottom < seen.bottom - LEVEL
                && view.solid.faces[wall].flat_normal().is_some()
        };
        if !walls.iter().all(hangs) {
            return None;
        }
        let edges = uses.iter().flat_map(|used| view.edge_elements(used.edge));
        let Circle { centre, radius } = edges.collect::<Contour>().as_circle()?;
        let lowest = walls.iter().map(|&wall| view.faces[wall].bottom).fold(f64::MAX, f64::min);
        let [top, bottom] = [seen.top, lowest].map(|z| Rim { depth: view.depth(z), radius });
        Some(Band { centre, form: Form::Barrel, top, bottom, faces: walls, around: u128::MAX })
    };
    let loops = face.loops.iter().filter(|_| seen.facing == Facing::Floor);
    loops.filter(|uses| uses.len() >= FEWEST_SIDES).filter_map(band).collect()
}

/// Exporters that write circles as plain splines miss them by a few microns.
fn is_on(circle: Circle, point: Point) -> bool {
    (point.distance(circle.centre) - circle.radius).abs() < SCATTER / 2.0
}

fn circle_through(points: &[Point]) -> Option<Circle> {
    let third = (points.len() / 3).max(1);
    let circle =
        Element::through(points[0], *points.get(third)?, *points.get(2 * third)?).circle()?;
    points.iter().all(|&point| is_on(circle, point)).then_some(circle)
}

/// The 128ths of a turn whose middles lie between two directions, the short way round.
fn sectors_between(from: Point, to: Point) -> u128 {
    let sectors = |angle: f64| angle * 128.0 / TAU;
    let start = sectors(from.to_angle()) + 0.37;
    let end = start + sectors(from.perp_dot(to).atan2(from.dot(to)));
    (start.min(end).ceil() as i32..start.max(end).ceil() as i32)
        .fold(0, |all, sector| all | 1 << sector.rem_euclid(128))
}
