//! The smallest rectangle around a region.

use super::tolerance::FIT;
use super::{Bounds, Contour, Point, Region};

/// A rectangle must be smaller by this fraction to replace the best so far, so that rounding error
/// does not decide a tie.
const MIN_GAIN: f64 = 1e-9;

impl Region {
    /// The rectangle of least area around the region, at any angle, with a margin on each side.
    pub fn smallest_rectangle(&self, margin: f64) -> Self {
        let hull = convex_hull(self.contours.iter().flat_map(|c| c.flattened(FIT)).collect());
        // The best rectangle has a side along the hull. The x axis comes first, to win a tie.
        let mut best_axis = Point::X;
        let mut best_area = box_area(&hull, Point::X);
        for axis in Contour::polygon(&hull).iter().filter_map(|side| side.chord().try_normalize()) {
            let area = box_area(&hull, axis);
            if area < best_area * (1.0 - MIN_GAIN) {
                best_axis = axis;
                best_area = area;
            }
        }
        let bounds = self.mapped(|point| in_frame(best_axis, point)).bounds().grown(margin);
        Self::rectangle(bounds).mapped(|point| best_axis.rotate(point))
    }
}

/// The point's coordinates in the frame with this unit x axis.
fn in_frame(x_axis: Point, point: Point) -> Point {
    x_axis.with_y(-x_axis.y).rotate(point)
}

/// The area of the points' bounding box in the frame with this unit x axis.
fn box_area(points: &[Point], x_axis: Point) -> f64 {
    Bounds::around(points.iter().map(|&point| in_frame(x_axis, point))).size().element_product()
}

/// The convex hull, anticlockwise, by Andrew's monotone chain.
fn convex_hull(mut points: Vec<Point>) -> Vec<Point> {
    points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    [half_hull(points.iter()), half_hull(points.iter().rev())].concat()
}

/// The lower or upper half of the hull of sorted points, without its last point.
fn half_hull<'a>(points: impl Iterator<Item = &'a Point>) -> Vec<Point> {
    let mut chain: Vec<Point> = Vec::new();
    for &point in points {
        while matches!(chain[..], [.., a, b] if (b - a).perp_dot(point - a) <= 0.0) {
            chain.pop();
        }
        chain.push(point);
    }
    chain.pop();
    chain
}
