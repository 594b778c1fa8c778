//! The map between a surface and its parameters.

use std::sync::OnceLock;

use super::Surface;
use super::surface::Axis;
use crate::geometry::tolerance::FIT;
use crate::geometry::{Bounds, Point, Point3};

/// How a surface's parameters run. They may lie any number of periods from home.
#[derive(Debug)]
pub struct Chart {
    pub axes: [Axis; 2],
    /// Known points, from which to search for the parameters of others.
    seeds: OnceLock<Vec<(Point, Point3)>>,
}

impl Chart {
    /// The chart for a face with these points on its boundary.
    pub fn new(surface: &Surface, boundary: &[Point3]) -> Self {
        Self { axes: surface.axes(boundary), seeds: OnceLock::new() }
    }

    pub fn bounds(&self) -> Bounds {
        let [u, v] = &self.axes;
        Bounds { min: Point::new(u.first(), v.first()), max: Point::new(u.last(), v.last()) }
    }

    pub fn evaluate(&self, surface: &Surface, uv: Point) -> [Point3; 3] {
        surface.evaluate(Point::new(self.axes[0].within(uv.x), self.axes[1].within(uv.y)))
    }

    pub fn point(&self, surface: &Surface, uv: Point) -> Point3 {
        self.evaluate(surface, uv)[0]
    }

    /// The unit normal, taken from just beside the point if that is a pole.
    pub fn normal(&self, surface: &Surface, uv: Point) -> Point3 {
        let bounds = self.bounds();
        let mut normal = Point3::ZERO;
        for inward in [0.0, 1e-4, 1e-2] {
            let [_, du, dv] = self.evaluate(surface, uv.lerp(bounds.centre(), inward));
            let (du, dv) = (du * bounds.size().x, dv * bounds.size().y);
            normal = du.cross(dv);
            if normal.length() > 1e-6 * du.length_squared().max(dv.length_squared()) {
                break;
            }
        }
        normal.normalize_or_zero()
    }

    /// Whether the surface has no rim: like a sphere, it closes or comes to a point all round.
    pub fn is_sealed(&self, surface: &Surface) -> bool {
        let bounds = self.bounds();
        let is_pole = |i: usize, end: f64| {
            let at = |share: f64| {
                let mut uv = bounds.min.lerp(bounds.max, share);
                uv[i] = end;
                self.point(surface, uv)
            };
            [0.3, 0.6].into_iter().all(|share| at(share).distance(at(0.0)) < FIT)
        };
        self.axes.iter().any(|axis| axis.closed)
            && (0..2).all(|i| {
                self.axes[i].closed || (is_pole(i, bounds.min[i]) && is_pole(i, bounds.max[i]))
            })
    }

    /// The parameters of the surface's point nearest to `point`, within half a period of `near`.
    pub fn locate(&self, surface: &Surface, point: Point3, near: Option<Point>) -> Point {
        let mut uv = surface.parameters(point).unwrap_or_else(|| self.search(surface, point, near));
        for (i, axis) in self.axes.iter().enumerate() {
            uv[i] = match (axis.period(), near) {
                (Some(period), Some(near)) => uv[i] + period * ((near[i] - uv[i]) / period).round(),
                _ => axis.within(uv[i]),
            };
        }
        uv
    }

    fn search(&self, surface: &Surface, point: Point3, near: Option<Point>) -> Point {
        let mut best =
            near.map_or((Point::ZERO, f64::MAX), |near| self.descend(surface, point, near));
        if best.1 > 10.0 * FIT {
            let mut seeds: Vec<_> =
                self.seeds(surface).iter().map(|s| (s.0, s.1.distance_squared(point))).collect();
            let few = seeds.len().min(4);
            seeds.select_nth_unstable_by(few - 1, |a, b| a.1.total_cmp(&b.1));
            for (seed, _) in &seeds[..few] {
                let found = self.descend(surface, point, *seed);
                // Only a clear gain is worth a jump to another part of the surface.
                if found.1 < 0.9 * best.1 {
                    best = found;
                }
            }
        }
        best.0
    }

    fn seeds(&self, surface: &Surface) -> &[(Point, Point3)] {
        self.seeds.get_or_init(|| {
            let [us, vs] = self.axes.each_ref().map(|axis| {
                let each = (8 / (axis.steps.len() - 1)).max(1);
                let shares = move || (0..each).map(move |k| (k as f64 + 0.5) / each as f64);
                let spans = axis.steps.windows(2).step_by(1 + axis.steps.len() / 200);
                spans
                    .flat_map(|s| shares().map(|share| s[0] + (s[1] - s[0]) * share))
                    .collect::<Vec<_>>()
            });
            let all = us.iter().flat_map(|&u| vs.iter().map(move |&v| Point::new(u, v)));
            all.map(|uv| (uv, self.point(surface, uv))).collect()
        })
    }

    /// Gauss-Newton steps from `uv`, each halved until it helps. Also gives the distance left.
    fn descend(&self, surface: &Surface, point: Point3, mut uv: Point) -> (Point, f64) {
        let held = |mut uv: Point| {
            for i in (0..2).filter(|&i| !self.axes[i].closed) {
                uv[i] = self.axes[i].within(uv[i]);
            }
            uv
        };
        let longest = self.bounds().size() / 4.0;
        let mut here = self.evaluate(surface, uv);
        for _ in 0..30 {
            let [at, du, dv] = here;
            let pull = Point::new(du.dot(point - at), dv.dot(point - at));
            let (uu, uv_, vv) =
                (du.length_squared() + 1e-18, du.dot(dv), dv.length_squared() + 1e-18);
            let both = Point::new(vv * pull.x - uv_ * pull.y, uu * pull.y - uv_ * pull.x)
                / (uu * vv - uv_ * uv_).max(1e-12 * uu * vv);
            // At the rim, only the step along it can be taken.
            let stopped = held(uv + both).cmpne(uv + both) & held(uv + both).cmpeq(uv);
            let step = if stopped.any() { pull / Point::new(uu, vv) } else { both }
                .clamp(-longest, longest);
            let tries = [1.0, 0.5, 0.2, 0.04].into_iter().map(|share| held(uv + step * share));
            let mut tries = tries.map(|next| (next, self.evaluate(surface, next)));
            let Some(better) = tries
                .find(|(_, there)| there[0].distance_squared(point) < at.distance_squared(point))
            else {
                break;
            };
            (uv, here) = better;
            if here[0].distance(at) < 1e-7 {
                break;
            }
        }
        (uv, here[0].distance(point))
    }
}
