//! Excel and OpenDocument workbooks. Each sheet is read as its CSV would be.

use std::collections::BTreeMap;
use std::io::Cursor;

use calamine::{Data, Ods, Reader, Xlsx};

use super::export::unlike_thousands;
use crate::library::{Cause, Library};
use crate::text::Unit;

/// Cells beyond these are no table of cutters, and laying them out would take much memory.
const MOST_ROWS: u32 = 50_000;
const MOST_COLUMNS: u32 = 400;

/// The filled cells by row and column.
type Cells = BTreeMap<(u32, u32), Data>;

/// The cutters of every sheet that has a diameter column.
pub fn read(bytes: &[u8], unit: Option<Unit>) -> Result<Library, Cause> {
    let sheets = excel(bytes).or_else(|first| open_document(bytes).map_err(|_| first.to_string()));
    let sheets = sheets.map_err(Cause::ArchiveHasNoTools)?;
    let (mut all, mut unused, is_alone) = (Library::default(), Vec::new(), sheets.len() == 1);
    for (name, cells) in &sheets {
        let within = |text: String| if is_alone { text } else { format!("{name}: {text}") };
        if cells.keys().any(|&(row, column)| row >= MOST_ROWS || column >= MOST_COLUMNS) {
            all.note(within(format!(
                "Cells past row {MOST_ROWS} or column {MOST_COLUMNS} were not read."
            )));
        }
        let library = match super::read(&as_csv(cells), unit) {
            Err(Cause::DiameterColumnIsMissing) => {
                if !cells.is_empty() {
                    unused.push(name.clone());
                }
                continue;
            }
            other => other?,
        };
        all.cutters.extend(library.cutters);
        all.unit_assumed = all.unit_assumed.or(library.unit_assumed);
        for note in library.notes {
            all.note(within(note));
        }
        for mut tool in library.set_aside {
            tool.place += all.skipped.len();
            all.set_aside.push(tool);
        }
        for skipped in library.skipped {
            all.add(within(skipped.name), Err(skipped.reason));
        }
    }
    if all.cutters.is_empty() && all.skipped.is_empty() {
        return Err(Cause::DiameterColumnIsMissing);
    }
    all.note_all("Sheets with no diameter column", &unused);
    Ok(all)
}

/// Cell by cell, since the library's own table fills every gap between far cells.
fn excel(bytes: &[u8]) -> Result<Vec<(String, Cells)>, calamine::XlsxError> {
    let mut workbook = Xlsx::new(Cursor::new(bytes))?;
    let is_table = |sheet: &&calamine::Sheet| sheet.typ == calamine::SheetType::WorkSheet;
    let names: Vec<_> =
        workbook.sheets_metadata().iter().filter(is_table).map(|s| s.name.clone()).collect();
    let mut sheets = Vec::new();
    for name in names {
        let (mut reader, mut cells) = (workbook.worksheet_cells_reader(&name)?, Cells::new());
        while let Some(cell) = reader.next_cell()? {
            cells.insert(cell.get_position(), cell.get_value().clone().into());
        }
        cells.retain(|_, data| *data != Data::Empty);
        sheets.push((name, cells));
    }
    Ok(sheets)
}

fn open_document(bytes: &[u8]) -> Result<Vec<(String, Cells)>, calamine::OdsError> {
    let cells = |(name, range): (String, calamine::Range<Data>)| {
        let (top, left) = range.start().unwrap_or_default();
        let used = range.used_cells();
        (
            name,
            used.map(|(row, column, data)| {
                ((top + row as u32, left + column as u32), data.clone())
            })
            .collect(),
        )
    };
    Ok(Ods::new(Cursor::new(bytes))?.worksheets().into_iter().map(cells).collect())
}

/// With a line for each row, so that messages give the sheet's own row numbers.
fn as_csv(cells: &Cells) -> String {
    let (mut text, mut at) = (String::new(), (0, 0));
    for (&(row, column), data) in
        cells.range(..(MOST_ROWS, 0)).filter(|(at, _)| at.1 < MOST_COLUMNS)
    {
        if row > at.0 {
            text += &"\n".repeat((row - at.0) as usize);
            at = (row, 0);
        }
        text += &";".repeat((column - at.1) as usize);
        at.1 = column;
        let cell = match data {
            Data::Float(number) => unlike_thousands(Some(*number)),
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
