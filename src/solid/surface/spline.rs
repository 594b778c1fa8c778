//! Rational B-splines, evaluated in time that does not grow with the number of control points.

use glam::DVec4;

use crate::geometry::{Point, Point3};

/// The highest degree that is read. CAD systems stop at 25.
const MAX_DEGREE: usize = 31;

/// Most splines are of no higher degree than this. Their basis functions fit a shorter array, which is quicker.
const LOW_DEGREE: usize = 5;

/// A curved spline with few spans is sampled in about this many steps in all.
const MIN_STEPS: usize = 8;

/// A knot vector with its degree.
#[derive(Clone, Debug)]
pub struct Knots {
    degree: usize,
    values: Vec<f64>,
}

/// The basis functions that are not zero at one parameter. There is room for `N` of them.
struct Basis<const N: usize> {
    /// The index of the control point that `values[0]` belongs to.
    first: usize,
    values: [f64; N],
    slopes: [f64; N],
}

impl Knots {
    /// The knots for `count` control points; `None` if they cannot make a spline.
    pub fn new(values: Vec<f64>, count: usize) -> Option<Self> {
        let degree = values.len().checked_sub(count + 1)?;
        let is_valid = (1..=MAX_DEGREE).contains(&degree) && count > degree && values.is_sorted();
        (is_valid && values[degree] < values[count]).then_some(Self { degree, values })
    }

    fn count(&self) -> usize {
        self.values.len() - self.degree - 1
    }

    /// The first and last parameter.
    pub fn range(&self) -> (f64, f64) {
        (self.values[self.degree], self.values[self.count()])
    }

    /// The runs of equal knots within the parameter range, ends included.
    fn knot_runs(&self) -> impl Iterator<Item = &[f64]> {
        self.values[self.degree..=self.count()].chunk_by(|a, b| a == b)
    }

    /// The knots that are repeated often enough for the spline to have a corner there.
    pub fn corners(&self) -> impl Iterator<Item = f64> {
        self.knot_runs().filter(|run| run.len() >= self.degree).map(|run| run[0])
    }

    /// Sample parameters that divide every knot span into enough steps to follow its bends.
    pub fn steps(&self) -> Vec<f64> {
        let breaks: Vec<_> = self.knot_runs().map(|run| run[0]).collect();
        let steps = if self.degree == 1 {
            1
        } else {
            (self.degree + 1).max(MIN_STEPS / (breaks.len() - 1))
        };
        let inner = breaks.windows(2).flat_map(|span| {
            (0..steps).map(move |i| span[0] + (span[1] - span[0]) * i as f64 / steps as f64)
        });
        inner.chain([self.range().1]).collect()
    }

    /// Evaluates the basis functions and their derivatives by the Cox-de Boor recurrence.
    #[inline(always)]
    fn basis<const N: usize>(&self, t: f64) -> Basis<N> {
        // For the usual degrees the compiler unrolls the loops.
        match self.degree {
            2 => self.basis_of_degree(2, t),
            3 => self.basis_of_degree(3, t),
            other => self.basis_of_degree(other, t),
        }
    }

    #[inline(always)]
    fn basis_of_degree<const N: usize>(&self, own_degree: usize, t: f64) -> Basis<N> {
        let (low, high) = self.range();
        let t = if t.is_nan() { low } else { t.clamp(low, high) };
        let inner = &self.values[own_degree + 1..self.count()];
        let first = inner.partition_point(|&knot| knot <= t && knot < high);
        let (before, after) = self.values[first + 1..=first + 2 * own_degree].split_at(own_degree);
        let mut basis = Basis { first, values: [0.0; N], slopes: [0.0; N] };
        basis.values[0] = 1.0;
        for degree in 1..own_degree + 1 {
            let (mut carried, mut last_term) = (0.0, 0.0);
            for i in 0..degree {
                let (left, right) = (before[own_degree - degree + i], after[i]);
                let term = basis.values[i] / (right - left);
                basis.values[i] = carried + (right - t) * term;
                basis.slopes[i] = degree as f64 * (last_term - term);
                (carried, last_term) = ((t - left) * term, term);
            }
            basis.values[degree] = carried;
            basis.slopes[degree] = degree as f64 * last_term;
        }
        basis
    }
}

/// A spline curve.
#[derive(Clone, Debug)]
pub struct SplineCurve {
    /// The knot vector.
    pub knots: Knots,
    /// Homogeneous control points: x, y and z multiplied by the weight, then the weight.
    pub controls: Vec<DVec4>,
}

impl SplineCurve {
    /// The point and the derivative at `t`.
    pub fn evaluate(&self, t: f64) -> (Point3, Point3) {
        match self.knots.degree {
            ..=LOW_DEGREE => self.evaluate_with::<{ LOW_DEGREE + 1 }>(t),
            _ => self.evaluate_with::<{ MAX_DEGREE + 1 }>(t),
        }
    }

    fn evaluate_with<const N: usize>(&self, t: f64) -> (Point3, Point3) {
        let basis = self.knots.basis::<N>(t);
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
    /// Homogeneous control points, indexed by u and then by v.
    pub controls: Vec<Vec<DVec4>>,
}

impl SplineSurface {
    /// The point and its derivatives along u and v.
    pub fn evaluate(&self, uv: Point) -> [Point3; 3] {
        match self.knots[0].degree.max(self.knots[1].degree) {
            ..=LOW_DEGREE => self.evaluate_with::<{ LOW_DEGREE + 1 }>(uv),
            _ => self.evaluate_with::<{ MAX_DEGREE + 1 }>(uv),
        }
    }

    /// The point alone, which takes half the work.
    pub fn point(&self, uv: Point) -> Point3 {
        match self.knots[0].degree.max(self.knots[1].degree) {
            ..=LOW_DEGREE => self.evaluate_with::<{ LOW_DEGREE + 1 }>(uv)[0],
            _ => self.evaluate(uv)[0],
        }
    }

    #[inline(always)]
    fn evaluate_with<const N: usize>(&self, uv: Point) -> [Point3; 3] {
        let (u, v) = (self.knots[0].basis::<N>(uv.x), self.knots[1].basis::<N>(uv.y));
        let [mut point, mut along_u, mut along_v] = [DVec4::ZERO; 3];
        for i in 0..self.knots[0].degree + 1 {
            let row = &self.controls[u.first + i][v.first..=v.first + self.knots[1].degree];
            let (row_point, row_slope) = blend(&v, row);
            point += row_point * u.values[i];
            along_u += row_point * u.slopes[i];
            along_v += row_slope * u.values[i];
        }
        let position = point.truncate() / point.w;
        let [du, dv] = [along_u, along_v].map(|slope| projected_slope(position, point.w, slope));
        [position, du, dv]
    }
}

/// Sums the control points by the basis functions. Returns the homogeneous point and derivative.
#[inline(always)]
fn blend<const N: usize>(basis: &Basis<N>, controls: &[DVec4]) -> (DVec4, DVec4) {
    let [mut point, mut slope] = [DVec4::ZERO; 2];
    for (i, &control) in controls.iter().enumerate() {
        point += control * basis.values[i];
        slope += control * basis.slopes[i];
    }
    (point, slope)
}

/// Converts a homogeneous derivative to an ordinary one, by the quotient rule.
fn projected_slope(position: Point3, weight: f64, slope: DVec4) -> Point3 {
    (slope.truncate() - position * slope.w) / weight
}
