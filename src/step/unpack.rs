//! Gets a file's bytes, unpacked, within the size limit.

use std::borrow::Cow;
use std::io::{Cursor, Read};
use std::path::Path;

use super::fault::{Fault, MOST_BYTES};

pub fn file_bytes(path: &Path) -> Result<Vec<u8>, Fault> {
    // Opening a pipe or a device could wait for ever.
    let metadata = std::fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(Fault::NotAFile);
    }
    if metadata.len() > MOST_BYTES {
        return Err(Fault::TooLarge);
    }
    Ok(std::fs::read(path)?)
}

/// Unpacks gzip or zip, going by the content and not the name.
pub fn unpacked(bytes: &[u8]) -> Result<Cow<'_, [u8]>, Fault> {
    match bytes {
        [0x1f, 0x8b, ..] => {
            within(flate2::read::MultiGzDecoder::new(bytes), MOST_BYTES).map(Cow::Owned)
        }
        [b'P', b'K', 3, 4, ..] => {
            let bad = |error: zip::result::ZipError| Fault::BadArchive(error.to_string());
            let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(bad)?;
            if archive.len() != 1 {
                return Err(Fault::BadArchive(
                    "it is an archive of several files; unpack it first".into(),
                ));
            }
            within(archive.by_index(0).map_err(bad)?, MOST_BYTES).map(Cow::Owned)
        }
        _ => Ok(Cow::Borrowed(bytes)),
    }
}

pub(super) fn within(reader: impl Read, limit: u64) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::new();
    reader
        .take(limit + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| Fault::BadArchive(error.to_string()))?;
    if bytes.len() as u64 > limit { Err(Fault::TooLarge) } else { Ok(bytes) }
}
