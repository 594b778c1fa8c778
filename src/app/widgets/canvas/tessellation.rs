//! A scene as triangles at one level of zoom, and how a frame paints them.
//!
//! All that can be done ahead is done off the window's thread. A frame only moves vertices.

use egui::epaint::Vertex;
use egui::{Color32, Mesh, Pos2, Ui, Vec2, vec2};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::camera::{Camera, Resolution};
use super::scene::{Item, Mark, Scene};
use crate::app::widgets::style::Paint;
use crate::geometry::{Bounds, Point, Triangles, triangulate};

/// With more points than this in view, shapes are so small that antialiasing them shows little.
const MAX_ANTIALIASED_POINTS: usize = 6000;
/// Only fills more opaque than this are antialiased, since the line that does it overlaps the fill.
const MIN_ANTIALIASED_OPACITY: f32 = 0.9;
/// With more marks than this in view, neighbours share one.
const MAX_MARKS: usize = 150;
/// A mark is hidden once what it marks is this many screen points wide.
const MAX_MARKED_SIZE: f64 = 24.0;
/// A corner whose two unit normals have a shorter mean than this doubles back, and gets no mitre.
const MIN_MEAN_NORMAL: f64 = 0.1;
/// Limits the length of a mitre, so that a sharp corner grows no spike.
const MIN_MITRE_DIVISOR: f64 = 0.5;

/// A closed polyline. Each corner has its mitre: the screen offset that widens the line by one point.
struct Ring {
    bounds: Bounds,
    points: Vec<(Point, Vec2)>,
}

struct TessellatedItem {
    group: usize,
    bounds: Bounds,
    fill: Option<(Paint, f32, Triangles)>,
    line: Option<(Paint, f32)>,
    rings: Vec<Ring>,
}

pub struct Tessellation {
    items: Vec<TessellatedItem>,
    marks: Vec<Mark>,
}

impl Ring {
    fn new(corners: &[Point]) -> Self {
        Self {
            bounds: Bounds::around(corners.iter().copied()),
            points: (0..corners.len()).map(|i| (corners[i], mitre(corners, i))).collect(),
        }
    }
}

/// The mitre at a corner of a closed polygon, in screen axes.
fn mitre(corners: &[Point], i: usize) -> Vec2 {
    let count = corners.len();
    let normal_before = (corners[i] - corners[(i + count - 1) % count]).perp().normalize_or_zero();
    let normal_after = (corners[(i + 1) % count] - corners[i]).perp().normalize_or_zero();
    let mean = normal_before.midpoint(normal_after);
    let offset = if mean.length() < MIN_MEAN_NORMAL {
        normal_after
    } else {
        mean / mean.length_squared().max(MIN_MITRE_DIVISOR)
    };
    vec2(offset.x as f32, -offset.y as f32)
}

/// Adds a closed line whose edges fade out over one point.
fn add_line(
    mesh: &mut Mesh,
    points: impl ExactSizeIterator<Item = (Pos2, Vec2)>,
    width: f32,
    colour: Color32,
) {
    let core = (width - 1.0) / 2.0;
    let clear = Color32::TRANSPARENT;
    let thin = [(-1.0, clear), (0.0, colour.gamma_multiply(width.min(1.0))), (1.0, clear)];
    let thick = [(-1.0 - core, clear), (-core, colour), (core, colour), (1.0 + core, clear)];
    let rows: &[_] = if width <= 1.0 { &thin } else { &thick };
    let first = mesh.vertices.len() as u32;
    let count = points.len() as u32;
    let across = rows.len() as u32;
    for (i, (point, mitre)) in (0..).zip(points) {
        mesh.vertices.extend(
            rows.iter().map(|&(offset, colour)| Vertex::untextured(point + mitre * offset, colour)),
        );
        let here = first + i * across;
        let next = first + if i + 1 == count { 0 } else { (i + 1) * across };
        for row in 0..across - 1 {
            mesh.indices
                .extend([here, here + 1, next, here + 1, next + 1, next].map(|index| index + row));
        }
    }
}

