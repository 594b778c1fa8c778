//! Finds the way up in which a planner would clamp a part.

use super::Up;
use crate::geometry::Point3;
use crate::geometry::solid::{Curve, Facing, Frame, Solid, Surface, View};
use crate::geometry::tolerance::LEVEL;
use crate::step::Body;

/// Directions closer than this, in radians, are the same.
const PARALLEL: f64 = 1e-5;

/// The axes of the plan view, in the solid's own coordinates.
pub fn frame(body: &Body, up: Up) -> Frame {
    let file = body.placement.inverse();
    let z = match up {
        Up::Along(direction) => file.world_direction(direction),
        Up::Auto => best(&body.solid, &file),
    };
    let x = match file.local_direction(z).abs() {
        up if up.x > 1.0 - 1e-12 => file.y,
        up if up.max_element() > 1.0 - 1e-12 => file.x,
        _ => longest_level_line(&body.solid, z).unwrap_or(file.x),
    };
    Frame::new(file.origin, z, x)
}

fn longest_level_line(solid: &Solid, up: Point3) -> Option<Point3> {
    let lines = solid.edges.iter().filter(|edge| matches!(edge.curve, Curve::Line { .. }));
    let level = lines.map(|edge| edge.end - edge.start).filter(|line| line.dot(up).abs() < LEVEL);
    level.max_by(|a, b| a.length().total_cmp(&b.length()))
}

/// A flat face, as far as choosing needs it.
struct Flat {
    normal: Point3,
    area: f64,
    point: Point3,
}

/// A way up that needs no second setup wins. Otherwise the part lies as flat as it can, with the
/// side that has more floor on top.
fn best(solid: &Solid, file: &Frame) -> Point3 {
    let flat = |face| {
        Some(Flat {
            normal: crate::geometry::solid::Face::flat_normal(face)?,
            area: solid.face_area(face),
            point: solid.edges[face.edges().next()?].start,
        })
    };
    let mut flats: Vec<_> = solid.faces.iter().filter_map(flat).collect();
    flats.sort_by(|a, b| b.area.total_cmp(&a.area));

    let mut candidates = Up::AXES.map(|(_, axis)| file.world_direction(axis)).to_vec();
    for flat in &flats {
        // An axis stands for a face only if the face is level along it from end to end.
        let close = (0.1 * LEVEL / flat.area.sqrt()).min(PARALLEL) / 4.0;
        if candidates.len() < 30
            && candidates.iter().all(|known| known.distance(flat.normal) > close)
        {
            let first =
                if file.local_direction(flat.normal).z < 0.0 { -flat.normal } else { flat.normal };
            candidates.extend([first, -first]);
        }
    }

    let score = |up: Point3| {
        let top = solid.edges.iter().map(|edge| edge.start.dot(up)).fold(f64::MIN, f64::max);
        let level = flats.iter().filter(|flat| flat.normal.cross(up).length() < PARALLEL);
        let is_floor = |flat: &Flat| flat.normal.dot(up) > 0.0 && flat.point.dot(up) < top - LEVEL;
        let lying: f64 = level.map(|flat| flat.area * if is_floor(flat) { 2.0 } else { 1.0 }).sum();
        (lying > 0.0 && needs_one_setup(solid, &flats, up), lying)
    };
    let mut best = (candidates[0], score(candidates[0]));
    for &up in &candidates[1..] {
        let (one_setup, lying) = score(up);
        if (one_setup, lying) > (best.1.0, best.1.1 * (1.0 + 1e-6)) {
            best = (up, (one_setup, lying));
        }
    }
    best.0
}

/// Whether every face is a floor, a wall or the bottom.
fn needs_one_setup(solid: &Solid, flats: &[Flat], up: Point3) -> bool {
    // Quick refusals first, since looking at curved faces takes far longer.
    let square =
        |flat: &Flat| flat.normal.dot(up).abs().min(flat.normal.cross(up).length()) < PARALLEL;
    let may_stand = |surface: &Surface| match surface {
        Surface::Cylinder(frame, _) => frame.z.cross(up).length() < PARALLEL,
        Surface::Cone(..) | Surface::Torus(..) => false,
        _ => true,
    };
    let bottom = solid.edges.iter().map(|edge| edge.start.dot(up)).fold(f64::MAX, f64::min);
    let hangs = |flat: &Flat| flat.normal.dot(up) < -0.5 && flat.point.dot(up) > bottom + LEVEL;
    if !(flats.iter().all(|flat| square(flat) && !hangs(flat))
        && solid.faces.iter().all(|face| may_stand(&face.surface)))
    {
        return false;
    }
    View::new(solid, Frame::new(Point3::ZERO, up, Point3::X)).is_ok_and(|view| {
        view.faces
            .iter()
            .all(|face| matches!(face.facing, Facing::Floor | Facing::Wall | Facing::Ceiling))
    })
}
