//! Projects onto the plan view the part of a face that faces up and lies above a given height.
//!
//! On a curved face that part is cut out in the surface's parameters, and its boundary is then
//! projected. Where the boundary is an edge, it reuses the edge's lines and arcs, so that it matches
//! the neighbouring face exactly. Silhouettes and horizontal sections get arcs fitted to them.

use std::borrow::Cow;

use super::extremes::{CurvedFace, Extremes, VERTICAL};
use super::marching_squares::{ImplicitRegion, nodes};
use super::view::UpwardPart;
use super::{Facing, View};
use crate::geometry::fit::{Fitted, fit};
use crate::geometry::polygon::{self, Ring, Segment};
use crate::geometry::tolerance::{CURVE, FIT, SAME_HEIGHT};
use crate::geometry::{Bounds, Contour, Element, Point, Point3, Region};
use crate::solid::surface::trim_region::CUT;
use crate::solid::surface::trimmed::{EdgeSpan, TrimmedSurface};
use crate::solid::{Curve, Edge, Face, Surface};

/// A curved edge that lies in a floor would weave about a section at that height, and leave
/// hairlines of material in the open. A face with such an edge is sectioned this much higher, in mm,
/// and the section is then slid down the surface.
const SECTION_LIFT: f64 = 5.0 * FIT;

/// Any other face is sectioned this much higher, in mm, which only clears rounding error.
const MIN_SECTION_LIFT: f64 = 1e-7;

/// How closely a silhouette is followed on the surface, in mm. It can be loose, since the surface is
/// vertical there and an error along it hardly shows from above.
const SILHOUETTE_TOLERANCE: f64 = 5.0 * FIT;

/// How closely a horizontal section is followed on the surface, in mm.
const SECTION_TOLERANCE: f64 = CURVE / 2.0;

/// The same away from the face's boundary, where the points only start a [slide](slide_to_height) to the exact height.
const SLID_SECTION_TOLERANCE: f64 = 10.0 * FIT;

/// That slide is relied on only where the sine of the surface's slope is above this.
const MIN_SLIDING_SLOPE: f64 = 0.05;

/// The source of a segment on a silhouette.
const SILHOUETTE: u32 = CUT - 1;

/// The source of a segment on a horizontal section.
const SECTION: u32 = CUT - 2;

