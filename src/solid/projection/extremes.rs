//! The extreme heights and slopes of a curved face.

use super::Facing;
use super::face_samples::Sample;
use crate::geometry::tolerance::{FIT, WELD};
use crate::geometry::{Point, Point3};
use crate::solid::surface::trimmed::TrimmedSurface;
use crate::solid::{Face, Frame};

/// A unit normal whose z is within this of 0 counts as that of a vertical surface. Fillets end
/// exactly vertical, and this keeps the silhouette off that edge, at a cost of under a nanometre in
/// the plan view.
pub const VERTICAL: f64 = 5e-4;

/// A curved face with the frame from whose z axis it is seen.
#[derive(Clone, Copy)]
pub struct CurvedFace<'a> {
    pub face: &'a Face,
    pub trimmed: &'a TrimmedSurface,
    pub frame: &'a Frame,
}

impl CurvedFace<'_> {
    /// The point at `uv`, in the solid's coordinates.
    pub fn point(&self, uv: Point) -> Point3 {
        self.trimmed.domain.point(&self.face.surface, uv)
    }

    /// The point at `uv`, in the frame's coordinates.
    pub fn local(&self, uv: Point) -> Point3 {
        self.frame.local(self.point(uv))
    }

    /// The upward component of the outward unit normal at `uv`.
    pub fn normal_z(&self, uv: Point) -> f64 {
        self.trimmed.domain.normal(&self.face.surface, uv).dot(self.frame.z)
            * self.face.outward_sign()
    }
}

/// The extreme heights and slopes of a curved face.
#[derive(Debug)]
pub struct Extremes {
    /// The height of the lowest point.
    pub bottom: f64,
    /// The height of the highest point.
    pub top: f64,
    /// The least upward component of the outward normal.
    pub min_normal_z: f64,
    /// The greatest upward component of the outward normal.
    pub max_normal_z: f64,
    /// The parameters of the lowest and the highest point.
    pub parameters: [Point; 2],
    /// The upward component of the outward normal at those two points.
    normals_z: [f64; 2],
}

impl Extremes {
    /// Takes the lowest and the highest of the face's samples, and refines them.
    pub fn new(curved: CurvedFace, samples: &[Sample]) -> Self {
        let trimmed = curved.trimmed;
        let mut extremes = Self {
            bottom: f64::MAX,
            top: f64::MIN,
            min_normal_z: 1.0,
            max_normal_z: -1.0,
            parameters: [Point::ZERO; 2],
            normals_z: [1.0; 2],
        };
        if samples.is_empty() {
            return extremes;
        }
        for &Sample { uv, point, normal } in samples {
            extremes.include(uv, curved.frame.local(point).z, normal.dot(curved.frame.z));
        }
        let [lowest, highest] = extremes.parameters;
        extremes.parameters = [
            local_maximum(trimmed, |uv| -curved.local(uv).z, lowest),
            local_maximum(trimmed, |uv| curved.local(uv).z, highest),
        ];
        [extremes.bottom, extremes.top] = extremes.parameters.map(|uv| curved.local(uv).z);
        extremes.normals_z = extremes.parameters.map(|uv| curved.normal_z(uv));
        extremes
    }

    /// The face's least and greatest height, given those of its edges.
    ///
    /// A sample just beyond the edges where the face is not level is no peak. It lies on the polygon
    /// that stands for the edges in the surface's parameters, and that strays a little past them.
    pub fn heights_with_edges(&self, bottom: f64, top: f64) -> (f64, f64) {
        /// How far that polygon may stray, in mm.
        const MAX_STRAY: f64 = 20.0 * FIT;
        /// A unit normal with a smaller vertical component is clearly not level (over 8°).
        const SLOPED: f64 = 0.99;
        let is_stray = |excess: f64, normal_z: f64| excess < MAX_STRAY && normal_z.abs() < SLOPED;
        (
            if is_stray(bottom - self.bottom, self.normals_z[0]) {
                bottom
            } else {
                bottom.min(self.bottom)
            },
            if is_stray(self.top - top, self.normals_z[1]) { top } else { top.max(self.top) },
        )
    }

    fn include(&mut self, uv: Point, height: f64, normal_z: f64) {
        self.min_normal_z = self.min_normal_z.min(normal_z);
        self.max_normal_z = self.max_normal_z.max(normal_z);
        if height < self.bottom {
            self.bottom = height;
            self.parameters[0] = uv;
        }
        if height > self.top {
            self.top = height;
            self.parameters[1] = uv;
        }
    }

    /// Classifies the face, given its height from bottom to top in mm.
    pub fn facing(&self, height: f64) -> Facing {
        let (least, most) = (self.min_normal_z, self.max_normal_z);
        // A wall may lean only so far that its plan view is narrower than the weld tolerance.
        let max_lean = (WELD / height.max(FIT)).min(VERTICAL);
        if least > -max_lean && most < max_lean {
            return Facing::Wall;
        }
        let never_down = least > -VERTICAL;
        let never_up = most < VERTICAL;
        match (never_down, never_up) {
            (true, true) if least + most < 0.0 => Facing::Down,
            (true, _) => Facing::Up,
            (false, true) => Facing::Down,
            (false, false) => Facing::Both,
        }
    }
}

/// Finds the nearest local maximum of `value` within the face, by compass search.
fn local_maximum(trimmed: &TrimmedSurface, value: impl Fn(Point) -> f64, start: Point) -> Point {
    const MAX_ITERATIONS: usize = 60;
    /// A step must gain more than this, in mm, to tell it from rounding error.
    const MIN_GAIN: f64 = 1e-9;
    /// The search ends at steps under this fraction of the face's size.
    const MIN_STEP: f64 = 1e-5;
    let mut best = start;
    let mut best_value = value(start);
    let mut step = trimmed.bounds.size() / 16.0;
    for _ in 0..MAX_ITERATIONS {
        let higher = [Point::X, Point::Y, Point::NEG_X, Point::NEG_Y]
            .into_iter()
            .map(|direction| best + direction * step)
            .map(|uv| (uv, value(uv)))
            .find(|&(uv, found)| found > best_value + MIN_GAIN && trimmed.contains(uv));
        match higher {
            Some(higher) => (best, best_value) = higher,
            None if step.x < MIN_STEP * trimmed.bounds.size().x => break,
            None => step /= 2.0,
        }
    }
    best
}
