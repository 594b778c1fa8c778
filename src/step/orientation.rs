//! Settles which side of each face is outside.
//!
//! A face says so twice, by a flag and by the direction of its loops, and exporters get either
//! wrong. Loops that agree all over the shell are believed over a flag. Where they do not agree,
//! the flags of the flat faces set them right first.

use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

use super::shell::{SEWN, reverse};
use crate::geometry::Point3;
use crate::solid::{Edge, Face, Solid};

/// Mends loops, flags, and a shell written inside out. The first `outer` faces make the outer shell.
///
/// False if some neighbours still contradict each other.
pub fn orient(solid: &mut Solid, outer: usize, stop: &AtomicBool) -> bool {
    if !loops_agree(solid) {
        turn_flat_loops_to_flags(solid);
        turn_curved_loops_to_neighbours(solid);
    }
    if loops_agree(solid) {
        set_flags_by_loops(solid, stop);
    }
    if is_inside_out(solid, outer) {
        for face in &mut solid.faces {
            face.outward = !face.outward;
            face.loops.iter_mut().for_each(|uses| reverse(uses));
        }
    }
    balance(solid).iter().all(|sum| sum.abs() < 2)
}

fn loops_agree(solid: &Solid) -> bool {
    balance(solid).iter().all(|&sum| sum == 0)
}

/// For each edge, how often it is travelled forward less how often backward.
fn balance(solid: &Solid) -> Vec<i32> {
    let mut balance = vec![0; solid.edges.len()];
    for used in solid.faces.iter().flat_map(|face| face.loops.iter().flatten()) {
        balance[used.edge] += if used.forward { 1 } else { -1 };
    }
    balance
}

/// For each flat face, the area of each loop as its flag sees it.
fn flat_areas(solid: &Solid) -> Vec<Vec<f64>> {
    let areas = |face: &Face| {
        let along = |normal: Point3| {
            face.loops.iter().map(|uses| solid.loop_area(uses).dot(normal)).collect()
        };
        face.flat_normal().map(along).unwrap_or_default()
    };
    solid.faces.par_iter().map(areas).collect()
}

fn turn_flat_loops_to_flags(solid: &mut Solid) {
    let areas = flat_areas(solid);
    for (face, areas) in solid.faces.iter_mut().zip(areas) {
        let largest = areas.iter().fold(0.0, |most: f64, area| most.max(area.abs()));
        for (uses, area) in face.loops.iter_mut().zip(areas) {
            if (area.abs() == largest) != (area > 0.0) {
                reverse(uses);
            }
        }
    }
}

/// Spreads out from the flat faces, edge by edge.
fn turn_curved_loops_to_neighbours(solid: &mut Solid) {
    let mut users = vec![Vec::new(); solid.edges.len()];
    // A face, a loop of it, and whether to turn it. Firm findings go in front, guesses behind.
    let mut pending = std::collections::VecDeque::new();
    for (f, face) in solid.faces.iter().enumerate() {
        for (l, uses) in face.loops.iter().enumerate() {
            for used in uses.iter() {
                users[used.edge].push((f, l, used.forward));
            }
            pending.extend(face.flat_normal().map(|_| (f, l, false)));
        }
    }
    let mut settled: Vec<_> =
        solid.faces.iter().map(|face| vec![false; face.loops.len()]).collect();
    let mut reached = vec![false; solid.faces.len()];
    while let Some((f, l, turn)) = pending.pop_front() {
        if std::mem::replace(&mut settled[f][l], true) {
            continue;
        }
        if turn {
            reverse(&mut solid.faces[f].loops[l]);
        }
        for used in &solid.faces[f].loops[l] {
            // An edge that more than two faces share does not say which go together.
            let &[first, second] = &users[used.edge][..] else { continue };
            for (f, l, forward) in [first, second]
                .into_iter()
                .filter(|user| solid.faces[user.0].flat_normal().is_none())
            {
                pending.push_front((f, l, forward == used.forward));
            }
        }
        if !std::mem::replace(&mut reached[f], true) {
            pending.extend((0..settled[f].len()).map(|other| (f, other, turn)));
        }
    }
}

fn set_flags_by_loops(solid: &mut Solid, stop: &AtomicBool) {
    let areas = flat_areas(solid);
    let all_backwards = areas.iter().flatten().sum::<f64>() < 0.0;
    for (face, areas) in solid.faces.iter_mut().zip(areas) {
        let sum: f64 = areas.iter().sum();
        face.outward ^= sum.abs() > 1e-6 && (sum < 0.0) != all_backwards;
        face.loops.iter_mut().filter(|_| all_backwards).for_each(|uses| reverse(uses));
    }
    solid.orient_curved_faces_by_loops(stop);
}

/// Whether the large flat faces that have the whole body on one side look towards it.
fn is_inside_out(solid: &Solid, outer: usize) -> bool {
    let mut flats: Vec<_> = solid.faces[..outer]
        .par_iter()
        .filter_map(|face| {
            Some((
                solid.face_area(face.flat_normal().map(|_| face)?),
                face.flat_normal()?,
                solid.edges[face.edges().next()?].start,
            ))
        })
        .collect();
    flats.sort_by(|a, b| b.0.total_cmp(&a.0));
    let votes = |points: &[Point3]| {
        let mut votes = 0;
        for &(_, normal, on) in flats.iter().take(12) {
            let heights = points.iter().map(|&p| (p - on).dot(normal));
            let (low, high) =
                heights.fold((0.0, 0.0), |(low, high): (f64, f64), z| (low.min(z), high.max(z)));
            votes +=
                i32::from(low > -SEWN && high > SEWN) - 2 * i32::from(high < SEWN && low < -SEWN);
        }
        votes
    };
    // A few points are quick, but a long arc may bulge far past them.
    let few: Vec<_> = solid.edges.iter().flat_map(|edge| [edge.start, edge.middle()]).collect();
    votes(&few) >= 2 && votes(&solid.edges.iter().flat_map(Edge::points).collect::<Vec<_>>()) >= 2
}