impl View<'_> {
    /// The plan view of the part of a face that faces up and is higher than `height`.
    pub fn project_face(&self, index: usize, height: f64) -> Region {
        let face = &self.solid.faces[index];
        let face_view = &self.faces[index];
        let section_height = (face_view.bottom < height - SAME_HEIGHT).then_some(height);
        match (face_view.facing, section_height, &face_view.extremes) {
            (Facing::Ceiling | Facing::Wall | Facing::Down, ..) => Region::default(),
            (Facing::Floor | Facing::Up, None, _) => self.outline(face),
            (_, _, Some(extremes)) => self.project_curved(index, extremes, section_height),
            (_, _, None) => self.project_sloped_plane(face, height),
        }
    }

    /// A sloped plane is above a height on one side of a line, so a half plane is cut off its outline.
    fn project_sloped_plane(&self, face: &Face, height: f64) -> Region {
        let outline = self.outline(face);
        let Surface::Plane(plane) = &face.surface else { return outline };
        let origin = self.frame.local(plane.origin);
        let normal = self.frame.local_direction(plane.z);
        let gradient = normal.truncate() / -normal.z;
        let bounds = outline.bounds();
        let centre = bounds.centre();
        let reach = bounds.size().length() + 1.0;
        let height_above_centre = height - origin.z - gradient.dot(centre - origin.truncate());
        let on_line = centre + gradient * (height_above_centre / gradient.length_squared());
        let uphill = gradient.normalize_or_zero();
        let below = Bounds { min: Point::splat(-reach), max: Point::new(0.0, reach) };
        outline.minus(&Region::rectangle(below).mapped(|point| on_line + uphill.rotate(point)))
    }

    /// Projects the part of a curved face that faces up, and is above `height` if one is given.
    fn project_curved(&self, index: usize, extremes: &Extremes, height: Option<f64>) -> Region {
        let face = &self.solid.faces[index];
        let Some(trimmed) = face.trimmed(&self.solid.edges) else { return Region::default() };
        let curved = CurvedFace { face, trimmed, frame: &self.frame };
        let upward =
            self.upward_parts[index].get_or_init(|| Box::new(upward_part(curved, extremes)));

        let mut rings = Cow::Borrowed(&upward.rings[..]);
        if let Some(height) = height {
            let has_edge_in_floor = face.edges().any(|edge| self.is_curved_edge_at(edge, height));
            let lift = if has_edge_in_floor { SECTION_LIFT } else { MIN_SECTION_LIFT };
            let above = ImplicitRegion {
                value: &|uv| curved.local(uv).z - height - lift,
                is_close: &|chord, zero| follows_section(curved, upward, chord, zero),
                source: SECTION,
            };
            let heights = (upward.heights)
                .get_or_init(|| nodes(&upward.grid).map(|uv| curved.local(uv).z).collect());
            let values = heights.iter().map(|z| z - height - lift).collect();
            rings = clip(&rings, &above.outline(&upward.grid, values)).into();
        }

        let contours = rings.iter().map(|ring| self.project_ring(curved, ring, height));
        // A ring is anticlockwise about the surface's own normal.
        contours.map(|contour| if face.outward { contour } else { contour.reversed() }).collect()
    }

    /// Whether an edge is curved and lies in the horizontal plane at `height`.
    fn is_curved_edge_at(&self, edge: usize, height: f64) -> bool {
        let (low, high) = self.edge_heights[edge];
        !matches!(self.solid.edges[edge].curve, Curve::Line { .. })
            && (height - low).max(high - height) < SAME_HEIGHT
    }

    /// Converts a ring in (u, v) to a contour in the plan view.
    fn project_ring(&self, curved: CurvedFace, ring: &[Segment], height: Option<f64>) -> Contour {
        let trimmed = curved.trimmed;
        let mut chain = Vec::new();
        for run in polygon::runs(ring, |a, b| are_on_one_curve(trimmed, a, b)) {
            let (first, last) = (&run[0], &run[run.len() - 1]);
            if let (Some(start), Some(end)) = (edge_span(trimmed, first), edge_span(trimmed, last))
            {
                let curve = &self.solid.edges[start.edge].curve;
                let from = curve.nearest_between(curved.point(first.start), start.from, start.to);
                let to = curve.nearest_between(curved.point(last.end), end.from, end.to);
                chain.extend(self.project_edge_between(start.edge, from, to));
            } else {
                let section_height = height.filter(|_| first.source == SECTION);
                chain.extend(
                    fit_run(curved, &run, section_height).iter().map(|fitted| fitted.element),
                );
            }
        }
        Contour::closing_gaps(&chain)
    }

    /// The part of an edge's plan view between two parameters of its curve.
    fn project_edge_between(&self, index: usize, from: f64, to: f64) -> Vec<Element> {
        let edge = &self.solid.edges[index];
        if (to - from) * (edge.to - edge.from) < 0.0 {
            let forward = self.project_edge_between(index, to, from);
            return forward.iter().rev().map(Element::reversed).collect();
        }
        let (low, high) = (from.min(to), from.max(to));
        let mut elements = Vec::new();
        for piece in self.projected_edge(index) {
            if piece.from.min(piece.to) < high && piece.from.max(piece.to) > low {
                let start = self.trim_fraction(edge, piece, from, piece.from).unwrap_or(0.0);
                let end = self.trim_fraction(edge, piece, to, piece.to).unwrap_or(1.0);
                let is_whole = start == 0.0 && end == 1.0;
                elements.push(if is_whole {
                    piece.element
                } else {
                    piece.element.between(start, end)
                });
            }
        }
        elements
    }

    /// The fraction along a piece of a projected edge at which the curve's parameter is `t`. Returns
    /// `None` if that is outside the piece, or too near its end at `piece_end` to be worth a trim.
    fn trim_fraction(&self, edge: &Edge, piece: &Fitted, t: f64, piece_end: f64) -> Option<f64> {
        let point = edge.curve.point(t);
        let is_inside = (t - piece.from) * (t - piece.to) < 0.0
            && point.distance(edge.curve.point(piece_end)) > FIT;
        is_inside.then(|| piece.element.fraction_at(self.frame.project(point)).clamp(0.0, 1.0))
    }
}

fn upward_part(curved: CurvedFace, extremes: &Extremes) -> UpwardPart {
    let grid = grid_through_extremes(curved.trimmed, extremes);
    if extremes.min_normal_z > -VERTICAL {
        return UpwardPart::new(curved.trimmed.rings.clone(), grid);
    }
    let facing_up = ImplicitRegion {
        value: &|uv| curved.normal_z(uv) + VERTICAL,
        is_close: &|[start, end], zero| {
            curved.local(start.midpoint(end)).distance(curved.local(zero)) < SILHOUETTE_TOLERANCE
        },
        source: SILHOUETTE,
    };
    let outline = facing_up.outline(&grid, nodes(&grid).map(facing_up.value).collect());
    UpwardPart::new(clip(&curved.trimmed.rings, &outline), grid)
}

