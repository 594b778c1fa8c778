//! Reads Excel and OpenDocument workbooks, by converting each sheet to CSV.

use std::collections::BTreeMap;
use std::io::Cursor;

use calamine::{Data, Ods, Reader, Xlsx};

use super::export::unambiguous_number;
use crate::library::{Cause, Library};
use crate::text::Unit;

/// Cells beyond these limits are ignored. No tool table is that large, and its CSV would take much memory.
const MAX_ROWS: u32 = 50_000;
const MAX_COLUMNS: u32 = 400;

/// The filled cells by row and column.
type Cells = BTreeMap<(u32, u32), Data>;

/// Reads the cutters of every sheet that has a diameter column.
pub fn read(bytes: &[u8], unit: Option<Unit>) -> Result<Library, Cause> {
    let sheets =
        read_excel(bytes).or_else(|first| read_open_document(bytes).map_err(|_| first.to_string()));
    let sheets = sheets.map_err(Cause::ArchiveHasNoTools)?;
    let mut combined = Library::default();
    let mut unused_sheets = Vec::new();
    for (name, cells) in &sheets {
        let prefix = if sheets.len() == 1 { String::new() } else { format!("{name}: ") };
        if cells.keys().any(|&(row, column)| row >= MAX_ROWS || column >= MAX_COLUMNS) {
            combined.note(format!(
                "{prefix}Cells past row {MAX_ROWS} or column {MAX_COLUMNS} were not read."
            ));
        }
        let library = match super::read(&as_csv(cells), unit) {
            Err(Cause::DiameterColumnIsMissing) => {
                if !cells.is_empty() {
                    unused_sheets.push(name.clone());
                }
                continue;
            }
            other => other?,
        };
        append_sheet(&mut combined, library, &prefix);
    }
    if combined.cutters.is_empty() && combined.skipped.is_empty() {
        return Err(Cause::DiameterColumnIsMissing);
    }
    combined.note_all("Sheets with no diameter column", &unused_sheets);
    Ok(combined)
}

/// Adds one sheet's tools to the workbook's. `prefix` names the sheet in notes and labels.
fn append_sheet(workbook: &mut Library, sheet: Library, prefix: &str) {
    workbook.cutters.extend(sheet.cutters);
    workbook.unit_assumed = workbook.unit_assumed.or(sheet.unit_assumed);
    for note in sheet.notes {
        workbook.note(format!("{prefix}{note}"));
    }
    for mut tool in sheet.set_aside {
        tool.skipped_index += workbook.skipped.len();
        workbook.set_aside.push(tool);
    }
    for skipped in sheet.skipped {
        workbook.add(format!("{prefix}{}", skipped.name), Err(skipped.reason));
    }
}

/// Reads cell by cell, since calamine's own table would allocate all the gaps between distant cells.
fn read_excel(bytes: &[u8]) -> Result<Vec<(String, Cells)>, calamine::XlsxError> {
    let mut workbook = Xlsx::new(Cursor::new(bytes))?;
    let names: Vec<_> = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet)
        .map(|sheet| sheet.name.clone())
        .collect();
    let mut sheets = Vec::new();
    for name in names {
        let mut reader = workbook.worksheet_cells_reader(&name)?;
        let mut cells = Cells::new();
        while let Some(cell) = reader.next_cell()? {
            cells.insert(cell.get_position(), cell.get_value().clone().into());
        }
        cells.retain(|_, data| *data != Data::Empty);
        sheets.push((name, cells));
    }
    Ok(sheets)
}

fn read_open_document(bytes: &[u8]) -> Result<Vec<(String, Cells)>, calamine::OdsError> {
    let sheets = Ods::new(Cursor::new(bytes))?.worksheets();
    Ok(sheets.into_iter().map(|(name, range)| (name, used_cells(&range))).collect())
}

fn used_cells(range: &calamine::Range<Data>) -> Cells {
    let (top, left) = range.start().unwrap_or_default();
    let mut cells = Cells::new();
    for (row, column, data) in range.used_cells() {
        cells.insert((top + row as u32, left + column as u32), data.clone());
    }
    cells
}

/// Converts a sheet to CSV. Empty rows are kept, so that messages give the sheet's own row numbers.
fn as_csv(cells: &Cells) -> String {
    let mut text = String::new();
    let mut current_row = 0;
    let mut current_column = 0;
    for (&(row, column), data) in cells.range(..(MAX_ROWS, 0)) {
        if column >= MAX_COLUMNS {
            continue;
        }
        if row > current_row {
            text += &"\n".repeat((row - current_row) as usize);
            current_row = row;
            current_column = 0;
        }
        text += &";".repeat((column - current_column) as usize);
        current_column = column;
        let cell = match data {
            Data::Float(number) => unambiguous_number(Some(*number)),
            // A spreadsheet turns a typed 1/4 into a day of the year.
            Data::DateTime(_) | Data::DateTimeIso(_) => {
                "a date, perhaps typed as a fraction".to_owned()
            }
            other => other.to_string().replace(['\r', '\n', '\\'], " "),
        };
        text += &format!("\"{}\"", cell.replace('"', "\"\""));
    }
    text
}
