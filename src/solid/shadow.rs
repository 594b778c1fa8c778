//! The plan view of the part of a face that looks up and is above a level.
//!
//! On a curved face that part is cut out in the surface's parameters. Its boundary is then carried
//! to the plan view: edges as the lines and arcs that neighbouring faces use too, silhouettes and
//! level sections fitted afresh.

use super::enclosure::CUT;
use super::level_set::LevelSet;
use super::patch::Patch;
use super::relief::{Relief, UPRIGHT, rise};
use super::{Curve, Edge, Face, Facing, Frame, Surface, View};
use crate::geometry::fit::fit;
use crate::geometry::polygon::{self, Ring, Side};
use crate::geometry::tolerance::{CURVE, FIT, LEVEL};
use crate::geometry::{Bounds, Contour, Element, Point, Point3, Region};

/// A curved edge that lies in a floor would weave about a cut at that height, and leave hairlines
/// of material in the open. Such a face is cut this much higher, and the cut then slid down.
const CLEAR: f64 = 5.0 * FIT;

const SILHOUETTE: u32 = CUT - 1;

const SECTION: u32 = CUT - 2;

impl View<'_> {
    /// The plan view of the part of a face that looks up and is higher than `height`.
    pub fn shadow(&self, number: usize, height: f64) -> Region {
        let (face, view) = (&self.solid.faces[number], &self.faces[number]);
        let cut = (view.bottom < height - LEVEL).then_some(height);
        match (view.facing, cut, &view.relief) {
            (Facing::Ceiling | Facing::Wall | Facing::Down, ..) => Region::default(),
            (Facing::Floor | Facing::Up, None, _) => self.outline(face),
            (_, _, Some(relief)) => relief.shadow(self, face, cut),
            (_, _, None) => self.slope_above(face, height),
        }
    }

    /// A sloped plane is above a height on one side of a line.
    fn slope_above(&self, face: &Face, height: f64) -> Region {
        let outline = self.outline(face);
        let Surface::Plane(plane) = &face.surface else { return outline };
        let (origin, normal) =
            (self.frame.local(plane.origin), self.frame.local_direction(plane.z));
        let rise = normal.truncate() / -normal.z;
        let bounds = outline.bounds();
        let (centre, reach) = (bounds.centre(), bounds.size().length() + 1.0);
        let short = height - origin.z - rise.dot(centre - origin.truncate());
        let (foot, uphill) =
            (centre + rise * (short / rise.length_squared()), rise.normalize_or_zero());
        let below = Bounds { min: Point::splat(-reach), max: Point::new(0.0, reach) };
        outline.minus(&Region::rectangle(below).mapped(|point| foot + uphill.rotate(point)))
    }
}

impl Relief {
    /// The plan view of the part that looks up, and is above `height` if one is given.
    fn shadow(&self, view: &View, face: &Face, height: Option<f64>) -> Region {
        let Some(patch) = face.patch(&view.solid.edges) else { return Region::default() };
        let local = |uv| view.frame.local(patch.chart.point(&face.surface, uv));
        // Lines through the extremes catch a cap or a dimple smaller than a cell.
        let mut grid = patch.grid();
        for (i, lines) in grid.iter_mut().enumerate() {
            let close = 1e-4 * patch.bounds.size()[i];
            for extreme in self.extremes.map(|uv| uv[i]) {
                if lines.iter().all(|line| (line - extreme).abs() > close) {
                    lines.insert(lines.partition_point(|&line| line < extreme), extreme);
                }
            }
        }
        let kept = |rings: Vec<Ring>, set: LevelSet| -> Vec<Ring> {
            polygon::overlay(&rings.concat(), Some(&set.sides(&grid)))
                .pieces
                .into_iter()
                .flatten()
                .collect()
        };

        let mut rings = patch.rings.clone();
        if self.rise.0 <= -UPRIGHT {
            let value = &|uv| rise(face, patch, &view.frame, uv) + UPRIGHT;
            // The surface is upright here, so an error along it hardly shows from above.
            let same_place = &|a, b| local(a).distance(local(b)) < 5.0 * FIT;
            rings = kept(rings, LevelSet { value, same_place, source: SILHOUETTE });
        }
        if let Some(height) = height {
            let lies_in_floor = |edge: &Edge| {
                let (low, high) = edge.heights(&view.frame);
                !matches!(edge.curve, Curve::Line { .. })
                    && (height - low).max(high - height) < LEVEL
            };
            let clear = if face.edges().any(|edge| lies_in_floor(&view.solid.edges[edge])) {
                CLEAR
            } else {
                1e-7
            };
            let value = &|uv| local(uv).z - height - clear;
            let same_place = &|a, b| local(a).distance(local(b)) < CURVE / 2.0;
            rings = kept(rings, LevelSet { value, same_place, source: SECTION });
        }

        let contours = rings.iter().map(|ring| plan_of(view, face, patch, ring, height));
        // A ring is anticlockwise about the surface's own normal.
        contours.map(|contour| if face.outward { contour } else { contour.reversed() }).collect()
    }
}

