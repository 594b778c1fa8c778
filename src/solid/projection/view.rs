//! A solid seen from above: the orientation and heights of each face, and the plan view of its edges.

use std::sync::OnceLock;

use rayon::prelude::*;

use super::extremes::{CurvedFace, Extremes};
use super::{FaceSamples, Facing};
use crate::geometry::fit::Fitted;
use crate::geometry::polygon::Ring;
use crate::geometry::tolerance::{SAME_HEIGHT, WELD};
use crate::geometry::{Bounds, BoundsIndex, Contour, Element, Point3, Region};
use crate::solid::{EdgeUse, Face, Frame, Solid, Surface};

/// A plane can be horizontal only if its unit normal's z exceeds this (within about 2.6°).
const MIN_FLOOR_NORMAL_Z: f64 = 0.999;

/// A face can be vertical only if the sine of its lean is under this (about 0.6°).
const MAX_WALL_LEAN: f64 = 0.01;

/// One face seen from above.
#[derive(Debug)]
pub struct FaceView {
    /// The face's orientation.
    pub facing: Facing,
    /// The height of the face's lowest point.
    pub bottom: f64,
    /// The height of the face's highest point.
    pub top: f64,
    /// `None` for a plane, and for a cylinder or extrusion with a vertical axis.
    pub(super) extremes: Option<Extremes>,
}

/// What the sections of a curved face at all heights have in common.
pub(super) struct UpwardPart {
    /// The values of u and v at which the face is sampled.
    pub grid: [Vec<f64>; 2],
    /// The height at each node of that grid, computed for the first section.
    pub heights: OnceLock<Vec<f64>>,
    /// The part of the face that points up, in (u, v).
    pub rings: Vec<Ring>,
    /// The box around each segment of the rings.
    pub boundary: BoundsIndex,
}

impl UpwardPart {
    pub fn new(rings: Vec<Ring>, grid: [Vec<f64>; 2]) -> Self {
        let boxes =
            rings.iter().flatten().map(|segment| Bounds::around([segment.start, segment.end]));
        Self { boundary: BoundsIndex::new(boxes), rings, grid, heights: OnceLock::new() }
    }
}

/// A solid seen down the z axis of a frame.
pub struct View<'a> {
    /// The solid.
    pub solid: &'a Solid,
    /// The axes of the plan view.
    pub frame: Frame,
    /// The orientation and heights of each face.
    pub faces: Vec<FaceView>,
    /// The least and greatest height of each edge.
    pub edge_heights: Vec<(f64, f64)>,
    /// The plan view of each edge, computed on first use.
    projected_edges: Vec<OnceLock<Vec<Fitted>>>,
    /// For each curved face, computed on first use.
    pub(super) upward_parts: Vec<OnceLock<Box<UpwardPart>>>,
    heights: (f64, f64),
}

impl<'a> View<'a> {
    /// Classifies every face. The error is the [`Face::id`] of a face whose edges are off its surface.
    pub fn new(solid: &'a Solid, frame: Frame) -> Result<Self, u64> {
        Self::with_samples(solid, &FaceSamples::NOT_KEPT, frame)
    }

    /// The same, but quicker if other views have used these samples.
    pub fn with_samples(
        solid: &'a Solid,
        samples: &FaceSamples,
        frame: Frame,
    ) -> Result<Self, u64> {
        let edge_heights: Vec<_> =
            solid.edges.par_iter().map(|edge| edge.heights(&frame)).collect();
        let faces: Vec<_> = solid
            .faces
            .par_iter()
            .enumerate()
            .map(|(index, face)| {
                view_face(solid, samples, index, &frame, &edge_heights).ok_or(face.id)
            })
            .collect();
        let faces: Vec<FaceView> = faces.into_iter().collect::<Result<_, _>>()?;
        let projected_edges = solid.edges.iter().map(|_| OnceLock::new()).collect();
        let heights = overall_range(faces.iter().map(|face| (face.bottom, face.top)));
        let upward_parts = faces.iter().map(|_| OnceLock::new()).collect();
        Ok(Self { solid, frame, faces, edge_heights, projected_edges, upward_parts, heights })
    }

    /// The heights of the solid's lowest and highest points.
    pub fn heights(&self) -> (f64, f64) {
        self.heights
    }

    /// The axes of the plan view, with their zero moved to the height of the highest point.
    pub fn axes(&self) -> Frame {
        Frame { origin: self.frame.world(Point3::Z * self.heights.1), ..self.frame }
    }

    /// How far a height is below the highest point.
    pub fn depth(&self, height: f64) -> f64 {
        self.heights.1 - height
    }

    /// The distance from the solid's highest point to its lowest.
    pub fn thickness(&self) -> f64 {
        self.depth(self.heights.0)
    }

