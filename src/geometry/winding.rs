//! Counts how often elements wind round a point, by their crossings with a ray.

use super::{Element, Point};

/// Sums [`crossings_of`] over some elements that lead to `end`.
#[inline]
pub fn winding_of_chain(chain: &[Element], mut end: Point, point: Point) -> i32 {
    let mut sum = 0;
    for element in chain.iter().rev() {
        sum += crossings_of(element, end, point);
        end = element.start;
    }
    sum
}

/// Counts the signed crossings of an element with the ray from the point along +x: 1 for each upward
/// one and −1 for each downward one. The element is taken to end at `end`, which closes any gap to the
/// next. Ties are broken as if the point lay slightly to the right, and by far less above.
#[inline(always)]
pub fn crossings_of(element: &Element, end: Point, point: Point) -> i32 {
    let Element { start, bulge, .. } = *element;
    let chord = end - start;
    let (starts_below, ends_below) = (start.y <= point.y, end.y <= point.y);
    // The circular segment between an arc and its chord lies within half the chord, or the sagitta, of the chord's middle.
    let is_near_segment = (bulge != 0.0)
        & (3.0 * point.distance_squared(start.midpoint(end))
            < chord.length_squared() * (1.0 + bulge * bulge));
    if (starts_below == ends_below) & !is_near_segment {
        return 0;
    }
    let is_left = match chord.perp_dot(point - start) {
        0.0 => chord.y < 0.0 || (chord.y == 0.0 && chord.x > 0.0),
        side => side > 0.0,
    };
    let of_chord = i32::from(starts_below & !ends_below & is_left)
        - i32::from(!starts_below & ends_below & !is_left);
    // A point in that segment gets one more turn.
    let is_in_segment = is_near_segment
        && is_left == (bulge < 0.0)
        && element.distance_to_left(point) * bulge > 0.0;
    of_chord + if is_in_segment { bulge.signum() as i32 } else { 0 }
}
