//! Makes the connected pieces of a region from the chains that bound it.

use std::cell::LazyCell;

use super::weld::grid_cell;
use crate::geometry::tolerance::{HALF_TURN_SLACK, WELD};
use crate::geometry::{Bounds, BoundsIndex, Contour, ContourTree, Element, Point, Region};

/// Two elements are merged only if the result deviates from them by less than this, in mm.
const MAX_MERGE_ERROR: f64 = WELD / 1000.0;

/// The pieces from left to right, each with its outline first. `None` if a hole lies in no outline.
pub fn from_chains(chains: Vec<Vec<Element>>) -> Option<Vec<Region>> {
    let mut contours: Vec<_> = chains.into_iter().map(starting_leftmost).collect();
    contours.retain(|contour| !contour.is_empty());
    contours.sort_by_cached_key(|contour| rank(contour[0].start.with_x(contour.bounds().min.x)));
    let (outlines, holes): (Vec<_>, Vec<_>) =
        contours.into_iter().partition(|contour| contour.area() > 0.0);
    let mut pieces: Vec<_> = outlines.iter().map(|outline| vec![outline.clone()]).collect();
    if !holes.is_empty() {
        let index = BoundsIndex::new(outlines.iter().map(Contour::bounds));
        let trees: Vec<_> = (outlines.iter())
            .map(|outline| LazyCell::new(|| ContourTree::new(&vec![outline.clone()].into())))
            .collect();
        for hole in holes {
            let longest = hole
                .iter()
                .max_by(|a, b| a.chord().length_squared().total_cmp(&b.chord().length_squared()));
            let point = longest?.middle();
            let mut around = index.overlapping(Bounds::around([point]));
            around.retain(|&piece| outlines[piece].area() > -hole.area());
            around.sort_by(|&a, &b| outlines[a].area().total_cmp(&outlines[b].area()));
            let (largest, smaller) = around.split_last()?;
            let owner = smaller.iter().find(|&&piece| trees[piece].winding(point) > 0);
            pieces[*owner.unwrap_or(largest)].push(hole);
        }
    }
    Some(pieces.into_iter().map(Region::from).collect())
}

/// Orders points by x and then by y, whatever their rounding errors.
fn rank(point: Point) -> (i64, i64) {
    grid_cell(point, WELD)
}

/// The start of a contour then does not depend on the order of the input.
fn starting_leftmost(mut chain: Vec<Element>) -> Contour {
    let first = (0..chain.len()).min_by_key(|&index| rank(chain[index].start));
    chain.rotate_left(first.unwrap_or(0));
    merge_neighbours(chain)
}

/// Merges neighbours on one line or circle, so that splits do not pile up from boolean to boolean.
pub fn merge_neighbours(mut chain: Vec<Element>) -> Contour {
    chain.dedup_by(|later, kept| merged(kept, later).map(|both| *kept = both).is_some());
    if let [first, _, .., last] = chain[..]
        && let Some(both) = merged(&last, &first)
    {
        chain[0] = both;
        chain.pop();
    }
    Contour::new(chain)
}

/// The one line, or arc of at most half a turn, that follows both consecutive elements, if any does.
fn merged(a: &Element, b: &Element) -> Option<Element> {
    if (a.bulge == 0.0) != (b.bulge == 0.0) {
        return None;
    }
    // The sweeps add up, and a bulge is the tangent of a quarter of one.
    let bulge = (a.bulge + b.bulge) / (1.0 - a.bulge * b.bulge);
    let both = Element { start: a.start, end: b.end, bulge };
    let fits = both.bulge.abs() <= 1.0 + HALF_TURN_SLACK
        && [a.end, a.middle(), b.middle()]
            .into_iter()
            .all(|point| both.is_nearer(point, MAX_MERGE_ERROR));
    fits.then_some(both)
}
