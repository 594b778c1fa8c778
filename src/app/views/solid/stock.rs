//! The stock as a plan leaves it: a prism under each tread that the cutters make.
//!
//! It is drawn over the part and a hair behind it. So finished faces show as metal, and all that
//! stands clear of them shows as stock that stays.

use glam::Vec3;
use rayon::prelude::*;

use super::raster::Raster;
use crate::geometry::{BoundsIndex, Contour, Point, Point3, Region, triangulate};
use crate::part::{Hole, Level, LevelId, Part, SetupId};
use crate::report::palette;

/// The part's own mesh cuts each 15° of a round wall short by this share of its radius.
const MESH_SAG: f64 = 0.009;

struct Triangle {
    corners: [Vec3; 3],
    normal: Vec3,
    /// How far it may stand clear of the part's mesh and still be taken for the same face.
    sink: f32,
}

/// In the coordinates of the part's model.
pub struct Stock(Vec<Triangle>);

impl Stock {
    /// `diameters` holds the smallest cutter that works on each slab. Arcs stray by `error`.
    pub fn new(
        part: &Part,
        setup: SetupId,
        diameters: &[Option<f64>],
        centre: Point3,
        error: f64,
    ) -> Self {
        let clamped = &part.setups[setup];
        let cleared = |(level, diameter): (&Level, &Option<f64>)| {
            let diameter = diameter.filter(|_| level.setup == setup);
            diameter
                .map_or(Region::default(), |diameter| level.section.minus(&level.rest(diameter)))
        };
        let cleared: Vec<_> = part.levels.par_iter().zip(diameters).map(cleared).collect();
        // What a later setup leaves is known only within its own cuts.
        if !clamped.rooms.is_empty() {
            let left = |(level, cleared): (&Level, &Region)| {
                let heights = [level.top_depth, level.floor_depth].map(|depth| clamped.top - depth);
                let pieces = Region::pieces_of(&level.target.minus(cleared).contours);
                pieces
                    .iter()
                    .flat_map(|piece| prism(piece, heights, centre, error, true))
                    .collect::<Vec<_>>()
            };
            return Self(
                part.levels
                    .iter()
                    .zip(&cleared)
                    .filter(|(level, _)| level.setup == setup)
                    .flat_map(left)
                    .collect(),
            );
        }
        // The last is for the stock's top.
        let mut children = vec![Vec::new(); part.levels.len() + 1];
        for (place, level) in
            part.levels.iter_enumerated().filter(|(_, level)| level.setup == setup)
        {
            children[level.parent.map_or(part.levels.len(), LevelId::index)].push(place);
        }
        let holes = &clamped.drilled;
        let index = BoundsIndex::new(holes.iter().map(Hole::bounds));

        let prism = |(place, children): (usize, &Vec<LevelId>)| {
            let (room, depth) = match part.levels.raw.get(place) {
                Some(level) => (&cleared[place], level.floor_depth),
                None => (&clamped.stock, 0.0),
            };
            if room.is_empty() || depth >= clamped.thickness {
                return Vec::new();
            }
            let mut gone: Vec<_> =
                children.iter().flat_map(|&i| cleared[i.index()].reversed()).collect();
            for hole in index.overlapping(room.bounds()).into_iter().map(|i| &holes[i]) {
                if hole.depth >= depth {
                    gone.push(Contour::circle(hole.mouth_circle()).reversed());
                }
            }
            let tread = Region::pieces_of(room.contours.iter().chain(&gone));
            // Below its own cuts, the second side's stock is what the first has left.
            let deepest =
                children.iter().map(|&i| part.levels[i].floor_depth).fold(depth, f64::max);
            let foot = if setup == 0 { clamped.thickness } else { deepest };
            let heights = [depth, foot].map(|depth| clamped.top - depth);
            tread
                .iter()
                .flat_map(|piece| prism(piece, heights, centre, error, setup == 0))
                .collect()
        };
        Self(children.par_iter().enumerate().flat_map_iter(prism).collect())
    }

    pub fn draw(&self, raster: &mut Raster) {
        for Triangle { corners, normal, sink } in &self.0 {
            raster.cover(*corners, *normal, palette::REST, *sink);
        }
    }
}

fn prism(
    tread: &Region,
    [top, foot]: [f64; 2],
    centre: Point3,
    error: f64,
    has_foot: bool,
) -> Vec<Triangle> {
    let place = |point: Point, height: f64| (point.extend(height) - centre).as_vec3();
    let mut triangles = Vec::new();
    let rings: Vec<_> = tread.contours.iter().map(|contour| contour.flattened(error)).collect();
    let cap = triangulate(&rings, &[]);
    let caps = [(top, Vec3::Z), (foot, Vec3::NEG_Z)];
    for &(height, normal) in &caps[..1 + usize::from(has_foot)] {
        triangles.extend(cap.indices.chunks_exact(3).map(|corners| Triangle {
            corners: [0, 1, 2].map(|i| place(cap.points[corners[i] as usize], height)),
            normal,
            sink: error as f32,
        }));
    }
    for element in tread.elements() {
        let radius = element.circle().filter(|_| element.bulge > 0.0).map_or(0.0, |arc| arc.radius);
        let sink = (4.0 * error + (MESH_SAG * radius).min(80.0 * error)) as f32;
        let points: Vec<_> = element.flattened(error).chain([element.end]).collect();
        for pair in points.windows(2) {
            let normal = (pair[0] - pair[1]).perp().normalize_or_zero().extend(0.0).as_vec3();
            let [a, b, c, d] =
                [(0, top), (1, top), (1, foot), (0, foot)].map(|(i, z)| place(pair[i], z));
            triangles.extend([[a, b, c], [a, c, d]].map(|corners| Triangle {
                corners,
                normal,
                sink,
            }));
        }
    }
    triangles
}
