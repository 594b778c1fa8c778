//! A body as a planner sets it up: its features and terraces, its holes, and the faces left
//! unmachined.
//!
//! [`slice`] cuts the stock into levels, [`holes`] finds what is drilled, and [`faces`] classifies
//! what flat end mills cannot finish. [`clearance`] checks that the other tools fit.

mod blank;
mod clearance;
mod faces;
mod first_setup;
mod holes;
mod ids;
mod setup;
mod slice;
mod suggested_setups;
#[cfg(test)]
mod tests;
mod up;
mod vise;
mod workholding;

use std::f64::consts::PI;
use std::sync::Arc;

use oxc_index::IndexVec;

pub use blank::{Blank, BlankKind, sides_of};
pub use clearance::{Misfit, ToolClearance};
pub use faces::unmachined::classify_slope;
pub use faces::{
    FloorCorner, SharpEdge, Surfacing, SurfacingShape, Warning, WarningKind, sharp_edges,
};
pub use first_setup::FirstSetup;
pub use holes::{Drilling, Hole};
pub use ids::{FeatureId, LevelId, SetupId};
pub use setup::{Diagnostics, Setup, SlicedSetup};
pub use slice::{
    ContactSpan, Contacts, CrossSection, CutOut, FaceRole, Feature, KnownContacts, KnownRest,
    Level, LevelCoverage, LevelEnd, LevelRest, Levels, ProjectedFaces, RawLevel, Tab, Touched,
    VerticalWalls, Void,
};
pub use suggested_setups::suggested_setups;
pub use up::{frame_for, frame_with_facets};
pub use vise::Vise;
pub use workholding::{FurtherSetups, RawStock, Slicing, Stock, StockForm, Up, Workholding};

use crate::geometry::tolerance::SAME_HEIGHT;
use crate::geometry::{Point3, Region};
use crate::solid::{Body, Column, FaceView, Facets, Facing, Frame, View};
use crate::tuning::part::MIN_SECOND_SETUP_HOLE_VOLUME;
use faces::unmachined;

/// Why a body cannot be sliced.
#[derive(Debug, thiserror::Error)]
pub enum SliceError {
    /// The face with this number in the STEP file is faulty.
    #[error("the edges of face #{0} do not lie on its surface")]
    EdgesAreOffSurface(u64),
    /// The body encloses no volume.
    #[error("it has no thickness")]
    BodyIsFlat,
    #[error(transparent)]
    StockIsTooSmall(#[from] blank::StockIsTooSmall),
}

/// A body that has been set up and sliced.
#[derive(Debug, Default)]
pub struct Part {
    pub blank: Blank,
    /// The setups, in machining order.
    pub setups: IndexVec<SetupId, Setup>,
    /// Everything that is milled, setup by setup. Each level comes after the level above it.
    pub levels: Levels,
    pub features: IndexVec<FeatureId, Feature>,
    /// The feature that each level belongs to.
    pub feature_of: IndexVec<LevelId, FeatureId>,
    /// The volume of the stock minus that of the solid, in mm³.
    pub to_remove: f64,
    /// The volume that drills and countersinks remove, in mm³.
    pub drilled_volume: f64,
    /// Whether a face above the table is accessible from below, so that a flip may remove more.
    pub has_underside: bool,
    /// For each face of the solid, the setup that machines it. Empty unless the faces were assigned
    /// to setups, which is done when extra setups or other tools are planned.
    pub setup_of_face: Vec<Option<SetupId>>,
    /// Extra setups that would remove more material: the up direction of each in the file's
    /// coordinates, and an estimate of the volume in mm³.
    pub suggested_setups: Vec<(Point3, f64)>,
    /// The faces that need a finishing tool. Empty unless tools other than end mills are planned.
    pub surfacing: Vec<Surfacing>,
    /// The shapes that flat end mills leave unmachined.
    pub warnings: Vec<Warning>,
}

impl Part {
    /// Sets the body up, flips it if asked, and finds its features, terraces and holes. Further setups and
    /// other tools depend on the tool list, and are planned by [`crate::setups`].
    pub fn new(body: &Body, slicing: &Slicing) -> Result<Self, SliceError> {
        let frame = frame_for(body, slicing.workholding.up);
        let view = View::new(&body.solid, frame).map_err(SliceError::EdgesAreOffSurface)?;
        let first = FirstSetup::new(body, &view, slicing)?;
        let (mut part, mut diagnostics) = (Self::default(), Diagnostics::new(&view));
        let kinds = part.add_top_and_bottom(body, &first, slicing, &mut diagnostics)?;
        part.finish(body, &first, &kinds, diagnostics);
        Ok(part)
    }

    /// Completes a part that has all its setups. `kinds` holds the kind of warning for each face.
    pub fn finish(
        &mut self,
        body: &Body,
        first: &FirstSetup,
        kinds: &[Option<WarningKind>],
        diagnostics: Diagnostics,
    ) {
        (self.blank, self.to_remove) = (first.blank.clone(), first.to_remove());
        self.add_warnings(body, first.projected.view, &first.columns, kinds, diagnostics);
        for (up, _) in &mut self.suggested_setups {
            *up = setup::direction_in_file(body, *up);
        }
        (self.features, self.feature_of) = slice::group_into_features(&self.levels);
    }

