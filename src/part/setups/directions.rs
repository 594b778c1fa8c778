//! Chooses the directions that make what the first setup does not see.

use std::f64::consts::PI;

use rayon::prelude::*;

use super::survey::{Survey, by_face, is_along};
use crate::geometry::Point3;
use crate::solid::{Frame, RaySample, Surface};

/// A setup is not added for less surface than this, in mm². A hole Ø1 by 1 has more.
const LEAST_AREA: f64 = 2.0;
/// So many tilted axes are tried, and so many taken.
const MOST_TRIED: usize = 32;
const MOST_TILTED: usize = 12;

/// A direction, and the hidden probes that it would make.
struct Candidate {
    up: Point3,
    makes: Vec<bool>,
    /// For each probe, whether its face is a floor, a wall or a hole.
    is_clean: Vec<bool>,
}

/// Whether metal at this depth is better left to a setup that has it at the other.
pub fn is_far_deeper(depth: f64, other: f64) -> bool {
    depth > 2.0 * other + 25.0
}

/// In the order of machining: the underside, the other sides, and then tilted axes.
pub fn choose(survey: &Survey, first: &Frame) -> Vec<Point3> {
    let seen = survey.depths(first.z, &survey.probes);
    let hidden = survey.probes.iter().zip(seen).filter(|(_, depth)| depth.is_none());
    let hidden: Vec<_> = hidden.map(|(probe, _)| *probe).collect();
    if hidden.is_empty() {
        return Vec::new();
    }
    let mut sides = sides(survey, &hidden, [-first.z, first.x, -first.x, first.y, -first.y]);
    let axes = tilted_axes(survey, &hidden, first);
    let ways = axes.par_iter().flat_map_iter(|&axis| [axis, -axis]);
    let tilted: Vec<_> = ways.map(|up| tilted(survey, &hidden, up)).collect();

    // A face that only a tilted setup makes cleanly calls for it, unless two sides have it in view.
    let mut is_wanted = vec![false; hidden.len()];
    for (own, probes) in by_face(&hidden) {
        let whole =
            sides.iter().filter(|side| side.makes[own.clone()].iter().all(|&is_made| is_made));
        let is_settled = (whole.clone().count() > 1 && !survey.is_hole(probes[0].face))
            || whole.clone().any(|side| side.is_clean[own.start]);
        for i in own {
            is_wanted[i] =
                !is_settled && !sides.iter().any(|side| side.makes[i] && side.is_clean[i]);
        }
    }
    let chosen = take_tilted(tilted, &hidden, is_wanted);

    // The wall of a hole or a pocket is not left to be roughed from across it.
    for (own, probes) in by_face(&hidden) {
        let share = |side: &Candidate| {
            side.makes[own.clone()].iter().filter(|&&is_made| is_made).count() as f64
                / own.len() as f64
        };
        let rough_views =
            sides.iter().filter(|side| !side.is_clean[own.start] && share(side) == 1.0).count();
        if (rough_views < 2 || survey.is_hole(probes[0].face))
            && sides.iter().any(|side| side.is_clean[own.start] && share(side) >= 0.5)
        {
            for side in sides.iter_mut().filter(|side| !side.is_clean[own.start]) {
                side.makes[own.clone()].fill(false);
            }
        }
    }
    let open: Vec<_> =
        (0..hidden.len()).filter(|&i| !chosen.iter().any(|one| one.makes[i])).collect();
    let mut ups = fewest(&sides, &hidden, &open);
    ups.extend(chosen.iter().map(|one| one.up));
    ups
}

fn cleanness(survey: &Survey, hidden: &[RaySample], up: Point3) -> Vec<bool> {
    by_face(hidden)
        .flat_map(|(_, probes)| vec![survey.is_clean(probes, up); probes.len()])
        .collect()
}

/// A long slot is seen from its end too, but is not made from there.
fn sides(survey: &Survey, hidden: &[RaySample], ups: [Point3; 5]) -> Vec<Candidate> {
    let depths: Vec<_> = ups.par_iter().map(|&up| survey.depths(up, hidden)).collect();
    let side = |(&up, own): (&Point3, &Vec<Option<f64>>)| {
        let makes = |(i, depth): (usize, &Option<f64>)| {
            let across = ups.iter().zip(&depths).filter(|(other, _)| !is_along(**other, up));
            let mut others = across.filter_map(|(_, depths)| depths[i]);
            depth.is_some_and(|depth| !others.any(|other| is_far_deeper(depth, other)))
        };
        Candidate {
            up,
            makes: own.iter().enumerate().map(makes).collect(),
            is_clean: cleanness(survey, hidden, up),
        }
    };
    ups.iter().zip(&depths).map(side).collect()
}

