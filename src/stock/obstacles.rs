//! What a drill or a finishing tool must clear in one setup: the part, and the stock after roughing.

use std::ops::ControlFlow;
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

    /// Calls `visit` for each group of segments that may lie within a radius of a place. It is given the group, the least
    /// distance from that place, and the depth of the group's highest point.
    fn visit_groups(
        &self,
        centre: Point,
        radius: f64,
        mut visit: impl FnMut(usize, f64, f64) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let SegmentGroups { index, tops } = self.groups.get_or_init(|| self.segment_groups());
        index.visit(Bounds::around([centre]).grown(radius), |group| {
            let (Bounds { min, max }, top) = (index.bounds(group), tops[group]);
            let distance = centre.distance(centre.clamp(min, max));
            if distance < radius { visit(group, distance, top) } else { ControlFlow::Continue(()) }
        })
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
    /// depth of its tip.
    pub fn drop_tool(&self, tip: Tip, centre: Point, limit: f64) -> f64 {
        let mut depth = limit;
        for index in self.floor_index.overlapping(Bounds::around([centre])) {
            let (floor, outline) = &self.floors[index];
            if *floor < depth && outline.winding(centre) > 0 {
                depth = *floor;
            }
        }
        let _ = self.visit_groups(centre, tip.radius, |group, distance, top| {
            if top + tip.height_at(distance) < depth {
                depth = self
                    .segments_of(group)
                    .fold(depth, |depth, segment| drop_onto(tip, centre, segment, depth));
            }
            ControlFlow::Continue(())
        });
        depth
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
                || self.has_part_above(centre, radius, depth)
        })
    }

    /// Whether any of the wireframe lies within a radius of a place, and above a depth.
    fn has_part_above(&self, centre: Point, radius: f64, depth: f64) -> bool {
        let is_above = |segment| {
            within_radius(segment, centre, radius).is_some_and(|[a, b]| a.z.min(b.z) < depth)
        };
        let search = self.visit_groups(centre, radius, |group, _, top| {
            match top < depth && self.segments_of(group).any(is_above) {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        });
        search.is_break()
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
