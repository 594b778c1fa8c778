//! Finds the region of a surface's parameters that a face's loops enclose.

use std::ops::RangeInclusive;

use super::domain::Domain;
use super::parametric::Surface;
use crate::geometry::polygon::{self, Ring, Segment};
use crate::geometry::{Bounds, Point};

/// The source of a segment that is not an edge: it cuts a closed surface open, or runs along a pole.
pub const CUT: u32 = u32::MAX;

/// Loops that enclose less than this fraction of the window enclose nothing, as a lone seam does.
const MIN_AREA_FRACTION: f64 = 1e-9;

/// The clipping window is widened by this fraction along open parameters. Otherwise its border
/// would replace edges that lie on it.
const WINDOW_MARGIN: f64 = 0.01;

/// The area within closed chains of segments, positive if they run anticlockwise.
pub fn signed_area<'a>(segments: impl Iterator<Item = &'a Segment>) -> f64 {
    segments.map(|segment| segment.start.perp_dot(segment.end) / 2.0).sum()
}

/// Returns the polygon that the chains bound, and whether they run anticlockwise around it.
///
/// Where they bound two regions, `anticlockwise` says which is meant.
///
/// A chain that goes round a closed surface ends one period from where it began. It is closed along
/// the low border of the other parameter, so that it encloses everything on that side of it. The
/// signed regions of all chains then add up to the face, or to the face less the whole surface.
pub fn enclosed_region(
    surface: &Surface,
    domain: &Domain,
    mut chains: Vec<Vec<Segment>>,
    anticlockwise: bool,
) -> (Vec<Ring>, bool) {
    // The period of an open parameter is 0.
    let periods = Point::from([0, 1].map(|i| domain.ranges[i].period().unwrap_or(0.0)));
    let window = window_around(&chains, domain, periods);

    let mut segments = Vec::new();
    let mut area = 0.0;
    let mut net_turns = Point::ZERO;
    for chain in &mut chains {
        net_turns += close_chain(chain, periods, window);
        area += signed_area(chain.iter());
        add_periodic_copies(chain, periods, window, &mut segments);
    }

    // A loop around a cone bounds only one finite region: the one with the tip.
    let is_cone = matches!(surface, Surface::Cone(..));
    let is_ambiguous = domain.is_closed_surface(surface) || (net_turns != Point::ZERO && !is_cone);
    // The file's orientation flag is trusted only where either side of the chains could be the face.
    let is_clockwise = if is_ambiguous { !anticlockwise } else { area < 0.0 };
    if is_clockwise {
        area = -area;
        segments
            .iter_mut()
            .for_each(|segment| std::mem::swap(&mut segment.start, &mut segment.end));
    }
    if is_ambiguous && area < MIN_AREA_FRACTION * window.size().element_product() {
        segments.extend(polygon::segments(&window.corners(), CUT));
    }
    let margin =
        window.size() * periods.map(|period| if period > 0.0 { 0.0 } else { WINDOW_MARGIN });
    let window = Bounds { min: window.min - margin, max: window.max + margin };
    let clip: Vec<_> = polygon::segments(&window.corners(), CUT).collect();
    (polygon::overlay(&segments, Some(&clip)).into_rings(), !is_clockwise)
}

/// Chooses the box of parameters, one period wide, in which the face is laid out. It is centred on
/// the face or begins where the face does, which leaves most faces in one piece.
fn window_around(chains: &[Vec<Segment>], domain: &Domain, periods: Point) -> Bounds {
    let extent = Bounds::around(chains.iter().flatten().map(|segment| segment.start));
    let mut window = domain.bounds();
    for i in (0..2).filter(|&i| periods[i] > 0.0 && !extent.is_empty()) {
        let first = chains[0].iter().map(|segment| segment.start[i]).fold(f64::MAX, f64::min);
        let spare = (periods[i] - extent.size()[i]).max(0.0);
        window.min[i] = if spare > 0.0 { extent.min[i] - spare / 2.0 } else { first };
        window.max[i] = window.min[i] + periods[i];
    }
    window
}

/// Closes the chain with [`CUT`] segments. Returns how often it goes round the surface in u and v.
fn close_chain(chain: &mut Vec<Segment>, periods: Point, window: Bounds) -> Point {
    /// Guards against division by zero along an open parameter.
    const MIN_PERIOD: f64 = 1e-300;
    let (first, last) = (chain[0].start, chain[chain.len() - 1].end);
    let turns = ((last - first) / periods.max(Point::splat(MIN_PERIOD))).round()
        * periods.map(|period| f64::from(period > 0.0));
    let shifted_first = first + turns * periods;
    let mut closure = vec![last, shifted_first];
    if let Some(across) = [1, 0].into_iter().find(|&i| turns[1 - i] != 0.0) {
        for mut point in [shifted_first, first] {
            point[across] = window.min[across];
            closure.push(point);
        }
        closure.push(first);
    }
    chain.extend(closure.windows(2).map(|pair| Segment {
        start: pair[0],
        end: pair[1],
        source: CUT,
    }));
    turns
}

/// Adds every copy of the chain, shifted by whole periods, that overlaps the window.
fn add_periodic_copies(chain: &[Segment], periods: Point, window: Bounds, out: &mut Vec<Segment>) {
    let extent = Bounds::around(chain.iter().map(|segment| segment.start));
    let (least, most) = (window.min - extent.max, window.max - extent.min);
    for u in multiples_between(periods.x, least.x, most.x) {
        for v in multiples_between(periods.y, least.y, most.y) {
            let shift = Point::new(u.into(), v.into()) * periods;
            out.extend(chain.iter().map(|s| Segment {
                start: s.start + shift,
                end: s.end + shift,
                ..*s
            }));
        }
    }
}

/// The whole numbers of periods that lie between `low` and `high`. Only 0 if there is no period.
fn multiples_between(period: f64, low: f64, high: f64) -> RangeInclusive<i32> {
    /// Bounds the work for a boundary that winds round very often.
    const MAX_PERIODS: f64 = 200.0;
    if period > 0.0 {
        let [low, high] =
            [low, high].map(|shift| (shift / period).clamp(-MAX_PERIODS, MAX_PERIODS));
        low.ceil() as i32..=high.floor() as i32
    } else {
        0..=0
    }
}
