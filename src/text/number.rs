//! Numbers and lengths as people type them.

use super::Unit;

/// Why a typed value cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NumberError {
    /// There is nothing but white space.
    #[error("no value is given")]
    ValueIsEmpty,
    /// The text is no finite number.
    #[error("\"{0}\" is not a number")]
    NotANumber(String),
    /// The text is a number, but no count.
    #[error("\"{0}\" is not a whole number of zero or more")]
    NotACount(String),
    /// The text is no finite length in a known unit.
    #[error("\"{0}\" is not a length such as 6, 6.35 mm or 1/4 in")]
    NotALength(String),
}

/// Reads a finite number with a decimal point or comma: `6.35`, `6,35`, `5e-3`, `1.234,5`, `12 000`.
///
/// A lone comma or point is always the decimal mark, so `3,175` is a little over three.
pub fn parse_number(text: &str) -> Result<f64, NumberError> {
    let text = filled(text)?;
    decimal(text).ok_or_else(|| NumberError::NotANumber(text.to_owned()))
}

/// No spindle turns slower, in revolutions a minute.
pub const LEAST_RPM: f64 = 100.0;
/// No machine accelerates slower, in mm/s².
pub const LEAST_ACCELERATION: f64 = 20.0;

/// No end mill feeds slower, in mm/min.
pub const LEAST_FEED: f64 = 20.0;
/// No cutting speed in m/min, and no tool life in minutes, is less.
pub const LEAST_SPEED_OR_LIFE: f64 = 3.0;

/// Whether the text has one mark and three digits after it, as both 1,200 and 3,175 have.
pub fn may_be_thousands(text: &str) -> bool {
    let digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    text.trim().split_once(['.', ',']).is_some_and(|(before, after)| {
        (1..=3).contains(&before.len())
            && !before.starts_with('0')
            && after.len() == 3
            && digits(before)
            && digits(after)
    })
}

/// Reads a figure that is never under `least`, so that `12,000` cannot mean twelve.
pub fn parse_large(text: &str, least: f64) -> Result<f64, NumberError> {
    let value = parse_number(text)?;
    Ok(if value < least && may_be_thousands(text) { (value * 1000.0).round() } else { value })
}

/// Reads a whole number. `1,000` is a thousand.
pub fn parse_count(text: &str) -> Result<u32, NumberError> {
    let value = parse_large(text, f64::INFINITY)?;
    let count = Some(value as u32).filter(|&count| f64::from(count) == value);
    count.ok_or_else(|| NumberError::NotACount(text.trim().to_owned()))
}

/// Reads a fraction, written as `0.4` or as `40%`.
pub fn parse_share(text: &str) -> Result<f64, NumberError> {
    match text.trim().strip_suffix('%') {
        Some(percent) => Ok(parse_number(percent)? / 100.0),
        None => parse_number(text),
    }
}

/// Reads a feed and gives it in mm/min: `800`, `1,200 mm/min`, `30 ipm`.
pub fn parse_feed(text: &str, default: Unit) -> Result<f64, NumberError> {
    let text = text.trim().to_lowercase();
    let mm = ["mm/min", "mmpm", "mm"].map(|suffix| (suffix, Unit::Millimetre));
    let inch = ["in/min", "inpm", "ipm", "in", "\""].map(|suffix| (suffix, Unit::Inch));
    if let Some(metres) = text.strip_suffix("m/min").filter(|rest| !rest.ends_with('m')) {
        return parse_number(metres).map(|feed| 1000.0 * feed);
    }
    let mut suffixes = mm.into_iter().chain(inch);
    let own = suffixes.find_map(|(suffix, unit)| Some((text.strip_suffix(suffix)?, unit)));
    let (number, unit) = own.unwrap_or((&text, default));
    parse_large(number, unit.of_mm(LEAST_FEED)).map(|feed| unit.to_mm(feed))
}

/// Whether a length is written as a fraction, which only inches are.
pub fn is_fraction(text: &str) -> bool {
    spell_out_fractions(text).contains('/')
}

/// Reads a length and gives it in mm: `6`, `6,35 mm`, `1/4"`, `1 1/4 in`, `1-1/4"`, `½"`, `Ø6`, `1 cm`.
///
/// A value that names no unit is in `default`, unless it is a fraction: that is in inches.
pub fn parse_length(text: &str, default: Unit) -> Result<f64, NumberError> {
    let (value, unit) = parse_measure(text)?;
    let mm = unit.unwrap_or(if is_fraction(text) { Unit::Inch } else { default }).to_mm(value);
    if mm.is_finite() { Ok(mm) } else { Err(NumberError::NotALength(text.trim().to_owned())) }
}

