//! The answer as text, JSON, CSV, HTML, SVG and DXF.

mod drawing;
mod dxf;
mod extras;
mod gcode;
mod json;
pub mod operations;
pub mod palette;
mod sheet;
mod spreadsheet;
mod svg;
mod table;
#[cfg(test)]
mod tests;
pub mod tool_list;
mod warnings;
pub mod words;
pub mod workings;

use std::path::{Path, PathBuf};

pub use drawing::Drawing;
pub use extras::Extras;
pub use json::{library_json, plan_json};
pub use table::{library_text, plan_text};

use crate::batch::{Answer, BatchPart};
use crate::job::Inputs;
use crate::part::SetupId;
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
    /// The moves: a G-code file for each part and side.
    Gcode,
}

/// A file that could not be written.
#[derive(Debug, thiserror::Error)]
#[error("{}: it cannot be written: {cause}", path.display())]
pub struct WriteError {
    path: PathBuf,
    cause: std::io::Error,
}

/// Files that are ready to be written, none of them over an input.
#[derive(Default)]
pub struct Outputs {
    files: Vec<(PathBuf, String)>,
    folders: Vec<PathBuf>,
}

impl Outputs {
    /// Adds a file, unless it would replace an input or another output.
    pub fn add(&mut self, path: &Path, text: String, inputs: &Inputs) -> Result<(), WriteError> {
        let error = |cause| WriteError { path: path.to_owned(), cause };
        inputs.spare(path).map_err(error)?;
        // A device such as standard output can take several.
        let is_device = path.metadata().is_ok_and(|known| !known.is_file());
        let whole = |path: &Path| std::path::absolute(path).ok();
        if !is_device && self.files.iter().any(|(other, _)| whole(other) == whole(path)) {
            return Err(error(std::io::Error::other("two outputs have this name")));
        }
        self.files.push((path.to_owned(), text));
        Ok(())
    }

    /// Adds an export. Its `path` is a file for the sheet and the CSV, and a folder for drawings.
    pub fn add_export(
        &mut self,
        (export, path): (Export, &Path),
        answer: &Answer,
        unit: Unit,
        inputs: &Inputs,
    ) -> Result<(), WriteError> {
        let (ending, render): (_, fn(&Drawing, Unit) -> String) = match export {
            Export::Sheet => return self.add(path, sheet::html(answer, unit), inputs),
            Export::Csv => return self.add(path, spreadsheet::csv(answer), inputs),
            Export::Gcode => return self.add_programs(path, answer, inputs),
            Export::Svg => ("svg", svg::document),
            Export::Dxf => ("dxf", dxf::document),
        };
        self.folders.push(path.to_owned());
        let mut taken = Vec::new();
        for (_, part) in answer.batch.included() {
            for (setup, drawing) in Drawing::all(answer, part).iter_enumerated() {
                let name = file_name(&file_title(part, setup), &mut taken);
                self.add(&path.join(format!("{name}.{ending}")), render(drawing, unit), inputs)?;
            }
        }
        Ok(())
    }

    fn add_programs(
        &mut self,
        folder: &Path,
        answer: &Answer,
        inputs: &Inputs,
    ) -> Result<(), WriteError> {
        self.folders.push(folder.to_owned());
        let mut taken = Vec::new();
        for (id, part) in answer.batch.included() {
            for setup in part.sliced.part.setups.indices() {
                let (title, Some(program)) =
                    (words::setup_title(part, setup), answer.program(id, setup))
                else {
                    continue;
                };
                let path = folder.join(file_name(&file_title(part, setup), &mut taken) + ".ngc");
                self.add(&path, gcode::document(answer, part, &title, &program), inputs)?;
            }
        }
        Ok(())
    }

    /// Writes each file in one step.
    pub fn write(self) -> Result<(), WriteError> {
        for path in self.folders {
            std::fs::create_dir_all(&path).map_err(|cause| WriteError { path, cause })?;
        }
        for (path, text) in self.files {
            write_atomically(&path, text.as_bytes()).map_err(|cause| WriteError { path, cause })?;
        }
        Ok(())
    }
}

/// Writes one file in one step, unless it would replace an input.
pub fn write(path: &Path, text: String, inputs: &Inputs) -> Result<(), WriteError> {
    let mut outputs = Outputs::default();
    outputs.add(path, text, inputs)?;
    outputs.write()
}

impl Export {
    /// Writes this export alone.
    pub fn write(
        self,
        answer: &Answer,
        unit: Unit,
        path: &Path,
        inputs: &Inputs,
    ) -> Result<(), WriteError> {
        let mut outputs = Outputs::default();
        outputs.add_export((self, path), answer, unit, inputs)?;
        outputs.write()
    }
}

/// `lid`, or `lid side 2`. Scripts find a setup's files by this, so it keeps the word "side".
fn file_title(part: &BatchPart, setup: SetupId) -> String {
    match setup {
        SetupId::FIRST => part.name.clone(),
        _ => format!("{} side {}", part.name, setup.number()),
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
