//! Checks that a drill or a finishing tool fits where it has to work: its tip, flutes, shank and holder.

use std::f64::consts::TAU;
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use super::faces::SharpEdge;
use super::{Hole, Surfacing, SurfacingShape};
use crate::cutter::{Cutter, DEPTH_TOLERANCE, Shoulder, Tip, ToolKind};
use crate::geometry::{Point, Point3};
use crate::stock::Obstacles;
use crate::sync::locked;
use crate::tuning::tools::{CONE_TOLERANCE, MAX_BALL_GAP, MIN_REACHED_FRACTION};

/// A ball that does not fit at a point is tried in this many directions around it.
const SLIDE_DIRECTIONS: u32 = 8;

/// The places along its cutting edge at which a chamfer mill is tried, as fractions from the tip.
const EDGE_FRACTIONS: [f64; 6] = [0.5, 0.25, 0.75, 0.1, 0.9, 0.02];

/// The same for deburring, which stays near the tip.
const DEBURRING_FRACTIONS: [f64; 2] = [0.25, 0.1];

/// Why a tool cannot do some work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Misfit {
    /// The hole is longer than the flutes.
    ShortFlutes,
    /// The shank, the holder or the spindle would hit the part or the stock.
    Holder,
    /// The cutting end would cut the faces beside the work.
    TooWide,
    /// The drill's point would break through a thin floor, or cut into a face under the hole.
    Point,
}

/// The depth of the tip at its deepest, in mm, if the tool fits.
pub type Fit = Result<f64, Misfit>;

/// All of a tool that its fit on a face depends on.
type Shape = (Tip, Vec<Shoulder>);

/// One for each sharp edge of a setup.
pub type EdgeFits = Arc<[Fit]>;

/// Answers whether tools fit in one setup, after its roughing.
pub struct ToolClearance {
    obstacles: Obstacles,
    /// For each face, the tools that have been tried on it. The same are asked for again and again.
    tried: Mutex<FxHashMap<usize, Vec<(Shape, Fit)>>>,
    /// The tools that have been tried on the setup's sharp edges.
    tried_on_edges: Mutex<Vec<(Shape, EdgeFits)>>,
}

impl std::fmt::Debug for ToolClearance {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_struct("ToolClearance").finish_non_exhaustive()
    }
}

impl ToolClearance {
    pub fn new(obstacles: Obstacles) -> Self {
        Self { obstacles, tried: Mutex::default(), tried_on_edges: Mutex::default() }
    }

    /// Whether a drill or an end mill is long enough for these holes. Its diameter is not checked.
    pub fn fit_in_holes(&self, tool: &Cutter, holes: &[Hole]) -> Result<(), Misfit> {
        let (tip, shoulders) = (tool.tip(), tool.shoulders_to_clear());
        for hole in holes {
            let depth = hole.tip_depth(tip);
            // An end mill on a helix takes its holder round with it.
            let orbit = (hole.circle().radius - tip.radius).max(0.0);
            let widened: Vec<_> = shoulders
                .iter()
                .map(|&shoulder| Shoulder { radius: shoulder.radius + orbit, ..shoulder })
                .collect();
            if tool
                .flute_length
                .is_some_and(|flutes| hole.depth - hole.entry_depth > flutes + DEPTH_TOLERANCE)
            {
                return Err(Misfit::ShortFlutes);
            }
            if self.obstacles.hits(&widened, hole.centre.extend(depth)) {
                return Err(Misfit::Holder);
            }
        }
        if holes.iter().all(|hole| hole.has_room_for(tip)) { Ok(()) } else { Err(Misfit::Point) }
    }

    /// Whether a spot drill gets to a hole, with its tip at this depth.
    pub fn fits_spot(&self, tool: &Cutter, hole: &Hole, depth: f64) -> bool {
        let shoulders = tool.shoulders_to_clear();
        let placed = Placer { obstacles: &self.obstacles, tip: tool.tip(), shoulders: &shoulders };
        placed.plunge(hole.centre.extend(depth)).is_ok()
    }

    /// Whether a chamfer mill gets to each of the setup's sharp edges.
    pub fn fit_on_edges(&self, tool: &Cutter, edges: &[SharpEdge]) -> EdgeFits {
        let shape = (tool.tip(), tool.shoulders_to_clear());
        if let Some((_, fits)) =
            locked(&self.tried_on_edges).iter().find(|(known, _)| *known == shape)
        {
            return fits.clone();
        }
        let placed = Placer { obstacles: &self.obstacles, tip: shape.0, shoulders: &shape.1 };
        let fits: EdgeFits = edges
            .iter()
            .map(|edge| placed.cone(edge.middle, edge.outward.extend(0.0), &DEBURRING_FRACTIONS))
            .collect();
        locked(&self.tried_on_edges).push((shape, fits.clone()));
        fits
    }