/// Whether a chord in (u, v) is close enough to a horizontal section, which passes through `zero`.
fn follows_section(
    curved: CurvedFace,
    upward: &UpwardPart,
    [start, end]: [Point; 2],
    zero: Point,
) -> bool {
    let middle = start.midpoint(end);
    let error = curved.local(zero) - curved.local(middle);
    let around = Bounds::around([start, end, middle.lerp(zero, 2.0), middle.lerp(zero, -1.0)]);
    error.length() < SECTION_TOLERANCE
        || (error.length() < SLID_SECTION_TOLERANCE
            && error.z.abs() > MIN_SLIDING_SLOPE * error.length()
            && !upward.boundary.overlaps_any(around))
}

/// The face's sampling grid, with extra lines through its lowest and highest point. They catch a cap
/// or a dimple that is smaller than a cell.
fn grid_through_extremes(trimmed: &TrimmedSurface, extremes: &Extremes) -> [Vec<f64>; 2] {
    /// No line is added nearer to another than this fraction of the face's size.
    const MIN_SPACING: f64 = 1e-4;
    let mut grid = trimmed.grid();
    for (axis, lines) in grid.iter_mut().enumerate() {
        let min_spacing = MIN_SPACING * trimmed.bounds.size()[axis];
        for extreme in extremes.parameters.map(|uv| uv[axis]) {
            if lines.iter().all(|line| (line - extreme).abs() > min_spacing) {
                lines.insert(lines.partition_point(|&line| line < extreme), extreme);
            }
        }
    }
    grid
}

/// Intersects the polygon with the region inside an outline.
fn clip(rings: &[Ring], outline: &[Segment]) -> Vec<Ring> {
    polygon::overlay(&rings.concat(), Some(outline)).into_rings()
}

/// The part of an edge that a segment stands for, or `None` for a cut, silhouette or section.
fn edge_span<'a>(trimmed: &'a TrimmedSurface, segment: &Segment) -> Option<&'a EdgeSpan> {
    trimmed.spans.get(segment.source as usize)
}

/// Whether two consecutive segments continue along the same edge, silhouette or section.
fn are_on_one_curve(trimmed: &TrimmedSurface, a: &Segment, b: &Segment) -> bool {
    match (edge_span(trimmed, a), edge_span(trimmed, b)) {
        (Some(first), Some(second)) => {
            first.edge == second.edge
                && a.source.abs_diff(b.source) <= 1
                && (first.to == second.from || first.from == second.to || a.source == b.source)
        }
        _ => a.source == b.source && a.source != CUT,
    }
}

/// Fits lines and arcs to the plan view of a run of segments that is not an edge.
fn fit_run(curved: CurvedFace, run: &[Segment], section_height: Option<f64>) -> Vec<Fitted> {
    let checkpoints: Vec<_> = (0..2 * run.len()).map(|i| i as f64 / 2.0).collect();
    let mut fitted = Vec::new();
    fit(
        &|t| point_on_run(curved, run, t, section_height),
        0.0,
        run.len() as f64,
        &checkpoints,
        &mut fitted,
    );
    fitted
}

/// The plan view of the point `t` segments along the run. A section's point is slid to its height.
fn point_on_run(curved: CurvedFace, run: &[Segment], t: f64, section_height: Option<f64>) -> Point {
    let i = (t as usize).min(run.len() - 1);
    let uv = run[i].start.lerp(run[i].end, t - i as f64);
    let on_section = section_height.and_then(|height| slide_to_height(curved, uv, height));
    curved.frame.project(on_section.unwrap_or_else(|| curved.point(uv)))
}

/// Follows the steepest slope from `uv` to the point at `height`, by Newton's method. Returns `None`
/// if there is no such point nearby.
fn slide_to_height(curved: CurvedFace, mut uv: Point, height: f64) -> Option<Point3> {
    const MAX_ITERATIONS: usize = 12;
    /// The height is reached to within this, in mm.
    const CONVERGED: f64 = 1e-9;
    /// A step longer than this, in mm, means that the surface is too flat here to slide on.
    const MAX_STEP: f64 = 1000.0 * SECTION_LIFT;
    let CurvedFace { face, trimmed, frame } = curved;
    for _ in 0..MAX_ITERATIONS {
        let [point, du, dv] = trimmed.domain.evaluate(&face.surface, uv);
        let excess = frame.local(point).z - height;
        if excess.abs() < CONVERGED {
            return Some(point);
        }
        let gradient = Point::new(du.dot(frame.z), dv.dot(frame.z));
        let uphill = gradient / Point::new(du.length_squared(), dv.length_squared());
        let step = uphill * (excess / gradient.dot(uphill));
        if !step.is_finite() || (du * step.x + dv * step.y).length() > MAX_STEP {
            return None;
        }
        uv -= step;
    }
    None
}
