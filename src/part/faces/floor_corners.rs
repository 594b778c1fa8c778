//! Floor corners: how vertical walls meet the face under them. This decides what a bull nose can
//! finish.

use crate::geometry::tolerance::SAME_HEIGHT;
use crate::geometry::{Bounds, BoundsIndex, Element, Point, Region};
use crate::part::slice::FACE_GAP;
use crate::solid::{Facing, View};
use crate::tuning::part::FLOOR_FILLET_TOLERANCE;

/// Where each element of a section is compared with the walls, as fractions of its length. The ends
/// are avoided because they also lie on the neighbouring walls.
const SAMPLE_FRACTIONS: [f64; 3] = [0.1, 0.5, 0.9];

/// A fillet between a vertical wall and a floor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fillet {
    /// The index among the solid's faces.
    pub face: usize,
    pub radius: f64,
}

/// The corners at the bottom of the walls that end within one level.
#[derive(Clone, Debug, PartialEq)]
pub struct FloorCorner {
    /// The largest tool corner radius that finishes all of them, in mm. It is 0 if any is sharp,
    /// and infinite if no wall ends in the level.
    pub radius: f64,
    pub fillets: Vec<Fillet>,
}

impl Default for FloorCorner {
    fn default() -> Self {
        Self { radius: f64::INFINITY, fillets: Vec::new() }
    }
}

/// A line or arc of the bottom edge of a wall, in the plan view.
struct BottomEdge {
    element: Element,
    /// The depth of the edge's highest point.
    top: f64,
    /// The depth of the edge's lowest point.
    bottom: f64,
    /// `None` if the corner is sharp.
    fillet: Option<Fillet>,
}

/// The bottom edges of all vertical walls of one setup.
pub struct WallBottomEdges {
    edges: Vec<BottomEdge>,
    index: BoundsIndex,
}

impl WallBottomEdges {
    pub fn new(view: &View) -> Self {
        let mut edges = Vec::new();
        for (edge, [a, b]) in view.solid.faces_by_edge().into_iter().enumerate() {
            let (wall, under) = if view.faces[a].facing == Facing::Wall { (a, b) } else { (b, a) };
            let (low, high) = view.edge_heights[edge];
            let is_bottom_edge = view.faces[wall].facing == Facing::Wall
                && matches!(view.faces[under].facing, Facing::Floor | Facing::Up)
                && high < view.faces[wall].top - SAME_HEIGHT;
            if !is_bottom_edge {
                continue;
            }
            let fillet = if high - low < FACE_GAP { as_fillet(view, under) } else { None };
            for element in view.edge_elements(edge) {
                let [top, bottom] = [high, low].map(|height| view.depth(height));
                edges.push(BottomEdge { element, top, bottom, fillet });
            }
        }
        let index =
            BoundsIndex::new(edges.iter().map(|edge| edge.element.bounds().grown(FACE_GAP)));
        Self { edges, index }
    }

    /// Returns the floor corner of a level with this section, between two depths.
    pub fn floor_corner(&self, section: &Region, top: f64, floor: f64) -> FloorCorner {
        let mut corner = FloorCorner::default();
        for element in section.elements() {
            for fraction in SAMPLE_FRACTIONS {
                for edge in self.edges_at(element.point_at(fraction), top, floor) {
                    let radius = edge.fillet.map_or(0.0, |fillet| fillet.radius);
                    corner.radius = corner.radius.min(radius);
                    corner.fillets.extend(edge.fillet);
                }
            }
        }
        corner.fillets.sort_by_key(|fillet| fillet.face);
        corner.fillets.dedup();
        corner
    }

    /// Returns the edges that pass through a point of the plan view between two depths.
    fn edges_at(&self, point: Point, top: f64, floor: f64) -> impl Iterator<Item = &BottomEdge> {
        let near = self.index.overlapping(Bounds::around([point])).into_iter();
        near.map(|i| &self.edges[i]).filter(move |edge| {
            edge.top < floor + FACE_GAP
                && edge.bottom > top + FACE_GAP
                && edge.element.distance(point) < FACE_GAP
        })
    }
}

/// Returns a face as a fillet if it is a concave quarter round, which is as high as its radius.
fn as_fillet(view: &View, face: usize) -> Option<Fillet> {
    let height = view.faces[face].top - view.faces[face].bottom;
    let is_quarter_round = height > FACE_GAP
        && (view.solid.min_concave_radius(&view.solid.faces[face]) / height - 1.0).abs()
            < FLOOR_FILLET_TOLERANCE;
    is_quarter_round.then_some(Fillet { face, radius: height })
}
