//! How the times are reached: a table with a row for each cutter, and sentences for the JSON.

use super::words;
use crate::batch::{Answer, PathCheck};
use crate::plan::{Step, TimeModel, Working, working};
use crate::text::{Unit, counted, format_number};
use crate::toolpath::TimeBreakdown;

/// A heading, and a cell for each cutter of the plan.
pub struct Column {
    pub heading: String,
    pub cells: Vec<String>,
}

/// The parts of a split, each with its name for people and in the JSON.
pub fn parts_of(split: TimeBreakdown) -> [(&'static str, &'static str, f64); 6] {
    [
        ("Full feed", "full_feed", split.cutting),
        ("Slots", "slots", split.slotting),
        ("Entries", "entries", split.entering),
        ("Rapids", "rapids", split.rapids),
        ("Acceleration", "acceleration", split.accelerating),
        ("Tool changes", "tool_changes", split.changing),
    ]
}

/// The first column names the cutters. One that would be empty is left out.
pub fn table(answer: &Answer, unit: Unit) -> Vec<Column> {
    let (settings, symbol, mut columns) = (&answer.settings, unit.symbol(), Vec::new());
    let mut add = |heading: &str, cell: &dyn Fn(&Step) -> String| {
        let cells: Vec<_> = answer.plan.steps.iter().map(cell).collect();
        if cells.iter().any(|cell| !cell.is_empty()) {
            columns.push(Column { heading: heading.to_owned(), cells });
        }
    };
    let cutter = |step: &Step| &answer.batch.cutters[step.cutter];
    let (rates, tool) =
        (|step: &Step| settings.rates(cutter(step)), |step: &Step| settings.tool(cutter(step)));
    let area = |mm2: f64| format_number(unit.of_mm2(mm2), if unit == Unit::Inch { 3 } else { 1 });
    add("Cutter", &|step| words::short_name(&answer.batch, step.cutter, unit));
    if settings.model != TimeModel::Area {
        add("Preset", &|step| preset(answer, step).unwrap_or_default());
        add("Speed, rpm", &|step| {
            format!(
                "{:.0}{}",
                rates(step).spindle_speed,
                if rates(step).capped { " (limit)" } else { "" }
            )
        });
        add(&format!("Feed, {symbol}/min"), &|step| format_number(unit.of_mm(rates(step).feed), 1));
        let stepover = |step: &Step| {
            if step.split.is_some() { tool(step).stepover } else { rates(step).stepover }
        };
        add(&format!("Stepover, {symbol}"), &|step| unit.number(stepover(step)));
        add(&format!("Stepdown, {symbol}"), &|step| unit.number(rates(step).stepdown));
    }
    match settings.model {
        TimeModel::Area => {
            add(&format!("Area, {symbol}²"), &|step| area(step.area));
            let rate = |step: &Step| cutter(step).radius() / settings.k;
            add(&format!("Radius / k, {symbol}²/min"), &|step| {
                if settings.k > 0.0 { area(rate(step)) } else { String::new() }
            });
        }
        TimeModel::Feeds => {
            add(&format!("Area × passes, {symbol}²"), &|step| {
                area(step.cutting_time * rates(step).stepover * rates(step).feed)
            });
        }
        TimeModel::Paths => {
            for (place, (name, ..)) in parts_of(TimeBreakdown::default()).into_iter().enumerate() {
                add(&format!("{name}, min"), &|step| {
                    format!("{:.2}", parts_of(step.split.unwrap_or_default())[place].2)
                });
            }
        }
    }
    let holes = |step: &Step| {
        let own = answer.tools.milled.iter().filter(|size| size.cutter == step.cutter);
        own.map(|size| size.split.total()).reduce(|a, b| a + b)
    };
    add("Holes, min", &|step| holes(step).map(|time| format!("{time:.2}")).unwrap_or_default());
    add("Cutting, min", &|step| format!("{:.2}", step.cutting_time + holes(step).unwrap_or(0.0)));
    add("Reloads", &|step| if step.reloads > 0 { step.reloads.to_string() } else { String::new() });
    add(&format!("Least stickout, {symbol}"), &|step| {
        unit.number((answer.least_stickout(step.cutter) * 10.0 - 1e-3).ceil() / 10.0)
    });
    columns
}

