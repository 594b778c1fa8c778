//! Reads the bodies of a STEP file, in mm, and checks that each is a complete, closed solid.
//!
//! `syntax` parses the text into entities. `product` finds the bodies in the assembly and counts
//! their instances. `topology` builds each solid from the curves and surfaces that `geometry` reads.
//! `bodies` decides which of the solids are parts.

mod bodies;
mod fault;
mod geometry;
mod kinds;
mod product;
mod syntax;
#[cfg(test)]
mod tests;
mod topology;
mod unpack;

use std::path::Path;
use std::sync::atomic::AtomicBool;

pub use fault::Fault;

use crate::solid::Body;
use syntax::{Exchange, OnFault};

/// A body that could not be read completely.
#[derive(Debug)]
pub struct Refusal {
    /// The name that the body would have had.
    pub name: String,
    /// Why the body could not be read.
    pub fault: Fault,
}

/// Each body of a file, in the file's order.
pub type Bodies = Vec<Result<Body, Refusal>>;

/// Whether the name ends as a STEP file's does, in any letter case.
pub fn has_step_name(path: &Path) -> bool {
    split_name(path).1
}

/// Whether a regular file is a STEP file, judged by its extension or its first bytes.
pub fn is_step_file(path: &Path) -> bool {
    has_step_name(path)
        || unpack::first_bytes(path).is_some_and(|bytes| {
            crate::text::decode(&bytes).to_ascii_uppercase().contains("ISO-10303-21;")
        })
}

/// Returns the name of the file's part: the file name without its STEP extension.
pub fn part_name(path: &Path) -> String {
    split_name(path).0
}

/// Returns the file name without its STEP extension, and whether it had one.
fn split_name(path: &Path) -> (String, bool) {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let extensions = [".step", ".stp", ".stpz", ".p21", ".step.gz", ".stp.gz"];
    match extensions.into_iter().find(|extension| name.to_ascii_lowercase().ends_with(extension)) {
        Some(extension) => (name[..name.len() - extension.len()].to_owned(), true),
        None => (name.into_owned(), false),
    }
}

/// Reads a STEP file, which may be compressed. Fails soon after `stop` is set.
pub fn read_file(path: &Path, stop: &AtomicBool) -> Result<Bodies, Fault> {
    read(&part_name(path), &unpack::file_bytes(path)?, stop)
}

/// Reads the contents of a STEP file. If there is only one body, it is called `name`.
pub fn read(name: &str, bytes: &[u8], stop: &AtomicBool) -> Result<Bodies, Fault> {
    let bytes = unpack::decompress(bytes, stop)?;
    let text = crate::text::decode(&bytes);
    let fault = match Exchange::parse(&text, OnFault::Refuse, stop) {
        Err(fault @ Fault::Syntax { .. }) => fault,
        other => return bodies::read(name, &other?),
    };
    // The standard allows a line break anywhere, even inside a number, so try again without them.
    if let Ok(exchange) = Exchange::parse(&text.replace(['\r', '\n'], ""), OnFault::Refuse, stop) {
        return bodies::read(name, &exchange);
    }
    // The syntax error may be in an entity that no body uses, so try again and skip such entities.
    let lenient = Exchange::parse(&text, OnFault::Skip, stop)
        .and_then(|exchange| bodies::read(name, &exchange));
    fault::check_cancelled(stop)?;
    lenient.ok().filter(|bodies| bodies.iter().all(Result::is_ok)).ok_or(fault)
}
