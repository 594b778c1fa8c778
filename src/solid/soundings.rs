//! Rays through a coarse copy of a solid: a quick estimate of what a direction cannot reach.
//!
//! It only ranks directions. No figure of a plan comes from it.

use rayon::prelude::*;

use super::{Face, Frame, Solid};
use crate::geometry::{Bounds, Point, Point3};

/// About this many rays are cast in each direction.
const RAYS: f64 = 12_000.0;

/// A flat face, or a tile of a curved one.
pub(super) struct Facet {
    /// Its sides, as places in [`Facets::points`].
    pub sides: std::ops::Range<usize>,
    /// Outward, and as long as its area.
    pub area: Point3,
}

/// A solid as flat facets.
#[derive(Default)]
pub struct Facets {
    pub(super) points: Vec<[Point3; 2]>,
    pub(super) facets: Vec<Facet>,
}

/// What the rays along one axis found.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sounding {
    /// The mm³ that stay with the spindle along the axis, and against it.
    pub left: [f64; 2],
    /// The size of the box around the solid, in the frame's axes.
    pub size: Point3,
}

/// What one ray passed through.
#[derive(Clone, Copy)]
struct Ray {
    /// The highest and the lowest crossing, each with whether the face there is sloped.
    ends: [(f64, bool); 2],
    metal: f64,
    /// Exits less entries: 0 unless the ray slipped through a crack between two faces.
    balance: i32,
}

impl Facets {
    /// The facets of all faces.
    pub fn new(solid: &Solid) -> Self {
        let faces: Vec<_> = solid.faces.par_iter().map(|face| Self::of_face(solid, face)).collect();
        let mut all = Self::default();
        for face in faces {
            let first = all.points.len();
            all.points.extend(face.points);
            all.facets.extend(face.facets.into_iter().map(|facet| Facet {
                sides: first + facet.sides.start..first + facet.sides.end,
                ..facet
            }));
        }
        all
    }

    fn of_face(solid: &Solid, face: &Face) -> Self {
        let mut own = Self::default();
        if let Some(normal) = face.flat_normal() {
            for edge in face.edges() {
                let points = solid.edges[edge].points();
                own.points.extend(points.windows(2).map(|pair| [pair[0], pair[1]]));
            }
            let area = normal * solid.face_area(face);
            own.facets.push(Facet { sides: 0..own.points.len(), area });
            return own;
        }
        let Some(patch) = face.patch(&solid.edges).filter(|patch| !patch.rings.is_empty()) else {
            return own;
        };
        let sign = if face.outward { 0.5 } else { -0.5 };
        for tile in patch.tiles() {
            let [a, b, c, d] = tile.corners().map(|uv| patch.chart.point(&face.surface, uv));
            let area = (c - a).cross(d - b) * sign;
            let sides = own.points.len()..own.points.len() + 4;
            own.facets.push(Facet { sides, area });
            own.points.extend([[a, b], [b, c], [c, d], [d, a]]);
        }
        own
    }

    /// The volume within them.
    pub fn volume(&self) -> f64 {
        let origin = self.points.first().map_or(Point3::ZERO, |side| side[0]);
        let bounded = self.facets.iter().filter(|facet| !facet.sides.is_empty());
        bounded
            .map(|facet| (self.points[facet.sides.start][0] - origin).dot(facet.area) / 3.0)
            .sum()
    }

    /// Whether the other lies within them, as far as a few of its corners tell.
    pub fn holds(&self, other: &Self) -> bool {
        let corners = other.points.iter().step_by(other.points.len().div_ceil(5).max(1));
        let inside: Vec<_> = corners.map(|side| self.contains(side[0])).collect();
        !inside.is_empty() && !inside.contains(&false)
    }

    /// By the number of facets that a ray from the point passes through.
    fn contains(&self, point: Point3) -> bool {
        let ray = Frame::new(point, Point3::new(0.317, 0.529, 0.787).normalize(), Point3::X);
        let is_hit = |facet: &&Facet| {
            let sides = &self.points[facet.sides.clone()];
            let is_across = |side: &&[Point3; 2]| {
                let [a, b] = side.map(|corner| ray.plan(corner));
                (a.y > 0.0) != (b.y > 0.0) && a.x - a.y * (b.x - a.x) / (b.y - a.y) > 0.0
            };
            sides.iter().filter(is_across).count() % 2 == 1
                && (sides[0][0] - point).dot(facet.area) * ray.z.dot(facet.area) > 0.0
        };
        self.facets.iter().filter(is_hit).count() % 2 == 1
    }

