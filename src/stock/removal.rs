//! The space that one setup clears, as prisms along its spindle.

use std::ops::ControlFlow;
use std::sync::OnceLock;

use super::Prism;
use crate::geometry::tolerance::SAME_HEIGHT;
use crate::geometry::{Bounds, BoundsIndex, ContourTree, Point3};
use crate::solid::Frame;

/// The union of some prisms that share one direction.
pub struct Removal {
    /// The axes and zero of the setup, in the solid's coordinates.
    pub axes: Frame,
    pub prisms: Vec<Prism>,
    trees: Vec<OnceLock<ContourTree>>,
    index: BoundsIndex,
}

impl Removal {
    pub fn new(axes: Frame, mut prisms: Vec<Prism>) -> Self {
        prisms.retain(|prism| prism.floor > prism.top && !prism.section.is_empty());
        let index = BoundsIndex::new(prisms.iter().map(|prism| prism.section.bounds()));
        Self { axes, trees: prisms.iter().map(|_| OnceLock::new()).collect(), prisms, index }
    }

    fn tree(&self, prism: usize) -> &ContourTree {
        self.trees[prism].get_or_init(|| ContourTree::new(&self.prisms[prism].section))
    }

    /// The depth of a point of the solid's coordinates, if it is in one of the prisms.
    pub fn depth_of(&self, point: Point3) -> Option<f64> {
        let local = self.axes.local(point);
        let (place, depth) = (local.truncate(), -local.z);
        let found = self.index.visit(Bounds::around([place]), |index| {
            let Prism { top, floor, .. } = self.prisms[index];
            let is_inside = (top - SAME_HEIGHT..floor + SAME_HEIGHT).contains(&depth)
                && self.tree(index).winding(place) > 0;
            if is_inside { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        found.is_break().then_some(depth)
    }
}
