//! Windows and holes that are too deep from one side, and are met from both.

use crate::geometry::tolerance::{FIT, SAME_HEIGHT};
use crate::part::Prism;
use crate::part::slice::{LevelEnd, RawLevel};
use crate::part::workholding::CutterDepthLimit;

/// Whether a cut through the part needs a cutter that reaches only its middle.
pub fn is_too_deep(cut: &RawLevel, lengths: &[CutterDepthLimit]) -> bool {
    let smallest_to = |depth: f64| {
        let long_enough = lengths.iter().filter(|one| one.max_depth >= depth - SAME_HEIGHT);
        long_enough.map(|one| one.diameter).reduce(f64::min)
    };
    if cut.end != LevelEnd::Bottom {
        return false;
    }
    match (smallest_to(cut.floor_depth / 2.0), smallest_to(cut.floor_depth)) {
        (None, _) => false,
        (Some(_), None) => true,
        (Some(halfway), Some(through)) => {
            let hollows = cut
                .section
                .elements()
                .filter(|element| element.bulge > 0.0 && element.length() > 0.3);
            let corners =
                hollows.filter_map(|element| element.circle()).map(|arc| 2.0 * arc.radius);
            // No cutter is wider than a round bore with this area and rim.
            let width = if cut.opening.is_some() {
                f64::INFINITY
            } else {
                4.0 * cut.section.area() / cut.section.perimeter()
            };
            let mut sizes = corners.chain([width]);
            sizes.any(|size| halfway <= size + FIT && through > size + FIT)
        }
    }
}

/// Ends such cuts at the middle, and drops those that begin below it. Gives what then stands.
pub fn stop_halfway(cuts: &mut Vec<RawLevel>, lengths: &[CutterDepthLimit]) -> Vec<Prism> {
    let (mut standing, mut places, mut kept) = (Vec::new(), Vec::new(), Vec::new());
    for mut cut in cuts.drain(..) {
        places.push(kept.len());
        cut.parent = cut.parent.map(|parent| places[parent]);
        if is_too_deep(&cut, lengths) {
            let middle = (cut.floor_depth / 2.0).max(cut.top_depth);
            standing.push(Prism {
                top: middle,
                floor: cut.floor_depth,
                section: cut.section.clone(),
            });
            cut.floor_depth = middle;
        }
        if cut.floor_depth > cut.top_depth + SAME_HEIGHT {
            kept.push(cut);
        }
    }
    *cuts = kept;
    standing
}
