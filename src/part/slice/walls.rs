//! The vertical faces in the plan view. Only they decide the size of the finishing cutter; a
//! level's boundary on a slope does not.

use rayon::prelude::*;

use super::projected_faces::{FACE_GAP, ProjectedFace, ProjectedFaces};
use crate::geometry::tolerance::{FIT, SAME_HEIGHT};
use crate::geometry::{Bounds, BoundsIndex, Element, Point, Region};
use crate::solid::Facing;

/// How many contours of a section are sampled for its wall height. A pocket can have a level for
/// each island, so checking every island at every level would take quadratic time.
const MAX_SAMPLED_CONTOURS: usize = 32;

/// A line or arc of the plan view of a vertical face.
struct WallElement {
    element: Element,
    /// How far the face may lie from the element, in mm.
    tolerance: f64,
    /// The depth of the face's highest point.
    top: f64,
}

/// The vertical faces of one setup.
pub struct VerticalWalls {
    elements: Vec<WallElement>,
    index: BoundsIndex,
    /// The depth of the top of the highest wall.
    highest_top: f64,
}

impl VerticalWalls {
    pub fn new(projected: &ProjectedFaces) -> Self {
        let elements: Vec<_> = (0..projected.view.faces.len())
            .into_par_iter()
            .flat_map_iter(|face| wall_elements(projected, face).into_iter().flatten())
            .collect();
        let bounds = elements.iter().map(|wall| wall.element.bounds().grown(wall.tolerance));
        let highest_top = elements.iter().map(|wall| wall.top).fold(f64::MAX, f64::min);
        Self { index: BoundsIndex::new(bounds), highest_top, elements }
    }

    /// Returns the depth of the top of the highest wall over a point, if that is above `depth`.
    fn top_over(&self, point: Point, depth: f64) -> Option<f64> {
        let near = self.index.overlapping(Bounds::around([point])).into_iter();
        near.map(|i| &self.elements[i])
            .filter(|wall| {
                wall.top < depth - SAME_HEIGHT && wall.element.distance(point) <= wall.tolerance
            })
            .map(|wall| wall.top)
            .reduce(f64::min)
    }

    /// Whether a vertical face passes through the point and rises above this depth.
    pub fn has_wall_at(&self, point: Point, depth: f64) -> bool {
        self.top_over(point, depth).is_some()
    }

    /// Returns for each element of a section at this depth whether it lies on no vertical face.
    pub fn sloped(&self, section: &Region, depth: f64) -> Vec<bool> {
        section.elements().map(|element| !self.has_wall_at(element.middle(), depth)).collect()
    }

    /// Returns the height of the tallest wall over a section at this depth, or 0 if it has none.
    pub fn height_over(&self, section: &Region, depth: f64) -> f64 {
        let step = section.contours.len().div_ceil(MAX_SAMPLED_CONTOURS).max(1);
        let elements = section.contours.iter().step_by(step).flat_map(|contour| contour.iter());
        let mut highest = depth;
        for top in elements.filter_map(|element| self.top_over(element.middle(), depth)) {
            highest = highest.min(top);
            if highest <= self.highest_top {
                break;
            }
        }
        depth - highest
    }
}

/// Returns the plan view of a face's edges, or `None` if the face is not vertical.
fn wall_elements(
    projected: &ProjectedFaces,
    face: usize,
) -> Option<impl Iterator<Item = WallElement>> {
    let view = projected.view;
    let tolerance = match view.faces[face].facing {
        Facing::Wall => FIT,
        Facing::Up if projected.of_face(face).is_none_or(ProjectedFace::is_nearly_vertical) => {
            FACE_GAP
        }
        _ => return None,
    };
    let top = view.depth(view.faces[face].top);
    let elements = view.solid.faces[face].edges().flat_map(|edge| view.edge_elements(edge));
    let long = elements.filter(|element| element.chord().length() > FIT);
    Some(long.map(move |element| WallElement { element, tolerance, top }))
}
