//! A scene as triangles at one level of zoom, and how a frame paints them.
//!
//! All that can be done ahead is done off the window's thread. A frame only moves vertices.

use egui::{Color32, Mesh, Pos2, Ui, Vec2, vec2};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::camera::{Camera, Detail};
use super::scene::{Item, Mark, Scene};
use crate::app::widgets::style::Paint;
use crate::geometry::{Bounds, Point, Triangles, triangulate};

/// With more points than this in view, shapes are so small that smoothing their edges shows little.
const MOST_SMOOTHED: usize = 6000;
/// With more marks than this in view, neighbours share one.
const MOST_MARKS: usize = 150;

/// A closed line. Each point has the step on the screen that widens the line by one point.
struct Ring {
    bounds: Bounds,
    points: Vec<(Point, Vec2)>,
}

struct FlatItem {
    group: usize,
    bounds: Bounds,
    fill: Option<(Paint, f32, Triangles)>,
    line: Option<(Paint, f32)>,
    rings: Vec<Ring>,
}

pub struct Flat {
    items: Vec<FlatItem>,
    marks: Vec<Mark>,
}

impl Ring {
    fn new(corners: &[Point]) -> Self {
        let count = corners.len();
        let normal =
            |i: usize| (corners[(i + 1) % count] - corners[i % count]).perp().normalize_or_zero();
        let mitre = |i: usize| {
            let mean = normal(i + count - 1).midpoint(normal(i));
            // The limit keeps a sharp corner from growing a spike.
            let step =
                if mean.length() < 0.1 { normal(i) } else { mean / mean.length_squared().max(0.5) };
            (corners[i], vec2(step.x as f32, -step.y as f32))
        };
        Self {
            bounds: Bounds::around(corners.iter().copied()),
            points: (0..count).map(mitre).collect(),
        }
    }
}

/// Adds a closed line whose edges fade out over one point.
fn add_line(
    mesh: &mut Mesh,
    points: impl ExactSizeIterator<Item = (Pos2, Vec2)>,
    width: f32,
    colour: Color32,
) {
    let (core, clear) = ((width - 1.0) / 2.0, Color32::TRANSPARENT);
    let thin = [(-1.0, clear), (0.0, colour.gamma_multiply(width.min(1.0))), (1.0, clear)];
    let thick = [(-1.0 - core, clear), (-core, colour), (core, colour), (1.0 + core, clear)];
    let rows: &[_] = if width <= 1.0 { &thin } else { &thick };
    let (first, count, across) =
        (mesh.vertices.len() as u32, points.len() as u32, rows.len() as u32);
    for (i, (point, step)) in (0..).zip(points) {
        mesh.vertices.extend(rows.iter().map(|&(offset, colour)| {
            egui::epaint::Vertex::untextured(point + step * offset, colour)
        }));
        let (here, next) =
            (first + i * across, first + if i + 1 == count { 0 } else { (i + 1) * across });
        for row in 0..across - 1 {
            mesh.indices
                .extend([here, here + 1, next, here + 1, next + 1, next].map(|index| index + row));
        }
    }
}

impl Flat {
    pub fn new(scene: &Scene, detail: Detail) -> Self {
        let flatten = |item: &Item| {
            let rings: Vec<_> =
                item.region.contours.iter().map(|contour| detail.flattened(contour)).collect();
            FlatItem {
                group: item.group,
                bounds: item.region.bounds(),
                fill: item.fill.map(|(paint, opacity)| (paint, opacity, triangulate(&rings, &[]))),
                line: item.line,
                rings: rings
                    .iter()
                    .filter(|ring| ring.len() > 1)
                    .map(|ring| Ring::new(ring))
                    .collect(),
            }
        };
        Self { items: scene.items.par_iter().map(flatten).collect(), marks: scene.marks.clone() }
    }

    /// All that is in view of the groups whose bit is set.
    pub fn mesh(&self, ui: &Ui, camera: &Camera, features: u32) -> Mesh {
        let shows = |group: usize| features >> group & 1 == 1;
        let visible = camera.visible();
        let items: Vec<_> = self
            .items
            .iter()
            .filter(|item| shows(item.group) && item.bounds.overlaps(visible))
            .collect();
        let count: usize =
            items.iter().flat_map(|item| &item.rings).map(|ring| ring.points.len()).sum();
        let mut mesh = Mesh::default();
        mesh.reserve_vertices(3 * count);
        mesh.reserve_triangles(3 * count);
        let line = |mesh: &mut Mesh, item: &FlatItem, width: f32, colour: Color32| {
            for ring in item.rings.iter().filter(|ring| ring.bounds.overlaps(visible)) {
                add_line(
                    mesh,
                    ring.points
                        .iter()
                        .map(|&(point, step)| (camera.screen_from_world(point), step)),
                    width,
                    colour,
                );
            }
        };
        for item in &items {
            let Some((paint, opacity, triangles)) = &item.fill else { continue };
            let (colour, first) =
                (paint.in_theme(ui).gamma_multiply(*opacity), mesh.vertices.len() as u32);
            mesh.vertices.extend(triangles.points.iter().map(|&point| {
                egui::epaint::Vertex::untextured(camera.screen_from_world(point), colour)
            }));
            mesh.indices.extend(triangles.indices.iter().map(|index| first + index));
            if count <= MOST_SMOOTHED && *opacity > 0.9 {
                line(&mut mesh, item, 1.0, colour);
            }
        }
        for (item, (paint, width)) in items.iter().filter_map(|item| Some((item, item.line?))) {
            line(&mut mesh, item, width, paint.in_theme(ui));
        }
        let marks = self.marks.iter().filter(|mark| {
            shows(mark.group)
                && mark.size * camera.scale < 24.0
                && Bounds::around([mark.at]).overlaps(visible)
        });
        add_marks(&mut mesh, ui, camera, marks.collect());
        mesh
    }
}

fn add_marks(mesh: &mut Mesh, ui: &Ui, camera: &Camera, marks: Vec<&Mark>) {
    let is_crowded = marks.len() > MOST_MARKS;
    let (cell, radius, corners) = if is_crowded { (22.0, 4.5, 8) } else { (9.0, 8.0, 24_u8) };
    let ways: Vec<_> = (0..corners)
        .map(|i| Vec2::angled(f32::from(i) * std::f32::consts::TAU / f32::from(corners)))
        .collect();
    let mut taken = FxHashSet::default();
    for mark in marks {
        let at = camera.screen_from_world(mark.at);
        if !taken.insert((mark.is_dot, (at.x / cell) as i32, (at.y / cell) as i32)) {
            continue;
        }
        let (radius, width) =
            if mark.is_dot { (1.8, 3.6) } else { (radius, if is_crowded { 1.0 } else { 2.0 }) };
        let circle = || ways.iter().map(|&way| (at + way * radius, way));
        if !is_crowded {
            add_line(mesh, circle(), width + 1.5, Paint::Paper.in_theme(ui).gamma_multiply(0.7));
        }
        add_line(mesh, circle(), width, mark.paint.in_theme(ui));
    }
}
