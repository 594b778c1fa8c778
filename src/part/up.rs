//! Finds the way up in which a planner would clamp a part.

use rayon::prelude::*;

use super::Up;
use crate::geometry::Point3;
use crate::geometry::tolerance::LEVEL;
use crate::solid::{
    Body, Curve, Edge, Face, Facets, Facing, Frame, Solid, Sounding, Surface, View,
};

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
    // Rounding must not decide between lines of one length.
    level.reduce(|best, line| if line.length() > best.length() + LEVEL { line } else { best })
}

/// A flat face, as far as choosing needs it.
struct Flat {
    normal: Point3,
    area: f64,
    point: Point3,
}

/// A line along which the spindle might stand, either way.
struct Axis {
    direction: Point3,
    /// The area of the flat faces that are square to it.
    level_area: f64,
    /// For each way, the level area that looks up and is not the top.
    floor_areas: [f64; 2],
}

impl Axis {
    fn new(solid: &Solid, flats: &[Flat], direction: Point3) -> Self {
        let level: Vec<_> =
            flats.iter().filter(|flat| flat.normal.cross(direction).length() < PARALLEL).collect();
        let floor_area = |up: Point3| {
            let top = solid.edges.iter().map(|edge| edge.start.dot(up)).fold(f64::MIN, f64::max);
            let is_floor =
                |flat: &&&Flat| flat.normal.dot(up) > 0.0 && flat.point.dot(up) < top - LEVEL;
            level.iter().filter(is_floor).map(|flat| flat.area).sum()
        };
        let level_area = level.iter().map(|flat| flat.area).sum();
        Self { direction, level_area, floor_areas: [direction, -direction].map(floor_area) }
    }

    fn ways(&self) -> [Point3; 2] {
        [self.direction, -self.direction]
    }
}

/// A way up that makes the whole part wins, and of those the one in which it lies flattest.
/// Otherwise it is the way that leaves least.
fn best(solid: &Solid, file: &Frame) -> Point3 {
    let flat = |face| {
        Some(Flat {
            normal: Face::flat_normal(face)?,
            area: solid.face_area(face),
            point: solid.edges[face.edges().next()?].start,
        })
    };
    let mut flats: Vec<_> = solid.faces.par_iter().filter_map(flat).collect();
    flats.sort_by(|a, b| b.area.total_cmp(&a.area));
    let axes = axes(solid, &flats, file);

    let mut whole: Option<(Point3, f64)> = None;
    for axis in axes.iter().filter(|axis| axis.level_area > 0.0) {
        for (up, floor_area) in axis.ways().into_iter().zip(axis.floor_areas) {
            let lying = axis.level_area + floor_area;
            if whole.is_none_or(|(_, best)| lying > best * (1.0 + 1e-6))
                && needs_one_setup(solid, &flats, up)
            {
                whole = Some((up, lying));
            }
        }
    }
    whole.map_or_else(|| leaving_least(solid, &axes), |(up, _)| up)
}

/// The normals of the largest flat faces and the axes of the largest bores, the file's own first.
fn axes(solid: &Solid, flats: &[Flat], file: &Frame) -> Vec<Axis> {
    const MOST_NORMALS: usize = 15;
    const MOST_BORES: usize = 3;
    let own = [file.z, file.y, file.x];
    let mut directions: Vec<Point3> = Vec::new();
    let mut add = |direction: Point3, close: f64, most: usize| {
        let is_along = |known: &Point3| known.cross(direction).length() <= close;
        if directions.len() < most && !directions.iter().any(is_along) {
            let rising =
                if file.local_direction(direction).z < 0.0 { -direction } else { direction };
            directions.push(own.into_iter().find(is_along).unwrap_or(rising));
        }
        directions.len()
    };
    let mut count = 0;
    for flat in flats {
        // An axis stands for a face only if the face is level along it from end to end.
        let close = (0.1 * LEVEL / flat.area.sqrt()).min(PARALLEL) / 4.0;
        count = add(flat.normal, close, MOST_NORMALS);
    }
    let bore = |face: &Face| match face.surface {
        Surface::Cylinder(frame, radius) => Some((frame.z, radius)),
        _ => None,
    };
    let mut bores: Vec<_> = solid.faces.iter().filter_map(bore).collect();
    bores.sort_by(|a, b| b.1.total_cmp(&a.1));
    let most = count + MOST_BORES;
    for (axis, _) in bores {
        count = add(axis, PARALLEL, most);
    }
    if count == 0 {
        let round = solid.faces.iter().filter_map(|face| face.surface.axis()).take(1);
        for direction in round.map(|frame| frame.z).chain(own) {
            add(direction, PARALLEL, MOST_NORMALS);
        }
    }
    directions.sort_by_key(|direction| own.iter().position(|axis| axis == direction).unwrap_or(3));
    directions.into_iter().map(|direction| Axis::new(solid, flats, direction)).collect()
}

