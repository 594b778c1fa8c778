//! A body as a planner sets it up: its features and terraces, its holes, and what is left out.

mod air;
mod bands;
mod floor;
mod holes;
mod ids;
mod leftovers;
mod levels;
mod remains;
mod setup;
mod shadows;
mod slab;
mod strays;
mod sweep;
#[cfg(test)]
mod tests;
mod up;
mod void;
mod walls;
mod warning;

use std::sync::Arc;

use oxc_index::IndexVec;

pub use floor::Floor;
pub use holes::{Drilling, Hole};
pub use ids::{GroupId, SideId, SlabId};
pub use setup::{Setup, Slicing, Stock, Up};
pub use slab::{Group, Slab, Slabs};
pub use sweep::End;
pub use void::Void;
pub use warning::{Warning, WarningKind};

use crate::geometry::tolerance::LEVEL;
use crate::geometry::{Point3, Region};
use crate::solid::{Body, FaceView, Facing, Frame, View};
use remains::Remains;
use shadows::{Shadow, Shadows};
use sweep::{Crossing, Sweep};
use walls::Walls;

/// Why a body cannot be sliced.
#[derive(Debug, thiserror::Error)]
pub enum SliceError {
    /// A face is faulty.
    #[error("the edges of face #{0} do not lie on its surface")]
    FaceIsAstray(u64),
    /// The body encloses nothing.
    #[error("it has no thickness")]
    BodyIsFlat,
}

/// The part as it is clamped for one run of the machine.
#[derive(Debug)]
pub struct Side {
    /// The plan view's axes, in the solid's own coordinates. z is up.
    pub frame: Frame,
    /// Up, in the file's coordinates.
    pub up: Point3,
    /// The z of the highest point, from which depths are measured.
    pub top: f64,
    /// The stock's section.
    pub stock: Region,
    /// The holes that are drilled from this side, smallest first.
    pub drilled: Vec<Hole>,
    /// The holes that a drill could make, and that are milled.
    pub undrilled: Vec<Hole>,
    /// The greatest height of a terrace. It is more than was asked for if that gave too many.
    pub terrace: f64,
}

/// A body set up and sliced.
#[derive(Debug, Default)]
pub struct Part {
    /// The first side, and the second if the part is turned over.
    pub sides: IndexVec<SideId, Side>,
    /// From its highest point to its lowest.
    pub thickness: f64,
    /// All that is milled: side by side, and each slab after the one above it.
    pub slabs: Slabs,
    pub groups: IndexVec<GroupId, Group>,
    pub group_of: IndexVec<SlabId, GroupId>,
    /// The stock less the solid, in mm³.
    pub to_remove: f64,
    /// What drills and countersinks remove, in mm³.
    pub drilled: f64,
    /// Whether a face above the table can be seen from below, so that turning it over may gain.
    pub has_underside: bool,
    /// What the plan leaves out.
    pub warnings: Vec<Warning>,
}

/// What slicing a side gives beside its slabs.
#[derive(Default)]
struct Traces {
    crossings: Vec<Crossing>,
    strays: Vec<Point3>,
    /// With the second side, these include holes that the first has drilled through.
    drilled: Vec<Hole>,
}

impl Part {
    /// Sets the body up and finds its features and terraces.
    pub fn new(body: &Body, slicing: &Slicing) -> Result<Self, SliceError> {
        let frame = up::frame(body, slicing.setup.up);
        let view = View::new(&body.solid, frame).map_err(SliceError::FaceIsAstray)?;
        let (columns, thickness) = (view.columns(), view.thickness());
        let shadows =
            Shadows::new(&view, |face| columns[face].area * thickness - columns[face].volume);
        if thickness <= LEVEL || shadows.all.is_empty() {
            return Err(SliceError::BodyIsFlat);
        }
        let along_axis = body.placement.world_direction(frame.z).abs().max_element() > 1.0 - 1e-12;
        let stock = slicing.setup.stock.section(&shadows, along_axis);
        let solid: f64 = columns.iter().map(|column| column.volume).sum();
        let to_remove = (stock.area() * thickness - solid).max(0.0);
        let mut part = Self { thickness, to_remove, ..Self::default() };

        let Traces { crossings, mut strays, drilled } =
            part.add_side(body, &shadows, stock, slicing);
        let mut remains = Remains::new(&view);
        remains.add_side(&shadows, crossings, &drilled);

        let turned = Frame { y: -frame.y, z: -frame.z, ..frame };
        let hangs = |face: &FaceView| match face.facing {
            Facing::Ceiling => face.bottom > view.heights().0 + LEVEL,
            facing => matches!(facing, Facing::Down | Facing::Both),
        };
        let underside = view.faces.iter().any(hangs).then(|| View::new(&body.solid, turned));
        let underside = underside.transpose().map_err(SliceError::FaceIsAstray)?;
        let below = underside.as_ref().map(|view| Shadows::new(view, |face| -columns[face].volume));
        if let Some(below) = &below {
            let is_clear = |shadow: &Shadow| shadow.bottom > LEVEL && below.is_in_sight(shadow);
            part.has_underside = below.all.iter().any(is_clear);
            let mut traces = Traces::default();
            if slicing.setup.flip {
                // All outside the silhouette has gone with the first side, and nothing else can be
                // reached from both.
                traces = part.add_side(body, below, shadows.silhouette().mirrored(), slicing);
            }
            strays.extend(traces.strays);
            remains.add_side(below, traces.crossings, &traces.drilled);
        }

        part.warnings.extend(Warning::at(WarningKind::Untraced, strays));
        part.warnings.extend(leftovers::of(&view, below.as_ref(), slicing.setup.flip));
        let in_slabs: f64 = part.slabs.iter().map(|slab| slab.area * slab.height()).sum();
        remains.account_for(
            &mut part.warnings,
            &view,
            &columns,
            to_remove - in_slabs - part.drilled,
        );
        for place in part.warnings.iter_mut().flat_map(|warning| &mut warning.places) {
            *place = body.placement.world(*place);
        }
        slab::share_out(&mut part.slabs);
        (part.groups, part.group_of) = slab::groups(&part.slabs);
        Ok(part)
    }

