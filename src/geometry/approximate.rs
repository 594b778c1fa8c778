//! The paper's approximation, by offsets of polygons: a reference for tests and the benchmark.

use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::{LineJoin, OutlineStyle};

use super::{Contour, Point, Region};

/// The area of a closed pocket's morphological opening: the pocket offset inward by `radius` and
/// then outward again, with every arc flattened to within `error`.
pub fn opened_area(pocket: &Region, radius: f64, error: f64) -> f64 {
    let polygon: Vec<Vec<_>> = pocket
        .contours
        .iter()
        .map(|contour| contour.flattened(error).into_iter().map(|p| p.to_array()).collect())
        .collect();
    let [inward, outward] = [-radius, radius].map(|distance| {
        OutlineStyle::new(distance).line_join(LineJoin::Round((8.0 * error / radius).sqrt()))
    });
    let opened = polygon.outline(&inward).outline(&outward);
    opened
        .iter()
        .flatten()
        .map(|ring| {
            Contour::polygon(&ring.iter().copied().map(Point::from).collect::<Vec<_>>()).area()
        })
        .sum()
}