/// The same with the headings as the first row.
pub fn rows(answer: &Answer, unit: Unit) -> Vec<Vec<String>> {
    let columns = table(answer, unit);
    let mut rows = vec![columns.iter().map(|column| column.heading.clone()).collect()];
    for step in 0..answer.plan.steps.len() {
        rows.push(columns.iter().map(|column| column.cells[step].clone()).collect());
    }
    rows
}

fn preset(answer: &Answer, step: &Step) -> Option<String> {
    let preset = answer.batch.cutters[step.cutter].preset_for(&answer.settings.machining.material);
    preset.filter(|_| answer.settings.model != TimeModel::Area).map(|preset| preset.name.clone())
}

/// How a step's cutting time is reached.
pub fn sentences(answer: &Answer, step: &Step, unit: Unit) -> Vec<String> {
    let mut sentences = Vec::new();
    if let Some(name) = preset(answer, step) {
        sentences.push(format!("It runs with its preset \"{name}\"."));
    }
    if let Some(split) = step.split {
        let rates = answer.settings.rates(&answer.problem().cutters[step.cutter]);
        let parts =
            parts_of(split).map(|(name, _, time)| format!("{} {time:.2}", name.to_lowercase()));
        let feed = format_number(unit.of_mm(rates.feed), 1);
        sentences.push(format!(
            "At {:.0} rpm it feeds at {feed} {}/min. Its paths take, in minutes: {}.",
            rates.spindle_speed,
            unit.symbol(),
            parts.join(", ")
        ));
    } else {
        for (working, area) in areas_by_rate(answer, step) {
            let time = format_number(area * working.rate(), 2);
            sentences.push(format!(
                "{} So {} take {time} min.",
                working.sentence(unit),
                unit.area(area)
            ));
        }
    }
    if step.reloads > 0 {
        sentences.push(format!(
            "It wears out, which takes {}.",
            counted(step.reloads as usize, "reload")
        ));
    }
    sentences
}

/// The area that a step removes at each rate, quickest first.
fn areas_by_rate(answer: &Answer, step: &Step) -> Vec<(Working, f64)> {
    let (problem, mut areas) = (answer.problem(), Vec::<(Working, f64)>::new());
    for demand in problem.demands.iter().filter(|demand| demand.quantity > 0) {
        let cuts = answer.plan.work_on(&problem, demand).cuts;
        let Some(cut) = cuts.iter().find(|cut| cut.cutter == step.cutter) else { continue };
        let working = working(&problem.cutters[step.cutter], &answer.settings, demand.height());
        match areas.iter_mut().find(|(known, _)| *known == working) {
            Some((_, area)) => *area += cut.area * demand.weight(),
            None => areas.push((working, cut.area * demand.weight())),
        }
    }
    areas.retain(|(_, area)| *area > 0.005);
    areas.sort_by(|a, b| a.0.rate().total_cmp(&b.0.rate()));
    areas
}

/// What real paths say of the plan.
pub fn path_check(answer: &Answer, path_check: &PathCheck, unit: Unit) -> String {
    let own = format!(
        "By real paths in {}, this set takes {}",
        answer.settings.machining.material.name.to_lowercase(),
        words::minutes(path_check.time)
    );
    match path_check.favours_another() {
        true => format!(
            "{own}, and {} only {}.",
            words::set(&answer.batch, &path_check.best_set, unit),
            words::minutes(path_check.best_time)
        ),
        false => format!("{own}, within 5% of the best."),
    }
}

/// To two figures.
pub fn fitted_k(path_check: &PathCheck) -> f64 {
    format!("{:.1e}", path_check.fitted_k).parse().unwrap_or(path_check.fitted_k)
}
