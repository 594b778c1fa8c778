//! Offset curves of a void's walls, which tool paths follow. Each is the boundary of Ā for one
//! radius.

use std::sync::Arc;

use super::site::Walls;
use super::{VoidCoverage, contacts, corners, undersize_radii};
use crate::geometry::{Contour, Region};
use crate::part::{Contacts, Void};

/// A void's walls, prepared once for offsetting by many distances.
pub struct Offsets<'a>(Walls<'a>);

impl<'a> Offsets<'a> {
    pub fn new(void: &'a Void) -> Self {
        Self(Walls::for_many_radii(void))
    }

    /// Returns the rest material that a cutter of this diameter leaves in the void.
    pub fn rest(&self, diameter: f64) -> Region {
        VoidCoverage::from_walls(&self.0, diameter).rest
    }

    /// Returns the contours at this distance from the walls, with the walls on their right. The
    /// distance is reduced by a fraction of the fit tolerance, so that an exact fit is kept. `None`
    /// if the contours do not close. `latest` holds the contacts at a smaller distance, if those are known, and is brought up to this one.
    pub fn at(&self, distance: f64, latest: &mut Option<Arc<Contacts>>) -> Option<Vec<Contour>> {
        undersize_radii(distance).into_iter().find_map(|undersize_radius| {
            let known = self.0.void.contacts.get();
            let [smaller, larger] = known.map_or([None; 2], |known| known.around(undersize_radius));
            let smaller =
                smaller.into_iter().chain(&*latest).max_by(|a, b| a.radius.total_cmp(&b.radius));
            let contacts = contacts::find_contacts(&self.0, undersize_radius, [smaller, larger]);
            let runs = contacts::find_runs(&self.0, &contacts);
            let corners = corners::find_corners(&self.0, &runs, undersize_radius, distance)?;
            *latest = Some(contacts);
            Some(corners::centre_contours(&self.0, &runs, &corners, undersize_radius))
        })
    }
}
