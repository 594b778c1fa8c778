//! The volume under a face, and so the volume of a solid.

use rayon::prelude::*;

use super::patch::Patch;
use super::{Face, Facing, Surface, View};
use crate::geometry::tolerance::FIT;
use crate::geometry::{Contour, Point};

/// The column from a face down to the solid's lowest point. Where the face looks down, both
/// figures count as negative, so the columns of all faces add up to the solid.
#[derive(Clone, Copy, Debug, Default)]
pub struct Column {
    /// Its section, in mm².
    pub area: f64,
    /// In mm³.
    pub volume: f64,
}

/// Gauss's places and weights on the span from 0 to 1.
const MIDDLE: &[(f64, f64)] = &[(0.5, 1.0)];
const TWO_POINTS: &[(f64, f64)] = &[(0.211_324_865_405_187, 0.5), (0.788_675_134_594_813, 0.5)];
const THREE_POINTS: &[(f64, f64)] =
    &[(0.112_701_665_379_258, 5.0 / 18.0), (0.5, 8.0 / 18.0), (0.887_298_334_620_742, 5.0 / 18.0)];

/// Places from 0 to 1 with their weights: the rule, repeated over so many equal spans.
fn samples(spans: f64, rule: &'static [(f64, f64)]) -> impl Iterator<Item = (f64, f64)> {
    let spans = spans.ceil().max(1.0);
    (0..spans as u32).flat_map(move |span| {
        rule.iter().map(move |(at, weight)| ((f64::from(span) + at) / spans, weight / spans))
    })
}

impl View<'_> {
    /// The column under each face.
    pub fn columns(&self) -> Vec<Column> {
        (0..self.faces.len()).into_par_iter().map(|face| self.column(face)).collect()
    }

    pub fn column(&self, number: usize) -> Column {
        let (face, seen) = (&self.solid.faces[number], &self.faces[number]);
        match (seen.facing, &face.surface) {
            (Facing::Wall, _) => Column::default(),
            (Facing::Floor | Facing::Ceiling, _) => {
                let sign = if seen.facing == Facing::Floor { 1.0 } else { -1.0 };
                let area = sign * self.outline(face).area();
                Column { area, volume: area * (seen.top.midpoint(seen.bottom) - self.heights().0) }
            }
            (facing, Surface::Plane(_)) => self.under_slope(face, facing),
            _ => match face.patch(&self.solid.edges) {
                Some(patch) if !patch.rings.is_empty() => self.under_patch(face, patch),
                _ => Column::default(),
            },
        }
    }

    /// A plane's mean height is its height over the centroid.
    fn under_slope(&self, face: &Face, facing: Facing) -> Column {
        let Surface::Plane(plane) = &face.surface else { return Column::default() };
        let outline = self.outline(face);
        let origin = outline.bounds().centre();
        let (mut area, mut moment) = (0.0, Point::ZERO);
        for contour in &outline.contours {
            for side in Contour::polygon(&contour.flattened(FIT)).iter() {
                let triangle = side.area_from(origin);
                area += triangle;
                moment += (side.start + side.end - 2.0 * origin) * (triangle / 3.0);
            }
        }
        if area.abs() < FIT * FIT {
            return Column::default();
        }
        let (known, normal) = (self.frame.local(plane.origin), self.frame.local_direction(plane.z));
        let away = origin + moment / area - known.truncate();
        let (bottom, top) = self.heights();
        let height = (known.z - normal.truncate().dot(away) / normal.z).max(bottom).min(top);
        let area = if facing == Facing::Down { -outline.area() } else { outline.area() };
        Column { area, volume: area * (height - bottom) }
    }

    /// By Green's theorem: along the boundary in u, of the integral from the lowest v.
    fn under_patch(&self, face: &Face, patch: &Patch) -> Column {
        let counts = patch.grid().map(|lines| (lines.len() - 1) as f64);
        let cell = patch.bounds.size() / Point::from(counts);
        let (lowest, bottom) = (patch.bounds.min.y, self.heights().0);
        let sign = if face.outward { -1.0 } else { 1.0 };
        let mut column = Column::default();
        for side in patch.rings.iter().flatten() {
            let step = side.end - side.start;
            if step.x.abs() < 1e-9 * cell.x {
                continue;
            }
            let cells = (step / cell).length();
            for (share, weight) in
                samples(cells / 2.0, if cells < 0.3 { MIDDLE } else { TWO_POINTS })
            {
                let end = side.start + step * share;
                let rise = end.y - lowest;
                if rise < 1e-9 * cell.y {
                    continue;
                }
                for (share, inner_weight) in samples((rise / cell.y / 6.0).min(4.0), THREE_POINTS) {
                    let uv = end.with_y(lowest + rise * share);
                    let [point, du, dv] = patch.chart.evaluate(&face.surface, uv);
                    let area = sign
                        * du.cross(dv).dot(self.frame.z)
                        * step.x
                        * weight
                        * rise
                        * inner_weight;
                    column.area += area;
                    column.volume += area * (self.frame.local(point).z - bottom);
                }
            }
        }
        column
    }
}
