//! Which faces call for terraces, and how fine the terraces may be.

use super::Hole;
use super::shadows::{Shadow, Shadows};
use super::sweep::Role;
use crate::geometry::tolerance::LEVEL;
use crate::solid::Facing;

/// The most terraces over one slope.
pub const MOST_PER_SLOPE: f64 = 200.0;
/// The most times that the slopes of one side are cut, all told.
pub const MOST_IN_ALL: f64 = 20_000.0;

/// The role of each shadow.
pub fn roles(shadows: &Shadows, faces_by_edge: &[[usize; 2]], drilled: &[Hole]) -> Vec<Role> {
    let view = shadows.view;
    let mut is_drilled = vec![false; view.faces.len()];
    drilled.iter().flat_map(|hole| &hole.faces).for_each(|&face| is_drilled[face] = true);
    let role = |shadow: &Shadow| {
        let stands_on_it = |face: usize| {
            let is_upright = view.faces[face].facing == Facing::Wall
                || shadows.of_face(face).is_some_and(Shadow::is_upright);
            is_upright && view.depth(view.faces[face].top) < shadow.top - LEVEL
        };
        let edges = view.solid.faces[shadow.face].edges();
        // A slope that only passes a wall, as a rim's chamfer may, does not lie under it.
        let mut highest =
            edges.filter(|&e| view.depth(view.edge_heights[e].1) < shadow.top + LEVEL);
        if shadow.is_floor {
            Role::Floor
        } else if is_drilled[shadow.face] || shadow.is_upright() {
            Role::Quiet
        } else if highest.any(|edge| faces_by_edge[edge].into_iter().any(stands_on_it)) {
            Role::SlopeUnderWall
        } else {
            Role::Slope
        }
    };
    shadows.all.iter().map(role).collect()
}

/// The height of a terrace: the one wanted, doubled until the terraces are within the limits.
pub fn step(shadows: &Shadows, roles: &[Role], wanted: f64) -> f64 {
    let slopes = shadows.all.iter().zip(roles);
    let slopes = slopes.filter(|(_, role)| matches!(role, Role::Slope | Role::SlopeUnderWall));
    let heights: Vec<_> = slopes.map(|(shadow, _)| shadow.bottom - shadow.top).collect();
    let mut step = wanted;
    while heights.iter().any(|height| height / step > MOST_PER_SLOPE)
        || heights.iter().map(|height| (height / step).floor()).sum::<f64>() > MOST_IN_ALL
    {
        step *= 2.0;
    }
    step
}
