//! Chooses the up direction: the orientation in which a planner would clamp the part.

use rayon::prelude::*;

use super::Up;
use crate::geometry::Point3;
use crate::geometry::tolerance::SAME_HEIGHT;
use crate::solid::{Body, Curve, Face, Facets, Facing, Frame, RestEstimate, Solid, Surface, View};
use crate::tuning::part::{
    MAX_UP_AXES_SAMPLED, MAX_UP_CYLINDER_AXES, MAX_UP_HEIGHT_COST, MAX_UP_NORMALS,
    REST_DEPTH_ON_SLOPES, UP_COST_PER_HEIGHT_DOUBLING, UP_HORIZONTAL_AREA_WEIGHT,
    UP_UNFINISHED_SURFACE_COST,
};

/// Directions closer than this are the same, in radians.
const PARALLEL: f64 = 1e-5;
/// A unit direction with a component above this lies along that axis, but for rounding.
const AXIS_ALIGNED: f64 = 1.0 - 1e-12;
/// Scores that differ by less than this fraction are tied, so that rounding decides nothing.
const TIE: f64 = 1e-6;
/// Scores are sorted as whole numbers of this many steps per unit, for the same reason.
const SCORE_STEPS: f64 = 1e6;
/// Ray samples cannot tell apart fractions of the volume that are closer than this.
const SAMPLING_NOISE: f64 = 0.005;

/// Returns the axes of the plan view, in the solid's own coordinates.
pub fn frame_for(body: &Body, up: Up) -> Frame {
    frame_with_facets(body, up, None)
}

/// The same, but quicker if the solid's facets are known.
pub fn frame_with_facets(body: &Body, up: Up, facets: Option<&Facets>) -> Frame {
    let file = body.placement.inverse();
    let z = match up {
        Up::Along(direction) => file.world_direction(direction),
        Up::Auto => choose_up(&body.solid, facets, &file),
    };
    let x = match file.local_direction(z) {
        up if up.x.abs() > AXIS_ALIGNED => file.y,
        up if is_axis_aligned(up) => file.x,
        _ => longest_horizontal_line(&body.solid, z).unwrap_or(file.x),
    };
    Frame::new(file.origin, z, x)
}

/// Whether a unit direction lies along x, y or z.
pub fn is_axis_aligned(direction: Point3) -> bool {
    direction.abs().max_element() > AXIS_ALIGNED
}

fn longest_horizontal_line(solid: &Solid, up: Point3) -> Option<Point3> {
    let lines = solid.edges.iter().filter(|edge| matches!(edge.curve, Curve::Line { .. }));
    let horizontal =
        lines.map(|edge| edge.end - edge.start).filter(|line| line.dot(up).abs() < SAME_HEIGHT);
    // Rounding must not decide between lines of equal length.
    horizontal
        .reduce(|best, line| if line.length() > best.length() + SAME_HEIGHT { line } else { best })
}

/// A flat face, reduced to what the choice of up needs.
struct FlatFace {
    normal: Point3,
    area: f64,
    /// Any point on the face.
    point: Point3,
}

impl FlatFace {
    fn new(solid: &Solid, face: &Face) -> Option<Self> {
        Some(Self {
            normal: face.flat_normal()?,
            area: solid.face_area(face),
            point: solid.edges[face.edges().next()?].start,
        })
    }

    fn is_vertical_or_horizontal(&self, up: Point3) -> bool {
        self.normal.dot(up).abs().min(self.normal.cross(up).length()) < PARALLEL
    }

    /// Whether the face points down from above the height `bottom`. For a face that is vertical or
    /// horizontal.
    fn is_overhang(&self, up: Point3, bottom: f64) -> bool {
        /// Halfway between a wall's 0 and a ceiling's −1.
        const DOWNWARD: f64 = -0.5;
        self.normal.dot(up) < DOWNWARD && self.point.dot(up) > bottom + SAME_HEIGHT
    }
}

/// A candidate for the spindle axis. Up may be either of its two senses.
struct Axis {
    direction: Point3,
    /// The area of the flat faces that are square to the axis, in mm².
    horizontal_area: f64,
    /// For each sense, the area of those faces that point up and lie below the top, in mm².
    floor_areas: [f64; 2],
}

impl Axis {
    fn new(solid: &Solid, flats: &[FlatFace], direction: Point3) -> Self {
        let horizontal: Vec<_> =
            flats.iter().filter(|flat| flat.normal.cross(direction).length() < PARALLEL).collect();
        Self {
            direction,
            horizontal_area: horizontal.iter().map(|flat| flat.area).sum(),
            floor_areas: [direction, -direction].map(|up| floor_area(solid, &horizontal, up)),
        }
    }

    fn senses(&self) -> [Point3; 2] {
        [self.direction, -self.direction]
    }

