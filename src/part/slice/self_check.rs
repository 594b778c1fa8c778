//! The slicer's self-check: no edge of the solid may lie inside a level.

use rayon::prelude::*;

use super::raw_level::RawLevel;
use super::void::Void;
use crate::geometry::{Bounds, BoundsIndex, Point3};
use crate::solid::View;

/// How far a point must be from a level's walls and floor to count as inside it, in mm. Edges that
/// lie on the level's boundary stay well within this.
const MARGIN: f64 = 0.05;

/// Returns the starts and middles of the solid's edges that lie inside a level, which would cut
/// them away.
///
/// There are none unless a face was misread, so this checks the sweep by an independent method.
pub fn gouged_points(view: &View, levels: &[RawLevel]) -> Vec<Point3> {
    let index = BoundsIndex::new(levels.iter().map(|level| level.section.contours[0].bounds()));
    let points = view.solid.edges.par_iter().flat_map_iter(|edge| [edge.start, edge.middle()]);
    let mut candidates: Vec<_> =
        points.flat_map_iter(|point| candidates_for(view, levels, &index, point)).collect();
    candidates.sort_by_key(|candidate| candidate.level);
    candidates
        .par_chunk_by(|a, b| a.level == b.level)
        .flat_map_iter(|in_level| points_inside(view, &levels[in_level[0].level], in_level))
        .collect()
}

/// A point that lies in a level's bounding box.
struct Candidate {
    level: usize,
    point: Point3,
}

fn candidates_for(
    view: &View,
    levels: &[RawLevel],
    index: &BoundsIndex,
    point: Point3,
) -> impl Iterator<Item = Candidate> {
    let local = view.frame.local(point);
    let depth = view.depth(local.z) + MARGIN;
    let mut near = index.overlapping(Bounds::around([local.truncate()]));
    near.retain(|&i| levels[i].top_depth < depth && depth <= levels[i].floor_depth);
    near.into_iter().map(move |level| Candidate { level, point })
}

fn points_inside(view: &View, level: &RawLevel, candidates: &[Candidate]) -> Vec<Point3> {
    let points = candidates.iter().map(|candidate| candidate.point);
    let window =
        Bounds::around(points.clone().map(|point| view.frame.project(point))).grown(MARGIN);
    let void = Void::new(level.section.near(window), false);
    points.filter(|&point| void.fits_cutter_at(view.frame.project(point), MARGIN)).collect()
}
