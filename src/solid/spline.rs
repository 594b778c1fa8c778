//! Rational B-splines, evaluated in time that does not grow with the number of control points.

use glam::DVec4;

use crate::geometry::{Point, Point3};

/// The highest degree that is read. CAD systems stop at 25.
const MAX_DEGREE: usize = 31;

/// A knot vector with its degree.
#[derive(Clone, Debug)]
pub struct Knots {
    degree: usize,
    values: Vec<f64>,
}

/// The basis functions that are not zero at one parameter.
struct Basis {
    first: usize,
    values: [f64; MAX_DEGREE + 1],
    slopes: [f64; MAX_DEGREE + 1],
}

impl Knots {
    /// The knots for `count` control points; `None` if they cannot make a spline.
    pub fn new(values: Vec<f64>, count: usize) -> Option<Self> {
        let degree = values.len().checked_sub(count + 1)?;
        let sound = (1..=MAX_DEGREE).contains(&degree) && count > degree && values.is_sorted();
        (sound && values[degree] < values[count]).then_some(Self { degree, values })
    }

    fn count(&self) -> usize {
        self.values.len() - self.degree - 1
    }

    /// The first and last parameter.
    pub fn range(&self) -> (f64, f64) {
        (self.values[self.degree], self.values[self.count()])
    }

    /// The distinct knots, ends included, each with whether the spline may have a corner there.
    pub fn breaks(&self) -> impl Iterator<Item = (f64, bool)> {
        let used = &self.values[self.degree..=self.count()];
        used.chunk_by(|a, b| a == b).map(|same| (same[0], same.len() >= self.degree))
    }

    /// Parameters that cut every span into enough steps to follow its bends.
    pub fn steps(&self) -> Vec<f64> {
        let breaks: Vec<_> = self.breaks().map(|(knot, _)| knot).collect();
        let steps =
            if self.degree == 1 { 1 } else { (self.degree + 1).max(8 / (breaks.len() - 1)) };
        let inner = breaks.windows(2).flat_map(|span| {
            (0..steps).map(move |i| span[0] + (span[1] - span[0]) * i as f64 / steps as f64)
        });
        inner.chain([self.range().1]).collect()
    }

    fn basis(&self, t: f64) -> Basis {
        let (knots, (low, high)) = (&self.values, self.range());
        let t = if t.is_nan() { low } else { t.clamp(low, high) };
        let span = knots.partition_point(|&knot| knot <= t && knot < high) - 1;
        let mut basis = Basis {
            first: span - self.degree,
            values: [0.0; MAX_DEGREE + 1],
            slopes: [0.0; MAX_DEGREE + 1],
        };
        basis.values[0] = 1.0;
        for degree in 1..=self.degree {
            let (mut carried, mut last_share) = (0.0, 0.0);
            for i in 0..degree {
                let (left, right) = (knots[span + 1 + i - degree], knots[span + 1 + i]);
                let share = basis.values[i] / (right - left);
                basis.values[i] = carried + (right - t) * share;
                basis.slopes[i] = degree as f64 * (last_share - share);
                (carried, last_share) = ((t - left) * share, share);
            }
            basis.values[degree] = carried;
            basis.slopes[degree] = degree as f64 * last_share;
        }
        basis
    }
}

/// A spline curve.
#[derive(Clone, Debug)]
pub struct SplineCurve {
    /// Its knots.
    pub knots: Knots,
    /// Control points, each multiplied by the weight that follows it.
    pub controls: Vec<DVec4>,
}

impl SplineCurve {
    /// The point and the derivative at `t`.
    pub fn evaluate(&self, t: f64) -> (Point3, Point3) {
        let basis = self.knots.basis(t);
        let (point, slope) =
            blend(&basis, &self.controls[basis.first..=basis.first + self.knots.degree]);
        let position = point.truncate() / point.w;
        (position, projected_slope(position, point.w, slope))
    }
}

/// A spline surface.
#[derive(Clone, Debug)]
pub struct SplineSurface {
    /// The knots along u and along v.
    pub knots: [Knots; 2],
    /// A row along v for each place along u, weighted as for a curve.
    pub controls: Vec<Vec<DVec4>>,
}

impl SplineSurface {
    /// The point and its derivatives along u and v.
    pub fn evaluate(&self, uv: Point) -> [Point3; 3] {
        let (u, v) = (self.knots[0].basis(uv.x), self.knots[1].basis(uv.y));
        let [mut point, mut along_u, mut along_v] = [DVec4::ZERO; 3];
        for i in 0..=self.knots[0].degree {
            let row = &self.controls[u.first + i][v.first..=v.first + self.knots[1].degree];
            let (row_point, row_slope) = blend(&v, row);
            point += row_point * u.values[i];
            along_u += row_point * u.slopes[i];
            along_v += row_slope * u.values[i];
        }
        let position = point.truncate() / point.w;
        let slope = |slope| projected_slope(position, point.w, slope);
        [position, slope(along_u), slope(along_v)]
    }
}

fn blend(basis: &Basis, controls: &[DVec4]) -> (DVec4, DVec4) {
    controls.iter().enumerate().fold((DVec4::ZERO, DVec4::ZERO), |(point, slope), (i, &control)| {
        (point + control * basis.values[i], slope + control * basis.slopes[i])
    })
}

fn projected_slope(position: Point3, weight: f64, slope: DVec4) -> Point3 {
    (slope.truncate() - position * slope.w) / weight
}
