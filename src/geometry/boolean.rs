//! Booleans on regions with arcs.
//!
//! Elements are cut at their true crossings first. The polygon library then only decides which
//! pieces stay, and each piece comes back as the line or arc that it was.

use rustc_hash::FxHashMap;

use super::polygon::{self, Overlay, Side};
use super::tolerance::{FIT, WELD};
use super::weld::{Strand, weld};
use super::{Contour, Element, Point, Region};

/// Flattening error for an arc with nothing close to it.
const COARSE: f64 = 10.0 * FIT;
/// Flattening error for an arc that runs close to another curve.
const FINE: f64 = WELD / 2.0;

impl Region {
    /// The connected pieces of all that the contours, added up, wind around anticlockwise.
    /// Each piece has its outline first. Slivers and spikes are left out.
    pub fn pieces_of<'a>(contours: impl IntoIterator<Item = &'a Contour>) -> Vec<Self> {
        let solid = |piece: Self| {
            let thin = 2.0 * piece.area() <= super::tolerance::SLIVER * piece.perimeter();
            (!thin).then(|| {
                piece
                    .contours
                    .into_iter()
                    .filter(|c| !c.is_sliver())
                    .map(Contour::without_spikes)
                    .collect()
            })
        };
        wound(contours).into_iter().filter_map(solid).collect()
    }

    /// All that the contours, added up, wind around anticlockwise, slivers included.
    pub fn wound_by<'a>(contours: impl IntoIterator<Item = &'a Contour>) -> Self {
        wound(contours).into_iter().flat_map(|piece| piece.contours).collect()
    }

    /// What is in this region and not in the other.
    pub fn minus(&self, other: &Self) -> Self {
        let bounds = self.bounds();
        let near = other.contours.iter().filter(|contour| contour.bounds().overlaps(bounds));
        let taken: Vec<_> = near.map(Contour::reversed).collect();
        if taken.is_empty() {
            self.clone()
        } else {
            Self::wound_by(self.contours.iter().chain(&taken))
        }
    }

    /// What is in both regions.
    pub fn intersection(&self, other: &Self) -> Self {
        let bounds = self.bounds();
        let near = other.contours.iter().filter(|contour| contour.bounds().overlaps(bounds));
        let near: Vec<_> = near.collect();
        if near.is_empty() {
            return Self::default();
        }
        // One turn less everywhere leaves only what both wind around.
        let around = near.iter().fold(bounds, |all, contour| all.union(contour.bounds()));
        let frame = Contour::polygon(&around.grown(1.0).corners()).reversed();
        Self::wound_by(self.contours.iter().chain(near).chain([&frame]))
    }
}

fn wound<'a>(contours: impl IntoIterator<Item = &'a Contour>) -> Vec<Region> {
    let strands = weld(contours.into_iter().flat_map(|contour| contour.iter()));
    let mut errors = first_errors(&strands);
    let mut result = flat_overlay(&strands, &errors);
    // Welded strands do not cross, so chords that do are too coarse.
    for _ in 0..2 {
        let coarse = |&i: &usize| errors[i] > FINE && strands[i].element.bulge != 0.0;
        let tangled: Vec<_> = result.tangled.iter().map(|&i| i as usize).filter(coarse).collect();
        if tangled.is_empty() {
            break;
        }
        for i in tangled {
            errors[i] = FINE;
        }
        result = flat_overlay(&strands, &errors);
    }
    let piece = |rings: &Vec<Vec<Side>>| rings.iter().map(|r| restored(r, &strands)).collect();
    result.pieces.iter().map(piece).filter(|piece: &Region| !piece.is_empty()).collect()
}

/// Strands that share both ends could swap sides without crossing, so they start fine.
fn first_errors(strands: &[Strand]) -> Vec<f64> {
    let mut errors = vec![COARSE; strands.len()];
    let mut last_between = FxHashMap::default();
    for (i, strand) in strands.iter().enumerate() {
        if let Some(j) = last_between.insert(strand.vertices, i) {
            let apart = strand.element.middle().distance(strands[j].element.middle());
            for k in [i, j] {
                errors[k] = errors[k].min(apart / 4.0).max(FINE);
            }
        }
    }
    errors
}

fn flat_overlay(strands: &[Strand], errors: &[f64]) -> Overlay {
    let mut sides = Vec::new();
    let mut points = Vec::new();
    for (i, strand) in strands.iter().enumerate() {
        points.clear();
        points.extend(strand.element.flattened(errors[i]).chain([strand.element.end]));
        if strand.count < 0 {
            points.reverse();
        }
        for _ in 0..strand.count.abs() {
            sides.extend(points.windows(2).map(|p| Side {
                start: p[0],
                end: p[1],
                source: i as u32,
            }));
        }
    }
    polygon::overlay(&sides, None)
}

/// The ring with each run of sides turned back into its line or arc.
fn restored(ring: &[Side], strands: &[Strand]) -> Contour {
    let runs = polygon::runs(ring, |a, b| a.source == b.source);
    let element_of = |run: &[Side]| strands[run[0].source as usize].element;
    let start_of = |run: &[Side]| -> Point {
        let (element, rounded) = (element_of(run), run[0].start);
        let exact =
            [element.start, element.end].into_iter().find(|p| p.distance(rounded) < WELD / 2.0);
        exact.unwrap_or(rounded)
    };
    let elements = runs.iter().zip(runs.iter().cycle().skip(1)).map(|(run, next)| {
        let (whole, start, end) = (element_of(run), start_of(run), start_of(next));
        if (start, end) == (whole.start, whole.end) {
            whole
        } else if (end, start) == (whole.start, whole.end) {
            whole.reversed()
        } else {
            Element::arc(start, end, whole.sweep() * (whole.share_of(end) - whole.share_of(start)))
        }
    });
    joined(elements.filter(|element| element.start != element.end))
}

/// Joins neighbours on one line or circle, so that cuts do not pile up from boolean to boolean.
fn joined(elements: impl Iterator<Item = Element>) -> Contour {
    let join = |a: &Element, b: &Element| {
        if (a.bulge == 0.0) != (b.bulge == 0.0) {
            return None;
        }
        let both = Element::arc(a.start, b.end, a.sweep() + b.sweep());
        let follows = |point| both.distance(point) < WELD / 1000.0;
        (both.bulge.abs() <= 1.0 + 1e-9 && [a.end, a.middle(), b.middle()].into_iter().all(follows))
            .then_some(both)
    };
    let mut chain: Vec<Element> = Vec::new();
    for element in elements {
        match chain.last_mut().and_then(|last| Some((join(last, &element)?, last))) {
            Some((both, last)) => *last = both,
            None => chain.push(element),
        }
    }
    if let [first, _, .., last] = chain[..]
        && let Some(both) = join(&last, &first)
    {
        chain[0] = both;
        chain.pop();
    }
    Contour::new(chain)
}