impl TessellatedItem {
    fn new(item: &Item, resolution: Resolution) -> Self {
        let rings: Vec<_> =
            item.region.contours.iter().map(|contour| resolution.flattened(contour)).collect();
        Self {
            group: item.group,
            bounds: item.region.bounds(),
            fill: item.fill.map(|(paint, opacity)| (paint, opacity, triangulate(&rings, &[]))),
            line: item.line,
            rings: rings.iter().filter(|ring| ring.len() > 1).map(|ring| Ring::new(ring)).collect(),
        }
    }

    /// Adds a line along each ring that overlaps `visible`.
    fn add_outline(
        &self,
        mesh: &mut Mesh,
        camera: &Camera,
        visible: Bounds,
        width: f32,
        colour: Color32,
    ) {
        for ring in self.rings.iter().filter(|ring| ring.bounds.overlaps(visible)) {
            let points =
                ring.points.iter().map(|&(point, mitre)| (camera.screen_from_world(point), mitre));
            add_line(mesh, points, width, colour);
        }
    }
}

fn has_group(groups: u32, group: usize) -> bool {
    groups >> group & 1 == 1
}

impl Tessellation {
    pub fn new(scene: &Scene, resolution: Resolution) -> Self {
        let items = scene.items.par_iter().map(|item| TessellatedItem::new(item, resolution));
        Self { items: items.collect(), marks: scene.marks.clone() }
    }

    /// The mesh of all that is in view. `groups` has a bit set for each group to show.
    pub fn mesh(&self, ui: &Ui, camera: &Camera, groups: u32) -> Mesh {
        let visible = camera.visible();
        let items: Vec<_> = self
            .items
            .iter()
            .filter(|item| has_group(groups, item.group) && item.bounds.overlaps(visible))
            .collect();
        let count: usize =
            items.iter().flat_map(|item| &item.rings).map(|ring| ring.points.len()).sum();
        let mut mesh = Mesh::default();
        mesh.reserve_vertices(3 * count);
        mesh.reserve_triangles(3 * count);
        for item in &items {
            let Some((paint, opacity, triangles)) = &item.fill else { continue };
            let colour = paint.in_theme(ui).gamma_multiply(*opacity);
            let first = mesh.vertices.len() as u32;
            mesh.vertices.extend(
                triangles
                    .points
                    .iter()
                    .map(|&point| Vertex::untextured(camera.screen_from_world(point), colour)),
            );
            mesh.indices.extend(triangles.indices.iter().map(|index| first + index));
            if count <= MAX_ANTIALIASED_POINTS && *opacity > MIN_ANTIALIASED_OPACITY {
                item.add_outline(&mut mesh, camera, visible, 1.0, colour);
            }
        }
        for item in &items {
            if let Some((paint, width)) = item.line {
                item.add_outline(&mut mesh, camera, visible, width, paint.in_theme(ui));
            }
        }
        let marks = self.marks.iter().filter(|mark| {
            has_group(groups, mark.group)
                && mark.size * camera.scale < MAX_MARKED_SIZE
                && Bounds::around([mark.at]).overlaps(visible)
        });
        add_marks(&mut mesh, ui, camera, marks.collect());
        mesh
    }
}

/// Adds the marks, with at most one ring and one dot in each cell of a grid on the screen.
fn add_marks(mesh: &mut Mesh, ui: &Ui, camera: &Camera, marks: Vec<&Mark>) {
    let is_crowded = marks.len() > MAX_MARKS;
    let (cell, radius, corners) = if is_crowded { (22.0, 4.5, 8) } else { (9.0, 8.0, 24_u8) };
    let directions: Vec<_> = (0..corners)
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
        let circle = directions.iter().map(|&direction| (at + direction * radius, direction));
        if !is_crowded {
            add_line(
                mesh,
                circle.clone(),
                width + 1.5,
                Paint::Paper.in_theme(ui).gamma_multiply(0.7),
            );
        }
        add_line(mesh, circle, width, mark.paint.in_theme(ui));
    }
}
