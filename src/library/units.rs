//! Works out whether a library's diameters are in mm or inches, and catches those in the wrong unit.

use std::ops::RangeInclusive;

use super::description;
use crate::cutter::Cutter;
use crate::text::Unit;

/// Most end mills are under this many inches and over this many mm, so the number separates the units.
const INCH_MM_BOUNDARY: f64 = 0.8;
/// The diameters of ordinary end mills, in mm: up to two inches.
const ORDINARY_DIAMETERS: RangeInclusive<f64> = INCH_MM_BOUNDARY..=50.8;
/// How far a quotient may be from a whole number by rounding.
const MULTIPLE_TOLERANCE: f64 = 1e-6;

/// Guesses the unit of diameters that state none. Each comes with its tool's description.
///
/// If most of the descriptions reveal the unit, they decide. Otherwise the median diameter does.
pub fn guess_unit(tools: Vec<(f64, String)>) -> Unit {
    let described: Vec<_> =
        tools.iter().map(|(diameter, text)| description::unit_of(*diameter, text)).collect();
    for unit in [Unit::Millimetre, Unit::Inch] {
        let votes = described.iter().filter(|&&vote| vote == Some(unit)).count();
        if 2 * votes > tools.len() {
            return unit;
        }
    }
    let mut diameters: Vec<_> = tools.into_iter().map(|(diameter, _)| diameter).collect();
    diameters.retain(|&diameter| diameter > 0.0);
    diameters.sort_by(f64::total_cmp);
    let median = diameters.get(diameters.len().saturating_sub(1) / 2);
    let is_small = median.is_some_and(|&median| median < INCH_MM_BOUNDARY);
    // A set of metric micro end mills is small too, but comes in whole tenths. Halves may be inches.
    let is_tiny_metric = are_multiples(&diameters, 0.1) && !are_multiples(&diameters, 0.5);
    if is_small && !is_tiny_metric { Unit::Inch } else { Unit::Millimetre }
}

fn are_multiples(values: &[f64], step: f64) -> bool {
    values.iter().all(|value| (value / step - (value / step).round()).abs() < MULTIPLE_TOLERANCE)
}

/// Fails if the size in a cutter's name shows that its diameter is in the wrong unit.
///
/// The name may also give the shank diameter or the flute length, so only a diameter outside the
/// ordinary range is refused.
pub fn check_unit_against_name(cutter: &Cutter) -> Result<(), String> {
    let sizes = description::sizes(&cutter.name);
    if ORDINARY_DIAMETERS.contains(&cutter.diameter) || is_among(cutter.diameter, &sizes) {
        return Ok(());
    }
    for likely in [Unit::Inch.of_mm(cutter.diameter), Unit::Inch.to_mm(cutter.diameter)] {
        if is_among(likely, &sizes) && ORDINARY_DIAMETERS.contains(&likely) {
            let [stated, likely] = [cutter.diameter, likely].map(|mm| Unit::Millimetre.length(mm));
            return Err(format!(
                "its diameter reads as {stated}, but its name says {likely}; check its unit"
            ));
        }
    }
    Ok(())
}

fn is_among(diameter: f64, sizes: &[f64]) -> bool {
    sizes.iter().any(|&size| description::is_about(size, diameter))
}