    /// The share of the surface that is upright or level, with this axis up.
    pub fn square_share(&self, axis: Point3) -> f64 {
        let (mut square, mut all) = (0.0, f64::MIN_POSITIVE);
        for facet in &self.facets {
            let (rise, area) =
                (facet.area.normalize_or_zero().dot(axis).abs(), facet.area.length());
            all += area;
            if !(0.002..0.99999).contains(&rise) {
                square += area;
            }
        }
        square / all
    }

    /// Casts rays along the frame's z. Over a slope, up to `on_slopes` mm is taken to stay.
    pub fn sound(&self, frame: &Frame, on_slopes: f64) -> Sounding {
        let (low, high) = (self.points.iter().flatten().map(|&point| frame.local(point)))
            .fold((Point3::MAX, Point3::MIN), |(low, high), p| (low.min(p), high.max(p)));
        let size = high - low;
        if !(size.is_finite() && size.min_element() > 0.0) {
            return Sounding::default();
        }
        // The grid lies askew, so that no row of rays runs along a wall.
        let skew = Point::from_angle(0.4);
        let unit = |p: Point3| skew.rotate((p - low).truncate() / size.truncate()) * RAYS.sqrt();
        let grid = Bounds::around([low, high, low.with_x(high.x), low.with_y(high.y)].map(unit));
        let [columns, rows] = grid.size().to_array().map(|length| length as usize + 3);
        let empty = Ray { ends: [(f64::MIN, false), (f64::MAX, false)], metal: 0.0, balance: 0 };
        let mut rays = vec![empty; columns * rows];

        let mut crossings: Vec<(usize, f64, f64)> = Vec::new();
        for facet in &self.facets {
            let rise = facet.area.normalize_or_zero().dot(frame.z);
            if rise.abs() < 1e-9 {
                continue;
            }
            crossings.clear();
            for side in &self.points[facet.sides.clone()] {
                let [a, b] = side
                    .map(|p| frame.local(p))
                    .map(|p| (unit(p) - grid.min + 0.37).extend(p.z - low.z));
                for row in next_whole(a.y.min(b.y))..next_whole(a.y.max(b.y)) {
                    let at = a.lerp(b, (row as f64 - a.y) / (b.y - a.y));
                    crossings.push((row, at.x, at.z));
                }
            }
            crossings.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
            let spans = crossings.chunk_by(|a, b| a.0 == b.0).flat_map(|row| row.chunks_exact(2));
            for span in spans {
                let ((row, from, first), (_, to, last)) = (span[0], span[1]);
                for column in next_whole(from)..next_whole(to) {
                    let height = first + (last - first) * (column as f64 - from) / (to - from);
                    rays[row * columns + column].cross(height, rise);
                }
            }
        }

        let mut left = [0.0; 2];
        for ray in rays.iter().filter(|ray| ray.balance == 0 && ray.metal > 0.0) {
            let [(top, top_slopes), (bottom, bottom_slopes)] = ray.ends;
            let steps = |slopes: bool, depth: f64| if slopes { depth.min(on_slopes) } else { 0.0 };
            left[0] += top - ray.metal + steps(top_slopes, size.z - top);
            left[1] += size.z - bottom - ray.metal + steps(bottom_slopes, bottom);
        }
        Sounding { left: left.map(|length| length * size.x * size.y / RAYS), size }
    }
}

/// The least whole number above a positive one.
fn next_whole(value: f64) -> usize {
    value as usize + 1
}

impl Ray {
    fn cross(&mut self, height: f64, rise: f64) {
        let end = (height, rise.abs() < 0.999_999);
        if height > self.ends[0].0 {
            self.ends[0] = end;
        }
        if height < self.ends[1].0 {
            self.ends[1] = end;
        }
        self.metal += height * rise.signum();
        self.balance += rise.signum() as i32;
    }
}
