//! Bytes to text, whichever way the file was saved.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes by the byte-order mark if there is one, else as UTF-16 if the bytes look like it, else as
/// UTF-8 if they are valid, else in the code page that its words suggest. Valid UTF-8 is borrowed.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    if let Some((encoding, mark)) = Encoding::for_bom(bytes) {
        return encoding.decode_without_bom_handling(&bytes[mark..]).0;
    }
    if let Some(encoding) = unmarked_utf16(bytes) {
        return encoding.decode_without_bom_handling(bytes).0;
    }
    match std::str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) if is_mostly_utf8(bytes) => String::from_utf8_lossy(bytes),
        Err(_) => code_page(bytes).decode_without_bom_handling(bytes).0,
    }
}

/// One stray byte must not garble every other name.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut good, mut bad) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        good += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        bad += chunk.invalid().len();
    }
    good > 2 * bad
}

fn code_page(bytes: &[u8]) -> &'static Encoding {
    const ENOUGH_WORDS: usize = 2000;
    let words = bytes.split(|&byte| byte < b'0' || byte == b';').filter(|word| !word.is_ascii());
    let words: Vec<_> = words.take(ENOUGH_WORDS).collect();
    // A few signs such as Ø, ° and µ, or a few umlauts, are too little to judge by.
    let is_western = |word: &&[u8]| {
        let foreign = word.iter().filter(|byte| !byte.is_ascii()).count();
        let is_lead_byte = |byte: &u8| matches!(byte, 0x81..=0x83 | 0x88..=0x90 | 0x9d);
        (foreign == 1 || 2 * foreign < word.len()) && !word.iter().any(is_lead_byte)
    };
    let in_prose = words.iter().filter(|word| word.len() > 3 && word[0].is_ascii_alphabetic());
    if words.iter().all(is_western) && in_prose.count() < 4 {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&words.join(&b' '), false);
    detector.feed(b" ", true);
    detector.guess(None, Utf8Detection::Deny)
}

/// Digits and separators have a zero byte in UTF-16, always on the same side. No other text has any.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(512)];
    let zeros = |side: usize| start.chunks_exact(2).filter(|pair| pair[side] == 0).count();
    let (first, second) = (zeros(0), zeros(1));
    let enough = (start.len() / 8).max(1);
    if second >= enough && second > 4 * first {
        Some(UTF_16LE)
    } else if first >= enough && first > 4 * second {
        Some(UTF_16BE)
    } else {
        None
    }
}
