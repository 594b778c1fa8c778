mod drawing;
mod dxf;
mod json;
pub mod palette;
mod sheet;
mod spreadsheet;
mod svg;
mod table;
#[cfg(test)]
mod tests;
pub mod words;

use std::path::{Path, PathBuf};

pub use drawing::Drawing;
pub use json::{library_json, plan_json};
pub use table::{library_text, plan_text};

use crate::job::Answer;
use crate::text::{Unit, write_atomically};

/// A way to hand the plan over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Export {
    /// The setup sheet: one HTML file.
    Sheet,
    /// The plan: one CSV file.
    Csv,
    /// The cutters' regions: an SVG file for each part and side.
    Svg,
    /// The cutters' regions: a DXF file for each part and side.
    Dxf,
}

/// A file that could not be written.
#[derive(Debug, thiserror::Error)]
#[error("{}: it cannot be written: {cause}", path.display())]
pub struct WriteError {
    path: PathBuf,
    cause: std::io::Error,
}

/// Writes a file in one step.
pub fn write(path: &Path, text: &str) -> Result<(), WriteError> {
    write_atomically(path, text.as_bytes())
        .map_err(|cause| WriteError { path: path.to_owned(), cause })
}

impl Export {
    /// Writes to `path`: a file for the sheet and the CSV, a folder for drawings.
    pub fn write(self, answer: &Answer, unit: Unit, path: &Path) -> Result<(), WriteError> {
        let (ending, render): (_, fn(&Drawing, Unit) -> String) = match self {
            Self::Sheet => return write(path, &sheet::html(answer, unit)),
            Self::Csv => return write(path, &spreadsheet::csv(answer)),
            Self::Svg => ("svg", svg::document),
            Self::Dxf => ("dxf", dxf::document),
        };
        std::fs::create_dir_all(path)
            .map_err(|cause| WriteError { path: path.to_owned(), cause })?;
        let mut taken = Vec::new();
        for drawing in answer.batch.included().flat_map(|(_, part)| Drawing::all(answer, part)) {
            let name = file_name(&drawing.title, &mut taken);
            write(&path.join(format!("{name}.{ending}")), &render(&drawing, unit))?;
        }
        Ok(())
    }
}

/// A name that stays in its folder, suits every system, and differs from those taken in more than
/// letter case.
fn file_name(title: &str, taken: &mut Vec<String>) -> String {
    let words = title
        .split(|c: char| !(c.is_alphanumeric() || c == '-' || c == '_'))
        .filter(|word| !word.is_empty());
    let mut plain: String = words.collect::<Vec<_>>().join("_").chars().take(60).collect();
    let device = plain.trim_end_matches(|c: char| c.is_ascii_digit()).to_ascii_lowercase();
    if ["", "con", "prn", "aux", "nul", "com", "lpt"].contains(&device.as_str()) {
        plain.insert_str(0, "part_");
    }
    let mut choices = std::iter::once(plain.clone()).chain((2..).map(|n| format!("{plain}_{n}")));
    let name = choices.find(|name| !taken.contains(&name.to_lowercase())).unwrap_or_default();
    taken.push(name.to_lowercase());
    name
}
