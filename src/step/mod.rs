//! Reads the bodies of a STEP file, in mm, and checks that each arrived whole.

mod assembly;
mod bodies;
mod chunks;
mod entity;
mod exchange;
mod faces;
mod fault;
mod hidden;
mod kinds;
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
use std::sync::atomic::AtomicBool;

pub use fault::Fault;

use crate::solid::Body;
use exchange::Exchange;
use parse::OnFault;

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

/// Whether a regular file is a STEP file, by its name or by how it begins.
pub fn is_step_file(path: &Path) -> bool {
    has_step_name(path)
        || unpack::beginning(path).is_some_and(|bytes| {
            crate::text::decode(&bytes).to_ascii_uppercase().contains("ISO-10303-21;")
        })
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

/// Reads a file, packed or not. It gives up soon after `stop` is set.
pub fn read_file(path: &Path, stop: &AtomicBool) -> Result<Bodies, Fault> {
    read(&part_name(path), &unpack::file_bytes(path)?, stop)
}

/// Reads the bytes of a file. A lone body is called `name`.
pub fn read(name: &str, bytes: &[u8], stop: &AtomicBool) -> Result<Bodies, Fault> {
    let bytes = unpack::unpacked(bytes, stop)?;
    let text = crate::text::decode(&bytes);
    let fault = match Exchange::parse(&text, OnFault::Refuse, stop) {
        Err(fault @ Fault::Syntax { .. }) => fault,
        other => return bodies::of(name, &other?),
    };
    // The standard lets a line end anywhere, even inside a number.
    if let Ok(exchange) = Exchange::parse(&text.replace(['\r', '\n'], ""), OnFault::Refuse, stop) {
        return bodies::of(name, &exchange);
    }
    // The fault may lie in something that no body uses.
    let lenient = Exchange::parse(&text, OnFault::PassOver, stop)
        .and_then(|exchange| bodies::of(name, &exchange));
    fault::unless_stopped(stop)?;
    lenient.ok().filter(|bodies| bodies.iter().all(Result::is_ok)).ok_or(fault)
}
