//! The escapes of STEP strings.

/// The text that an escaped string stands for, on one line and without control characters.
pub fn unescaped(raw: &str) -> String {
    let raw = raw.replace(['\r', '\n'], "").replace("''", "'");
    let mut text = String::new();
    let mut rest = raw.as_str();
    while let Some((plain, escaped)) = rest.split_once('\\') {
        text.push_str(plain);
        let (decoded, after) = escape(escaped).unwrap_or(("\\".into(), escaped));
        text.push_str(&decoded);
        rest = after;
    }
    text.push_str(rest);
    text.replace(char::is_control, " ").trim().to_owned()
}

/// What the escape after a backslash stands for, and the text that follows it.
fn escape(text: &str) -> Option<(String, &str)> {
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
        "X" => Some((characters(numbers(rest.get(..2)?, 2)?)?, &rest[2..])),
        "S" => Some((characters(vec![u32::from(rest.get(..1)?.as_bytes()[0]) + 128])?, &rest[1..])),
        "X2" => {
            let (digits, rest) = rest.split_once("\\X0\\")?;
            let units: Vec<_> = numbers(digits, 4)?.into_iter().map(|unit| unit as u16).collect();
            Some((String::from_utf16_lossy(&units), rest))
        }
        "X4" => {
            let (digits, rest) = rest.split_once("\\X0\\")?;
            Some((characters(numbers(digits, 8)?)?, rest))
        }
        "PA" => Some((String::new(), rest)),
        _ => None,
    }
}