    /// An edge's plan view.
    pub fn edge_elements(&self, edge: usize) -> impl Iterator<Item = Element> {
        self.projected_edge(edge).iter().map(|fitted| fitted.element)
    }

    pub(super) fn projected_edge(&self, edge: usize) -> &[Fitted] {
        self.projected_edges[edge].get_or_init(|| self.solid.edges[edge].project(&self.frame))
    }

    /// The region within the plan view of a face's edges.
    pub fn outline(&self, face: &Face) -> Region {
        let region: Region = face.loops.iter().map(|uses| self.project_loop(uses)).collect();
        if region.area() < 0.0 { region.reversed().collect() } else { region }
    }

    fn project_loop(&self, uses: &[EdgeUse]) -> Contour {
        let mut chain: Vec<Element> = Vec::new();
        for used in uses {
            let elements = self.projected_edge(used.edge).iter().map(|fitted| fitted.element);
            if used.forward {
                chain.extend(elements);
            } else {
                chain.extend(elements.rev().map(|element| element.reversed()));
            }
        }
        Contour::closing_gaps(&chain)
    }
}

/// Classifies a face and finds its heights. Returns `None` if its edges are off its surface.
fn view_face(
    solid: &Solid,
    samples: &FaceSamples,
    index: usize,
    frame: &Frame,
    edge_heights: &[(f64, f64)],
) -> Option<FaceView> {
    let face = &solid.faces[index];
    let (bottom, top) = overall_range(face.edges().map(|edge| edge_heights[edge]));
    if let Some(normal) = face.flat_normal() {
        return Some(view_flat_face(solid, face, frame, normal.dot(frame.z), bottom, top));
    }
    if let Surface::Cylinder(Frame { z: axis, .. }, _) | Surface::Extrusion(_, axis) = &face.surface
        && is_vertical(axis.cross(frame.z).length(), top - bottom)
    {
        return Some(FaceView { facing: Facing::Wall, bottom, top, extremes: None });
    }
    let trimmed = face.trimmed(&solid.edges)?;
    let extremes =
        Extremes::new(CurvedFace { face, trimmed, frame }, &samples.of(index, face, trimmed));
    // A cylinder is straight along its axis, so its highest and lowest points lie on its edges.
    // Those are exact, while the samples follow a polygon that may stray past them.
    let (bottom, top) = match face.surface {
        Surface::Cylinder(..) if bottom <= top => (bottom, top),
        _ => extremes.heights_with_edges(bottom, top),
    };
    let facing = match extremes.facing(top - bottom) {
        Facing::Up if top - bottom < SAME_HEIGHT => Facing::Floor,
        Facing::Down if top - bottom < SAME_HEIGHT => Facing::Ceiling,
        facing => facing,
    };
    Some(FaceView { facing, bottom, top, extremes: Some(extremes) })
}

/// `bottom` and `top` are the extreme heights of the face's edges.
fn view_flat_face(
    solid: &Solid,
    face: &Face,
    frame: &Frame,
    normal_z: f64,
    bottom: f64,
    top: f64,
) -> FaceView {
    let may_be_horizontal = normal_z.abs() > MIN_FLOOR_NORMAL_Z;
    let floor_or_ceiling = if normal_z > 0.0 { Facing::Floor } else { Facing::Ceiling };
    // A horizontal plane is a floor even if its edges are off it, so measure the plane itself.
    if let Surface::Plane(plane) = &face.surface
        && top - bottom >= SAME_HEIGHT / 2.0
        && may_be_horizontal
    {
        let points = face.edges().flat_map(|edge| solid.edges[edge].points());
        let heights = points.map(|point| frame.local(onto_plane(plane, point)).z);
        let (low, high) = overall_range(heights.map(|z| (z, z)));
        if high - low < SAME_HEIGHT {
            return FaceView { facing: floor_or_ceiling, bottom: low, top: high, extremes: None };
        }
    }
    let facing = if is_vertical(normal_z, top - bottom) {
        Facing::Wall
    } else if top - bottom < SAME_HEIGHT && may_be_horizontal {
        floor_or_ceiling
    } else if normal_z > 0.0 {
        Facing::Up
    } else {
        Facing::Down
    };
    FaceView { facing, bottom, top, extremes: None }
}

fn onto_plane(plane: &Frame, point: Point3) -> Point3 {
    point - plane.z * plane.local(point).z
}

/// Whether a face of this height leans so little that its plan view has no width. `lean` is the sine
/// of its angle from the vertical.
fn is_vertical(lean: f64, height: f64) -> bool {
    lean.abs() < MAX_WALL_LEAN && lean.abs() * height < WELD
}

/// The smallest (low, high) range that holds all the given ones.
fn overall_range(ranges: impl Iterator<Item = (f64, f64)>) -> (f64, f64) {
    ranges.fold((f64::MAX, f64::MIN), |all, range| (all.0.min(range.0), all.1.max(range.1)))
}
