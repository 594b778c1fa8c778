//! The upward faces of the solid, projected onto the plan view.

use std::sync::{Mutex, OnceLock};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::void::{FRAME_MARGIN, reaches_frame};
use crate::geometry::tolerance::{FIT, SAME_HEIGHT};
use crate::geometry::{Bounds, BoundsIndex, Circle, Contour, ContourTree, Point, Region};
use crate::solid::{Facing, View};
use crate::sync::locked;
use crate::tuning::part::MAX_VERTICAL_WALL_LEAN;

/// Exporters leave gaps and overlaps of up to this much between neighbouring faces, in mm.
pub const FACE_GAP: f64 = 10.0 * FIT;

/// How many sample points are taken inside a face.
const SAMPLE_COUNT: usize = 6;
/// How far sample points are from the face's boundary, in mm. It keeps them out of the neighbours.
const SAMPLE_INSET: f64 = 2.0 * FACE_GAP;

/// The plan view of the part of one face that points up.
pub struct ProjectedFace {
    /// The index among the solid's faces.
    pub face: usize,
    /// Whether the face is flat and horizontal.
    pub is_floor: bool,
    /// The depth of the face's highest point.
    pub top: f64,
    /// The depth of the face's lowest point.
    pub bottom: f64,
    /// The volume between the face and the top of the stock, in mm³. Not valid for a face that also
    /// points down.
    pub volume_above: f64,
    pub region: Region,
    pub bounds: Bounds,
    sample_points: OnceLock<Vec<Point>>,
    tree: OnceLock<ContourTree>,
}

impl ProjectedFace {
    /// Returns `None` if no part of the face points up.
    fn new(view: &View, face: usize, volume_above: impl Fn(usize) -> f64) -> Option<Self> {
        let face_view = &view.faces[face];
        let region = view.project_face(face, f64::MIN);
        (!region.is_empty()).then(|| Self {
            face,
            is_floor: face_view.facing == Facing::Floor,
            top: view.depth(face_view.top),
            bottom: view.depth(face_view.bottom),
            volume_above: volume_above(face),
            bounds: region.bounds(),
            region,
            sample_points: OnceLock::new(),
            tree: OnceLock::new(),
        })
    }

    /// Returns a few points that are well inside the region. A very thin region has none.
    pub fn sample_points(&self) -> &[Point] {
        self.sample_points.get_or_init(|| self.region.points_inside(SAMPLE_COUNT, SAMPLE_INSET))
    }

    /// Whether the face is a wall that leans too little for a machinist to notice.
    pub fn is_nearly_vertical(&self) -> bool {
        let width = 2.0 * self.region.area() / self.region.perimeter();
        let height = self.bottom - self.top;
        !self.is_floor && width < FACE_GAP && width < MAX_VERTICAL_WALL_LEAN * height
    }

    fn tree(&self) -> &ContourTree {
        self.tree.get_or_init(|| ContourTree::new(&self.region))
    }
}

/// The parts of slopes above a depth, by the slope's index and the bits of the depth.
type ClipCache = FxHashMap<(usize, u64), Region>;

/// All projected faces of a view.
pub struct ProjectedFaces<'a> {
    pub view: &'a View<'a>,
    /// Sorted by their highest points, from the top down.
    pub all: Vec<ProjectedFace>,
    /// For each face of the solid, its index in `all`.
    index_of_face: Vec<Option<usize>>,
    bounds_index: BoundsIndex,
    clip_cache: Mutex<ClipCache>,
}

impl<'a> ProjectedFaces<'a> {
    /// `volume_above` returns the [`ProjectedFace::volume_above`] of a face of the solid.
    pub fn new(view: &'a View<'a>, volume_above: impl Fn(usize) -> f64 + Sync) -> Self {
        let mut all: Vec<_> = (0..view.faces.len())
            .into_par_iter()
            .filter_map(|face| ProjectedFace::new(view, face, &volume_above))
            .collect();
        all.sort_by(|a, b| a.top.total_cmp(&b.top));
        let mut index_of_face = vec![None; view.faces.len()];
        for (index, projected) in all.iter().enumerate() {
            index_of_face[projected.face] = Some(index);
        }
        let bounds_index = BoundsIndex::new(all.iter().map(|face| face.bounds));
        Self { view, all, index_of_face, bounds_index, clip_cache: Mutex::default() }
    }

