//! The heights and slopes of a curved face.

use super::enclosure::CUT;
use super::patch::Patch;
use super::{Face, Facing, Frame};
use crate::geometry::Point;
use crate::geometry::tolerance::{FIT, WELD};

/// A normal that points down by less than this still counts as up. Fillets end exactly upright,
/// and this keeps the silhouette off that edge, at a cost of under a nanometre in the plan view.
pub const UPRIGHT: f64 = 5e-4;

/// The heights and slopes of a curved face.
#[derive(Debug)]
pub struct Relief {
    pub bottom: f64,
    pub top: f64,
    /// The least and greatest upward part of the outward normal.
    pub rise: (f64, f64),
    /// The parameters of the lowest and the highest point.
    pub extremes: [Point; 2],
}

impl Relief {
    pub fn new(face: &Face, patch: &Patch, frame: &Frame) -> Self {
        let rim = patch.rings.iter().flatten().flat_map(|side| {
            let steps = if side.source == CUT { 24 } else { 2 };
            (0..steps).map(move |k| side.start.lerp(side.end, f64::from(k) / f64::from(steps)))
        });
        let height = |uv| frame.local(patch.chart.point(&face.surface, uv)).z;
        let mut relief =
            Self { bottom: f64::MAX, top: f64::MIN, rise: (1.0, -1.0), extremes: [Point::ZERO; 2] };
        if patch.rings.is_empty() {
            return relief;
        }
        for uv in rim.chain(patch.inner_points()) {
            let (z, rise) = (height(uv), rise(face, patch, frame, uv));
            relief.rise = (relief.rise.0.min(rise), relief.rise.1.max(rise));
            if z < relief.bottom {
                (relief.bottom, relief.extremes[0]) = (z, uv);
            }
            if z > relief.top {
                (relief.top, relief.extremes[1]) = (z, uv);
            }
        }
        relief.extremes = [
            climb(patch, &|uv| -height(uv), relief.extremes[0]),
            climb(patch, &height, relief.extremes[1]),
        ];
        [relief.bottom, relief.top] = relief.extremes.map(height);
        relief
    }

    /// Which way a face of this height looks.
    pub fn facing(&self, height: f64) -> Facing {
        let (least, most) = self.rise;
        let upright = (WELD / height.max(FIT)).min(UPRIGHT);
        match (least > -UPRIGHT, most < UPRIGHT) {
            _ if least > -upright && most < upright => Facing::Wall,
            (true, true) if least + most < 0.0 => Facing::Down,
            (true, _) => Facing::Up,
            (false, true) => Facing::Down,
            (false, false) => Facing::Both,
        }
    }
}

/// The upward part of the outward normal.
pub fn rise(face: &Face, patch: &Patch, frame: &Frame, uv: Point) -> f64 {
    patch.chart.normal(&face.surface, uv).dot(frame.z) * if face.outward { 1.0 } else { -1.0 }
}

/// The nearest summit of `value` within the face.
fn climb(patch: &Patch, value: &impl Fn(Point) -> f64, from: Point) -> Point {
    let (mut best, mut step) = ((from, value(from)), patch.bounds.size() / 16.0);
    for _ in 0..60 {
        let around =
            [Point::X, Point::Y, Point::NEG_X, Point::NEG_Y].map(|way| best.0 + way * step);
        let higher = around
            .into_iter()
            .map(|uv| (uv, value(uv)))
            .find(|&(uv, z)| z > best.1 + 1e-9 && patch.contains(uv));
        match higher {
            Some(higher) => best = higher,
            None if step.x < 1e-5 * patch.bounds.size().x => break,
            None => step /= 2.0,
        }
    }
    best.0
}
