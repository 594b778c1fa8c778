//! The answer as text for a terminal.

use super::Extras;
use super::wording::{cost, quote, tool_list, warnings, why, words, workings};
use crate::batch::{Answer, BatchPart};
use crate::cutter::{Cutter, ToolKind};
use crate::library::Library;
use crate::part::FeatureId;
use crate::plan::{CutterId, PlannedTool, TimeModel, Why, unreachable_patches};
use crate::text::{Unit, counted, format_number, one_line};

/// The most places of rest material that are listed for one feature.
const MAX_LISTED_PLACES: usize = 4;

/// The number of spaces before each column of a table.
const COLUMN_GAP: usize = 2;

/// Lines of text. Text from a file cannot break out of its line.
#[derive(Default)]
struct Page(String);

impl Page {
    fn line(&mut self, text: impl AsRef<str>) {
        self.0 += one_line(text.as_ref()).trim_end();
        self.0.push('\n');
    }

    /// The first `left` columns are set left and the others right. An empty column takes no room.
    fn table(&mut self, left: usize, rows: &[Vec<String>]) {
        let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
        for row in rows {
            for (width, cell) in widths.iter_mut().zip(row) {
                *width = cell.chars().count().max(*width);
            }
        }
        for row in rows {
            let mut line = String::new();
            for (column, (cell, &width)) in row.iter().zip(&widths).enumerate() {
                let spaces = |count: usize| std::iter::repeat_n(' ', count);
                let padding = width - cell.chars().count();
                let (before, after) = if column < left { (0, padding) } else { (padding, 0) };
                if width > 0 {
                    line.extend(spaces(COLUMN_GAP + before));
                    line += cell;
                    line.extend(spaces(after));
                }
            }
            self.line(line);
        }
    }
}

fn row<const N: usize>(cells: [&str; N]) -> Vec<String> {
    cells.map(str::to_owned).into()
}

/// Each part, then the tools, the comparison and the warnings.
pub fn plan_text(answer: &Answer, extras: &Extras, unit: Unit) -> String {
    let mut page = Page::default();
    for (_, part) in answer.batch.included() {
        add_part(&mut page, answer, part, extras, unit);
    }
    add_tools(&mut page, answer, unit);
    add_magazine(&mut page, answer, unit);
    add_comparison(&mut page, answer);
    for explanation in &extras.explanations {
        add_explanation(&mut page, answer, explanation, unit);
    }
    if let Some(unforced) = &extras.unforced {
        page.line(format!(
            "With no cutter forced: {} in {}.",
            tool_list::set_of(answer, unforced, unit),
            words::minutes(unforced.total_time())
        ));
    }
    page.line(match unit.area(answer.unreachable_area()) {
        area if area == unit.area(0.0) => {
            "No feature is too tight for the cutters of the list.".to_owned()
        }
        area => format!("No cutter of the list can remove {area} in all."),
    });
    for purchase in &extras.purchases {
        page.line(format!("To buy: {}", tool_list::purchase(purchase, unit)));
    }
    for note in &extras.notes {
        page.line(format!("Note: {note}"));
    }
    for warning in warnings::all(answer, unit) {
        page.line(format!("Warning: {warning}"));
    }
    page.0
}

fn add_tools(page: &mut Page, answer: &Answer, unit: Unit) {
    let (plan, times) = (&answer.plan, answer.plan.times());
    page.line(format!(
        "Best set: {} in {}, for {} of the metal",
        tool_list::set_of(answer, plan, unit),
        words::minutes(times.total()),
        words::percent(answer.planned_share())
    ));
    let mut rows = vec![row(["Cutter", "", "Removes", "Cutting", "Loading"])];
    for tool in &plan.tools {
        rows.push(vec![
            tool_list::name(&tool.cutter, unit),
            tool_list::shop_name(tool),
            tool_list::work(tool, unit),
            tool_list::cutting_time(tool),
            words::minutes(tool.loading_time),
        ]);
    }
    rows.push(row([
        "Total",
        "",
        "",
        &words::minutes(times.cutting),
        &words::minutes(times.loading),
    ]));
    page.table(2, &rows);
    let milled = plan.milled_sizes.iter().map(|size| tool_list::milled(answer, size, unit));
    for sentence in milled
        .chain(quote::minutes_by_kind(answer))
        .chain(words::handling(answer))
        .chain(cost::of_batch(answer))
        .chain([words::model(answer)])
    {
        page.line(format!("  {sentence}"));
    }
    if answer.settings.model != TimeModel::Area {
        // A terminal is narrow, so each column of the workings becomes a row.
        let columns = workings::table(answer, unit).into_iter();
        let rows: Vec<_> =
            columns.map(|column| [vec![column.heading], column.cells].concat()).collect();
        page.table(1, &rows);
    }
    page.line("");
}

