//! What a canvas shows: exact regions, and their triangles at the present zoom.

use egui::{Color32, Mesh, Painter, Shape, Stroke, Ui};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::camera::{Camera, Detail};
use crate::app::style::Paint;
use crate::geometry::{Bounds, Point, Region, Triangles, triangulate};

/// One region, and how to paint it.
pub struct Item {
    /// Groups are shown or hidden together.
    pub group: usize,
    pub region: Region,
    /// With its opacity.
    pub fill: Option<(Paint, f32)>,
    /// With its width.
    pub line: Option<(Paint, f32)>,
}

/// A sign of fixed size, for something too small to see.
#[derive(Clone, Copy)]
pub struct Mark {
    pub group: usize,
    pub at: Point,
    pub paint: Paint,
    /// A dot and not a ring.
    pub is_dot: bool,
    /// The size in mm of what it marks. A ring goes once that is plain to see.
    pub size: f64,
}

pub struct Scene {
    /// The stock. A scene with the same one may stand in while this is being flattened.
    pub backdrop: Bounds,
    /// From the bottom up.
    pub items: Vec<Item>,
    pub marks: Vec<Mark>,
}

struct FlatItem {
    group: usize,
    bounds: Bounds,
    fill: Option<(Paint, f32, Triangles)>,
    line: Option<(Paint, f32)>,
    rings: Vec<(Bounds, Vec<Point>)>,
}

pub struct Flat {
    items: Vec<FlatItem>,
    marks: Vec<Mark>,
}

impl Scene {
    pub fn flattened(&self, detail: Detail) -> Flat {
        let flatten = |item: &Item| {
            let rings: Vec<_> =
                item.region.contours.iter().map(|contour| detail.flattened(contour)).collect();
            FlatItem {
                group: item.group,
                bounds: item.region.bounds(),
                fill: item.fill.map(|(paint, opacity)| (paint, opacity, triangulate(&rings, &[]))),
                line: item.line,
                rings: rings
                    .into_iter()
                    .filter(|_| item.line.is_some())
                    .map(|ring| (Bounds::around(ring.iter().copied()), ring))
                    .collect(),
            }
        };
        Flat { items: self.items.par_iter().map(flatten).collect(), marks: self.marks.clone() }
    }
}

impl Flat {
    pub fn paint(
        &self,
        ui: &Ui,
        painter: &Painter,
        camera: &Camera,
        shows: impl Fn(usize) -> bool,
    ) {
        let visible = camera.visible();
        let mut fills = Mesh::default();
        let mut lines = Vec::new();
        for item in
            self.items.iter().filter(|item| shows(item.group) && item.bounds.overlaps(visible))
        {
            if let Some((paint, opacity, triangles)) = &item.fill {
                let (colour, first) =
                    (paint.in_theme(ui).gamma_multiply(*opacity), fills.vertices.len() as u32);
                triangles.points.iter().for_each(|&point| {
                    fills.colored_vertex(camera.screen_from_world(point), colour)
                });
                fills.indices.extend(triangles.indices.iter().map(|index| first + index));
            }
            let Some((paint, width)) = item.line else { continue };
            let stroke = Stroke::new(width, paint.in_theme(ui));
            for (_, ring) in item.rings.iter().filter(|(bounds, _)| bounds.overlaps(visible)) {
                let mut points: Vec<_> =
                    ring.iter().map(|&point| camera.screen_from_world(point)).collect();
                // Points closer than a pixel add nothing, and upset the mitres.
                points.dedup_by(|a, b| a.distance_sq(*b) < 0.5);
                points.extend(points.first().copied().filter(|first| {
                    points.last().is_some_and(|last| last.distance_sq(*first) >= 0.5)
                }));
                lines.extend((points.len() > 1).then(|| Shape::line(points, stroke)));
            }
        }
        painter.add(fills);
        painter.extend(lines);

        // Marks that would lie on one another are drawn once.
        let mut taken = FxHashSet::default();
        for mark in self
            .marks
            .iter()
            .filter(|mark| shows(mark.group) && Bounds::around([mark.at]).overlaps(visible))
        {
            let (at, colour) = (camera.screen_from_world(mark.at), mark.paint.in_theme(ui));
            if mark.size * camera.scale > 24.0
                || !taken.insert((mark.is_dot, (at.x / 9.0) as i32, (at.y / 9.0) as i32))
            {
                continue;
            }
            if mark.is_dot {
                painter.circle(at, 3.5, colour, (1.0, Color32::WHITE));
            } else {
                painter.circle_stroke(
                    at,
                    8.0,
                    (3.5, Paint::Paper.in_theme(ui).gamma_multiply(0.7)),
                );
                painter.circle_stroke(at, 8.0, (2.0, colour));
            }
        }
    }
}

impl Item {
    pub fn filled(group: usize, region: Region, paint: Paint, opacity: f32) -> Self {
        Self { group, region, fill: Some((paint, opacity)), line: None }
    }

    pub fn lined(group: usize, region: Region, paint: Paint, width: f32) -> Self {
        Self { group, region, fill: None, line: Some((paint, width)) }
    }
}

impl Mark {
    /// A ring for each patch of material that stays.
    pub fn rings(group: usize, rest: &Region) -> impl Iterator<Item = Self> {
        let paint = Paint::Colour(crate::app::style::colour(crate::report::palette::REST));
        crate::job::Spot::all(rest).into_iter().map(move |spot| Self {
            group,
            at: spot.at,
            paint,
            is_dot: false,
            size: 2.0 * spot.area.sqrt(),
        })
    }
}
