//! What a setup from the side has cleared, as the plan view of another setup shows it.

use std::ops::Range;

use super::{MIN_THICKNESS, Prism, Removal};
use crate::geometry::tolerance::{FIT, SAME_POINT};
use crate::geometry::{Bounds, Contour, Point};
use crate::solid::{Frame, SAME_DIRECTION};

/// Consecutive edges of a section lie close together, so this many are ruled out at once.
const EDGES_PER_BOX: usize = 16;

/// A removal whose prisms lie square to the spindle.
///
/// It has its own plan view, with x along the prisms and y across them.
pub struct SideRemoval {
    /// The zero and the x direction of that view, in the setup's plan view.
    origin: Point,
    along: Point,
    /// In the order of their tops.
    prisms: Vec<HorizontalPrism>,
}

impl SideRemoval {
    /// `axes` are those of the setup. `None` unless the removal's direction is square to theirs.
    pub fn new(removal: &Removal, axes: &Frame) -> Option<Self> {
        if removal.axes.z.dot(axes.z).abs() >= SAME_DIRECTION {
            return None;
        }
        let origin = axes.project(removal.axes.origin);
        let along = -axes.local_direction(removal.axes.z).truncate();
        let in_section = |point: Point| {
            let local = axes.local(removal.axes.world(point.extend(0.0)));
            Point::new((local.truncate() - origin).dot(along.perp()), -local.z)
        };
        let mut prisms: Vec<_> =
            removal.prisms.iter().map(|prism| HorizontalPrism::new(prism, in_section)).collect();
        prisms.sort_by(|a, b| a.plan.min.x.total_cmp(&b.plan.min.x));
        Some(Self { origin, along, prisms })
    }

    /// The places near a box at which one prism is air all the way between two depths. The contours may overlap.
    ///
    /// They are grown a little, to leave no sliver. The film that a cutter then leaves beside them must be too thin to count as metal.
    pub fn air(&self, near: Bounds, top: f64, floor: f64) -> impl Iterator<Item = Contour> {
        let turn_back = self.along.with_y(-self.along.y);
        let near =
            Bounds::around(near.corners().map(|corner| turn_back.rotate(corner - self.origin)));
        let limit = near.grown(1.0);
        let mut staircases: Vec<Staircase> = Vec::new();
        for prism in self.prisms.iter().filter(|prism| prism.plan.overlaps(near)) {
            for strip in prism.strips(top, floor) {
                let (min, max) =
                    (prism.plan.min.with_y(strip.start), prism.plan.max.with_y(strip.end));
                let whole = Bounds { min, max }.grown(MIN_THICKNESS - FIT);
                let step = Bounds { min: whole.min.max(limit.min), max: whole.max.min(limit.max) };
                if whole.overlaps(near)
                    && !staircases.iter_mut().rev().any(|stairs| stairs.try_add(step))
                {
                    staircases.push(Staircase(vec![step]));
                }
            }
        }
        staircases
            .into_iter()
            .map(|stairs| stairs.outline(|corner| self.origin + self.along.rotate(corner)))
    }
}

/// Rectangles in a row along x, each no wider than the one before it. The terraces of a pocket make one, and its outline is
/// far less work for a boolean than the overlapping rectangles are.
struct Staircase(Vec<Bounds>);

impl Staircase {
    /// Adds a rectangle if it goes on from the last step. It must not begin before the first.
    fn try_add(&mut self, next: Bounds) -> bool {
        let Some(last) = self.0.last_mut() else { return false };
        let insets = [next.min.y - last.min.y, last.max.y - next.max.y];
        if next.min.x > last.max.x || insets.iter().any(|&inset| inset < -SAME_POINT) {
            return false;
        }
        if insets.iter().all(|&inset| inset < SAME_POINT) {
            last.max.x = last.max.x.max(next.max.x);
        } else if next.max.x > last.max.x {
            let min = next.min.with_x(last.max.x);
            self.0.push(Bounds { min, ..next });
        }
        true
    }

    /// Anticlockwise, with its corners converted by `place`.
    fn outline(&self, place: impl Fn(Point) -> Point) -> Contour {
        let out = self.0.iter().flat_map(|step| [step.min, step.min.with_x(step.max.x)]);
        let back = self.0.iter().rev().flat_map(|step| [step.max, step.max.with_x(step.min.x)]);
        Contour::polygon(&Vec::from_iter(out.chain(back).map(place)))
    }
}

struct HorizontalPrism {
    /// Its section, with x across it and y as the depth.
    edges: Vec<[Point; 2]>,
    /// The box around each [`EDGES_PER_BOX`] of those in turn.
    boxes: Vec<Bounds>,
    section_bounds: Bounds,
    /// Its box in the removal's own plan view.
    plan: Bounds,
}

impl HorizontalPrism {
    fn new(prism: &Prism, in_section: impl Fn(Point) -> Point) -> Self {
        let mut edges = Vec::new();
        for contour in &prism.section.contours {
            let corners: Vec<_> = contour.flattened(FIT).into_iter().map(&in_section).collect();
            edges.extend(corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&a, &b)| [a, b]));
        }
        let boxes: Vec<_> = (edges.chunks(EDGES_PER_BOX))
            .map(|edges| Bounds::around(edges.as_flattened().iter().copied()))
            .collect();
        let section_bounds = boxes.iter().copied().fold(Bounds::EMPTY, Bounds::union);
        let plan = Bounds {
            min: Point::new(prism.top, section_bounds.min.x),
            max: Point::new(prism.floor, section_bounds.max.x),
        };
        Self { edges, boxes, section_bounds, plan }
    }

    /// The stretches across the prism in which every vertical line between two depths is inside it.
    fn strips(&self, top: f64, floor: f64) -> Vec<Range<f64>> {
        if self.section_bounds.min.y > top || self.section_bounds.max.y < floor {
            return Vec::new();
        }
        // Where the outline crosses the top, and the stretches that have outline between the depths.
        let (mut crossings, mut blocked) = (Vec::new(), Vec::new());
        let is_between = |bounds: &Bounds| bounds.max.y > top && bounds.min.y < floor;
        let near = self.edges.chunks(EDGES_PER_BOX).zip(&self.boxes);
        let near = near.filter(|(_, bounds)| is_between(bounds)).flat_map(|(edges, _)| edges);
        for &[a, b] in near.filter(|&&edge| is_between(&Bounds::around(edge))) {
            let x_at = |y: f64| a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y);
            if a.y.min(b.y) <= top {
                crossings.push(x_at(top));
            }
            let [from, to] = [a, b].map(|end| {
                if (top..=floor).contains(&end.y) { end.x } else { x_at(end.y.clamp(top, floor)) }
            });
            blocked.push(from.min(to)..from.max(to));
        }
        blocked.sort_by(|a, b| a.start.total_cmp(&b.start));
        let Some(mut from) = blocked.first().map(|span| span.end) else { return Vec::new() };
        let mut strips = Vec::new();
        for span in blocked {
            let middle = from.midpoint(span.start);
            if span.start > from + FIT && crossings.iter().filter(|&&x| x > middle).count() % 2 == 1
            {
                strips.push(from..span.start);
            }
            from = from.max(span.end);
        }
        strips
    }
}
