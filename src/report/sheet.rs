//! The setup sheet: one HTML file to print and take to the machine.

use super::drawing::Drawing;
use super::palette::{self, Rgb};
use super::svg::{self, escaped};
use super::{operations, tool_list, warnings, words, workings};
use crate::batch::{Answer, BatchPart, HoleSize};
use crate::part::{SetupId, Up};
use crate::plan::{PartId, RestPatch, Usage};
use crate::text::{Unit, counted};

const STYLE: &str = include_str!("../../assets/sheet.css");

pub fn html(answer: &Answer, unit: Unit) -> String {
    let (batch, plan) = (&answer.batch, &answer.plan);
    let pieces: usize = batch.included().map(|(_, part)| part.entry.quantity as usize).sum();
    let mut html = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">\n<title>Setup sheet</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n\
         <h1>Setup sheet</h1>\n<p class=\"lead\">{} of {} with {} in <b>{}</b>, for {} of the metal</p>\n",
        counted(pieces, "piece"),
        counted(batch.included().count(), "part"),
        tool_list::count(answer),
        words::minutes(plan.total_time()),
        words::percent(answer.planned_share()),
    );
    html += &list("warnings", &warnings::all(answer, unit));

    html += &tool_table(answer, unit);
    let subject = if batch.other_tools.is_some() {
        "roughing with these end mills saves"
    } else {
        "this saves"
    };
    let saving = words::saving(answer, answer.comparison.separate);
    html += &format!(
        "<p>{} Against loading each part's own best set, {subject} {saving}.</p>\n",
        escaped(&words::model(answer))
    );

    html.extend(words::handling(answer).map(|sentence| format!("<p>{sentence}</p>\n")));
    html.extend(
        plan.milled_sizes
            .iter()
            .map(|size| format!("<p>{}</p>\n", escaped(&tool_list::milled(answer, size, unit)))),
    );
    if let Some(run) = &plan.magazine {
        html += &format!(
            "<h2>The run</h2>\n<p>{}</p>\n<table>\n<tr><th>No.<th>Before<th>Unload<th>Load</tr>\n",
            tool_list::loadings(run)
        );
        for (place, load) in run.loads.iter().enumerate() {
            let turn = tool_list::magazine_load(answer, load, unit);
            html += &format!(
                "<tr><td>{}<td>{}</tr>\n",
                place + 1,
                turn.map(|cell| escaped(&cell)).join("<td>")
            );
        }
        html += "</table>\n";
    }
    html.extend(batch.included().map(|(place, one)| part(answer, (place, one), unit)));

    html += "<h2>How the times are reached</h2>\n";
    html += "<table class=\"small\">\n";
    for (i, row) in workings::rows(answer, unit).iter().enumerate() {
        let tag = if i == 0 { "th" } else { "td" };
        let cells: String =
            row.iter().map(|cell| format!("<{tag} class=\"n\">{}", escaped(cell))).collect();
        html += &format!("<tr>{cells}</tr>\n");
    }
    html + "</table>\n</body>\n</html>\n"
}

fn part(answer: &Answer, (place, part): (PartId, &BatchPart), unit: Unit) -> String {
    let mut html = format!(
        "<section>\n<h2>{} × {}</h2>\n<p>{}</p>\n<p>{}</p>\n",
        escaped(&part.name),
        part.entry.quantity,
        escaped(&words::setup(part, unit)),
        escaped(&words::account(&answer.accounts[place], &part.sliced.part, unit))
    );
    for (id, drawing) in Drawing::all(answer, part).into_iter_enumerated() {
        let area = |cutter| {
            drawing
                .patches
                .iter()
                .filter(|patch| patch.cutter == cutter && (cutter.is_some() || patch.is_marked()))
                .map(|patch| patch.region.area() * if cutter.is_some() { patch.share } else { 1.0 })
                .sum::<f64>()
        };
        let size = drawing.setup.stock.bounds().size();
        let height = drawing.setup.thickness;
        html += &format!(
            "<figure>\n{}<figcaption>\n<p><b>{}</b><br>Up {}; {} × {} × {}</p>\n<table>\n",
            svg::element(&drawing, unit, true),
            escaped(&drawing.title),
            Up::Along(drawing.setup.up),
            unit.number(size.x),
            unit.number(size.y),
            unit.length(height),
        );
        for (place, cutter) in
            drawing.cutters.iter().enumerate().filter(|(place, _)| area(Some(*place)) > 0.0)
        {
            html += &format!(
                "<tr><td>{}{}{}</tr>\n",
                swatch(palette::series(place)),
                escaped(&unit.diameter(cutter.diameter)),
                numbers(&[unit.area(area(Some(place)))])
            );
        }
        let spots = drawing
            .patches
            .iter()
            .filter(|patch| patch.is_marked())
            .flat_map(|patch| RestPatch::all(&patch.region))
            .count();
        if spots > 0 {
            html += &format!(
                "<tr><td>{}Stays, in {} (ringed){}</tr>\n",
                swatch(palette::REST),
                counted(spots, "place"),
                numbers(&[unit.area(area(None))])
            );
        }
        html += "</table>\n";
        let terraces = drawing.levels.iter().filter(|level| level.is_terrace()).count();
        if terraces > 0 {
            html += &format!(
                "<p>Slopes are roughed in {}, with steps of up to {}. Cut the deep core first, then step up.</p>\n",
                counted(terraces, "terrace"),
                unit.length(drawing.setup.terrace)
            );
        }
        let drilled = |size: &HoleSize| {
            let own: Vec<_> = size.iter().copied().filter(|hole| hole.setup == id).collect();
            (!own.is_empty()).then(|| format!("Drill {}", words::holes(&own, unit)))
        };
        // With all tools planned, the holes are among the operations.
        if answer.batch.other_tools.is_none() {
            html += &list(
                "holes",
                &answer.drilled(part).iter().filter_map(drilled).collect::<Vec<_>>(),
            );
        }

        html += "</figcaption>\n</figure>\n";
        html += &operation_table(answer, part, id, unit);
    }
    html + &list("warnings", &answer.part_warnings(place, unit)) + "</section>\n"
}

