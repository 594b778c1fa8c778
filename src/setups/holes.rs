//! Fits the holes of a setup to the stock: what is left of each, and where its metal begins and ends.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use rayon::prelude::*;

use crate::geometry::Point;
use crate::geometry::tolerance::SAME_HEIGHT;
use crate::part::{Hole, Levels, SlicedSetup};
use crate::solid::{Facets, Frame};
use crate::stock::{MIN_THICKNESS, Prism, StockView};
use crate::tuning::setups::{MIN_DRILL_LENGTH, MIN_FLOOR_UNDER_DRILL};
use crate::tuning::tools::DRILL_POINT_SLOPE;

/// The metal in a hole is sampled on this many vertical lines, in a ring.
const RING_SAMPLES: u32 = 12;

/// The radius of the ring that finds the ends of a hole's metal, in hole radii.
const NEAR_WALL: f64 = 0.95;

/// The radius of the ring that measures its volume: about as much of the section lies inside as outside.
const MID_AREA: f64 = 0.7;

/// Where a hole ends on a slope, the ring falls short of its far edge by less than this fraction of the
/// difference in depth across the ring.
const SLOPE_MARGIN: f64 = 0.05;

/// The metal on a ring of vertical lines about a hole's axis.
fn ring_of_metal(
    stock: &StockView,
    centre: Point,
    radius: f64,
    depths: Range<f64>,
) -> Vec<Vec<Range<f64>>> {
    /// Keeps the lines off the round angles at which faces tend to lie, in steps.
    const PHASE: f64 = 0.13;
    let angles =
        (0..RING_SAMPLES).map(|step| TAU * (f64::from(step) + PHASE) / f64::from(RING_SAMPLES));
    angles.map(|angle| stock.metal(centre + Point::from_angle(angle) * radius, &depths)).collect()
}

fn mean_length(ring: &[Vec<Range<f64>>]) -> f64 {
    ring.iter().flatten().map(|span| span.end - span.start).sum::<f64>() / ring.len() as f64
}

/// Keeps the holes of a later setup that still have metal, or whose wall is `is_unmade`. Those that only
/// lack their countersink become the setup's countersunk holes. Returns the volume to remove, in mm³.
pub fn keep_unfinished(
    sliced: &mut SlicedSetup,
    stock: &StockView,
    is_unmade: impl Fn(usize) -> bool,
) -> f64 {
    let mut volume = 0.0;
    for mut hole in std::mem::take(&mut sliced.drilled) {
        let countersink = countersink_volume(&hole, stock);
        let depths = hole.countersink.depth..hole.depth + 2.0 * MIN_DRILL_LENGTH;
        let length = mean_length(&ring_of_metal(
            stock,
            hole.centre,
            MID_AREA * hole.circle().radius,
            depths,
        ));
        volume += countersink.unwrap_or(0.0);
        if length >= MIN_DRILL_LENGTH {
            let section = PI * hole.circle().radius.powi(2);
            let point = (hole.volume - section * (hole.depth - hole.top_depth)).max(0.0);
            volume += section * length.min(hole.depth - hole.countersink.depth) + point;
            end_with_its_metal(&mut hole, stock);
            sliced.drilled.push(hole);
        } else if countersink.is_some() {
            sliced.countersunk.push(hole);
        } else if hole.faces.first().is_some_and(|&wall| is_unmade(wall)) {
            sliced.drilled.push(hole);
        }
    }
    sliced
        .undrilled
        .retain(|hole| !stock.metal(hole.centre, &(hole.top_depth..hole.depth)).is_empty());
    volume
}

/// The volume that a hole's countersink has outside its bore, if that is still metal.
fn countersink_volume(hole: &Hole, stock: &StockView) -> Option<f64> {
    let (radius, countersink) = (hole.circle().radius, hole.countersink);
    let height = hole.top_depth - countersink.depth;
    if height <= 4.0 * MIN_THICKNESS {
        return None;
    }
    // Halfway out to the rim, the cone has all of the top quarter of its height to remove.
    let top_quarter = countersink.depth..countersink.depth + height / 4.0;
    let ring = ring_of_metal(stock, hole.centre, radius.midpoint(countersink.radius), top_quarter);
    (mean_length(&ring) > height / 8.0)
        .then(|| (countersink.volume - PI * radius * radius * height).max(0.0))
}

/// Shortens a hole that runs on into air: a slanted one that leaves the stock, or one that meets its
/// other half.
fn end_with_its_metal(hole: &mut Hole, stock: &StockView) {
    if !hole.is_through && hole.depth <= hole.wall_end {
        return;
    }
    let ring = ring_of_metal(
        stock,
        hole.centre,
        NEAR_WALL * hole.circle().radius,
        hole.countersink.depth..hole.depth,
    );
    let ends = || ring.iter().filter_map(|line| line.last()).map(|span| span.end);
    let (first, last) = (ends().fold(hole.depth, f64::min), ends().fold(hole.top_depth, f64::max));
    let end = last + SLOPE_MARGIN * (last - first).max(0.0);
    if end < hole.depth - SAME_HEIGHT && end > hole.top_depth {
        let is_through = hole.is_through && !hole.is_long();
        hole.end_at(end);
        hole.is_through = is_through;
    }
}

/// Limits the depth of a drill's point in the flat-bottomed holes, so that it does not break through.
pub fn protect_thin_floors(holes: &mut [Hole], facets: &Facets, axes: &Frame) {
    let mut blind: Vec<_> = holes.iter_mut().filter(|hole| hole.has_flat_bottom).collect();
    let bottoms: Vec<_> = blind.iter().map(|hole| hole.centre.extend(-hole.depth)).collect();
    for (hole, thickness) in blind.iter_mut().zip(facets.thickness_under(axes, &bottoms)) {
        hole.max_tip_depth = hole.depth + (thickness - MIN_FLOOR_UNDER_DRILL).max(0.0);
    }
}

/// Records where a tool first meets metal over each hole, and the level that opens the way there.
/// `stock` is what the setup's roughing leaves, and `stock_top` the depth of its top before that.
pub fn find_entries(holes: &mut [Hole], levels: &Levels, stock: &StockView, stock_top: f64) {
    let recessed =
        holes.par_iter_mut().filter(|hole| hole.countersink.depth > stock_top + SAME_HEIGHT);
    recessed.for_each(|hole| {
        let above = stock_top..hole.countersink.depth;
        let ring =
            ring_of_metal(stock, hole.centre, NEAR_WALL * hole.circle().radius, above.clone());
        let spans = ring.into_iter().flatten().chain(stock.metal(hole.centre, &above));
        hole.entry_depth = spans.map(|span| span.start).fold(above.end, f64::min);
        hole.level_above = levels.indices().rfind(|&id| {
            let level = &levels[id];
            level.floor_depth < hole.entry_depth + SAME_HEIGHT
                && level.target.bounds().overlaps(hole.bounds())
                && level.section.winding(hole.centre) > 0
        });
    });
}

/// The space in which a hole's countersink and drill point lie. They are nothing to rough.
pub fn allowances_of(hole: &Hole) -> [Prism; 2] {
    let point = DRILL_POINT_SLOPE * hole.circle().radius;
    [
        hole.countersink_space(),
        Prism::cylinder(hole.circle(), hole.depth - point, hole.depth + point),
    ]
}
