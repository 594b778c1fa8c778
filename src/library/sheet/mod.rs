//! Reads and writes tool tables in spreadsheets: CSV in its many dialects, and workbooks.

mod cutter;
mod export;
mod header;
mod layout;
mod row;
mod workbook;

pub use export::to_csv;
pub use workbook::read as read_workbook;

use self::cutter::{DefaultUnit, RowTool, read_tool};
use self::header::Field;
use self::layout::Table;
use self::row::Row;
use super::contents::set_presets;
use super::units::guess_unit;
use super::{Cause, Library, fusion, kind};
use crate::cutter::{Cutter, FeedPreset};
use crate::text::Unit;

/// One tool of the sheet. Later rows may add presets to it.
struct Entry {
    label: String,
    /// `None` if the row cannot be read as any kind of tool.
    tool: Option<RowTool>,
    /// Why the row is not a usable flat end mill.
    refusal: Option<String>,
    /// Holds the notes from reading the row as another kind of tool.
    scratch: Library,
}

/// Reads the text of a CSV file. `unit` applies to lengths for which the sheet states none.
pub fn read(text: &str, unit: Option<Unit>) -> Result<Library, Cause> {
    let table = Table::parse(text)?;
    let Table { header, columns, .. } = &table;
    if fusion::is_header(header) {
        return Ok(fusion::read_table(header, table.data_rows().map(|row| &row.cells[..]), unit));
    }
    let rows: Vec<Row> = table
        .data_rows()
        .map(|row| Row { line: row.line, cells: &row.cells, header, columns })
        .collect();
    let guessed = guess_unit(rows.iter().filter_map(Row::bare_diameter).collect());
    let default_unit = DefaultUnit { requested: unit, guessed };

    let mut library = Library::default();
    let mut assumed_flat = Vec::new();
    let mut out_of_stock = Vec::new();
    let mut entries: Vec<Entry> = Vec::new();
    for row in &rows {
        let mut entry =
            Entry { label: row.label(), tool: None, refusal: None, scratch: Library::default() };
        match read_flat_end_mill(row, default_unit, &mut library) {
            Ok((tool, is_stated_flat)) => {
                if !is_stated_flat {
                    assumed_flat.push(row.label());
                }
                if row.text(Field::Stock) == "0" {
                    out_of_stock.push(format!("row {}", row.line));
                }
                entry.tool = Some(tool);
            }
            Err(reason) => {
                entry.refusal = Some(reason);
                entry.tool = read_other_tool(row, default_unit, &mut entry.scratch);
            }
        }
        if entry.tool.as_ref().is_some_and(|tool| add_preset_to_earlier_tool(tool, &mut entries)) {
            entry.tool = None;
        }
        if entry.tool.is_some() || entry.refusal.is_some() {
            entries.push(entry);
        }
    }
    for entry in entries {
        entry.add_to(&mut library);
    }
    library.note_all(kind::ASSUMED_FLAT_NOTE, &assumed_flat);
    library.note_all("Taken although none are in stock", &out_of_stock);
    library.note_all("Columns not used", &table.unused_headers());
    Ok(library)
}

/// Reads a row as a flat end mill. Also returns whether the sheet says that it is one.
fn read_flat_end_mill(
    row: &Row,
    unit: DefaultUnit,
    library: &mut Library,
) -> Result<(RowTool, bool), String> {
    let is_stated_flat = row.check_kind(library)?;
    Ok((read_tool(row, unit, library)?, is_stated_flat))
}

fn read_other_tool(row: &Row, unit: DefaultUnit, library: &mut Library) -> Option<RowTool> {
    let mut tool = read_tool(row, unit, library).ok()?;
    tool.cutter.kind = row.form(&tool.cutter)?;
    Some(tool)
}

/// If a row repeats an earlier tool with a new preset, gives the preset to that tool and returns true.
fn add_preset_to_earlier_tool(tool: &RowTool, entries: &mut [Entry]) -> bool {
    let [preset] = &tool.presets[..] else { return false };
    for earlier in entries.iter_mut().rev().filter_map(|entry| entry.tool.as_mut()) {
        if is_same_but_for_feeds(&earlier.cutter, &tool.cutter)
            && !has_preset(&earlier.presets, &preset.name)
        {
            earlier.presets.push(preset.clone());
            return true;
        }
    }
    false
}

fn is_same_but_for_feeds(a: &Cutter, b: &Cutter) -> bool {
    *a == Cutter { feeds: a.feeds, ..b.clone() }
}

fn has_preset(presets: &[FeedPreset], name: &str) -> bool {
    presets.iter().any(|preset| preset.name == name)
}

impl Entry {
    fn add_to(self, library: &mut Library) {
        debug_assert!(self.tool.is_some() || self.refusal.is_some());
        let cutter = self.tool.map(|mut tool| {
            set_presets(&mut tool.cutter, tool.presets);
            tool.cutter
        });
        match self.refusal {
            None => library.add(self.label, cutter.ok_or_else(String::new)),
            Some(reason) => library.add_or_set_aside(self.label, Err(reason), |scratch| {
                *scratch = self.scratch;
                cutter
            }),
        }
    }
}
