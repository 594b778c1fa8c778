//! The stock as a plan leaves it: a prism under each flat step that the cutters make.
//!
//! It is drawn over the part, with a small depth bias. So finished faces show in the part's colour,
//! and all that stands clear of them shows as rest material.

use glam::Vec3;
use rayon::prelude::*;

use super::raster::Raster;
use crate::geometry::{BoundsIndex, Contour, Point, Point3, Region, triangulate};
use crate::part::{Hole, LevelId, Part, SetupId};
use crate::report::palette;

/// The part's mesh has a chord for each 15° of a round wall, which sags by this fraction of the radius.
const MESH_SAG: f64 = 0.009;
/// The depth bias of any wall, in chord errors.
const WALL_BIAS: f64 = 4.0;
/// The most that the mesh's sag adds to the depth bias of a round wall, in chord errors.
const MAX_SAG_BIAS: f64 = 80.0;

struct Triangle {
    corners: [Vec3; 3],
    normal: Vec3,
    /// How far it may stand clear of the part's mesh and still be taken for the same face, in mm.
    depth_bias: f32,
}

/// The stock's triangles, in the coordinates of the part's model.
pub struct StockMesh(Vec<Triangle>);

impl StockMesh {
    /// `diameters` holds the smallest cutter that cuts each level. `centre` is the model's origin.
    pub fn new(
        part: &Part,
        setup: SetupId,
        diameters: &[Option<f64>],
        centre: Point3,
        chord_error: f64,
    ) -> Self {
        debug_assert_eq!(diameters.len(), part.levels.len());
        let cleared =
            part.levels.par_iter().zip(diameters).map(|(level, diameter)| match diameter {
                Some(diameter) if level.setup == setup => {
                    level.section.minus(&level.rest(*diameter))
                }
                _ => Region::default(),
            });
        let builder = Builder { part, setup, cleared: cleared.collect(), centre, chord_error };
        // What a later setup leaves is known only within its own levels.
        let is_whole_stock_known = part.setups[setup].accessible_space.is_empty();
        Self(if is_whole_stock_known { builder.whole_stock() } else { builder.rest_in_levels() })
    }

    pub fn draw(&self, raster: &mut Raster) {
        for Triangle { corners, normal, depth_bias } in &self.0 {
            raster.draw_biased(*corners, *normal, palette::REST, *depth_bias);
        }
    }
}

struct Builder<'a> {
    part: &'a Part,
    setup: SetupId,
    /// For each level, the region that is clear of material after the plan.
    cleared: Vec<Region>,
    centre: Point3,
    chord_error: f64,
}

impl Builder<'_> {
    /// A prism for each patch of rest material in the setup's levels.
    fn rest_in_levels(&self) -> Vec<Triangle> {
        let mut triangles = Vec::new();
        for (level, cleared) in self.part.levels.iter().zip(&self.cleared) {
            if level.setup == self.setup {
                for piece in Region::pieces_of(&level.target.minus(cleared).contours) {
                    self.add_prism(
                        &mut triangles,
                        &piece,
                        [level.top_depth, level.floor_depth],
                        true,
                    );
                }
            }
        }
        triangles
    }

    /// The prisms under the stock's top and under the floor of each level.
    fn whole_stock(&self) -> Vec<Triangle> {
        let levels = &self.part.levels;
        // The levels just below each level. The last list has those just below the stock's top.
        let mut children = vec![Vec::new(); levels.len() + 1];
        for (id, level) in levels.iter_enumerated().filter(|(_, level)| level.setup == self.setup) {
            children[level.parent.map_or(levels.len(), LevelId::index)].push(id);
        }
        let holes = BoundsIndex::new(self.part.setups[self.setup].drilled.iter().map(Hole::bounds));
        let floors = children.par_iter().enumerate();
        floors
            .flat_map_iter(|(index, children)| self.under_floor(index, children, &holes))
            .collect()
    }

    /// The prisms under what its children and the drills leave of a level's floor. An index past the
    /// last level stands for the stock's top.
    fn under_floor(
        &self,
        index: usize,
        children: &[LevelId],
        holes: &BoundsIndex,
    ) -> Vec<Triangle> {
        let setup = &self.part.setups[self.setup];
        let (floor, depth) = match self.part.levels.raw.get(index) {
            Some(level) => (&self.cleared[index], level.floor_depth),
            None => (&setup.stock, 0.0),
        };
        if floor.is_empty() || depth >= setup.thickness {
            return Vec::new();
        }
        let mut openings: Vec<_> =
            children.iter().flat_map(|&id| self.cleared[id.index()].reversed()).collect();
        for hole in holes.overlapping(floor.bounds()).into_iter().map(|i| &setup.drilled[i]) {
            if hole.depth >= depth {
                openings.push(Contour::circle(hole.countersink_circle()).reversed());
            }
        }
        // Below its own cuts, the second setup's stock is whatever the first has left.
        let is_first = self.setup == SetupId::FIRST;
        let deepest =
            children.iter().map(|&id| self.part.levels[id].floor_depth).fold(depth, f64::max);
        let bottom = if is_first { setup.thickness } else { deepest };
        let mut triangles = Vec::new();
        for piece in Region::pieces_of(floor.contours.iter().chain(&openings)) {
            self.add_prism(&mut triangles, &piece, [depth, bottom], is_first);
        }
        triangles
    }

    /// Adds the top and the walls of a prism between two depths, and its bottom if asked.
    fn add_prism(
        &self,
        triangles: &mut Vec<Triangle>,
        section: &Region,
        depths: [f64; 2],
        has_bottom: bool,
    ) {
        let error = self.chord_error;
        let [top, bottom] = depths.map(|depth| self.part.setups[self.setup].top - depth);
        let rings: Vec<_> =
            section.contours.iter().map(|contour| contour.flattened(error)).collect();
        let cap = triangulate(&rings, &[]);
        let caps = [(top, Vec3::Z), (bottom, Vec3::NEG_Z)];
        for &(height, normal) in &caps[..1 + usize::from(has_bottom)] {
            triangles.extend(cap.indices.chunks_exact(3).map(|corners| Triangle {
                corners:
                    [0, 1, 2].map(|i| self.model_point(cap.points[corners[i] as usize], height)),
                normal,
                depth_bias: error as f32,
            }));
        }
        for element in section.elements() {
            let radius =
                element.circle().filter(|_| element.bulge > 0.0).map_or(0.0, |arc| arc.radius);
            let depth_bias =
                (WALL_BIAS * error + (MESH_SAG * radius).min(MAX_SAG_BIAS * error)) as f32;
            let points: Vec<_> = element.flattened(error).chain([element.end]).collect();
            for pair in points.windows(2) {
                let normal = (pair[0] - pair[1]).perp().normalize_or_zero().extend(0.0).as_vec3();
                let [a, b, c, d] = [(0, top), (1, top), (1, bottom), (0, bottom)]
                    .map(|(i, z)| self.model_point(pair[i], z));
                triangles.extend([[a, b, c], [a, c, d]].map(|corners| Triangle {
                    corners,
                    normal,
                    depth_bias,
                }));
            }
        }
    }

    fn model_point(&self, point: Point, height: f64) -> Vec3 {
        (point.extend(height) - self.centre).as_vec3()
    }
}
