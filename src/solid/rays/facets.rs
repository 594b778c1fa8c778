//! A coarse copy of a solid made of flat facets, with its volume and containment tests.

use std::ops::Range;

use rayon::prelude::*;

use crate::geometry::Point3;
use crate::solid::{Face, Frame, Solid};

/// A flat face, or one tile of a curved face.
#[derive(Clone, Copy)]
pub(super) struct Facet<'a> {
    /// Each segment as its two ends.
    pub boundary: &'a [[Point3; 2]],
    /// The vector area in mm², which points out of the material.
    pub area: Point3,
}

impl Facet<'_> {
    /// The segments of the boundary in other coordinates. A corner that two segments share is converted only once.
    pub fn converted<T: Copy + Default>(
        self,
        convert: impl Fn(Point3) -> T,
    ) -> impl Iterator<Item = [T; 2]> {
        let (mut latest_end, mut to) = (Point3::NAN, T::default());
        self.boundary.iter().map(move |&[start, end]| {
            let from = if start == latest_end { to } else { convert(start) };
            (latest_end, to) = (end, convert(end));
            [from, to]
        })
    }

    /// Whether the positive z axis of `ray` passes through the facet.
    fn is_hit(self, ray: &Frame) -> bool {
        let mut surrounds_ray = false;
        for segment in self.boundary {
            let [a, b] = segment.map(|end| ray.project(end));
            surrounds_ray ^=
                (a.y > 0.0) != (b.y > 0.0) && a.x - a.y * (b.x - a.x) / (b.y - a.y) > 0.0;
        }
        surrounds_ray
            && (self.boundary[0][0] - ray.origin).dot(self.area) * ray.z.dot(self.area) > 0.0
    }
}

/// The facets of one face. A part may have millions of tiles, so only their corners are kept.
enum FaceFacets {
    Flat {
        boundary: Vec<[Point3; 2]>,
        area: Point3,
    },
    /// The corners of each tile are anticlockwise as seen from outside.
    Curved(Box<[[Point3; 4]]>),
}

impl FaceFacets {
    fn new(solid: &Solid, face: &Face) -> Self {
        if let Some(normal) = face.flat_normal() {
            let mut boundary = Vec::new();
            for edge in face.edges() {
                boundary
                    .extend(solid.edges[edge].points().windows(2).map(|pair| [pair[0], pair[1]]));
            }
            return Self::Flat { boundary, area: normal * solid.face_area(face) };
        }
        let mut tiles = Vec::new();
        if let Some(trimmed) = face.trimmed_with_area(&solid.edges) {
            for tile in trimmed.tiles() {
                let [a, b, c, d] = tile.corners().map(|uv| trimmed.domain.point(&face.surface, uv));
                tiles.push(if face.outward_sign() > 0.0 { [a, b, c, d] } else { [a, d, c, b] });
            }
        }
        Self::Curved(tiles.as_slice().into())
    }
}

/// A solid as flat facets.
#[derive(Default)]
pub struct Facets(Vec<FaceFacets>);

impl Facets {
    /// The facets of all faces.
    pub fn new(solid: &Solid) -> Self {
        Self(solid.faces.par_iter().map(|face| FaceFacets::new(solid, face)).collect())
    }

    pub(super) fn for_each(&self, mut visit: impl FnMut(Facet)) {
        for face in &self.0 {
            match face {
                FaceFacets::Flat { boundary, area } => visit(Facet { boundary, area: *area }),
                FaceFacets::Curved(tiles) => {
                    for &[a, b, c, d] in tiles {
                        visit(Facet {
                            boundary: &[[a, b], [b, c], [c, d], [d, a]],
                            area: (c - a).cross(d - b) * 0.5,
                        });
                    }
                }
            }
        }
    }

    /// The corners of all facets. Most are listed several times.
    pub(super) fn vertices(&self) -> impl Iterator<Item = Point3> {
        let of_faces = self.0.iter().flat_map(|face| match face {
            FaceFacets::Flat { boundary, .. } => boundary.as_flattened(),
            FaceFacets::Curved(tiles) => tiles.as_flattened(),
        });
        of_faces.copied()
    }

    /// The height of the highest point along `up`.
    pub fn top(&self, up: Point3) -> f64 {
        self.vertices().map(|point| point.dot(up)).fold(f64::MIN, f64::max)
    }

    /// The enclosed volume, in mm³.
    pub fn volume(&self) -> f64 {
        let (origin, mut volume) = (self.vertices().next().unwrap_or_default(), 0.0);
        self.for_each(|facet| {
            if let Some([corner, _]) = facet.boundary.first() {
                volume += (corner - origin).dot(facet.area) / 3.0;
            }
        });
        volume
    }

    /// Whether the other solid lies inside this one, judged by a few of its vertices.
    pub fn encloses(&self, other: &Self) -> bool {
        const VERTICES_TESTED: usize = 5;
        let count = other.vertices().count();
        count > 0
            && other
                .vertices()
                .step_by(count.div_ceil(VERTICES_TESTED))
                .all(|point| self.contains(point))
    }

    /// Whether the point is inside: a ray from it then passes through an odd number of facets.
    fn contains(&self, point: Point3) -> bool {
        /// An arbitrary direction, which is unlikely to run along a face or an edge.
        const DIRECTION: Point3 = Point3::new(0.317, 0.529, 0.787);
        let ray = Frame::new(point, DIRECTION.normalize(), Point3::X);
        let mut is_inside = false;
        self.for_each(|facet| is_inside ^= facet.is_hit(&ray));
        is_inside
    }

    /// The fraction of the surface area that is vertical or horizontal when `axis` points up.
    pub fn prismatic_fraction(&self, axis: Point3) -> f64 {
        /// The upward component of a sloped facet's unit normal: over about 0.1° from vertical and
        /// 0.25° from horizontal.
        const SLOPED: Range<f64> = 0.002..0.99999;
        let mut prismatic_area = 0.0;
        let mut total_area = f64::MIN_POSITIVE;
        self.for_each(|facet| {
            let area = facet.area.length();
            total_area += area;
            if !SLOPED.contains(&facet.area.normalize_or_zero().dot(axis).abs()) {
                prismatic_area += area;
            }
        });
        prismatic_area / total_area
    }
}
