//! Reads the tool libraries of other programs, and writes a cutter list as CSV.

mod body;
mod camotics;
mod contents;
mod description;
mod error;
mod freecad;
mod fusion;
mod json;
mod kind;
mod linuxcnc;
mod sheet;
#[cfg(test)]
mod tests;
mod units;

use std::io::Cursor;
use std::path::Path;

pub use contents::Library;
pub use error::{Cause, ImportError, Skipped};
pub use sheet::to_csv;

use crate::text::{self, InputError, Unit, decode};

/// The size limit of a library file, unpacked. It is far above any real library, and low enough that a
/// wrong file or a zip bomb does no harm.
const MAX_BYTES: u64 = 64 << 20;

/// Reads the flat end mills of a tool library. The format is recognised by the content.
///
/// `unit` applies to lengths for which the file states none. Without it the unit is guessed from the
/// diameters, and [`Library::unit_assumed`] says so.
pub fn import(path: &Path, unit: Option<Unit>) -> Result<Library, ImportError> {
    finish_import(path, read(path, unit))
}

/// Like [`import`], but also reads bull noses, drills, countersinks, chamfer mills and ball end mills.
pub fn import_all(path: &Path, unit: Option<Unit>) -> Result<Library, ImportError> {
    finish_import(path, read(path, unit).map(Library::with_all_tools))
}

/// Completes the library, and adds the file's path to it or to the error.
fn finish_import(path: &Path, library: Result<Library, Cause>) -> Result<Library, ImportError> {
    let library = library.and_then(Library::finish);
    let mut library = library.map_err(|cause| ImportError { path: path.to_owned(), cause })?;
    library.files.push(path.to_owned());
    Ok(library)
}

fn read(path: &Path, unit: Option<Unit>) -> Result<Library, Cause> {
    let mut bytes = read_file(path)?;
    if bytes.starts_with(b"PK\x03\x04") {
        match unzip_fusion_json(&bytes)? {
            Some(json) => bytes = json,
            None => return sheet::read_workbook(&bytes, unit),
        }
    }
    let text = decode(&bytes);
    let text = text.trim_end_matches(['\0', '\x1a']);
    let start = text.trim_start();
    if start.is_empty() {
        Err(Cause::FileIsEmpty)
    } else if text.contains('\0') {
        Err(Cause::FormatIsUnknown)
    } else if start.starts_with('{') || has_extension(path, "json") {
        read_json(text, path, unit)
    } else if start.starts_with('<') {
        fusion::read_xml(start, unit)
    } else if has_extension(path, "tbl") || linuxcnc::is_tool_table(text) {
        linuxcnc::read(text, unit)
    } else {
        sheet::read(text, unit)
    }
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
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
    text::read_file(path, MAX_BYTES).map_err(cause_of)
}

fn cause_of(error: InputError) -> Cause {
    match error {
        InputError::Unreadable(error) => error.into(),
        InputError::NotAFile => Cause::PathIsNotAFile,
        InputError::TooLarge => Cause::FileIsTooLarge(MAX_BYTES >> 20),
    }
}

/// Extracts the JSON from a Fusion `.tools` file, which is a zip archive. For any other archive, only
/// checks that it unpacks within the size limit, and returns `None`.
fn unzip_fusion_json(bytes: &[u8]) -> Result<Option<Vec<u8>>, Cause> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes))?;
    if let Some(index) = archive.index_for_name("tools.json") {
        return text::read_within(archive.by_index(index)?, MAX_BYTES).map(Some).map_err(cause_of);
    }
    let mut bytes_left = MAX_BYTES;
    for index in 0..archive.len() {
        bytes_left -=
            text::read_within(archive.by_index(index)?, bytes_left).map_err(cause_of)?.len() as u64;
    }
    Ok(None)
}
