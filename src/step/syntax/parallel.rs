//! Parses a long file as several chunks in parallel.

use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

use super::exchange::{Chunk, Exchange, MAX_CHUNKS};
use super::parser::{OnFault, Parser};
use crate::step::fault::Fault;

/// The shortest chunk that is worth a thread, in bytes.
const MIN_CHUNK_BYTES: usize = 64 << 10;
/// Several chunks for each thread keep all threads busy when some chunks take longer than others.
const CHUNKS_PER_THREAD: usize = 4;

impl<'a> Exchange<'a> {
    pub fn parse(text: &'a str, on_fault: OnFault, stop: &'a AtomicBool) -> Result<Self, Fault> {
        if text.trim_start().is_empty() {
            return Err(Fault::Empty);
        }
        let chunks = match parse_in_parallel(text, stop) {
            Some(chunks) => chunks,
            None => vec![Parser::new(text, 0, on_fault).read_to(usize::MAX, stop)?.0],
        };
        Self::new(text, chunks, stop)
    }
}

/// Returns `None` if the text is short, has a syntax error, or was split inside a string or a
/// comment. The caller then parses it in one piece.
fn parse_in_parallel(text: &str, stop: &AtomicBool) -> Option<Vec<Chunk>> {
    let count = (text.len() / MIN_CHUNK_BYTES)
        .min(CHUNKS_PER_THREAD * rayon::current_num_threads())
        .min(MAX_CHUNKS);
    let mut starts = vec![0];
    starts.extend((1..count).filter_map(|i| entity_after(text, i * (text.len() / count))));
    starts.dedup();
    debug_assert!(starts.is_sorted());
    if starts.len() < 2 {
        return None;
    }
    (0..starts.len())
        .into_par_iter()
        .map(|i| parse_chunk(text, starts[i], starts.get(i + 1).copied(), stop))
        .collect()
}

/// Parses from `start` to `end`, or to the end of the file. A chunk that does not finish exactly at
/// `end` was split in the wrong place, and gives `None`.
fn parse_chunk(text: &str, start: usize, end: Option<usize>, stop: &AtomicBool) -> Option<Chunk> {
    let parser = Parser::new(text, start, OnFault::Refuse);
    let (chunk, next) = parser.read_to(end.unwrap_or(usize::MAX), stop).ok()?;
    (next == end).then_some(chunk)
}

/// Finds the first `#` at or after `from` that follows a semicolon, and so probably begins an entity.
fn entity_after(text: &str, from: usize) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut hashes = memchr::memchr_iter(b'#', &bytes[from..]).map(|offset| from + offset);
    hashes.find(|&offset| bytes[..offset].trim_ascii_end().ends_with(b";"))
}
