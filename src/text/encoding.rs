//! Decodes bytes to text, detecting the encoding.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes by the byte-order mark if there is one, else as UTF-16 if the bytes look like it, else as
/// UTF-8 if they are valid, else in the code page that the words suggest. Valid UTF-8 is borrowed.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    if let Some((encoding, bom_length)) = Encoding::for_bom(bytes) {
        return encoding.decode_without_bom_handling(&bytes[bom_length..]).0;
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

/// Whether valid non-ASCII characters outnumber invalid bytes by more than two to one. One corrupt
/// byte in a UTF-8 file must not garble every other name.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut valid_characters, mut invalid_bytes) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid_characters += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid_bytes += chunk.invalid().len();
    }
    valid_characters > 2 * invalid_bytes
}

/// Guesses a legacy code page from the words that are not ASCII.
fn code_page(bytes: &[u8]) -> &'static Encoding {
    /// More words than this cost time and do not improve the guess.
    const MAX_WORDS: usize = 2000;
    /// The detector needs this many real words. A few signs such as Ø, ° and µ, or a few umlauts, are
    /// too little to judge by.
    const MIN_REAL_WORDS: usize = 4;
    /// A real word begins with a letter and has at least this many bytes.
    const MIN_WORD_LENGTH: usize = 4;
    let words = bytes.split(|&byte| byte < b'0' || byte == b';').filter(|word| !word.is_ascii());
    let words: Vec<_> = words.take(MAX_WORDS).collect();
    let real_words =
        words.iter().filter(|word| word.len() >= MIN_WORD_LENGTH && word[0].is_ascii_alphabetic());
    if words.iter().all(|word| looks_western(word)) && real_words.count() < MIN_REAL_WORDS {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&words.join(&b' '), false);
    detector.feed(b" ", true);
    detector.guess(None, Utf8Detection::Deny)
}

/// Whether the word is mostly ASCII, and has no byte that is rare in Windows-1252 but begins a
/// character in East Asian code pages.
fn looks_western(word: &[u8]) -> bool {
    let non_ascii = word.iter().filter(|byte| !byte.is_ascii()).count();
    let has_lead_byte = word.iter().any(|byte| matches!(byte, 0x81..=0x83 | 0x88..=0x90 | 0x9d));
    (non_ascii == 1 || 2 * non_ascii < word.len()) && !has_lead_byte
}

/// Detects UTF-16 without a byte-order mark. Each ASCII character has a zero byte there, always on
/// the same side, and text in other encodings has none.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    const BYTES_EXAMINED: usize = 512;
    /// At least one byte in this many must be zero.
    const BYTES_PER_ZERO: usize = 8;
    /// One side must have more than this many times the zeros of the other.
    const MIN_RATIO: usize = 4;
    let start = &bytes[..bytes.len().min(BYTES_EXAMINED)];
    let [first, second] = [0, 1].map(|i| start.chunks_exact(2).filter(|pair| pair[i] == 0).count());
    let min_zeros = (start.len() / BYTES_PER_ZERO).max(1);
    if second >= min_zeros && second > MIN_RATIO * first {
        Some(UTF_16LE)
    } else if first >= min_zeros && first > MIN_RATIO * second {
        Some(UTF_16BE)
    } else {
        None
    }
}