fn add_magazine(page: &mut Page, answer: &Answer, unit: Unit) {
    let Some(run) = &answer.plan.magazine else { return };
    let mut rows = vec![row(["Before", "Unload", "Load"])];
    rows.extend(run.loads.iter().map(|load| tool_list::magazine_load(answer, load, unit).into()));
    page.line(tool_list::loadings(run));
    page.table(3, &rows);
    page.line("");
}

fn add_comparison(page: &mut Page, answer: &Answer) {
    let mut rows = vec![row(["Compared", "Cutting", "Loading", "Total", "Shared set saves"])];
    for (index, (name, times)) in words::compared_plans(answer).into_iter().enumerate() {
        rows.push(vec![
            name.to_owned(),
            words::minutes(times.cutting),
            words::minutes(times.loading),
            words::minutes(times.total()),
            if index == 0 { String::new() } else { words::saving(answer, times) },
        ]);
    }
    page.table(1, &rows);
    page.line("");
}

fn add_explanation(page: &mut Page, answer: &Answer, explanation: &Why, unit: Unit) {
    page.line(why::sentences(answer, explanation, unit).join(" "));
    let reassignments = explanation.alternative.iter().flat_map(|other| &other.reassignments);
    let rows: Vec<Vec<_>> =
        reassignments.map(|moved| why::cells(answer, moved, unit).into()).collect();
    if !rows.is_empty() {
        page.table(why::HEADINGS.len(), &[vec![row(why::HEADINGS)], rows].concat());
    }
    page.line("");
}

fn add_part(page: &mut Page, answer: &Answer, part: &BatchPart, extras: &Extras, unit: Unit) {
    let sliced = &part.sliced.part;
    page.line(format!(
        "{} × {} ({})",
        part.name,
        part.entry.quantity,
        words::workholding(part, unit)
    ));
    if sliced.levels.is_empty() {
        page.line("  Nothing to mill.");
    } else {
        let mut rows = vec![feature_headings(answer, extras, unit)];
        rows.extend(
            sliced.features.indices().map(|id| feature_row(answer, part, id, extras, unit)),
        );
        page.table(2, &rows);
    }
    add_rest_material(page, answer, part, unit);
    for size in answer.drilled(part) {
        page.line(format!("  Drilled: {}", words::holes(&size, unit)));
    }
    for sentence in quote::threads(answer, part, unit) {
        page.line(format!("  {sentence}"));
    }
    page.line(format!("  {}", words::account(&answer.accounts[part.id], sliced, unit)));
    if let Some(sentence) = cost::sentence(answer, part) {
        page.line(format!("  {sentence}"));
    }
    if let Some(alone) = answer.comparison.alone.get(&part.id) {
        page.line(format!(
            "  Alone it would use {} in {}.",
            tool_list::set_of(answer, alone, unit),
            words::minutes(alone.total_time())
        ));
    }
    for warning in answer.part_warnings(part.id, unit) {
        page.line(format!("  Warning: {warning}"));
    }
    page.line("");
}

fn roughing_cutters(answer: &Answer) -> impl Iterator<Item = (CutterId, &PlannedTool)> {
    answer.plan.end_mills().filter(|(_, tool)| tool.cutter.kind.roughs_pockets())
}

fn feature_headings(answer: &Answer, extras: &Extras, unit: Unit) -> Vec<String> {
    let mut headings = row(["Feature", "Depth", &format!("Target, {}²", unit.symbol())]);
    for (cutter, _) in roughing_cutters(answer) {
        headings.push(format!("{} covers", words::short_name(&answer.batch, cutter, unit)));
    }
    headings.push("Unreachable".to_owned());
    headings.extend(extras.finishing_diameters.as_ref().map(|_| "Largest to finish".to_owned()));
    headings
}