/// It counts only for what it makes cleanly.
fn tilted(survey: &Survey, hidden: &[RaySample], up: Point3) -> Candidate {
    let (is_clean, mut makes) = (cleanness(survey, hidden, up), vec![false; hidden.len()]);
    let clean: Vec<_> = (0..hidden.len()).filter(|&i| is_clean[i]).collect();
    let depths = survey.depths(up, &Vec::from_iter(clean.iter().map(|&i| hidden[i])));
    for (i, depth) in clean.into_iter().zip(depths) {
        makes[i] = depth.is_some();
    }
    Candidate { up, makes, is_clean }
}

/// The axes of hidden holes, and of pockets with a hidden wall. Those with most surface are first.
fn tilted_axes(survey: &Survey, hidden: &[RaySample], first: &Frame) -> Vec<Point3> {
    let solid = survey.solid;
    let (faces_by_edge, mut axes) = (solid.faces_by_edge(), Vec::<(Point3, f64)>::new());
    // A pocket within about 10° of a side is one with draft, and is roughed from there.
    let mut add = |axis: Point3, area: f64, least_tilt: f64| {
        if [first.x, first.y, first.z].iter().all(|side| side.cross(axis).length() > least_tilt) {
            match axes.iter_mut().find(|known| is_along(known.0, axis)) {
                Some(known) => known.1 += area,
                None => axes.push((axis, area)),
            }
        }
    };
    for (_, probes) in by_face(hidden) {
        let (face, area) = (&solid.faces[probes[0].face], probes[0].area * probes.len() as f64);
        if let Some(frame) = face.surface.axis().filter(|_| survey.is_hole(probes[0].face)) {
            add(frame.z, area, 1e-3);
        }
        let neighbours =
            face.edges().flat_map(|edge| faces_by_edge[edge].map(|other| (edge, other)));
        for (edge, other) in neighbours.take(64) {
            let Some(normal) = solid.faces[other].flat_normal() else { continue };
            let rises =
                |probe: &RaySample| (probe.point - solid.edges[edge].start).dot(normal) > 0.05;
            if probes.iter().all(|probe| probe.normal.dot(normal).abs() < 0.003 && rises(probe)) {
                add(normal, area, 0.17);
                // Two walls of a window meet along its axis.
                if let Some(own) = face.flat_normal() {
                    add(own.cross(normal).normalize(), area, 0.17);
                }
            }
        }
        // So does a rounded corner lie, between its two walls.
        if let Surface::Cylinder(frame, _) = face.surface
            && !face.outward
            && (solid.angular_extent(face) - PI / 2.0).abs() < 0.01
        {
            add(frame.z, area, 0.17);
        }
    }
    axes.sort_by(|a, b| b.1.total_cmp(&a.1));
    axes.into_iter().take(MOST_TRIED).map(|(axis, _)| axis).collect()
}

/// The one that makes most of what is wanted, again and again.
fn take_tilted(
    mut candidates: Vec<Candidate>,
    hidden: &[RaySample],
    mut is_wanted: Vec<bool>,
) -> Vec<Candidate> {
    let mut chosen = Vec::new();
    while chosen.len() < MOST_TILTED {
        let gain = |one: &Candidate| -> f64 {
            (0..hidden.len())
                .filter(|&i| one.makes[i] && is_wanted[i])
                .map(|i| hidden[i].area)
                .sum()
        };
        let best = candidates.iter().map(gain).enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
        let Some((best, _)) = best.filter(|(_, gain)| *gain > LEAST_AREA) else { break };
        let best = candidates.remove(best);
        for (is_wanted, is_made) in is_wanted.iter_mut().zip(&best.makes) {
            *is_wanted &= !is_made;
        }
        chosen.push(best);
    }
    chosen
}

/// The fewest sides that make the open probes. Of several such sets it is the one that has the
/// underside, and then the one that makes most cleanly.
fn fewest(sides: &[Candidate], hidden: &[RaySample], open: &[usize]) -> Vec<Point3> {
    let members = |bits: u32| {
        sides.iter().enumerate().filter(move |(i, _)| bits >> i & 1 == 1).map(|(_, side)| side)
    };
    let all: f64 = open.iter().map(|&i| hidden[i].area).sum::<f64>() + 1.0;
    let cost = |bits: u32| {
        let mut cost = LEAST_AREA * f64::from(bits.count_ones()) - 0.2 * f64::from(bits & 1);
        for &i in open {
            if !members(bits).any(|side| side.makes[i]) {
                cost += hidden[i].area;
            } else if !members(bits).any(|side| side.makes[i] && side.is_clean[i]) {
                cost += 0.1 * hidden[i].area / all;
            }
        }
        cost
    };
    let costs = (0..1 << sides.len()).map(|bits| (bits, cost(bits)));
    let best = costs.reduce(|best, other| if other.1 < best.1 - 1e-9 { other } else { best });
    members(best.map_or(0, |(bits, _)| bits)).map(|side| side.up).collect()
}
