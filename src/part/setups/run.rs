//! One setup, swept as if it were the only one.

use super::cleared::{Cleared, axes_of};
use super::faces::{Finish, Sight};
use crate::geometry::{Contour, Region};
use crate::part::Prism;
use crate::part::setup::SlicedSetup;
use crate::part::slice::ProjectedFaces;

pub struct Run<'a> {
    pub shadows: &'a ProjectedFaces<'a>,
    pub sweeping: SlicedSetup,
    pub sight: Sight,
    /// What it sees, and leaves to the opposite setup.
    pub far_halves: Vec<Prism>,
}

impl Run<'_> {
    /// All the air that it would make. The steps that terraces leave count as gone, since they are a
    /// finishing tool's work, unless a later setup has that slope as a floor or a wall.
    pub fn cleared(&self, place: usize, finishes: &[Finish]) -> Cleared {
        let SlicedSetup { sweep, drilled, .. } = &self.sweeping;
        let mut prisms: Vec<_> = sweep.levels.iter().map(|cut| cut.prism()).collect();
        let is_finished_later =
            |&face: &usize| matches!(finishes[face], Finish::Clean(maker) if maker > place);
        let rims =
            sweep.terrace_steps.iter().filter(|rim| !rim.faces.iter().any(is_finished_later));
        prisms.extend(rims.map(|rim| rim.prism.clone()));
        for hole in drilled {
            for (circle, floor) in
                [(hole.circle(), hole.depth), (hole.countersink_circle(), hole.top_depth)]
            {
                if floor > hole.countersink.depth {
                    prisms.push(Prism {
                        top: hole.countersink.depth,
                        floor,
                        section: Region::from_iter([Contour::circle(circle)]),
                    });
                }
            }
        }
        Cleared::new(axes_of(self.shadows.view), prisms).without(&self.far_halves)
    }
}
