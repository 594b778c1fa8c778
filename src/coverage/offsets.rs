//! The boundary of Ā for many radii, which is what tool paths follow.

use super::site::Walls;
use super::{PLAYS, corners, touches};
use crate::geometry::Contour;
use crate::part::Void;

pub struct Offsets<'a>(Walls<'a>);

impl<'a> Offsets<'a> {
    pub fn new(void: &'a Void) -> Self {
        Self(Walls::new(void))
    }

    /// The lines and arcs at this distance from the walls, less the play, with the walls on their
    /// right. `None` if they do not join up.
    pub fn at(&self, distance: f64) -> Option<Vec<Contour>> {
        PLAYS.into_iter().find_map(|play| {
            let loose = distance - play.min(distance / 2.0);
            let runs = touches::runs(&self.0, loose);
            let corners = corners::of(&self.0, &runs, loose, distance)?;
            Some(corners::outline(&self.0, &runs, &corners, loose))
        })
    }
}
