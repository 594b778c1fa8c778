//! Range checks shared by cutters and settings.

use std::ops::RangeInclusive;

/// The valid ramp angles, in degrees. At zero, a ramp would never get down.
pub const RAMP_ANGLE_RANGE: RangeInclusive<f64> = 0.1..=90.0;

/// A figure of a cutter or of the settings that is out of range. The first field names the figure.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum InvalidValue {
    /// The value is zero, negative or not finite.
    #[error("the {0} must be a number above zero, but is {1}")]
    NotPositive(&'static str, f64),
    /// The value is negative or not finite.
    #[error("the {0} must be zero or more, but is {1}")]
    Negative(&'static str, f64),
    /// The value lies outside the range that makes sense.
    #[error("the {name} must be from {least} to {most}, but is {value}")]
    OutOfRange { name: &'static str, value: f64, least: f64, most: f64 },
    /// Passes so far apart would leave ridges between them.
    #[error(
        "the stepover must be at most the whole diameter, but is {0} times it; for a percentage, write {0}%"
    )]
    StepoverExceedsDiameter(f64),
}

/// Checks that a value is finite and above zero. An absent value passes.
pub fn positive(name: &'static str, value: impl Into<Option<f64>>) -> Result<(), InvalidValue> {
    match value.into() {
        Some(value) if !value.is_finite() || value <= 0.0 => {
            Err(InvalidValue::NotPositive(name, value))
        }
        _ => Ok(()),
    }
}

/// Checks that a value is finite and zero or more. An absent value passes.
pub fn not_negative(name: &'static str, value: impl Into<Option<f64>>) -> Result<(), InvalidValue> {
    match value.into() {
        Some(value) if !value.is_finite() || value < 0.0 => {
            Err(InvalidValue::Negative(name, value))
        }
        _ => Ok(()),
    }
}

/// Checks that a value lies in a range. An absent value passes.
pub fn within(
    name: &'static str,
    value: impl Into<Option<f64>>,
    range: RangeInclusive<f64>,
) -> Result<(), InvalidValue> {
    match value.into() {
        Some(value) if !range.contains(&value) => {
            Err(InvalidValue::OutOfRange { name, value, least: *range.start(), most: *range.end() })
        }
        _ => Ok(()),
    }
}
