//! The JSON that other programs read. Fields may be added, but never changed or removed.

use serde::Serialize;
use serde_json::{Value, json};

use super::words;
use crate::job::{Answer, BatchPart};
use crate::plan::{Cutter, Plan, TimeModel, Times, forced_cost};
use crate::text::Unit;
use crate::tools::Library;

/// Typed, since there are thousands of them.
#[derive(Serialize)]
struct FeatureJson<'a> {
    kind: &'static str,
    side: usize,
    top_depth: f64,
    floor_depth: f64,
    target_area: f64,
    coverable_area: &'a [f64],
    unreachable_area: f64,
    unreachable: Vec<SpotJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    largest_finishing_diameter: Option<f64>,
}

#[derive(Serialize)]
struct SpotJson {
    area: f64,
    at: [f64; 3],
}

#[derive(Serialize)]
struct PartJson<'a> {
    #[serde(flatten)]
    about: Value,
    features: Vec<FeatureJson<'a>>,
}

#[derive(Serialize)]
struct AnswerJson<'a> {
    #[serde(flatten)]
    about: Value,
    parts: Vec<PartJson<'a>>,
}

/// The whole answer. `largest` holds each demand's largest finishing diameter, if asked for.
pub fn plan_json(answer: &Answer, notes: &[String], largest: &[Option<f64>]) -> String {
    let times = |times: Times| {
        let (saving, fraction) = answer.comparison.saving(times);
        json!({"loading_time": times.loading, "cutting_time": times.cutting, "total_time": times.total(), "saving": saving, "saving_fraction": fraction})
    };
    let forced = forced_cost(&answer.problem(), &answer.plan).ok().flatten();
    let about = json!({
        "cutters": answer.batch.cutters.iter().map(cutter).collect::<Vec<_>>(),
        "time_model": if answer.settings.model == TimeModel::Area { "area" } else { "feeds" },
        "plan": plan(answer, &answer.plan),
        "workings": answer.plan.steps.iter().map(|step| words::workings(answer, step, Unit::Millimetre)).collect::<Vec<_>>(),
        "separate": times(answer.comparison.separate),
        "pooled": times(answer.comparison.pooled),
        "unforced_plan": forced.map(|cost| plan(answer, &cost.unforced)),
        "unreachable_area": answer.unreachable_area(),
        "warnings": notes.iter().cloned().chain(answer.warnings(Unit::Millimetre)).collect::<Vec<_>>(),
    });
    let parts =
        answer.batch.included().map(|(place, one)| part(answer, place, one, largest)).collect();
    text(&AnswerJson { about, parts })
}

/// The cutters of a library, and what was skipped.
pub fn library_json(library: &Library) -> String {
    text(&json!({
        "cutters": library.cutters.iter().map(cutter).collect::<Vec<_>>(),
        "skipped": library.skipped.iter().map(|one| json!({"name": one.name, "reason": one.reason})).collect::<Vec<_>>(),
        "notes": library.notes,
        "unit_assumed": library.unit_assumed,
    }))
}

fn text(value: &impl Serialize) -> String {
    // Only maps with keys that are not strings can fail, and there are none.
    serde_json::to_string(value).unwrap_or_default() + "\n"
}

fn cutter(cutter: &Cutter) -> Value {
    json!({
        "diameter": cutter.diameter, "name": cutter.name, "number": cutter.number,
        "flute_length": cutter.flute_length, "reach": cutter.reach, "flutes": cutter.flutes,
        "feed": cutter.feed, "spindle_speed": cutter.spindle_speed, "chip_load": cutter.chip_load,
        "stepdown": cutter.stepdown, "stepover": cutter.stepover, "tool_life": cutter.tool_life,
        "loading_time": cutter.loading_time, "loaded": cutter.loaded,
    })
}

fn plan(answer: &Answer, plan: &Plan) -> Value {
    let diameter = |place: usize| answer.batch.cutters[place].diameter;
    let steps = plan.steps.iter().map(|step| json!({
        "cutter": step.cutter, "diameter": diameter(step.cutter), "area": step.area,
        "cutting_time": step.cutting_time, "loading_time": step.loading_time, "reloads": step.reloads,
    }));
    json!({
        "diameters": plan.cutters().into_iter().map(diameter).collect::<Vec<_>>(),
        "loading_time": plan.loading_time, "cutting_time": plan.cutting_time, "total_time": plan.total_time,
        "steps": steps.collect::<Vec<_>>(),
        "gap": plan.gap,
        "area_too_deep": plan.left.too_deep, "area_forced_out": plan.left.forced_out,
    })
}

fn part<'a>(
    answer: &'a Answer,
    place: usize,
    part: &BatchPart,
    largest: &[Option<f64>],
) -> PartJson<'a> {
    let sliced = &part.sliced.part;
    let left_out = sliced.warnings.iter().map(|warning| {
        json!({"kind": warning.kind.name(), "count": warning.places.len(), "places": warning.places.iter().map(|p| p.to_array()).collect::<Vec<_>>()})
    });
    let drilled = part.drilled().into_iter().map(|size| {
        let holes = size.iter().map(|(side, hole)| json!({"side": side + 1, "centre": hole.centre.to_array(), "depth": hole.depth, "through": hole.is_through}));
        json!({"diameter": size[0].1.diameter, "count": size.len(), "holes": holes.collect::<Vec<_>>()})
    });
    let alone = answer.comparison.alone.iter().find(|alone| alone.part == place);
    let about = json!({
        "name": part.name, "quantity": part.entry.quantity, "up": sliced.sides[0].up.to_array(), "sides": sliced.sides.len(),
        "warnings": part.warnings(Unit::Millimetre),
        "left_out": left_out.collect::<Vec<_>>(),
        "drilled": drilled.collect::<Vec<_>>(),
        "alone": plan(answer, alone.map_or(&Plan::default(), |alone| &alone.plan)),
    });
    let features =
        part.features().zip(answer.unreachable(part)).map(|((feature, demand), spots)| {
            let coverable_area = &answer.batch.demands[demand].coverable;
            FeatureJson {
                kind: words::feature_kind(sliced, feature),
                side: feature.side + 1,
                top_depth: feature.top_depth,
                floor_depth: feature.floor_depth,
                target_area: feature.area,
                coverable_area,
                unreachable_area: feature.area - coverable_area.last().unwrap_or(&0.0),
                unreachable: spots
                    .iter()
                    .map(|spot| SpotJson {
                        area: spot.area,
                        at: part.in_file(feature, spot.at).to_array(),
                    })
                    .collect(),
                largest_finishing_diameter: largest.get(demand).copied().flatten(),
            }
        });
    PartJson { about, features: features.collect() }
}
