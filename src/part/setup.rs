//! One setup of a part: its holes and cuts as they are found, and the side that they make.

use rayon::prelude::*;

use super::feet::Feet;
use super::holes::{self, Hole};
use super::shadows::Shadows;
use super::sweep::{Role, Sweep, Swept};
use super::walls::Walls;
use super::{Part, Prism, Slicing, Surfacing, WarningKind, air, level, strays, terraces};
use crate::geometry::{Point3, Region};
use crate::solid::{Body, Frame, View};

/// The part as it is clamped for one run of the machine.
#[derive(Debug)]
pub struct Setup {
    /// The plan view's axes, in the solid's own coordinates. z is up.
    pub frame: Frame,
    /// Up, in the file's coordinates.
    pub up: Point3,
    /// The z of the highest point, from which depths are measured.
    pub top: f64,
    /// From its highest point to its lowest.
    pub thickness: f64,
    /// The stock's section.
    pub stock: Region,
    /// The holes that are drilled from this side, smallest first.
    pub drilled: Vec<Hole>,
    /// The holes that an earlier setup has drilled, and that are countersunk from this one.
    pub countersunk: Vec<Hole>,
    /// The holes that a drill could make, and that are milled.
    pub undrilled: Vec<Hole>,
    /// All that a later setup sees, with metal in it or not. Empty if that is its slabs.
    pub rooms: Vec<Prism>,
    /// The greatest height of a terrace. It is more than was asked for if that gave too many.
    pub terrace: f64,
}

/// A side in the making. Its fields are the side's.
#[derive(Default)]
pub(super) struct Sweeping {
    pub stock: Region,
    pub swept: Swept,
    pub drilled: Vec<Hole>,
    pub countersunk: Vec<Hole>,
    pub undrilled: Vec<Hole>,
    pub rooms: Vec<Prism>,
    pub terrace: f64,
}

impl Sweeping {
    /// `role` may change what a face means for the levels.
    pub fn new(
        shadows: &Shadows,
        stock: Region,
        slicing: &Slicing,
        role: impl Fn(usize, Role) -> Role,
    ) -> Self {
        let faces_by_edge = shadows.view.solid.faces_by_edge();
        let holes = holes::of(shadows, &faces_by_edge).into_iter();
        let (drilled, undrilled): (Vec<_>, Vec<_>) =
            holes.partition(|hole| slicing.drilling.drills(hole.diameter));
        let roles = terraces::roles(shadows, &faces_by_edge, &drilled).into_iter();
        let roles: Vec<_> =
            shadows.all.iter().zip(roles).map(|(shadow, own)| role(shadow.face, own)).collect();
        let terrace = terraces::step(shadows, &roles, slicing.terrace);
        let swept = Sweep::new(shadows, &roles, terrace, &stock, &drilled).run();
        Self { stock, swept, drilled, undrilled, terrace, ..Self::default() }
    }

    pub fn strays(&self, shadows: &Shadows) -> Vec<Point3> {
        strays::of(shadows.view, &self.swept.cuts)
    }
}

impl Part {
    /// `views` holds that of each side, and `kinds` each face's kind of warning.
    pub(super) fn add_work_for_other_tools(
        &mut self,
        views: &[&View],
        kinds: &[Option<WarningKind>],
    ) {
        let feet: Vec<_> = views.par_iter().map(|view| Feet::new(view)).collect();
        self.levels.raw.par_iter_mut().for_each(|level| {
            level.foot =
                feet[level.setup.index()].of(&level.target, level.top_depth, level.floor_depth);
        });
        let surfacing = |face: usize| {
            let setup = self.makers[face]?;
            Some(Surfacing::new(
                views[setup.index()],
                setup,
                &self.setups[setup].drilled,
                face,
                kinds[face]?,
            ))
        };
        self.surfacing = (0..kinds.len()).into_par_iter().filter_map(surfacing).collect();
    }

    pub(super) fn add_setup(
        &mut self,
        body: &Body,
        shadows: &Shadows,
        sweeping: Sweeping,
        walls: &Walls,
    ) {
        let Sweeping { stock, swept, drilled, countersunk, undrilled, rooms, terrace } = sweeping;
        let (view, air) = (shadows.view, air::of(shadows, &swept, &stock));
        self.levels.extend(level::levels(
            swept.cuts,
            air,
            walls,
            self.setups.next_idx(),
            self.levels.next_idx(),
        ));
        self.setups.push(Setup {
            frame: view.frame,
            up: in_file(body, view.frame.z),
            top: view.heights().1,
            thickness: view.thickness(),
            stock,
            drilled,
            countersunk,
            undrilled,
            rooms,
            terrace,
        });
    }
}

/// A direction of the solid in the file's coordinates, with no trace of rounding along its axes.
pub(super) fn in_file(body: &Body, direction: Point3) -> Point3 {
    body.placement
        .world_direction(direction)
        .map(|x| if x.abs() < 1e-12 { 0.0 } else { x })
        .normalize()
}
