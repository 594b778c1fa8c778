//! The JSON that other programs read. Fields may be added, but never changed or removed.

use oxc_index::IndexVec;
use serde::Serialize;
use serde_json::{Value, json};

use super::{Extras, tool_list, warnings, words, workings};
use crate::batch::{Answer, BatchPart, Finishers, SetupHole, Spot};
use crate::cutter::{Cutter, FeedPreset};
use crate::library::Library;
use crate::plan::{CutterId, PartId, Plan, TimeModel, Times, forced_cost};
use crate::text::{Unit, one_line};
use crate::toolpath::TimeBreakdown;

/// The largest finishing diameter by part and group, if it was asked for.
pub type Largest<'a> = Option<&'a IndexVec<PartId, Finishers>>;

/// Typed, since there are thousands of them.
#[derive(Serialize)]
struct FeatureJson<'a> {
    kind: &'static str,
    number: usize,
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
struct TerraceJson<'a> {
    kind: &'static str,
    number: usize,
    side: usize,
    top_depth: f64,
    floor_depth: f64,
    target_area: f64,
    added_area: f64,
    coverable_area: &'a [f64],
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
    terraces: Vec<TerraceJson<'a>>,
}

#[derive(Serialize)]
struct AnswerJson<'a> {
    #[serde(flatten)]
    about: Value,
    parts: Vec<PartJson<'a>>,
}

/// The whole answer.
pub fn plan_json(answer: &Answer, extras: &Extras) -> String {
    let (largest, path_check) = (extras.largest.as_ref(), extras.path_check.as_ref());
    let times = |times: Times| {
        let (saving, fraction) = answer.comparison.saving(times);
        json!({"loading_time": times.loading, "cutting_time": times.cutting, "total_time": times.total(), "saving": saving, "saving_fraction": fraction})
    };
    let forced = forced_cost(&answer.problem(), &answer.plan).ok().flatten();
    let by_paths = path_check.map(|path_check| {
let best: Vec<_> = path_check.best_set.iter().map(|&id| answer.batch.cutters[id].diameter).collect();
json!({"total_time": path_check.time, "best_diameters": best, "best_total_time": path_check.best_time, "fitted_k": path_check.fitted_k})
});
    let stickouts: Vec<_> =
        answer.plan.cutters().into_iter().map(|id| answer.least_stickout(id)).collect();
    let about = json!({
        "by_paths": by_paths,
        "handling_time": answer.handling_time(),
        "least_stickout": stickouts,
        "cutters": answer.batch.cutters.iter().map(|one| cutter(one, one.preset_for(&answer.settings.machining.material))).collect::<Vec<_>>(),
        "time_model": match answer.settings.model { TimeModel::Area => "area", TimeModel::Feeds => "feeds", TimeModel::Paths => "paths" },
        "plan": whole_plan(answer),
        "workings": answer.plan.steps.iter().map(|step| workings::sentences(answer, step, Unit::Millimetre)).collect::<Vec<_>>(),
        "separate": times(answer.comparison.separate),
        "pooled": times(answer.comparison.pooled),
        "unforced_plan": forced.map(|cost| plan(answer, &cost.unforced)),
        "unreachable_area": answer.unreachable_area(),
        "to_buy": extras.purchases.iter().map(|one| json!({"diameter": one.cutter.diameter, "reach": one.cutter.reach, "saving": one.saving, "volume": one.volume})).collect::<Vec<_>>(),
        "warnings": extras.notes.iter().cloned().chain(warnings::all(answer, Unit::Millimetre)).collect::<Vec<_>>(),
    });
    let parts =
        answer.batch.included().map(|(place, one)| part(answer, place, one, largest)).collect();
    text(&AnswerJson { about: cleaned(about), parts })
}

/// The cutters of a library, and what was skipped.
pub fn library_json(library: &Library) -> String {
    text(&cleaned(json!({
        "cutters": library.cutters.iter().map(|one| cutter(one, one.presets.first())).collect::<Vec<_>>(),
        "skipped": library.skipped.iter().map(|one| json!({"name": one.name, "reason": one.reason})).collect::<Vec<_>>(),
        "notes": library.notes,
        "unit_assumed": library.unit_assumed,
    })))
}

fn text(value: &impl Serialize) -> String {
    // Only maps with keys that are not strings can fail, and there are none.
    serde_json::to_string(value).unwrap_or_default() + "\n"
}

/// With the figures that hold when it runs with this preset.
fn cutter(cutter: &Cutter, preset: Option<&FeedPreset>) -> Value {
    let feeds = cutter.feeds_with(preset);
    let presets = cutter.presets.iter().map(|FeedPreset { name, feeds }| {
        json!({
            "name": name, "feed": feeds.feed, "spindle_speed": feeds.spindle_speed,
            "chip_load": feeds.chip_load, "stepdown": feeds.stepdown, "stepover": feeds.stepover,
        })
    });
    json!({
        "diameter": cutter.diameter, "name": cutter.name, "number": cutter.number,
        "flute_length": cutter.flute_length, "reach": cutter.reach, "flutes": cutter.flutes,
        "feed": feeds.feed, "spindle_speed": feeds.spindle_speed, "chip_load": feeds.chip_load,
        "stepdown": feeds.stepdown, "stepover": feeds.stepover, "tool_life": cutter.tool_life,
        "loading_time": cutter.loading_time, "loaded": cutter.loaded,
        "preset": preset.map(|preset| &preset.name), "presets": presets.collect::<Vec<_>>(),
        "plunge_feed": feeds.plunge_feed, "ramp_angle": feeds.ramp_angle,
        "kind": cutter.form.name(), "corner_radius": cutter.tip().corner_radius, "angle": cutter.form.angle(),
        "stickout": cutter.assembly.as_ref().map(|assembly| assembly.stickout),
    })
}

