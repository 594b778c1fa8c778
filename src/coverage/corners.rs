//! The corners of Ā: positions in which the cutter touches two walls and can go no further.

use super::contacts::{Contact, ContactRun};
use super::site::{ParametricArc, Walls};
use crate::geometry::tolerance::FIT;
use crate::geometry::{Circle, Contour, Point};
use crate::part::ContactSpan;

/// Run ends are sorted along this unit direction. No wall is likely to be square to it, so the
/// points along a wall get distinct keys.
const SORT_DIRECTION: Point = Point::new(0.814_723_686_393_179, 0.579_849_389_789_473);
/// The distances within which an end is paired with a start, as multiples of the fit tolerance.
/// The closest pairs are made first, so that an inexact end cannot take another's partner.
const PAIRING_TOLERANCES: [f64; 5] = [1e-4, 1e-2, 0.3, 3.0, 30.0];
/// A run's two corners may pass each other by this much through rounding alone, in mm.
const MAX_CORNER_OVERLAP: f64 = FIT / 100.0;
/// How many joints in the walls a corner may slide back over on its way to the true radius. In a
/// narrow taper the undersize cutter gets a long way further in.
const MAX_JOINTS: usize = 16;
/// An offset that has shrunk to this fraction of its arc's length has collapsed to a point.
const COLLAPSED_FRACTION: f64 = 1e-7;
/// At the true radius, a contact may miss its span by this multiple of the cutter's undersize.
const CONTACT_TOLERANCE_FACTOR: f64 = 3.0;

/// One end of a run.
#[derive(Clone, Copy, Debug)]
pub struct RunEnd {
    pub run: usize,
    pub contact: Contact,
}

/// A position of the cutter at which one run ends and another starts.
#[derive(Clone, Copy, Debug)]
pub struct Corner {
    /// The run that ends here, with its last contact.
    pub ending: RunEnd,
    /// The run that starts here, with its first contact.
    pub starting: RunEnd,
    pub cutter: Circle,
}

/// The cutter's centre at the start of a run.
struct Start {
    centre: Point,
    /// `None` once the start has been paired.
    run: Option<usize>,
}

/// Pairs the end of each run with the start of a run. The runs are those of `undersize_radius`, and
/// each corner is then moved to where a cutter of the true `radius` sits. `None` if the ends do not
/// pair up.
pub fn find_corners(
    walls: &Walls,
    runs: &[ContactRun],
    undersize_radius: f64,
    radius: f64,
) -> Option<Vec<Corner>> {
    let open_runs = runs.iter().enumerate().filter(|(_, run)| !run.is_loop);
    let mut starts = Vec::with_capacity(runs.len());
    let mut ends = Vec::with_capacity(runs.len());
    for (i, run) in open_runs {
        let centre = run.first().start().centre(walls, undersize_radius);
        starts.push(Start { centre, run: Some(i) });
        ends.push((run.last().end().centre(walls, undersize_radius), i));
    }
    starts.sort_by(|a, b| sort_key(a.centre).total_cmp(&sort_key(b.centre)));

    let mut corners = Vec::with_capacity(ends.len());
    for tolerance in PAIRING_TOLERANCES.map(|multiple| multiple * FIT) {
        ends.retain(|&(centre, ending)| {
            let Some(starting) = take_nearest(&mut starts, centre, tolerance) else { return true };
            corners.push(Corner {
                ending: RunEnd { run: ending, contact: runs[ending].last().end() },
                starting: RunEnd { run: starting, contact: runs[starting].first().start() },
                cutter: Circle { centre, radius: undersize_radius },
            });
            false
        });
    }
    ends.is_empty().then(|| all_at_true_radius(walls, runs, corners, radius))
}

fn sort_key(point: Point) -> f64 {
    point.dot(SORT_DIRECTION)
}

/// Marks the nearest unpaired start within `tolerance` of a point as paired, and returns its run.
fn take_nearest(starts: &mut [Start], point: Point, tolerance: f64) -> Option<usize> {
    let key = sort_key(point);
    let first = starts.partition_point(|start| sort_key(start.centre) < key - tolerance);
    let nearest = (starts[first..].iter_mut())
        .take_while(|start| sort_key(start.centre) <= key + tolerance)
        .filter(|start| start.run.is_some() && start.centre.distance(point) <= tolerance)
        .min_by(|a, b| {
            a.centre.distance_squared(point).total_cmp(&b.centre.distance_squared(point))
        });
    nearest?.run.take()
}

