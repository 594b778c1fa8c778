//! Solids as CAD systems describe them: faces on surfaces, bounded by edges on curves.

mod barrel;
mod body;
mod chart;
mod column;
mod curve;
mod edge;
mod enclosure;
mod facing;
mod frame;
mod level_set;
mod mesh;
mod mirror;
mod outside;
mod patch;
mod recognise;
mod relief;
mod settle;
mod shadow;
mod sight;
mod soundings;
mod spline;
mod surface;
mod view;

use std::sync::OnceLock;

pub use body::Body;
pub use column::Column;
pub use curve::Curve;
pub use edge::Edge;
pub use facing::Facing;
pub use frame::Frame;
pub use sight::Probe;
pub use soundings::{Facets, Sounding};
pub use spline::{Knots, SplineCurve, SplineSurface};
pub use surface::Surface;
pub use view::{FaceView, View};

use crate::geometry::{Point, Point3};
use patch::Patch;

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
    /// For each edge, the faces on its two sides. At a seam they are the same.
    pub fn faces_by_edge(&self) -> Vec<[usize; 2]> {
        let mut sharing = vec![None; self.edges.len()];
        for (number, face) in self.faces.iter().enumerate() {
            for edge in face.edges() {
                sharing[edge].get_or_insert([number; 2])[1] = number;
            }
        }
        sharing.into_iter().map(Option::unwrap_or_default).collect()
    }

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

    /// The angle through which a round face goes about its axis.
    pub fn turn_of(&self, face: &Face) -> f64 {
        if let Some(barrel) = self.as_barrel(face) {
            return barrel.turn;
        }
        face.patch(&self.edges).map_or(0.0, |patch| patch.bounds.size().x)
    }

    /// The radius of the largest ball that fits all of a face's hollows. Infinite if it has none.
    pub fn tightest_hollow(&self, face: &Face) -> f64 {
        let Some(patch) = face
            .flat_normal()
            .is_none()
            .then(|| face.patch(&self.edges))
            .flatten()
            .filter(|patch| !patch.rings.is_empty())
        else {
            return f64::INFINITY;
        };
        let (tiles, sign) = (patch.tiles(), if face.outward { -1.0 } else { 1.0 });
        let mut tightest: f64 = 0.0;
        for tile in tiles.iter().step_by(tiles.len().div_ceil(40) | 1) {
            for step in [Point::X, Point::Y].map(|way| way * tile.size() / 4.0) {
                let [from, to] = [tile.centre() - step, tile.centre() + step];
                let chord =
                    patch.chart.point(&face.surface, to) - patch.chart.point(&face.surface, from);
                let turn =
                    patch.chart.normal(&face.surface, to) - patch.chart.normal(&face.surface, from);
                tightest = tightest.max(sign * turn.dot(chord) / chord.length_squared().max(1e-12));
            }
        }
        1.0 / tightest.max(1e-300)
    }

    /// The area of a face: exact if it is flat, else close.
    pub fn face_area(&self, face: &Face) -> f64 {
        match &face.surface {
            Surface::Plane(_) => {
                face.loops.iter().map(|l| self.loop_area(l)).sum::<Point3>().length()
            }
            _ if let Some(barrel) = self.as_barrel(face) => barrel.area,
            _ => face.patch(&self.edges).map_or(0.0, |patch| patch.area(&face.surface)),
        }
    }
}