    /// Adds the first setup, and the underside if the part is flipped and has work there. Returns
    /// the kind of warning for each face.
    fn add_top_and_bottom(
        &mut self,
        body: &Body,
        first: &FirstSetup,
        slicing: &Slicing,
        diagnostics: &mut Diagnostics,
    ) -> Result<Vec<Option<WarningKind>>, SliceError> {
        let FirstSetup { projected: top, columns, work_area: stock, .. } = first;
        let view = top.view;
        let frame = view.frame;
        self.slice_top_or_bottom(body, top, stock.clone(), slicing, diagnostics);
        if !view.faces.iter().any(|face| is_overhang(view, face)) {
            return Ok(unmachined::classify_faces(view, None, false));
        }

        let flipped = Frame { y: -frame.y, z: -frame.z, ..frame };
        let flipped_view =
            View::new(&body.solid, flipped).map_err(SliceError::EdgesAreOffSurface)?;
        let underside = ProjectedFaces::new(&flipped_view, |face| -columns[face].volume);
        self.has_underside = underside
            .all
            .iter()
            .any(|face| face.bottom > SAME_HEIGHT && underside.is_accessible(face));
        let mut other_ups = Vec::new();
        if slicing.workholding.flip {
            // The first setup has removed everything outside the silhouette, and nothing else is
            // accessible from both directions.
            let stock = top.silhouette().mirrored();
            self.slice_top_or_bottom(body, &underside, stock, slicing, diagnostics);
            other_ups.push(flipped.z);
        } else {
            diagnostics.rest_volumes.add_setup(&underside, Vec::new(), &[]);
        }
        self.suggested_setups = suggested_setups(&Facets::new(&body.solid), view, &other_ups);
        Ok(unmachined::classify_faces(view, Some(&underside), slicing.workholding.flip))
    }

    /// Slices the part from one direction and adds that setup. A second setup is added only if it
    /// has work to do.
    fn slice_top_or_bottom(
        &mut self,
        body: &Body,
        projected: &ProjectedFaces,
        stock: Region,
        slicing: &Slicing,
        diagnostics: &mut Diagnostics,
    ) {
        let is_first = self.setups.is_empty();
        let mut sliced =
            SlicedSetup::new(projected, stock.clone(), &stock, 0.0, slicing, |_, role| role);
        let (failures, walls) =
            rayon::join(|| sliced.self_check(projected), || VerticalWalls::new(projected));
        diagnostics.self_check_failures.extend(failures);
        let slope_sections = std::mem::take(&mut sliced.sweep.slope_sections);
        diagnostics.rest_volumes.add_setup(projected, slope_sections, &sliced.drilled);

        let mut volumes = sliced.drilled.iter().map(|hole| volume_drilled(hole, is_first));
        self.drilled_volume += volumes.clone().sum::<f64>();
        if is_first
            || !sliced.sweep.levels.is_empty()
            || volumes.any(|volume| volume > MIN_SECOND_SETUP_HOLE_VOLUME)
        {
            // The first setup has made every through hole.
            sliced.drilled.retain(|hole| is_first || !hole.is_through);
            sliced.undrilled.retain(|hole| is_first || !hole.is_through);
            self.append(Self::of_setup(body, projected, &sliced, &walls));
        }
    }

    /// Adds the warnings, with their rest volumes and their positions in the file's coordinates.
    fn add_warnings(
        &mut self,
        body: &Body,
        view: &View,
        columns: &[Column],
        kinds: &[Option<WarningKind>],
        diagnostics: Diagnostics,
    ) {
        self.warnings
            .extend(Warning::at(WarningKind::SelfCheckFailed, diagnostics.self_check_failures));
        self.warnings.extend(unmachined::warnings(&body.solid, kinds));
        let in_levels: f64 =
            self.levels.iter().map(|level| level.area * level.material_height()).sum();
        let uncut = self.to_remove - self.blank.faced_volume() - in_levels - self.drilled_volume;
        diagnostics.rest_volumes.assign_to(&mut self.warnings, view, columns, uncut);
        for position in self.warnings.iter_mut().flat_map(|warning| &mut warning.positions) {
            *position = body.placement.world(*position);
        }
    }

    /// Returns each distinct void with the levels that lie in it.
    pub fn voids(&self) -> Vec<(&Arc<Void>, Vec<LevelId>)> {
        let mut index_of = rustc_hash::FxHashMap::default();
        let mut voids: Vec<(_, Vec<LevelId>)> = Vec::new();
        for (id, level) in self.levels.iter_enumerated() {
            let index = *index_of.entry(Arc::as_ptr(&level.void)).or_insert(voids.len());
            if index == voids.len() {
                voids.push((&level.void, Vec::new()));
            }
            voids[index].1.push(id);
        }
        voids
    }

    pub fn first_setup(&self) -> &Setup {
        &self.setups[SetupId::FIRST]
    }

    pub fn terrace_count(&self, feature: &Feature) -> usize {
        feature.levels.iter().filter(|&&level| self.levels[level].is_terrace()).count()
    }

    /// Returns the feature that a level belongs to.
    pub fn feature(&self, level: LevelId) -> &Feature {
        &self.features[self.feature_of[level]]
    }
}

/// Whether some of a face points down without resting on the table.
fn is_overhang(view: &View, face: &FaceView) -> bool {
    match face.facing {
        Facing::Ceiling => face.bottom > view.heights().0 + SAME_HEIGHT,
        facing => matches!(facing, Facing::Down | Facing::Both),
    }
}

/// Returns the volume that a setup removes at a hole, in mm³. The first setup drills every through
/// hole, so the second only countersinks those.
fn volume_drilled(hole: &Hole, is_first_setup: bool) -> f64 {
    let whole = hole.volume + hole.countersink.volume;
    if is_first_setup || !hole.is_through {
        return whole;
    }
    let bore_area = PI * hole.circle().radius.powi(2);
    whole - bore_area * (hole.depth - hole.countersink.depth)
}
