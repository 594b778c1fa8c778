//! Checks that faces close into a shell.

use super::fault::Fault;
use crate::geometry::{Bounds, BoundsIndex, Point3};
use crate::solid::{EdgeUse, Solid};

/// Copies of one vertex lie no further apart than this.
pub const SEWN: f64 = 0.02;

pub fn reverse(uses: &mut [EdgeUse]) {
    uses.reverse();
    uses.iter_mut().for_each(|used| used.forward = !used.forward);
}

fn ends(solid: &Solid, used: EdgeUse) -> (Point3, Point3) {
    let edge = &solid.edges[used.edge];
    if used.forward { (edge.start, edge.end) } else { (edge.end, edge.start) }
}

/// The edges end to end. They are put in order if the file lists them otherwise, and turned if
/// their flags are wrong.
pub fn chained(solid: &Solid, uses: Vec<EdgeUse>) -> Option<Vec<EdgeUse>> {
    if let Some(chain) = chained_from_first(solid, uses.clone(), false) {
        return Some(chain);
    }
    let mut chain = chained_from_first(solid, uses.clone(), true).or_else(|| {
        let mut turned = uses.clone();
        turned[0].forward = !turned[0].forward;
        chained_from_first(solid, turned, true)
    })?;
    // The first edge may be the wrong one, and most of them are right.
    let is_stated =
        |used: &&EdgeUse| uses.iter().any(|u| (u.edge, u.forward) == (used.edge, used.forward));
    if 2 * chain.iter().filter(is_stated).count() < chain.len() {
        reverse(&mut chain);
    }
    Some(chain)
}

fn chained_from_first(
    solid: &Solid,
    mut uses: Vec<EdgeUse>,
    may_turn: bool,
) -> Option<Vec<EdgeUse>> {
    let joins = |a: EdgeUse, b: EdgeUse| ends(solid, a).1.distance(ends(solid, b).0) < SEWN;
    let turned = |used: EdgeUse| EdgeUse { forward: !used.forward, ..used };
    for i in 1..uses.len() {
        let last = uses[i - 1];
        let next = (i..uses.len())
            .find(|&k| joins(last, uses[k]) || (may_turn && joins(last, turned(uses[k]))))?;
        uses.swap(i, next);
        if !joins(last, uses[i]) {
            uses[i] = turned(uses[i]);
        }
    }
    uses.last().is_none_or(|&last| joins(last, uses[0])).then_some(uses)
}

/// Every edge must have a face on both sides, itself or through a copy that lies on it.
pub fn check_closed(solid: &Solid, ids: &[u64]) -> Result<(), Fault> {
    let mut odd = vec![false; solid.edges.len()];
    solid.faces.iter().flat_map(|face| face.edges()).for_each(|edge| odd[edge] ^= true);
    let is_point =
        |i: usize| solid.edges[i].points().iter().all(|p| p.distance(solid.edges[i].start) < SEWN);
    let lone: Vec<_> = (0..odd.len()).filter(|&i| odd[i] && !is_point(i)).collect();

    let around =
        |i: usize| Bounds::around(solid.edges[i].points().into_iter().map(Point3::truncate));
    let index = BoundsIndex::new(lone.iter().map(|&i| around(i).grown(SEWN)));
    let lies_on = |a: usize, b: usize| {
        let (a, b) = (&solid.edges[a], &solid.edges[b]);
        let near = |p: Point3, q: Point3| p.distance(q) < SEWN;
        let same_ends = (near(a.start, b.start) && near(a.end, b.end))
            || (near(a.start, b.end) && near(a.end, b.start));
        let middle = a.middle();
        same_ends
            && b.steps()
                .windows(2)
                .any(|t| near(b.curve.point(b.curve.nearest_between(middle, t[0], t[1])), middle))
    };
    let mut open = vec![true; lone.len()];
    for (i, j) in index.pairs() {
        if open[i] && open[j] && lies_on(lone[i], lone[j]) {
            (open[i], open[j]) = (false, false);
        }
    }
    match open.iter().position(|&open| open) {
        Some(first) => Err(Fault::ShellIsOpen {
            id: ids[lone[first]],
            count: open.iter().filter(|&&o| o).count(),
        }),
        None => Ok(()),
    }
}
