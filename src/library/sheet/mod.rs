//! Tables of cutters, as people save them.

mod export;
mod header;
mod row;
mod workbook;

pub use export::to_csv;
pub use workbook::read as read_workbook;

use self::header::{Column, Field};
use self::row::Row;
use super::contents::{guess_unit, set_presets};
use super::{Cause, Library, fusion, kind};
use crate::cutter::{Cutter, FeedPreset};
use crate::text::{Unit, parse_measure};

/// The comma comes late, so that a single column with decimal commas is not split.
const SEPARATORS: [u8; 5] = *b";\t|,:";

/// How far down the header may be, below a title and blank rows.
const HEADER_WITHIN: usize = 50;

/// A cutter, and the presets that have been read for it so far.
type Tool = (Cutter, Vec<FeedPreset>);

/// The rows of one tool.
struct Entry {
    label: String,
    tool: Option<Tool>,
    /// Why it is no flat end mill.
    refusal: Option<String>,
    /// The notes from reading it as another tool.
    apart: Library,
}

struct Layout {
    separator: u8,
    header_row: usize,
    columns: Vec<Column>,
}

/// Each row with the number of its last line.
fn rows(text: &str, separator: u8) -> impl Iterator<Item = (usize, Vec<String>)> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true);
    let mut reader = builder.from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    std::iter::from_fn(move || {
        reader.read_record(&mut record).ok().filter(|&found| found)?;
        let cells = record.iter().map(|cell| cell.trim().to_owned()).collect();
        Some((reader.position().line() as usize - 1, cells))
    })
}

/// The known columns, best header first.
fn columns_of(header: &[String]) -> Vec<Column> {
    let known = header.iter().enumerate().filter_map(|(index, cell)| Column::of(index, cell));
    let mut columns: Vec<Column> = known.collect();
    // Elsewhere these two words mean a reach and what the tool is made of.
    if columns.iter().any(|column| column.field == Field::Metric) {
        for (name, field) in [("depth", Field::Stepdown), ("material", Field::Preset)] {
            let index = header.iter().position(|cell| cell.eq_ignore_ascii_case(name));
            columns.extend(index.map(|index| Column::plain(index, field)));
        }
    }
    columns.sort_by_key(|column| column.rank);
    columns
}

/// Joins a row of units under the header to the header.
fn merge_units(table: &mut Vec<(usize, Vec<String>)>, columns: &mut Vec<Column>) {
    let [(_, header), (_, units), ..] = &mut table[..] else { return };
    let is_unit = |cell: &String| Unit::named(cell.trim_matches(['(', ')', '[', ']'])).is_some();
    if columns.iter().any(|c| c.field == Field::Diameter && units.get(c.index).is_some_and(is_unit))
    {
        for (name, unit) in header.iter_mut().zip(units) {
            let joined = format!("{name} {unit}").trim().to_owned();
            // Only a measure can be misread for want of its unit; elsewhere the cell is a remark.
            if Column::of(0, name).is_none_or(|column| column.field.is_measure()) {
                *name = joined;
            }
        }
        *columns = columns_of(header);
        table.remove(1);
    }
}

/// The separator and row that give a diameter column and the most other known ones.
fn find_layout(text: &str, separators: &[u8]) -> Option<Layout> {
    let mut best: Option<Layout> = None;
    for &separator in separators {
        for (header_row, (_, cells)) in rows(text, separator).take(HEADER_WITHIN).enumerate() {
            let columns = columns_of(&cells);
            let score = |columns: &[Column]| (columns.len(), columns.iter().map(|c| c.index).max());
            if (columns.iter().any(|column| column.field == Field::Diameter)
                || fusion::is_header(&cells))
                && best.as_ref().is_none_or(|best| score(&columns) > score(&best.columns))
            {
                best = Some(Layout { separator, header_row, columns });
            }
        }
    }
    best
}

/// Some programs write an inch mark inside quotation marks as `\"`. A backslash at the end of a
/// cell, as in a folder's path, is no such thing.
fn with_doubled_quotes(text: &str) -> String {
    let goes_on = |rest: &str| !rest.starts_with([',', ';', '\t', '\n', '\r']) && !rest.is_empty();
    let is_escaped = text.match_indices("\\\"").any(|(at, _)| goes_on(&text[at + 2..]));
    if is_escaped { text.replace("\\\"", "\"\"") } else { text.to_owned() }
}

