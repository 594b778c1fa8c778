//! What a cutter leaves: bounded by untouched wall, and by the cutter's arc in each corner.
//!
//! That is D of Theorem 1: by Lemmas 3 and 4, a point is cut just if it lies in E.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::cause::{self, Cause};
use super::corners::Corner;
use super::site::Walls;
use super::touches::{Mark, Run};
use crate::geometry::tolerance::{FIT, PLAY};
use crate::geometry::{Bounds, BoundsIndex, Contour, Element, Point, crossings};

/// A point at which a corner's arc crosses another's.
#[derive(Clone, Copy)]
struct Crossing {
    share: f64,
    other: usize,
    other_share: f64,
}

/// The contours of all that the cutter cannot touch; `None` if the arcs did not untangle.
pub fn of(walls: &Walls, runs: &[Run], corners: &[Corner]) -> Option<Vec<(Contour, Cause)>> {
    let mut touched = vec![false; walls.contours.len()];
    for run in runs.iter() {
        touched[run.contour] = true;
    }
    let untouched = (0..touched.len()).filter(|&contour| !touched[contour]);
    let mut contours: Vec<_> = untouched
        .map(|i| (walls.void.walls.contours[i].clone(), Cause::of_untouched(walls.void, i)))
        .collect();

    let mut starting_at = vec![0; runs.len()];
    corners.iter().enumerate().for_each(|(i, corner)| starting_at[corner.starting.0] = i);
    let arcs: Vec<_> = corners.iter().map(|corner| arc(walls, corner)).collect();
    let crossings = all_crossings(&arcs);
    let mut done: Vec<_> = crossings.iter().map(|list| vec![false; list.len() + 1]).collect();
    let cutters = std::cell::LazyCell::new(|| {
        BoundsIndex::new(
            corners.iter().map(|c| Bounds::around([c.cutter.centre]).grown(c.cutter.radius)),
        )
    });

    // Changing arcs at every crossing gives contours that do not cross. Each either bounds what
    // is left or lies where cutters from two sides overlap.
    for first in
        (0..corners.len()).flat_map(|i| (0..=crossings[i].len()).map(move |piece| (i, piece)))
    {
        let (mut i, mut piece) = first;
        let (mut chain, mut wall_length, mut is_trimmed) = (Vec::new(), 0.0, false);
        let (mut arc_count, mut is_between_walls) = (0, false);
        while !std::mem::replace(&mut done[i][piece], true) {
            arc_count += 1;
            is_between_walls |= cause::is_between_walls(walls, &corners[i]);
            let from = piece.checked_sub(1).map_or(0.0, |before| crossings[i][before].share);
            if let Some(crossing) = crossings[i].get(piece) {
                chain.push(arcs[i].between(from, crossing.share));
                is_trimmed = true;
                let same = |back: &Crossing| back.other == i && back.share == crossing.other_share;
                (i, piece) = (
                    crossing.other,
                    1 + crossings[crossing.other].iter().position(same).unwrap_or(0),
                );
            } else {
                chain.push(if piece == 0 { arcs[i] } else { arcs[i].between(from, 1.0) });
                let (run, end) = corners[i].ending;
                let next = next_run(runs, run);
                let wall = wall_between(
                    walls,
                    (&runs[run], end),
                    (&runs[next], corners[starting_at[next]].starting.1),
                );
                wall_length += wall.iter().map(|element| element.chord().length()).sum::<f64>();
                chain.extend(wall);
                (i, piece) = (starting_at[next], 0);
            }
        }
        let is_cut = |element: &Element| {
            let point = element.middle();
            let mut near =
                cutters.overlapping(Bounds::around([point])).into_iter().map(|i| corners[i].cutter);
            near.any(|cutter| cutter.centre.distance(point) < cutter.radius - 2.0 * PLAY)
        };
        if chain.is_empty() || ((is_trimmed || wall_length < FIT) && chain.iter().any(is_cut)) {
            if wall_length >= FIT {
                return None;
            }
            continue;
        }
        let cause = match &chain[..] {
            _ if !is_between_walls => Cause::Slope,
            [_, wall @ ..] if arc_count == 1 && cause::is_sharp_corner(wall, corners[i].cutter) => {
                let is_there =
                    |corner: &Point| wall.iter().any(|edge| edge.end.distance(*corner) < 5.0 * FIT);
                if walls.void.made_corners.iter().any(is_there) {
                    Cause::Slope
                } else {
                    Cause::SharpCorner
                }
            }
            _ => Cause::Walls,
        };
        let contour = welded(chain);
        if contour.area().abs() > FIT * FIT / 100.0 {
            contours.push((contour, cause));
        }
    }
    cause::agree_within_patches(&mut contours);
    Some(contours)
}

