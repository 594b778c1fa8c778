//! Puts the edges of a loop in order, end to end.

use crate::geometry::Point3;
use crate::solid::{EdgeUse, Solid};

/// Points that are closer than this, in mm, are copies of one vertex.
pub const SEWING_TOLERANCE: f64 = 0.02;

pub fn is_same_vertex(a: Point3, b: Point3) -> bool {
    a.distance(b) < SEWING_TOLERANCE
}

/// Reverses the direction of a loop.
pub fn reverse(uses: &mut [EdgeUse]) {
    uses.reverse();
    uses.iter_mut().for_each(|used| used.forward = !used.forward);
}

fn reversed(used: EdgeUse) -> EdgeUse {
    EdgeUse { forward: !used.forward, ..used }
}

/// Whether `next` starts where `previous` ends.
fn joins(solid: &Solid, previous: EdgeUse, next: EdgeUse) -> bool {
    let previous_edge = &solid.edges[previous.edge];
    let next_edge = &solid.edges[next.edge];
    let end = if previous.forward { previous_edge.end } else { previous_edge.start };
    let start = if next.forward { next_edge.start } else { next_edge.end };
    is_same_vertex(end, start)
}

/// Chains the edges into a closed loop. Reorders them if the file lists them out of order, and
/// reverses any whose orientation flag is wrong. Returns `None` if they do not close.
pub fn chain(solid: &Solid, uses: Vec<EdgeUse>) -> Option<Vec<EdgeUse>> {
    if let Some(chain) = chain_from_first(solid, uses.clone(), false) {
        return Some(chain);
    }
    let mut chain = chain_from_first(solid, uses.clone(), true).or_else(|| {
        let mut with_first_reversed = uses.clone();
        with_first_reversed[0] = reversed(uses[0]);
        chain_from_first(solid, with_first_reversed, true)
    })?;
    // The first edge may be the one with the wrong flag, so the majority decides the direction.
    let unchanged = chain.iter().filter(|&&used| contains(&uses, used)).count();
    if 2 * unchanged < chain.len() {
        reverse(&mut chain);
    }
    Some(chain)
}

fn contains(uses: &[EdgeUse], wanted: EdgeUse) -> bool {
    uses.iter().any(|used| used.edge == wanted.edge && used.forward == wanted.forward)
}

/// Chains the edges greedily, keeping the first as it is.
fn chain_from_first(
    solid: &Solid,
    mut uses: Vec<EdgeUse>,
    may_reverse: bool,
) -> Option<Vec<EdgeUse>> {
    for i in 1..uses.len() {
        let last = uses[i - 1];
        let next = (i..uses.len()).find(|&k| {
            joins(solid, last, uses[k]) || (may_reverse && joins(solid, last, reversed(uses[k])))
        })?;
        uses.swap(i, next);
        if !joins(solid, last, uses[i]) {
            uses[i] = reversed(uses[i]);
        }
    }
    uses.last().is_none_or(|&last| joins(solid, last, uses[0])).then_some(uses)
}
