//! The in-process stock at one level: where material is left, and where a cutter may move.

use std::cell::OnceCell;
use std::sync::OnceLock;

use super::machine::Tool;
use crate::geometry::tolerance::FIT;
use crate::geometry::{Bounds, BoundsIndex, Circle, ContourTree, Element, Point, Region};
use crate::part::Void;

/// A cutter that overlaps stock by less than this, in mm, only grazes it. That does not count as a
/// cut or as a collision.
pub const GRAZE: f64 = 5.0 * FIT;

/// How far a link may cut into a wall, in mm. It is just under the tolerance of a fit, so that a
/// link may run along a wall.
const LINK_WALL_TOLERANCE: f64 = 0.9 * FIT;

/// How many points of a region are sampled to check that a pass removes it.
const SAMPLE_COUNT: usize = 8;

/// How far those points lie inside the boundary, in mm. A cutter that only grazes misses them.
const SAMPLE_INSET: f64 = 10.0 * GRAZE;

/// A region of stock, indexed for distance queries.
pub struct StockRegion {
    region: Region,
    tree: ContourTree,
    /// The bounding box of each outer contour.
    outlines: BoundsIndex,
    bounds: Bounds,
    samples: OnceLock<Vec<Point>>,
}

impl StockRegion {
    pub fn new(region: Region) -> Self {
        Self {
            tree: ContourTree::new(&region),
            bounds: region.bounds(),
            outlines: BoundsIndex::new(region.contours.outlines().map(|contour| contour.bounds())),
            region,
            samples: OnceLock::new(),
        }
    }

    pub fn region(&self) -> &Region {
        &self.region
    }

    /// A quick test that is false only if no part of the region lies in the box.
    pub fn may_overlap(&self, bounds: Bounds) -> bool {
        self.bounds.overlaps(bounds) && self.outlines.overlaps_any(bounds)
    }

    /// The area that it has in common with another region, in mm².
    pub fn overlap(&self, other: &Region) -> f64 {
        if self.may_overlap(other.bounds()) { other.intersection(&self.region).area() } else { 0.0 }
    }

    pub fn contains(&self, point: Point) -> bool {
        self.bounds.overlaps(Bounds { min: point, max: point }) && self.tree.winding(point) > 0
    }

    /// Whether any part of the region lies within `radius` of the line.
    pub fn touches(&self, from: Point, to: Point, radius: f64) -> bool {
        self.may_overlap(Bounds::around([from, to]).grown(radius))
            && (self.tree.is_near(&Element::line(from, to), radius) || self.contains(from))
    }

    pub fn rays_from(&self, origin: Point) -> Rays<'_> {
        Rays { region: self, origin, is_inside: OnceCell::new() }
    }

    /// Whether the region contains every point within `radius` of the line.
    pub fn encloses(&self, from: Point, to: Point, radius: f64) -> bool {
        self.contains(from) && !self.tree.is_near(&Element::line(from, to), radius)
    }

    /// The start and the middle of each edge.
    pub fn boundary_points(&self) -> impl Iterator<Item = Point> {
        self.region.elements().flat_map(|element| [element.start, element.middle()])
    }

    /// A few points just inside the boundary.
    pub fn samples(&self) -> &[Point] {
        self.samples.get_or_init(|| self.region.points_inside(SAMPLE_COUNT, SAMPLE_INSET))
    }
}

/// The in-process stock that a cutter finds at one level.
pub struct LevelStock<'a> {
    pub void: &'a Void,
    /// The stock is the intersection of these regions. If there are none, it fills the void.
    pub regions: Vec<&'a StockRegion>,
    /// The stock beside an open level. It is not part of the level, and may be of any height.
    pub adjacent: Option<&'a StockRegion>,
    /// Whether that stock is no higher than the level's own, so that a lead-in may cut through it.
    pub is_adjacent_low: bool,
    /// The holes that have been drilled through the level.
    pub open_holes: &'a [Circle],
    /// What roughing leaves on the walls, in mm. Rings and links stay that much further from them.
    pub allowance: f64,
    /// Whether only the ring along the walls is cut, so that no ring inside it has made room.
    pub is_slotted: bool,
    /// Whether there is sure to be metal under the level, so that a core cannot come loose.
    pub has_solid_floor: bool,
}

impl<'a> LevelStock<'a> {
    /// The same level, with only this region as its stock.
    pub fn limited_to(&self, region: &'a StockRegion) -> Self {
        Self { regions: vec![region], ..*self }
    }

    /// The distance from the walls of the ring with this number.
    pub fn ring_offset(&self, ring: usize, tool: &Tool) -> f64 {
        tool.tip.radius + self.allowance + ring as f64 * tool.stepover
    }

    pub fn contains(&self, point: Point) -> bool {
        self.regions.iter().all(|region| region.contains(point))
    }

    /// False only if no stock of this level lies within `radius` of the line.
    pub fn may_touch(&self, from: Point, to: Point, radius: f64) -> bool {
        self.regions.iter().all(|region| region.touches(from, to, radius))
    }

    /// Whether a cutter that moves along the line would cut the stock beside the level.
    pub fn hits_adjacent(&self, from: Point, to: Point, radius: f64) -> bool {
        self.adjacent.is_some_and(|stock| stock.touches(from, to, radius - GRAZE))
    }

    /// Whether a cutter can move along the line and cut nothing but the stock of this level. One
    /// end of the line must be known to lie in the void.
    pub fn allows_link(&self, from: Point, to: Point, radius: f64) -> bool {
        self.clears_walls(from, to, radius) && !self.hits_adjacent(from, to, radius)
    }

    /// The same for a lead-in from the air, which is repeated at every stepdown.
    pub fn allows_lead_in(&self, from: Point, to: Point, radius: f64) -> bool {
        self.clears_walls(from, to, radius)
            && (self.is_adjacent_low || !self.hits_adjacent(from, to, radius))
    }

    fn clears_walls(&self, from: Point, to: Point, radius: f64) -> bool {
        !self
            .void
            .tree()
            .is_near(&Element::line(from, to), radius + self.allowance - LINK_WALL_TOLERANCE)
    }

    /// Whether a cutter at this point has no stock under it. The walls are not checked.
    pub fn is_clear(&self, point: Point, radius: f64) -> bool {
        !self.may_touch(point, point, radius - GRAZE) && !self.hits_adjacent(point, point, radius)
    }
}

/// Tests several lines from one origin against a region of stock. The origin itself is tested at most once.
pub struct Rays<'a> {
    region: &'a StockRegion,
    origin: Point,
    is_inside: OnceCell<bool>,
}

impl Rays<'_> {
    /// Whether any of the region lies within `radius` of the line from the origin to this point.
    pub fn touches(&self, to: Point, radius: f64) -> bool {
        self.is_inside.get() == Some(&true)
            || self.region.tree.is_near(&Element::line(self.origin, to), radius)
            || *self.is_inside.get_or_init(|| self.region.contains(self.origin))
    }
}
