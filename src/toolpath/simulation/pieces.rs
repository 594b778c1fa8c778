//! Divides moves into the pieces that are swept over the stock, and finds what one piece can leave to another.

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::cutter::Tip;
use crate::geometry::{Circle, Element};
use crate::toolpath::Move;

/// Helixes and shallow arcs are flattened to within this, in mm.
const CHORD_ERROR: f64 = 0.01;

/// The pieces in which a move is swept over a grid of this spacing, each with the depths of its ends. Only those of a level arc
/// are arcs.
pub fn pieces_of(step: &Move, spacing: f64) -> impl Iterator<Item = (Element, [f64; 2])> {
    /// In cells. The samples round a piece are found from its chord, so a deeper arc would visit too many in vain.
    const MAX_SAGITTA: f64 = 0.5;
    let Move { path, from_depth, to_depth, .. } = *step;
    let is_level_arc = from_depth == to_depth && path.sagitta() > CHORD_ERROR;
    let error = if is_level_arc { MAX_SAGITTA * spacing } else { CHORD_ERROR };
    let count = path.chord_count(error);
    let bulge = match count {
        _ if !is_level_arc => 0.0,
        1 => path.bulge,
        _ => (path.bulge.atan() / count as f64).tan(),
    };
    let depth_at = move |index| from_depth + (to_depth - from_depth) * index as f64 / count as f64;
    let mut latest = path.start;
    let ends = path.divided(count).skip(1).chain([path.end]).enumerate();
    ends.map(move |(index, end)| {
        let start = std::mem::replace(&mut latest, end);
        (Element { start, end, bulge }, [index, index + 1].map(depth_at))
    })
}

/// Whether the next move is a ramp like this one.
pub fn goes_on_down(step: &Move, next: &Move) -> bool {
    let is_ramp = |step: &Move| step.to_depth > step.from_depth && step.path.start != step.path.end;
    is_ramp(step) && is_ramp(next) && next.motion == step.motion
}

/// The circle in which a piece of a move need not cut, because the piece before or after it goes as deep there.
/// If it `is_ramping_on`, the next piece goes on down.
pub fn left_to_other_pieces(
    tip: Tip,
    path: &Element,
    [from_depth, to_depth]: [f64; 2],
    is_ramping_on: bool,
) -> Option<Circle> {
    let (from, to) = (path.start, path.end);
    if to_depth <= from_depth {
        return Some(Circle { centre: from, radius: tip.flat_radius() });
    }
    // Metal must be cut where the tool first meets it, to find how far above the tip that is.
    let radius = tip.flat_radius() - from.distance(to) / 2.0;
    is_ramping_on.then_some(Circle { centre: from.midpoint(to), radius })
}

/// The deepest of a tool's moves along each path in the plan view. Most paths are repeated at every stepdown, and a move
/// that has another right below it can gouge only where that one does.
pub struct DeepestMoves<'a> {
    moves: &'a [Move],
    /// For each move, the first move along the same path.
    firsts: Vec<usize>,
    /// For each of those, the deepest.
    deepest: Vec<usize>,
}

impl<'a> DeepestMoves<'a> {
    pub fn new(moves: &'a [Move]) -> Self {
        let mut first_along = FxHashMap::with_capacity_and_hasher(moves.len(), FxBuildHasher);
        let (mut firsts, mut deepest) = (Vec::new(), Vec::from_iter(0..moves.len()));
        for (index, step) in moves.iter().enumerate() {
            let Element { start, end, bulge } = step.path;
            let path = [start.x, start.y, end.x, end.y, bulge].map(f64::to_bits);
            let first = *first_along.entry(path).or_insert(index);
            if step.to_depth > moves[deepest[first]].to_depth {
                deepest[first] = index;
            }
            firsts.push(first);
        }
        Self { moves, firsts, deepest }
    }

    pub fn has_one_below(&self, index: usize) -> bool {
        let (own, deepest) = (&self.moves[index], &self.moves[self.deepest[self.firsts[index]]]);
        deepest.to_depth > own.to_depth && deepest.from_depth > own.from_depth
    }
}