/// Reads a length as its number and the unit it names, if any. Other metric units become mm.
pub fn parse_measure(text: &str) -> Result<(f64, Option<Unit>), NumberError> {
    let text = filled(text)?;
    measure(text).or_else(|| sum(text)).ok_or_else(|| NumberError::NotALength(text.to_owned()))
}

fn filled(text: &str) -> Result<&str, NumberError> {
    Some(text.trim()).filter(|text| !text.is_empty()).ok_or(NumberError::ValueIsEmpty)
}

/// FreeCAD writes a long length in inches as a sum: `1" + 1/4"`, or `1' 2" + 1/4"`.
fn sum(text: &str) -> Option<(f64, Option<Unit>)> {
    let text = text.replace("' ", "'+");
    let terms = text.split('+').filter(|term| !term.trim().is_empty());
    let inches = terms.map(|term| measure(term).filter(|term| term.1 == Some(Unit::Inch)));
    let inches: Vec<_> = inches.collect::<Option<_>>()?;
    (inches.len() > 1).then(|| (inches.iter().map(|term| term.0).sum(), Some(Unit::Inch)))
}

fn measure(text: &str) -> Option<(f64, Option<Unit>)> {
    let text = spell_out_fractions(text.trim_start_matches(['Ø', 'ø', '⌀', '∅', 'Φ', 'φ']));
    let (number, suffix) = text.split_at(text.rfind(|c: char| c.is_ascii_digit())? + 1);
    let suffix = suffix.strip_prefix('.').unwrap_or(suffix).trim().to_lowercase();
    let (scale, unit) = match suffix.as_str() {
        "" => (1.0, None),
        "µm" | "μm" | "um" => (0.001, Some(Unit::Millimetre)),
        "cm" => (10.0, Some(Unit::Millimetre)),
        "m" => (1000.0, Some(Unit::Millimetre)),
        "'" | "ft" => (12.0, Some(Unit::Inch)),
        "thou" => (0.001, Some(Unit::Inch)),
        word => (1.0, Some(Unit::named(word)?)),
    };
    let number = number.trim();
    let value = scale * if number.contains('/') { fraction(number)? } else { decimal(number)? };
    value.is_finite().then_some((value, unit))
}

fn spell_out_fractions(text: &str) -> String {
    let signs = [
        ('½', " 1/2"),
        ('¼', " 1/4"),
        ('¾', " 3/4"),
        ('⅛', " 1/8"),
        ('⅜', " 3/8"),
        ('⅝', " 5/8"),
        ('⅞', " 7/8"),
        ('⁄', "/"),
    ];
    signs.iter().fold(text.to_owned(), |text, (sign, spelt)| text.replace(*sign, spelt))
}

/// `3/8`, `1 3/8` or `1-3/8`.
fn fraction(text: &str) -> Option<f64> {
    let whole_number = |text: &str| text.trim().parse::<u32>().ok().map(f64::from);
    let (sign, text) = text.strip_prefix(['-', '−']).map_or((1.0, text), |rest| (-1.0, rest));
    let (above, below) = text.split_once('/')?;
    let above = above.trim();
    let (whole, above) =
        above.rsplit_once(|c: char| c == '-' || c.is_whitespace()).unwrap_or(("0", above));
    let whole = whole_number(whole.trim_end_matches([' ', '-']))?;
    Some(sign * (whole + whole_number(above)? / whole_number(below)?))
}

fn decimal(text: &str) -> Option<f64> {
    let text = text.replace('−', "-");
    let mark = text.rfind(['.', ',']).filter(|&at| text.matches(&text[at..=at]).count() == 1);
    let (whole, decimals) = mark.map_or((text.as_str(), None), |at| (&text[..at], Some(at + 1)));
    let mut plain = ungrouped(whole)?;
    if let Some(at) = decimals {
        plain = format!("{plain}.{}", &text[at..]);
    }
    plain.parse::<f64>().ok().filter(|value| value.is_finite())
}

/// Takes out thousands separators, which must stand before groups of exactly three digits.
fn ungrouped(whole: &str) -> Option<String> {
    let groups: Vec<&str> =
        whole.split(|c: char| matches!(c, '.' | ',' | '\'' | '’') || c.is_whitespace()).collect();
    let (first, rest) = groups.split_first()?;
    let leads = (1..=3).contains(&first.trim_start_matches(['-', '+']).len());
    let threes = rest.iter().all(|g| g.len() == 3 && g.bytes().all(|b| b.is_ascii_digit()));
    (rest.is_empty() || (leads && threes)).then(|| groups.concat())
}
