//! What a canvas shows: exact regions, and marks.

use crate::app::widgets::style::{self, Paint};
use crate::geometry::{Bounds, Point, Region};
use crate::plan::RestPatch;
use crate::report::palette;

/// One region, and how to paint it.
pub struct Item {
    /// The items and marks of a group are shown or hidden together.
    pub group: usize,
    pub region: Region,
    /// The fill's paint and opacity.
    pub fill: Option<(Paint, f32)>,
    /// The outline's paint and width.
    pub line: Option<(Paint, f32)>,
}

/// A ring or dot of fixed size on the screen, which points out something too small to see.
#[derive(Clone, Copy)]
pub struct Mark {
    pub group: usize,
    pub at: Point,
    pub paint: Paint,
    /// Whether it is a dot and not a ring.
    pub is_dot: bool,
    /// The size in mm of what it marks. The mark is hidden once that is large enough to see.
    pub size: f64,
}

pub struct Scene {
    /// The stock's bounds. An older scene with the same bounds is shown until this is tessellated.
    pub backdrop: Bounds,
    /// In drawing order.
    pub items: Vec<Item>,
    pub marks: Vec<Mark>,
}

impl Item {
    pub fn filled(group: usize, region: Region, paint: Paint, opacity: f32) -> Self {
        Self { group, region, fill: Some((paint, opacity)), line: None }
    }

    pub fn lined(group: usize, region: Region, paint: Paint, width: f32) -> Self {
        Self { group, region, fill: None, line: Some((paint, width)) }
    }
}

impl Mark {
    /// A ring for each patch of rest material.
    pub fn rings(group: usize, rest: &Region) -> impl Iterator<Item = Self> {
        let paint = Paint::Colour(style::colour(palette::REST));
        RestPatch::all(rest).into_iter().map(move |patch| Self {
            group,
            at: patch.at,
            paint,
            is_dot: false,
            size: 2.0 * patch.area.sqrt(),
        })
    }
}
