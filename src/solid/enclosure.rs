//! The region of a surface's parameters that a face's loops enclose.

use super::Surface;
use super::chart::Chart;
use crate::geometry::polygon::{self, Ring, Side};
use crate::geometry::{Bounds, Point};

/// The source of a side that is no edge: it cuts a closed surface open, or runs along a pole.
pub const CUT: u32 = u32::MAX;

pub fn signed_area<'a>(sides: impl Iterator<Item = &'a Side>) -> f64 {
    sides.map(|side| side.start.perp_dot(side.end) / 2.0).sum()
}

/// The polygon that the chains bound, and whether they run anticlockwise around it.
///
/// Where they bound two regions, `anticlockwise` says which is meant.
///
/// A chain that goes round a closed surface ends one period from where it began. It is closed
/// along the surface's near end, so that it counts for everything on that side of it; the chains
/// then add up to the face, give or take the whole surface.
pub fn enclosed(
    surface: &Surface,
    chart: &Chart,
    mut chains: Vec<Vec<Side>>,
    anticlockwise: bool,
) -> (Vec<Ring>, bool) {
    let periods = Point::from([0, 1].map(|i| chart.axes[i].period().unwrap_or(0.0)));
    let reached = Bounds::around(chains.iter().flatten().map(|side| side.start));
    let mut window = chart.bounds();
    for i in (0..2).filter(|&i| periods[i] > 0.0 && !reached.is_empty()) {
        // Cutting where the face begins leaves most faces in one piece.
        let first = chains[0].iter().map(|side| side.start[i]).fold(f64::MAX, f64::min);
        let spare = (periods[i] - reached.size()[i]).max(0.0);
        window.min[i] = if spare > 0.0 { reached.min[i] - spare / 2.0 } else { first };
        window.max[i] = window.min[i] + periods[i];
    }

    let mut sides = Vec::new();
    let (mut area, mut net_turns) = (0.0, Point::ZERO);
    for chain in &mut chains {
        let (first, last) = (chain[0].start, chain[chain.len() - 1].end);
        let turns = ((last - first) / periods.max(Point::splat(1e-300))).round()
            * periods.map(|p| f64::from(p > 0.0));
        let home = first + turns * periods;
        let mut way_back = vec![last, home];
        if let Some(across) = [1, 0].into_iter().find(|&i| turns[1 - i] != 0.0) {
            let dropped = |mut point: Point| {
                point[across] = window.min[across];
                point
            };
            way_back.extend([dropped(home), dropped(first), first]);
        }
        chain.extend(way_back.windows(2).map(|p| Side { start: p[0], end: p[1], source: CUT }));
        area += signed_area(chain.iter());
        net_turns += turns;
        let reach = Bounds::around(chain.iter().map(|side| side.start));
        let shifts = |i: usize| {
            let count = |gap: f64| {
                if periods[i] > 0.0 { (gap / periods[i]).clamp(-200.0, 200.0) } else { 0.0 }
            };
            count(window.min[i] - reach.max[i]).ceil() as i32
                ..=count(window.max[i] - reach.min[i]).floor() as i32
        };
        for shift in
            shifts(0).flat_map(|u| shifts(1).map(move |v| Point::new(u.into(), v.into()) * periods))
        {
            sides.extend(chain.iter().map(|s| Side {
                start: s.start + shift,
                end: s.end + shift,
                ..*s
            }));
        }
    }

    let tip_closes_it = matches!(surface, Surface::Cone(..));
    let has_two_sides = chart.is_sealed(surface) || (net_turns != Point::ZERO && !tip_closes_it);
    // Where only one side of the chains can be the face, the file's word is not needed.
    let backwards = if has_two_sides { !anticlockwise } else { area < 0.0 };
    if backwards {
        area = -area;
        sides.iter_mut().for_each(|side| std::mem::swap(&mut side.start, &mut side.end));
    }
    if has_two_sides && area < 1e-9 * window.size().element_product() {
        sides.extend(polygon::sides(&window.corners(), CUT));
    }
    // Room on the open sides keeps the window from taking the place of edges that lie there.
    let room = window.size() * periods.map(|period| if period > 0.0 { 0.0 } else { 0.01 });
    let window = Bounds { min: window.min - room, max: window.max + room };
    let clip: Vec<_> = polygon::sides(&window.corners(), CUT).collect();
    (polygon::overlay(&sides, Some(&clip)).pieces.into_iter().flatten().collect(), !backwards)
}
