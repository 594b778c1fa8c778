//! Checks that the faces of a solid form a closed shell.

use super::loops::{SEWING_TOLERANCE, is_same_vertex};
use crate::geometry::{Bounds, Point3, overlapping_pairs};
use crate::solid::{Edge, Solid};
use crate::step::fault::Fault;

/// Checks that every edge has a face on both sides. An edge with only one face passes if a second such
/// edge coincides with it. `edge_ids` are the entity numbers of the edges, for the error.
pub fn check_closed(solid: &Solid, edge_ids: &[u64]) -> Result<(), Fault> {
    debug_assert_eq!(edge_ids.len(), solid.edges.len());
    let edges = &solid.edges;
    let free = free_edges(solid);
    let boxes: Vec<_> =
        free.iter().map(|&i| xy_bounds(&edges[i]).grown(SEWING_TOLERANCE)).collect();
    let mut is_open = vec![true; free.len()];
    for (i, j) in overlapping_pairs(&boxes) {
        if is_open[i] && is_open[j] && coincide(&edges[free[i]], &edges[free[j]]) {
            is_open[i] = false;
            is_open[j] = false;
        }
    }
    match is_open.iter().position(|&open| open) {
        Some(first) => Err(Fault::ShellIsOpen {
            id: edge_ids[free[first]],
            count: is_open.iter().filter(|&&open| open).count(),
        }),
        None => Ok(()),
    }
}

/// Returns the indices of the edges that are used an odd number of times, except degenerate ones.
fn free_edges(solid: &Solid) -> Vec<usize> {
    let mut is_odd = vec![false; solid.edges.len()];
    for edge in solid.faces.iter().flat_map(|face| face.edges()) {
        is_odd[edge] ^= true;
    }
    (0..is_odd.len()).filter(|&i| is_odd[i] && !is_degenerate(&solid.edges[i])).collect()
}

fn is_degenerate(edge: &Edge) -> bool {
    edge.points().iter().all(|&point| is_same_vertex(point, edge.start))
}

fn xy_bounds(edge: &Edge) -> Bounds {
    Bounds::around(edge.points().into_iter().map(Point3::truncate))
}

/// Whether two edges have the same ends, and the middle of `a` lies on `b`.
fn coincide(a: &Edge, b: &Edge) -> bool {
    let same_ends = (is_same_vertex(a.start, b.start) && is_same_vertex(a.end, b.end))
        || (is_same_vertex(a.start, b.end) && is_same_vertex(a.end, b.start));
    let middle = a.middle();
    same_ends
        && b.steps().windows(2).any(|t| {
            is_same_vertex(b.curve.point(b.curve.nearest_between(middle, t[0], t[1])), middle)
        })
}
