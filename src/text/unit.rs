//! The units for input and display. Everything inside the program is in millimetres.

use serde::{Deserialize, Serialize};

/// A unit of length.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Unit {
    /// Millimetres.
    #[default]
    #[serde(rename = "mm")]
    Millimetre,
    /// Inches of 25.4 mm.
    #[serde(rename = "inch")]
    Inch,
}

impl Unit {
    /// The unit that a word such as `mm`, `inches` or `imperial` names, in any case.
    pub fn named(word: &str) -> Option<Self> {
        match word.trim().trim_end_matches('.').to_lowercase().as_str() {
            "mm" | "millimeter" | "millimeters" | "millimetre" | "millimetres" | "metric" => {
                Some(Self::Millimetre)
            }
            "in" | "inch" | "inches" | "imperial" | "zoll" | "\"" | "″" | "”" | "“" | "''" => {
                Some(Self::Inch)
            }
            _ => None,
        }
    }

    /// `mm` or `in`.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Millimetre => "mm",
            Self::Inch => "in",
        }
    }

    /// Converts a length in this unit to millimetres.
    pub fn to_mm(self, length: f64) -> f64 {
        match self {
            Self::Millimetre => length,
            // Rounded to a picometre, so that 3/8 in is the very same number as a typed 9.525 mm.
            Self::Inch => (length * 25.4e9).round() / 1e9,
        }
    }

    /// Converts a length in millimetres to this unit.
    pub fn of_mm(self, mm: f64) -> f64 {
        mm / self.to_mm(1.0)
    }

    /// Converts an area in mm² to the square of this unit.
    pub fn of_mm2(self, mm2: f64) -> f64 {
        self.of_mm(self.of_mm(mm2))
    }

    /// A length in this unit with no symbol, to about a micrometre: `6.35` or `0.25`.
    pub fn number(self, mm: f64) -> String {
        format_number(self.of_mm(mm), if self == Self::Inch { 5 } else { 3 })
    }

    /// A length with its symbol: `6.35 mm` or `0.25 in`.
    pub fn length(self, mm: f64) -> String {
        format!("{} {}", self.number(mm), self.symbol())
    }

    /// A diameter with its sign: `Ø6` or `Ø0.25"`.
    pub fn diameter(self, mm: f64) -> String {
        match self {
            Self::Millimetre => format!("Ø{}", self.number(mm)),
            Self::Inch => format!("Ø{}\"", format_number(self.of_mm(mm), 4)),
        }
    }

    /// A volume with its symbol, to about three figures where it is small: `1520 mm³`.
    pub fn volume(self, mm3: f64) -> String {
        /// Smaller volumes, in the cube of this unit, get no further decimals.
        const SMALLEST: f64 = 1e-3;
        let value = self.of_mm(self.of_mm2(mm3));
        let decimals = (2.0 - value.max(SMALLEST).log10().floor()).max(0.0) as usize;
        format!("{} {}³", format_number(value, decimals), self.symbol())
    }

    /// An area with its symbol, to about 0.01 mm²: `645.16 mm²` or `1 in²`.
    pub fn area(self, mm2: f64) -> String {
        let decimals = if self == Self::Inch { 5 } else { 2 };
        format!("{} {}²", format_number(self.of_mm2(mm2), decimals), self.symbol())
    }
}

/// `0.03 min`. The gap of a plan is rounded up, so that it stays true.
pub fn format_gap(minutes: f64) -> String {
    format!("{} min", format_number((minutes * 100.0).ceil() / 100.0, 2))
}

/// Rounds to at most `decimals` places, with no trailing zeros and no negative zero.
pub fn format_number(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$}");
    let text = if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    if text == "-0" { "0" } else { text }.to_owned()
}
