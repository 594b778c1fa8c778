//! Traces the rest material, which is bounded by untouched wall and by the cutter's arc in each
//! corner.
//!
//! This is D of Theorem 1: by Lemmas 3 and 4, a point is cut if and only if it lies in E.

use std::cell::LazyCell;
use std::f64::consts::{FRAC_PI_2, TAU};

use super::cause::{self, Cause};
use super::contacts::ContactRun;
use super::corners::{Corner, RunEnd};
use super::site::Walls;
use crate::geometry::tolerance::{FIT, PLAY, SAME_POINT};
use crate::geometry::{Bounds, BoundsIndex, Contour, Element, Point, crossings, overlapping_pairs};

/// A contour with no more area than this is rounding error, in mm².
const MIN_AREA: f64 = FIT * FIT / 100.0;
/// A point has to be this far inside a cutter to count as cut, in mm. It exceeds the undersize, so
/// a point on a cutter's own arc never counts.
const INSIDE_CUTTER: f64 = 2.0 * PLAY;

/// A point at which one corner's arc crosses another's.
#[derive(Clone, Copy)]
struct Crossing {
    /// The position along this arc, from 0 to 1.
    fraction: f64,
    /// The other corner.
    other: usize,
    other_fraction: f64,
}

/// Returns the contours of everything that the cutter cannot touch, each with its cause. `None` if
/// the corners' arcs could not be resolved into valid contours.
pub fn rest_contours(
    walls: &Walls,
    runs: &[ContactRun],
    corners: &[Corner],
) -> Option<Vec<(Contour, Cause)>> {
    let mut contours = untouched_contours(walls, runs);
    let mut tracer = Tracer::new(walls, runs, corners);
    let cutter_index = LazyCell::new(|| BoundsIndex::new(corners.iter().map(cutter_bounds)));
    for corner in 0..corners.len() {
        for piece in 0..=tracer.crossings[corner].len() {
            let traced = tracer.trace(corner, piece);
            if traced.chain.is_empty() {
                continue;
            }
            // A loop either bounds rest material, or lies where cutters from two sides overlap. The
            // second kind is made of arcs alone, so one that includes wall means a failure.
            let may_be_overlap = traced.is_trimmed || traced.wall_length < FIT;
            if may_be_overlap
                && traced.chain.iter().any(|edge| is_cut(edge.middle(), corners, &cutter_index))
            {
                if traced.wall_length >= FIT {
                    return None;
                }
                continue;
            }
            let cause = match &traced.chain[..] {
                _ if !traced.is_between_walls => Cause::Slope,
                [_, wall @ ..] if traced.arc_count == 1 => {
                    Cause::behind_arc(walls.void, wall, corners[traced.last_corner].cutter)
                }
                _ => Cause::Walls,
            };
            let contour = Contour::closing_gaps(&traced.chain);
            if contour.area().abs() > MIN_AREA {
                contours.push((contour, cause));
            }
        }
    }
    cause::unify_within_patches(&mut contours);
    Some(contours)
}

/// Returns the contours of the void that the cutter touches nowhere.
fn untouched_contours(walls: &Walls, runs: &[ContactRun]) -> Vec<(Contour, Cause)> {
    let mut is_touched = vec![false; walls.contours.len()];
    for run in runs {
        is_touched[run.contour] = true;
    }
    (0..is_touched.len())
        .filter(|&i| !is_touched[i])
        .map(|i| (walls.void.walls.contours[i].clone(), Cause::of_untouched(walls.void, i)))
        .collect()
}

fn cutter_bounds(corner: &Corner) -> Bounds {
    Bounds::around([corner.cutter.centre]).grown(corner.cutter.radius)
}

/// Whether a point lies inside the cutter at any corner.
fn is_cut(point: Point, corners: &[Corner], cutter_index: &BoundsIndex) -> bool {
    (cutter_index.overlapping(Bounds::around([point])).into_iter())
        .map(|i| corners[i].cutter)
        .any(|cutter| cutter.centre.distance(point) < cutter.radius - INSIDE_CUTTER)
}

/// Follows corner arcs and untouched walls into closed loops. The crossings divide each arc into
/// pieces. Changing arcs at every crossing gives loops that do not cross each other.
struct Tracer<'a> {
    walls: &'a Walls<'a>,
    runs: &'a [ContactRun],
    corners: &'a [Corner],
    /// For each run, the corner at its start.
    corner_at_start: Vec<usize>,
    /// For each corner, the cutter's arc.
    arcs: Vec<Element>,
    /// For each corner, the crossings along its arc, in order.
    crossings: Vec<Vec<Crossing>>,
    /// For each corner, whether each piece of its arc is already in a loop.
    is_traced: Vec<Vec<bool>>,
}

/// A closed chain of arcs and walls.
#[derive(Default)]
struct Loop {
    chain: Vec<Element>,
    /// The length of wall in the chain, in mm.
    wall_length: f64,
    /// The number of pieces of corner arcs in the chain.
    arc_count: usize,
    /// Whether any of those arcs is cut short by a crossing.
    is_trimmed: bool,
    /// Whether the cutter touches two vertical walls at any of the corners.
    is_between_walls: bool,
    /// The corner at which tracing stopped.
    last_corner: usize,
}

