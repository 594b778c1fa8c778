//! A body as a planner sets it up: its features and terraces, its holes, and what is left out.

mod air;
mod bands;
mod feet;
mod floor;
mod holes;
mod ids;
mod leftovers;
mod levels;
mod prism;
mod remains;
mod setup;
mod setups;
mod shadows;
mod side;
mod slab;
mod strays;
mod surfacing;
mod sweep;
#[cfg(test)]
mod tests;
mod up;
mod void;
mod walls;
mod warning;

use std::sync::Arc;

use oxc_index::IndexVec;

pub use feet::Foot;
pub use floor::Floor;
pub use holes::{Drilling, Hole};
pub use ids::{GroupId, SideId, SlabId};
pub use prism::Prism;
pub use setup::{Further, Length, Setup, Slicing, Stock, Up};
pub use side::Side;
pub use slab::{Group, Slab, Slabs};
pub use surfacing::{Shape, Surfacing};
pub use sweep::End;
pub use void::Void;
pub use warning::{Warning, WarningKind};

use crate::geometry::tolerance::LEVEL;
use crate::geometry::{Point3, Region};
use crate::solid::{Body, Column, FaceView, Facets, Facing, Frame, View};
use remains::{Remains, Traces};
use shadows::{Shadow, Shadows};
use side::Sweeping;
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

/// A body set up and sliced.
#[derive(Debug, Default)]
pub struct Part {
    /// Its setups, in their order.
    pub sides: IndexVec<SideId, Side>,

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
    /// The setup that makes each face. Empty unless the setups were shared out among the faces.
    pub makers: Vec<Option<SideId>>,
    /// Further setups that would remove more: each one's up in the file, and about how many mm³.
    pub gains: Vec<(Point3, f64)>,
    /// Empty unless other tools than end mills are planned.
    pub surfacing: Vec<Surfacing>,
    /// What end mills leave out.
    pub warnings: Vec<Warning>,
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
        let mut part = Self { to_remove, ..Self::default() };
        let mut traces = Traces { remains: Remains::new(&view), strays: Vec::new() };
        let kinds = if slicing.further == Further::None && !slicing.has_other_tools {
            part.add_top_and_bottom(body, &shadows, stock, slicing, &columns, &mut traces)?
        } else {
            setups::add_all(&mut part, body, &shadows, &stock, slicing, &mut traces)?
        };
        let Traces { remains, strays } = traces;
        part.warnings.extend(Warning::at(WarningKind::Untraced, strays));
        part.warnings.extend(leftovers::warnings(&body.solid, &kinds));
        let in_slabs: f64 = part.slabs.iter().map(|slab| slab.area * slab.solid_height()).sum();
        remains.account_for(
            &mut part.warnings,
            &view,
            &columns,
            to_remove - in_slabs - part.drilled,
        );
        for place in part.warnings.iter_mut().flat_map(|warning| &mut warning.places) {
            *place = body.placement.world(*place);
        }
        for (up, _) in &mut part.gains {
            *up = side::in_file(body, *up);
        }
        slab::share_out(&mut part.slabs);
        (part.groups, part.group_of) = slab::groups(&part.slabs);
        Ok(part)
    }

    /// Adds the first side, and the second if the part is flipped and that has work. Gives each
    /// face's kind of warning.
    fn add_top_and_bottom(
        &mut self,
        body: &Body,
        shadows: &Shadows,
        stock: Region,
        slicing: &Slicing,
        columns: &[Column],
        traces: &mut Traces,
    ) -> Result<Vec<Option<WarningKind>>, SliceError> {
        let (view, frame) = (shadows.view, shadows.view.frame);
        let mut add = |part: &mut Self, shadows: &Shadows, stock: Region| {
            let (mut sweeping, is_first) =
                (Sweeping::new(shadows, stock, slicing, |_, role| role), part.sides.is_empty());
            let (strays, walls) = rayon::join(|| sweeping.strays(shadows), || Walls::new(shadows));
            traces.strays.extend(strays);
            traces.remains.add_side(
                shadows,
                std::mem::take(&mut sweeping.swept.crossings),
                &sweeping.drilled,
            );
            // The first side has drilled all that goes through.
            let is_own = |hole: &Hole| is_first || !hole.is_through;
            let removed = |hole: &Hole| {
                let barrel = std::f64::consts::PI * hole.circle().radius.powi(2);
                let whole = hole.volume + hole.mouth.volume;
                if is_own(hole) { whole } else { whole - barrel * (hole.depth - hole.mouth.depth) }
            };
            part.drilled += sweeping.drilled.iter().map(removed).sum::<f64>();
            if is_first
                || !sweeping.swept.cuts.is_empty()
                || sweeping.drilled.iter().any(|hole| removed(hole) > 0.001)
            {
                sweeping.drilled.retain(is_own);
                sweeping.undrilled.retain(is_own);
                part.add_side(body, shadows, sweeping, &walls);
            }
        };
        add(self, shadows, stock);

        let hangs = |face: &FaceView| match face.facing {
            Facing::Ceiling => face.bottom > view.heights().0 + LEVEL,
            facing => matches!(facing, Facing::Down | Facing::Both),
        };
        if !view.faces.iter().any(hangs) {
            return Ok(leftovers::kinds(view, None, false));
        }
        let turned = Frame { y: -frame.y, z: -frame.z, ..frame };
        let underside = View::new(&body.solid, turned).map_err(SliceError::FaceIsAstray)?;
        let below = Shadows::new(&underside, |face| -columns[face].volume);
        let is_clear = |shadow: &Shadow| shadow.bottom > LEVEL && below.is_in_sight(shadow);
        self.has_underside = below.all.iter().any(is_clear);
        let mut others = Vec::new();
        if slicing.setup.flip {
            // All outside the silhouette has gone with the first side, and nothing else can be
            // reached from both.
            add(self, &below, shadows.silhouette().mirrored());
            others.push(turned.z);
        } else {
            traces.remains.add_side(&below, Vec::new(), &[]);
        }
        self.gains = setups::gain::of_more_sides(&Facets::new(&body.solid), &frame, &others);
        Ok(leftovers::kinds(view, Some(&below), slicing.setup.flip))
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
