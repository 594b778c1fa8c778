//! Sample points on a solid's faces, from which rays test accessibility.

use super::accessibility::{quasi_random, surrounds};
use crate::geometry::Point3;
use crate::solid::{Face, Solid, Surface};

/// The most samples on one face.
const MAX_SAMPLES: usize = 12;

/// The furthest that a sample on a flat face lies inside its edge, in mm.
const MAX_INSET: f64 = 0.3;

/// A ray sample: a point just off a face, which stands for a part of the face's area.
#[derive(Clone, Copy, Debug)]
pub struct RaySample {
    /// The index in [`Solid::faces`].
    pub face: usize,
    pub point: Point3,
    /// The unit normal, which points out of the material.
    pub normal: Point3,
    /// The area that the sample stands for, in mm².
    pub area: f64,
}

impl Solid {
    /// Returns a few ray samples for the face with this index.
    pub fn ray_samples(&self, index: usize) -> Vec<RaySample> {
        let face = &self.faces[index];
        let face_area = self.face_area(face).abs();
        let on_face = match face.flat_normal() {
            Some(normal) => self.flat_face_samples(face, normal, face_area),
            None => self.curved_face_samples(face),
        };
        let area = face_area / on_face.len() as f64;
        let lift = lift_off(&face.surface);
        on_face
            .into_iter()
            .map(|(point, normal)| RaySample {
                face: index,
                point: point + normal * lift,
                normal,
                area,
            })
            .filter(|sample| sample.point.is_finite())
            .collect()
    }

    /// Returns a few points of a flat face, just inside its edges.
    pub fn points_near_edges(&self, index: usize) -> Vec<Point3> {
        let face = &self.faces[index];
        let (Surface::Plane(plane), Some(normal)) = (&face.surface, face.flat_normal()) else {
            return Vec::new();
        };
        let mut outline = Vec::new();
        for points in face.edges().map(|edge| self.edges[edge].points()) {
            outline.extend(
                points.windows(2).map(|pair| [plane.project(pair[0]), plane.project(pair[1])]),
            );
        }
        let points = self
            .flat_face_samples(face, normal, self.face_area(face))
            .into_iter()
            .map(|(point, _)| point);
        // In a narrow corner, the step in from one edge may cross another.
        points.filter(|&point| surrounds(&outline, plane.project(point))).collect()
    }

    /// Returns `count` points spread over the inside of a face, each with its outward normal. There are
    /// none if the face cannot be divided.
    pub fn inner_samples(&self, face: &Face, count: u32) -> Vec<(Point3, Point3)> {
        let fractions = (0..count)
            .map(|index| ((f64::from(index) + 0.5) / f64::from(count), quasi_random(index)));
        if let Some(normal) = face.flat_normal() {
            let Some(mesh) = self.mesh(face) else { return Vec::new() };
            let triangles: Vec<_> = mesh.triangles().collect();
            return fractions
                .map(|(fraction, random)| (point_in(&triangles, fraction, random), normal))
                .collect();
        }
        let Some(trimmed) = face.trimmed_with_area(&self.edges) else { return Vec::new() };
        let tiles = trimmed.tiles();
        let samples = fractions.filter_map(|(fraction, random)| {
            let tile = tiles.get((fraction * tiles.len() as f64) as usize)?;
            // Only the centre line of a tile is sure to lie in the face.
            let uv = tile.centre().with_y(tile.min.y + random.z * tile.size().y);
            let (point, normal) = trimmed.domain.point_and_normal(&face.surface, uv);
            Some((point, face.outward_sign() * normal))
        });
        samples.collect()
    }

    /// Points with their normals just inside the edges, where a flat face is first to be hidden.
    fn flat_face_samples(&self, face: &Face, normal: Point3, area: f64) -> Vec<(Point3, Point3)> {
        let edges = face.edges().map(|edge| &self.edges[edge]);
        let perimeter: f64 = edges.map(|edge| 2.0 * edge.start.distance(edge.middle())).sum();
        let inset = (area / perimeter).min(MAX_INSET);
        let stride = face.edges().count().div_ceil(MAX_SAMPLES).max(1);
        let mut samples = Vec::new();
        for used in face.loops.iter().flatten().step_by(stride) {
            let edge = &self.edges[used.edge];
            let (middle, tangent) = edge.curve.evaluate(edge.from.midpoint(edge.to));
            let tangent = if (edge.to > edge.from) == used.forward { tangent } else { -tangent };
            samples.push((middle + normal.cross(tangent).normalize_or_zero() * inset, normal));
        }
        samples
    }

    /// Points with their outward normals, spread over the face.
    fn curved_face_samples(&self, face: &Face) -> Vec<(Point3, Point3)> {
        let Some(trimmed) = face.trimmed_with_area(&self.edges) else { return Vec::new() };
        let mut samples = Vec::new();
        for uv in trimmed.sample_tiles(MAX_SAMPLES).map(|tile| tile.centre()) {
            let (point, normal) = trimmed.domain.point_and_normal(&face.surface, uv);
            samples.push((point, face.outward_sign() * normal));
        }
        samples
    }
}

/// A point of the triangle at which a fraction of the whole area is reached. `random` picks it.
fn point_in(triangles: &[[Point3; 3]], fraction: f64, random: Point3) -> Point3 {
    let area = |[a, b, c]: &[Point3; 3]| (b - a).cross(c - a).length();
    let mut remaining = fraction * triangles.iter().map(area).sum::<f64>();
    let found = triangles.iter().find(|triangle| {
        remaining -= area(triangle);
        remaining <= 0.0
    });
    let [a, b, c] = *found.unwrap_or(&triangles[0]);
    a.lerp(b.lerp(c, random.x), random.z.sqrt())
}

/// How far a sample lies off its face, in mm. It must clear the facets, which cut across curves.
fn lift_off(surface: &Surface) -> f64 {
    const ON_PLANE: f64 = 0.03;
    /// A little more than the sagitta of a 15° chord, per mm of radius.
    const PER_RADIUS: f64 = 0.012;
    const MAX_ON_CYLINDER: f64 = 0.6;
    const ON_OTHER_SURFACE: f64 = 0.1;
    match surface {
        Surface::Plane(_) => ON_PLANE,
        Surface::Cylinder(_, radius) => (ON_PLANE + PER_RADIUS * radius).min(MAX_ON_CYLINDER),
        _ => ON_OTHER_SURFACE,
    }
}
