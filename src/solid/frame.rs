//! Axes in space.

use crate::geometry::{Point, Point3};

/// Unit axes at a point. They are right-handed, but for the placement of a mirrored instance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    /// Where the axes meet.
    pub origin: Point3,
    /// The first axis.
    pub x: Point3,
    /// The second axis.
    pub y: Point3,
    /// The third axis: a plane's normal, a cylinder's axis, a setup's up.
    pub z: Point3,
}

impl Frame {
    /// The file's own axes.
    pub const WORLD: Self = Self { origin: Point3::ZERO, x: Point3::X, y: Point3::Y, z: Point3::Z };

    /// The frame with unit axis `z`, and its x as near to `towards` as can be.
    pub fn new(origin: Point3, z: Point3, towards: Point3) -> Self {
        let flat = towards - z * towards.dot(z);
        let x = if flat.length() > 1e-9 { flat.normalize() } else { z.any_orthonormal_vector() };
        Self { origin, x, y: z.cross(x), z }
    }

    /// Whether its axes are left-handed, as those of a mirrored instance are.
    pub fn is_mirrored(&self) -> bool {
        self.x.cross(self.y).dot(self.z) < 0.0
    }

    /// A direction along this frame's axes.
    #[inline]
    pub fn local_direction(&self, direction: Point3) -> Point3 {
        Point3::new(direction.dot(self.x), direction.dot(self.y), direction.dot(self.z))
    }

    /// A point's coordinates in this frame.
    #[inline]
    pub fn local(&self, point: Point3) -> Point3 {
        self.local_direction(point - self.origin)
    }

    /// A point as seen down the z axis.
    #[inline]
    pub fn plan(&self, point: Point3) -> Point {
        self.local(point).truncate()
    }

    /// The direction that has these components in this frame.
    #[inline]
    pub fn world_direction(&self, local: Point3) -> Point3 {
        self.x * local.x + self.y * local.y + self.z * local.z
    }

    /// The point that has these coordinates in this frame.
    #[inline]
    pub fn world(&self, local: Point3) -> Point3 {
        self.origin + self.world_direction(local)
    }

    /// The frame that stands in this one as `inner` stands in the world.
    pub fn then(&self, inner: &Self) -> Self {
        let [x, y, z] = [inner.x, inner.y, inner.z].map(|axis| self.world_direction(axis));
        Self { origin: self.world(inner.origin), x, y, z }
    }

    /// The world as this frame sees it.
    pub fn inverse(&self) -> Self {
        let [x, y, z] = Point3::AXES.map(|axis| self.local_direction(axis));
        Self { origin: self.local(Point3::ZERO), x, y, z }
    }
}
