//! One setup of a part: how it is sliced, and how the result is added to the part.

use rayon::prelude::*;

use super::faces::{RestVolumes, WallBottomEdges};
use super::holes::{self, Hole};
use super::slice::{self, FaceRole, ProjectedFaces, Sweep, SweepResult, VerticalWalls};
use super::{Part, Prism, Slicing, Surfacing, WarningKind};
use crate::geometry::{Point3, Region};
use crate::solid::{Body, Frame, View};

/// A component of a unit direction that is smaller than this is rounding error.
const DIRECTION_NOISE: f64 = 1e-12;

/// One clamping of the part.
#[derive(Debug)]
pub struct Setup {
    /// The axes of the plan view, in the solid's own coordinates. z is up.
    pub frame: Frame,
    /// The up direction, in the file's coordinates.
    pub up: Point3,
    /// The z of the part's highest point, from which depths are measured.
    pub top: f64,
    /// The distance from the part's highest point to its lowest, in mm.
    pub thickness: f64,
    /// The section of the stock.
    pub stock: Region,
    /// The holes that are drilled in this setup, smallest first.
    pub drilled: Vec<Hole>,
    /// The holes that an earlier setup has drilled, and that are countersunk in this one.
    pub countersunk: Vec<Hole>,
    /// The holes that a drill could make, but that are milled.
    pub undrilled: Vec<Hole>,
    /// All space that is accessible in this setup, whether or not earlier setups have cleared it.
    /// Empty if that is the same as the setup's levels.
    pub accessible_space: Vec<Prism>,
    /// The greatest height of a terrace, in mm. It exceeds the requested height if that would have
    /// given too many terraces.
    pub terrace_height: f64,
}

/// A setup that has been sliced but not yet added to the part. The fields are as in [`Setup`].
#[derive(Default)]
pub(super) struct SlicedSetup {
    pub stock: Region,
    pub sweep: SweepResult,
    pub drilled: Vec<Hole>,
    pub countersunk: Vec<Hole>,
    pub undrilled: Vec<Hole>,
    pub accessible_space: Vec<Prism>,
    pub terrace_height: f64,
}

/// What is recorded for the warnings while the setups are sliced.
pub(super) struct Diagnostics {
    pub rest_volumes: RestVolumes,
    /// The points at which the slicer's self-check failed.
    pub self_check_failures: Vec<Point3>,
}

impl SlicedSetup {
    /// Finds the holes and the levels. `adjust_role` is given each face's index in the solid with
    /// its default role, and returns the role to use.
    pub fn new(
        projected: &ProjectedFaces,
        stock: Region,
        slicing: &Slicing,
        adjust_role: impl Fn(usize, FaceRole) -> FaceRole,
    ) -> Self {
        let faces_by_edge = projected.view.solid.faces_by_edge();
        let holes = holes::find_holes(projected, &faces_by_edge).into_iter();
        let (drilled, undrilled): (Vec<_>, Vec<_>) =
            holes.partition(|hole| slicing.drilling.drills(hole.diameter));
        let mut roles = slice::face_roles(projected, &faces_by_edge, &drilled);
        for (role, face) in roles.iter_mut().zip(&projected.all) {
            *role = adjust_role(face.face, *role);
        }
        let terrace_height = slice::terrace_height(projected, &roles, slicing.terrace_height);
        let sweep = Sweep::new(projected, &roles, terrace_height, &stock, &drilled).run();
        Self { stock, sweep, drilled, undrilled, terrace_height, ..Self::default() }
    }

    /// Returns the points of the solid that the levels would cut away. There should be none.
    pub fn self_check(&self, projected: &ProjectedFaces) -> Vec<Point3> {
        slice::gouged_points(projected.view, &self.sweep.levels)
    }
}

impl Part {
    /// Finds the floor corners and the faces that need surfacing. `views` holds the view of each
    /// setup, and `kinds` the kind of warning for each face.
    pub(super) fn add_work_for_other_tools(
        &mut self,
        views: &[&View],
        kinds: &[Option<WarningKind>],
    ) {
        debug_assert_eq!(views.len(), self.setups.len());
        debug_assert_eq!(kinds.len(), self.setup_of_face.len());
        let edges: Vec<_> = views.par_iter().map(|view| WallBottomEdges::new(view)).collect();
        self.levels.raw.par_iter_mut().for_each(|level| {
            let edges = &edges[level.setup.index()];
            level.floor_corner =
                edges.floor_corner(&level.target, level.top_depth, level.floor_depth);
        });
        self.surfacing = (0..kinds.len())
            .into_par_iter()
            .filter_map(|face| self.surfacing_of(views, face, kinds[face]?))
            .collect();
    }

    /// Returns the surfacing work on a face, or `None` if no setup machines the face.
    fn surfacing_of(&self, views: &[&View], face: usize, kind: WarningKind) -> Option<Surfacing> {
        let setup = self.setup_of_face[face]?;
        Some(Surfacing::new(views[setup.index()], setup, &self.setups[setup].drilled, face, kind))
    }

    /// Appends a setup and its levels.
    pub(super) fn add_setup(
        &mut self,
        body: &Body,
        projected: &ProjectedFaces,
        sliced: SlicedSetup,
        walls: &VerticalWalls,
    ) {
        let view = projected.view;
        let open_voids = slice::find_open_voids(projected, &sliced.sweep, &sliced.stock);
        self.levels.extend(slice::build_levels(
            sliced.sweep.levels,
            open_voids,
            walls,
            self.setups.next_idx(),
            self.levels.next_idx(),
        ));
        self.setups.push(Setup {
            frame: view.frame,
            up: direction_in_file(body, view.frame.z),
            top: view.heights().1,
            thickness: view.thickness(),
            stock: sliced.stock,
            drilled: sliced.drilled,
            countersunk: sliced.countersunk,
            undrilled: sliced.undrilled,
            accessible_space: sliced.accessible_space,
            terrace_height: sliced.terrace_height,
        });
    }
}

/// Converts a direction from the solid's coordinates to the file's. Rounding error is removed, so
/// that a direction along one of the file's axes comes out exact.
pub(super) fn direction_in_file(body: &Body, direction: Point3) -> Point3 {
    body.placement
        .world_direction(direction)
        .map(|x| if x.abs() < DIRECTION_NOISE { 0.0 } else { x })
        .normalize()
}
