//! Reads a file and decompresses it, within the size limit.

use std::borrow::Cow;
use std::fs::File;
use std::io::{Cursor, Read};
use std::path::Path;
use std::sync::atomic::AtomicBool;

use flate2::read::MultiGzDecoder;
use rayon::prelude::*;
use zip::ZipArchive;

use super::fault::{Fault, MAX_BYTES, check_cancelled};
use crate::text::{InputError, read_file_into, read_within};

const GZIP_MAGIC: &[u8] = &[0x1f, 0x8b];
/// How many bytes are enough to recognise a STEP file, even one that begins with a comment.
const PREFIX_LENGTH: u64 = 4096;

pub fn file_bytes(path: &Path) -> Result<Vec<u8>, Fault> {
    read_file_into(empty_buffer, path, MAX_BYTES).map_err(|error| match error {
        InputError::Unreadable(error) => Fault::Unreadable(error),
        InputError::NotAFile => Fault::NotAFile,
        InputError::TooLarge => Fault::TooLarge,
    })
}

/// The first write to new memory takes longer than reading a file into it, so all threads share that work.
fn empty_buffer(capacity: usize) -> Vec<u8> {
    const PAGE: usize = 4096;
    let pages = rayon::iter::repeat_n([0; PAGE], capacity / PAGE + 1);
    let mut bytes = pages.collect::<Vec<_>>().into_flattened();
    bytes.clear();
    bytes
}

/// Returns the first bytes of a regular file, decompressed.
pub fn first_bytes(path: &Path) -> Option<Vec<u8>> {
    let bytes = read_prefix(File::open(path).ok()?)?;
    if bytes.starts_with(GZIP_MAGIC) {
        read_prefix(MultiGzDecoder::new(File::open(path).ok()?))
    } else if bytes.starts_with(b"PK") {
        read_prefix(ZipArchive::new(File::open(path).ok()?).ok()?.by_index(0).ok()?)
    } else {
        Some(bytes)
    }
}

fn read_prefix(reader: impl Read) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(PREFIX_LENGTH).read_to_end(&mut bytes).ok()?;
    Some(bytes)
}

/// Decompresses gzip or zip data, which is recognised by its content and not by the file name.
pub fn decompress<'a>(bytes: &'a [u8], stop: &AtomicBool) -> Result<Cow<'a, [u8]>, Fault> {
    if bytes.starts_with(GZIP_MAGIC) {
        read_limited(MultiGzDecoder::new(bytes), MAX_BYTES, stop).map(Cow::Owned)
    } else if bytes.starts_with(b"PK\x03\x04") {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(bad_archive)?;
        if archive.len() != 1 {
            return Err(bad_archive("it is an archive of several files; unpack it first"));
        }
        read_limited(archive.by_index(0).map_err(bad_archive)?, MAX_BYTES, stop).map(Cow::Owned)
    } else {
        Ok(Cow::Borrowed(bytes))
    }
}

fn bad_archive(reason: impl ToString) -> Fault {
    Fault::BadArchive(reason.to_string())
}

/// Reads a decompressor to its end. Fails after `limit` bytes, or once `stop` is set.
pub(super) fn read_limited(
    reader: impl Read,
    limit: u64,
    stop: &AtomicBool,
) -> Result<Vec<u8>, Fault> {
    let bytes = read_within(Stoppable { reader, stop }, limit);
    check_cancelled(stop)?;
    bytes.map_err(|error| match error {
        InputError::Unreadable(error) => bad_archive(error),
        _ => Fault::TooLarge,
    })
}

/// A reader that fails once `stop` is set.
struct Stoppable<'a, R> {
    reader: R,
    stop: &'a AtomicBool,
}

impl<R: Read> Read for Stoppable<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        check_cancelled(self.stop).map_err(std::io::Error::other)?;
        self.reader.read(buffer)
    }
}
