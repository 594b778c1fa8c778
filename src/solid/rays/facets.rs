//! A coarse copy of a solid made of flat facets, with its volume and containment tests.

use std::ops::Range;

use rayon::prelude::*;

use crate::geometry::Point3;
use crate::solid::{Face, Frame, Solid};

/// A flat face, or one tile of a curved face.
pub(super) struct Facet {
    /// The facet's boundary, as indices into [`Facets::segments`].
    pub boundary: Range<usize>,
    /// The vector area in mm², which points out of the material.
    pub area: Point3,
}

/// A solid as flat facets.
#[derive(Default)]
pub struct Facets {
    /// The boundary segments of all facets, each as its two ends.
    pub(super) segments: Vec<[Point3; 2]>,
    pub(super) facets: Vec<Facet>,
}

impl Facets {
    /// The facets of all faces.
    pub fn new(solid: &Solid) -> Self {
        let faces: Vec<_> = solid.faces.par_iter().map(|face| Self::of_face(solid, face)).collect();
        let mut all = Self::default();
        for face in faces {
            let offset = all.segments.len();
            all.segments.extend(face.segments);
            for Facet { boundary, area } in face.facets {
                all.facets
                    .push(Facet { boundary: offset + boundary.start..offset + boundary.end, area });
            }
        }
        all
    }

    fn of_face(solid: &Solid, face: &Face) -> Self {
        let mut segments = Vec::new();
        let mut facets = Vec::new();
        if let Some(normal) = face.flat_normal() {
            for edge in face.edges() {
                let points = solid.edges[edge].points();
                segments.extend(points.windows(2).map(|pair| [pair[0], pair[1]]));
            }
            facets
                .push(Facet { boundary: 0..segments.len(), area: normal * solid.face_area(face) });
        } else if let Some(trimmed) = face.trimmed_with_area(&solid.edges) {
            for tile in trimmed.tiles() {
                let [a, b, c, d] = tile.corners().map(|uv| trimmed.domain.point(&face.surface, uv));
                let area = (c - a).cross(d - b) * (0.5 * face.outward_sign());
                facets.push(Facet { boundary: segments.len()..segments.len() + 4, area });
                segments.extend([[a, b], [b, c], [c, d], [d, a]]);
            }
        }
        Self { segments, facets }
    }

    pub(super) fn boundary_of(&self, facet: &Facet) -> &[[Point3; 2]] {
        &self.segments[facet.boundary.clone()]
    }

    /// The height of the highest point along `up`.
    pub fn top(&self, up: Point3) -> f64 {
        self.segments.iter().map(|segment| segment[0].dot(up)).fold(f64::MIN, f64::max)
    }

    /// The enclosed volume, in mm³.
    pub fn volume(&self) -> f64 {
        let origin = self.segments.first().map_or(Point3::ZERO, |segment| segment[0]);
        self.facets
            .iter()
            .filter(|facet| !facet.boundary.is_empty())
            .map(|facet| (self.boundary_of(facet)[0][0] - origin).dot(facet.area) / 3.0)
            .sum()
    }

    /// Whether the other solid lies inside this one, judged by a few of its vertices.
    pub fn encloses(&self, other: &Self) -> bool {
        const VERTICES_TESTED: usize = 5;
        let stride = other.segments.len().div_ceil(VERTICES_TESTED).max(1);
        !other.segments.is_empty()
            && other.segments.iter().step_by(stride).all(|segment| self.contains(segment[0]))
    }

    /// Whether the point is inside: a ray from it then passes through an odd number of facets.
    fn contains(&self, point: Point3) -> bool {
        /// An arbitrary direction, which is unlikely to run along a face or an edge.
        const DIRECTION: Point3 = Point3::new(0.317, 0.529, 0.787);
        let ray = Frame::new(point, DIRECTION.normalize(), Point3::X);
        self.facets.iter().filter(|facet| self.is_hit(facet, &ray)).count() % 2 == 1
    }

    /// Whether the positive z axis of `ray` passes through the facet.
    fn is_hit(&self, facet: &Facet, ray: &Frame) -> bool {
        let boundary = self.boundary_of(facet);
        let mut surrounds_ray = false;
        for segment in boundary {
            let [a, b] = segment.map(|end| ray.project(end));
            surrounds_ray ^=
                (a.y > 0.0) != (b.y > 0.0) && a.x - a.y * (b.x - a.x) / (b.y - a.y) > 0.0;
        }
        surrounds_ray && (boundary[0][0] - ray.origin).dot(facet.area) * ray.z.dot(facet.area) > 0.0
    }

    /// The fraction of the surface area that is vertical or horizontal when `axis` points up.
    pub fn prismatic_fraction(&self, axis: Point3) -> f64 {
        /// The upward component of a sloped facet's unit normal: over about 0.1° from vertical and
        /// 0.25° from horizontal.
        const SLOPED: Range<f64> = 0.002..0.99999;
        let mut prismatic_area = 0.0;
        let mut total_area = f64::MIN_POSITIVE;
        for facet in &self.facets {
            let area = facet.area.length();
            total_area += area;
            if !SLOPED.contains(&facet.area.normalize_or_zero().dot(axis).abs()) {
                prismatic_area += area;
            }
        }
        prismatic_area / total_area
    }
}
