//! Lets the polygon library decide which welded edges stay. It is slower than walking round the faces, but needs no order of
//! the edges round a vertex. Each edge is flattened, and comes back as the line or arc that it was.

use super::pieces::merge_neighbours;
use super::weld::GraphEdge;
use crate::geometry::polygon::{self, Overlay, Segment};
use crate::geometry::tolerance::{FIT, WELD};
use crate::geometry::{Contour, Element, Point, Region};

/// The flattening error for an arc with nothing close to it, in mm.
const COARSE: f64 = 10.0 * FIT;

/// The flattening error for an arc that runs close to another curve, in mm.
const FINE: f64 = WELD / 2.0;

/// The most times that an overlay is repeated with more arcs flattened finely.
const MAX_REFINEMENTS: usize = 2;

/// A point from the integer grid that is this near to an element's end, in mm, is that end.
const SNAP_TO_END: f64 = WELD / 2.0;

/// The connected pieces with a positive winding number, slivers included.
pub fn positive_pieces(edges: &[GraphEdge]) -> Vec<Region> {
    let mut errors = initial_errors(edges);
    let mut overlay = flattened_overlay(edges, &errors);
    // Welded edges do not cross, so arcs whose chords cross were flattened too coarsely.
    for _ in 0..MAX_REFINEMENTS {
        let mut is_refined = false;
        for i in overlay.crossed_sources.iter().map(|&i| i as usize) {
            if errors[i] > FINE && edges[i].element.bulge != 0.0 {
                errors[i] = FINE;
                is_refined = true;
            }
        }
        if !is_refined {
            break;
        }
        overlay = flattened_overlay(edges, &errors);
    }
    overlay
        .pieces
        .iter()
        .map(|rings| rings.iter().map(|ring| restore_arcs(ring, edges)).collect::<Region>())
        .filter(|piece| !piece.is_empty())
        .collect()
}

/// The flattening error to start with for each edge. Edges that share both ends could swap sides
/// without crossing, so their error is kept well under the gap between them.
fn initial_errors(edges: &[GraphEdge]) -> Vec<f64> {
    let mut errors = vec![COARSE; edges.len()];
    debug_assert!(edges.is_sorted_by_key(|edge| edge.vertices));
    for (i, pair) in edges.windows(2).enumerate() {
        if pair[0].vertices == pair[1].vertices {
            let gap = pair[0].element.middle().distance(pair[1].element.middle());
            for error in &mut errors[i..i + 2] {
                *error = error.min(gap / 4.0).max(FINE);
            }
        }
    }
    errors
}

/// Flattens each edge to its error and runs the polygon library. A segment's source is its edge's index.
fn flattened_overlay(edges: &[GraphEdge], errors: &[f64]) -> Overlay {
    debug_assert_eq!(edges.len(), errors.len());
    let mut segments = Vec::with_capacity(2 * edges.len());
    let mut points = Vec::new();
    for (i, edge) in edges.iter().enumerate() {
        points.clear();
        points.extend(edge.element.flattened(errors[i]).chain([edge.element.end]));
        if edge.count < 0 {
            points.reverse();
        }
        let source = i as u32;
        for _ in 0..edge.count.abs() {
            segments.extend(points.windows(2).map(|p| Segment { start: p[0], end: p[1], source }));
        }
    }
    polygon::overlay(&segments, None)
}

/// Turns each run of segments with one source back into its line or arc.
fn restore_arcs(ring: &[Segment], edges: &[GraphEdge]) -> Contour {
    let before = ring.last().into_iter().chain(ring);
    let firsts =
        ring.iter().zip(before).filter(|(segment, before)| segment.source != before.source);
    let mut firsts: Vec<_> =
        firsts.map(|(segment, _)| (segment.source, exact_start(segment, edges))).collect();
    firsts.extend(firsts.first().copied());
    let elements = firsts.windows(2).map(|pair| {
        let [(source, start), (_, end)] = [pair[0], pair[1]];
        part_between(&edges[source as usize].element, start, end)
    });
    merge_neighbours(elements.filter(|element| element.start != element.end).collect())
}

/// The segment's start, without the integer grid's rounding if it is an end of the source edge.
fn exact_start(segment: &Segment, edges: &[GraphEdge]) -> Point {
    let Element { start, end, .. } = edges[segment.source as usize].element;
    [start, end]
        .into_iter()
        .find(|end| end.distance(segment.start) < SNAP_TO_END)
        .unwrap_or(segment.start)
}

/// The part of an element between two points on it.
fn part_between(whole: &Element, start: Point, end: Point) -> Element {
    if (start, end) == (whole.start, whole.end) {
        *whole
    } else if (end, start) == (whole.start, whole.end) {
        whole.reversed()
    } else {
        Element::arc(
            start,
            end,
            whole.sweep() * (whole.fraction_at(end) - whole.fraction_at(start)),
        )
    }
}
