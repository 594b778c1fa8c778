//! The JSON that other programs read. Fields may be added, but never changed or removed.

use oxc_index::IndexVec;
use serde::Serialize;
use serde_json::{Value, json};

use super::{Extras, tool_list, warnings, words, workings};
use crate::batch::{Answer, BatchPart, SetupHole};
use crate::cutter::{Cutter, FeedPreset};
use crate::library::Library;
use crate::plan::magazine::MagazineRun;
use crate::plan::{
    FinishingDiameters, Operation, PartId, PathCheck, Plan, PlannedTool, RestPatch, TimeModel,
    Times, ToolId, ToolSource, unreachable_patches,
};
use crate::text::{Unit, one_line};
use crate::toolpath::TimeBreakdown;

/// The largest finishing diameter by part and group, if it was asked for.
pub type Largest<'a> = Option<&'a IndexVec<PartId, FinishingDiameters>>;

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
    plan: PlanJson,
    unforced_plan: Option<PlanJson>,
}

#[derive(Serialize)]
struct PlanJson {
    #[serde(flatten)]
    about: Value,
    operations: Vec<OperationJson>,
}

#[derive(Serialize)]
struct OperationJson {
    part: usize,
    side: usize,
    tool: usize,
    kind: &'static str,
    feature: Option<usize>,
    depth: f64,
    time: f64,
}

/// The whole answer.
pub fn plan_json(answer: &Answer, extras: &Extras) -> String {
    let largest = extras.largest.as_ref();
    let end_mills: Vec<_> =
        answer.plan.tools.indices().take(answer.plan.end_mills().count()).collect();
    let stickouts: Vec<_> = end_mills.iter().map(|&tool| answer.least_stickout(tool)).collect();
    let about = json!({
        "by_paths": extras.path_check.as_ref().map(|check| path_check(answer, check)),
        "handling_time": answer.handling_time(),
        "least_stickout": stickouts,
        "cutters": answer.batch.cutters.iter().map(|one| cutter(one, one.preset_for(&answer.settings.machining.material))).collect::<Vec<_>>(),
        "time_model": match answer.settings.model { TimeModel::Area => "area", TimeModel::Feeds => "feeds", TimeModel::Paths => "paths" },

        "workings": end_mills.iter().map(|&tool| workings::sentences(answer, tool, Unit::Millimetre)).collect::<Vec<_>>(),
        "separate": compared(answer, answer.comparison.separate),
        "pooled": compared(answer, answer.comparison.pooled),

        "unreachable_area": answer.unreachable_area(),
        "to_buy": extras.purchases.iter().map(|one| json!({"diameter": one.cutter.diameter, "reach": one.cutter.reach, "saving": one.saving, "volume": one.volume})).collect::<Vec<_>>(),
        "warnings": extras.notes.iter().cloned().chain(warnings::all(answer, Unit::Millimetre)).collect::<Vec<_>>(),
    });
    let parts =
        answer.batch.included().map(|(place, one)| part(answer, place, one, largest)).collect();
    text(&AnswerJson {
        about: cleaned(about),
        parts,
        plan: whole_plan(answer, &answer.plan),
        unforced_plan: extras.unforced.as_ref().map(|plan| whole_plan(answer, plan)),
    })
}

fn compared(answer: &Answer, times: Times) -> Value {
    let (saving, fraction) = answer.comparison.saving(times);
    json!({
        "loading_time": times.loading, "cutting_time": times.cutting, "total_time": times.total(),
        "saving": saving, "saving_fraction": fraction,
    })
}

