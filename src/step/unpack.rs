//! Gets a file's bytes, unpacked, within the size limit.

use std::borrow::Cow;
use std::io::{Cursor, Read};
use std::path::Path;
use std::sync::atomic::AtomicBool;

use super::fault::{Fault, MOST_BYTES, unless_stopped};
use crate::text::{InputError, read_file, read_within};

pub fn file_bytes(path: &Path) -> Result<Vec<u8>, Fault> {
    read_file(path, MOST_BYTES).map_err(|error| match error {
        InputError::Unreadable(error) => Fault::Unreadable(error),
        InputError::NotAFile => Fault::NotAFile,
        InputError::TooLarge => Fault::TooLarge,
    })
}

/// The first bytes of a regular file, unpacked.
pub fn beginning(path: &Path) -> Option<Vec<u8>> {
    let first = |source: &mut dyn Read| {
        let mut bytes = Vec::new();
        source.take(4096).read_to_end(&mut bytes).ok().map(|_| bytes)
    };
    let open = || std::fs::File::open(path).ok();
    match first(&mut open()?)? {
        bytes if bytes.starts_with(&[0x1f, 0x8b]) => {
            first(&mut flate2::read::MultiGzDecoder::new(open()?))
        }
        bytes if bytes.starts_with(b"PK") => {
            first(&mut zip::ZipArchive::new(open()?).ok()?.by_index(0).ok()?)
        }
        bytes => Some(bytes),
    }
}

/// Unpacks gzip or zip, going by the content and not the name.
pub fn unpacked<'a>(bytes: &'a [u8], stop: &AtomicBool) -> Result<Cow<'a, [u8]>, Fault> {
    match bytes {
        [0x1f, 0x8b, ..] => {
            within(flate2::read::MultiGzDecoder::new(bytes), MOST_BYTES, stop).map(Cow::Owned)
        }
        [b'P', b'K', 3, 4, ..] => {
            let bad = |error: zip::result::ZipError| Fault::BadArchive(error.to_string());
            let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(bad)?;
            if archive.len() != 1 {
                return Err(Fault::BadArchive(
                    "it is an archive of several files; unpack it first".into(),
                ));
            }
            within(archive.by_index(0).map_err(bad)?, MOST_BYTES, stop).map(Cow::Owned)
        }
        _ => Ok(Cow::Borrowed(bytes)),
    }
}

pub(super) fn within(reader: impl Read, limit: u64, stop: &AtomicBool) -> Result<Vec<u8>, Fault> {
    let bytes = read_within(Stoppable { reader, stop }, limit);
    unless_stopped(stop)?;
    bytes.map_err(|error| match error {
        InputError::Unreadable(error) => Fault::BadArchive(error.to_string()),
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
        unless_stopped(self.stop).map_err(std::io::Error::other)?;
        self.reader.read(buffer)
    }
}