/// Each tool with its T number, the least length that it needs below the holder, and its times.
fn tool_table(answer: &Answer, unit: Unit) -> String {
    let plan = &answer.plan;
    let mut html = "<h2>Tools</h2>\n<table>\n<tr><th>No.<th>Tool<th>Name".to_owned();
    for heading in ["Reach", "Least stickout", "Makes", "Cutting", "Loading"] {
        html += &format!("<th class=\"n\">{heading}");
    }
    html += "</tr>\n";
    for (id, tool) in plan.tools.iter_enumerated() {
        let cutter = &tool.cutter;
        let reach = if tool.end_mill().is_some() { cutter.depth_limit() } else { cutter.reach };
        let name = tool_list::own_name(tool) + if cutter.loaded { " (already loaded)" } else { "" };
        html += &format!(
            "<tr><td class=\"n\">T{}<td class=\"tool\">{}<b>{}</b><td>{}{}</tr>\n",
            tool.number,
            swatch(palette::series(id.index())),
            escaped(&tool_list::name(cutter, unit)),
            escaped(&name),
            numbers(&[
                reach.map_or("–".to_owned(), |reach| unit.length(reach)),
                unit.length(workings::rounded_stickout(answer.least_stickout(id))),
                tool_list::work(tool, unit),
                tool_list::cutting_time(tool),
                words::minutes(tool.loading_time),
            ])
        );
    }
    let totals = [plan.times().cutting, plan.times().loading].map(words::minutes);
    html + &format!(
        "<tr class=\"total\"><td colspan=\"6\">Total{}</tr>\n</table>\n",
        numbers(&totals)
    )
}

/// The operations of one setup in running order. It is empty if the setup has none.
fn operation_table(answer: &Answer, part: &BatchPart, setup: SetupId, unit: Unit) -> String {
    let in_setup: Vec<_> = answer.plan.operations_in(part.id, setup).collect();
    if in_setup.is_empty() {
        return String::new();
    }
    let [what, tool, depth, minutes] = operations::HEADINGS;
    let mut html = format!(
        "<table class=\"operations\">\n<tr><th>No.<th>{what}<th>{tool}<th class=\"n\">{depth}<th class=\"n\">{minutes}</tr>\n"
    );
    for (index, operation) in in_setup.iter().enumerate() {
        let [what, tool, depth, minutes] = operations::cells(answer, part, operation, unit);
        html += &format!(
            "<tr><td>{}<td>{}<td>{}{}{}</tr>\n",
            index + 1,
            escaped(&what),
            swatch(palette::series(operation.tool.index())),
            escaped(&tool),
            numbers(&[depth, minutes])
        );
    }
    html + &format!(
        "<tr class=\"total\"><td colspan=\"4\">Total for {}{}</tr>\n</table>\n",
        counted(part.entry.quantity as usize, "piece"),
        numbers(&[format!("{:.2}", Usage::of(in_setup).minutes())])
    )
}

fn swatch(colour: Rgb) -> String {
    format!("<i style=\"background:{}\"></i>", palette::hex(colour))
}

fn numbers(cells: &[String]) -> String {
    cells.iter().map(|cell| format!("<td class=\"n\">{}", escaped(cell))).collect()
}

fn list(class: &str, items: &[String]) -> String {
    let items: String = items.iter().map(|item| format!("<li>{}</li>\n", escaped(item))).collect();
    if items.is_empty() { items } else { format!("<ul class=\"{class}\">\n{items}</ul>\n") }
}
