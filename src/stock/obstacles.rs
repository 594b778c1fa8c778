//! What a drill or a finishing tool must clear in one setup: the part, and the stock after roughing.

use std::sync::{Arc, OnceLock};

use super::height_map::HeightMap;
use super::{Grid, InProcessStock};
use crate::cutter::{Shoulder, Tip};
use crate::geometry::{Bounds, BoundsIndex, ContourTree, Element, Point, Point3, Region};
use crate::solid::Frame;
use crate::tuning::stock::{CLEARANCE_SAMPLES, COLLISION_TOLERANCE};

/// The steps of the search for the point at which a tool rests on an edge. Each leaves two thirds of
/// the interval.
const SEARCH_STEPS: usize = 18;

/// A straight piece of one of the part's edges, or a single point of a curved face.
pub type Segment = [Point3; 2];

/// Consecutive segments lie close together, so this many are indexed as one.
const GROUP_SIZE: usize = 8;

/// Where each group of segments lies in a setup.
struct SegmentGroups {
    index: BoundsIndex,
    /// The depth of the highest point of each.
    tops: Vec<f64>,
}

pub struct Obstacles {
    /// In the solid's coordinates. A tool widens from its tip up, so it meets a wall at the wall's top edge first.
    wireframe: Arc<[Segment]>,
    /// They are found on first use.
    groups: OnceLock<SegmentGroups>,
    /// The flat floors with their depths.
    floors: Vec<(f64, ContourTree)>,
    floor_index: BoundsIndex,
    stock: InProcessStock,
    axes: Frame,
    /// The top of that stock. It is sampled only once some holder goes below `top`.
    height_map: OnceLock<HeightMap>,
    /// A depth above which there is nothing.
    top: f64,
}

impl Obstacles {
    /// `wireframe` is in the solid's coordinates. `axes` are those of the setup, and `top` is the
    /// depth of the top of its stock.
    pub fn new(
        wireframe: Arc<[Segment]>,
        floors: Vec<(f64, &Region)>,
        stock: InProcessStock,
        axes: Frame,
        top: f64,
    ) -> Self {
        Self {
            wireframe,
            groups: OnceLock::new(),
            floor_index: BoundsIndex::new(floors.iter().map(|(_, region)| region.bounds())),
            floors: floors
                .into_iter()
                .map(|(depth, region)| (depth, ContourTree::new(region)))
                .collect(),
            top,
            axes,
            height_map: OnceLock::new(),
            stock,
        }
    }

    fn height_map(&self) -> &HeightMap {
        let grid = || Grid::skewed(self.axes, &self.stock.hull_points(), CLEARANCE_SAMPLES);
        self.height_map.get_or_init(|| self.stock.dexels(grid()).height_map)
    }

    /// The segments of the part that may lie within a radius of a place, and above a depth.
    pub fn segments_near(&self, centre: Point, radius: f64, depth: f64) -> Vec<Segment> {
        let SegmentGroups { index, tops } = self.groups.get_or_init(|| self.segment_groups());
        let mut groups = index.overlapping(Bounds::around([centre]).grown(radius));
        groups.retain(|&group| tops[group] < depth);
        let segments = groups.into_iter().flat_map(|group| self.segments_of(group));
        segments
            .filter(|[a, b]| a.z.min(b.z) < depth && plan_distance([*a, *b], centre) < radius)
            .collect()
    }

    /// The segments of one group, with the depth as their z.
    fn segments_of(&self, group: usize) -> impl Iterator<Item = Segment> {
        let in_setup = |point: Point3| self.axes.local(point) * Point3::new(1.0, 1.0, -1.0);
        let segments = self.wireframe[group * GROUP_SIZE..].iter().take(GROUP_SIZE);
        segments.map(move |&[start, end]| [in_setup(start), in_setup(end)])
    }