/// The point at this height, straight down the slope from `uv`; `None` if there is none near.
fn slid_to(
    height: f64,
    mut uv: Point,
    face: &Face,
    patch: &Patch,
    frame: &Frame,
) -> Option<Point3> {
    for _ in 0..12 {
        let [point, du, dv] = patch.chart.evaluate(&face.surface, uv);
        let above = frame.local(point).z - height;
        if above.abs() < 1e-9 {
            return Some(point);
        }
        let rise = Point::new(du.dot(frame.z), dv.dot(frame.z));
        let uphill = rise / Point::new(du.length_squared(), dv.length_squared());
        let step = uphill * (above / rise.dot(uphill));
        if !step.is_finite() || (du * step.x + dv * step.y).length() > 1000.0 * CLEAR {
            return None;
        }
        uv -= step;
    }
    None
}

fn plan_of(view: &View, face: &Face, patch: &Patch, ring: &[Side], height: Option<f64>) -> Contour {
    let stretch = |side: &Side| patch.stretches.get(side.source as usize);
    let belong = |a: &Side, b: &Side| match (stretch(a), stretch(b)) {
        (Some(first), Some(second)) => {
            first.edge == second.edge
                && a.source.abs_diff(b.source) <= 1
                && (first.to == second.from || first.from == second.to || a.source == b.source)
        }
        _ => a.source == b.source && a.source != CUT,
    };
    let point = |uv| patch.chart.point(&face.surface, uv);
    let mut chain = Vec::new();
    for run in polygon::runs(ring, belong) {
        let (first, last) = (&run[0], &run[run.len() - 1]);
        if let (Some(start), Some(end)) = (stretch(first), stretch(last)) {
            let curve = &view.solid.edges[start.edge].curve;
            let from = curve.nearest_between(point(first.start), start.from, start.to);
            let to = curve.nearest_between(point(last.end), end.from, end.to);
            chain.extend(along_edge(view, start.edge, from, to));
            continue;
        }
        let curve = |t: f64| {
            let i = (t as usize).min(run.len() - 1);
            let uv = run[i].start.lerp(run[i].end, t - i as f64);
            let cut_at = height.filter(|_| first.source == SECTION);
            view.frame.plan(
                cut_at
                    .and_then(|z| slid_to(z, uv, face, patch, &view.frame))
                    .unwrap_or_else(|| point(uv)),
            )
        };
        let mut fitted = Vec::new();
        let landmarks: Vec<_> = (0..2 * run.len()).map(|i| i as f64 / 2.0).collect();
        fit(&curve, 0.0, run.len() as f64, &landmarks, &mut fitted);
        chain.extend(fitted.into_iter().map(|fitted| fitted.element));
    }
    Contour::closing(&chain)
}

/// The part of an edge's own plan view between two parameters.
fn along_edge(view: &View, number: usize, from: f64, to: f64) -> Vec<Element> {
    let edge = &view.solid.edges[number];
    if (to - from) * (edge.to - edge.from) < 0.0 {
        return along_edge(view, number, to, from).iter().rev().map(Element::reversed).collect();
    }
    let (low, high) = (from.min(to), from.max(to));
    let pieces =
        view.edge_plan(number).iter().filter(|p| p.from.min(p.to) < high && p.from.max(p.to) > low);
    let trimmed = pieces.map(|piece| {
        let share = |t: f64, own: f64, whole: f64| {
            let (wanted, end) = (edge.curve.point(t), edge.curve.point(own));
            let inside = (t - piece.from) * (t - piece.to) < 0.0 && wanted.distance(end) > FIT;
            if inside {
                piece.element.share_of(view.frame.plan(wanted)).clamp(0.0, 1.0)
            } else {
                whole
            }
        };
        match (share(from, piece.from, 0.0), share(to, piece.to, 1.0)) {
            (0.0, 1.0) => piece.element,
            (start, end) => piece.element.between(start, end),
        }
    });
    trimmed.collect()
}
