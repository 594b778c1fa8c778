//! Parses a long file as several stretches side by side.

use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

use super::exchange::{Chunk, Exchange, MOST_CHUNKS};
use super::fault::Fault;
use super::parse::{OnFault, Parser};

/// A shorter stretch is not worth a thread, in bytes.
const SHORTEST: usize = 64 << 10;

impl<'a> Exchange<'a> {
    pub fn parse(text: &'a str, on_fault: OnFault, stop: &'a AtomicBool) -> Result<Self, Fault> {
        if text.trim_start().is_empty() {
            return Err(Fault::Empty);
        }
        let chunks = match side_by_side(text, stop) {
            Some(chunks) => chunks,
            None => vec![Parser::new(text, 0, on_fault).read_to(usize::MAX, stop)?.0],
        };
        Self::new(text, chunks, stop)
    }
}

/// `None` if the text is short, or faulty, or was split inside a string or a comment. That shows
/// in a stretch that does not end where the next one begins.
fn side_by_side(text: &str, stop: &AtomicBool) -> Option<Vec<Chunk>> {
    let count = (text.len() / SHORTEST).min(4 * rayon::current_num_threads()).min(MOST_CHUNKS);
    let mut starts = vec![0];
    starts.extend((1..count).filter_map(|i| entity_after(text, i * (text.len() / count))));
    starts.dedup();
    if starts.len() < 2 {
        return None;
    }
    let read = |i: usize| {
        let end = starts.get(i + 1).copied();
        let parser = Parser::new(text, starts[i], OnFault::Refuse);
        let (chunk, next) = parser.read_to(end.unwrap_or(usize::MAX), stop).ok()?;
        (next == end).then_some(chunk)
    };
    (0..starts.len()).into_par_iter().map(read).collect()
}

/// The first place after `from` at which an entity seems to begin.
fn entity_after(text: &str, from: usize) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut hashes = memchr::memchr_iter(b'#', &bytes[from..]).map(|at| from + at);
    hashes.find(|&at| bytes[..at].trim_ascii_end().ends_with(b";"))
}
