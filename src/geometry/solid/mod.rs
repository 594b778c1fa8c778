//! Solids as CAD systems describe them: faces on surfaces, bounded by edges on curves.

mod chart;
mod curve;
mod edge;
mod enclosure;
mod level_set;
mod mesh;
mod patch;
mod recognise;
mod relief;
mod shadow;
mod spline;
mod surface;

use std::sync::OnceLock;

use rayon::prelude::*;

pub use curve::Curve;
pub use edge::Edge;

pub use shadow::{FaceView, Facing, View};
pub use spline::{Knots, SplineCurve, SplineSurface};
pub use surface::Surface;

use super::{Point, Point3};
use patch::Patch;

/// A right-handed set of unit axes at a point.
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

    /// A direction along this frame's axes.
    pub fn local_direction(&self, direction: Point3) -> Point3 {
        Point3::new(direction.dot(self.x), direction.dot(self.y), direction.dot(self.z))
    }

    /// A point's coordinates in this frame.
    pub fn local(&self, point: Point3) -> Point3 {
        self.local_direction(point - self.origin)
    }

    /// A point as seen down the z axis.
    pub fn plan(&self, point: Point3) -> Point {
        self.local(point).truncate()
    }

    /// The direction that has these components in this frame.
    pub fn world_direction(&self, local: Point3) -> Point3 {
        self.x * local.x + self.y * local.y + self.z * local.z
    }

    /// The point that has these coordinates in this frame.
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

/// An edge as one face's boundary travels it.
#[derive(Clone, Copy, Debug)]
pub struct EdgeUse {
    /// Its place in [`Solid::edges`].
    pub edge: usize,
    /// Whether the boundary runs from the edge's start to its end.
    pub forward: bool,
}

/// A bounded part of a surface.
#[derive(Debug)]
pub struct Face {
    /// Its number in the file, for messages.
    pub id: u64,
    /// What it lies on.
    pub surface: Surface,
    /// Whether the surface's normal points out of the material.
    pub outward: bool,
    /// Its boundaries. Seen from outside, the face is on their left.
    pub loops: Vec<Vec<EdgeUse>>,
    patch: OnceLock<Option<Patch>>,
}

impl Face {
    /// A face on the surface within the loops.
    pub fn new(id: u64, surface: Surface, outward: bool, loops: Vec<Vec<EdgeUse>>) -> Self {
        Self { id, surface, outward, loops, patch: OnceLock::new() }
    }

    /// The numbers of its edges.
    pub fn edges(&self) -> impl Iterator<Item = usize> {
        self.loops.iter().flatten().map(|used| used.edge)
    }

    /// The normal that points out of the material, if the face is flat.
    pub fn flat_normal(&self) -> Option<Point3> {
        let Surface::Plane(frame) = &self.surface else { return None };
        Some(if self.outward { frame.z } else { -frame.z })
    }

    /// For the commonest curved face, a cylinder between circles and lines, whether its loops run
    /// anticlockwise about the surface's normal. This spares such faces a patch.
    fn circles_anticlockwise(&self, edges: &[Edge]) -> Option<bool> {
        let Surface::Cylinder(frame, _) = &self.surface else { return None };
        let mut area = 0.0;
        for used in self.loops.iter().flatten() {
            let edge = &edges[used.edge];
            let turn = match &edge.curve {
                Curve::Line { .. } => 0.0,
                Curve::Ellipse { x, y, .. } if x.dot(frame.z).hypot(y.dot(frame.z)) < 1e-6 => {
                    (edge.to - edge.from) * x.cross(*y).dot(frame.z).signum()
                }
                _ => return None,
            };
            area -= frame.local(edge.start).z * if used.forward { turn } else { -turn };
        }
        (area.abs() > 1e-6).then_some(area > 0.0)
    }

    /// The face in its surface's parameters; `None` if its edges do not lie on the surface.
    fn patch(&self, edges: &[Edge]) -> Option<&Patch> {
        self.patch.get_or_init(|| Patch::new(self, edges)).as_ref()
    }
}

/// One closed body.
#[derive(Debug, Default)]
pub struct Solid {
    /// Every edge, once.
    pub edges: Vec<Edge>,
    /// Every face, those of inner voids too.
    pub faces: Vec<Face>,
}

impl Solid {
    /// The area of one loop as a vector, along the normal that sees it anticlockwise.
    pub fn loop_area(&self, uses: &[EdgeUse]) -> Point3 {
        let swept = |used: &EdgeUse| {
            let area = self.edges[used.edge].area_from(self.edges[uses[0].edge].start);
            if used.forward { area } else { -area }
        };
        uses.iter().map(swept).sum()
    }

    /// The plane of a face that has only its loops, which must not be empty.
    pub fn plane_through(&self, loops: &[Vec<EdgeUse>]) -> Surface {
        let normal =
            loops.iter().map(|uses| self.loop_area(uses)).sum::<Point3>().normalize_or(Point3::Z);
        Surface::Plane(Frame::new(self.edges[loops[0][0].edge].start, normal, Point3::X))
    }

    /// Sets each curved face's outside to the side from which its loops run anticlockwise.
    pub fn orient_curved_faces_by_loops(&mut self) {
        self.faces.par_iter_mut().filter(|face| face.flat_normal().is_none()).for_each(|face| {
            let by_patch = || {
                face.patch(&self.edges)
                    .filter(|patch| !patch.rings.is_empty())
                    .map(|patch| patch.is_anticlockwise)
            };
            face.outward =
                face.circles_anticlockwise(&self.edges).or_else(by_patch).unwrap_or(face.outward);
        });
    }

    /// The angle through which a round face goes about its axis.
    pub fn turn_of(&self, face: &Face) -> f64 {
        face.patch(&self.edges).map_or(0.0, |patch| patch.bounds.size().x)
    }

    /// The area of a face: exact if it is flat, else close.
    pub fn face_area(&self, face: &Face) -> f64 {
        match &face.surface {
            Surface::Plane(_) => {
                face.loops.iter().map(|l| self.loop_area(l)).sum::<Point3>().length()
            }
            _ => face.patch(&self.edges).map_or(0.0, |patch| patch.area(&face.surface)),
        }
    }
}
