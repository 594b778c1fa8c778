//! Union, difference and intersection of regions, all by the positive winding rule.

use super::weld::{GraphEdge, weld};
use crate::geometry::polygon::{self, Overlay, Segment};
use crate::geometry::tolerance::{FIT, HALF_TURN_SLACK, SLIVER, WELD};
use crate::geometry::{Contour, Element, Point, Region};

/// The flattening error for an arc with nothing close to it, in mm.
const COARSE: f64 = 10.0 * FIT;

/// The flattening error for an arc that runs close to another curve, in mm.
const FINE: f64 = WELD / 2.0;

/// The most times that an overlay is repeated with more arcs flattened finely.
const MAX_REFINEMENTS: usize = 2;

/// A point from the integer grid that is this near to an element's end, in mm, is that end.
const SNAP_TO_END: f64 = WELD / 2.0;

/// Two elements are merged only if the result deviates from them by less than this, in mm.
const MAX_MERGE_ERROR: f64 = WELD / 1000.0;

impl Region {
    /// The connected pieces of the region in which the contours' total winding number is positive.
    /// Each piece has its outline first. Slivers and spikes are left out.
    pub fn pieces_of<'a>(contours: impl IntoIterator<Item = &'a Contour>) -> Vec<Self> {
        positive_pieces(contours).into_iter().filter_map(Self::cleaned).collect()
    }

    /// Removes a piece's slivers and spikes. Returns `None` if the whole piece is a sliver.
    fn cleaned(self) -> Option<Self> {
        if 2.0 * self.area() <= SLIVER * self.perimeter() {
            return None;
        }
        let contours = self.contours.into_iter().filter(|contour| !contour.is_sliver());
        Some(contours.map(Contour::without_spikes).collect())
    }

    /// The region in which the contours' total winding number is positive, slivers included.
    pub fn from_positive_winding<'a>(contours: impl IntoIterator<Item = &'a Contour>) -> Self {
        positive_pieces(contours).into_iter().flat_map(|piece| piece.contours).collect()
    }

    /// The result of a boolean without its slivers and spikes. Each outline must be followed by its holes.
    pub fn without_slivers(self) -> Self {
        let pieces = self.contours.chunk_by(|_, next| next.area() < 0.0);
        let pieces = pieces.filter_map(|piece| Self::from(piece.to_vec()).cleaned());
        pieces.flat_map(|piece| piece.contours).collect()
    }

    /// The difference: the points in this region and not in the other.
    pub fn minus(&self, other: &Self) -> Self {
        let bounds = self.bounds();
        let near = other.contours.iter().filter(|contour| contour.bounds().overlaps(bounds));
        let reversed: Vec<_> = near.map(Contour::reversed).collect();
        if reversed.is_empty() {
            self.clone()
        } else {
            Self::from_positive_winding(self.contours.iter().chain(&reversed))
        }
    }

    /// The points that are in both regions.
    pub fn intersection(&self, other: &Self) -> Self {
        let bounds = self.bounds();
        let near = other.contours.iter().filter(|contour| contour.bounds().overlaps(bounds));
        let near: Vec<_> = near.collect();
        if near.is_empty() {
            return Self::default();
        }
        // A clockwise frame lowers every winding number by 1, so only the overlap stays positive.
        let around = near.iter().fold(bounds, |all, contour| all.union(contour.bounds()));
        let frame = Contour::polygon(&around.grown(1.0).corners()).reversed();
        Self::from_positive_winding(self.contours.iter().chain(near).chain([&frame]))
    }
}

/// The connected pieces with a positive winding number, slivers included.
fn positive_pieces<'a>(contours: impl IntoIterator<Item = &'a Contour>) -> Vec<Region> {
    let edges = weld(contours.into_iter().flat_map(|contour| contour.iter()));
    let mut errors = initial_errors(&edges);
    let mut overlay = flattened_overlay(&edges, &errors);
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
        overlay = flattened_overlay(&edges, &errors);
    }
    overlay
        .pieces
        .iter()
        .map(|rings| rings.iter().map(|ring| restore_arcs(ring, &edges)).collect::<Region>())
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
    let mut segments = Vec::new();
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
    let runs = polygon::runs(ring, |a, b| a.source == b.source);
    let elements = runs.iter().zip(runs.iter().cycle().skip(1)).map(|(run, next)| {
        let element = &edges[run[0].source as usize].element;
        part_between(element, exact_start(&run[0], edges), exact_start(&next[0], edges))
    });
    merge_neighbours(elements.filter(|element| element.start != element.end))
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

/// Merges neighbours on one line or circle, so that splits do not pile up from boolean to boolean.
fn merge_neighbours(elements: impl Iterator<Item = Element>) -> Contour {
    let mut chain: Vec<Element> = Vec::new();
    for element in elements {
        if let Some(last) = chain.last_mut()
            && let Some(both) = merged(last, &element)
        {
            *last = both;
        } else {
            chain.push(element);
        }
    }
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
            .all(|point| both.distance(point) < MAX_MERGE_ERROR);
    fits.then_some(both)
}
