//! The answer as text for a terminal.

use super::json::Largest;
use super::{Extras, tool_list, warnings, words, workings};
use crate::batch::{Answer, BatchPart};
use crate::cutter::ToolKind;
use crate::library::Library;
use crate::plan::{PartId, TimeModel, unreachable_patches};
use crate::text::{Unit, counted, format_number, one_line};

/// Lines of text. Whatever comes from a file stays on its line.
#[derive(Default)]
struct Page(String);

impl Page {
    fn line(&mut self, text: impl AsRef<str>) {
        self.0 += one_line(text.as_ref()).trim_end();
        self.0.push('\n');
    }

    /// Columns of which the first `left` are set left and the rest right.
    fn table(&mut self, left: usize, rows: &[Vec<String>]) {
        let width = |column: usize| {
            rows.iter()
                .filter_map(|row| row.get(column))
                .map(|cell| cell.chars().count())
                .max()
                .unwrap_or(0)
        };
        let widths: Vec<_> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
        for row in rows {
            let cells = row.iter().zip(&widths).enumerate().filter(|(_, (_, width))| **width > 0);
            let padded = cells.map(|(i, (cell, &width))| {
                let padding = " ".repeat(width - cell.chars().count());
                if i < left { format!("  {cell}{padding}") } else { format!("  {padding}{cell}") }
            });
            self.line(padded.collect::<String>());
        }
    }
}

fn row<const N: usize>(cells: [&str; N]) -> Vec<String> {
    cells.map(str::to_owned).into()
}

/// The parts, then the plan.
pub fn plan_text(answer: &Answer, extras: &Extras, unit: Unit) -> String {
    let (batch, plan, largest) = (&answer.batch, &answer.plan, extras.largest.as_ref());
    let mut page = Page::default();
    for (place, one) in batch.included() {
        part(&mut page, answer, (place, one), largest, unit);
    }
    page.line(format!(
        "Best set: {} in {}, for {} of the metal",
        words::set(batch, &plan.cutters(), unit),
        words::minutes(plan.total_time()),
        words::percent(answer.planned_share())
    ));
    let mut rows = vec![row(["Cutter", "", "Removes", "Cutting", "Loading"])];
    for tool in &plan.tools {
        rows.push(vec![
            tool_list::name(&tool.cutter, unit),
            tool_list::own_name(tool),
            tool_list::work(tool, unit),
            tool_list::cutting_time(tool),
            words::minutes(tool.loading_time),
        ]);
    }
    rows.push(row([
        "Total",
        "",
        "",
        &words::minutes(plan.times().cutting),
        &words::minutes(plan.times().loading),
    ]));
    page.table(2, &rows);
    let milled = plan.milled_sizes.iter().map(|size| tool_list::milled(answer, size, unit));
    for sentence in milled.chain(words::handling(answer)).chain([words::model(answer)]) {
        page.line(format!("  {sentence}"));
    }
    if answer.settings.model != TimeModel::Area {
        let figures = workings::table(answer, unit).into_iter();
        page.table(
            1,
            &figures
                .map(|column| [vec![column.heading], column.cells].concat())
                .collect::<Vec<_>>(),
        );
    }
    page.line("");
    if let Some(run) = &plan.magazine {
        page.line(tool_list::loadings(run));
        let turns =
            run.loads.iter().map(|load| tool_list::magazine_load(answer, load, unit).into());
        page.table(
            3,
            &std::iter::once(row(["Before", "Unload", "Load"])).chain(turns).collect::<Vec<_>>(),
        );
        page.line("");
    }
    let title = if batch.other_tools.is_some() { "Roughing compared" } else { "Compared" };
    let mut rows = vec![row([title, "Cutting", "Loading", "Total", "Shared set saves"])];
    for (i, (name, times)) in words::ways(answer).into_iter().enumerate() {
        let saving = if i == 0 { String::new() } else { words::saving(answer, times) };
        rows.push(vec![
            name.to_owned(),
            words::minutes(times.cutting),
            words::minutes(times.loading),
            words::minutes(times.total()),
            saving,
        ]);
    }
    page.table(1, &rows);
    page.line("");
    if let Some(unforced) = &extras.unforced {
        page.line(format!(
            "With no cutter forced: {} in {}.",
            words::set(batch, &unforced.cutters(), unit),
            words::minutes(unforced.total_time())
        ));
    }
    page.line(format!(
        "No cutter of the list can remove {} in all.",
        unit.area(answer.unreachable_area())
    ));
    for purchase in &extras.purchases {
        page.line(format!("To buy: {}", tool_list::purchase(purchase, unit)));
    }
    for note in &extras.notes {
        page.line(format!("Note: {note}"));
    }
    warnings::all(answer, unit).iter().for_each(|warning| page.line(format!("Warning: {warning}")));
    page.0
}