impl<'a> Tracer<'a> {
    fn new(walls: &'a Walls, runs: &'a [ContactRun], corners: &'a [Corner]) -> Self {
        debug_assert!(runs.is_sorted_by_key(|run| run.contour));
        let mut corner_at_start = vec![0; runs.len()];
        for (i, corner) in corners.iter().enumerate() {
            corner_at_start[corner.starting.run] = i;
        }
        let arcs: Vec<_> = corners.iter().map(|corner| cutter_arc(walls, corner)).collect();
        let crossings = all_crossings(&arcs);
        let is_traced = crossings.iter().map(|list| vec![false; list.len() + 1]).collect();
        Self { walls, runs, corners, corner_at_start, arcs, crossings, is_traced }
    }

    /// Traces the loop through one piece of a corner's arc. The loop is empty if that piece has
    /// already been traced.
    fn trace(&mut self, mut corner: usize, mut piece: usize) -> Loop {
        let mut traced = Loop::default();
        while !std::mem::replace(&mut self.is_traced[corner][piece], true) {
            traced.arc_count += 1;
            traced.is_between_walls |= cause::is_between_walls(self.walls, &self.corners[corner]);
            let arc = self.arcs[corner];
            let crossings = &self.crossings[corner];
            let from = piece.checked_sub(1).map_or(0.0, |before| crossings[before].fraction);
            if let Some(crossing) = crossings.get(piece) {
                traced.chain.push(arc.between(from, crossing.fraction));
                traced.is_trimmed = true;
                piece = self.piece_after(corner, crossing);
                corner = crossing.other;
            } else {
                traced.chain.push(if piece == 0 { arc } else { arc.between(from, 1.0) });
                let ending = self.corners[corner].ending;
                let run = next_run(self.runs, ending.run);
                corner = self.corner_at_start[run];
                piece = 0;
                let starting = RunEnd { run, contact: self.corners[corner].starting.contact };
                let wall = wall_between(self.walls, self.runs, ending, starting);
                traced.wall_length += wall.iter().map(|edge| edge.chord().length()).sum::<f64>();
                traced.chain.extend(wall);
            }
        }
        traced.last_corner = corner;
        traced
    }

    /// Returns the piece of the other arc that starts at a crossing on this corner's arc.
    fn piece_after(&self, corner: usize, crossing: &Crossing) -> usize {
        let same_crossing = (self.crossings[crossing.other].iter())
            .position(|back| back.other == corner && back.fraction == crossing.other_fraction);
        1 + same_crossing.unwrap_or(0)
    }
}

/// Returns the cutter's edge between its two contacts in a corner, with the cutter on its right.
fn cutter_arc(walls: &Walls, corner: &Corner) -> Element {
    let start = corner.starting.contact.point(walls);
    let end = corner.ending.contact.point(walls);
    let [from, to] = [start, end].map(|point| point - corner.cutter.centre);
    let sweep = from.perp_dot(to).atan2(from.dot(to));
    // The arc runs clockwise, so a large positive angle is a half turn that has wrapped round.
    Element::arc(start, end, if sweep > FRAC_PI_2 { sweep - TAU } else { sweep })
}

/// Returns for each arc its crossings with the others, in order along it.
fn all_crossings(arcs: &[Element]) -> Vec<Vec<Crossing>> {
    let mut by_arc = vec![Vec::new(); arcs.len()];
    for (i, j) in overlapping_pairs(&arcs.iter().map(Element::bounds).collect::<Vec<_>>()) {
        for (point, along_i, along_j) in crossings(&arcs[i], &arcs[j], 0.0) {
            // Two cutters that touch the same sharp corner meet there without crossing.
            if is_end_of(&arcs[i], point) && is_end_of(&arcs[j], point) {
                continue;
            }
            by_arc[i].push(Crossing { fraction: along_i, other: j, other_fraction: along_j });
            by_arc[j].push(Crossing { fraction: along_j, other: i, other_fraction: along_i });
        }
    }
    for list in &mut by_arc {
        list.sort_by(|a, b| a.fraction.total_cmp(&b.fraction));
    }
    by_arc
}

fn is_end_of(arc: &Element, point: Point) -> bool {
    arc.start.distance(point) < SAME_POINT || arc.end.distance(point) < SAME_POINT
}

/// Returns the next run on the same contour, wrapping round to the contour's first.
fn next_run(runs: &[ContactRun], run: usize) -> usize {
    let contour = runs[run].contour;
    match runs.get(run + 1) {
        Some(next) if next.contour == contour => run + 1,
        _ => runs.partition_point(|run| run.contour < contour),
    }
}

/// Returns the untouched wall from the end of one run to the start of the next.
fn wall_between(
    walls: &Walls,
    runs: &[ContactRun],
    ending: RunEnd,
    starting: RunEnd,
) -> Vec<Element> {
    let sites = &walls.contours[runs[ending.run].contour].sites;
    let [from, to] = [ending.contact, starting.contact];
    let last = runs[ending.run].last();
    let first = runs[starting.run].first();
    let mut elements = Vec::new();
    if [to.site, last.site, first.site] == [from.site; 3] && last.to <= first.from {
        elements.extend(walls.sites[from.site].wall_between(from.v, to.v));
    } else {
        elements.extend(walls.sites[from.site].wall_between(from.v, 1.0));
        let onward = (from.site + 1..sites.end).chain(sites.clone());
        for site in onward.take_while(|&site| site != to.site) {
            elements.extend(walls.sites[site].wall_between(-1.0, 1.0));
        }
        elements.extend(walls.sites[to.site].wall_between(-1.0, to.v));
    }
    elements
}
