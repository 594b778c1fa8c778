//! What each direction sees of a part's faces.

use std::f64::consts::PI;

use rayon::prelude::*;

use crate::geometry::{ContourTree, Point3, Region};
use crate::solid::{Facets, RaySample, Solid, Surface, View};

/// Directions closer than this, in radians, are the same.
pub const PARALLEL: f64 = 1e-4;

pub fn is_along(a: Point3, b: Point3) -> bool {
    a.cross(b).length() < PARALLEL
}

/// Probes on all that has to be made. What lies on the stock's own surface needs no making.
pub struct Survey<'a> {
    pub solid: &'a Solid,
    pub facets: Facets,
    /// In the order of their faces.
    pub probes: Vec<RaySample>,
}

impl<'a> Survey<'a> {
    pub fn new(first: &View<'a>, stock: &Region) -> Self {
        let (solid, edge, (bottom, top)) = (first.solid, ContourTree::new(stock), first.heights());
        let is_in_stock = |probe: &RaySample| {
            let point = first.frame.local(probe.point);
            (bottom..top).contains(&point.z) && edge.winding(point.truncate()) > 0
        };
        let faces = (0..solid.faces.len()).into_par_iter();
        let probes =
            faces.flat_map_iter(|face| solid.ray_samples(face)).filter(is_in_stock).collect();
        Self { solid, facets: Facets::new(solid), probes }
    }

    /// The depth of each of these probes, if it is seen.
    pub fn depths(&self, up: Point3, probes: &[RaySample]) -> Vec<Option<f64>> {
        let facing: Vec<_> =
            (0..probes.len()).filter(|&i| probes[i].normal.dot(up) > -0.003).collect();
        let mut depths = vec![None; probes.len()];
        if facing.is_empty() {
            return depths;
        }
        let (top, points) =
            (self.facets.top(up), Vec::from_iter(facing.iter().map(|&i| probes[i].point)));
        for (i, is_seen) in facing.into_iter().zip(self.facets.accessible_from(up, &points)) {
            depths[i] = is_seen.then(|| top - probes[i].point.dot(up));
        }
        depths
    }

    /// Whether a face is the wall of a round hole, or half of one.
    pub fn is_hole(&self, face: usize) -> bool {
        let face = &self.solid.faces[face];
        matches!(face.surface, Surface::Cylinder(..))
            && !face.outward
            && self.solid.angular_extent(face) > 0.99 * PI
    }

    /// Whether a face with these probes is a floor or a wall, or a hollow that a drill might make.
    pub fn is_clean(&self, probes: &[RaySample], up: Point3) -> bool {
        let face = &self.solid.faces[probes[0].face];
        let rises = || probes.iter().map(|probe| probe.normal.dot(up));
        rises().all(|rise| rise.abs() < 0.003)
            || rises().all(|rise| rise > 1.0 - 1e-7)
            || (!face.outward && face.surface.axis().is_some_and(|axis| is_along(axis.z, up)))
    }
}

/// The probes of each face, with the place of the first.
pub fn by_face(
    probes: &[RaySample],
) -> impl Iterator<Item = (std::ops::Range<usize>, &[RaySample])> {
    probes.chunk_by(|a, b| a.face == b.face).scan(0, |end, own| {
        *end += own.len();
        Some((*end - own.len()..*end, own))
    })
}
