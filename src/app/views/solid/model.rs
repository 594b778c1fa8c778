//! A part as triangles and lines, standing as it is set up.

use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::Vec3;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::raster::{Corner, Orbit, Picture, Raster};
use super::stock::Stock;
use crate::app::state::Selected;
use crate::app::views::highlight::Highlight;
use crate::batch::SlicedPart;
use crate::geometry::{Point, Point3, Region, triangulate};
use crate::part::{LevelId, SetupId};
use crate::report::palette;
use crate::report::palette::Rgb;

pub const TOP_PLANE: Rgb = palette::ORANGE;
pub const FLOOR_PLANE: Rgb = palette::SKY;

const METAL: Rgb = [0xB4, 0xBC, 0xC6];
/// Faces that the plan leaves out.
const LEFT_OUT: Rgb = [0xE3, 0xA9, 0x86];
/// Faces not begun by then are drawn by their edges.
const PATIENCE: Duration = Duration::from_secs(3);

/// Of the faces that a setup makes. It is pale, since it is shaded.
pub fn setup_colour(setup: SetupId) -> Rgb {
    // Orange and its like are taken by what is left out.
    let own = [0, 2, 3, 7, 4, 8, 6, 5][setup.index() % 8];
    palette::series(own).map(|channel| channel + (255 - channel) / 4)
}

