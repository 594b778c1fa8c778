//! The part of a parameter rectangle on which a function is positive.

use crate::geometry::Point;
use crate::geometry::polygon::Side;

/// A smooth function of (u, v), and a measure of when its zero curve is followed well enough.
pub struct LevelSet<'a> {
    pub value: &'a dyn Fn(Point) -> f64,
    /// Whether two parameter pairs name nearly the same place.
    pub same_place: &'a dyn Fn(Point, Point) -> bool,
    /// The source for the sides that follow the zero curve.
    pub source: u32,
}

impl LevelSet<'_> {
    /// The sides around the positive part, found cell by cell over the grid's lines. They reach
    /// a little beyond the grid, so as not to run along the face's own edges.
    pub fn sides(&self, [us, vs]: &[Vec<f64>; 2]) -> Vec<Side> {
        let (columns, rows) = (us.len() + 2, vs.len() + 2);
        // A ring of nodes around the grid repeats the values at its rim.
        let line = |lines: &[f64], i: usize| match i {
            0 => lines[0] - 0.01 * (lines[1] - lines[0]),
            _ if i > lines.len() => lines[i - 2] + 0.01 * (lines[i - 2] - lines[i - 3]),
            _ => lines[i - 1],
        };
        let node = |(i, j): (usize, usize)| Point::new(line(us, i), line(vs, j));
        let (low, high) = (node((1, 1)), node((columns - 2, rows - 2)));
        let value = |uv: Point| (self.value)(uv.max(low).min(high));
        let values: Vec<Vec<_>> =
            (0..columns).map(|i| (0..rows).map(|j| value(node((i, j)))).collect()).collect();
        let positive = |(i, j): (usize, usize)| values[i][j] > 0.0;
        let on_rim = |a: (usize, usize), b: (usize, usize)| {
            (a.0 == b.0 && (a.0 == 0 || a.0 == columns - 1))
                || (a.1 == b.1 && (a.1 == 0 || a.1 == rows - 1))
        };

        let mut sides = Vec::new();
        for (i, j) in (1..columns).flat_map(|i| (1..rows).map(move |j| (i, j))) {
            let corners = [(i - 1, j - 1), (i, j - 1), (i, j), (i - 1, j)];
            // Where the way round the cell leaves (true) or enters the positive part.
            let mut crossings = Vec::new();
            for (a, b) in (0..4).map(|k| (corners[k], corners[(k + 1) % 4])) {
                let (start, end) = match (positive(a), positive(b)) {
                    (false, false) => continue,
                    (true, true) => (node(a), node(b)),
                    (leaves, _) => {
                        let (inside, outside) = if leaves { (a, b) } else { (b, a) };
                        let zero = root(&value, node(inside), node(outside));
                        crossings.push((zero, leaves));
                        if leaves { (node(a), zero) } else { (zero, node(b)) }
                    }
                };
                if on_rim(a, b) {
                    sides.push(Side { start, end, source: self.source });
                }
            }
            let cell = node((i, j)) - node((i - 1, j - 1));
            let joined = crossings.len() < 4 || value(node((i, j)) - cell / 2.0) > 0.0;
            for (k, &(start, _)) in crossings.iter().enumerate().filter(|(_, crossing)| crossing.1)
            {
                let end = crossings[(k + if joined { 1 } else { 3 }) % crossings.len()].0;
                self.follow(&value, (start, end), cell, 0, &mut sides);
            }
        }
        sides
    }

    /// Adds sides along the zero curve between two of its points.
    fn follow(
        &self,
        value: &impl Fn(Point) -> f64,
        (start, end): (Point, Point),
        cell: Point,
        depth: u32,
        sides: &mut Vec<Side>,
    ) {
        let middle = start.midpoint(end);
        let inside = value(middle) > 0.0;
        // The positive part is on the left.
        let across = ((end - start) / cell).perp() * cell * if inside { -1.0 } else { 1.0 };
        let beyond = [0.02, 0.15, 0.5, 1.0]
            .into_iter()
            .map(|share| middle + across * share)
            .find(|&p| (value(p) > 0.0) != inside);
        let zero =
            beyond.map(|p| if inside { root(value, middle, p) } else { root(value, p, middle) });
        match zero.filter(|&zero| depth < 8 && !(self.same_place)(zero, middle)) {
            Some(zero) => {
                self.follow(value, (start, zero), cell, depth + 1, sides);
                self.follow(value, (zero, end), cell, depth + 1, sides);
            }
            None => sides.push(Side { start, end, source: self.source }),
        }
    }
}

/// The zero between a point with a positive value and one without, by the Illinois method.
fn root(value: &impl Fn(Point) -> f64, inside: Point, outside: Point) -> Point {
    let (mut kept, mut latest) = ((0.0, value(inside)), (1.0, value(outside)));
    for _ in 0..40 {
        let share: f64 = (kept.0 * latest.1 - latest.0 * kept.1) / (latest.1 - kept.1);
        if !share.is_finite() || (share - latest.0).abs() < 1e-11 {
            break;
        }
        let found = value(inside.lerp(outside, share));
        kept = if (found > 0.0) == (latest.1 > 0.0) { (kept.0, kept.1 / 2.0) } else { latest };
        latest = (share, found);
    }
    inside.lerp(outside, latest.0)
}
