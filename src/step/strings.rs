//! The escapes of STEP strings.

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

/// The text that an escaped string stands for, on one line.
pub fn unescaped(raw: &str) -> String {
    let raw = raw.replace(['\r', '\n'], "").replace("''", "'");
    let (mut text, mut page) = (String::new(), CODE_PAGES[0]);
    let mut rest = raw.as_str();
    while let Some((plain, escaped)) = rest.split_once('\\') {
        text.push_str(plain);
        let (decoded, after) = escape(escaped, &mut page).unwrap_or(("\\".into(), escaped));
        text.push_str(&decoded);
        rest = after;
    }
    text.push_str(rest);
    one_line(&text).trim().to_owned()
}

/// The bytes of a run of `\X\` escapes, from after the first, and the text that follows it.
fn bytes(mut text: &str) -> Option<(Vec<u8>, &str)> {
    let mut bytes = Vec::new();
    loop {
        bytes.push(u8::from_str_radix(text.get(..2)?, 16).ok()?);
        match text[2..].strip_prefix("\\X\\") {
            Some(next) => text = next,
            None => return Some((bytes, &text[2..])),
        }
    }
}

/// What the escape after a backslash stands for, and the text that follows it.
fn escape<'a>(text: &'a str, page: &mut &'static Encoding) -> Option<(String, &'a str)> {
    if let Some(rest) = text.strip_prefix('\\') {
        return Some(("\\".into(), rest));
    }
    let (code, rest) = text.split_once('\\')?;
    let numbers = |digits: &str, width: usize| -> Option<Vec<u32>> {
        let number = |chunk| u32::from_str_radix(std::str::from_utf8(chunk).ok()?, 16).ok();
        digits.as_bytes().chunks(width).map(number).collect()
    };
    let characters =
        |numbers: Vec<u32>| numbers.into_iter().map(char::from_u32).collect::<Option<String>>();
    match code {
        // These should be Latin-1, but exporters put the bytes of their own code page here.
        "X" => bytes(rest).map(|(bytes, rest)| match bytes[..] {
            [_] | [_, _] if std::str::from_utf8(&bytes).is_err() => {
                (bytes.into_iter().map(char::from).collect(), rest)
            }
            _ => (decode(&bytes).into_owned(), rest),
        }),
        "S" => {
            let byte = [rest.get(..1)?.as_bytes()[0] + 128];
            Some((page.decode_without_bom_handling(&byte).0.into_owned(), &rest[1..]))
        }
        "X2" => {
            let (digits, rest) = rest.split_once("\\X0\\")?;
            let units: Vec<_> = numbers(digits, 4)?.into_iter().map(|unit| unit as u16).collect();
            Some((String::from_utf16_lossy(&units), rest))
        }
        "X4" => {
            let (digits, rest) = rest.split_once("\\X0\\")?;
            Some((characters(numbers(digits, 8)?)?, rest))
        }
        "N" | "F" => Some((" ".into(), rest)),
        _ => {
            let &[b'P', letter @ b'A'..=b'I'] = code.as_bytes() else { return None };
            *page = CODE_PAGES[usize::from(letter - b'A')];
            Some((String::new(), rest))
        }
    }
}