    /// Whether a ball end mill, a chamfer mill or a countersink gets to a face. Its angle and the face's
    /// own curvature are not checked.
    pub fn fit_on_face(&self, tool: &Cutter, face: &Surfacing) -> Fit {
        let shape = (tool.tip(), tool.shoulders_to_clear());
        if let Some((_, fit)) = locked(&self.tried)
            .get(&face.face)
            .into_iter()
            .flatten()
            .find(|(known, _)| *known == shape)
        {
            return *fit;
        }
        let placed = Placer { obstacles: &self.obstacles, tip: shape.0, shoulders: &shape.1 };
        let fit = match tool.kind {
            ToolKind::Ball => {
                on_most_samples(face, |point, normal| placed.ball(point, normal, face.area))
            }
            _ => placed.countersink(face).or_else(|misfit| match tool.kind {
                ToolKind::ChamferMill(_) => on_most_samples(face, |point, normal| {
                    placed.cone(point, normal, &EDGE_FRACTIONS)
                }),
                _ => Err(misfit),
            }),
        };
        locked(&self.tried).entry(face.face).or_default().push((shape, fit));
        fit
    }
}

/// A tool fits a face if it gets to most of its sample points. No tool gets right into the ends of a face
/// that runs up to a wall.
fn on_most_samples(face: &Surfacing, fit_at: impl Fn(Point3, Point3) -> Fit) -> Fit {
    let mut misses_allowed = ((1.0 - MIN_REACHED_FRACTION) * face.samples.len() as f64) as usize;
    let mut deepest = face.depth;
    for &(point, normal) in face.samples.iter() {
        match fit_at(point, normal) {
            Ok(depth) => deepest = deepest.max(depth),
            Err(misfit) => misses_allowed = misses_allowed.checked_sub(1).ok_or(misfit)?,
        }
    }
    Ok(deepest)
}

/// Finds positions for one tool. Points and normals have the depth as their z.
struct Placer<'a> {
    obstacles: &'a Obstacles,
    tip: Tip,
    shoulders: &'a [Shoulder],
}

impl Placer<'_> {
    /// Rests a ball on a point of a face, or as near to it as the faces around allow.
    fn ball(&self, point: Point3, normal: Point3, face_area: f64) -> Fit {
        let radius = self.tip.radius;
        let max_gap = MAX_BALL_GAP.min(face_area.sqrt() / 4.0);
        let max_slide = (max_gap * (2.0 * radius + max_gap)).sqrt();
        let touching = point + normal * radius;
        let headings = (0..SLIDE_DIRECTIONS).map(|step| {
            Point::from_angle(TAU * f64::from(step) / f64::from(SLIDE_DIRECTIONS))
                .rotate(normal.truncate().normalize_or(Point::X))
        });
        // A slide towards the face would cut into it.
        let away = headings.filter(|heading| heading.dot(normal.truncate()) > -CONE_TOLERANCE);
        let slides = [0.45, 0.9]
            .into_iter()
            .flat_map(|fraction| away.clone().map(move |heading| heading * fraction * max_slide));
        self.first_clear(std::iter::once(Point::ZERO).chain(slides).filter_map(|slide| {
            let place = touching.truncate() + slide;
            let depth = self.obstacles.drop_tool(self.tip, place, touching.z + radius);
            (place.extend(depth - radius).distance(point) <= radius + max_gap)
                .then_some(place.extend(depth))
        }))
    }

    /// Lays the cutting edge of a chamfer mill on a point of a face.
    fn cone(&self, point: Point3, normal: Point3, fractions: &[f64]) -> Fit {
        let Tip { radius, cone_start, .. } = self.tip;
        let outward = normal.truncate().normalize_or_zero();
        let distances =
            fractions.iter().map(|fraction| cone_start + fraction * (radius - cone_start));
        let tips = distances.map(|distance| {
            (point.truncate() + outward * distance).extend(point.z + self.tip.height_at(distance))
        });
        self.first_clear(tips.filter(|&tip| self.cone_clears(tip)))
    }

    /// Plunges a pointed tool into the middle of a countersink.
    fn countersink(&self, face: &Surfacing) -> Fit {
        let SurfacingShape::Countersink { centre, angle, diameter, height, .. } = face.shape else {
            return Err(Misfit::TooWide);
        };
        let (rim_radius, rim_depth) = (diameter / 2.0, face.depth - height);
        let bore_radius = rim_radius - height * (angle / 2.0).to_radians().tan();
        if self.tip.cone_start > bore_radius + CONE_TOLERANCE
            || self.tip.radius < rim_radius - CONE_TOLERANCE
        {
            return Err(Misfit::TooWide);
        }
        self.plunge(centre.extend(rim_depth + self.tip.height_at(rim_radius)))
    }

    fn plunge(&self, tip: Point3) -> Fit {
        self.first_clear(Some(tip).filter(|&tip| self.cone_clears(tip)).into_iter())
    }

    fn cone_clears(&self, tip: Point3) -> bool {
        self.obstacles.drop_tool(self.tip, tip.truncate(), tip.z) > tip.z - CONE_TOLERANCE
    }

    /// The first of some positions of the tip at which the shank and the holder clear too.
    fn first_clear(&self, tips: impl Iterator<Item = Point3>) -> Fit {
        let mut misfit = Misfit::TooWide;
        for tip in tips {
            if !self.obstacles.hits(self.shoulders, tip) {
                return Ok(tip.z);
            }
            misfit = Misfit::Holder;
        }
        Err(misfit)
    }
}