fn feature_row(
    answer: &Answer,
    part: &BatchPart,
    id: FeatureId,
    extras: &Extras,
    unit: Unit,
) -> Vec<String> {
    let (sliced, feature) = (&part.sliced.part, &part.sliced.part.features[id]);
    let (level, demand) = (
        &sliced.levels[feature.main_level],
        &answer.batch.demands[part.demand_of(feature.main_level)],
    );
    let mut name = vec![
        format!("{} {}", id.number(), words::feature_kind(level)),
        words::terraces(sliced, feature),
        words::later_setup(level.setup),
    ];
    name.retain(|words| !words.is_empty());
    let mut cells =
        vec![name.join(", "), words::depths(sliced, feature, unit), area(level.area, unit)];
    cells.extend(roughing_cutters(answer).map(|(cutter, _)| area(demand.coverable[cutter], unit)));
    cells.push(area(level.area - demand.max_coverable_area(), unit));
    if extras.finishing_diameters.is_some() {
        cells.push(words::finishing_diameter(extras.finishing_diameter(part.id, id), unit));
    }
    cells
}

fn area(mm2: f64, unit: Unit) -> String {
    format!("{:.*}", if unit == Unit::Inch { 4 } else { 2 }, unit.of_mm2(mm2))
}

/// A line for each feature that has material which no cutter of the list can reach.
fn add_rest_material(page: &mut Page, answer: &Answer, part: &BatchPart, unit: Unit) {
    let unreachable = unreachable_patches(part.input(), &answer.problem());
    for (id, feature) in part.sliced.part.features.iter_enumerated() {
        let (level, patches) =
            (&part.sliced.part.levels[feature.main_level], &unreachable[feature.main_level]);
        if patches.is_empty() {
            continue;
        }
        let listed = patches.iter().take(MAX_LISTED_PLACES);
        let places: Vec<_> =
            listed.map(|patch| words::position(part.in_file(level, patch.at), unit)).collect();
        let more = if patches.len() > MAX_LISTED_PLACES { ", …" } else { "" };
        page.line(format!(
            "  Feature {} keeps material in {}: {}{more}",
            id.number(),
            counted(patches.len(), "place"),
            places.join(", ")
        ));
    }
}

/// The tools of a library, and the entries that were skipped.
pub fn library_text(library: &Library) -> String {
    let mut page = Page::default();
    page.line(words::library_contents(library));
    let mut rows =
        vec![row(["Name", "Ø, mm", "Flute length", "Reach", "Flutes", "Feed, mm/min", "rpm"])];
    if library.cutters.iter().any(|cutter| !cutter.presets.is_empty()) {
        rows[0].push("Presets".to_owned());
    }
    rows.extend(library.cutters.iter().map(library_row));
    page.table(1, &rows);
    if !library.skipped.is_empty() {
        let skipped: Vec<_> =
            library.skipped.iter().map(|entry| row([&entry.name, &entry.reason])).collect();
        page.line(format!("{} skipped", skipped.len()));
        page.table(2, &skipped);
    }
    for note in &library.notes {
        page.line(format!("Note: {note}"));
    }
    page.0
}

/// A tool with the feeds of its first preset.
fn library_row(cutter: &Cutter) -> Vec<String> {
    let feeds = cutter.feeds_with(cutter.presets.first());
    let mut cells = vec![match cutter.kind {
        ToolKind::Flat => words::shop_name(cutter),
        kind => format!("{} ({})", words::shop_name(cutter), kind.name()),
    }];
    for figure in [
        Some(cutter.diameter),
        cutter.flute_length,
        cutter.reach,
        cutter.flutes.map(f64::from),
        feeds.feed.map(f64::round),
        feeds.spindle_speed.map(f64::round),
    ] {
        cells.push(figure.map_or("-".to_owned(), |figure| format_number(figure, 3)));
    }
    let presets: Vec<_> = cutter.presets.iter().map(|preset| preset.name.as_str()).collect();
    cells.push(presets.join(", "));
    cells
}