fn path_check(answer: &Answer, check: &PathCheck) -> Value {
    let best: Vec<_> = check.best_set.iter().map(|&id| answer.batch.cutters[id].diameter).collect();
    json!({
        "total_time": check.time, "best_diameters": best, "best_total_time": check.best_time,
        "fitted_k": check.fitted_k,
    })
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

/// A plan with all its tools and its operations.
fn whole_plan(answer: &Answer, plan: &Plan) -> PlanJson {
    let mut about = end_mills_and_totals(answer, plan);
    about["other_tools"] = plan.other_tools().iter().map(other_tool).collect();
    let milled = plan.milled_sizes.iter().map(|size| {
        let usage = plan.usage_for(size);
        json!({
            "diameter": size.diameter, "cutter": size.cutter.index(), "count": usage.count,
            "cutting_time": usage.minutes(), "drill_time": size.drill_time,
        })
    });
    about["milled_holes"] = milled.collect();
    about["run"] = json!(plan.magazine.as_ref().map(|run| magazine_run(answer, run)));
    let listed_parts: Vec<_> = answer.batch.included().map(|(id, _)| id).collect();
    let operations = plan.operations.iter().map(|one| operation(one, &listed_parts)).collect();
    PlanJson { about: cleaned(about), operations }
}

/// The JSON lists only the parts that are planned, so an operation names its part by its index in
/// `listed_parts`.
fn operation(operation: &Operation, listed_parts: &[PartId]) -> OperationJson {
    OperationJson {
        part: listed_parts.partition_point(|&part| part < operation.part),
        side: operation.setup.number(),
        tool: operation.tool.index(),
        kind: operation.kind.name(),
        feature: operation.feature().map(|feature| feature.number()),
        depth: operation.depth,
        time: operation.time.total(),
    }
}

fn other_tool(tool: &PlannedTool) -> Value {
    let cutter = &tool.cutter;
    json!({
        "kind": cutter.form.name(), "diameter": cutter.diameter, "angle": cutter.form.angle(),
        "name": cutter.name, "number": cutter.number, "tool_number": tool.number,
        "in_list": tool.source == ToolSource::Listed, "count": tool.usage.count,
        "cutting_time": tool.cutting_time(), "loading_time": tool.loading_time,
        "reloads": tool.reloads, "rough": tool_list::is_estimated(tool),
    })
}

fn magazine_run(answer: &Answer, run: &MagazineRun) -> Value {
    let mut setups = Vec::new();
    for load in &run.loads {
        let slots: Vec<_> = load.slots.iter().map(|slot| slot.map(ToolId::index)).collect();
        setups.push(json!({
            "part": answer.batch.part_at(load.part).map(|part| &part.name),
            "side": load.setup.number(),
            "unload": indices(&load.unload), "load": indices(&load.load), "slots": slots,
        }));
    }
    json!({"loadings": run.loadings(), "least_loadings": run.least_loadings, "setups": setups})
}

fn indices(tools: &[ToolId]) -> Vec<usize> {
    tools.iter().map(|tool| tool.index()).collect()
}

fn end_mills_and_totals(answer: &Answer, plan: &Plan) -> Value {
    let is_by_paths = answer.settings.model == TimeModel::Paths;
    let (mut diameters, mut steps) = (Vec::new(), Vec::new());
    for (id, tool) in plan.end_mills() {
        diameters.push(tool.cutter.diameter);
        steps.push(json!({
            "cutter": id.index(), "diameter": tool.cutter.diameter, "tool_number": tool.number,
            "area": tool.usage.area, "cutting_time": tool.cutting_time(),
            "time_split": is_by_paths.then(|| split(tool.usage.time)),
            "loading_time": tool.loading_time, "reloads": tool.reloads,
        }));
    }
    let times = plan.times();
    json!({
        "diameters": diameters, "steps": steps, "gap": plan.gap,
        "loading_time": times.loading, "cutting_time": times.cutting, "total_time": times.total(),
        "area_too_deep": plan.rest.too_deep, "area_forced_out": plan.rest.forced_out,
    })
}

fn part<'a>(answer: &'a Answer, place: PartId, part: &BatchPart, largest: Largest) -> PartJson<'a> {
    let (sliced, account) = (&part.sliced.part, &answer.accounts[place]);
    let left_out = account.unmachined.iter().map(|warning| {
        json!({"kind": warning.kind.name(), "count": warning.places.len(), "volume": warning.volume, "places": warning.places.iter().map(|p| p.to_array()).collect::<Vec<_>>()})
    });
    let drilled = answer.drilled(part).into_iter().map(|size| {
        let holes = size.iter().map(|SetupHole { setup, hole }| json!({"side": setup.number(), "centre": hole.centre.to_array(), "depth": hole.depth, "through": hole.is_through}));
        json!({"diameter": size[0].hole.diameter, "count": size.len(), "holes": holes.collect::<Vec<_>>()})
    });
    let alone = answer.comparison.alone.get(&place);
    let about = json!({
        "name": part.name, "quantity": part.entry.quantity, "up": sliced.first_setup().up.to_array(), "sides": sliced.setups.len(),
        "setups": sliced.setups.iter().map(|setup| json!({"up": setup.up.to_array()})).collect::<Vec<_>>(),
        "warnings": answer.part_warnings(place, Unit::Millimetre),
        "left_out": left_out.collect::<Vec<_>>(),
        "volume": {"to_remove": account.to_remove, "milled": account.milled, "drilled": account.drilled, "left": account.left},
        "drilled": drilled.collect::<Vec<_>>(),
        "alone": end_mills_and_totals(answer, alone.unwrap_or(&Plan::default())),
    });
    let (mut features, mut terraces) = (Vec::new(), Vec::new());
    for (i, spots) in unreachable_patches(part.input(), &answer.problem()).into_iter_enumerated() {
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
        let spot = |spot: &RestPatch| SpotJson {
            area: spot.area,
            at: part.in_file(level, spot.at).to_array(),
        };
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