    /// Adds the side, unless it is a second one with nothing to do.
    fn add_side(
        &mut self,
        body: &Body,
        shadows: &Shadows,
        stock: Region,
        slicing: &Slicing,
    ) -> Traces {
        let (view, is_first) = (shadows.view, self.sides.is_empty());
        let faces_by_edge = body.solid.faces_by_edge();
        let (drilled, mut undrilled): (Vec<_>, Vec<_>) = (holes::of(shadows, &faces_by_edge)
            .into_iter())
        .partition(|hole| slicing.drilling.drills(hole.diameter));
        let roles = levels::roles(shadows, &faces_by_edge, &drilled);
        let terrace = levels::step(shadows, &roles, slicing.terrace);
        let swept = Sweep::new(shadows, &roles, terrace, &stock, &drilled).run();
        let ((air, strays), walls) = rayon::join(
            || (air::of(shadows, &swept, &stock), strays::of(view, &swept.cuts)),
            || Walls::new(shadows),
        );
        let slabs =
            slab::slabs(swept.cuts, air, &walls, self.sides.next_idx(), self.slabs.next_idx());

        let is_own = |hole: &Hole| is_first || !hole.is_through;
        let removed = |hole: &Hole| {
            let barrel = std::f64::consts::PI * hole.circle().radius.powi(2);
            let own = hole.volume + hole.mouth.volume;
            if is_own(hole) { own } else { own - barrel * (hole.depth - hole.mouth.depth) }
        };
        self.drilled += drilled.iter().map(removed).sum::<f64>();
        undrilled.retain(is_own);
        let own: Vec<_> = drilled.iter().filter(|hole| is_own(hole)).cloned().collect();
        let has_work = !slabs.is_empty() || drilled.iter().any(|hole| removed(hole) > 0.001);
        if is_first || has_work {
            let up = body.placement.world_direction(view.frame.z);
            self.slabs.extend(slabs);
            self.sides.push(Side {
                frame: view.frame,
                up: up.map(|x| if x.abs() < 1e-12 { 0.0 } else { x }).normalize(),
                top: view.heights().1,
                stock,
                drilled: own,
                undrilled,
                terrace,
            });
        }
        Traces { crossings: swept.crossings, strays, drilled }
    }

    /// The void of each slab once, with the slabs that lie in it.
    pub fn voids(&self) -> Vec<(&Arc<Void>, Vec<SlabId>)> {
        let mut places = rustc_hash::FxHashMap::default();
        let mut voids: Vec<(_, Vec<SlabId>)> = Vec::new();
        for (i, slab) in self.slabs.iter_enumerated() {
            let place = *places.entry(Arc::as_ptr(&slab.void)).or_insert(voids.len());
            if place == voids.len() {
                voids.push((&slab.void, Vec::new()));
            }
            voids[place].1.push(i);
        }
        voids
    }

    pub fn first_side(&self) -> &Side {
        &self.sides[SideId::FIRST]
    }

    pub fn terrace_count(&self, group: &Group) -> usize {
        group.slabs.iter().filter(|&&slab| self.slabs[slab].is_terrace()).count()
    }

    /// The group that a slab is part of.
    pub fn group(&self, slab: SlabId) -> &Group {
        &self.groups[self.group_of[slab]]
    }
}