    fn segment_groups(&self) -> SegmentGroups {
        let extents = (0..self.wireframe.len().div_ceil(GROUP_SIZE)).map(|group| {
            let ends = self.segments_of(group).flatten();
            ends.fold((Bounds::EMPTY, f64::INFINITY), |(bounds, top), end| {
                (bounds.with(end.truncate()), top.min(end.z))
            })
        });
        let (boxes, tops): (Vec<_>, _) = extents.unzip();
        SegmentGroups { index: BoundsIndex::new(boxes), tops }
    }

    /// Lowers a tool at a place until it rests on the part, but no further than `limit`. Returns the
    /// depth of its tip. `near` must have all segments that the tool could meet.
    pub fn drop_tool(&self, tip: Tip, centre: Point, near: &[Segment], limit: f64) -> f64 {
        let mut depth = limit;
        for index in self.floor_index.overlapping(Bounds::around([centre])) {
            let (floor, outline) = &self.floors[index];
            if *floor < depth && outline.winding(centre) > 0 {
                depth = *floor;
            }
        }
        near.iter().fold(depth, |depth, &segment| drop_onto(tip, centre, segment, depth))
    }

    /// Whether a shank or holder hits the part or the stock, with the tool's tip
    /// at this point.
    pub fn hits(&self, shoulders: &[Shoulder], tip: Point3) -> bool {
        let centre = tip.truncate();
        shoulders.iter().any(|shoulder| {
            let depth = tip.z - shoulder.height - COLLISION_TOLERANCE;
            let radius = shoulder.radius - COLLISION_TOLERANCE;
            if depth <= self.top {
                return false;
            }
            radius.is_infinite()
                || self.height_map().metal_above(centre, radius, depth).is_some()
                || (self.segments_near(centre, radius, depth).into_iter()).any(|segment| {
                    within_radius(segment, centre, radius)
                        .is_some_and(|[a, b]| a.z.min(b.z) < depth)
                })
        })
    }
}

fn plan_distance([a, b]: Segment, point: Point) -> f64 {
    Element::line(a.truncate(), b.truncate()).distance(point)
}

/// The part of a segment that lies within a radius of a place, in the plan view.
fn within_radius([a, b]: Segment, centre: Point, radius: f64) -> Option<Segment> {
    /// A segment whose plan view is shorter than the square root of this is vertical, in mm².
    const VERTICAL: f64 = 1e-12;
    let (offset, step) = (a.truncate() - centre, (b - a).truncate());
    if step.length_squared() < VERTICAL {
        return (offset.length() < radius).then_some([a, b]);
    }
    let nearest = -offset.dot(step) / step.length_squared();
    let half_squared =
        (radius * radius - (offset + step * nearest).length_squared()) / step.length_squared();
    let half = (half_squared > 0.0).then(|| half_squared.sqrt())?;
    let (from, to) = ((nearest - half).max(0.0), (nearest + half).min(1.0));
    (from <= to).then(|| [a.lerp(b, from), a.lerp(b, to)])
}

/// The depth of a tool's tip when it rests on a segment, if that is less than `limit`.
fn drop_onto(tip: Tip, centre: Point, segment: Segment, limit: f64) -> f64 {
    if segment[0].z.min(segment[1].z) >= limit {
        return limit;
    }
    let Some([mut a, mut b]) = within_radius(segment, centre, tip.radius - COLLISION_TOLERANCE)
    else {
        return limit;
    };
    if a.z.min(b.z) + tip.height_at(plan_distance([a, b], centre)) >= limit {
        return limit;
    }
    // The end of a tool is convex, so the depth has one minimum along the segment.
    let depth_on = |point: Point3| point.z + tip.height_at(point.truncate().distance(centre));
    for _ in 0..SEARCH_STEPS {
        if a.distance_squared(b) < COLLISION_TOLERANCE.powi(2) {
            break;
        }
        let [first, second] = [1.0, 2.0].map(|thirds| a.lerp(b, thirds / 3.0));
        if depth_on(first) < depth_on(second) { b = second } else { a = first }
    }
    limit.min(depth_on(a)).min(depth_on(b))
}
