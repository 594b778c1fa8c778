//! The built-in catalogues of end mills, for a shop that has no tool list of its own yet.

use super::Cutter;
use crate::text::Unit;

/// A built-in catalogue of end mills.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Catalogue {
    /// Common sizes from 2 to 25 mm, with lengths.
    Metric,
    /// Common sizes from 1/16 to 1 inch, with lengths.
    Inch,
    /// The metric sizes, of unlimited length.
    #[default]
    Plain,
    /// The paper's ten cutters, with radii from 2.5 to 25 mm.
    Paper,
}

/// Diameter, flute length and reach in mm. Catalogues of end mills with a relieved neck run at
/// about three diameters of flute and five of reach, and less for the largest.
const METRIC: [[f64; 3]; 11] = [
    [25.0, 65.0, 100.0],
    [20.0, 55.0, 85.0],
    [16.0, 48.0, 70.0],
    [12.0, 36.0, 60.0],
    [10.0, 30.0, 50.0],
    [8.0, 24.0, 40.0],
    [6.0, 18.0, 30.0],
    [5.0, 15.0, 25.0],
    [4.0, 12.0, 20.0],
    [3.0, 9.0, 15.0],
    [2.0, 6.0, 10.0],
];

/// Diameter, flute length and reach in sixteenths of an inch.
const INCH: [[u32; 3]; 10] = [
    [16, 40, 64],
    [12, 36, 52],
    [10, 26, 44],
    [8, 20, 38],
    [6, 16, 30],
    [5, 13, 24],
    [4, 12, 20],
    [3, 9, 15],
    [2, 6, 10],
    [1, 3, 5],
];

impl Catalogue {
    /// Every catalogue, for a menu.
    pub const ALL: [Self; 4] = [Self::Metric, Self::Inch, Self::Plain, Self::Paper];

    /// The name that is shown to the planner.
    pub fn name(self) -> &'static str {
        match self {
            Self::Metric => "Metric, with lengths",
            Self::Inch => "Inch, with lengths",
            Self::Plain => "Metric, of any length",
            Self::Paper => "The paper's ten",
        }
    }

    /// The catalogue's cutters, largest first.
    pub fn cutters(self) -> Vec<Cutter> {
        match self {
            Self::Metric => METRIC.map(with_lengths).into(),
            Self::Inch => INCH.map(in_sixteenths).into(),
            Self::Plain => METRIC.map(|[diameter, ..]| Cutter::new(diameter)).into(),
            Self::Paper => (1..=10).rev().map(|i| Cutter::new(5.0 * f64::from(i))).collect(),
        }
    }
}

fn with_lengths(sizes: [f64; 3]) -> Cutter {
    let [diameter, flute_length, reach] = sizes;
    Cutter { flute_length: Some(flute_length), reach: Some(reach), ..Cutter::new(diameter) }
}

/// An inch cutter, named by its diameter as a reduced fraction.
fn in_sixteenths(sizes: [u32; 3]) -> Cutter {
    let sixteenths = sizes[0];
    let common_twos = sixteenths.trailing_zeros();
    let numerator = sixteenths >> common_twos;
    let name = match 16 >> common_twos {
        1 => format!("{numerator}\""),
        denominator => format!("{numerator}/{denominator}\""),
    };
    Cutter { name, ..with_lengths(sizes.map(|size| Unit::Inch.to_mm(f64::from(size) / 16.0))) }
}
