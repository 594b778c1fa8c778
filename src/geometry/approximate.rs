//! The paper's approximation, by offsets of polygons: a yardstick for tests and the benchmark.

use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::{LineJoin, OutlineStyle};

use super::{Contour, Point, Region};

/// The area of a closed pocket that is left after shrinking it by `radius` and growing it back,
/// with every arc flattened to within `error`.
pub fn opened_area(pocket: &Region, radius: f64, error: f64) -> f64 {
    let polygon: Vec<Vec<_>> = pocket
        .contours
        .iter()
        .map(|contour| contour.flattened(error).into_iter().map(|p| p.to_array()).collect())
        .collect();
    let style = |distance: f64| {
        OutlineStyle::new(distance).line_join(LineJoin::Round((8.0 * error / radius).sqrt()))
    };
    let opened = polygon.outline(&style(-radius)).outline(&style(radius));
    opened
        .iter()
        .flatten()
        .map(|ring| {
            Contour::polygon(&ring.iter().copied().map(Point::from).collect::<Vec<_>>()).area()
        })
        .sum()
}
