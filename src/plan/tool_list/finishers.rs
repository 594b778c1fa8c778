//! Chamfer mills, countersinks and ball end mills for the faces that end mills only rough. Their
//! times are estimates from the length and area of the faces, and not from moves.

use std::collections::BTreeMap;

use super::drills;
use crate::cutter::{Cutter, ToolKind};
use crate::part::{Surfacing, SurfacingShape};
use crate::plan::operations::Draft;
use crate::plan::{InputPart, Operation, OperationKind, Settings, Target};
use crate::tuning::tools::SAME_RADIUS;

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
struct Work<'a> {
    part: InputPart<'a>,
    face: Surfacing,
}

/// A tool with the feed that it runs at.
struct Ready {
    tool: Cutter,
    feed: f64,
    is_listed: bool,
}

impl Ready {
    fn new(tool: Cutter, is_listed: bool, settings: &Settings) -> Self {
        let feed = match tool.kind {
            ToolKind::Countersink(_) => drills::feed(&tool, settings) / 2.0,
            _ => settings.cutting_data(&tool).feed,
        };
        Self { tool, feed, is_listed }
    }

    /// On one piece; `None` if it cannot make the face.
    fn minutes(&self, face: &Surfacing) -> Option<f64> {
        let is_own =
            |angle: f64| self.tool.kind.angle().is_some_and(|own| (own - angle).abs() < SAME_ANGLE);
        // A pointed tool's flutes are short, and say nothing of how deep it can go.
        if self.tool.reach.is_some() && !self.tool.reaches(face.depth) {
            return None;
        }
        let length = match (self.tool.kind, face.shape) {
            (ToolKind::ChamferMill(_), SurfacingShape::Chamfer { angle, width })
                if is_own(angle) =>
            {
                face.area / width.min(CHAMFER_PASS)
            }
            (
                ToolKind::ChamferMill(_),
                SurfacingShape::Countersink { angle, height, turn_fraction, .. },
            ) if is_own(angle) => {
                face.area / height.min(CHAMFER_PASS) + turn_fraction * HOP * self.feed
            }
            (
                ToolKind::Countersink(_),
                SurfacingShape::Countersink { angle, diameter, height, turn_fraction },
            ) if is_own(angle) && diameter <= self.tool.diameter + 0.01 => {
                turn_fraction * (height + 1.0 + HOP * self.feed)
            }
            (ToolKind::Ball, SurfacingShape::Curved)
                if self.tool.radius() <= face.concave_radius + SAME_RADIUS =>
            {
                // A ball of a fillet's own radius takes all its width at once.
                let is_snug = self.tool.radius() > face.concave_radius - SAME_RADIUS;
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
        SurfacingShape::DrillPoint => return None,
        SurfacingShape::Chamfer { angle, .. } => (
            ToolKind::ChamferMill(
                USUAL_ANGLES.into_iter().find(|usual| (usual - angle).abs() < SAME_ANGLE)?,
            ),
            6.0,
        ),
        SurfacingShape::Countersink { angle, diameter, .. } => (
            ToolKind::Countersink(angle.round()),
            USUAL_COUNTERSINKS.into_iter().find(|&size| size >= diameter)?,
        ),
        SurfacingShape::Curved => (
            ToolKind::Ball,
            USUAL_BALLS.into_iter().find(|size| size / 2.0 <= face.concave_radius + SAME_RADIUS)?,
        ),
    };
    Some(Cutter { kind: form, ..Cutter::new(diameter) })
}

/// Adds the operations and tools for all faces that the end mills and drills do not finish.
pub fn add(draft: &mut Draft) {
    let settings = draft.problem.settings;
    let listed = draft
        .input
        .listed_others()
        .filter(|tool| tool.is_available() && tool.kind != ToolKind::Drill);
    let mut tools: Vec<_> = listed.map(|tool| Ready::new(tool.clone(), true, settings)).collect();
    let mut work = Vec::new();
    for &part in &draft.input.parts {
        let finished = draft.finished_faces.entry(part.id).or_default();
        for &own in &part.sliced.surfacing {
            if own.shape == SurfacingShape::DrillPoint {
                finished.insert(own.face);
            }
            if finished.contains(&own.face) {
                continue;
            }
            for face in [own, Surfacing { shape: SurfacingShape::Curved, ..own }] {
                if !tools.iter().any(|ready| ready.is_listed && ready.minutes(&face).is_some()) {
                    let Some(tool) = typical(&face) else { continue };
                    if tools.iter().all(|ready| ready.tool != tool) {
                        tools.push(Ready::new(tool, false, settings));
                    }
                }
                finished.insert(face.face);
                work.push(Work { part, face });
                break;
            }
        }
    }

    // For each face, the tools that can make it, quickest first. One at hand goes before any other.
    let ranked = |work: &Work| {
        let able = tools.iter().enumerate().filter_map(|(i, ready)| {
            Some((i, f64::from(work.part.quantity) * ready.minutes(&work.face)?))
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

    let mut assigned = vec![Vec::new(); tools.len()];
    for (work, able) in work.iter().zip(options) {
        if let Some(&(tool, minutes)) = able.first() {
            assigned[tool].push((work, minutes));
        }
    }
    let mut used: Vec<_> =
        tools.into_iter().zip(assigned).filter(|(_, work)| !work.is_empty()).collect();
    used.sort_by(|(a, _), (b, _)| {
        b.tool.kind.name().cmp(a.tool.kind.name()).then(b.tool.diameter.total_cmp(&a.tool.diameter))
    });
    for (ready, work) in used {
        add_operations(draft, ready, &work);
    }
}

/// Adds a tool, with one operation for each kind of face in each setup. Each face comes with its
/// minutes on all pieces.
fn add_operations(draft: &mut Draft, ready: Ready, work: &[(&Work, f64)]) {
    let tool = draft.next_tool();
    let mut operations = BTreeMap::new();
    for &(Work { part, face }, minutes) in work {
        let kind = match face.shape {
            SurfacingShape::Chamfer { .. } => OperationKind::Chamfer,
            SurfacingShape::Countersink { .. } => OperationKind::Countersink,
            SurfacingShape::Curved | SurfacingShape::DrillPoint => OperationKind::Surface,
        };
        let operation = operations.entry((part.id, face.setup, kind)).or_insert_with(|| {
            Operation::new(*part, face.setup, tool, kind, Target::Faces(Vec::new()))
        });
        if let Target::Faces(faces) = &mut operation.target {
            faces.push(face.face);
        }
        operation.depth = operation.depth.max(tip_depth(&ready.tool, face));
        operation.time.full_feed += minutes;
    }
    draft.operations.extend(operations.into_values());
    draft.add_tool(ready.tool, ready.is_listed);
}

/// How deep the tool's tip goes for a face, in mm.
///
/// In a countersink, the tool sinks until it cuts the rim, or until it cuts with its whole width if
/// it is narrower. Other faces have no moves, so their lowest point stands in.
fn tip_depth(tool: &Cutter, face: &Surfacing) -> f64 {
    let SurfacingShape::Countersink { diameter, height, .. } = face.shape else {
        return face.depth;
    };
    let below_rim = tool.tip().height_at((diameter / 2.0).min(tool.radius()));
    face.depth.max(face.depth - height + below_rim)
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
