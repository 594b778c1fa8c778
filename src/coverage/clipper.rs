//! Finds the part of a void's rest material that lies in the target of one level.
//!
//! Rest material ends at the walls, so it can leave the target only across an edge that is no wall: one on the
//! outside of the stock, at a drilled hole, or where another setup has cut. Most patches are far from any such edge,
//! and need no boolean.

use std::sync::OnceLock;

use crate::geometry::tolerance::FIT;
use crate::geometry::{BoundsIndex, Capsule, Contour, ContourTree, Element, Region};
use crate::part::{Level, Void};

/// A patch lies against a wall of the target if it is this close to it, in mm.
const AGAINST_WALL: f64 = 2.0 * FIT;

pub struct RestClipper<'a> {
    pub(super) target: &'a Region,
    void: &'a Void,
    /// Whether the target is the whole void.
    is_closed: bool,
    boundary: OnceLock<Boundary>,
}

struct Boundary {
    tree: ContourTree,
    /// The edges that are not walls.
    open_edges: BoundsIndex,
}

impl<'a> RestClipper<'a> {
    pub fn of(level: &'a Level) -> Self {
        Self::new(&level.target, &level.void, level.is_closed)
    }

    pub(super) fn new(target: &'a Region, void: &'a Void, is_closed: bool) -> Self {
        Self { target, void, is_closed, boundary: OnceLock::new() }
    }

    pub fn clip(&self, rest: &Region) -> Region {
        let near = rest.near(self.target.bounds());
        if self.is_closed || near.is_empty() {
            return near;
        }
        // A patch around an island has several contours, which must be clipped together.
        if near.contours.iter().any(|contour| contour.area() < 0.0) {
            return self.target.intersection(&near);
        }
        let Boundary { tree, open_edges } = self.boundary.get_or_init(|| self.boundary());
        let (crossing, mut whole): (Vec<Contour>, Vec<Contour>) = (near.contours.into_iter())
            .partition(|patch| open_edges.overlaps_any(patch.bounds().grown(AGAINST_WALL)));
        whole.retain(|patch| {
            let point = patch[0].middle();
            tree.is_within(point, AGAINST_WALL) || tree.winding(point) > 0
        });
        let patches = BoundsIndex::new(crossing.iter().map(Contour::bounds));
        let is_near = |contour: &&Contour| patches.overlaps_any(contour.bounds());
        let around: Region = self.target.contours.iter().filter(is_near).cloned().collect();
        whole.extend(around.intersection(&Region::from(crossing)).contours);
        Region::from(whole)
    }

    fn boundary(&self) -> Boundary {
        let open_edges = self.target.elements().filter(|edge| !self.is_on_wall(edge));
        Boundary {
            tree: ContourTree::new(self.target),
            open_edges: BoundsIndex::new(open_edges.map(Element::bounds)),
        }
    }

    /// Whether one element of the walls runs along the whole of an edge.
    fn is_on_wall(&self, edge: &Element) -> bool {
        let middle = edge.middle();
        self.void.tree().any_in(Capsule { start: middle, end: middle, radius: FIT }, |wall| {
            [edge.start, middle, edge.end].into_iter().all(|point| wall.distance(point) < FIT)
        })
    }
}
