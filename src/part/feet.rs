//! How upright walls meet what lies under them. That decides what a bull nose can finish.

use super::shadows::SCATTER;
use crate::geometry::tolerance::LEVEL;
use crate::geometry::{Bounds, BoundsIndex, Element, Region};
use crate::solid::{Facing, View};

/// A round between an upright wall and a floor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fillet {
    /// Its place among the solid's faces.
    pub face: usize,
    pub radius: f64,
}

/// The walls that end at one level.
#[derive(Clone, Debug, PartialEq)]
pub struct FloorCorner {
    /// The largest corner radius that finishes them: 0 at a sharp floor, and infinite if none ends.
    pub radius: f64,
    pub fillets: Vec<Fillet>,
}

impl Default for FloorCorner {
    fn default() -> Self {
        Self { radius: f64::INFINITY, fillets: Vec::new() }
    }
}

/// A stretch of the lower edge of a wall.
struct Toe {
    element: Element,
    depths: [f64; 2],
    fillet: Option<Fillet>,
}

pub struct Feet {
    toes: Vec<Toe>,
    index: BoundsIndex,
}

impl Feet {
    pub fn new(view: &View) -> Self {
        let mut toes = Vec::new();
        for (edge, [a, b]) in view.solid.faces_by_edge().into_iter().enumerate() {
            let (wall, under) = if view.faces[a].facing == Facing::Wall { (a, b) } else { (b, a) };
            let ((low, high), seen) = (view.edge_heights[edge], &view.faces[under]);
            let is_foot = view.faces[wall].facing == Facing::Wall
                && matches!(seen.facing, Facing::Floor | Facing::Up)
                && high < view.faces[wall].top - LEVEL;
            if !is_foot {
                continue;
            }
            // A quarter round is as high as its radius.
            let radius = seen.top - seen.bottom;
            let is_round = high - low < SCATTER
                && radius > SCATTER
                && (view.solid.tightest_hollow(&view.solid.faces[under]) / radius - 1.0).abs()
                    < 0.05;
            let fillet = is_round.then_some(Fillet { face: under, radius });
            let depths = [high, low].map(|height| view.depth(height));
            toes.extend(view.edge_elements(edge).map(|element| Toe { element, depths, fillet }));
        }
        let index = BoundsIndex::new(toes.iter().map(|toe| toe.element.bounds().grown(SCATTER)));
        Self { toes, index }
    }

    /// For a section between two depths.
    pub fn of(&self, section: &Region, top: f64, floor: f64) -> FloorCorner {
        let mut foot = FloorCorner::default();
        for point in section
            .elements()
            .flat_map(|element| [0.1, 0.5, 0.9].map(|share| element.point_at(share)))
        {
            for toe in
                self.index.overlapping(Bounds::around([point])).into_iter().map(|i| &self.toes[i])
            {
                if toe.depths[0] < floor + SCATTER
                    && toe.depths[1] > top + SCATTER
                    && toe.element.distance(point) < SCATTER
                {
                    foot.radius = foot.radius.min(toe.fillet.map_or(0.0, |fillet| fillet.radius));
                    foot.fillets.extend(toe.fillet);
                }
            }
        }
        foot.fillets.sort_by_key(|fillet| fillet.face);
        foot.fillets.dedup();
        foot
    }
}
