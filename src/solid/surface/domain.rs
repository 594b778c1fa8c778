//! The parameter domain of a surface, and point inversion: finding the (u, v) of a point in space.

use std::sync::OnceLock;

use super::parametric::{ParameterRange, Surface};
use crate::geometry::tolerance::FIT;
use crate::geometry::{Bounds, Point, Point3};

/// The ranges of a surface's two parameters. Where the surface is closed, the methods accept
/// parameters that lie any number of periods outside the range.
#[derive(Debug)]
pub struct Domain {
    pub ranges: [ParameterRange; 2],
    /// A grid of parameters with their points, as starting values for point inversion.
    seeds: OnceLock<Vec<(Point, Point3)>>,
}

/// A result of point inversion.
struct Inversion {
    uv: Point,
    /// From the surface's point at `uv` to the point that was sought, in mm.
    distance: f64,
}

impl Domain {
    /// The domain that holds a face with these points on its boundary.
    pub fn new(surface: &Surface, boundary: &[Point3]) -> Self {
        Self { ranges: surface.ranges(boundary), seeds: OnceLock::new() }
    }

    pub fn bounds(&self) -> Bounds {
        let [u, v] = &self.ranges;
        Bounds { min: Point::new(u.first(), v.first()), max: Point::new(u.last(), v.last()) }
    }

    /// The point and its derivatives along u and v, after bringing `uv` into the domain.
    pub fn evaluate(&self, surface: &Surface, uv: Point) -> [Point3; 3] {
        surface.evaluate(self.wrap_or_clamp(uv))
    }

    pub fn point(&self, surface: &Surface, uv: Point) -> Point3 {
        match surface {
            Surface::Spline(spline) => spline.point(self.wrap_or_clamp(uv)),
            _ => self.evaluate(surface, uv)[0],
        }
    }

    fn wrap_or_clamp(&self, uv: Point) -> Point {
        let [u, v] = &self.ranges;
        Point::new(u.wrap_or_clamp(uv.x), v.wrap_or_clamp(uv.y))
    }

    /// The unit normal. At a pole, where it is undefined, it is taken from just beside the point.
    pub fn normal(&self, surface: &Surface, uv: Point) -> Point3 {
        self.point_and_normal(surface, uv).1
    }

    /// Both from one evaluation.
    pub fn point_and_normal(&self, surface: &Surface, uv: Point) -> (Point3, Point3) {
        /// The fractions of the way to the domain's centre that are tried in turn.
        const NUDGES: [f64; 3] = [0.0, 1e-4, 1e-2];
        /// At a pole, |du × dv| is under this fraction of the longer derivative squared.
        const DEGENERATE: f64 = 1e-6;
        let bounds = self.bounds();
        let (mut point, mut normal) = (None, Point3::ZERO);
        for nudge in NUDGES {
            let [nudged, du, dv] = self.evaluate(surface, uv.lerp(bounds.centre(), nudge));
            point.get_or_insert(nudged);
            let (du, dv) = (du * bounds.size().x, dv * bounds.size().y);
            normal = du.cross(dv);
            if normal.length() > DEGENERATE * du.length_squared().max(dv.length_squared()) {
                break;
            }
        }
        (point.unwrap_or_default(), normal.normalize_or_zero())
    }

    /// Whether the surface has no border, like a sphere or a torus: each parameter is either
    /// periodic or ends in poles.
    pub fn is_closed_surface(&self, surface: &Surface) -> bool {
        self.ranges.iter().any(|range| range.closed)
            && (0..2).all(|axis| self.ranges[axis].closed || self.ends_in_poles(surface, axis))
    }

    /// Whether the surface shrinks to a point at both ends of a parameter (0 for u, 1 for v).
    fn ends_in_poles(&self, surface: &Surface, axis: usize) -> bool {
        let bounds = self.bounds();
        [bounds.min[axis], bounds.max[axis]].into_iter().all(|end| {
            let [first, others @ ..] = [0.0, 0.3, 0.6].map(|fraction| {
                let mut uv = bounds.min.lerp(bounds.max, fraction);
                uv[axis] = end;
                self.point(surface, uv)
            });
            others.iter().all(|other| other.distance(first) < FIT)
        })
    }

    /// The parameters of the surface's point nearest to `point`. Periodic parameters are chosen
    /// within half a period of `near`, which is also the first guess of a search.
    pub fn locate(&self, surface: &Surface, point: Point3, near: Option<Point>) -> Point {
        let mut uv = surface.parameters(point).unwrap_or_else(|| self.search(surface, point, near));
        for (i, range) in self.ranges.iter().enumerate() {
            uv[i] = match (range.period(), near) {
                (Some(period), Some(near)) => uv[i] + period * ((near[i] - uv[i]) / period).round(),
                _ => range.wrap_or_clamp(uv[i]),
            };
        }
        uv
    }

