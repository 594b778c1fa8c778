//! Checks that faces close into a shell, and settles which side of each is outside.

use super::fault::Fault;
use crate::geometry::solid::{EdgeUse, Solid};
use crate::geometry::{Bounds, BoundsIndex, Point3};

/// Copies of one vertex lie no further apart than this.
const SEWN: f64 = 0.02;

pub fn reverse(uses: &mut [EdgeUse]) {
    uses.reverse();
    uses.iter_mut().for_each(|used| used.forward = !used.forward);
}

fn ends(solid: &Solid, used: EdgeUse) -> (Point3, Point3) {
    let edge = &solid.edges[used.edge];
    if used.forward { (edge.start, edge.end) } else { (edge.end, edge.start) }
}

/// The edges end to end, put in order if the file lists them otherwise.
pub fn chained(solid: &Solid, mut uses: Vec<EdgeUse>) -> Option<Vec<EdgeUse>> {
    let joins = |a: EdgeUse, b: EdgeUse| ends(solid, a).1.distance(ends(solid, b).0) < SEWN;
    for i in 1..uses.len() {
        let next = (i..uses.len()).find(|&k| joins(uses[i - 1], uses[k]))?;
        uses.swap(i, next);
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

/// Mends the flags of single faces, and a shell written inside out. The first `outer` faces make
/// the outer shell.
///
/// A face says which side is outside twice, by a flag and by the direction of its loops. Where
/// the loops of the whole shell agree with each other, they are believed over a lone flag.
pub fn orient(solid: &mut Solid, outer: usize) {
    let mut balance = vec![0; solid.edges.len()];
    for used in solid.faces.iter().flat_map(|face| face.loops.iter().flatten()) {
        balance[used.edge] += if used.forward { 1 } else { -1 };
    }
    let loops_agree = balance.iter().all(|&sum| sum == 0);
    let areas: Vec<Vec<f64>> = solid
        .faces
        .iter()
        .map(|face| {
            let along = |normal: Point3| {
                face.loops.iter().map(|l| solid.loop_area(l).dot(normal)).collect()
            };
            face.flat_normal().map(along).unwrap_or_default()
        })
        .collect();
    let mostly_backwards = areas.iter().flatten().sum::<f64>() < 0.0;

    for (face, areas) in solid.faces.iter_mut().zip(&areas) {
        if loops_agree {
            let sum: f64 = areas.iter().sum();
            face.outward ^= sum.abs() > 1e-6 && (sum < 0.0) != mostly_backwards;
            face.loops.iter_mut().filter(|_| mostly_backwards).for_each(|uses| reverse(uses));
        } else {
            let largest = areas.iter().fold(0.0, |most: f64, area| most.max(area.abs()));
            for (uses, area) in face.loops.iter_mut().zip(areas) {
                if (area.abs() == largest) != (*area > 0.0) {
                    reverse(uses);
                }
            }
        }
    }
    if loops_agree {
        solid.orient_curved_faces_by_loops();
    }
    if is_inside_out(solid, outer) {
        for face in &mut solid.faces {
            face.outward = !face.outward;
            face.loops.iter_mut().for_each(|uses| reverse(uses));
        }
    }
}

/// Whether two large flat faces on opposite sides of the body, with every edge between them,
/// look at each other.
fn is_inside_out(solid: &Solid, outer: usize) -> bool {
    let mut flats: Vec<_> = solid.faces[..outer]
        .iter()
        .filter_map(|face| {
            Some((
                solid.face_area(face.flat_normal().map(|_| face)?),
                face.flat_normal()?,
                solid.edges[face.edges().next()?].start,
            ))
        })
        .collect();
    flats.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut votes = 0;
    for &(_, normal, on) in flats.iter().take(12) {
        let heights = solid
            .edges
            .iter()
            .flat_map(|edge| [edge.start, edge.middle()])
            .map(|p| (p - on).dot(normal));
        let (low, high) =
            heights.fold((0.0, 0.0), |(low, high): (f64, f64), z| (low.min(z), high.max(z)));
        votes += i32::from(low > -SEWN && high > SEWN) - 2 * i32::from(high < SEWN && low < -SEWN);
    }
    votes >= 2
}
