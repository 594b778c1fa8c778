//! The slicer's check on itself.

use rayon::prelude::*;

use super::Void;
use super::sweep::Cut;
use crate::geometry::{Bounds, BoundsIndex, Point3};
use crate::solid::View;

/// Points of the solid's edges that lie in a cut, which would take them away.
///
/// There are none unless a face was misread, so this checks the sweep by other means.
pub fn of(view: &View, cuts: &[Cut]) -> Vec<Point3> {
    const CLEARLY: f64 = 0.05;
    let index = BoundsIndex::new(cuts.iter().map(|cut| cut.section.contours[0].bounds()));
    let candidates = |point: Point3| {
        let local = view.frame.local(point);
        let depth = view.depth(local.z) + CLEARLY;
        let mut near = index.overlapping(Bounds::around([local.truncate()]));
        near.retain(|&i| cuts[i].top_depth < depth && depth <= cuts[i].floor_depth);
        near.into_iter().map(move |cut| (cut, point))
    };
    let points = view.solid.edges.par_iter().flat_map_iter(|edge| [edge.start, edge.middle()]);
    let mut pairs: Vec<_> = points.flat_map_iter(candidates).collect();
    pairs.sort_by_key(|&(cut, _)| cut);
    let astray = |pairs: &[(usize, Point3)]| {
        let plan = |&(_, point): &(usize, Point3)| view.frame.plan(point);
        let around = Bounds::around(pairs.iter().map(plan)).grown(CLEARLY);
        let void = Void::new(cuts[pairs[0].0].section.near(around), false);
        let inside = pairs.iter().filter(|pair| void.allows(plan(pair), CLEARLY));
        inside.map(|&(_, point)| point).collect::<Vec<_>>()
    };
    pairs.par_chunk_by(|a, b| a.0 == b.0).flat_map_iter(astray).collect()
}
