//! Chamfer mills, countersinks and balls for the faces that end mills only rough. Their times are
//! rough too: they come from length and area, and not from moves.

use oxc_index::IndexVec;
use rustc_hash::FxHashSet;

use super::{OtherStep, Place, drills};
use crate::batch::Batch;
use crate::cutter::{Cutter, ToolKind};
use crate::part::{Shape, Surfacing};
use crate::plan::{PartId, Settings};

/// Angles that differ by less are one, in degrees.
const SAME_ANGLE: f64 = 1.0;
/// What shops have. Any other chamfer is left to a ball, unless the list has its tool.
const USUAL_ANGLES: [f64; 5] = [90.0, 60.0, 120.0, 82.0, 100.0];
const USUAL_BALLS: [f64; 11] = [12.0, 10.0, 8.0, 6.0, 5.0, 4.0, 3.0, 2.0, 1.5, 1.0, 0.5];
const USUAL_COUNTERSINKS: [f64; 4] = [10.0, 16.0, 25.0, 40.0];
/// The height of the ridges between a ball's passes, in mm.
const CUSP: f64 = 0.01;
/// A chamfer mill takes this much of a slope in one pass, in mm.
const CHAMFER_PASS: f64 = 3.0;
/// To get from one countersink to the next, in minutes.
const HOP: f64 = 0.02;

/// A face on all pieces of its part.
struct Work {
    place: Place,
    face: Surfacing,
    pieces: u32,
}

/// A tool with the feed that it runs at.
struct Ready {
    tool: Cutter,
    feed: f64,
    is_listed: bool,
}

impl Ready {
    fn new(tool: Cutter, is_listed: bool, settings: &Settings) -> Self {
        let feed = match tool.form {
            ToolKind::Countersink(_) => drills::feed(&tool, settings) / 2.0,
            _ => settings.rates(&tool).feed,
        };
        Self { tool, feed, is_listed }
    }

    /// On one piece; `None` if it cannot make the face.
    fn minutes(&self, face: &Surfacing) -> Option<f64> {
        let is_own =
            |angle: f64| self.tool.form.angle().is_some_and(|own| (own - angle).abs() < SAME_ANGLE);
        // A pointed tool's flutes are short, and say nothing of how deep it can go.
        if self.tool.reach.is_some() && !self.tool.reaches(face.depth) {
            return None;
        }
        let length = match (self.tool.form, face.shape) {
            (ToolKind::ChamferMill(_), Shape::Chamfer { angle, width }) if is_own(angle) => {
                face.area / width.min(CHAMFER_PASS)
            }
            (ToolKind::ChamferMill(_), Shape::Countersink { angle, height, share, .. })
                if is_own(angle) =>
            {
                face.area / height.min(CHAMFER_PASS) + share * HOP * self.feed
            }
            (ToolKind::Countersink(_), Shape::Countersink { angle, diameter, height, share })
                if is_own(angle) && diameter <= self.tool.diameter + 0.01 =>
            {
                share * (height + 1.0 + HOP * self.feed)
            }
            (ToolKind::Ball, Shape::Curved)
                if self.tool.radius()
                    <= face.concave_radius + crate::tuning::tools::SAME_RADIUS =>
            {
                // A ball of a fillet's own radius takes all its width at once.
                let is_snug =
                    self.tool.radius() > face.concave_radius - crate::tuning::tools::SAME_RADIUS;
                let step = if is_snug {
                    self.tool.radius()
                } else {
                    2.0 * (self.tool.diameter * CUSP).sqrt()
                };
                face.area / step
            }
            _ => return None,
        };
        Some(length / self.feed)
    }
}

/// What would make a face for which the list has nothing.
fn typical(face: &Surfacing) -> Option<Cutter> {
    let (form, diameter) = match face.shape {
        Shape::DrillPoint => return None,
        Shape::Chamfer { angle, .. } => (
            ToolKind::ChamferMill(
                USUAL_ANGLES.into_iter().find(|usual| (usual - angle).abs() < SAME_ANGLE)?,
            ),
            6.0,
        ),
        Shape::Countersink { angle, diameter, .. } => (
            ToolKind::Countersink(angle.round()),
            USUAL_COUNTERSINKS.into_iter().find(|&size| size >= diameter)?,
        ),
        Shape::Curved => (
            ToolKind::Ball,
            USUAL_BALLS.into_iter().find(|size| {
                size / 2.0 <= face.concave_radius + crate::tuning::tools::SAME_RADIUS
            })?,
        ),
    };
    Some(Cutter { form, ..Cutter::new(diameter) })
}

