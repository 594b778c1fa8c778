//! The plan as CSV: a row for each cut, each loading and each warning. Its times add up to the
//! plan's.

use super::{tool_list, warnings, words};
use crate::batch::Answer;
use crate::plan::{Demand, working};
use crate::text::{Unit, format_number, spreadsheet_text};

const COLUMNS: [&str; 13] = [
    "row",
    "diameter_mm",
    "cutter",
    "part",
    "quantity",
    "side",
    "feature",
    "top_depth_mm",
    "floor_depth_mm",
    "area_mm2",
    "cutting_min",
    "loading_min",
    "note",
];

pub fn csv(answer: &Answer) -> String {
    let (batch, problem) = (&answer.batch, answer.problem());
    let text = spreadsheet_text;
    let number = |value: f64| format_number(value, 6);
    let mut rows = vec![COLUMNS.map(str::to_owned)];
    let mut add = |kind: &str, cells: Vec<(&str, String)>| {
        let cell = |column| cells.iter().find(|cell| cell.0 == column).map(|cell| cell.1.clone());
        rows.push(COLUMNS.map(|column| {
            if column == "row" { kind.to_owned() } else { cell(column).unwrap_or_default() }
        }));
    };

    for (step, whole) in answer.plan.steps.iter().zip(&answer.tools.whole.steps) {
        let cutter = &problem.cutters[step.cutter];
        let by_feeds = |demand: &Demand, area: f64| {
            area * working(cutter, &answer.settings, demand.height()).rate()
        };
        // Paths run from feature to feature, so their time is shared out as the feeds would have it.
        let scale = step.split.map_or(1.0, |_| {
            let time = |demand: &Demand| -> f64 {
                let cuts = answer.plan.work_on(&problem, demand).cuts.into_iter();
                cuts.filter(|cut| cut.cutter == step.cutter)
                    .map(|cut| by_feeds(demand, cut.area * demand.weight()))
                    .sum()
            };
            step.cutting_time / batch.demands.iter().map(time).sum::<f64>()
        });
        let named = || {
            vec![
                ("diameter_mm", number(cutter.diameter)),
                ("cutter", text(&words::own_name(cutter))),
            ]
        };
        add("load", [named(), vec![("loading_min", number(whole.loading_time))]].concat());
        for size in answer.tools.milled.iter().filter(|size| size.cutter == step.cutter) {
            let note = tool_list::milled(answer, size, Unit::Millimetre);
            add(
                "holes",
                [named(), vec![("cutting_min", number(size.split.total())), ("note", note)]]
                    .concat(),
            );
        }
        // By paths, a cutter that only finishes the foot of walls has time and no area.
        if !scale.is_finite() && step.cutting_time > 0.0 {
            add("cut", [named(), vec![("cutting_min", number(step.cutting_time))]].concat());
        }
        for (_, part) in batch.included() {
            for (place, level) in part.sliced.part.levels.iter_enumerated() {
                let demand = &batch.demands[part.demand_of(place)];
                for cut in answer
                    .plan
                    .work_on(&problem, demand)
                    .cuts
                    .iter()
                    .filter(|cut| cut.cutter == step.cutter && cut.area > 1e-6)
                {
                    let area = cut.area * demand.weight();
                    let cells = vec![
                        ("part", text(&part.name)),
                        ("quantity", demand.quantity.to_string()),
                        ("side", level.setup.number().to_string()),
                        ("feature", words::level_name(&part.sliced.part, place)),
                        ("top_depth_mm", number(level.start_depth)),
                        ("floor_depth_mm", number(level.floor_depth)),
                        ("area_mm2", number(area)),
                        ("cutting_min", number(scale * by_feeds(demand, area))),
                    ];
                    add("cut", [named(), cells].concat());
                }
            }
        }
    }
    for step in &answer.tools.others {
        let note = format!(
            "{}: {}, {}",
            tool_list::name(&step.tool, Unit::Millimetre),
            tool_list::work(step),
            tool_list::cutting_time(step)
        );
        add(
            "tool",
            vec![
                ("diameter_mm", number(step.tool.diameter)),
                ("cutter", text(&tool_list::own_name(step))),
                ("cutting_min", number(step.cutting_time)),
                ("loading_min", number(step.loading_time)),
                ("note", note),
            ],
        );
    }
    for (place, part) in batch.included() {
        let account = words::account(&answer.accounts[place], &part.sliced.part, Unit::Millimetre);
        add("volume", vec![("part", text(&part.name)), ("note", text(&account))]);
        for size in answer.drilled(part) {
            add(
                "drill",
                vec![
                    ("diameter_mm", number(size[0].hole.diameter)),
                    ("part", text(&part.name)),
                    ("quantity", part.entry.quantity.to_string()),
                    ("note", words::holes(&size, Unit::Millimetre)),
                ],
            );
        }
        answer.part_warnings(place, Unit::Millimetre).iter().for_each(|warning| {
            add("warning", vec![("part", text(&part.name)), ("note", text(warning))])
        });
    }
    warnings::all(answer, Unit::Millimetre)
        .iter()
        .for_each(|warning| add("warning", vec![("note", text(warning))]));

    // The mark tells spreadsheets that the text is UTF-8. Writing to memory cannot fail.
    let mut writer = csv::Writer::from_writer("\u{feff}".as_bytes().to_vec());
    for row in &rows {
        let _ = writer.write_record(row);
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}
