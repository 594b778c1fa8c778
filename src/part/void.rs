//! The room beside the material at one level.

use std::sync::OnceLock;

use crate::geometry::{Bounds, ContourTree, Point, Region};

/// One connected piece of all that is not obstruction.
pub struct Void {
    /// Its walls, each with the void on its left.
    pub walls: Region,
    /// Whether it is the air around the part, which has no outline and no end.
    pub is_outside: bool,
    /// The box around its walls.
    pub bounds: Bounds,
    /// For each element of the walls, whether it lies on no upright face. Empty if all do.
    sloped: Vec<bool>,
    /// Sharp inside corners that another setup makes.
    pub made_corners: Vec<Point>,
    tree: OnceLock<ContourTree>,
}

impl Void {
    /// The void within the walls, or around them.
    pub fn new(walls: Region, is_outside: bool) -> Self {
        Self {
            bounds: walls.bounds(),
            walls,
            is_outside,
            sloped: Vec::new(),
            made_corners: Vec::new(),
            tree: OnceLock::new(),
        }
    }

    /// The same void, where these elements are sections of slopes.
    pub fn with_sloped(self, sloped: Vec<bool>) -> Self {
        Self { sloped: if sloped.contains(&true) { sloped } else { Vec::new() }, ..self }
    }

    pub fn with_made_corners(&self, made_corners: Vec<Point>) -> Self {
        Self {
            sloped: self.sloped.clone(),
            made_corners,
            ..Self::new(self.walls.clone(), self.is_outside)
        }
    }

    /// Whether all its walls are upright faces of the part.
    pub fn is_upright(&self) -> bool {
        self.sloped.is_empty()
    }

    /// Whether the element of this number lies on an upright face.
    pub fn is_upright_at(&self, element: usize) -> bool {
        self.sloped.get(element) != Some(&true)
    }

    /// The walls, indexed for questions of nearness.
    pub fn tree(&self) -> &ContourTree {
        self.tree.get_or_init(|| ContourTree::new(&self.walls))
    }

    /// Whether the point is in the void.
    pub fn contains(&self, point: Point) -> bool {
        (self.is_outside || self.bounds.overlaps(Bounds::around([point])))
            && self.tree().winding(point) + i32::from(self.is_outside) > 0
    }

    /// False only if the void has no point in the box.
    pub fn may_reach_into(&self, bounds: Bounds) -> bool {
        self.contains(bounds.centre())
            || self.tree().is_within(bounds.centre(), 0.501 * bounds.size().length())
    }

    /// Whether a cutter of this radius may stand at the point.
    pub fn allows(&self, centre: Point, radius: f64) -> bool {
        self.contains(centre)
            && !self.tree().is_within(centre, radius - crate::geometry::tolerance::PLAY)
    }
}

impl std::fmt::Debug for Void {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.walls.fmt(out)
    }
}
