//! The ways to make round holes: with a drill of their size, or with an end mill on a helix.

use std::ops::Range;

use super::candidate::{Candidate, ToolSource};
use super::setup::{Context, Pieces, Purpose};
use crate::cutter::{Cutter, ToolKind};
use crate::part::{Drilling, Hole, SetupId};
use crate::plan::solver::{Work, Zone};
use crate::plan::{InputPart, Settings};
use crate::toolpath::drill::{self, HoleTool};
use crate::tuning::tools::{
    INCH_DRILL_TOLERANCE, MAX_HELIX_CUTTER_RATIO, SAME_DRILL, TENTH_DRILL_TOLERANCE, USUAL_REACH,
};

/// The ranges of a setup's drilled holes that are of one size. Each is a piece of work.
fn patterns(holes: &[Hole]) -> impl Iterator<Item = Range<usize>> {
    let sizes = holes.chunk_by(|a, b| Drilling::is_same_size(a.diameter, b.diameter));
    sizes.scan(0, |end, size| {
        *end += size.len();
        Some(*end - size.len()..*end)
    })
}

/// Adds a typical drill for each size of hole that no drill of the list can make.
pub fn add_typical_drills(parts: &[InputPart], candidates: &mut Vec<Candidate>) {
    for setup in parts.iter().flat_map(|part| &part.sliced.setups) {
        for holes in patterns(&setup.drilled).map(|range| &setup.drilled[range]) {
            if !candidates.iter().any(|tool| tool.cutter.is_available() && can_drill(tool, holes)) {
                let drill =
                    Cutter { kind: ToolKind::Drill, ..Cutter::new(usual_size(holes[0].diameter)) };
                candidates.push(Candidate::typical(drill));
            }
        }
    }
}

/// Adds a piece of work for each size of hole in a setup.
pub fn add(context: &Context, part: InputPart, setup: SetupId, pieces: &mut Pieces) {
    let settings = context.problem.settings;
    let drilled = &part.sliced.setups[setup].drilled;
    for range in patterns(drilled) {
        let holes = &drilled[range.clone()];
        let mut times = Vec::new();
        for (index, candidate) in context.candidates.iter().enumerate() {
            if let Some(tool) = hole_tool(candidate, holes, settings) {
                let time = part.paths.hole_time(
                    part.sliced,
                    setup,
                    range.clone(),
                    tool,
                    &settings.machine,
                );
                times.push((index, time * f64::from(part.quantity)));
            }
        }
        if !times.is_empty() {
            let zone = Zone::alternatives(times.iter().map(|(tool, time)| (*tool, time.total())));
            pieces.add(
                Work::new(zone),
                Purpose::Holes { diameter: holes[0].diameter, holes: range, times },
            );
        }
    }
}

/// How a candidate makes these holes. `None` if it cannot, or may not.
fn hole_tool(candidate: &Candidate, holes: &[Hole], settings: &Settings) -> Option<HoleTool> {
    let cutter = &candidate.cutter;
    if !cutter.is_available() {
        return None;
    }
    if can_drill(candidate, holes) {
        return Some(HoleTool::Drill { tip: cutter.tip(), feed: settings.drilling_feed(cutter) });
    }
    let must_be_drilled =
        settings.drilled_sizes.iter().any(|size| (size - holes[0].diameter).abs() <= SAME_DRILL);
    let may_mill = candidate.end_mill().is_some() && !must_be_drilled;
    (may_mill && holes.iter().all(|hole| can_mill(cutter, hole)))
        .then(|| HoleTool::EndMill(settings.tool(cutter)))
}

fn can_drill(candidate: &Candidate, holes: &[Hole]) -> bool {
    let (drill, diameter) = (&candidate.cutter, holes[0].diameter);
    let has_the_size = match candidate.source {
        ToolSource::Typical => Drilling::is_same_size(drill.diameter, usual_size(diameter)),
        _ => (drill.diameter - diameter).abs() <= SAME_DRILL,
    };
    drill.kind == ToolKind::Drill
        && has_the_size
        && holes.iter().all(|hole| drill.reaches(hole.depth - hole.countersink.depth))
}

/// A hole drawn as 3.01 or 4.98 is made by the drill of the nearest tenth. An inch size stays.
fn usual_size(diameter: f64) -> f64 {
    let tenth = (diameter * 10.0).round() / 10.0;
    let sixty_fourths = diameter * 64.0 / 25.4;
    let is_inch_size = (sixty_fourths - sixty_fourths.round()).abs() < INCH_DRILL_TOLERANCE;
    let is_near_a_tenth = tenth > 0.0 && (tenth - diameter).abs() < TENTH_DRILL_TOLERANCE;
    if is_near_a_tenth && !is_inch_size { tenth } else { diameter }
}

/// An end mill needs room for a helix and enough reach. A blind hole also needs a sharp corner.
fn can_mill(cutter: &Cutter, hole: &Hole) -> bool {
    let depth = drill::tip_depth(hole, cutter.tip());
    hole.is_millable()
        && cutter.diameter <= MAX_HELIX_CUTTER_RATIO * hole.diameter
        && (hole.is_through || cutter.tip().height() == 0.0)
        && cutter
            .depth_limit()
            .map_or(depth <= USUAL_REACH * cutter.diameter, |_| cutter.reaches(depth))
}
