//! A body as a planner sets it up: its features and terraces, its holes, and what is left out.

mod air;
mod bands;
mod feet;
mod floor;
mod holes;
mod ids;
mod leftovers;
mod level;
mod prism;
mod remains;
mod setup;
mod setups;
mod shadows;
mod strays;
mod surfacing;
mod sweep;
mod terraces;
#[cfg(test)]
mod tests;
mod up;
mod void;
mod walls;
mod warning;
mod workholding;

use std::sync::Arc;

use oxc_index::IndexVec;

pub use feet::FloorCorner;
pub use floor::Floor;
pub use holes::{Drilling, Hole};
pub use ids::{FeatureId, LevelId, SetupId};
pub use level::{Feature, Level, Levels};
pub use prism::Prism;
pub use setup::Setup;
pub use surfacing::{Shape, Surfacing};
pub use sweep::End;
pub use void::Void;
pub use warning::{Warning, WarningKind};
pub use workholding::{Further, Length, Slicing, Stock, Up, Workholding};

use crate::geometry::tolerance::LEVEL;
use crate::geometry::{Point3, Region};
use crate::solid::{Body, Column, FaceView, Facets, Facing, Frame, View};
use remains::{Remains, Traces};
use setup::Sweeping;
use shadows::{Shadow, Shadows};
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
    pub setups: IndexVec<SetupId, Setup>,

    /// All that is milled: side by side, and each slab after the one above it.
    pub levels: Levels,
    pub features: IndexVec<FeatureId, Feature>,
    pub feature_of: IndexVec<LevelId, FeatureId>,
    /// The stock less the solid, in mm³.
    pub to_remove: f64,
    /// What drills and countersinks remove, in mm³.
    pub drilled: f64,
    /// Whether a face above the table can be seen from below, so that turning it over may gain.
    pub has_underside: bool,
    /// The setup that makes each face. Empty unless the setups were shared out among the faces.
    pub makers: Vec<Option<SetupId>>,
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
        let frame = up::frame(body, slicing.workholding.up);
        let view = View::new(&body.solid, frame).map_err(SliceError::FaceIsAstray)?;
        let (columns, thickness) = (view.columns(), view.thickness());
        let shadows =
            Shadows::new(&view, |face| columns[face].area * thickness - columns[face].volume);
        if thickness <= LEVEL || shadows.all.is_empty() {
            return Err(SliceError::BodyIsFlat);
        }
        let along_axis = body.placement.world_direction(frame.z).abs().max_element() > 1.0 - 1e-12;
        let stock = slicing.workholding.stock.section(&shadows, along_axis);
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
        let in_levels: f64 =
            part.levels.iter().map(|level| level.area * level.solid_height()).sum();
        remains.account_for(
            &mut part.warnings,
            &view,
            &columns,
            to_remove - in_levels - part.drilled,
        );
        for place in part.warnings.iter_mut().flat_map(|warning| &mut warning.places) {
            *place = body.placement.world(*place);
        }
        for (up, _) in &mut part.gains {
            *up = setup::in_file(body, *up);
        }
        level::share_out(&mut part.levels);
        (part.features, part.feature_of) = level::features(&part.levels);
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
                (Sweeping::new(shadows, stock, slicing, |_, role| role), part.setups.is_empty());
            let (strays, walls) = rayon::join(|| sweeping.strays(shadows), || Walls::new(shadows));
            traces.strays.extend(strays);
            traces.remains.add_setup(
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
                part.add_setup(body, shadows, sweeping, &walls);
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
        if slicing.workholding.flip {
            // All outside the silhouette has gone with the first side, and nothing else can be
            // reached from both.
            add(self, &below, shadows.silhouette().mirrored());
            others.push(turned.z);
        } else {
            traces.remains.add_setup(&below, Vec::new(), &[]);
        }
        self.gains = setups::gain::of_more_sides(&Facets::new(&body.solid), &frame, &others);
        Ok(leftovers::kinds(view, Some(&below), slicing.workholding.flip))
    }

    /// The void of each slab once, with the slabs that lie in it.
    pub fn voids(&self) -> Vec<(&Arc<Void>, Vec<LevelId>)> {
        let mut places = rustc_hash::FxHashMap::default();
        let mut voids: Vec<(_, Vec<LevelId>)> = Vec::new();
        for (i, level) in self.levels.iter_enumerated() {
            let place = *places.entry(Arc::as_ptr(&level.void)).or_insert(voids.len());
            if place == voids.len() {
                voids.push((&level.void, Vec::new()));
            }
            voids[place].1.push(i);
        }
        voids
    }

    pub fn first_setup(&self) -> &Setup {
        &self.setups[SetupId::FIRST]
    }

    pub fn terrace_count(&self, feature: &Feature) -> usize {
        feature.levels.iter().filter(|&&level| self.levels[level].is_terrace()).count()
    }

    /// The group that a slab is part of.
    pub fn feature(&self, level: LevelId) -> &Feature {
        &self.features[self.feature_of[level]]
    }
}
