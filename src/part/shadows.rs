//! The faces that look up, each with what it covers in the plan view.

use std::sync::{Mutex, OnceLock, PoisonError};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::geometry::tolerance::{FIT, LEVEL};
use crate::geometry::{Bounds, BoundsIndex, Circle, Contour, ContourTree, Point, Region};
use crate::solid::{Facing, View};

/// Exporters leave gaps and overlaps of up to this much between neighbouring faces, in mm.
pub const SCATTER: f64 = 10.0 * FIT;

/// The plan view of one face, as far as it looks up.
pub struct Shadow {
    /// Its place among the solid's faces.
    pub face: usize,
    /// Whether it is flat and level.
    pub is_floor: bool,
    /// The depth of its highest point.
    pub top: f64,
    /// The depth of its lowest point.
    pub bottom: f64,
    /// The mm³ of stock between it and the top. Not for a face that also looks down.
    pub stock_over: f64,
    pub region: Region,
    pub bounds: Bounds,
    probes: OnceLock<Vec<Point>>,
    tree: OnceLock<ContourTree>,
}

impl Shadow {
    /// A few points that are clearly inside. A very thin shadow has none.
    pub fn probes(&self) -> &[Point] {
        self.probes.get_or_init(|| self.region.points_inside(6, 2.0 * SCATTER))
    }

    /// Whether it is a wall that leans too little for a machinist to notice.
    pub fn is_upright(&self) -> bool {
        let width = 2.0 * self.region.area() / self.region.perimeter();
        !self.is_floor && width < SCATTER && width < 0.005 * (self.bottom - self.top)
    }

    fn tree(&self) -> &ContourTree {
        self.tree.get_or_init(|| ContourTree::new(&self.region))
    }
}

/// All shadows of a view, from the highest down.
pub struct Shadows<'a> {
    pub view: &'a View<'a>,
    pub all: Vec<Shadow>,
    /// The place in `all` of each of the solid's faces.
    places: Vec<Option<usize>>,
    index: BoundsIndex,
    /// The upper parts of slopes, by place and depth, as far as they have been asked for.
    cuts: Mutex<FxHashMap<(usize, u64), Region>>,
}

impl<'a> Shadows<'a> {
    /// `stock_over` gives a face's [`Shadow::stock_over`].
    pub fn new(view: &'a View<'a>, stock_over: impl Fn(usize) -> f64 + Sync) -> Self {
        let shadow = |face: usize| {
            let seen = &view.faces[face];
            let region = view.shadow(face, f64::MIN);
            (!region.is_empty()).then(|| Shadow {
                face,
                is_floor: seen.facing == Facing::Floor,
                top: view.depth(seen.top),
                bottom: view.depth(seen.bottom),
                stock_over: stock_over(face),
                bounds: region.bounds(),
                region,
                probes: OnceLock::new(),
                tree: OnceLock::new(),
            })
        };
        let mut all: Vec<_> = (0..view.faces.len()).into_par_iter().filter_map(shadow).collect();
        all.sort_by(|a, b| a.top.total_cmp(&b.top));
        let mut places = vec![None; view.faces.len()];
        for (place, shadow) in all.iter().enumerate() {
            places[shadow.face] = Some(place);
        }
        let index = BoundsIndex::new(all.iter().map(|shadow| shadow.bounds));
        Self { view, all, places, index, cuts: Mutex::default() }
    }

    /// The shadow of one of the solid's faces, if it has one.
    pub fn of_face(&self, face: usize) -> Option<&Shadow> {
        Some(&self.all[self.places[face]?])
    }

    /// The part of a shadow that is cast from above a depth.
    pub fn above(&self, place: usize, depth: f64) -> Region {
        let shadow = &self.all[place];
        if shadow.top > depth - LEVEL {
            return Region::default();
        }
        if shadow.bottom <= depth + LEVEL {
            return shadow.region.clone();
        }
        let cuts = || self.cuts.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (place, depth.to_bits());
        if let Some(known) = cuts().get(&key) {
            return known.clone();
        }
        let cut = self.view.shadow(shadow.face, self.view.heights().1 - depth);
        cuts().insert(key, cut.clone());
        cut
    }

    /// The plan view of the whole solid.
    pub fn silhouette(&self) -> Region {
        let contours = self.all.iter().flat_map(|shadow| &shadow.region.contours);
        let frame = Contour::polygon(&self.bounds().grown(2.0).corners());
        // By way of the air, since it is slivers of air that lie between neighbouring faces.
        let taken: Vec<_> = contours.map(Contour::reversed).collect();
        let air = Region::pieces_of(taken.iter().chain([&frame]));
        let walls = air.iter().flat_map(|piece| &piece.contours);
        let is_frame = |wall: &Contour| wall.bounds().min.x < frame.bounds().min.x + 1.0;
        walls.filter(|wall| !is_frame(wall)).map(Contour::reversed).collect()
    }

    /// The box around all of them.
    pub fn bounds(&self) -> Bounds {
        self.all.iter().map(|shadow| shadow.bounds).fold(Bounds::EMPTY, Bounds::union)
    }

    /// The places of the shadows that reach into the disc, from the highest down.
    pub fn within(&self, Circle { centre, radius }: Circle) -> impl Iterator<Item = usize> {
        let mut near = self.index.overlapping(Bounds::around([centre]).grown(radius));
        near.sort_unstable();
        near.into_iter().filter(move |&i| reaches(self.all[i].tree(), Circle { centre, radius }))
    }

    /// Whether no material lies over the disc, above this depth.
    pub fn is_open(&self, disc: Circle, depth: f64) -> bool {
        let mut higher = self.within(disc).take_while(|&i| self.all[i].top < depth - LEVEL);
        !higher.any(|i| {
            self.all[i].bottom <= depth + LEVEL
                || reaches(&ContourTree::new(&self.above(i, depth)), disc)
        })
    }

    /// Whether the spindle sees all of a face, as far as its probes tell.
    pub fn is_in_sight(&self, shadow: &Shadow) -> bool {
        shadow.probes().iter().all(|&centre| {
            let mut over = self.within(Circle { centre, radius: 0.0 });
            over.next().is_none_or(|highest| self.all[highest].face == shadow.face)
        })
    }

    /// What the spindle sees of a floor.
    pub fn seen_of(&self, floor: &Shadow) -> Vec<Region> {
        let near = self.index.overlapping(floor.bounds).into_iter();
        let higher = near.filter(|&i| self.all[i].top < floor.top - LEVEL);
        let over: Vec<_> = higher.map(|i| self.above(i, floor.top)).collect();
        floor.region.pieces_without(&over)
    }
}

fn reaches(tree: &ContourTree, Circle { centre, radius }: Circle) -> bool {
    tree.winding(centre) > 0 || (radius > 0.0 && tree.is_within(centre, radius))
}
