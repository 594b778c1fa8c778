//! What a canvas shows: exact regions, and marks.

use crate::app::widgets::style::Paint;
use crate::geometry::{Bounds, Point, Region};

/// One region, and how to paint it.
pub struct Item {
    /// Groups are shown or hidden together.
    pub group: usize,
    pub region: Region,
    /// With its opacity.
    pub fill: Option<(Paint, f32)>,
    /// With its width.
    pub line: Option<(Paint, f32)>,
}

/// A sign of fixed size, for something too small to see.
#[derive(Clone, Copy)]
pub struct Mark {
    pub group: usize,
    pub at: Point,
    pub paint: Paint,
    /// A dot and not a ring.
    pub is_dot: bool,
    /// The size in mm of what it marks. A ring goes once that is plain to see.
    pub size: f64,
}

pub struct Scene {
    /// The stock. A scene with the same one may stand in while this is being flattened.
    pub backdrop: Bounds,
    /// From the bottom up.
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
    /// A ring for each patch of material that stays.
    pub fn rings(group: usize, rest: &Region) -> impl Iterator<Item = Self> {
        let paint = Paint::Colour(crate::app::widgets::style::colour(crate::report::palette::REST));
        crate::plan::RestPatch::all(rest).into_iter().map(move |spot| Self {
            group,
            at: spot.at,
            paint,
            is_dot: false,
            size: 2.0 * spot.area.sqrt(),
        })
    }
}