/// The cutter's rim between its two contacts, with the cutter on its right.
fn arc(walls: &Walls, corner: &Corner) -> Element {
    let (start, end) = (corner.starting.1.contact(walls), corner.ending.1.contact(walls));
    let (from, to) = (start - corner.cutter.centre, end - corner.cutter.centre);
    let sweep = from.perp_dot(to).atan2(from.dot(to));
    Element::arc(start, end, if sweep > FRAC_PI_2 { sweep - TAU } else { sweep })
}

fn all_crossings(arcs: &[Element]) -> Vec<Vec<Crossing>> {
    let mut all = vec![Vec::new(); arcs.len()];
    for (i, j) in BoundsIndex::new(arcs.iter().map(Element::bounds)).pairs() {
        // Cutters that rest on one sharp corner meet there without crossing.
        let at_end = |arc: &Element, point: Point| {
            [arc.start, arc.end].iter().any(|end| end.distance(point) < FIT / 1000.0)
        };
        let found = crossings(&arcs[i], &arcs[j], 0.0);
        for (_, share, other_share) in
            found.filter(|&(at, ..)| !(at_end(&arcs[i], at) && at_end(&arcs[j], at)))
        {
            all[i].push(Crossing { share, other: j, other_share });
            all[j].push(Crossing { share: other_share, other: i, other_share: share });
        }
    }
    all.iter_mut().for_each(|list| list.sort_by(|a, b| a.share.total_cmp(&b.share)));
    all
}

/// The run that follows on the same contour.
fn next_run(runs: &[Run], run: usize) -> usize {
    let contour = runs[run].contour;
    match runs.get(run + 1) {
        Some(next) if next.contour == contour => run + 1,
        _ => runs.partition_point(|run| run.contour < contour),
    }
}

/// The wall from the end of one run to the start of the next.
fn wall_between(
    walls: &Walls,
    (earlier, from): (&Run, Mark),
    (later, to): (&Run, Mark),
) -> Vec<Element> {
    let sites = &walls.contours[earlier.contour].0;
    let mut elements = Vec::new();
    let mut add = |site: usize, from: f64, to: f64| {
        let path = &walls.sites[site].path;
        if path.half > 0.0 && from < to {
            elements.push(path.between(from, to));
        }
    };
    let (last, first) = (earlier.last(), later.first());
    if [to.site, last.site, first.site] == [from.site; 3] && last.to <= first.from {
        add(from.site, from.v, to.v);
    } else {
        add(from.site, from.v, 1.0);
        let onward = (from.site + 1..sites.end).chain(sites.clone());
        onward.take_while(|&site| site != to.site).for_each(|site| add(site, -1.0, 1.0));
        add(to.site, -1.0, to.v);
    }
    elements
}

/// Closes the gaps that rounding leaves between the elements.
fn welded(mut chain: Vec<Element>) -> Contour {
    for i in 0..chain.len() {
        let start = chain[(i + 1) % chain.len()].start;
        if chain[i].end.distance(start) < FIT / 1000.0 {
            chain[i].end = start;
        }
    }
    Contour::closing(&chain)
}
