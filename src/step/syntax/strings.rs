//! Decodes the escape sequences of STEP strings.

use encoding_rs::{self as pages, Encoding};

use crate::text::{decode, one_line};

/// The parts of ISO 8859 that `\PA\` to `\PI\` switch to.
const CODE_PAGES: [&Encoding; 9] = [
    pages::WINDOWS_1252,
    pages::ISO_8859_2,
    pages::ISO_8859_3,
    pages::ISO_8859_4,
    pages::ISO_8859_5,
    pages::ISO_8859_6,
    pages::ISO_8859_7,
    pages::ISO_8859_8,
    pages::WINDOWS_1254,
];

/// Decodes a STEP string into one line of text.
pub fn unescaped(raw: &str) -> String {
    let raw = raw.replace(['\r', '\n'], "").replace("''", "'");
    let mut text = String::new();
    let mut page = CODE_PAGES[0];
    let mut rest = raw.as_str();
    while let Some((plain, escaped)) = rest.split_once('\\') {
        text.push_str(plain);
        let (decoded, after) = decode_escape(escaped, &mut page).unwrap_or(("\\".into(), escaped));
        text.push_str(&decoded);
        rest = after;
    }
    text.push_str(rest);
    one_line(&text).trim().to_owned()
}

/// Reads a run of `\X\hh` escapes, starting at the first `hh`. Returns the bytes and the remaining text.
fn hex_bytes(mut text: &str) -> Option<(Vec<u8>, &str)> {
    let mut bytes = Vec::new();
    loop {
        bytes.push(u8::from_str_radix(text.get(..2)?, 16).ok()?);
        match text[2..].strip_prefix("\\X\\") {
            Some(next) => text = next,
            None => return Some((bytes, &text[2..])),
        }
    }
}

/// Decodes the escape that follows a backslash. Returns the decoded text and the remaining text.
fn decode_escape<'a>(text: &'a str, page: &mut &'static Encoding) -> Option<(String, &'a str)> {
    if let Some(rest) = text.strip_prefix('\\') {
        return Some(("\\".into(), rest));
    }
    let (code, rest) = text.split_once('\\')?;
    match code {
        "X" => hex_bytes(rest).map(|(bytes, rest)| (decode_bytes(bytes), rest)),
        "S" => {
            let byte = [rest.get(..1)?.as_bytes()[0] + 128];
            Some((page.decode_without_bom_handling(&byte).0.into_owned(), &rest[1..]))
        }
        "X2" => {
            let (digits, rest) = rest.split_once("\\X0\\")?;
            let units: Vec<_> =
                hex_numbers(digits, 4)?.into_iter().map(|unit| unit as u16).collect();
            Some((String::from_utf16_lossy(&units), rest))
        }
        "X4" => {
            let (digits, rest) = rest.split_once("\\X0\\")?;
            let characters: Option<String> =
                hex_numbers(digits, 8)?.into_iter().map(char::from_u32).collect();
            Some((characters?, rest))
        }
        "N" | "F" => Some((" ".into(), rest)),
        _ => {
            let &[b'P', letter @ b'A'..=b'I'] = code.as_bytes() else { return None };
            *page = CODE_PAGES[usize::from(letter - b'A')];
            Some((String::new(), rest))
        }
    }
}

/// Decodes the bytes of `\X\` escapes. They should be Latin-1, but exporters write their own code page,
/// so the encoding is guessed. One or two bytes that are not UTF-8 are too few for a guess.
fn decode_bytes(bytes: Vec<u8>) -> String {
    match bytes[..] {
        [_] | [_, _] if std::str::from_utf8(&bytes).is_err() => {
            bytes.into_iter().map(char::from).collect()
        }
        _ => decode(&bytes).into_owned(),
    }
}

/// Reads hexadecimal numbers of `width` digits each.
fn hex_numbers(digits: &str, width: usize) -> Option<Vec<u32>> {
    let chunks = digits.as_bytes().chunks(width);
    chunks.map(|chunk| u32::from_str_radix(std::str::from_utf8(chunk).ok()?, 16).ok()).collect()
}
