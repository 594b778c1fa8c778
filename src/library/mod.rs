//! Reads the tool libraries of other programs, and writes a cutter list as CSV.

mod camotics;
mod contents;
mod description;
mod error;
mod freecad;
mod fusion;
mod json;
mod kind;
mod linuxcnc;
mod shape;
mod sheet;
#[cfg(test)]
mod tests;

use std::io::Cursor;
use std::path::Path;

pub use contents::Library;
pub use error::{Cause, ImportError, Skipped};
pub use sheet::to_csv;

use crate::text::{self, InputError, Unit, decode};

/// Far above any real library, and low enough that a wrong file or a zip bomb does no harm.
const MOST_BYTES: u64 = 64 << 20;

/// Reads the flat end mills of a tool library. The format is told from the content.
///
/// `unit` applies to lengths for which the file states none. Without it the unit is guessed from the
/// diameters, and [`Library::unit_assumed`] says so.
pub fn import(path: &Path, unit: Option<Unit>) -> Result<Library, ImportError> {
    finished(path, read(path, unit))
}

/// The same with its bull noses, drills, countersinks, chamfer mills and ball end mills.
pub fn import_all(path: &Path, unit: Option<Unit>) -> Result<Library, ImportError> {
    finished(path, read(path, unit).map(Library::with_all_tools))
}

fn finished(path: &Path, library: Result<Library, Cause>) -> Result<Library, ImportError> {
    let library = library.and_then(Library::finish);
    let mut library = library.map_err(|cause| ImportError { path: path.to_owned(), cause })?;
    library.files.push(path.to_owned());
    Ok(library)
}

fn read(path: &Path, unit: Option<Unit>) -> Result<Library, Cause> {
    let mut bytes = read_file(path)?;
    if bytes.starts_with(b"PK\x03\x04") {
        match unzip(&bytes)? {
            Some(json) => bytes = json,
            None => return sheet::read_workbook(&bytes, unit),
        }
    }
    let text = decode(&bytes);
    let text = text.trim_end_matches(['\0', '\x1a']);
    let start = text.trim_start();
    let has_extension = |wanted| path.extension().is_some_and(|e| e.eq_ignore_ascii_case(wanted));
    if start.is_empty() {
        Err(Cause::FileIsEmpty)
    } else if text.contains('\0') {
        Err(Cause::FormatIsUnknown)
    } else if start.starts_with('{') || has_extension("json") {
        read_json(text, path, unit)
    } else if start.starts_with('<') {
        fusion::read_xml(start, unit)
    } else if has_extension("tbl") || linuxcnc::is_tool_table(text) {
        linuxcnc::read(text, unit)
    } else {
        sheet::read(text, unit)
    }
}

fn read_json(text: &str, path: &Path, unit: Option<Unit>) -> Result<Library, Cause> {
    let root: serde_json::Value = serde_json::from_str(text)?;
    if let Some(tools) = root["data"].as_array() {
        Ok(fusion::read_json(tools, unit))
    } else if let Some(tools) = root["tools"].as_array() {
        Ok(freecad::read_library(tools, path))
    } else if root["parameter"].is_object() {
        Ok(freecad::read_bit(&root))
    } else {
        camotics::read(&root, unit)
    }
}

fn read_file(path: &Path) -> Result<Vec<u8>, Cause> {
    text::read_file(path, MOST_BYTES).map_err(cause_of)
}

fn cause_of(error: InputError) -> Cause {
    match error {
        InputError::Unreadable(error) => error.into(),
        InputError::NotAFile => Cause::PathIsNotAFile,
        InputError::TooLarge => Cause::FileIsTooLarge(MOST_BYTES >> 20),
    }
}

/// A Fusion `.tools` file is a zip archive around one JSON file. `None` for any other archive,
/// once it is known to unpack within the limit.
fn unzip(bytes: &[u8]) -> Result<Option<Vec<u8>>, Cause> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes))?;
    if let Some(index) = archive.index_for_name("tools.json") {
        return text::read_within(archive.by_index(index)?, MOST_BYTES).map(Some).map_err(cause_of);
    }
    let mut room = MOST_BYTES;
    for index in 0..archive.len() {
        room -= text::read_within(archive.by_index(index)?, room).map_err(cause_of)?.len() as u64;
    }
    Ok(None)
}
