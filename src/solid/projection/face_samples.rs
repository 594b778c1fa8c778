//! The points of curved faces from which their extremes are found. They are the same in every view.

use std::sync::OnceLock;

use crate::geometry::{Point, Point3};
use crate::solid::surface::trim_region::CUT;
use crate::solid::surface::trimmed::TrimmedSurface;
use crate::solid::{Face, Solid};

/// A point of a face, in the solid's coordinates.
pub struct Sample {
    pub uv: Point,
    pub point: Point3,
    /// The outward unit normal.
    pub normal: Point3,
}

/// The samples of each face of a solid, taken on first use. They need much memory, so the solid does not keep them.
pub struct FaceSamples(Vec<OnceLock<Vec<Sample>>>);

impl FaceSamples {
    pub fn new(solid: &Solid) -> Self {
        Self(solid.faces.iter().map(|_| OnceLock::new()).collect())
    }

    /// The samples on the boundary and on the grid of the face with this index.
    pub(super) fn of(&self, index: usize, face: &Face, trimmed: &TrimmedSurface) -> &[Sample] {
        let sample = |uv: Point| {
            let (point, normal) = trimmed.domain.point_and_normal(&face.surface, uv);
            Sample { uv, point, normal: normal * face.outward_sign() }
        };
        self.0[index].get_or_init(|| match trimmed.rings.is_empty() {
            true => Vec::new(),
            false => {
                let places =
                    Vec::from_iter(boundary_samples(trimmed).chain(trimmed.inner_points()));
                places.into_iter().map(sample).collect()
            }
        })
    }
}

fn boundary_samples(trimmed: &TrimmedSurface) -> impl Iterator<Item = Point> {
    /// A segment along an edge is short already.
    const STEPS_ON_EDGE: u32 = 2;
    /// A cut may run all round the surface.
    const STEPS_ON_CUT: u32 = 24;
    trimmed.segments().flat_map(|segment| {
        let steps = if segment.source == CUT { STEPS_ON_CUT } else { STEPS_ON_EDGE };
        (0..steps).map(move |k| segment.start.lerp(segment.end, f64::from(k) / f64::from(steps)))
    })
}
