//! The figures that shops write into a tool's name.

use crate::text::{Unit, is_fraction, parse_measure};

/// A number in a description, in lower case, with the letters that touch it or follow it.
struct Figure {
    before: String,
    number: String,
    after: String,
}

fn figures(description: &str) -> Vec<Figure> {
    let text: Vec<char> = description.to_lowercase().chars().collect();
    let is_digit = |at: usize| text.get(at).is_some_and(char::is_ascii_digit);
    let is_joint = |at: usize| match text[at] {
        '.' => is_digit(at + 1),
        ',' | '/' => at > 0 && is_digit(at - 1) && is_digit(at + 1),
        // As in 1-1/4.
        '-' => at > 0 && is_digit(at - 1) && is_digit(at + 1) && text.get(at + 2) == Some(&'/'),
        _ => false,
    };
    let (mut figures, mut at) = (Vec::new(), 0);
    while at < text.len() {
        let length = (at..text.len()).take_while(|&i| is_digit(i) || is_joint(i)).count();
        if length > 0 {
            let word = text[..at].iter().rev().take_while(|c| c.is_alphabetic()).count();
            let rest = text[at + length..].iter().skip_while(|c| **c == ' ');
            figures.push(Figure {
                before: text[at - word..at].iter().collect(),
                number: text[at..at + length].iter().collect(),
                after: rest.take_while(|c| c.is_alphabetic() || "\"″°º".contains(**c)).collect(),
            });
        }
        at += length.max(1);
    }
    figures
}

/// The lengths in mm that a description gives with their unit: `6mm`, `.25 in`, `1/4`.
pub fn sizes(description: &str) -> Vec<f64> {
    let size = |figure: Figure| {
        let named = Unit::named(&figure.after).filter(|_| figure.after.len() < 5);
        let is_inches = is_fraction(&figure.number) && !figure.number.contains(['.', ',']);
        let unit = named.or(is_inches.then_some(Unit::Inch))?;
        Some(unit.to_mm(parse_measure(&figure.number).ok()?.0))
    };
    figures(description).into_iter().filter_map(size).collect()
}

/// Whether a diameter is the named size, or that size reground.
pub fn is_about(size: f64, diameter: f64) -> bool {
    (diameter - size).abs() <= 0.03 * size
}

/// The unit in which a bare diameter is a size that the description names.
pub fn unit_of(bare: f64, description: &str) -> Option<Unit> {
    let units = [Unit::Millimetre, Unit::Inch];
    // The diameter is named before any length.
    let first = *sizes(description).first()?;
    units.into_iter().find(|unit| is_about(first, unit.to_mm(bare)))
}

/// The corner radius that it gives, with no unit: `R0.5`, `.015cr`, `0.5R`. An R8 is a collet.
pub fn corner_radius(description: &str) -> Option<f64> {
    figures(description).iter().find_map(|Figure { before, number, after }| {
        let is_radius = |word: &str| ["r", "cr", "xr", "rad", "radius"].contains(&word);
        let is_small =
            number.contains(['.', ',', '/']) || ["1", "2", "3"].contains(&number.as_str());
        let (radius, _) = parse_measure(number).ok()?;
        (radius > 0.0 && is_small && (is_radius(before) || is_radius(after))).then_some(radius)
    })
}

/// The angle of a point that it gives: `60°`, `90 deg`, `V90`.
pub fn point_angle(description: &str) -> Option<f64> {
    let is_helix =
        ["helix", "drall", "spiral"].iter().any(|word| description.to_lowercase().contains(word));
    figures(description).iter().find_map(|Figure { before, number, after }| {
        let is_degrees = ["°", "º", "deg", "grad"].iter().any(|sign| after.starts_with(sign));
        let is_point = ["60", "82", "90", "100", "118", "120"].contains(&number.as_str());
        let is_angle = is_point && ((is_degrees && !(is_helix && number == "60")) || before == "v");
        number.parse().ok().filter(|_| is_angle)
    })
}

/// The count in "3 flute", "2fl", "single flute" or "4-Schneider".
pub fn flutes_in(description: &str) -> Option<u32> {
    let lower = description.to_lowercase();
    let tokens: Vec<&str> = lower.split([' ', '-', ',', '_']).filter(|t| !t.is_empty()).collect();
    let means_flutes = |word: &str| {
        matches!(
            word,
            "f" | "fl" | "flt" | "flute" | "flutes" | "schneider" | "schneiden" | "schneidig"
        )
    };
    tokens.iter().enumerate().find_map(|(index, token)| {
        let rest = token.trim_start_matches(|c: char| c.is_ascii_digit());
        let next = tokens.get(index + 1).copied().unwrap_or("");
        let count =
            if *token == "single" { 1 } else { token[..token.len() - rest.len()].parse().ok()? };
        let word = if rest.is_empty() || rest == "single" { next } else { rest };
        (means_flutes(word) && (1..=12).contains(&count)).then_some(count)
    })
}