    /// Inverts a point numerically: from `near` first, and from the nearest seeds if that misses.
    fn search(&self, surface: &Surface, point: Point3, near: Option<Point>) -> Point {
        /// A result this near to the point, in mm, is accepted without trying the seeds.
        const CLOSE_ENOUGH: f64 = 10.0 * FIT;
        const SEEDS_TRIED: usize = 4;
        /// A jump to another part of the surface must cut the distance to this fraction.
        const CLEAR_GAIN: f64 = 0.9;
        let mut best = match near {
            Some(near) => self.gauss_newton(surface, point, near),
            None => Inversion { uv: Point::ZERO, distance: f64::MAX },
        };
        if best.distance > CLOSE_ENOUGH {
            let mut seeds: Vec<_> = self
                .seeds(surface)
                .iter()
                .map(|(uv, seed)| (*uv, seed.distance_squared(point)))
                .collect();
            let count = seeds.len().min(SEEDS_TRIED);
            seeds.select_nth_unstable_by(count - 1, |a, b| a.1.total_cmp(&b.1));
            for (seed, _) in &seeds[..count] {
                let found = self.gauss_newton(surface, point, *seed);
                if found.distance < CLEAR_GAIN * best.distance {
                    best = found;
                }
            }
        }
        best.uv
    }

    fn seeds(&self, surface: &Surface) -> &[(Point, Point3)] {
        self.seeds.get_or_init(|| {
            let [us, vs] = self.ranges.each_ref().map(seed_parameters);
            let grid = us.iter().flat_map(|&u| vs.iter().map(move |&v| Point::new(u, v)));
            grid.map(|uv| (uv, self.point(surface, uv))).collect()
        })
    }

    /// Moves `uv` towards the point by Gauss-Newton steps, each shortened until it gets nearer.
    fn gauss_newton(&self, surface: &Surface, point: Point3, mut uv: Point) -> Inversion {
        const MAX_ITERATIONS: usize = 30;
        /// The fractions of a full step that are tried in turn.
        const STEP_FRACTIONS: [f64; 4] = [1.0, 0.5, 0.2, 0.04];
        /// The search ends when a step moves the point by less than this, in mm.
        const CONVERGED: f64 = 1e-7;
        let max_step = self.bounds().size() / 4.0;
        let mut current = self.evaluate(surface, uv);
        for _ in 0..MAX_ITERATIONS {
            let [position, du, dv] = current;
            let step = self.newton_step(uv, point - position, du, dv).clamp(-max_step, max_step);
            let better = STEP_FRACTIONS
                .into_iter()
                .map(|fraction| self.clamp_open(uv + step * fraction))
                .map(|next| (next, self.evaluate(surface, next)))
                .find(|(_, next)| {
                    next[0].distance_squared(point) < position.distance_squared(point)
                });
            let Some(better) = better else { break };
            (uv, current) = better;
            if current[0].distance(position) < CONVERGED {
                break;
            }
        }
        Inversion { uv, distance: current[0].distance(point) }
    }

    /// Solves the normal equations for the step in (u, v) that best covers `residual`.
    fn newton_step(&self, uv: Point, residual: Point3, du: Point3, dv: Point3) -> Point {
        /// Keeps a derivative's squared length above zero at a pole.
        const DAMPING: f64 = 1e-18;
        /// Keeps the determinant above zero where the derivatives are parallel, as a fraction.
        const MIN_DETERMINANT: f64 = 1e-12;
        let gradient = Point::new(du.dot(residual), dv.dot(residual));
        // The coefficients of the first fundamental form.
        let e = du.length_squared() + DAMPING;
        let f = du.dot(dv);
        let g = dv.length_squared() + DAMPING;
        let step = Point::new(g * gradient.x - f * gradient.y, e * gradient.y - f * gradient.x)
            / (e * g - f * f).max(MIN_DETERMINANT * e * g);
        // At the domain's border only a step along it can be taken, so u and v are solved apart.
        let clamped = self.clamp_open(uv + step);
        let is_blocked = (clamped.cmpne(uv + step) & clamped.cmpeq(uv)).any();
        if is_blocked { gradient / Point::new(e, g) } else { step }
    }

    /// Clamps the parameters that are not periodic to their ranges.
    fn clamp_open(&self, mut uv: Point) -> Point {
        for i in (0..2).filter(|&i| !self.ranges[i].closed) {
            uv[i] = self.ranges[i].wrap_or_clamp(uv[i]);
        }
        uv
    }
}

/// Spreads seed values over a range, at the middles of equal parts of its spans.
fn seed_parameters(range: &ParameterRange) -> Vec<f64> {
    /// A range with few spans gets about this many seeds.
    const MIN_SEEDS: usize = 8;
    /// A range with more spans than this has only some of them seeded.
    const MAX_SEEDS: usize = 200;
    let per_span = (MIN_SEEDS / (range.steps.len() - 1)).max(1);
    let mut seeds = Vec::new();
    for span in range.steps.windows(2).step_by(1 + range.steps.len() / MAX_SEEDS) {
        for k in 0..per_span {
            let fraction = (k as f64 + 0.5) / per_span as f64;
            seeds.push(span[0] + (span[1] - span[0]) * fraction);
        }
    }
    seeds
}
