//! The ways to finish chamfers, countersinks and curved faces, which end mills only rough. Their
//! times are estimates from the length and area of the faces, and not from moves.

use rustc_hash::FxHashMap;

use super::candidate::{Candidate, ToolSource};
use super::setup::{Context, Pieces, Purpose, Roughing};
use crate::cutter::{Cutter, ToolKind};
use crate::part::{SetupId, Surfacing, SurfacingShape};
use crate::plan::solver::{Work, Zone};
use crate::plan::{CutterId, DemandId, InputPart, Settings};
use crate::tuning::tools::{
    CHAMFER_PASS, COUNTERSINK_APPROACH, COUNTERSINK_FEED_FRACTION, COUNTERSINK_TRAVEL, SAME_ANGLE,
    SAME_COUNTERSINK, SAME_RADIUS, SCALLOP_HEIGHT, USUAL_ANGLES, USUAL_BALLS, USUAL_CHAMFER_MILL,
    USUAL_COUNTERSINKS,
};

/// Adds a typical tool for each face that no tool of the list can finish.
pub fn add_typical_tools(parts: &[InputPart], candidates: &mut Vec<Candidate>) {
    for drawn in parts.iter().flat_map(|part| &part.sliced.surfacing) {
        let face = as_finished(drawn, candidates);
        if !list_can_finish(&face, candidates)
            && let Some(tool) = typical_tool(&face).map(Candidate::typical)
            && !candidates.contains(&tool)
        {
            candidates.push(tool);
        }
    }
}

/// A chamfer or a countersink for which there is no tool is left to a ball end mill.
fn as_finished(face: &Surfacing, candidates: &[Candidate]) -> Surfacing {
    let has_own_tool = face.shape == SurfacingShape::DrillPoint
        || typical_tool(face).is_some()
        || list_can_finish(face, candidates);
    if has_own_tool { *face } else { Surfacing { shape: SurfacingShape::Curved, ..*face } }
}

fn list_can_finish(face: &Surfacing, candidates: &[Candidate]) -> bool {
    let mut listed = candidates.iter().filter(|tool| matches!(tool.source, ToolSource::Listed(_)));
    listed.any(|tool| tool.cutter.is_available() && pass(&tool.cutter, face).is_some())
}

fn typical_tool(face: &Surfacing) -> Option<Cutter> {
    let (kind, diameter) = match face.shape {
        SurfacingShape::DrillPoint => return None,
        SurfacingShape::Chamfer { angle, .. } => {
            let usual =
                USUAL_ANGLES.into_iter().find(|usual| (usual - angle).abs() < SAME_ANGLE)?;
            (ToolKind::ChamferMill(usual), USUAL_CHAMFER_MILL)
        }
        SurfacingShape::Countersink { angle, diameter, .. } => (
            ToolKind::Countersink(angle.round()),
            USUAL_COUNTERSINKS.into_iter().find(|&size| size >= diameter)?,
        ),
        SurfacingShape::Curved => (
            ToolKind::Ball,
            USUAL_BALLS.into_iter().find(|size| size / 2.0 <= face.concave_radius + SAME_RADIUS)?,
        ),
    };
    Some(Cutter { kind, ..Cutter::new(diameter) })
}

/// Adds a piece of work for each face of a setup that some tool can finish.
pub fn add(
    context: &Context,
    part: InputPart,
    setup: SetupId,
    roughing: &mut dyn Roughing,
    pieces: &mut Pieces,
) {
    let mut fillets = floor_fillets(context, part);
    let finishers = finishers(context);
    for drawn in part.sliced.surfacing.iter().filter(|face| face.setup == setup) {
        let face = as_finished(drawn, context.candidates);
        let fillet = fillets.remove(&face.face).filter(|fillet| fillet.setup == Some(setup));
        let FloorFillet { levels, bull_noses, .. } = fillet.unwrap_or_default();
        let (mut ways, mut needs) = (Vec::new(), Vec::new());
        for tool in bull_noses.into_iter().map(CutterId::index) {
            let visits = levels.iter().map(|&level| roughing.needs_for_visit(pieces, level, tool));
            if let Some(visits) = visits.collect::<Option<Vec<_>>>() {
                ways.push((tool, 0.0));
                needs.extend(visits.into_iter().flatten());
            }
        }
        for &(tool, feed) in &finishers {
            if let Some(Pass { length, travel }) = pass(&context.candidates[tool].cutter, &face) {
                ways.push((tool, f64::from(part.quantity) * (length / feed + travel)));
            }
        }
        if !ways.is_empty() {
            let work = Work { zones: vec![Zone::alternatives(ways)], needs };
            pieces.add(work, Purpose::Face { face, fillet_levels: levels });
        }
    }
}