/// Every string on one line, since any of them may hold a name from a file.
fn cleaned(mut value: Value) -> Value {
    match &mut value {
        Value::String(text) => *text = one_line(text),
        Value::Array(items) => items.iter_mut().for_each(|item| *item = cleaned(item.take())),
        Value::Object(fields) => fields.values_mut().for_each(|item| *item = cleaned(item.take())),
        _ => {}
    }
    value
}

fn split(split: TimeBreakdown) -> Value {
    workings::parts_of(split).into_iter().map(|(_, key, time)| (key, time)).collect()
}

/// The plan with all its tools.
fn whole_plan(answer: &Answer) -> Value {
    let (tools, mut whole) = (&answer.tools, plan(answer, &answer.tools.whole));
    let others = tools.others.iter().map(|step| json!({
        "kind": step.tool.form.name(), "diameter": step.tool.diameter, "angle": step.tool.form.angle(),
        "name": step.tool.name, "number": step.tool.number, "in_list": step.is_listed, "count": step.count,
        "cutting_time": step.cutting_time, "loading_time": step.loading_time, "rough": tool_list::is_rough(step),
    }));
    let milled = tools.milled.iter().map(|size| {
        json!({
            "diameter": size.diameter, "cutter": size.cutter.index(), "count": size.count,
            "cutting_time": size.split.total(), "drill_time": size.drill_time,
        })
    });
    whole["other_tools"] = others.collect();
    whole["milled_holes"] = milled.collect();
    whole["run"] = json!(tools.run.as_ref().map(|run| {
        let turns = run.schedule.turns.iter().map(|turn| {
            let (id, setup) = run.places[turn.setup];
            let part = answer.batch.part_at(id).map(|part| &part.name);
            json!({"part": part, "side": setup.number(), "unload": turn.unload, "load": turn.load, "slots": turn.slots})
        });
        json!({"loadings": run.schedule.loadings(), "least_loadings": run.schedule.bound, "setups": turns.collect::<Vec<_>>()})
    }));
    whole
}

fn plan(answer: &Answer, plan: &Plan) -> Value {
    let diameter = |place: CutterId| answer.batch.cutters[place].diameter;
    let steps = plan.steps.iter().zip(answer.tool_numbers(plan)).map(|(step, number)| json!({
        "tool_number": number, "time_split": step.split.map(split),
        "cutter": step.cutter.index(), "diameter": diameter(step.cutter), "area": step.area,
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

fn part<'a>(answer: &'a Answer, place: PartId, part: &BatchPart, largest: Largest) -> PartJson<'a> {
    let (sliced, account) = (&part.sliced.part, &answer.accounts[place]);
    let left_out = answer.left_out[place].iter().map(|warning| {
        json!({"kind": warning.kind.name(), "count": warning.places.len(), "volume": warning.volume, "places": warning.places.iter().map(|p| p.to_array()).collect::<Vec<_>>()})
    });
    let drilled = answer.drilled(part).into_iter().map(|size| {
        let holes = size.iter().map(|SetupHole { setup, hole }| json!({"side": setup.number(), "centre": hole.centre.to_array(), "depth": hole.depth, "through": hole.is_through}));
        json!({"diameter": size[0].hole.diameter, "count": size.len(), "holes": holes.collect::<Vec<_>>()})
    });
    let alone = answer.comparison.alone.iter().find(|alone| alone.part == place);
    let about = json!({
        "name": part.name, "quantity": part.entry.quantity, "up": sliced.first_setup().up.to_array(), "sides": sliced.setups.len(),
        "setups": sliced.setups.iter().map(|setup| json!({"up": setup.up.to_array()})).collect::<Vec<_>>(),
        "warnings": answer.part_warnings(place, Unit::Millimetre),
        "left_out": left_out.collect::<Vec<_>>(),
        "volume": {"to_remove": account.to_remove, "milled": account.milled, "drilled": account.drilled, "left": account.left},
        "drilled": drilled.collect::<Vec<_>>(),
        "alone": plan(answer, alone.map_or(&Plan::default(), |alone| &alone.plan)),
    });
    let (mut features, mut terraces) = (Vec::new(), Vec::new());
    for (i, spots) in answer.unreachable(part).into_iter_enumerated() {
        let (level, demand) = (&sliced.levels[i], part.demand_of(i));
        let (feature, main) = (sliced.feature_of[i], sliced.feature(i).main);
        let coverable_area = &answer.batch.demands[demand].coverable.raw;
        let largest = largest.filter(|_| main == i).and_then(|all| all[place][feature]);
        if level.is_terrace() {
            terraces.push(TerraceJson {
                kind: words::feature_kind(&sliced.levels[main]),
                number: feature.number(),
                side: level.setup.number(),
                top_depth: level.start_depth,
                floor_depth: level.floor_depth,
                target_area: level.area,
                added_area: level.added_area,
                coverable_area,
                largest_finishing_diameter: largest,
            });
            continue;
        }
        let spot =
            |spot: &Spot| SpotJson { area: spot.area, at: part.in_file(level, spot.at).to_array() };
        features.push(FeatureJson {
            kind: words::feature_kind(level),
            number: feature.number(),
            side: level.setup.number(),
            top_depth: level.start_depth,
            floor_depth: level.floor_depth,
            target_area: level.area,
            coverable_area,
            unreachable_area: level.area - coverable_area.last().unwrap_or(&0.0),
            unreachable: spots.iter().map(spot).collect(),
            largest_finishing_diameter: largest,
        });
    }
    PartJson { about: cleaned(about), features, terraces }
}
