//! Decides which side of each face is outside.
//!
//! A face states its orientation twice, by its same-sense flag and by the direction of its loops, and
//! exporters get either one wrong. If the loops are consistent over the whole shell, they overrule the
//! flags. If they are not, the flags of the planar faces are used to repair the loops first.

use std::collections::VecDeque;
use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

use super::loops::{SEWING_TOLERANCE, reverse};
use crate::geometry::Point3;
use crate::solid::{Edge, Face, Solid};

/// A planar face with less area than this, in mm², has no reliable loop direction.
const MIN_SIGNED_AREA: f64 = 1e-6;
/// How many of the largest planar faces vote on whether a shell is inside out.
const VOTING_FACES: usize = 12;
/// The score at which a shell counts as inside out. One face alone is not enough.
const MIN_INSIDE_OUT_SCORE: i32 = 2;

/// Repairs loop directions and flags, and reverses a shell that was written inside out. The first
/// `outer_face_count` faces are the outer shell.
///
/// Returns false if some neighbouring faces still contradict each other.
pub fn orient(solid: &mut Solid, outer_face_count: usize, stop: &AtomicBool) -> bool {
    debug_assert!(outer_face_count <= solid.faces.len());
    if !loops_agree(solid) {
        orient_planar_loops_by_flags(solid);
        orient_curved_loops_by_neighbours(solid);
    }
    if loops_agree(solid) {
        set_flags_by_loops(solid, stop);
    }
    if is_inside_out(solid, outer_face_count) {
        for face in &mut solid.faces {
            face.outward = !face.outward;
            face.loops.iter_mut().for_each(|uses| reverse(uses));
        }
    }
    edge_balance(solid).iter().all(|sum| sum.abs() < 2)
}

/// Whether every edge is traversed equally often in both directions.
fn loops_agree(solid: &Solid) -> bool {
    edge_balance(solid).iter().all(|&sum| sum == 0)
}

/// Returns, for each edge, its forward uses minus its backward uses.
fn edge_balance(solid: &Solid) -> Vec<i32> {
    let mut edge_balance = vec![0; solid.edges.len()];
    for used in solid.faces.iter().flat_map(|face| face.loops.iter().flatten()) {
        edge_balance[used.edge] += if used.forward { 1 } else { -1 };
    }
    edge_balance
}

/// Returns the signed areas of the loops of each face. The list for a curved face is empty.
fn planar_loop_areas(solid: &Solid) -> Vec<Vec<f64>> {
    solid.faces.par_iter().map(|face| signed_loop_areas(solid, face)).collect()
}

/// An area is positive if the loop runs anticlockwise about the normal that the face's flag gives.
fn signed_loop_areas(solid: &Solid, face: &Face) -> Vec<f64> {
    let Some(normal) = face.flat_normal() else { return Vec::new() };
    face.loops.iter().map(|uses| solid.loop_area(uses).dot(normal)).collect()
}

/// Makes the largest loop of each planar face run anticlockwise about its normal, and the others clockwise.
fn orient_planar_loops_by_flags(solid: &mut Solid) {
    let areas = planar_loop_areas(solid);
    for (face, areas) in solid.faces.iter_mut().zip(areas) {
        let largest = areas.iter().fold(0.0, |largest: f64, area| largest.max(area.abs()));
        for (uses, area) in face.loops.iter_mut().zip(areas) {
            if (area.abs() == largest) != (area > 0.0) {
                reverse(uses);
            }
        }
    }
}

/// Identifies one loop of one face.
#[derive(Clone, Copy)]
struct LoopIndex {
    face: usize,
    bound: usize,
}

