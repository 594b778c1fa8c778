//! The smallest rectangle around a region.

use super::tolerance::FIT;
use super::{Element, Point, Region};

impl Region {
    /// The rectangle of least area around the region, at any angle, with a margin on each side.
    pub fn smallest_rectangle(&self, margin: f64) -> Self {
        let corners = hull(self.contours.iter().flat_map(|c| c.flattened(FIT)).collect());
        let unturned = |side: Point| move |point: Point| side.with_y(-side.y).rotate(point);
        let area = |side: Point| {
            super::Bounds::around(corners.iter().copied().map(unturned(side)))
                .size()
                .element_product()
        };
        // The best rectangle has a side along the hull. The x axis comes first, to win a tie.
        let sides =
            super::Contour::polygon(&corners).iter().map(Element::chord).collect::<Vec<_>>();
        let mut best = (Point::X, area(Point::X));
        for side in sides.into_iter().filter_map(Point::try_normalize) {
            let area = area(side);
            if area < best.1 * (1.0 - 1e-9) {
                best = (side, area);
            }
        }
        let bounds = self.mapped(unturned(best.0)).bounds().grown(margin);
        Self::rectangle(bounds).mapped(|point| best.0.rotate(point))
    }
}

/// The convex hull, anticlockwise.
fn hull(mut points: Vec<Point>) -> Vec<Point> {
    points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    let half = |points: &mut dyn Iterator<Item = &Point>| {
        let mut chain: Vec<Point> = Vec::new();
        for &point in points {
            while matches!(chain[..], [.., a, b] if (b - a).perp_dot(point - a) <= 0.0) {
                chain.pop();
            }
            chain.push(point);
        }
        chain.pop();
        chain
    };
    [half(&mut points.iter()), half(&mut points.iter().rev())].concat()
}