/// The available finishing tools, each with its feed in mm/min.
fn finishers(context: &Context) -> Vec<(usize, f64)> {
    let mut finishers = Vec::new();
    for (index, Candidate { cutter, .. }) in context.candidates.iter().enumerate() {
        if cutter.is_available() && !cutter.kind.roughs_pockets() && cutter.kind != ToolKind::Drill
        {
            finishers.push((index, feed(cutter, context.problem.settings)));
        }
    }
    finishers
}

fn feed(tool: &Cutter, settings: &Settings) -> f64 {
    match tool.kind {
        ToolKind::Countersink(_) => COUNTERSINK_FEED_FRACTION * settings.drilling_feed(tool),
        _ => settings.cutting_data(tool).feed,
    }
}

/// A face that rounds the floor corner of some levels.
#[derive(Default)]
struct FloorFillet {
    /// `None` if its levels are in several setups.
    setup: Option<SetupId>,
    levels: Vec<DemandId>,
    /// Those that form it on all these levels.
    bull_noses: Vec<CutterId>,
}

/// The floor fillets of a part by their faces. There are none if the list has no bull nose.
fn floor_fillets(context: &Context, part: InputPart) -> FxHashMap<usize, FloorFillet> {
    let mut fillets = FxHashMap::default();
    for (level, id) in part.levels() {
        let Some(corner) = context.floor_corners.get(id) else { continue };
        let radii = &context.problem.demands[id].fillet_radii;
        for drawn in &level.floor_corner.fillets {
            let size = radii.iter().position(|radius| (radius - drawn.radius).abs() < SAME_RADIUS);
            let Some(able) = size.and_then(|size| corner.fillets.get(size)) else { continue };
            let fillet = fillets.entry(drawn.face).or_insert_with(|| FloorFillet {
                setup: Some(level.setup),
                levels: Vec::new(),
                bull_noses: able.clone(),
            });
            fillet.setup = fillet.setup.filter(|&setup| setup == level.setup);
            fillet.levels.push(id);
            fillet.bull_noses.retain(|cutter| able.contains(cutter));
        }
    }
    fillets
}

/// What it takes to finish a face on one piece.
struct Pass {
    /// The distance at the feed, in mm.
    length: f64,
    /// The minutes of getting there.
    travel: f64,
}

/// `None` if the tool cannot make the face.
fn pass(tool: &Cutter, face: &Surfacing) -> Option<Pass> {
    // A pointed tool's flutes are short, and say nothing of how deep it can go.
    if tool.reach.is_some() && !tool.reaches(face.depth) {
        return None;
    }
    let has_angle =
        |angle: f64| tool.kind.angle().is_some_and(|own| (own - angle).abs() < SAME_ANGLE);
    let (length, turns) = match (tool.kind, face.shape) {
        (ToolKind::ChamferMill(_), SurfacingShape::Chamfer { angle, width })
            if has_angle(angle) =>
        {
            (face.area / width.min(CHAMFER_PASS), 0.0)
        }
        (
            ToolKind::ChamferMill(_),
            SurfacingShape::Countersink { angle, height, turn_fraction, .. },
        ) if has_angle(angle) => (face.area / height.min(CHAMFER_PASS), turn_fraction),
        (
            ToolKind::Countersink(_),
            SurfacingShape::Countersink { angle, diameter, height, turn_fraction },
        ) if has_angle(angle) && diameter <= tool.diameter + SAME_COUNTERSINK => {
            (turn_fraction * (height + COUNTERSINK_APPROACH), turn_fraction)
        }
        (ToolKind::Ball, SurfacingShape::Curved)
            if tool.radius() <= face.concave_radius + SAME_RADIUS =>
        {
            (face.area / ball_stepover(tool, face), 0.0)
        }
        _ => return None,
    };
    Some(Pass { length, travel: turns * COUNTERSINK_TRAVEL })
}

/// A ball of a fillet's own radius takes all its width at once. Any other leaves scallops.
fn ball_stepover(ball: &Cutter, face: &Surfacing) -> f64 {
    if ball.radius() > face.concave_radius - SAME_RADIUS {
        ball.radius()
    } else {
        2.0 * (ball.diameter * SCALLOP_HEIGHT).sqrt()
    }
}

/// How deep a finishing tool's tip goes for a face, in mm.
///
/// In a countersink, the tool sinks until it cuts the rim, or until it cuts with its whole width if
/// it is narrower. Other faces have no moves, so their lowest point stands in.
pub fn tip_depth(tool: &Cutter, face: &Surfacing) -> f64 {
    let SurfacingShape::Countersink { diameter, height, .. } = face.shape else {
        return face.depth;
    };
    let below_rim = tool.tip().height_at((diameter / 2.0).min(tool.radius()));
    face.depth.max(face.depth - height + below_rim)
}