/// What is drawn with the part.
#[derive(Clone, Copy)]
pub enum Overlay<'a> {
    None,
    /// The top and the floor of this slab, and the terraces of its group.
    Planes(LevelId),
    Stock(&'a Stock),
    Operation(&'a Highlight),
}

/// Coordinates are those of the side's plan view, from the middle of the stock.
pub struct Model {
    sliced: Arc<SlicedPart>,
    setup: SetupId,
    centre: Point3,
    half_size: Vec3,
    /// For each face its colour, its corners, and three places among them for each triangle.
    faces: Vec<(Rgb, Vec<Corner>, Vec<u32>)>,
    edges: Vec<Vec<Vec3>>,
}

impl Model {
    pub fn new(sliced: Arc<SlicedPart>, setup: SetupId) -> Self {
        let (solid, clamped, since) =
            (&sliced.body.solid, &sliced.part.setups[setup], Instant::now());
        let (stock, height) = (clamped.stock.bounds(), clamped.thickness);
        let centre = stock.centre().extend(clamped.top - height / 2.0);
        let place = |point: Point3| (clamped.frame.local(point) - centre).as_vec3();
        let has_tool: FxHashSet<_> = sliced.part.surfacing.iter().map(|one| one.face).collect();
        let mut colours = vec![METAL; solid.faces.len()];
        if sliced.part.setups.len() > 1 {
            for (colour, maker) in colours.iter_mut().zip(&sliced.part.makers) {
                *colour = maker.map_or(METAL, setup_colour);
            }
        }
        sliced
            .part
            .warnings
            .iter()
            .flat_map(|warning| &warning.faces)
            .filter(|face| !has_tool.contains(face))
            .for_each(|&face| colours[face] = LEFT_OUT);
        let faces = solid.faces.par_iter().zip(colours).map(|(face, colour)| {
            let mesh = (since.elapsed() < PATIENCE)
                .then(|| solid.mesh(face))
                .flatten()
                .unwrap_or_default();
            let corners = mesh.points.iter().zip(&mesh.normals).map(|(&point, &normal)| {
                (place(point), clamped.frame.local_direction(normal).as_vec3())
            });
            (colour, corners.collect(), mesh.indices)
        });
        let edges =
            solid.edges.iter().map(|edge| edge.points().into_iter().map(place).collect()).collect();
        Self {
            setup,
            centre,
            half_size: (stock.size().extend(height) / 2.0).as_vec3(),
            faces: faces.collect(),
            edges,
            sliced,
        }
    }

    /// The stock after cutters of these diameters have worked on the part's slabs.
    pub fn stock(&self, diameters: &[Option<f64>]) -> Stock {
        let error = f64::from(self.half_size.length()) / 4000.0;
        Stock::new(&self.sliced.part, self.setup, diameters, self.centre, error)
    }

    pub fn picture(
        &self,
        overlay: Overlay,
        orbit: Orbit,
        size: [usize; 2],
        oversampling: usize,
        has_edges: bool,
    ) -> Picture {
        let mut raster = Raster::new(orbit, self.half_size, size, oversampling);
        for (face, (colour, corners, indices)) in self.faces.iter().enumerate() {
            let colour = match overlay {
                Overlay::Operation(highlight) if highlight.faces.contains(&face) => {
                    highlight.colour
                }
                Overlay::Stock(_) | Overlay::Operation(_) => METAL,
                Overlay::None | Overlay::Planes(_) => *colour,
            };
            raster.shade(face, colour, corners, indices);
        }
        if let Overlay::Stock(stock) = overlay {
            stock.draw(&mut raster);
        }
        for edge in self.edges.iter().filter(|_| has_edges) {
            raster.polyline(edge, [0x2A, 0x30, 0x38]);
        }
        if let Overlay::Planes(level) = overlay {
            self.draw_planes(&mut raster, level);
        }
        if let Overlay::Operation(highlight) = overlay {
            for (region, depth) in &highlight.regions {
                self.draw_region(&mut raster, region, *depth, highlight.colour, 0.85);
            }
        }
        raster.finish()
    }

    fn draw_planes(&self, raster: &mut Raster, place: LevelId) {
        let part = &self.sliced.part;
        let Some(level) = part.levels.get(place) else { return };
        let setup = &self.sliced.part.setups[self.setup];
        let span = f64::from(self.half_size.length());
        let plane = Region::rectangle(setup.stock.bounds().grown(0.07 * span));

        for terrace in part.feature(place).levels.iter().map(|&i| &part.levels[i]) {
            self.draw_region(raster, &terrace.target, terrace.floor_depth, palette::BLUE, 0.0);
        }
        self.draw_region(raster, &level.target, level.floor_depth, FLOOR_PLANE, 0.55);
        self.draw_region(raster, &plane, level.floor_depth, FLOOR_PLANE, 0.14);
        self.draw_region(raster, &plane, level.start_depth, TOP_PLANE, 0.07);
        self.draw_region(raster, &level.target, level.start_depth, TOP_PLANE, 0.0);
    }

    /// Outlines a region of the plan view at a depth, and tints it with this opacity.
    fn draw_region(
        &self,
        raster: &mut Raster,
        region: &Region,
        depth: f64,
        colour: Rgb,
        opacity: f32,
    ) {
        let span = f64::from(self.half_size.length());
        // It is lifted a little, so that it shows above a face in the same plane.
        let height = self.sliced.part.setups[self.setup].top - depth + 5e-4 * span;
        let rings: Vec<_> =
            region.contours.iter().map(|contour| contour.flattened(span / 2000.0)).collect();
        if opacity > 0.0 {
            let triangles = triangulate(&rings, &[]);
            raster.tint(
                &self.at_height(&triangles.points, height),
                &triangles.indices,
                colour,
                opacity,
            );
        }
        for mut ring in rings {
            ring.extend(ring.first().copied());
            raster.polyline(&self.at_height(&ring, height), colour);
        }
    }

    fn at_height(&self, points: &[Point], height: f64) -> Vec<Vec3> {
        points.iter().map(|point| (point.extend(height) - self.centre).as_vec3()).collect()
    }

    /// The slab whose floor or wall the point lies on.
    pub fn level_at(&self, selected: &Selected, point: Vec3) -> Option<LevelId> {
        let point = point.as_dvec3() + self.centre;
        let (depth, slack) = (
            self.sliced.part.setups[self.setup].top - point.z,
            0.004 * f64::from(self.half_size.length()),
        );
        // A point on a wall is on the feature's edge, so look a little to each side of it.
        let around = [Point::ZERO, Point::X, Point::Y, Point::NEG_X, Point::NEG_Y]
            .map(|way| point.truncate() + way * 3.0 * slack);
        let spans = |level: &crate::part::Level| {
            level.top_depth < depth && depth <= level.floor_depth + slack
        };
        around.into_iter().find_map(|at| selected.level_at(self.setup, at, spans))
    }
}
