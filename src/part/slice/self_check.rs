//! The slicer's self-check: no edge of the solid may lie inside a level.

use rayon::prelude::*;

use super::raw_level::RawLevel;
use super::void::Void;
use crate::geometry::{Bounds, BoundsIndex, Point, Point3};
use crate::solid::View;

/// How far a point must be from a level's walls and floor to count as inside it, in mm. Edges that
/// lie on the level's boundary stay well within this.
const MARGIN: f64 = 0.05;

/// Up to this many points at the depths of a level are tested one by one.
const FEW: usize = 256;

/// Returns the starts and middles of the solid's edges that lie inside a level, which would cut
/// them away.
///
/// There are none unless a face was misread, so this checks the sweep by an independent method.
pub fn gouged_points(view: &View, levels: &[RawLevel]) -> Vec<Point3> {
    let points = view.solid.starts_and_middles().into_par_iter();
    let mut samples: Vec<_> = points.map(|point| Sample::new(view, point)).collect();
    samples.sort_by(|a, b| a.depth.total_cmp(&b.depth));
    let index = BoundsIndex::new(samples.iter().map(|sample| Bounds::around([sample.place])));
    let by_level = levels.par_iter().flat_map_iter(|level| {
        let [first, end] = [level.top_depth, level.floor_depth]
            .map(|depth| samples.partition_point(|sample| sample.depth + MARGIN <= depth));
        let bounds = level.section.contours[0].bounds();
        // Many small levels share their depths, and many thin ones share their place.
        let mut near =
            if end - first > FEW { index.overlapping(bounds) } else { (first..end).collect() };
        near.retain(|&i| {
            (first..end).contains(&i) && bounds.overlaps(Bounds::around([samples[i].place]))
        });
        near.sort_unstable();
        points_inside(level, near.into_iter().map(|i| &samples[i]))
    });
    by_level.collect()
}

/// A point of the solid, with its place in the plan view and its depth.
struct Sample {
    point: Point3,
    place: Point,
    depth: f64,
}

impl Sample {
    fn new(view: &View, point: Point3) -> Self {
        let local = view.frame.local(point);
        Self { point, place: local.truncate(), depth: view.depth(local.z) }
    }
}

fn points_inside<'a>(
    level: &RawLevel,
    samples: impl Iterator<Item = &'a Sample> + Clone,
) -> Vec<Point3> {
    if samples.clone().next().is_none() {
        return Vec::new();
    }
    let boxes = samples.clone().map(|sample| Bounds::around([sample.place]).grown(MARGIN));
    let (window, index) =
        (boxes.clone().fold(Bounds::EMPTY, Bounds::union), BoundsIndex::new(boxes));
    let near = level.section.contours.overlapping(window);
    let near = near.filter(|contour| index.overlaps_any(contour.bounds()));
    let void = Void::new(near.cloned().collect(), false);
    samples
        .filter(|sample| void.fits_cutter_at(sample.place, MARGIN))
        .map(|sample| sample.point)
        .collect()
}