/// The tools for all faces that are not yet `made`. It adds theirs to those.
pub fn plan(
    batch: &Batch,
    settings: &Settings,
    made: &mut IndexVec<PartId, FxHashSet<usize>>,
) -> Vec<OtherStep> {
    let listed = batch
        .other_tools
        .iter()
        .flatten()
        .filter(|tool| tool.is_available() && tool.form != ToolKind::Drill);
    let mut tools: Vec<_> = listed.map(|tool| Ready::new(tool.clone(), true, settings)).collect();
    let mut work = Vec::new();
    for (id, part) in batch.included() {
        for &own in &part.sliced.part.surfacing {
            if own.shape == Shape::DrillPoint {
                made[id].insert(own.face);
            }
            if made[id].contains(&own.face) {
                continue;
            }
            for face in [own, Surfacing { shape: Shape::Curved, ..own }] {
                if !tools.iter().any(|ready| ready.is_listed && ready.minutes(&face).is_some()) {
                    let Some(tool) = typical(&face) else { continue };
                    if tools.iter().all(|ready| ready.tool != tool) {
                        tools.push(Ready::new(tool, false, settings));
                    }
                }
                made[id].insert(face.face);
                work.push(Work { place: (id, face.setup), face, pieces: part.entry.quantity });
                break;
            }
        }
    }

    // For each face, the tools that can make it, quickest first. One at hand goes before any other.
    let ranked = |work: &Work| {
        let able = tools.iter().enumerate().filter_map(|(i, ready)| {
            Some((i, f64::from(work.pieces) * ready.minutes(&work.face)?))
        });
        let mut able: Vec<_> = able.collect();
        able.sort_by(|a, b| {
            tools[b.0].is_listed.cmp(&tools[a.0].is_listed).then(a.1.total_cmp(&b.1))
        });
        able
    };
    let mut options: Vec<_> = work.iter().map(ranked).collect();
    let loadings: Vec<_> =
        tools.iter().map(|ready| settings.total_loading(&ready.tool, 0.0)).collect();
    while let Some(spare) = least_useful(&options, &loadings) {
        options.iter_mut().for_each(|able| able.retain(|&(tool, _)| tool != spare));
    }

    let step = |Ready { tool, is_listed, .. }: Ready| OtherStep {
        tool,
        is_listed,
        count: 0,
        cutting_time: 0.0,
        loading_time: 0.0,
        places: Vec::new(),
    };
    let mut steps: Vec<_> = tools.into_iter().map(step).collect();
    for (work, able) in work.iter().zip(options) {
        let Some(&(tool, minutes)) = able.first() else { continue };
        steps[tool].count += u64::from(work.pieces);
        steps[tool].cutting_time += minutes;
        steps[tool].places.push(work.place);
    }
    steps.retain(|step| step.count > 0);
    steps.sort_by(|a, b| {
        b.tool.form.name().cmp(a.tool.form.name()).then(b.tool.diameter.total_cmp(&a.tool.diameter))
    });
    steps
}

/// The tool whose work the others take over with the greatest saving, if there is any.
fn least_useful(options: &[Vec<(usize, f64)>], loadings: &[f64]) -> Option<usize> {
    let mut used = vec![false; loadings.len()];
    options.iter().filter_map(|able| able.first()).for_each(|&(tool, _)| used[tool] = true);
    let mut savings = loadings.to_vec();
    for able in options {
        let Some((&(tool, minutes), others)) = able.split_first() else { continue };
        let next = others.iter().find(|(other, _)| used[*other]);
        savings[tool] -= next.map_or(f64::INFINITY, |(_, longer)| longer - minutes);
    }
    let best = (0..loadings.len())
        .filter(|&tool| used[tool] && savings[tool] > 0.0)
        .max_by(|&a, &b| savings[a].total_cmp(&savings[b]));
    // A tool with no work must not step in, or it would have to be loaded.
    let idle = || {
        (0..loadings.len())
            .find(|&tool| !used[tool] && options.iter().flatten().any(|able| able.0 == tool))
    };
    idle().or(best)
}
