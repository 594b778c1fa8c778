//! Where metal still stands at one level, and where a cutter may go.

use std::sync::OnceLock;

use crate::geometry::tolerance::FIT;
use crate::geometry::{Bounds, BoundsIndex, ContourTree, Element, Point, Region};
use crate::part::Void;

/// A cutter that overlaps metal by less than this only brushes it, in mm.
pub const BRUSH: f64 = 5.0 * FIT;

/// A region, made ready for questions of nearness.
pub struct Patch {
    region: Region,
    tree: ContourTree,
    /// The box of each outline.
    outlines: BoundsIndex,
    bounds: Bounds,
    probes: OnceLock<Vec<Point>>,
}

impl Patch {
    pub fn new(region: Region) -> Self {
        Self {
            tree: ContourTree::new(&region),
            bounds: region.bounds(),
            outlines: BoundsIndex::new(
                region
                    .contours
                    .iter()
                    .filter(|contour| contour.area() > 0.0)
                    .map(|contour| contour.bounds()),
            ),
            region,
            probes: OnceLock::new(),
        }
    }

    /// False only if none of it lies in the box.
    pub fn may_reach_into(&self, bounds: Bounds) -> bool {
        self.bounds.overlaps(bounds) && self.outlines.meets(bounds)
    }

    pub fn contains(&self, point: Point) -> bool {
        self.may_reach_into(Bounds { min: point, max: point }) && self.tree.winding(point) > 0
    }

    /// Whether any of it lies within `radius` of the line.
    pub fn touches(&self, from: Point, to: Point, radius: f64) -> bool {
        self.may_reach_into(Bounds::around([from, to]).grown(radius))
            && (self.contains(from) || self.tree.is_near(&Element::line(from, to), radius))
    }

    fn has_edge_near(&self, from: Point, to: Point, radius: f64) -> bool {
        self.bounds.overlaps(Bounds::around([from, to]).grown(radius))
            && self.tree.is_near(&Element::line(from, to), radius)
    }

    /// Whether it holds all within `radius` of the line.
    pub fn holds(&self, from: Point, to: Point, radius: f64) -> bool {
        self.contains(from) && !self.tree.is_near(&Element::line(from, to), radius)
    }

    /// The ends and middles of its edges.
    pub fn corners(&self) -> impl Iterator<Item = Point> {
        self.region.elements().flat_map(|element| [element.start, element.middle()])
    }

    /// A few points just inside its edge.
    pub fn probes(&self) -> &[Point] {
        self.probes.get_or_init(|| self.region.points_inside(8, 10.0 * BRUSH))
    }
}

/// The metal that a cutter finds in a slab.
pub struct Metal<'a> {
    pub void: &'a Void,
    /// It stands where all of these overlap. With none, it fills the void.
    pub within: Vec<&'a Patch>,
    /// The stock outside the slab, which may stand at any height.
    pub foreign: Option<&'a Patch>,
}

/// Lines from one point. Whether the point itself is in metal is asked once for them all.
pub struct Rays<'a> {
    metal: &'a Metal<'a>,
    from: Point,
    /// A bit for each patch that holds the point.
    held_by: u32,
}

impl Rays<'_> {
    /// False only if no metal lies within `radius` of the line to this point.
    pub fn may_touch(&self, to: Point, radius: f64) -> bool {
        let mut patches = self.metal.within.iter().enumerate();
        patches.all(|(i, patch)| {
            self.held_by >> i & 1 == 1 || patch.has_edge_near(self.from, to, radius)
        })
    }
}

impl Metal<'_> {
    pub fn rays_from(&self, from: Point) -> Rays<'_> {
        let bits =
            self.within.iter().enumerate().map(|(i, patch)| u32::from(patch.contains(from)) << i);
        Rays { metal: self, from, held_by: bits.sum() }
    }

    pub fn contains(&self, point: Point) -> bool {
        self.within.iter().all(|patch| patch.contains(point))
    }

    /// False only if none lies within `radius` of the line.
    pub fn may_touch(&self, from: Point, to: Point, radius: f64) -> bool {
        self.within.iter().all(|patch| patch.touches(from, to, radius))
    }

    pub fn is_near_foreign(&self, from: Point, to: Point, radius: f64) -> bool {
        self.foreign.is_some_and(|stock| stock.touches(from, to, radius - BRUSH))
    }

    /// Whether a cutter can go straight to an allowed place, and meet nothing but this slab's metal.
    pub fn has_way(&self, from: Point, to: Point, radius: f64) -> bool {
        !self.void.tree().is_near(&Element::line(from, to), radius - 0.9 * FIT)
            && !self.is_near_foreign(from, to, radius)
    }

    /// Whether a cutter at an allowed place has nothing under it.
    pub fn is_clear(&self, point: Point, radius: f64) -> bool {
        !self.may_touch(point, point, radius - BRUSH) && !self.is_near_foreign(point, point, radius)
    }
}
