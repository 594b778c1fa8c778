//! A body as a planner sets it up: its floors, its features, and what milling leaves out.

mod features;
mod floors;
mod holes;
mod leftovers;
mod setup;
#[cfg(test)]
mod tests;
mod up;
mod void;
mod warning;

use std::sync::Arc;

pub use features::Feature;
pub use floors::Floor;
pub use holes::{Drilling, Hole};
pub use setup::{Setup, Stock, Up};
pub use void::Void;
pub use warning::{Warning, WarningKind};

use crate::geometry::solid::{Facing, Frame, View};
use crate::geometry::tolerance::LEVEL;
use crate::geometry::{Point3, Region};
use crate::step::Body;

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
    /// From the highest down. The last is the part's bottom.
    pub floors: Vec<Floor>,
    /// Every closed round hole, whatever its size.
    pub holes: Vec<Hole>,
}

/// A body set up and sliced.
#[derive(Debug)]
pub struct Part {
    /// The first side, and the second if the part is turned over.
    pub sides: Vec<Side>,
    /// The features of all sides, round holes included.
    pub features: Vec<Feature>,
    /// What the plan leaves out.
    pub warnings: Vec<Warning>,
}

impl Part {
    /// Sets the body up and finds its features.
    pub fn new(body: &Body, setup: &Setup) -> Result<Self, SliceError> {
        let frame = up::frame(body, setup.up);
        let view = View::new(&body.solid, frame).map_err(SliceError::FaceIsAstray)?;
        let floors = floors::of(&view)?;
        let silhouette = floors[floors.len() - 1].obstruction();
        let along_axis = body.placement.world_direction(frame.z).abs().max_element() > 1.0 - 1e-12;
        let stock = setup.stock.section(&silhouette, &floors[floors.len() - 1], along_axis);
        let mut part = Self { sides: Vec::new(), features: Vec::new(), warnings: Vec::new() };
        let mut doubtful = floors::strays(&view, &floors);
        part.add_side(body, &view, floors, stock);

        let bottom = view.heights().0;
        if view
            .faces
            .iter()
            .any(|face| face.facing == Facing::Ceiling && face.bottom > bottom + LEVEL)
        {
            let turned = Frame { y: -frame.y, z: -frame.z, ..frame };
            let below = View::new(&body.solid, turned).map_err(SliceError::FaceIsAstray)?;
            let floors = floors::of(&below)?;
            doubtful
                .extend(setup.flip.then(|| floors::strays(&below, &floors)).into_iter().flatten());
            // All outside the silhouette has gone with the first side, and nothing else can be
            // reached from both.
            part.add_side(body, &below, floors, silhouette.mirrored());
        }

        let underside: Vec<_> = part.features.iter().filter(|feature| feature.side == 1).collect();
        let mut warnings = Vec::from_iter(Warning::at(WarningKind::Untraced, doubtful));
        if let Some(side) = part.sides.get(1).filter(|_| !setup.flip) {
            let places = underside.iter().map(|feature| {
                side.frame.world(feature.centre().extend(side.top - feature.floor_depth))
            });
            warnings.extend(Warning::at(WarningKind::Underside, places.collect()));
        }
        warnings.extend(leftovers::of(&view, part.sides.get(1)));
        if !setup.flip || underside.is_empty() {
            part.sides.truncate(1);
            part.features.retain(|feature| feature.side == 0);
        }
        for place in warnings.iter_mut().flat_map(|warning| &mut warning.places) {
            *place = body.placement.world(*place);
        }
        Ok(Self { warnings, ..part })
    }

    fn add_side(&mut self, body: &Body, view: &View, floors: Vec<Floor>, stock: Region) {
        let mut features = features::of(&floors, &stock, self.sides.len());
        let holes = holes::of(view, &mut features);
        let up = body
            .placement
            .world_direction(view.frame.z)
            .map(|x| if x.abs() < 1e-12 { 0.0 } else { x });
        self.features.extend(features);
        self.sides.push(Side {
            frame: view.frame,
            up: up.normalize(),
            top: view.heights().1,
            stock,
            floors,
            holes,
        });
    }

    /// The void of each feature once, with the features that lie in it.
    pub fn voids(&self) -> Vec<(&Arc<Void>, Vec<usize>)> {
        let mut places = rustc_hash::FxHashMap::default();
        let mut voids: Vec<(_, Vec<usize>)> = Vec::new();
        for (i, feature) in self.features.iter().enumerate() {
            let place = *places.entry(Arc::as_ptr(&feature.void)).or_insert(voids.len());
            if place == voids.len() {
                voids.push((&feature.void, Vec::new()));
            }
            voids[place].1.push(i);
        }
        voids
    }
}
