//! Finds the separator, the header and the rows of a table in CSV text.

use super::header::{Column, Field};
use crate::library::{Cause, fusion};
use crate::text::{Unit, parse_measure};

/// The separators to try, in order of preference. The comma comes late, so that a single column with
/// decimal commas is not split.
const SEPARATORS: [u8; 5] = *b";\t|,:";

/// How many rows are searched for the header, which may lie below a title and blank rows.
const HEADER_SEARCH_ROWS: usize = 50;

/// One row of the text.
pub struct Record {
    /// The number of the row's last line. A quoted cell may span several lines.
    pub line: usize,
    pub cells: Vec<String>,
}

pub struct Table {
    pub header: Vec<String>,
    /// The recognised columns, best header first.
    pub columns: Vec<Column>,
    /// The rows below the header.
    pub body: Vec<Record>,
}

struct Layout {
    separator: u8,
    header_row: usize,
    columns: Vec<Column>,
}

impl Layout {
    /// More recognised columns make a better layout. A tie goes to the one whose columns reach further.
    fn score(&self) -> (usize, Option<usize>) {
        (self.columns.len(), self.columns.iter().map(|column| column.index).max())
    }
}

impl Table {
    pub fn parse(text: &str) -> Result<Self, Cause> {
        // If this last line does not come back as a row of its own, a quotation mark was left open.
        const SENTINEL: &str = "\u{1}";
        let text = with_doubled_quotes(text).replace("\r\n", "\n").replace('\r', "\n");
        let text = format!("{text}\n{SENTINEL}");
        let layout = find_layout(&text, &SEPARATORS).or_else(|| find_layout(&text, b" "));
        let Layout { separator, header_row, columns } =
            layout.ok_or(Cause::DiameterColumnIsMissing)?;
        let mut records: Vec<_> = records(&text, separator).skip(header_row).collect();
        if records.pop().is_none_or(|last| last.cells != [SENTINEL]) {
            return Err(Cause::QuoteIsUnclosed(records.last().map_or(0, |last| last.line) + 1));
        }
        let mut records = records.into_iter();
        let header = records.next().ok_or(Cause::DiameterColumnIsMissing)?.cells;
        let mut table = Self { header, columns, body: records.collect() };
        table.merge_unit_row();
        table.drop_stock_unit_columns();
        Ok(table)
    }

    /// Iterates over the rows that are neither blank nor a repeat of the header.
    pub fn data_rows(&self) -> impl Iterator<Item = &Record> {
        self.body
            .iter()
            .filter(|row| row.cells != self.header && row.cells.iter().any(|cell| !cell.is_empty()))
    }

    /// Returns the headers of the columns that were not recognised.
    pub fn unused_headers(&self) -> Vec<String> {
        let mut unused = Vec::new();
        for (index, name) in self.header.iter().enumerate() {
            if !name.is_empty() && self.columns.iter().all(|column| column.index != index) {
                unused.push(name.clone());
            }
        }
        unused
    }

    /// If the row under the header holds units, appends them to the headers and removes the row.
    fn merge_unit_row(&mut self) {
        let Some(Record { cells: units, .. }) = self.body.first() else { return };
        let mut diameters = self.columns.iter().filter(|column| column.field == Field::Diameter);
        if !diameters.any(|column| units.get(column.index).is_some_and(|cell| is_unit(cell))) {
            return;
        }
        for (name, unit) in self.header.iter_mut().zip(units) {
            // Under a column that has no unit, the cell is a remark and would spoil the header.
            if Column::of(0, name).is_none_or(|column| column.field.is_measure()) {
                *name = format!("{name} {unit}").trim().to_owned();
            }
        }
        self.columns = columns_of(&self.header);
        self.body.remove(0);
    }

    /// Ignores any "Unit" column that names no length unit. It says how stock is counted: each, boxes.
    fn drop_stock_unit_columns(&mut self) {
        self.columns.retain(|column| {
            let mut cells = self.body.iter().filter_map(|row| row.cells.get(column.index));
            column.field != Field::Unit || cells.any(|cell| is_length_suffix(cell))
        });
    }
}

fn is_unit(cell: &str) -> bool {
    Unit::named(cell.trim_matches(['(', ')', '[', ']'])).is_some()
}

/// Whether the cell would be read as a length unit if it followed a number.
fn is_length_suffix(cell: &str) -> bool {
    parse_measure(&format!("1 {cell}")).is_ok_and(|(_, unit)| unit.is_some())
}

fn records(text: &str, separator: u8) -> impl Iterator<Item = Record> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true);
    let mut reader = builder.from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    std::iter::from_fn(move || {
        reader.read_record(&mut record).ok().filter(|&found| found)?;
        let cells = record.iter().map(|cell| cell.trim().to_owned()).collect();
        Some(Record { line: reader.position().line() as usize - 1, cells })
    })
}

/// Finds the separator and header row that give a diameter column and the most recognised columns.
fn find_layout(text: &str, separators: &[u8]) -> Option<Layout> {
    let mut best: Option<Layout> = None;
    for &separator in separators {
        for (header_row, row) in records(text, separator).take(HEADER_SEARCH_ROWS).enumerate() {
            let layout = Layout { separator, header_row, columns: columns_of(&row.cells) };
            let is_header = layout.columns.iter().any(|column| column.field == Field::Diameter)
                || fusion::is_header(&row.cells);
            if is_header && best.as_ref().is_none_or(|best| layout.score() > best.score()) {
                best = Some(layout);
            }
        }
    }
    best
}

/// Rewrites `\"`, which some programs use for an inch mark in a quoted cell, as the standard `""`.
/// Leaves the text alone if `\"` only occurs at the ends of cells, as it does after a folder's path.
fn with_doubled_quotes(text: &str) -> String {
    let is_escaped =
        text.match_indices("\\\"").any(|(offset, _)| !is_cell_end(&text[offset + 2..]));
    if is_escaped { text.replace("\\\"", "\"\"") } else { text.to_owned() }
}

fn is_cell_end(rest: &str) -> bool {
    rest.is_empty() || rest.starts_with([',', ';', '\t', '\n', '\r'])
}

/// Returns the recognised columns of a header row, best header first.
fn columns_of(header: &[String]) -> Vec<Column> {
    let recognised = header.iter().enumerate().filter_map(|(index, cell)| Column::of(index, cell));
    let mut columns: Vec<Column> = recognised.collect();
    // These are Carbide Create's meanings. In other sheets the words mean reach and tool material.
    if columns.iter().any(|column| column.field == Field::Metric) {
        for (name, field) in [("depth", Field::Stepdown), ("material", Field::Preset)] {
            let index = header.iter().position(|cell| cell.eq_ignore_ascii_case(name));
            columns.extend(index.map(|index| Column::plain(index, field)));
        }
    }
    columns.sort_by_key(|column| column.rank);
    columns
}
