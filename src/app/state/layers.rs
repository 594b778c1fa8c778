//! The layers of the coverage view: their names, meanings and colours.

use serde::{Deserialize, Serialize};

use crate::app::widgets::style::{Paint, colour};
use crate::report::palette;

/// One of the paper's sets. The variants' names are saved in the preferences.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Layer {
    Material,
    Stock,
    Target,
    Obstruction,
    Forbidden,
    Allowed,
    Swept,
    Rest,
    Covered,
}

impl Layer {
    /// In the order of the legend.
    pub const ALL: [Self; 9] = [
        Self::Material,
        Self::Stock,
        Self::Target,
        Self::Obstruction,
        Self::Forbidden,
        Self::Allowed,
        Self::Swept,
        Self::Rest,
        Self::Covered,
    ];

    /// The paper's letter, and a plain name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Material => "f₁: material above",
            Self::Stock => "f₂: stock",
            Self::Target => "T: to remove",
            Self::Obstruction => "O: must not cut",
            Self::Forbidden => "A: centre too close",
            Self::Allowed => "Ā: centre allowed",
            Self::Swept => "E: cutter can touch",
            Self::Rest => "D: out of reach",
            Self::Covered => "B: cutter removes",
        }
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Self::Material => {
                "The outline, seen from above, of all of the part that is higher than this floor."
            }
            Self::Stock => {
                "The outline of the stock. Beyond it is air, where the cutter may run out."
            }
            Self::Target => "The stock that has to go, down to this floor: f₂ less f₁.",
            Self::Obstruction => {
                "The part itself: all within f₁. An overhang counts, so no cutter goes under one."
            }
            Self::Forbidden => "With its centre here, the cutter would cut into the part.",
            Self::Allowed => {
                "Everywhere else. In a slot exactly as wide as the cutter it is a line, and in such a bore a point."
            }
            Self::Swept => "All that the cutter passes over while its centre stays in Ā.",
            Self::Rest => {
                "What this cutter leaves of T: tight corners and narrow slots. A ring marks each small patch."
            }
            Self::Covered => {
                "What this cutter removes of T. Its area is what the plan is made from."
            }
        }
    }

    pub fn paint(self) -> Paint {
        Paint::Colour(colour(match self {
            Self::Material | Self::Stock => return Paint::Ink,
            Self::Obstruction => return Paint::Material,
            Self::Target => palette::SKY,
            Self::Forbidden => palette::PINK,
            Self::Allowed => palette::YELLOW,
            Self::Swept => palette::GREEN,
            Self::Rest => palette::REST,
            Self::Covered => palette::BLUE,
        }))
    }
}
