//! How a cutter gets down to the level of a stretch.

use std::f64::consts::{PI, TAU};

use super::chain::{Chain, nearest};
use super::metal::Metal;
use super::moves::Pen;
use super::{Motion, Tool};
use crate::geometry::{Element, Point};

/// A rapid stays this far from metal at its side, in mm.
const ROOM: f64 = 0.2;

pub enum Entry {
    /// At a point with nothing under it, and from there across to the stretch.
    Air {
        at: Point,
        /// Whether it is far enough from metal and walls for a rapid.
        is_roomy: bool,
    },
    /// Round this centre.
    Helix(Point),
    /// To and fro along the stretch, or round it if it is a short loop.
    Ramp(Chain),
    Plunge,
}

impl Entry {
    /// The best way to the chain's start. `cut` is the path that has been cut at this level.
    pub fn to(chain: &Chain, metal: &Metal, tool: &Tool, cut: &[Element]) -> Self {
        let (start, radius) = (chain.start(), tool.tip.radius);
        let heading = chain.elements[0].tangents().0;
        if let Some(at) = roomy_point(start, heading, metal, radius) {
            return Self::Air { at, is_roomy: true };
        }
        let trodden = nearest(cut, start).map(|place| place.point);
        let trodden = trodden
            .filter(|&at| at.distance(start) < 4.0 * radius && metal.has_way(at, start, radius));
        if let Some(at) = Some(start).filter(|&at| metal.is_clear(at, radius)).or(trodden) {
            return Self::Air { at, is_roomy: false };
        }
        // A helix of less than the cutter's radius leaves no core.
        for reach in [0.8, 0.4, -0.4].map(|share| share * radius) {
            let (centre, needed) = (start + heading.perp() * reach, radius + reach.abs());
            if metal.has_way(centre, centre, needed) {
                return Self::Helix(centre);
            }
        }
        if chain.length() > radius / 4.0 { Self::Ramp(chain.clone()) } else { Self::Plunge }
    }

    /// Where the cutter comes down, for a stretch that begins at `start`.
    pub fn point(&self, start: Point) -> Point {
        if let Self::Air { at, .. } = self { *at } else { start }
    }

    /// Roughly the minutes that it takes for one stepdown.
    pub fn minutes(&self, start: Point, tool: &Tool) -> f64 {
        match self {
            Self::Air { at, is_roomy } => {
                (at.distance(start) + if *is_roomy { 0.0 } else { tool.stepdown }) / tool.feed
            }
            Self::Helix(_) | Self::Ramp(_) => tool.stepdown / tool.ramp_slope / tool.feed,
            Self::Plunge => tool.stepdown / tool.plunge_feed,
        }
    }

    /// From the top of the metal, where the cutter is, down to `depth`.
    pub fn descend(&self, pen: &mut Pen, depth: f64, tool: &Tool) {
        let (top, start) = (pen.depth, pen.at);
        let needed = (depth - top) / tool.ramp_slope;
        let lap = match self {
            Self::Air { .. } => return pen.straight_to(depth, Motion::Entry, tool.feed),
            Self::Plunge => return pen.straight_to(depth, Motion::Entry, tool.plunge_feed),
            Self::Helix(centre) => {
                // The circle is tightened so that whole turns are just long enough.
                let circle = TAU * centre.distance(start);
                let share = (needed / circle / (needed / circle).ceil()).max(0.5);
                let far = start + (*centre - start) * 2.0 * share;
                vec![Element::arc(start, far, PI), Element::arc(far, start, PI)]
            }
            Self::Ramp(chain) if chain.is_loop && chain.length() < needed => chain.elements.clone(),
            Self::Ramp(chain) => {
                let trips = (needed / (2.0 * chain.length())).ceil();
                let out = chain.between(0.0, needed / (2.0 * trips)).elements;
                let back: Vec<_> = out.iter().rev().map(Element::reversed).collect();
                [out, back].concat()
            }
        };
        let length: f64 = lap.iter().map(Element::length).sum();
        let laps = (needed / length - 1e-6).ceil().max(1.0);
        let mut gone = 0.0;
        for element in lap.iter().cycle().take(laps as usize * lap.len()) {
            gone += element.length();
            let reached = top + (depth - top) * (gone / (laps * length)).min(1.0);
            pen.follow(*element, reached, Motion::Entry, tool.feed);
        }
        pen.straight_to(depth, Motion::Entry, tool.plunge_feed);
    }
}

/// The nearest point behind the start, or away from the wall, at which a rapid may come down.
fn roomy_point(start: Point, heading: Point, metal: &Metal, radius: f64) -> Option<Point> {
    if metal.within.is_empty() {
        return None;
    }
    let ways = [135.0, 90.0, 165.0, 180.0, 45.0]
        .map(|turn: f64| Point::from_angle(turn.to_radians()).rotate(heading));
    for distance in [0.0, 0.3, 0.7, 1.05, 1.5, 2.1, 3.0].map(|radii| radii * radius + 2.0 * ROOM) {
        for at in ways.map(|way| start + way * distance) {
            if metal.is_clear(at, radius + ROOM)
                && metal.has_way(at, at, radius + ROOM)
                && metal.has_way(at, start, radius)
            {
                return Some(at);
            }
        }
    }
    None
}