    /// Returns the projection of one of the solid's faces, if any of that face points up.
    pub fn of_face(&self, face: usize) -> Option<&ProjectedFace> {
        Some(&self.all[self.index_of_face[face]?])
    }

    /// Returns the projection of the part of a face that is above a depth. `index` is into `all`.
    pub fn above(&self, index: usize, depth: f64) -> Region {
        let face = &self.all[index];
        if face.top > depth - SAME_HEIGHT {
            return Region::default();
        }
        if face.bottom <= depth + SAME_HEIGHT {
            return face.region.clone();
        }
        let key = (index, depth.to_bits());
        if let Some(cached) = locked(&self.clip_cache).get(&key) {
            return cached.clone();
        }
        let clipped = self.view.project_face(face.face, self.view.heights().1 - depth);
        locked(&self.clip_cache).insert(key, clipped.clone());
        clipped
    }

    /// The silhouette without its windows.
    pub fn outline(&self) -> Region {
        Region::from_positive_winding(self.silhouette().contours.outlines())
    }

    /// Returns the plan view of the whole solid.
    pub fn silhouette(&self) -> Region {
        // The faces are subtracted from the air and not united. The gaps between neighbouring faces
        // then come out as slivers of air, which the boolean drops.
        let frame = Contour::polygon(&self.bounds().grown(FRAME_MARGIN).corners());
        let contours = self.all.iter().flat_map(|face| &face.region.contours);
        let air = Region::pieces_of_difference([&frame], contours);
        air.iter()
            .flat_map(|piece| &piece.contours)
            .filter(|contour| !reaches_frame(contour.bounds(), frame.bounds()))
            .map(Contour::reversed)
            .collect()
    }

    /// Returns the bounding box of all projected faces.
    pub fn bounds(&self) -> Bounds {
        self.all.iter().map(|face| face.bounds).fold(Bounds::EMPTY, Bounds::union)
    }

    /// Returns the indices of the projected faces that overlap a disc, from the top down.
    pub fn overlapping(&self, disc: Circle) -> impl Iterator<Item = usize> {
        let mut near =
            self.bounds_index.overlapping(Bounds::around([disc.centre]).grown(disc.radius));
        near.sort_unstable();
        near.into_iter().filter(move |&i| overlaps_disc(self.all[i].tree(), disc))
    }

    /// Whether no material lies over a disc above this depth.
    pub fn is_clear_above(&self, disc: Circle, depth: f64) -> bool {
        let mut higher =
            self.overlapping(disc).take_while(|&i| self.all[i].top < depth - SAME_HEIGHT);
        !higher.any(|i| {
            self.all[i].bottom <= depth + SAME_HEIGHT
                || overlaps_disc(&ContourTree::new(&self.above(i, depth)), disc)
        })
    }

    /// Whether all of a face is accessible from the spindle, judged at its sample points.
    pub fn is_accessible(&self, face: &ProjectedFace) -> bool {
        face.sample_points().iter().all(|&centre| {
            let highest = self.overlapping(Circle { centre, radius: 0.0 }).next();
            highest.is_none_or(|highest| self.all[highest].face == face.face)
        })
    }

    /// Returns the pieces of a floor that no higher face covers.
    pub fn accessible_pieces(&self, floor: &ProjectedFace) -> Vec<Region> {
        let near = self.bounds_index.overlapping(floor.bounds).into_iter();
        let higher = near.filter(|&i| self.all[i].top < floor.top - SAME_HEIGHT);
        let covering: Vec<_> = higher.map(|i| self.above(i, floor.top)).collect();
        floor.region.pieces_without(&covering)
    }
}

fn overlaps_disc(region: &ContourTree, disc: Circle) -> bool {
    region.winding(disc.centre) > 0
        || (disc.radius > 0.0 && region.is_within(disc.centre, disc.radius))
}
