//! The setup sheet: one HTML file to print and take to the machine.

use super::drawing::Drawing;
use super::palette::{self, Rgb};
use super::svg::{self, escaped};
use super::{tool_list, warnings, words, workings};
use crate::batch::{Answer, BatchPart, HoleSize, Spot};
use crate::part::Up;
use crate::plan::PartId;
use crate::text::{Unit, counted};

const STYLE: &str = include_str!("../../assets/sheet.css");

pub fn html(answer: &Answer, unit: Unit) -> String {
    let (batch, plan) = (&answer.batch, &answer.tools.whole);
    let pieces: usize = batch.included().map(|(_, part)| part.entry.quantity as usize).sum();
    let mut html = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">\n<title>Setup sheet</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n\
         <h1>Setup sheet</h1>\n<p class=\"lead\">{} of {} with {} in <b>{}</b>, for {} of the metal</p>\n",
        counted(pieces, "piece"),
        counted(batch.included().count(), "part"),
        tool_list::count(answer),
        words::minutes(plan.total_time),
        words::percent(answer.planned_share()),
    );
    html += &list("warnings", &warnings::all(answer, unit));

    html += match answer.tools.others.is_empty() {
        true => "<h2>Cutters, in order</h2>\n",
        false => {
            "<h2>Tools</h2>\n<p>In each setup drill first, then mill in this order, and then finish.</p>\n"
        }
    };
    html += "<table>\n<tr><th>No.<th>Cutter<th>Name<th class=\"n\">Reach<th class=\"n\">Removes<th class=\"n\">Cutting<th class=\"n\">Loading</tr>\n";
    for (place, step) in plan.steps.iter().enumerate() {
        let cutter = &batch.cutters[step.cutter];
        let name = words::own_name(cutter) + if cutter.loaded { " (already loaded)" } else { "" };
        let figures = [
            cutter.depth_limit().map_or("–".to_owned(), |reach| unit.length(reach)),
            unit.area(step.area),
            words::minutes(step.cutting_time),
            words::minutes(step.loading_time),
        ];
        html += &format!(
            "<tr><td>{}<td>{}<b>{}</b><td>{}{}</tr>\n",
            place + 1,
            swatch(palette::series(place)),
            escaped(&words::size(cutter, unit)),
            escaped(&name),
            numbers(&figures)
        );
    }
    for (place, step) in answer.tools.others.iter().enumerate() {
        let reach = step.tool.reach.map_or("–".to_owned(), |reach| unit.length(reach));
        html += &format!(
            "<tr><td>{}<td><b>{}</b><td>{}{}</tr>\n",
            plan.steps.len() + place + 1,
            escaped(&tool_list::name(&step.tool, unit)),
            escaped(&tool_list::own_name(step)),
            numbers(&[
                reach,
                tool_list::work(step),
                tool_list::cutting_time(step),
                words::minutes(step.loading_time)
            ])
        );
    }
    html += &format!(
        "<tr class=\"total\"><td colspan=\"5\">Total{}</tr>\n</table>\n",
        numbers(&[words::minutes(plan.cutting_time), words::minutes(plan.loading_time)])
    );
    let subject = if batch.other_tools.is_some() { "these end mills save" } else { "this saves" };
    let saving = words::saving(answer, answer.comparison.separate);
    html += &format!(
        "<p>{} Against loading each part's own best set, {subject} {saving}.</p>\n",
        escaped(&words::model(answer))
    );

    html.extend(words::handling(answer).map(|sentence| format!("<p>{sentence}</p>\n")));
    html.extend(
        answer
            .tools
            .milled
            .iter()
            .map(|size| format!("<p>{}</p>\n", escaped(&tool_list::milled(answer, size, unit)))),
    );
    if let Some(run) = &answer.tools.run {
        html += &format!(
            "<h2>The run</h2>\n<p>{}</p>\n<table>\n<tr><th>No.<th>Before<th>Unload<th>Load</tr>\n",
            tool_list::loadings(run)
        );
        for (place, turn) in tool_list::turns(answer, run, unit).into_iter().enumerate() {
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
            .flat_map(|patch| Spot::all(&patch.region))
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
        html +=
            &list("holes", &answer.drilled(part).iter().filter_map(drilled).collect::<Vec<_>>());
        let finishers = answer
            .tools
            .others
            .iter()
            .filter(|step| tool_list::is_rough(step) && step.places.contains(&(place, id)));
        let finishing =
            finishers.map(|step| format!("Finish with {}", tool_list::name(&step.tool, unit)));
        html += &list("holes", &finishing.collect::<Vec<_>>());
        html += "</figcaption>\n</figure>\n";
    }
    html + &list("warnings", &answer.part_warnings(place, unit)) + "</section>\n"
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