/// Weighs the share of the metal that stays against two things that a machinist also minds.
fn leaving_least(solid: &Solid, axes: &[Axis]) -> Point3 {
    /// The axes with the most upright and level surface are the only ones that are tried.
    const MOST_TRIED: usize = 5;
    /// Terraces leave half their height on a slope.
    const ON_SLOPES: f64 = 0.5;
    /// The share that may stay so that the part stands half as tall, and the most for lying flat.
    const PER_HALVING: f64 = 0.07;
    const FOR_LYING: f64 = 0.2;
    /// The share that may stay so that all of the surface is finished, not none.
    const FOR_FINISH: f64 = 0.2;
    /// The rays cannot tell shares apart that are closer than this.
    const NOISE: f64 = 0.005;

    let facets = Facets::new(solid);
    let mut tried: Vec<_> =
        axes.iter().map(|axis| (axis, facets.square_share(axis.direction))).collect();
    let surface = axes.iter().map(|axis| axis.level_area).fold(f64::MIN_POSITIVE, f64::max);
    tried.sort_by_key(|(axis, square)| {
        -(1e6 * (square + 0.1 * axis.level_area / surface)).round() as i64
    });
    tried.truncate(MOST_TRIED);
    let sound = |axis: &Axis| {
        // Rays that are laid out by the part itself find the same however it is turned.
        let across = |edge: &Edge| edge.middle() - edge.start;
        let mut chords = solid.edges.iter().map(across);
        let x = longest_level_line(solid, axis.direction)
            .or_else(|| chords.find(|chord| chord.cross(axis.direction).length() > LEVEL));
        facets.sound(&Frame::new(Point3::ZERO, axis.direction, x.unwrap_or(Point3::X)), ON_SLOPES)
    };
    let soundings: Vec<_> = tried.par_iter().map(|(axis, _)| sound(axis)).collect();
    let least =
        |measure: fn(&Sounding) -> f64| soundings.iter().map(measure).fold(f64::MAX, f64::min);
    let lowest = least(|sounding| sounding.size.z);
    let to_remove = (least(|sounding| sounding.size.element_product()) - facets.volume())
        .max(least(|sounding| sounding.left[0].min(sounding.left[1])))
        .max(LEVEL);

    let mut best = (tried[0].0.direction, f64::MAX);
    for ((axis, square), sounding) in tried.into_iter().zip(&soundings) {
        let left = sounding.left.map(|left| left / to_remove);
        let is_turned = if (left[0] - left[1]).abs() > NOISE {
            left[1] < left[0]
        } else if (axis.floor_areas[0] - axis.floor_areas[1]).abs() > LEVEL {
            axis.floor_areas[1] > axis.floor_areas[0]
        } else {
            left[1] < left[0] - 1e-6
        };
        let standing = (PER_HALVING * (sounding.size.z / lowest).log2()).min(FOR_LYING);
        let cost = left[0].min(left[1]) + standing + FOR_FINISH * (1.0 - square);
        if cost < best.1 - 1e-6 {
            best = (axis.ways()[usize::from(is_turned)], cost);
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
