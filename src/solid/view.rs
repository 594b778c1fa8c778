//! A solid seen from above: how each face looks, and the plan view of its edges.

use std::sync::OnceLock;

use rayon::prelude::*;

use super::relief::Relief;
use super::{Face, Facing, Frame, Solid, Surface};
use crate::geometry::fit::Fitted;
use crate::geometry::tolerance::{LEVEL, WELD};
use crate::geometry::{Contour, Element, Point3, Region};

/// One face seen from above.
#[derive(Debug)]
pub struct FaceView {
    /// Which way it looks.
    pub facing: Facing,
    /// The height of its lowest point.
    pub bottom: f64,
    /// The height of its highest point.
    pub top: f64,
    pub(super) relief: Option<Relief>,
}

/// A solid seen down the z axis of a frame.
pub struct View<'a> {
    /// The solid.
    pub solid: &'a Solid,
    /// The axes of the plan view.
    pub frame: Frame,
    /// How each face looks.
    pub faces: Vec<FaceView>,
    /// The least and greatest height of each edge.
    pub edge_heights: Vec<(f64, f64)>,
    plans: Vec<OnceLock<Vec<Fitted>>>,
    heights: (f64, f64),
}

impl<'a> View<'a> {
    /// Looks at every face. The error is the number of a face whose edges are off its surface.
    pub fn new(solid: &'a Solid, frame: Frame) -> Result<Self, u64> {
        let heights: Vec<_> = solid.edges.par_iter().map(|edge| edge.heights(&frame)).collect();
        let look = |face: &Face| look_at(solid, face, &frame, &heights).ok_or(face.id);
        let faces: Vec<_> = solid.faces.par_iter().map(look).collect();
        let faces: Vec<FaceView> = faces.into_iter().collect::<Result<_, _>>()?;
        let plans = solid.edges.iter().map(|_| OnceLock::new()).collect();
        let whole = faces
            .iter()
            .fold((f64::MAX, f64::MIN), |all, face| (all.0.min(face.bottom), all.1.max(face.top)));
        Ok(Self { solid, frame, faces, edge_heights: heights, plans, heights: whole })
    }

    /// The heights of the solid's lowest and highest points.
    pub fn heights(&self) -> (f64, f64) {
        self.heights
    }

    /// How far a height is below the highest point.
    pub fn depth(&self, height: f64) -> f64 {
        self.heights.1 - height
    }

    /// From the highest point to the lowest.
    pub fn thickness(&self) -> f64 {
        self.depth(self.heights.0)
    }

    /// An edge's plan view.
    pub fn edge_elements(&self, edge: usize) -> impl Iterator<Item = Element> {
        self.edge_plan(edge).iter().map(|fitted| fitted.element)
    }

    pub(super) fn edge_plan(&self, edge: usize) -> &[Fitted] {
        self.plans[edge].get_or_init(|| self.solid.edges[edge].plan(&self.frame))
    }

    /// The region within the plan view of a face's edges.
    pub fn outline(&self, face: &Face) -> Region {
        let contour = |uses: &Vec<super::EdgeUse>| {
            let mut chain: Vec<Element> = Vec::new();
            for used in uses {
                let plan = self.edge_plan(used.edge).iter().map(|fitted| fitted.element);
                match used.forward {
                    true => chain.extend(plan),
                    false => chain.extend(plan.rev().map(|element| element.reversed())),
                }
            }
            Contour::closing(&chain)
        };
        let region: Region = face.loops.iter().map(contour).collect();
        if region.area() < 0.0 { region.reversed().collect() } else { region }
    }
}

fn look_at(solid: &Solid, face: &Face, frame: &Frame, heights: &[(f64, f64)]) -> Option<FaceView> {
    let (bottom, top) = face
        .edges()
        .map(|edge| heights[edge])
        .fold((f64::MAX, f64::MIN), |all, one| (all.0.min(one.0), all.1.max(one.1)));
    let plain = |facing| Some(FaceView { facing, bottom, top, relief: None });
    // Leaning by less than this moves nothing in the plan view.
    let upright = |lean: f64| lean.abs() < 0.01 && lean.abs() * (top - bottom) < WELD;
    if let Some(normal) = face.flat_normal() {
        let rise = normal.dot(frame.z);
        // A level plane is a floor, though its edges may stray from it.
        if let Surface::Plane(plane) = &face.surface
            && top - bottom >= LEVEL / 2.0
            && rise.abs() > 0.999
        {
            let onto = |point: Point3| frame.local(point - plane.z * plane.local(point).z).z;
            let points = face.edges().flat_map(|edge| solid.edges[edge].points());
            let (low, high) =
                points.map(onto).fold((f64::MAX, f64::MIN), |all, z| (all.0.min(z), all.1.max(z)));
            if high - low < LEVEL {
                let facing = if rise > 0.0 { Facing::Floor } else { Facing::Ceiling };
                return Some(FaceView { facing, bottom: low, top: high, relief: None });
            }
        }
        return plain(match (top - bottom < LEVEL && rise.abs() > 0.999, rise > 0.0) {
            _ if upright(rise) => Facing::Wall,
            (true, true) => Facing::Floor,
            (true, false) => Facing::Ceiling,
            (false, true) => Facing::Up,
            (false, false) => Facing::Down,
        });
    }
    if let Surface::Cylinder(Frame { z: axis, .. }, _) | Surface::Extrusion(_, axis) = &face.surface
        && upright(axis.cross(frame.z).length())
    {
        return plain(Facing::Wall);
    }
    let relief = Relief::new(face, face.patch(&solid.edges)?, frame);
    let (bottom, top) = (bottom.min(relief.bottom), top.max(relief.top));
    let facing = match relief.facing(top - bottom) {
        Facing::Up if top - bottom < LEVEL => Facing::Floor,
        Facing::Down if top - bottom < LEVEL => Facing::Ceiling,
        facing => facing,
    };
    Some(FaceView { facing, bottom, top, relief: Some(relief) })
}