/// "Unit" may also be how the stock is counted: each, pieces, boxes.
fn drop_unit_of_count(columns: &mut Vec<Column>, body: &[(usize, Vec<String>)]) {
    columns.retain(|column| {
        let mut cells = body.iter().filter_map(|(_, cells)| cells.get(column.index));
        let names_length =
            |cell: &String| parse_measure(&format!("1 {cell}")).is_ok_and(|one| one.1.is_some());
        column.field != Field::Unit || cells.any(names_length)
    });
}

pub fn read(text: &str, unit: Option<Unit>) -> Result<Library, Cause> {
    // If this last line does not come back as a row of its own, a quotation has swallowed it.
    const END: &str = "\u{1}";
    let text =
        format!("{}\n{END}", with_doubled_quotes(text).replace("\r\n", "\n").replace('\r', "\n"));
    let layout = find_layout(&text, &SEPARATORS).or_else(|| find_layout(&text, b" "));
    let Layout { separator, header_row, mut columns } =
        layout.ok_or(Cause::DiameterColumnIsMissing)?;
    let mut table: Vec<_> = rows(&text, separator).skip(header_row).collect();
    if table.pop().is_none_or(|(_, cells)| cells != [END]) {
        return Err(Cause::QuoteIsUnclosed(table.last().map_or(0, |(line, _)| *line) + 1));
    }
    merge_units(&mut table, &mut columns);
    let ((_, header), body) = table.split_first().ok_or(Cause::DiameterColumnIsMissing)?;
    let filled = body
        .iter()
        .filter(|(_, cells)| cells != header && cells.iter().any(|cell| !cell.is_empty()));
    if fusion::is_header(header) {
        return Ok(fusion::read_table(header, filled.map(|(_, cells)| &cells[..]), unit));
    }
    drop_unit_of_count(&mut columns, body);
    let rows: Vec<Row> =
        filled.map(|(line, cells)| Row { line: *line, cells, header, columns: &columns }).collect();

    let mut library = Library::default();
    let guess = guess_unit(rows.iter().filter_map(Row::bare_diameter).collect());
    let (mut unknown, mut out_of_stock) = (Vec::new(), Vec::new());
    // The rows that follow a tool's first may add presets to it.
    let mut entries: Vec<Entry> = Vec::new();
    for row in &rows {
        let mut read = row.check_kind(&mut library).and_then(|is_known| {
            let tool = row.cutter(unit, guess, &mut library)?;
            if !is_known {
                unknown.push(row.label());
            }
            if row.text(Field::Stock) == "0" {
                out_of_stock.push(format!("row {}", row.line));
            }
            Ok(tool)
        });
        let (refusal, mut apart) = (read.as_ref().err().cloned(), Library::default());
        if refusal.is_some()
            && let Ok((cutter, preset)) = row.cutter(unit, guess, &mut apart)
            && let Some(form) = row.form(&cutter)
        {
            read = Ok((Cutter { form, ..cutter }, preset));
        }
        let mut tool = read.ok().map(|(cutter, preset)| (cutter, Vec::from_iter(preset)));
        if let Some((cutter, own)) = &tool
            && let [preset] = &own[..]
        {
            let mut known = entries.iter_mut().filter_map(|entry| entry.tool.as_mut());
            let is_same =
                |other: &Cutter| *other == Cutter { feeds: other.feeds, ..cutter.clone() };
            let lacks_it =
                |presets: &[FeedPreset]| presets.iter().all(|other| other.name != preset.name);
            if let Some((_, presets)) =
                known.rfind(|(other, presets)| is_same(other) && lacks_it(presets))
            {
                presets.push(preset.clone());
                tool = None;
            }
        }
        if tool.is_some() || refusal.is_some() {
            entries.push(Entry { label: row.label(), tool, refusal, apart });
        }
    }
    for Entry { label, tool, refusal, apart } in entries {
        let tool = tool.map(|(mut cutter, presets)| {
            set_presets(&mut cutter, presets);
            cutter
        });
        match refusal {
            None => library.add(label, tool.ok_or_else(String::new)),
            Some(reason) => library.add_or(label, Err(reason), |own| {
                *own = apart;
                tool
            }),
        }
    }
    library.note_all(kind::UNKNOWN_WERE_TAKEN, &unknown);
    library.note_all("Taken although none are in stock", &out_of_stock);
    let unused = header.iter().enumerate().filter(|&(index, name)| {
        !name.is_empty() && columns.iter().all(|column| column.index != index)
    });
    library.note_all("Columns not used", &unused.map(|(_, name)| name.clone()).collect::<Vec<_>>());
    Ok(library)
}
