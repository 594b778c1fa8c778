//! The upright faces, seen from above. Only they choose the finishing cutter.

use rayon::prelude::*;

use super::shadows::{SCATTER, Shadow, Shadows};
use crate::geometry::tolerance::{FIT, LEVEL};
use crate::geometry::{Bounds, BoundsIndex, Element, Point, Region};
use crate::solid::Facing;

/// A stretch of the plan view of an upright face.
struct Trace {
    element: Element,
    /// How far the face may lie from it.
    slack: f64,
    /// The depth of the face's highest point.
    top: f64,
}

/// The upright faces of one side.
pub struct Walls {
    traces: Vec<Trace>,
    index: BoundsIndex,
}

impl Walls {
    pub fn new(shadows: &Shadows) -> Self {
        let view = shadows.view;
        let traces = |face: usize| {
            let slack = match view.faces[face].facing {
                Facing::Wall => Some(FIT),
                Facing::Up if shadows.of_face(face).is_none_or(Shadow::is_upright) => Some(SCATTER),
                _ => None,
            };
            let top = view.depth(view.faces[face].top);
            slack.into_iter().flat_map(move |slack| {
                let all = view.solid.faces[face].edges().flat_map(|edge| view.edge_elements(edge));
                let long = all.filter(|element| element.chord().length() > FIT);
                long.map(move |element| Trace { element, slack, top })
            })
        };
        let traces: Vec<_> = (0..view.faces.len()).into_par_iter().flat_map_iter(traces).collect();
        let index =
            BoundsIndex::new(traces.iter().map(|trace| trace.element.bounds().grown(trace.slack)));
        Self { traces, index }
    }

    /// The depth of the top of the highest wall that stands over the point, above `depth`.
    fn top_over(&self, point: Point, depth: f64) -> Option<f64> {
        let near = self.index.overlapping(Bounds::around([point])).into_iter();
        let over = near.map(|i| &self.traces[i]).filter(|trace| {
            trace.top < depth - LEVEL && trace.element.distance(point) <= trace.slack
        });
        over.map(|trace| trace.top).reduce(f64::min)
    }

    /// Whether an upright face stands over the point, above this depth.
    pub fn is_upright(&self, point: Point, depth: f64) -> bool {
        self.top_over(point, depth).is_some()
    }

    /// For each element of a section at this depth, whether it lies on no upright face.
    pub fn sloped(&self, section: &Region, depth: f64) -> Vec<bool> {
        section.elements().map(|element| !self.is_upright(element.middle(), depth)).collect()
    }

    /// The height of the tallest wall over a section at this depth; 0 if it has none.
    pub fn height_over(&self, section: &Region, depth: f64) -> f64 {
        // A pocket has a level for each island, so to look at every island would cost their square.
        const MOST_ISLANDS: usize = 32;
        let step = section.contours.len().div_ceil(MOST_ISLANDS).max(1);
        let elements = section.contours.iter().step_by(step).flat_map(|contour| contour.iter());
        let tops = elements.filter_map(|element| self.top_over(element.middle(), depth));
        depth - tops.fold(depth, f64::min)
    }
}