/// Moves the corners to the true radius. If that leaves a run with no length, only the undersize
/// cutter touches it. Its corners then stay undersize, since the true ones would pass each other.
fn all_at_true_radius(
    walls: &Walls,
    runs: &[ContactRun],
    undersize: Vec<Corner>,
    radius: f64,
) -> Vec<Corner> {
    let mut corners: Vec<_> = (undersize.iter())
        .map(|corner| at_true_radius(walls, runs, corner, radius).unwrap_or(*corner))
        .collect();
    let mut lengths = vec![0.0; runs.len()];
    for Corner { ending, starting, .. } in &corners {
        lengths[ending.run] += runs[ending.run].length_to(walls, ending.contact, true, radius);
        lengths[starting.run] -=
            runs[starting.run].length_to(walls, starting.contact, false, radius);
    }
    for (corner, undersize) in corners.iter_mut().zip(undersize) {
        let shorter = lengths[corner.ending.run].min(lengths[corner.starting.run]);
        let has_room = shorter > -MAX_CORNER_OVERLAP;
        if !has_room {
            *corner = undersize;
        }
    }
    corners
}

/// Returns a corner moved to the true radius, if the cutter then still touches the same two runs.
fn at_true_radius(
    walls: &Walls,
    runs: &[ContactRun],
    corner: &Corner,
    radius: f64,
) -> Option<Corner> {
    let tolerance = CONTACT_TOLERANCE_FACTOR * (radius - corner.cutter.radius);
    let mut ending_spans = runs[corner.ending.run].spans.iter().rev();
    let mut starting_spans = runs[corner.starting.run].spans.iter();
    let mut last = ending_spans.next()?;
    let mut first = starting_spans.next()?;
    for _ in 0..MAX_JOINTS {
        let [last_wall, first_wall] = [last, first].map(|span| walls.sites[span.site].arc);
        let [last_offset, first_offset] = [last_wall, first_wall].map(|arc| arc.offset(radius));
        // A cutter that fills an arc of the wall touches all of it, so there is no single contact.
        if has_collapsed(last_wall, last_offset) || has_collapsed(first_wall, first_offset) {
            return None;
        }
        let end = last_offset.inside(first_wall.left_of_offset(radius)?).rising_root()?;
        let centre = last_offset.point(end);
        let start = first_offset.parameter(centre);
        // How far each contact has slid off its span, in multiples of the tolerance.
        let end_overrun = overrun(last, end, last_wall.speed(radius)) / tolerance;
        let start_overrun = overrun(first, start, first_wall.speed(radius)) / tolerance;
        if end_overrun.abs() <= 1.0 && start_overrun.abs() <= 1.0 {
            let touches = (first_wall.point(start).distance(centre) - radius).abs() <= tolerance;
            return touches.then(|| Corner {
                ending: RunEnd { contact: contact_on(last, end), ..corner.ending },
                starting: RunEnd { contact: contact_on(first, start), ..corner.starting },
                cutter: Circle { centre, radius },
            });
        } else if end_overrun < -1.0 && -end_overrun >= start_overrun {
            last = ending_spans.next()?;
        } else if start_overrun > 1.0 {
            first = starting_spans.next()?;
        } else {
            return None;
        }
    }
    None
}

fn has_collapsed(wall: ParametricArc, offset: ParametricArc) -> bool {
    offset.half_length <= COLLAPSED_FRACTION * wall.half_length
}

/// Returns how far a parameter lies outside a span, in mm: negative before it, positive after it.
/// `speed` is the length per unit of the parameter.
fn overrun(span: &ContactSpan, v: f64, speed: f64) -> f64 {
    (v - v.clamp(span.from, span.to)) * speed
}

fn contact_on(span: &ContactSpan, v: f64) -> Contact {
    Contact { site: span.site, v: v.clamp(-1.0, 1.0) }
}

/// Returns the paths of the cutter's centre along the runs, joined at the corners into contours.
pub fn centre_contours(
    walls: &Walls,
    runs: &[ContactRun],
    corners: &[Corner],
    radius: f64,
) -> Vec<Contour> {
    // A run without corners is a loop, and follows itself.
    let mut next: Vec<_> = (0..runs.len()).map(Some).collect();
    for corner in corners {
        next[corner.ending.run] = Some(corner.starting.run);
    }
    let mut contours = Vec::new();
    for mut run in 0..runs.len() {
        let mut chain = Vec::new();
        while let Some(following) = next[run].take() {
            chain.extend(
                runs[run].spans.iter().map(|span| {
                    walls.sites[span.site].arc.offset(radius).between(span.from, span.to)
                }),
            );
            run = following;
        }
        let contour = Contour::closing_gaps(&chain);
        if !contour.is_empty() {
            contours.push(contour);
        }
    }
    contours
}
