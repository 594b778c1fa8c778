//! The points of curved faces from which their extremes are found. They are the same in every view.

use std::borrow::Cow;
use std::sync::OnceLock;

use crate::geometry::{Point, Point3};
use crate::solid::surface::trim_region::CUT;
use crate::solid::surface::trimmed::TrimmedSurface;
use crate::solid::{Face, Solid};

/// A point of a face, in the solid's coordinates.
#[derive(Clone)]
pub struct Sample {
    pub uv: Point,
    pub point: Point3,
    /// The outward unit normal.
    pub normal: Point3,
}

/// The samples of each face of a solid. They need much memory, so they are kept only where several views use them.
pub struct FaceSamples(Option<Vec<OnceLock<Vec<Sample>>>>);

impl FaceSamples {
    /// Takes the samples anew each time.
    pub(super) const NOT_KEPT: Self = Self(None);

    /// Keeps the samples of each face from their first use.
    pub fn new(solid: &Solid) -> Self {
        Self(Some(solid.faces.iter().map(|_| OnceLock::new()).collect()))
    }

    /// The samples of the face with this index.
    pub(super) fn of(
        &self,
        index: usize,
        face: &Face,
        trimmed: &TrimmedSurface,
    ) -> Cow<'_, [Sample]> {
        match &self.0 {
            Some(kept) => Cow::from(kept[index].get_or_init(|| samples(face, trimmed))),
            None => Cow::from(samples(face, trimmed)),
        }
    }
}

/// Those on the face's boundary and on its grid.
fn samples(face: &Face, trimmed: &TrimmedSurface) -> Vec<Sample> {
    if trimmed.rings.is_empty() {
        return Vec::new();
    }
    let sample = |uv: Point| {
        let (point, normal) = trimmed.domain.point_and_normal(&face.surface, uv);
        Sample { uv, point, normal: normal * face.outward_sign() }
    };
    // With the places listed first, the larger list of samples gets no spare room.
    let places = Vec::from_iter(boundary_samples(trimmed).chain(trimmed.inner_points()));
    places.into_iter().map(sample).collect()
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
