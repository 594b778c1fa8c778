//! How a cutter gets down to the depth of a pass.

use std::f64::consts::{PI, TAU};

use super::builder::PathBuilder;
use crate::geometry::{Element, Point};
use crate::toolpath::chain::{Chain, closest_point};
use crate::toolpath::stock::LevelStock;
use crate::toolpath::{Motion, Tool};
use crate::tuning::toolpath::{
    HELIX_RADII, LEAD_IN_ANGLES, LEAD_IN_DISTANCES, MAX_REENTRY_DISTANCE, MIN_HELIX_SCALE,
    MIN_RAMP_LENGTH, SIDE_CLEARANCE,
};

/// Keeps rounding from adding a circuit to a ramp that needs a whole number of them.
const CIRCUIT_TOLERANCE: f64 = 1e-6;

/// The kinds of entry, best first.
pub enum Entry {
    /// Straight down at a point with no stock under it, and then a lead-in to the cut.
    Air {
        point: Point,
        /// Whether the point is far enough from stock and walls to come down in a rapid.
        allows_rapid: bool,
    },
    /// Down a drilled hole with this centre. The G-code has no drills, so it goes at the plunge feed.
    Hole(Point),
    /// A helix around this centre.
    Helix(Point),
    /// A zigzag ramp along this chain, or a ramp around it if it is a short loop.
    Ramp(Chain),
    Plunge,
}

impl Entry {
    /// Chooses the entry to the start of a chain. `cut_path` has already been cut in this pass.
    pub fn choose(chain: &Chain, stock: &LevelStock, tool: &Tool, cut_path: &[Element]) -> Self {
        let start = chain.start();
        let radius = tool.tip.radius;
        let heading = chain.elements[0].tangents().0;
        if let Some(point) = rapid_entry_point(start, heading, chain.open_side(), stock, tool) {
            return Self::Air { point, allows_rapid: true };
        }
        if stock.is_clear(start, radius) {
            return Self::Air { point: start, allows_rapid: false };
        }
        if let Some(closest) = closest_point(cut_path, start)
            && closest.point.distance(start) < MAX_REENTRY_DISTANCE * radius
            && stock.allows_link(closest.point, start, radius)
        {
            return Self::Air { point: closest.point, allows_rapid: false };
        }
        let mut holes = stock.open_holes.iter().filter(|hole| {
            hole.radius > radius + stock.allowance
                && hole.centre.distance(start) < MAX_REENTRY_DISTANCE * radius
        });
        if let Some(hole) = holes.find(|hole| stock.allows_link(hole.centre, start, radius)) {
            return Self::Hole(hole.centre);
        }
        for offset in HELIX_RADII.map(|radii| chain.open_side() * radii * radius) {
            let centre = start + heading.perp() * offset;
            if stock.allows_link(centre, centre, radius + offset.abs()) {
                return Self::Helix(centre);
            }
        }
        if chain.length() > MIN_RAMP_LENGTH * radius {
            Self::Ramp(chain.clone())
        } else {
            Self::Plunge
        }
    }

    /// The same, but it first moves the start of the chain if the cutter can then come in from the air.
    pub fn choose_with_start(
        chain: &mut Chain,
        stock: &LevelStock,
        tool: &Tool,
        cut_path: &[Element],
    ) -> Self {
        /// The number of other starts that are tried on a loop.
        const STARTS: usize = 6;
        let entry = Self::choose(chain, stock, tool, cut_path);
        if matches!(entry, Self::Air { .. }) || stock.regions.is_empty() {
            return entry;
        }
        let step = chain.elements.len().div_ceil(if chain.is_loop { STARTS } else { 1 });
        for index in (0..chain.elements.len()).step_by(step) {
            let mut other = chain.clone();
            if chain.is_loop {
                other.move_start_near(chain.elements[index].middle())
            } else {
                other.reverse()
            }
            if let Some(point) = rapid_entry_point(
                other.start(),
                other.elements[0].tangents().0,
                other.open_side(),
                stock,
                tool,
            ) {
                *chain = other;
                return Self::Air { point, allows_rapid: true };
            }
        }
        entry
    }

    /// Where the cutter comes down, for a cut that begins at `start`.
    pub fn point(&self, start: Point) -> Point {
        if let Self::Air { point, .. } | Self::Hole(point) = self { *point } else { start }
    }

