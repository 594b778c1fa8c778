//! Reads the sizes, angles and flute counts that shops write into a tool's name.

use crate::text::{Unit, is_inch_fraction, parse_measure};

/// A reground tool differs from its nominal size by up to this fraction.
const REGRIND_FRACTION: f64 = 0.03;
/// The longest word after a number that is taken as its unit, in bytes: `inch`.
const MAX_UNIT_LENGTH: usize = 4;
/// A larger number before an "F" is taken to be something other than a flute count.
const MAX_FLUTES: u32 = 12;

/// A number in a description, with the words around it, in lower case.
struct NumberToken {
    /// The letters directly before the number: the `r` of `R0.5`.
    prefix: String,
    number: String,
    /// The word or unit sign after the number, with or without a space.
    suffix: String,
}

fn number_tokens(description: &str) -> Vec<NumberToken> {
    let text: Vec<char> = description.to_lowercase().chars().collect();
    let mut tokens = Vec::new();
    let mut start = 0;
    while start < text.len() {
        let length = (start..text.len()).take_while(|&i| is_part_of_number(&text, i)).count();
        if length > 0 {
            let prefix_length =
                text[..start].iter().rev().take_while(|c| c.is_alphabetic()).count();
            let rest = text[start + length..].iter().skip_while(|c| **c == ' ');
            tokens.push(NumberToken {
                prefix: text[start - prefix_length..start].iter().collect(),
                number: text[start..start + length].iter().collect(),
                suffix: rest.take_while(|c| c.is_alphabetic() || "\"″°º".contains(**c)).collect(),
            });
        }
        start += length.max(1);
    }
    tokens
}

/// Whether the character at `index` is a digit, or punctuation inside a number.
fn is_part_of_number(text: &[char], index: usize) -> bool {
    let follows_digit = index > 0 && text[index - 1].is_ascii_digit();
    let precedes_digit = text.get(index + 1).is_some_and(char::is_ascii_digit);
    match text[index] {
        '0'..='9' => true,
        '.' => precedes_digit,
        ',' | '/' => follows_digit && precedes_digit,
        // As in 1-1/4.
        '-' => follows_digit && precedes_digit && text.get(index + 2) == Some(&'/'),
        _ => false,
    }
}

impl NumberToken {
    /// Returns the length in mm, if the token has a unit or is a fraction of an inch.
    fn length(&self) -> Option<f64> {
        let stated = Unit::named(&self.suffix).filter(|_| self.suffix.len() <= MAX_UNIT_LENGTH);
        let is_inches = is_inch_fraction(&self.number) && !self.number.contains(['.', ',']);
        let unit = stated.or(is_inches.then_some(Unit::Inch))?;
        Some(unit.to_mm(parse_measure(&self.number).ok()?.0))
    }

    fn corner_radius(&self) -> Option<f64> {
        const RADIUS_WORDS: [&str; 5] = ["r", "cr", "xr", "rad", "radius"];
        let is_radius = RADIUS_WORDS.contains(&self.prefix.as_str())
            || RADIUS_WORDS.contains(&self.suffix.as_str());
        // Larger whole numbers mean something else: R8 is a collet.
        let is_small = self.number.contains(['.', ',', '/'])
            || ["1", "2", "3"].contains(&self.number.as_str());
        let (radius, _) = parse_measure(&self.number).ok()?;
        (radius > 0.0 && is_small && is_radius).then_some(radius)
    }

    /// If the description mentions a helix, 60° is taken as the helix angle.
    fn point_angle(&self, mentions_helix: bool) -> Option<f64> {
        let is_degrees = ["°", "º", "deg", "grad"].iter().any(|sign| self.suffix.starts_with(sign));
        let is_standard = ["60", "82", "90", "100", "118", "120"].contains(&self.number.as_str());
        let is_helix_angle = mentions_helix && self.number == "60";
        let is_point_angle = is_standard && ((is_degrees && !is_helix_angle) || self.prefix == "v");
        self.number.parse().ok().filter(|_| is_point_angle)
    }
}

/// Returns, in mm, the lengths whose unit the description makes clear: `6mm`, `.25 in`, `1/4`.
pub fn sizes(description: &str) -> Vec<f64> {
    number_tokens(description).iter().filter_map(NumberToken::length).collect()
}

/// Whether a diameter is the nominal size, allowing for regrinding.
pub fn is_about(nominal: f64, diameter: f64) -> bool {
    (diameter - nominal).abs() <= REGRIND_FRACTION * nominal
}

/// Finds the unit that makes a unitless diameter match the size in the description.
pub fn unit_of(diameter: f64, description: &str) -> Option<Unit> {
    // Descriptions give the diameter before any other length.
    let nominal = *sizes(description).first()?;
    [Unit::Millimetre, Unit::Inch].into_iter().find(|unit| is_about(nominal, unit.to_mm(diameter)))
}

/// Finds a corner radius, in whatever unit it is written: `R0.5`, `.015cr`, `0.5R`.
pub fn corner_radius(description: &str) -> Option<f64> {
    number_tokens(description).iter().find_map(NumberToken::corner_radius)
}

/// Finds a point angle in degrees: `60°`, `90 deg`, `V90`.
pub fn point_angle(description: &str) -> Option<f64> {
    let lower = description.to_lowercase();
    let mentions_helix = ["helix", "drall", "spiral"].iter().any(|word| lower.contains(word));
    number_tokens(description).iter().find_map(|token| token.point_angle(mentions_helix))
}

/// Finds the number of flutes in "3 flute", "2fl", "single flute" or "4-Schneider".
pub fn flutes_in(description: &str) -> Option<u32> {
    let lower = description.to_lowercase();
    let words: Vec<&str> =
        lower.split([' ', '-', ',', '_']).filter(|word| !word.is_empty()).collect();
    (0..words.len()).find_map(|i| flute_count(words[i], words.get(i + 1).copied().unwrap_or("")))
}

/// Reads a count at the start of `word`, if the rest of that word or the next one means "flutes".
fn flute_count(word: &str, next_word: &str) -> Option<u32> {
    const FLUTE_WORDS: [&str; 8] =
        ["f", "fl", "flt", "flute", "flutes", "schneider", "schneiden", "schneidig"];
    let rest = word.trim_start_matches(|c: char| c.is_ascii_digit());
    let count = if word == "single" { 1 } else { word[..word.len() - rest.len()].parse().ok()? };
    let noun = if rest.is_empty() || rest == "single" { next_word } else { rest };
    (FLUTE_WORDS.contains(&noun) && (1..=MAX_FLUTES).contains(&count)).then_some(count)
}
