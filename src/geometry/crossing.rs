//! Where two elements meet.

use super::{Circle, Element, Point};

/// How the lines or circles that carry two elements meet.
enum Meeting {
    /// Never, or everywhere: parallel lines and concentric circles.
    Nowhere,
    Once(Point),
    Twice(Point, Point),
}

/// The points at which two elements cross, with each point's share along both.
///
/// Curves that miss or overlap each other by less than `touch` meet once, at their tangent point.
/// Elements on one line or one circle have no crossings.
pub fn crossings(a: &Element, b: &Element, touch: f64) -> impl Iterator<Item = (Point, f64, f64)> {
    let meeting = match (a.circle(), b.circle()) {
        (None, None) => lines(a, b),
        (None, Some(circle)) => line_and_circle(a, circle, touch),
        (Some(circle), None) => line_and_circle(b, circle, touch),
        (Some(first), Some(second)) => circles(first, second, touch),
    };
    let points = match meeting {
        Meeting::Nowhere => [None, None],
        Meeting::Once(point) => [Some(point), None],
        Meeting::Twice(first, second) => [Some(first), Some(second)],
    };
    let within = |element: &Element, point| {
        Some(element.share_of(point)).filter(|share| (0.0..=1.0).contains(share))
    };
    points.into_iter().flatten().filter_map(move |p| Some((p, within(a, p)?, within(b, p)?)))
}

fn lines(a: &Element, b: &Element) -> Meeting {
    let cross = a.chord().perp_dot(b.chord());
    if cross.abs() <= 1e-12 * a.chord().length() * b.chord().length() {
        return Meeting::Nowhere;
    }
    Meeting::Once(a.point_at((b.start - a.start).perp_dot(b.chord()) / cross))
}

fn line_and_circle(line: &Element, circle: Circle, touch: f64) -> Meeting {
    let foot = line.point_at(line.share_of(circle.centre));
    let distance = foot.distance(circle.centre);
    let overlap = circle.radius - distance;
    if overlap < -touch {
        Meeting::Nowhere
    } else if overlap <= touch {
        Meeting::Once(foot)
    } else {
        let half = line.chord().normalize_or_zero() * (overlap * (circle.radius + distance)).sqrt();
        Meeting::Twice(foot - half, foot + half)
    }
}

fn circles(a: Circle, b: Circle, touch: f64) -> Meeting {
    // Working from the smaller circle keeps the rounding error small.
    let (a, b) = if a.radius <= b.radius { (a, b) } else { (b, a) };
    let apart = a.centre.distance(b.centre);
    let (outer, inner) = (a.radius + b.radius - apart, apart - (b.radius - a.radius));
    if apart <= touch.max(1e-12) || outer.min(inner) < -touch {
        return Meeting::Nowhere;
    }
    let towards = (b.centre - a.centre) / apart;
    if outer.min(inner) <= touch {
        return Meeting::Once(a.centre + towards * a.radius.copysign(inner - outer));
    }
    let along = ((apart - b.radius) * (apart + b.radius) + a.radius * a.radius) / (2.0 * apart);
    let half = towards.perp() * (a.radius * a.radius - along * along).max(0.0).sqrt();
    let foot = a.centre + towards * along;
    Meeting::Twice(foot - half, foot + half)
}