fn part(
    page: &mut Page,
    answer: &Answer,
    (place, part): (PartId, &BatchPart),
    largest: Largest,
    unit: Unit,
) {
    const SHOWN: usize = 4;
    let batch = &answer.batch;
    page.line(format!("{} × {} ({})", part.name, part.entry.quantity, words::setup(part, unit)));
    let area =
        |area: f64| format!("{:.*}", if unit == Unit::Inch { 4 } else { 2 }, unit.of_mm2(area));
    let mut header = row(["Feature", "Depth", &format!("Target, {}²", unit.symbol())]);
    header.extend(
        answer
            .plan
            .cutters()
            .into_iter()
            .map(|cutter| format!("{} covers", words::short_name(batch, cutter, unit))),
    );
    header.extend(row(["Unreachable", if largest.is_none() { "" } else { "Largest to finish" }]));
    let mut rows = vec![header];
    let mut stays = Vec::new();
    let (sliced, unreachable) =
        (&part.sliced.part, unreachable_patches(part.input(), &answer.problem()));
    for (id, feature) in sliced.features.iter_enumerated() {
        let number = id.number();
        let (main, spots) = (&sliced.levels[feature.main], &unreachable[feature.main]);
        let coverable = &batch.demands[part.demand_of(feature.main)].coverable;

        let kind = format!("{number} {}", words::feature_kind(main));
        let name = [kind, words::terraces(sliced, feature), words::later_setup(main.setup)];
        let name: Vec<_> = name.into_iter().filter(|word| !word.is_empty()).collect();
        let mut cells =
            vec![name.join(", "), words::depths(sliced, feature, unit), area(main.area)];
        cells.extend(answer.plan.cutters().into_iter().map(|cutter| area(coverable[cutter])));
        cells.push(area(main.area - coverable.last().unwrap_or(&0.0)));
        cells.extend(largest.map(|all| words::largest(all[place][id], unit)));
        rows.push(cells);
        if !spots.is_empty() {
            let places: Vec<_> = spots
                .iter()
                .take(SHOWN)
                .map(|spot| words::place(part.in_file(main, spot.at), unit))
                .collect();
            let more = if spots.len() > SHOWN { ", …" } else { "" };
            stays.push(format!(
                "  Feature {number} keeps material in {}: {}{more}",
                counted(spots.len(), "place"),
                places.join(", ")
            ));
        }
    }
    if sliced.levels.is_empty() {
        page.line("  Nothing to mill.")
    } else {
        page.table(2, &rows)
    }
    for line in stays {
        page.line(line);
    }
    for size in answer.drilled(part) {
        page.line(format!("  Drilled: {}", words::holes(&size, unit)));
    }
    page.line(format!("  {}", words::account(&answer.accounts[place], sliced, unit)));
    if let Some(alone) = answer.comparison.alone.get(&place) {
        page.line(format!(
            "  Alone it would use {} in {}.",
            words::set(batch, &alone.cutters(), unit),
            words::minutes(alone.total_time())
        ));
    }
    answer
        .part_warnings(place, unit)
        .iter()
        .for_each(|warning| page.line(format!("  Warning: {warning}")));
    page.line("");
}

/// The cutters of a library, and what was skipped.
pub fn library_text(library: &Library) -> String {
    let mut page = Page::default();
    page.line(words::found(library));
    let number = |value: Option<f64>| value.map_or("-".to_owned(), |value| format_number(value, 3));
    let mut rows = vec![row([
        "Name",
        "Ø, mm",
        "Flute length",
        "Reach",
        "Flutes",
        "Feed, mm/min",
        "rpm",
        "Presets",
    ])];
    for cutter in &library.cutters {
        let feeds = cutter.feeds_with(cutter.presets.first());
        let presets: Vec<_> = cutter.presets.iter().map(|preset| preset.name.as_str()).collect();
        let figures = [
            Some(cutter.diameter),
            cutter.flute_length,
            cutter.reach,
            cutter.flutes.map(f64::from),
            feeds.feed.map(f64::round),
            feeds.spindle_speed.map(f64::round),
        ];
        let name = match cutter.form {
            ToolKind::Flat => words::own_name(cutter),
            form => format!("{} ({})", words::own_name(cutter), form.name()),
        };
        rows.push(
            [name].into_iter().chain(figures.map(number)).chain([presets.join(", ")]).collect(),
        );
    }
    if library.cutters.iter().all(|cutter| cutter.presets.is_empty()) {
        rows[0].pop();
    }
    page.table(1, &rows);
    if !library.skipped.is_empty() {
        page.line(format!("{} skipped", library.skipped.len()));
        page.table(
            2,
            &library.skipped.iter().map(|one| row([&one.name, &one.reason])).collect::<Vec<_>>(),
        );
    }
    for note in library.notes.iter() {
        page.line(format!("Note: {note}"));
    }
    page.0
}
