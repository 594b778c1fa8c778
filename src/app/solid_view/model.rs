//! A part as triangles and lines, standing as it is set up.

use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::Vec3;
use rayon::prelude::*;

use super::Corner;
use super::raster::{Orbit, Picture, Raster};
use crate::app::state::Selected;
use crate::geometry::{Point, Point3, Region, triangulate};
use crate::job::Sliced;
use crate::report::palette::{self, Rgb};

pub const TOP_PLANE: Rgb = palette::ORANGE;
pub const FLOOR_PLANE: Rgb = palette::SKY;

const METAL: Rgb = [0xB4, 0xBC, 0xC6];
/// Faces that the plan leaves out.
const LEFT_OUT: Rgb = [0xE3, 0xA9, 0x86];
/// Faces not begun by then are drawn by their edges.
const PATIENCE: Duration = Duration::from_secs(3);

/// Coordinates are those of the side's plan view, from the middle of the stock.
pub struct Model {
    sliced: Arc<Sliced>,
    side: usize,
    centre: Point3,
    half_size: Vec3,
    /// For each face its colour, its corners, and three places among them for each triangle.
    faces: Vec<(Rgb, Vec<Corner>, Vec<u32>)>,
    edges: Vec<Vec<Vec3>>,
}

impl Model {
    pub fn new(sliced: Arc<Sliced>, side: usize) -> Self {
        let (solid, setup, since) = (&sliced.body.solid, &sliced.part.sides[side], Instant::now());
        let (stock, height) =
            (setup.stock.bounds(), setup.floors.last().map_or(0.0, |floor| floor.depth));
        let centre = stock.centre().extend(setup.top - height / 2.0);
        let place = |point: Point3| (setup.frame.local(point) - centre).as_vec3();
        let mut colours = vec![METAL; solid.faces.len()];
        sliced
            .part
            .warnings
            .iter()
            .flat_map(|warning| &warning.faces)
            .for_each(|&face| colours[face] = LEFT_OUT);
        let faces = solid.faces.par_iter().zip(colours).map(|(face, colour)| {
            let mesh = (since.elapsed() < PATIENCE)
                .then(|| solid.mesh(face))
                .flatten()
                .unwrap_or_default();
            let corners = mesh.points.iter().zip(&mesh.normals).map(|(&point, &normal)| {
                (place(point), setup.frame.local_direction(normal).as_vec3())
            });
            (colour, corners.collect(), mesh.indices)
        });
        let edges =
            solid.edges.iter().map(|edge| edge.points().into_iter().map(place).collect()).collect();
        Self {
            side,
            centre,
            half_size: (stock.size().extend(height) / 2.0).as_vec3(),
            faces: faces.collect(),
            edges,
            sliced,
        }
    }

    pub fn picture(
        &self,
        feature: Option<usize>,
        orbit: Orbit,
        size: [usize; 2],
        oversampling: usize,
        has_edges: bool,
    ) -> Picture {
        let mut raster = Raster::new(orbit, self.half_size, size, oversampling);
        for (face, (colour, corners, indices)) in self.faces.iter().enumerate() {
            raster.shade(face, *colour, corners, indices);
        }
        for edge in self.edges.iter().filter(|_| has_edges) {
            raster.polyline(edge, [0x2A, 0x30, 0x38]);
        }
        let Some(feature) = feature.and_then(|feature| self.sliced.part.features.get(feature))
        else {
            return raster.finish();
        };

        let side = &self.sliced.part.sides[self.side];
        let span = f64::from(self.half_size.length());
        let plane = Region::rectangle(side.stock.bounds().grown(0.07 * span));
        let mut sheet = |region: &Region, depth: f64, colour: Rgb, opacity: f32| {
            // A hair above the face that lies in the same plane.
            let lift = |point: Point| {
                (point.extend(side.top - depth + 5e-4 * span) - self.centre).as_vec3()
            };
            let rings: Vec<_> =
                region.contours.iter().map(|contour| contour.flattened(span / 2000.0)).collect();
            let triangles = triangulate(&rings, &[]);
            raster.tint(
                &triangles.points.into_iter().map(lift).collect::<Vec<_>>(),
                &triangles.indices,
                colour,
                opacity,
            );
            for ring in rings {
                raster.polyline(
                    &ring.iter().chain(ring.first()).copied().map(lift).collect::<Vec<_>>(),
                    colour,
                );
            }
        };
        sheet(&feature.target, feature.floor_depth, FLOOR_PLANE, 0.55);
        sheet(&plane, feature.floor_depth, FLOOR_PLANE, 0.14);
        sheet(&plane, feature.top_depth, TOP_PLANE, 0.07);
        sheet(&feature.target, feature.top_depth, TOP_PLANE, 0.0);
        raster.finish()
    }

    /// The feature whose floor or wall the point lies on.
    pub fn feature_at(&self, selected: &Selected, point: Vec3) -> Option<usize> {
        let point = point.as_dvec3() + self.centre;
        let (depth, slack) = (
            self.sliced.part.sides[self.side].top - point.z,
            0.004 * f64::from(self.half_size.length()),
        );
        // A point on a wall is on the feature's edge, so look a little to each side of it.
        let around = [Point::ZERO, Point::X, Point::Y, Point::NEG_X, Point::NEG_Y]
            .map(|way| point.truncate() + way * 3.0 * slack);
        let spans = |feature: &crate::part::Feature| {
            feature.top_depth < depth && depth <= feature.floor_depth + slack
        };
        around.into_iter().find_map(|at| selected.feature_at(self.side, at, spans))
    }
}
