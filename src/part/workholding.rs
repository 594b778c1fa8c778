//! How a part is held, and what it is cut from.

use std::fmt;
use std::str::FromStr;

use super::Drilling;
use super::shadows::Shadows;
use crate::geometry::{Point3, Region};
use crate::text::format_number;

/// How one part is held.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Workholding {
    /// Which way the spindle is.
    pub up: Up,
    /// What the part is cut from.
    pub stock: Stock,
    /// Whether the part is turned over for its underside.
    pub flip: bool,
}

/// The setups after the first.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Further {
    /// None, or the underside if the part is flipped.
    #[default]
    None,
    /// As many as it needs.
    Auto,
    /// These unit directions, in the file's coordinates.
    Listed(Vec<Point3>),
}

impl Further {
    /// The most setups of one part, the first included.
    pub const MOST: usize = 24;
}

/// How deep a cutter of the list can work, in mm.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Length {
    pub diameter: f64,
    /// Infinite if it states none.
    pub reach: f64,
}

/// All that decides a part's slabs.
#[derive(Clone, Debug, PartialEq)]
pub struct Slicing {
    pub workholding: Workholding,
    pub further: Further,
    /// They decide what is met from both sides. Empty for a part with one setup.
    pub lengths: Vec<Length>,
    /// Whether chamfers and curved faces get tools, and so are worth a setup.
    pub has_other_tools: bool,
    pub drilling: Drilling,
    /// The greatest height of a terrace, in mm.
    pub terrace: f64,
}

impl Slicing {
    /// The largest hole that is drilled, unless the planner says otherwise.
    pub const DRILL_UP_TO: f64 = 13.0;
    /// The height of a terrace, unless the planner says otherwise.
    pub const TERRACE: f64 = 1.0;
    /// The heights that a terrace may have.
    pub const TERRACES: std::ops::RangeInclusive<f64> = 0.02..=1000.0;
}

#[cfg(any(test, feature = "bench"))]
impl From<Workholding> for Slicing {
    fn from(workholding: Workholding) -> Self {
        let drilling = Drilling { up_to: Self::DRILL_UP_TO, milled: Vec::new() };
        Self {
            workholding,
            further: Further::None,
            lengths: Vec::new(),
            has_other_tools: false,
            drilling,
            terrace: Self::TERRACE,
        }
    }
}

/// The direction from the part to the spindle.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Up {
    /// Found from the part's shape.
    #[default]
    Auto,
    /// This unit direction, in the file's coordinates.
    Along(Point3),
}

impl Up {
    /// The file's axes, in the order in which they win a tie.
    pub const AXES: [(&str, Point3); 6] = [
        ("+z", Point3::Z),
        ("-z", Point3::NEG_Z),
        ("+y", Point3::Y),
        ("-y", Point3::NEG_Y),
        ("+x", Point3::X),
        ("-x", Point3::NEG_X),
    ];

    /// `None` if it is still to be found.
    pub fn direction(self) -> Option<Point3> {
        if let Self::Along(direction) = self { Some(direction) } else { None }
    }

    /// Along a direction of any length; `None` if it has none.
    pub fn along(direction: Point3) -> Option<Self> {
        // Leaving a unit direction as it is lets a saved job read back the same.
        let unit = if (direction.length() - 1.0).abs() < 1e-14 {
            direction
        } else {
            direction.try_normalize()?
        };
        let axis = Self::AXES.into_iter().find(|(_, axis)| axis.distance(unit) < 1e-9);
        Some(Self::Along(axis.map_or(unit, |(_, axis)| axis)))
    }
}

impl FromStr for Up {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim().to_ascii_lowercase();
        let named = Self::AXES
            .into_iter()
            .find(|(name, _)| *name == text || name.strip_prefix('+') == Some(&text));
        let numbers: Result<Vec<f64>, _> =
            text.split(',').map(|number| number.trim().parse()).collect();
        let up = match (named, numbers.as_deref()) {
            _ if text == "auto" => Some(Self::Auto),
            (Some((_, axis)), _) => Some(Self::Along(axis)),
            (_, Ok(&[x, y, z])) => Self::along(Point3::new(x, y, z)),
            _ => None,
        };
        up.ok_or("up is auto, +z, -z, +y, -y, +x, -x, or a direction such as 0,1,1")
    }
}

impl fmt::Display for Up {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self::Along(direction) = self else { return out.write_str("auto") };
        match Self::AXES.into_iter().find(|(_, axis)| axis.distance(*direction) < 1e-9) {
            Some((name, _)) => out.write_str(name),
            None => out.write_str(&direction.to_array().map(|x| format_number(x, 3)).join(", ")),
        }
    }
}

/// What a part is cut from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stock {
    /// The part's bounding box.
    Box {
        /// Extra material on each of the four sides, in mm.
        margin: f64,
    },
    /// A blank already cut to the part's outline.
    Outline,
}

impl Default for Stock {
    fn default() -> Self {
        Self::Box { margin: 0.0 }
    }
}

impl Stock {
    /// The widest margin, in mm.
    pub const WIDEST_MARGIN: f64 = 10_000.0;

    pub(super) fn section(self, shadows: &Shadows, along_axis: bool) -> Region {
        match self {
            Self::Box { margin } if along_axis => Region::rectangle(shadows.bounds().grown(margin)),
            Self::Box { margin } => {
                let all = shadows.all.iter().flat_map(|shadow| &shadow.region.contours);
                let outlines = all.filter(|contour| contour.area() > 0.0).cloned();
                outlines.collect::<Region>().smallest_rectangle(margin)
            }
            Self::Outline => {
                let silhouette = shadows.silhouette().contours;
                let outlines = silhouette.iter().filter(|contour| contour.area() > 0.0);
                Region::wound_by(outlines)
            }
        }
    }
}
