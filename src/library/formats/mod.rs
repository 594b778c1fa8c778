//! Recognises a library's format by its content, and copies its entries into records.

mod camotics;
mod file;
mod freecad;
mod fusion;
mod json;
mod linuxcnc;
mod sheet;
mod xml;

use std::path::Path;

use super::error::Cause;
use super::record::{ImportOptions, RecordList};
use crate::text::{decode, is_mac_metadata, line_at};
use crate::tuning::limits::MAX_LIBRARY_ROWS;

/// Returns one list for the file, or one for each sheet of a workbook.
pub fn read(path: &Path, options: &ImportOptions) -> Result<Vec<RecordList>, Cause> {
    let bytes = file::read(path)?;
    match read_bytes(bytes, path, options) {
        Err(Cause::FormatIsUnknown) if is_mac_metadata(path) => Err(Cause::FileIsMacMetadata),
        lists => lists,
    }
}

fn read_bytes(
    mut bytes: Vec<u8>,
    path: &Path,
    options: &ImportOptions,
) -> Result<Vec<RecordList>, Cause> {
    if bytes.starts_with(b"PK\x03\x04") {
        match file::fusion_json_in(&bytes)? {
            Some(json) => bytes = json,
            None => return sheet::read_workbook(&bytes, options),
        }
    }
    let text = decode(&bytes);
    let text = text.trim_end_matches(['\0', '\x1a']);
    let start = text.trim_start();
    let list = if start.is_empty() {
        Err(Cause::FileIsEmpty)
    } else if let Some((before, _)) = text.split_once('\0') {
        Err(cause_of_zero_byte(before))
    } else if start.starts_with('{') || has_extension(path, "json") {
        read_json(text, path)
    } else if start.starts_with('<') {
        fusion::read_xml(start)
    } else if has_extension(path, "tbl") || linuxcnc::is_tool_table(text) {
        linuxcnc::read(text)
    } else {
        sheet::read_csv(text, options)
    };
    Ok(vec![list?])
}

/// Tells a damaged text file from a binary one by what stands `before` its first zero byte.
fn cause_of_zero_byte(before: &str) -> Cause {
    let is_text = before.chars().all(|letter| letter.is_whitespace() || !letter.is_control());
    let line = line_at(before, before.len());
    if is_text && line > 1 { Cause::TextHasZeroByte(line) } else { Cause::FormatIsUnknown }
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

fn read_json(text: &str, path: &Path) -> Result<RecordList, Cause> {
    let root = json::parse(text)?;
    let lists = [&root, &root["data"], &root["tools"]].into_iter();
    let counts =
        lists.map(|list| list.as_array().map(Vec::len).or(list.as_object().map(|map| map.len())));
    if counts.flatten().any(|count| count > MAX_LIBRARY_ROWS) {
        Err(Cause::TooManyRows)
    } else if let Some(tools) = root["data"].as_array() {
        fusion::read_json(tools)
    } else if let Some(tools) = root["tools"].as_array() {
        freecad::read_library(tools, path)
    } else if root["parameter"].is_object() {
        Ok(RecordList::of(vec![freecad::read_bit(&root, "")]))
    } else {
        camotics::read(&root)
    }
}
