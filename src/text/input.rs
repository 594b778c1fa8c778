//! Reads input of a bounded size.

use std::io::{self, Read};
use std::path::Path;

/// Why the input could not be read. Each caller words the message for its own kind of file.
#[derive(Debug)]
pub enum InputError {
    Unreadable(io::Error),
    NotAFile,
    TooLarge,
}

/// Reads a regular file of at most `limit` bytes.
pub fn read_file(path: &Path, limit: u64) -> Result<Vec<u8>, InputError> {
    read_file_into(Vec::with_capacity, path, limit)
}

/// The same, where `empty_buffer` makes room for the file's length.
pub fn read_file_into(
    empty_buffer: fn(usize) -> Vec<u8>,
    path: &Path,
    limit: u64,
) -> Result<Vec<u8>, InputError> {
    // Opening a pipe or a device could wait for ever.
    let metadata = std::fs::metadata(path).map_err(InputError::Unreadable)?;
    if !metadata.is_file() {
        return Err(InputError::NotAFile);
    }
    if metadata.len() > limit {
        return Err(InputError::TooLarge);
    }
    let file = std::fs::File::open(path).map_err(InputError::Unreadable)?;
    read_into(empty_buffer(metadata.len() as usize), file, limit)
}

/// Reads the source to its end. Fails if it holds more than `limit` bytes.
pub fn read_within(source: impl Read, limit: u64) -> Result<Vec<u8>, InputError> {
    read_into(Vec::new(), source, limit)
}

fn read_into(mut bytes: Vec<u8>, source: impl Read, limit: u64) -> Result<Vec<u8>, InputError> {
    source.take(limit + 1).read_to_end(&mut bytes).map_err(InputError::Unreadable)?;
    if bytes.len() as u64 > limit { Err(InputError::TooLarge) } else { Ok(bytes) }
}