/// Orients the loops of curved faces by a flood fill from the planar faces: the two loops at an edge
/// must traverse it in opposite directions.
fn orient_curved_loops_by_neighbours(solid: &mut Solid) {
    // For each edge, the loops that use it, and whether they use it forward.
    let mut edge_loops = vec![Vec::new(); solid.edges.len()];
    // Loops to visit, and whether to reverse them. Certain results go in front, guesses at the back.
    let mut pending = VecDeque::new();
    for (face_index, face) in solid.faces.iter().enumerate() {
        for (bound, uses) in face.loops.iter().enumerate() {
            let index = LoopIndex { face: face_index, bound };
            for used in uses.iter() {
                edge_loops[used.edge].push((index, used.forward));
            }
            if face.flat_normal().is_some() {
                pending.push_back((index, false));
            }
        }
    }
    let mut is_oriented: Vec<_> =
        solid.faces.iter().map(|face| vec![false; face.loops.len()]).collect();
    let mut is_face_visited = vec![false; solid.faces.len()];
    while let Some((LoopIndex { face, bound }, must_reverse)) = pending.pop_front() {
        if std::mem::replace(&mut is_oriented[face][bound], true) {
            continue;
        }
        if must_reverse {
            reverse(&mut solid.faces[face].loops[bound]);
        }
        for used in &solid.faces[face].loops[bound] {
            // Where more than two faces share an edge, it is not known which are neighbours.
            let &[first, second] = &edge_loops[used.edge][..] else { continue };
            for (neighbour, forward) in [first, second] {
                if solid.faces[neighbour.face].flat_normal().is_none() {
                    pending.push_front((neighbour, forward == used.forward));
                }
            }
        }
        // Guess that the face's other loops need the same treatment as this one.
        if !std::mem::replace(&mut is_face_visited[face], true) {
            for bound in 0..is_oriented[face].len() {
                pending.push_back((LoopIndex { face, bound }, must_reverse));
            }
        }
    }
}

/// Corrects the flags that contradict their loops. If the loops contradict the flags over most of the
/// planar area, all loops are reversed instead.
fn set_flags_by_loops(solid: &mut Solid, stop: &AtomicBool) {
    let areas = planar_loop_areas(solid);
    let all_backwards = areas.iter().flatten().sum::<f64>() < 0.0;
    for (face, areas) in solid.faces.iter_mut().zip(areas) {
        let sum: f64 = areas.iter().sum();
        face.outward ^= sum.abs() > MIN_SIGNED_AREA && (sum < 0.0) != all_backwards;
        face.loops.iter_mut().filter(|_| all_backwards).for_each(|uses| reverse(uses));
    }
    solid.orient_curved_faces_by_loops(stop);
}

struct PlanarFace {
    area: f64,
    normal: Point3,
    /// Any point of the face.
    point: Point3,
}

impl PlanarFace {
    fn of(solid: &Solid, face: &Face) -> Option<Self> {
        let normal = face.flat_normal()?;
        let point = solid.edges[face.edges().next()?].start;
        Some(Self { area: solid.face_area(face), normal, point })
    }
}

/// Whether the shell is inside out. A planar face that has the whole body on one side must point away
/// from the body, so the largest such faces are checked.
fn is_inside_out(solid: &Solid, outer_face_count: usize) -> bool {
    let mut faces: Vec<_> = solid.faces[..outer_face_count]
        .par_iter()
        .filter_map(|face| PlanarFace::of(solid, face))
        .collect();
    faces.sort_by(|a, b| b.area.total_cmp(&a.area));
    faces.truncate(VOTING_FACES);
    // Two points for each edge give a quick answer. A long arc may bulge far past them, so a positive
    // answer is confirmed with all points.
    if inside_out_score(&faces, &solid.starts_and_middles()) < MIN_INSIDE_OUT_SCORE {
        return false;
    }
    let fine: Vec<_> = solid.edges.iter().flat_map(Edge::points).collect();
    inside_out_score(&faces, &fine) >= MIN_INSIDE_OUT_SCORE
}

/// Scores 1 for each face that has all `points` in front of it, and -2 for each that has them behind.
fn inside_out_score(faces: &[PlanarFace], points: &[Point3]) -> i32 {
    let score = |face: &PlanarFace| {
        let heights = || points.iter().map(|&point| (point - face.point).dot(face.normal));
        let has_any_in_front = heights().any(|height| height > SEWING_TOLERANCE);
        let has_any_behind = heights().any(|height| height < -SEWING_TOLERANCE);
        match (has_any_in_front, has_any_behind) {
            (true, false) => 1,
            (false, true) => -2,
            _ => 0,
        }
    };
    faces.iter().map(score).sum()
}
