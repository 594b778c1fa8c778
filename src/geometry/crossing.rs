//! Intersections of lines and arcs.

use super::{Circle, Element, Point};

/// Lines are parallel if the sine of the angle between them is at most this.
const PARALLEL: f64 = 1e-12;

/// Circles are concentric if their centres are at most this far apart, in mm.
const CONCENTRIC: f64 = 1e-12;

/// The intersection of the whole lines or circles on which two elements lie.
enum Intersection {
    /// The curves miss each other, or are parallel lines or concentric circles, which may coincide.
    Nowhere,
    Once(Point),
    Twice(Point, Point),
}

/// The points at which two elements cross, each with its fraction along `a` and along `b`.
///
/// Curves that miss or overlap each other by less than `touch` mm meet once, at their tangent point.
/// Elements on one line or one circle have no crossings.
pub fn crossings(a: &Element, b: &Element, touch: f64) -> impl Iterator<Item = (Point, f64, f64)> {
    let intersection = match (a.circle(), b.circle()) {
        (None, None) => lines(a, b),
        (None, Some(circle)) => line_and_circle(a, circle, touch),
        (Some(circle), None) => line_and_circle(b, circle, touch),
        (Some(first), Some(second)) => circles(first, second, touch),
    };
    let points = match intersection {
        Intersection::Nowhere => [None, None],
        Intersection::Once(point) => [Some(point), None],
        Intersection::Twice(first, second) => [Some(first), Some(second)],
    };
    points
        .into_iter()
        .flatten()
        .filter(move |&p| may_hold(a, p) && may_hold(b, p))
        .filter_map(move |p| Some((p, fraction_within(a, p)?, fraction_within(b, p)?)))
}

/// A quick test of a point on or near an element's line or circle. An arc of up to half a turn lies within the circle
/// that has its chord as a diameter.
fn may_hold(element: &Element, point: Point) -> bool {
    /// In mm². It leaves points near the ends to the exact test.
    const MARGIN: f64 = 1e-3;
    element.bulge.abs() > 1.0
        || (point - element.start).dot(point - element.end)
            <= MARGIN * (1.0 + element.chord().length_squared())
}

/// The fraction along the element of a point on its line or circle, if that is between its ends.
fn fraction_within(element: &Element, point: Point) -> Option<f64> {
    Some(element.fraction_at(point)).filter(|fraction| (0.0..=1.0).contains(fraction))
}

fn lines(a: &Element, b: &Element) -> Intersection {
    let cross = a.chord().perp_dot(b.chord());
    if cross.abs() <= PARALLEL * a.chord().length() * b.chord().length() {
        return Intersection::Nowhere;
    }
    Intersection::Once(a.point_at((b.start - a.start).perp_dot(b.chord()) / cross))
}

fn line_and_circle(line: &Element, circle: Circle, touch: f64) -> Intersection {
    let foot = line.point_at(line.fraction_at(circle.centre));
    let distance = foot.distance(circle.centre);
    let overlap = circle.radius - distance;
    if overlap < -touch {
        Intersection::Nowhere
    } else if overlap <= touch {
        Intersection::Once(foot)
    } else {
        let half = line.chord().normalize_or_zero() * (overlap * (circle.radius + distance)).sqrt();
        Intersection::Twice(foot - half, foot + half)
    }
}

fn circles(a: Circle, b: Circle, touch: f64) -> Intersection {
    // Working from the smaller circle keeps the rounding error small.
    let (a, b) = if a.radius <= b.radius { (a, b) } else { (b, a) };
    let apart = a.centre.distance(b.centre);
    // How far the circles are from touching on the outside, and from touching on the inside.
    let outer = a.radius + b.radius - apart;
    let inner = apart - (b.radius - a.radius);
    if apart <= touch.max(CONCENTRIC) || outer.min(inner) < -touch {
        return Intersection::Nowhere;
    }
    let towards = (b.centre - a.centre) / apart;
    if outer.min(inner) <= touch {
        return Intersection::Once(a.centre + towards * a.radius.copysign(inner - outer));
    }
    let along = ((apart - b.radius) * (apart + b.radius) + a.radius * a.radius) / (2.0 * apart);
    let half = towards.perp() * (a.radius * a.radius - along * along).max(0.0).sqrt();
    let foot = a.centre + towards * along;
    Intersection::Twice(foot - half, foot + half)
}