    /// Estimates the minutes of the entry for one stepdown.
    pub fn minutes(&self, start: Point, tool: &Tool) -> f64 {
        match self {
            Self::Air { point, allows_rapid } => {
                let descent_at_feed = if *allows_rapid { 0.0 } else { tool.stepdown };
                (point.distance(start) + descent_at_feed) / tool.feed
            }
            Self::Hole(centre) => {
                centre.distance(start) / tool.feed + tool.stepdown / tool.plunge_feed
            }
            Self::Helix(_) | Self::Ramp(_) => tool.stepdown / tool.ramp_slope / tool.ramp_feed,
            Self::Plunge => tool.stepdown / tool.plunge_feed,
        }
    }

    /// Adds the moves down to `depth`. The cutter must be at the entry point, on top of the stock.
    pub fn descend(&self, path: &mut PathBuilder, depth: f64, tool: &Tool) {
        let ramp_length = (depth - path.depth) / tool.ramp_slope;
        let circuit = match self {
            Self::Air { .. } => return path.move_z(depth, Motion::Entry, tool.feed),
            Self::Hole(_) | Self::Plunge => {
                return path.move_z(depth, Motion::Entry, tool.plunge_feed);
            }
            Self::Helix(centre) => helix_circuit(path.position, *centre, ramp_length),
            Self::Ramp(chain) => ramp_circuit(chain, ramp_length),
        };
        descend_around(path, &circuit, ramp_length, depth, tool);
    }
}

/// One turn of a helix. The circle is tightened so that whole turns are just long enough.
fn helix_circuit(start: Point, centre: Point, ramp_length: f64) -> Vec<Element> {
    let turns = ramp_length / (TAU * centre.distance(start));
    let scale = (turns / turns.ceil()).max(MIN_HELIX_SCALE);
    let opposite = start + (centre - start) * 2.0 * scale;
    vec![Element::arc(start, opposite, PI), Element::arc(opposite, start, PI)]
}

/// One circuit of a ramp: around a short loop, or else out along the chain and back.
fn ramp_circuit(chain: &Chain, ramp_length: f64) -> Vec<Element> {
    if chain.is_loop && chain.length() < ramp_length {
        return chain.elements.clone();
    }
    let round_trips = (ramp_length / (2.0 * chain.length())).ceil();
    let out = chain.between(0.0, ramp_length / (2.0 * round_trips)).elements;
    let back: Vec<_> = out.iter().rev().map(Element::reversed).collect();
    [out, back].concat()
}

/// Descends evenly to `depth`, in as many whole circuits as cover `ramp_length`.
fn descend_around(
    path: &mut PathBuilder,
    circuit: &[Element],
    ramp_length: f64,
    depth: f64,
    tool: &Tool,
) {
    let top = path.depth;
    let circuit_length: f64 = circuit.iter().map(Element::length).sum();
    let circuits = (ramp_length / circuit_length - CIRCUIT_TOLERANCE).ceil().max(1.0);
    let mut distance = 0.0;
    for element in circuit.iter().cycle().take((circuits as usize).saturating_mul(circuit.len())) {
        distance += element.length();
        let fraction = (distance / (circuits * circuit_length)).min(1.0);
        path.follow(*element, top + (depth - top) * fraction, Motion::Entry, tool.ramp_feed);
        if path.is_full() {
            return;
        }
    }
    path.move_z(depth, Motion::Entry, tool.plunge_feed);
}

/// Finds the nearest point behind the start, or away from the wall, at which a rapid may come down.
fn rapid_entry_point(
    start: Point,
    heading: Point,
    open_side: f64,
    stock: &LevelStock,
    tool: &Tool,
) -> Option<Point> {
    let radius = tool.tip.radius;

    if stock.regions.is_empty() {
        return None;
    }
    let directions = LEAD_IN_ANGLES.map(|angle| {
        (Point::from_angle(angle.to_radians()) * Point::new(1.0, open_side)).rotate(heading)
    });
    for distance in
        LEAD_IN_DISTANCES.map(|radii| radii * radius + 2.0 * SIDE_CLEARANCE + tool.allowance)
    {
        for point in directions.map(|direction| start + direction * distance) {
            // The allowance of a level below may stand just outside this one's stock.
            if stock.is_clear(point, radius + SIDE_CLEARANCE + tool.allowance)
                && stock.allows_link(point, point, radius + SIDE_CLEARANCE)
                && stock.allows_lead_in(point, start, radius)
            {
                return Some(point);
            }
        }
    }
    None
}
