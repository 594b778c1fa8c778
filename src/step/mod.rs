//! Reads the bodies of a STEP file, in mm, and checks that each arrived whole.

mod assembly;
mod entity;
mod exchange;
mod fault;
mod orientation;
mod parse;
mod products;
mod shapes;
mod shell;
mod splines;
mod strings;
#[cfg(test)]
mod tests;
mod topology;
mod units;
mod unpack;

use std::path::Path;

pub use fault::Fault;
use rayon::prelude::*;

use crate::geometry::solid::{Frame, Solid};
use assembly::Occurrence;
use exchange::Exchange;

/// One solid of a file.
#[derive(Debug)]
pub struct Body {
    /// Its name, unlike that of any other body in the file.
    pub name: String,
    /// How often the assembly uses it.
    pub instances: u32,
    /// Where the solid's own axes stand in the file's.
    pub placement: Frame,
    /// Its faces and edges.
    pub solid: Solid,
    /// What was assumed or passed over in reading it.
    pub notes: Vec<String>,
}

/// A body that could not be read whole.
#[derive(Debug)]
pub struct Refusal {
    /// Its name.
    pub name: String,
    /// Why not.
    pub fault: Fault,
}

/// Each body of a file, in the file's order.
pub type Bodies = Vec<Result<Body, Refusal>>;

/// Whether the name ends as a STEP file's does, in any letter case.
pub fn has_step_name(path: &Path) -> bool {
    split_name(path).1
}

/// What the file's part is called.
pub fn part_name(path: &Path) -> String {
    split_name(path).0
}

/// The name without its STEP endings, and whether it had one.
fn split_name(path: &Path) -> (String, bool) {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let endings = [".step", ".stp", ".stpz", ".p21", ".step.gz", ".stp.gz"];
    match endings.into_iter().find(|ending| name.to_ascii_lowercase().ends_with(ending)) {
        Some(ending) => (name[..name.len() - ending.len()].to_owned(), true),
        None => (name.into_owned(), false),
    }
}

/// Reads a file, packed or not.
pub fn read_file(path: &Path) -> Result<Bodies, Fault> {
    read(&part_name(path), &unpack::file_bytes(path)?)
}

/// Reads the bytes of a file. A lone body is called `name`.
pub fn read(name: &str, bytes: &[u8]) -> Result<Bodies, Fault> {
    let bytes = unpack::unpacked(bytes)?;
    let text = crate::text::decode(&bytes);
    let unwrapped;
    let exchange = match Exchange::parse(&text) {
        // The standard lets a line end anywhere, even inside a number.
        Err(fault @ Fault::Syntax { .. }) => {
            unwrapped = text.replace(['\r', '\n'], "");
            Exchange::parse(&unwrapped).map_err(|_| fault)?
        }
        other => other?,
    };
    let structure = assembly::structure(&exchange)?;

    let build = |occurrence: &Occurrence| topology::solid(occurrence.item, occurrence.context);
    let (sheets, solids): (Vec<_>, Vec<_>) =
        structure.occurrences.into_iter().partition(|o| o.is_sheet);
    let mut passed_over = sheets.len();
    let mut built: Vec<_> = solids.into_par_iter().map(|o| (build(&o), o)).collect();
    if built.is_empty() {
        // Beside solids, surface models are construction geometry. Alone, those that close are
        // the parts.
        built = sheets.into_par_iter().map(|o| (build(&o), o)).collect();
        if built.iter().any(|(solid, _)| solid.is_ok()) {
            built.retain(|(solid, _)| !matches!(solid, Err(Fault::ShellIsOpen { .. })));
        } else if !built.is_empty()
            && built.iter().all(|(s, _)| matches!(s, Err(Fault::ShellIsOpen { .. })))
        {
            return Err(Fault::OnlySurfaces { count: built.len(), first: built[0].1.item.id() });
        }
        passed_over -= built.len();
    }
    if built.is_empty() {
        return Err(assembly::why_empty(&exchange, structure.elsewhere));
    }

    let names = assembly::names(name, built.iter().map(|(_, occurrence)| occurrence));
    let bodies = built.into_iter().zip(names).map(|((solid, occurrence), name)| match solid {
        Err(fault) => Err(Refusal { name, fault }),
        Ok((solid, mut notes)) => {
            if passed_over > 0 {
                notes.push(format!("Surface bodies in the file are left out ({passed_over})."));
            }
            // Copies stand in different ways, so they keep the axes they were drawn in.
            let placement = if occurrence.count == 1 { occurrence.placement } else { Frame::WORLD };
            Ok(Body { name, instances: occurrence.count, placement, solid, notes })
        }
    });
    let elsewhere = structure.elsewhere.into_iter().chain(structure.meshes);
    Ok(bodies.chain(elsewhere.map(Err)).collect())
}
