//! Voids: the free space beside the part's material at one depth, in which a cutter can move.

use std::sync::OnceLock;

use super::KnownContacts;
use crate::geometry::tolerance::PLAY;
use crate::geometry::{Bounds, ContourTree, Point, Region};

/// Booleans need bounded regions, so the air around the part is given a temporary rectangular frame
/// at this distance, in mm.
pub(super) const FRAME_MARGIN: f64 = 2.0;

/// Whether a contour or region with these bounds extends to the temporary frame.
pub(super) fn reaches_frame(bounds: Bounds, frame: Bounds) -> bool {
    bounds.min.x < frame.min.x + FRAME_MARGIN / 2.0
}

/// One connected piece of the plan view outside the obstruction.
pub struct Void {
    /// The boundary. Each contour has the void on its left.
    pub walls: Region,
    /// Whether this is the unbounded air around the part, which has no outer contour.
    pub is_outside: bool,
    /// The bounding box of the walls.
    pub bounds: Bounds,
    /// For each element of the walls, whether it lies on a slope and not on a vertical face. Empty
    /// if none does.
    sloped: Vec<bool>,
    /// The sharp inside corners that another setup machines.
    pub other_setup_corners: Vec<Point>,
    /// Those of the first cutters whose coverage was found, if they are worth keeping.
    pub contacts: OnceLock<KnownContacts>,
    tree: OnceLock<ContourTree>,
}

impl Void {
    /// Returns the void inside the walls, or around them if `is_outside` is set.
    pub fn new(walls: Region, is_outside: bool) -> Self {
        Self {
            bounds: walls.bounds(),
            walls,
            is_outside,
            sloped: Vec::new(),
            other_setup_corners: Vec::new(),
            contacts: OnceLock::new(),
            tree: OnceLock::new(),
        }
    }

    /// Marks which elements of the walls lie on slopes.
    pub fn with_sloped(self, sloped: Vec<bool>) -> Self {
        debug_assert!(sloped.is_empty() || sloped.len() == self.walls.elements().count());
        Self { sloped: if sloped.contains(&true) { sloped } else { Vec::new() }, ..self }
    }

    pub fn with_other_setup_corners(&self, other_setup_corners: Vec<Point>) -> Self {
        Self {
            sloped: self.sloped.clone(),
            other_setup_corners,
            ..Self::new(self.walls.clone(), self.is_outside)
        }
    }

    /// Whether every cutter has the same coverage in both.
    pub fn is_same_as(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
            || (self.is_outside == other.is_outside
                && self.sloped == other.sloped
                && self.other_setup_corners == other.other_setup_corners
                && self.walls == other.walls)
    }

    /// Whether all walls lie on vertical faces of the part.
    pub fn has_only_vertical_walls(&self) -> bool {
        self.sloped.is_empty()
    }

    /// Whether the wall element with this index lies on a vertical face.
    pub fn is_vertical_at(&self, element: usize) -> bool {
        self.sloped.get(element) != Some(&true)
    }

    /// Returns a spatial index of the walls, for distance queries. It is built on first use.
    pub fn tree(&self) -> &ContourTree {
        self.tree.get_or_init(|| ContourTree::new(&self.walls))
    }

    /// Whether the point is in the void.
    pub fn contains(&self, point: Point) -> bool {
        (self.is_outside || self.bounds.overlaps(Bounds::around([point])))
            && self.tree().winding(point) + i32::from(self.is_outside) > 0
    }

    /// A quick, conservative overlap test: false only if the void has no point in the box.
    pub fn may_overlap(&self, bounds: Bounds) -> bool {
        /// The radius of a circle around a box, in diagonals, with a margin for rounding.
        const CIRCUMRADIUS: f64 = 0.501;
        self.contains(bounds.centre())
            || self.tree().is_within(bounds.centre(), CIRCUMRADIUS * bounds.size().length())
    }

    /// Whether a cutter of this radius fits in the void with its centre at the point.
    pub fn fits_cutter_at(&self, centre: Point, radius: f64) -> bool {
        self.contains(centre) && !self.tree().is_within(centre, radius - PLAY)
    }
}

impl std::fmt::Debug for Void {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.walls.fmt(out)
    }
}
