//! The volume under a face, and so the volume of a solid.

use rayon::prelude::*;

use super::{Facing, View};
use crate::geometry::tolerance::FIT;
use crate::geometry::{Contour, Point};
use crate::solid::surface::trimmed::TrimmedSurface;
use crate::solid::{Face, Surface};

/// The vertical column between a face and the height of the solid's lowest point. Where the face
/// points down, area and volume count as negative, so the columns of all faces add up to the solid.
#[derive(Clone, Copy, Debug, Default)]
pub struct Column {
    /// The area in the plan view, in mm².
    pub area: f64,
    /// In mm³.
    pub volume: f64,
}

/// Gauss-Legendre quadrature rules, as (node, weight) on the interval from 0 to 1.
const ONE_POINT: &[(f64, f64)] = &[(0.5, 1.0)];
const TWO_POINTS: &[(f64, f64)] = &[(0.211_324_865_405_187, 0.5), (0.788_675_134_594_813, 0.5)];
const THREE_POINTS: &[(f64, f64)] =
    &[(0.112_701_665_379_258, 5.0 / 18.0), (0.5, 8.0 / 18.0), (0.887_298_334_620_742, 5.0 / 18.0)];

/// The composite rule: `rule` repeated over `spans` equal parts of the interval from 0 to 1.
fn samples(spans: f64, rule: &'static [(f64, f64)]) -> impl Iterator<Item = (f64, f64)> {
    let spans = spans.ceil().max(1.0);
    (0..spans as u32).flat_map(move |span| {
        rule.iter().map(move |(node, weight)| ((f64::from(span) + node) / spans, weight / spans))
    })
}

impl View<'_> {
    /// The column under each face.
    pub fn columns(&self) -> Vec<Column> {
        (0..self.faces.len()).into_par_iter().map(|face| self.column(face)).collect()
    }

    /// The column under the face with this index.
    pub fn column(&self, index: usize) -> Column {
        let face = &self.solid.faces[index];
        let face_view = &self.faces[index];
        match (face_view.facing, &face.surface) {
            (Facing::Wall, _) => Column::default(),
            (Facing::Floor | Facing::Ceiling, _) => {
                let sign = if face_view.facing == Facing::Floor { 1.0 } else { -1.0 };
                let area = sign * self.outline(face).area();
                Column {
                    area,
                    volume: area * (face_view.top.midpoint(face_view.bottom) - self.heights().0),
                }
            }
            (facing, Surface::Plane(_)) => self.under_sloped_plane(face, facing),
            _ => match face.trimmed_with_area(&self.solid.edges) {
                Some(trimmed) => self.under_curved_face(face, trimmed),
                None => Column::default(),
            },
        }
    }

    /// The column under a sloped plane, whose mean height is its height over the outline's centroid.
    fn under_sloped_plane(&self, face: &Face, facing: Facing) -> Column {
        let Surface::Plane(plane) = &face.surface else { return Column::default() };
        let outline = self.outline(face);
        let origin = outline.bounds().centre();
        let mut area = 0.0;
        let mut moment = Point::ZERO;
        for contour in &outline.contours {
            for chord in Contour::polygon(&contour.flattened(FIT)).iter() {
                let triangle = chord.area_from(origin);
                area += triangle;
                moment += (chord.start + chord.end - 2.0 * origin) * (triangle / 3.0);
            }
        }
        if area.abs() < FIT * FIT {
            return Column::default();
        }
        let on_plane = self.frame.local(plane.origin);
        let normal = self.frame.local_direction(plane.z);
        let to_centroid = origin + moment / area - on_plane.truncate();
        let (bottom, top) = self.heights();
        let height =
            (on_plane.z - normal.truncate().dot(to_centroid) / normal.z).max(bottom).min(top);
        let area = if facing == Facing::Down { -outline.area() } else { outline.area() };
        Column { area, volume: area * (height - bottom) }
    }

    /// Integrates over the face by Green's theorem. The outer integral runs along the boundary in u,
    /// and the inner one from the face's lowest v up to the boundary.
    fn under_curved_face(&self, face: &Face, trimmed: &TrimmedSurface) -> Column {
        /// An interval shorter than this, in grid cells, adds nothing to an integral.
        const NEGLIGIBLE: f64 = 1e-9;
        /// A segment shorter than this, in grid cells, needs only the midpoint rule.
        const SHORT_SEGMENT: f64 = 0.3;
        const CELLS_PER_OUTER_SPAN: f64 = 2.0;
        const CELLS_PER_INNER_SPAN: f64 = 6.0;
        const MAX_INNER_SPANS: f64 = 4.0;
        let cell = trimmed.cell_size();
        let lowest_v = trimmed.bounds.min.y;
        let bottom = self.heights().0;
        let sign = -face.outward_sign();
        let mut column = Column::default();
        for segment in trimmed.segments() {
            let step = segment.end - segment.start;
            if step.x.abs() < NEGLIGIBLE * cell.x {
                continue;
            }
            let cells = (step / cell).length();
            let rule = if cells < SHORT_SEGMENT { ONE_POINT } else { TWO_POINTS };
            for (fraction, weight) in samples(cells / CELLS_PER_OUTER_SPAN, rule) {
                let on_boundary = segment.start + step * fraction;
                let v_length = on_boundary.y - lowest_v;
                if v_length < NEGLIGIBLE * cell.y {
                    continue;
                }
                let inner_spans = (v_length / cell.y / CELLS_PER_INNER_SPAN).min(MAX_INNER_SPANS);
                for (inner_fraction, inner_weight) in samples(inner_spans, THREE_POINTS) {
                    let uv = on_boundary.with_y(lowest_v + v_length * inner_fraction);
                    let [point, du, dv] = trimmed.domain.evaluate(&face.surface, uv);
                    let jacobian = du.cross(dv).dot(self.frame.z);
                    let area = sign * jacobian * step.x * weight * v_length * inner_weight;
                    column.area += area;
                    column.volume += area * (self.frame.local(point).z - bottom);
                }
            }
        }
        column
    }
}