    /// Whether the reversed sense is the better one. `rest` is the fraction of the material that
    /// each sense leaves.
    fn is_better_reversed(&self, rest: [f64; 2]) -> bool {
        if (rest[0] - rest[1]).abs() > SAMPLING_NOISE {
            rest[1] < rest[0]
        } else if (self.floor_areas[0] - self.floor_areas[1]).abs() > SAME_HEIGHT {
            self.floor_areas[1] > self.floor_areas[0]
        } else {
            rest[1] < rest[0] - TIE
        }
    }
}

fn floor_area(solid: &Solid, horizontal: &[&FlatFace], up: Point3) -> f64 {
    let top = solid.edges.iter().map(|edge| edge.start.dot(up)).fold(f64::MIN, f64::max);
    horizontal
        .iter()
        .filter(|flat| flat.normal.dot(up) > 0.0 && flat.point.dot(up) < top - SAME_HEIGHT)
        .map(|flat| flat.area)
        .sum()
}

/// Prefers a direction from which one setup makes the whole part, and among those the one in which
/// the part lies flattest. If there is none, returns the direction that leaves the least material.
fn choose_up(solid: &Solid, facets: Option<&Facets>, file: &Frame) -> Point3 {
    let mut flats: Vec<_> =
        solid.faces.par_iter().filter_map(|face| FlatFace::new(solid, face)).collect();
    flats.sort_by(|a, b| b.area.total_cmp(&a.area));
    let axes = candidate_axes(solid, &flats, file);

    let mut best: Option<(Point3, f64)> = None;
    for axis in axes.iter().filter(|axis| axis.horizontal_area > 0.0) {
        for (up, floor_area) in axis.senses().into_iter().zip(axis.floor_areas) {
            let flat_area = axis.horizontal_area + floor_area;
            if best.is_none_or(|(_, best_area)| flat_area > best_area * (1.0 + TIE))
                && needs_one_setup(solid, &flats, up)
            {
                best = Some((up, flat_area));
            }
        }
    }
    match (best, facets) {
        (Some((up, _)), _) => up,
        (None, Some(facets)) => up_with_least_rest(solid, facets, &axes),
        (None, None) => up_with_least_rest(solid, &Facets::new(solid), &axes),
    }
}

/// A list of directions, no two of which are parallel.
struct Directions<'a> {
    file: &'a Frame,
    list: Vec<Point3>,
}

impl Directions<'_> {
    /// The file's axes, in the order in which they win a tie.
    fn file_axes(&self) -> [Point3; 3] {
        [self.file.z, self.file.y, self.file.x]
    }

    /// Adds a direction, unless the list is full or has one within `tolerance` radians of it. A
    /// direction that close to one of the file's axes is snapped to that axis.
    fn add(&mut self, direction: Point3, tolerance: f64, max_count: usize) {
        let is_parallel = |other: &Point3| other.cross(direction).length() <= tolerance;
        if self.list.len() < max_count && !self.list.iter().any(is_parallel) {
            let upward =
                if self.file.local_direction(direction).z < 0.0 { -direction } else { direction };
            self.list.push(self.file_axes().into_iter().find(is_parallel).unwrap_or(upward));
        }
    }
}

/// Returns the normals of the largest flat faces and the axes of the largest cylinders. Those that
/// are axes of the file come first.
fn candidate_axes(solid: &Solid, flats: &[FlatFace], file: &Frame) -> Vec<Axis> {
    let mut directions = Directions { file, list: Vec::new() };
    for flat in flats {
        directions.add(flat.normal, max_tilt(flat), MAX_UP_NORMALS);
    }
    let mut cylinders: Vec<_> = solid.faces.iter().filter_map(cylinder_axis_and_radius).collect();
    cylinders.sort_by(|a, b| b.1.total_cmp(&a.1));
    let max_count = directions.list.len() + MAX_UP_CYLINDER_AXES;
    for (axis, _) in cylinders {
        directions.add(axis, PARALLEL, max_count);
    }
    let file_axes = directions.file_axes();
    if directions.list.is_empty() {
        let revolved = solid.faces.iter().filter_map(|face| face.surface.axis()).take(1);
        for direction in revolved.map(|frame| frame.z).chain(file_axes) {
            directions.add(direction, PARALLEL, MAX_UP_NORMALS);
        }
    }
    directions.list.sort_by_key(|direction| {
        file_axes.iter().position(|axis| axis == direction).unwrap_or(file_axes.len())
    });
    directions.list.into_iter().map(|direction| Axis::new(solid, flats, direction)).collect()
}

/// Returns how far an axis may be from a face's normal and still stand for it, in radians. The face
/// has to be horizontal from end to end.
fn max_tilt(flat: &FlatFace) -> f64 {
    /// The difference in height allowed across a square of the face's area, in mm.
    const MAX_RISE: f64 = 0.1 * SAME_HEIGHT;
    /// Allows for a face that is much longer than that square.
    const SAFETY_FACTOR: f64 = 4.0;
    (MAX_RISE / flat.area.sqrt()).min(PARALLEL) / SAFETY_FACTOR
}

