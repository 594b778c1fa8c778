//! The moves that make round holes: with a drill, or with an end mill on a helix.

use std::f64::consts::{PI, TAU};

use super::moves::{ABOVE, Pen};
use super::pass::take_nearest;
use super::{Machine, Motion, Move, Tool};
use crate::cutter::Tip;
use crate::geometry::{Element, Point};
use crate::part::Hole;

/// How deep the tip must go for a hole to have its full diameter right to its end, in mm.
pub fn tip_depth(hole: &Hole, tip: Tip) -> f64 {
    hole.depth + tip.height_at(hole.diameter / 2.0)
}

/// Visits each hole, from over `park` and back.
fn tour(
    holes: &[Hole],
    park: Point,
    machine: &Machine,
    mut make: impl FnMut(&mut Pen, &Hole),
) -> Vec<Move> {
    /// The nearest is sought among this many, so that the work does not grow as a square.
    const NEAR: usize = 200;
    let mut pen = Pen { at: park, depth: -machine.clearance, moves: Vec::new() };
    for some in holes.chunks(NEAR) {
        let mut left: Vec<_> = some.iter().collect();
        while let Some(hole) = take_nearest(&mut left, |hole| hole.centre.distance_squared(pen.at))
        {
            make(&mut pen, hole);
            pen.straight_to(-machine.clearance, Motion::Rapid, machine.rapid);
        }
    }
    pen.across(park, Motion::Rapid, machine.rapid);
    pen.moves
}

/// Past three diameters the drill comes out after each further one, to clear its chips.
pub fn drilling(holes: &[Hole], tip: Tip, feed: f64, park: Point, machine: &Machine) -> Vec<Move> {
    const MOST_PECKS: f64 = 100.0;
    tour(holes, park, machine, |pen, hole| {
        let (top, bottom) = (hole.mouth.depth, tip_depth(hole, tip));
        let peck = hole.diameter.max((bottom - top) / MOST_PECKS);
        pen.across(hole.centre, Motion::Rapid, machine.rapid);
        let (mut reached, mut next) = (top, top + 3.3 * hole.diameter);
        while reached < bottom {
            pen.straight_to(reached - ABOVE, Motion::Rapid, machine.rapid);
            reached = next.min(bottom);
            pen.straight_to(reached, Motion::Cut, feed);
            pen.straight_to(top - ABOVE, Motion::Rapid, machine.rapid);
            next += peck;
        }
    })
}

/// Down a helix and once round at the bottom. A wide hole takes several, from the inside out.
pub fn milling(holes: &[Hole], tool: &Tool, park: Point, machine: &Machine) -> Vec<Move> {
    tour(holes, park, machine, |pen, hole| {
        let (top, bottom) = (hole.mouth.depth, tip_depth(hole, tool.tip));
        let (last, first) = (hole.diameter / 2.0 - tool.tip.radius, 0.9 * tool.tip.flat_radius());
        let further = ((last - first) / tool.stepover).ceil().max(0.0);
        for ring in (0..=further as u32).rev().map(f64::from) {
            let radius = if further == 0.0 { last } else { last - (last - first) * ring / further };
            let ends = [radius, -radius].map(|x| hole.centre + Point::X * x);
            pen.straight_to(pen.depth.min(-ABOVE), Motion::Rapid, machine.rapid);
            pen.across(ends[0], Motion::Rapid, machine.rapid);
            pen.straight_to(-ABOVE, Motion::Rapid, machine.rapid);
            pen.straight_to(top, Motion::Entry, tool.feed);
            let turns =
                ((bottom - top) / (TAU * radius * tool.ramp_slope).min(tool.stepdown)).ceil();
            for half in 0..2 * turns as usize + 2 {
                let share = ((half + 1) as f64 / (2.0 * turns)).min(1.0);
                let arc = Element::arc(ends[half % 2], ends[(half + 1) % 2], PI);
                pen.follow(arc, top + (bottom - top) * share, Motion::Cut, tool.feed);
            }
        }
    })
}
