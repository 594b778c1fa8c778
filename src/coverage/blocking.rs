//! Finds where along one site the other walls block a cutter.

use std::ops::ControlFlow;

use super::intervals::{self, Intervals};
use super::neighbours::Elements;
use super::site::{HalfSpace, Obstacle, ParametricArc, Site, Walls};
use crate::geometry::Capsule;

/// A site with more neighbours than this is blocked from afar, and a search soon finds that.
const MAX_NEIGHBOURS: usize = 8;

/// Fills `free` with the intervals of a site's parameter on which the cutter is clear of every
/// wall.
pub fn find_free_intervals(walls: &Walls, index: usize, radius: f64, free: &mut Vec<(f64, f64)>) {
    let site = &walls.sites[index];
    let centres = site.arc.offset(radius);
    free.clear();
    if centres.half_length <= 0.0 {
        return;
    }
    free.push((-1.0, 1.0));
    let clearance = radius - walls.noise;
    let block = |element: usize, free: &mut Vec<(f64, f64)>| {
        if is_duplicate_corner(walls, site, element) {
            free.clear();
        } else if let Some((from, to)) =
            extent(free).filter(|_| element != site.element || site.is_corner())
        {
            let obstacle = &walls.obstacles[element];
            let mut blocked = Intervals::new(from, to);
            if keep_near_start(&mut blocked, obstacle, &centres, clearance) {
                intervals::remove_all(free, &blocked);
            }
            let mut blocked = Intervals::new(from, to);
            if keep_beside(&mut blocked, obstacle, &centres, clearance) {
                intervals::remove_all(free, &blocked);
            }
        }
    };
    if let Some(neighbours) = neighbours_of(walls, index, radius) {
        return neighbours.iter().for_each(|&element| block(element, free));
    }
    let swept = |(from, to)| Capsule::around(&centres.between(from, to), radius + walls.noise);
    let mut searched = (-1.0, 1.0);
    let _ = walls.void.tree().visit(swept(searched), Some(site.element), &mut |element, query| {
        block(element, free);
        let Some(still_free) = extent(free) else { return ControlFlow::Break(()) };
        // Narrow the search to the walls near what is still free.
        if std::mem::replace(&mut searched, still_free) != still_free {
            *query = swept(still_free);
        }
        ControlFlow::Continue(())
    });
}

/// All elements that may block a cutter on a site, if they are few and the walls remember them.
pub fn neighbours_of<'a>(walls: &'a Walls, site: usize, radius: f64) -> Option<&'a [usize]> {
    walls.neighbours.of(site, radius, |larger| search_neighbours(walls, site, larger))
}

fn search_neighbours(walls: &Walls, index: usize, radius: f64) -> Elements {
    let (site, tree) = (&walls.sites[index], walls.void.tree());
    let centres = site.arc.offset(radius);
    if centres.half_length <= 0.0 {
        return None;
    }
    let swept = Capsule::around(&centres.between(-1.0, 1.0), radius + walls.noise);
    let mut found = Vec::new();
    let search = tree.visit(swept, Some(site.element), &mut |element, _| {
        if element == site.element && !site.is_corner() {
            return ControlFlow::Continue(());
        }
        let (obstacle, clearance) = (&walls.obstacles[element], radius - walls.noise);
        let by_start =
            keep_near_start(&mut Intervals::new(-1.0, 1.0), obstacle, &centres, clearance);
        let by_side = keep_beside(&mut Intervals::new(-1.0, 1.0), obstacle, &centres, clearance);
        // The start of one element is also the end of the one before it, whose side may block a smaller cutter.
        if by_start {
            let contour =
                &tree.contours()[tree.contours().partition_point(|run| run.end <= element)];
            found.push(if element == contour.start { contour.end - 1 } else { element - 1 });
        }
        if by_start || by_side || is_duplicate_corner(walls, site, element) {
            found.push(element);
        }
        if found.len() > MAX_NEIGHBOURS {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    found.sort_unstable();
    found.dedup();
    search.is_continue().then(|| found.into())
}

/// From the start of the first interval to the end of the last.
fn extent(intervals: &[(f64, f64)]) -> Option<(f64, f64)> {
    Some((intervals.first()?.0, intervals.last()?.1))
}

/// Whether a site is a corner at which an earlier element also starts. Where walls touch at a
/// point, the cutter is rolled around that point only once.
fn is_duplicate_corner(walls: &Walls, site: &Site, element: usize) -> bool {
    site.is_corner()
        && element < site.element
        && walls.obstacles[element].start == walls.obstacles[site.element].start
}

/// Keeps the parts of `candidates` on which the centres come within `clearance` of an obstacle's start, and returns
/// whether there are any. Its end is the next obstacle's start.
#[inline(always)]
fn keep_near_start(
    candidates: &mut Intervals,
    obstacle: &Obstacle,
    centres: &ParametricArc,
    clearance: f64,
) -> bool {
    candidates.keep_negative(centres.inside(HalfSpace::disc(obstacle.start, clearance)))
}

/// The same for the strip along an obstacle. Its ends are tested first, since they rule out the many neighbours on a
/// smooth wall.
#[inline(always)]
fn keep_beside(
    candidates: &mut Intervals,
    obstacle: &Obstacle,
    centres: &ParametricArc,
    clearance: f64,
) -> bool {
    let mut keep_inside = |side: HalfSpace| candidates.keep_negative(centres.inside(side));
    let [after_start, before_end] = obstacle.between_ends();
    keep_inside(after_start)
        && keep_inside(before_end)
        && obstacle.arc.left_of_offset(clearance).is_none_or(|left| keep_inside(left.complement()))
        && obstacle.arc.left_of_offset(-clearance).is_none_or(keep_inside)
}
