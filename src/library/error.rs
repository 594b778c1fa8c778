//! Why a library, or one of its entries, is refused.

use std::path::PathBuf;

use crate::tuning::limits::{
    MAX_LIBRARY_CELLS, MAX_LIBRARY_MEGABYTES, MAX_LIBRARY_OBJECTS, MAX_LIBRARY_ROWS,
    MAX_LINE_MEGABYTES,
};

/// An entry that gave no cutter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Skipped {
    /// A label by which the user can find the entry in the file.
    pub name: String,
    /// Why the entry was skipped, in plain words.
    pub reason: String,
}

/// A file that gives no cutters.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct ImportError {
    /// The file.
    pub path: PathBuf,
    /// What is wrong with the file.
    pub cause: Cause,
}

/// What is wrong with a library file.
#[derive(Debug, thiserror::Error)]
pub enum Cause {
    /// The operating system cannot read the file.
    #[error("the file cannot be read: {0}")]
    FileIsUnreadable(#[from] std::io::Error),
    /// The path is a folder or a device.
    #[error("this is not a file; for a FreeCAD library, choose its .fctl file")]
    PathIsNotAFile,
    /// The file holds nothing but white space.
    #[error("the file is empty")]
    FileIsEmpty,
    /// The file, its unpacked contents, or the text of its cells exceeds the limit.
    #[error(
        "the file holds more than {MAX_LIBRARY_MEGABYTES} MB, which is too much for a tool library"
    )]
    FileIsTooLarge,
    #[error(
        "the file holds more than {MAX_LIBRARY_ROWS} tools or rows, which is too many for a tool library"
    )]
    TooManyRows,
    #[error(
        "the file holds more than {MAX_LIBRARY_CELLS} cells, which is too many for a tool library"
    )]
    TooManyCells,
    #[error(
        "the JSON holds more than {MAX_LIBRARY_OBJECTS} objects or {MAX_LIBRARY_CELLS} values, which is too many for a tool library"
    )]
    JsonIsTooLarge,
    #[error("a line is longer than {MAX_LINE_MEGABYTES} MB, so this is no table of tools")]
    LineIsTooLong,
    #[error(
        "this is the hidden copy that macOS keeps beside a file; choose the one whose name has no \"._\""
    )]
    FileIsMacMetadata,
    /// The file begins as text, but the line with this number holds a zero byte.
    #[error("line {0} holds a zero byte, so the file is damaged or is not text; export it again")]
    TextHasZeroByte(usize),
    /// The file is none of the formats that can be read.
    #[error("this is not a Fusion, FreeCAD, LinuxCNC, CAMotics, CSV, .xlsx or .ods tool library")]
    FormatIsUnknown,
    /// The file starts as a zip archive but cannot be unpacked.
    #[error("the zip archive is damaged: {0}")]
    ArchiveIsDamaged(#[from] zip::result::ZipError),
    /// The file is a zip archive with no library in it, or a workbook that cannot be read.
    #[error(
        "the archive is no Fusion library, nor an .xlsx or .ods workbook that can be read ({0}); if it is a spreadsheet, save it as CSV"
    )]
    ArchiveHasNoTools(String),
    /// The file's JSON cannot be parsed.
    #[error("the JSON is damaged: {0}")]
    JsonIsDamaged(#[from] serde_json::Error),
    /// The file's XML cannot be parsed.
    #[error("the XML is damaged: {0}")]
    XmlIsDamaged(String),
    /// A quotation mark in this row of a CSV file is never closed.
    #[error("a quotation mark in row {0} is never closed")]
    QuoteIsUnclosed(usize),
    /// The file is text, but no row reads as the header of a table of cutters.
    #[error("no header row names a diameter column, such as \"Diameter\" or \"Dia (in)\"")]
    DiameterColumnIsMissing,
    /// The file was read, and every tool in it was skipped.
    #[error("the library has no flat end mill that can be used{}", first_reasons(.0))]
    LibraryHasNoEndMills(Vec<Skipped>),
}

fn first_reasons(skipped: &[Skipped]) -> String {
    const SHOWN: usize = 3;
    let shown = skipped.iter().take(SHOWN).map(|tool| format!("; {}: {}", tool.name, tool.reason));
    let more = (skipped.len() > SHOWN).then(|| format!("; and {} more", skipped.len() - SHOWN));
    shown.chain(more).collect()
}