fn cylinder_axis_and_radius(face: &Face) -> Option<(Point3, f64)> {
    match face.surface {
        Surface::Cylinder(frame, radius) => Some((frame.z, radius)),
        _ => None,
    }
}

/// Returns the direction with the least cost. The cost is the fraction of the material that is
/// left, plus penalties for standing tall and for surface that flat end mills cannot finish.
fn up_with_least_rest(solid: &Solid, facets: &Facets, axes: &[Axis]) -> Point3 {
    let shortlist = shortlist(facets, axes);
    let samples: Vec<_> =
        shortlist.par_iter().map(|(axis, _)| sample_rays(solid, facets, axis.direction)).collect();
    let min_height = least(&samples, |sample| sample.size.z);
    let to_remove = (least(&samples, |sample| sample.size.element_product()) - facets.volume())
        .max(least(&samples, |sample| sample.rest_volume[0].min(sample.rest_volume[1])))
        .max(SAME_HEIGHT);

    let mut best_up = shortlist[0].0.direction;
    let mut best_cost = f64::MAX;
    for ((axis, finished_fraction), sample) in shortlist.into_iter().zip(&samples) {
        let rest = sample.rest_volume.map(|volume| volume / to_remove);
        let height_doublings = (sample.size.z / min_height).log2();
        let height_cost = (UP_COST_PER_HEIGHT_DOUBLING * height_doublings).min(MAX_UP_HEIGHT_COST);
        let finish_cost = UP_UNFINISHED_SURFACE_COST * (1.0 - finished_fraction);
        let cost = rest[0].min(rest[1]) + height_cost + finish_cost;
        if cost < best_cost - TIE {
            best_up = axis.senses()[usize::from(axis.is_better_reversed(rest))];
            best_cost = cost;
        }
    }
    best_up
}

/// Returns the axes worth sampling, each with the fraction of the surface that is vertical or
/// horizontal along it.
fn shortlist<'a>(facets: &Facets, axes: &'a [Axis]) -> Vec<(&'a Axis, f64)> {
    let mut shortlist: Vec<_> =
        axes.iter().map(|axis| (axis, facets.prismatic_fraction(axis.direction))).collect();
    let max_area = axes.iter().map(|axis| axis.horizontal_area).fold(f64::MIN_POSITIVE, f64::max);
    shortlist.sort_by_key(|(axis, finished_fraction)| {
        let score = finished_fraction + UP_HORIZONTAL_AREA_WEIGHT * axis.horizontal_area / max_area;
        -(SCORE_STEPS * score).round() as i64
    });
    shortlist.truncate(MAX_UP_AXES_SAMPLED);
    shortlist
}

/// Casts a grid of rays along an axis. The grid is aligned with an edge of the part, so the result
/// does not depend on how the part is rotated in its file.
fn sample_rays(solid: &Solid, facets: &Facets, axis: Point3) -> RestEstimate {
    let mut chords = solid.edges.iter().map(|edge| edge.middle() - edge.start);
    let x = longest_horizontal_line(solid, axis)
        .or_else(|| chords.find(|chord| chord.cross(axis).length() > SAME_HEIGHT));
    facets.estimate_rest_volume(
        &Frame::new(Point3::ZERO, axis, x.unwrap_or(Point3::X)),
        REST_DEPTH_ON_SLOPES,
    )
}

fn least(samples: &[RestEstimate], measure: fn(&RestEstimate) -> f64) -> f64 {
    samples.iter().map(measure).fold(f64::MAX, f64::min)
}

/// Whether every face is a floor, a wall or the bottom.
fn needs_one_setup(solid: &Solid, flats: &[FlatFace], up: Point3) -> bool {
    // The quick tests come first, since classifying curved faces takes far longer.
    let bottom = solid.edges.iter().map(|edge| edge.start.dot(up)).fold(f64::MAX, f64::min);
    if flats.iter().any(|flat| !flat.is_vertical_or_horizontal(up) || flat.is_overhang(up, bottom))
        || !solid.faces.iter().all(|face| may_be_wall_or_floor(&face.surface, up))
    {
        return false;
    }
    View::new(solid, Frame::new(Point3::ZERO, up, Point3::X)).is_ok_and(|view| {
        view.faces
            .iter()
            .all(|face| matches!(face.facing, Facing::Floor | Facing::Wall | Facing::Ceiling))
    })
}

fn may_be_wall_or_floor(surface: &Surface, up: Point3) -> bool {
    match surface {
        Surface::Cylinder(frame, _) => frame.z.cross(up).length() < PARALLEL,
        Surface::Cone(..) | Surface::Torus(..) => false,
        _ => true,
    }
}
