//! The stock that earlier setups have left, as a later one sees it.

use std::ops::Range;

use super::cleared::Cleared;
use super::survey::{PARALLEL, is_along};
use crate::geometry::tolerance::FIT;
use crate::geometry::{Bounds, Contour, Element, Point, Point3, Region};
use crate::part::Prism;
use crate::solid::Frame;

/// Metal that is thinner than this, in mm, lies between two tracings of one face.
pub const SKIN: f64 = 5.0 * FIT;

/// A prism that lies across the spindle, seen from its end.
struct Beam {
    /// In the plan view: where its own top is, its way down, and the way across it.
    origin: Point,
    along: Point,
    across: Point,
    length: Range<f64>,
    /// Its outline, with x across it and y as the depth.
    edges: Vec<[Point; 2]>,
    bounds: Bounds,
    plan: Bounds,
}

pub struct Standing<'a> {
    /// Of the later setup, with z = 0 at the part's top.
    axes: Frame,
    earlier: &'a [Cleared],
    /// The earlier prisms that are along the spindle, in its own plan view.
    upright: Vec<Prism>,
    beams: Vec<Beam>,
    /// Whether some are neither. Those are found by sampling alone.
    pub has_tilted: bool,
}

impl<'a> Standing<'a> {
    pub fn new(axes: Frame, earlier: &'a [Cleared]) -> Self {
        let mut standing =
            Self { axes, earlier, upright: Vec::new(), beams: Vec::new(), has_tilted: false };
        for cleared in earlier {
            let into =
                |point: Point, depth: f64| axes.local(cleared.axes.world(point.extend(-depth)));
            if is_along(cleared.axes.z, axes.z) {
                let is_turned = cleared.axes.z.dot(axes.z) < 0.0;
                standing.upright.extend(cleared.prisms.iter().map(|prism| {
                    let [a, b] = [prism.top, prism.floor].map(|depth| -into(Point::ZERO, depth).z);
                    let section = match is_turned {
                        true => prism
                            .section
                            .mirrored()
                            .mapped(|p| into(p.with_y(-p.y), 0.0).truncate()),
                        false => prism.section.mapped(|p| into(p, 0.0).truncate()),
                    };
                    Prism { top: a.min(b), floor: a.max(b), section }
                }));
            } else if cleared.axes.z.dot(axes.z).abs() < PARALLEL {
                let (origin, along) = (
                    into(Point::ZERO, 0.0).truncate(),
                    -axes.local_direction(cleared.axes.z).truncate(),
                );
                let seen = |point: Point| {
                    let local = into(point, 0.0);
                    Point::new((local.truncate() - origin).dot(along.perp()), -local.z)
                };
                standing.beams.extend(
                    cleared.prisms.iter().map(|prism| Beam::new(prism, origin, along, &seen)),
                );
            } else {
                standing.has_tilted = true;
            }
        }
        standing
    }

    pub fn point(&self, place: Point, depth: f64) -> Point3 {
        self.axes.world(place.extend(-depth))
    }

    /// The depths at which there is metal under a place, from the top down.
    pub fn metal(&self, place: Point, depths: &Range<f64>) -> Vec<Range<f64>> {
        let (mut air, ends) =
            (Vec::new(), [depths.start, depths.end].map(|depth| self.point(place, depth)));
        for cleared in self.earlier {
            cleared.add_spans(ends, &mut air);
        }
        air.sort_by(|a, b| a.start.total_cmp(&b.start));
        let depth = |share: f64| depths.start + share * (depths.end - depths.start);
        let (mut metal, mut from) = (Vec::new(), depths.start);
        for span in air.into_iter().chain(std::iter::once(1.0..1.0)) {
            if depth(span.start) > from + SKIN {
                metal.push(from..depth(span.start));
            }
            from = from.max(depth(span.end));
        }
        metal
    }

    /// The pieces of a region, less the places where one prism is air all the way between two depths.
    pub fn trimmed(&self, region: &Region, depths: &Range<f64>) -> Vec<Region> {
        let (bounds, mut taken) = (region.bounds(), Vec::new());
        let inset = SKIN.min((depths.end - depths.start) / 4.0);
        let (top, floor) = (depths.start + inset, depths.end - inset);
        for prism in self.upright.iter().filter(|prism| prism.top < top && prism.floor > floor) {
            taken.extend(prism.section.near(bounds).reversed());
        }
        for beam in self.beams.iter().filter(|beam| beam.plan.overlaps(bounds)) {
            let strips =
                beam.strips(top, floor).into_iter().map(|strip| beam.rectangle(strip, bounds));
            taken.extend(
                strips
                    .filter(|strip| strip.bounds().overlaps(bounds))
                    .map(|strip| strip.reversed()),
            );
        }
        let mut pieces = Region::pieces_of(region.contours.iter().chain(&taken));
        pieces.retain(|piece| piece.area() > 0.01 && piece.area() > 2.0 * SKIN * piece.perimeter());
        pieces
    }
}

impl Beam {
    fn new(prism: &Prism, origin: Point, along: Point, seen: &impl Fn(Point) -> Point) -> Self {
        let of_element = |element: &Element| {
            let points: Vec<_> = element.flattened(FIT).chain([element.end]).map(seen).collect();
            points.windows(2).map(|pair| [pair[0], pair[1]]).collect::<Vec<_>>()
        };
        let edges: Vec<_> = prism.section.elements().flat_map(of_element).collect();
        let (bounds, across) = (Bounds::around(edges.iter().map(|edge| edge[0])), along.perp());
        let own = Bounds {
            min: Point::new(prism.top, bounds.min.x),
            max: Point::new(prism.floor, bounds.max.x),
        };
        let plan = Bounds::around(own.corners().map(|corner| origin + along.rotate(corner)));
        Self { origin, along, across, length: prism.top..prism.floor, edges, bounds, plan }
    }

    /// Where across it every upright line between the two depths lies inside.
    fn strips(&self, top: f64, floor: f64) -> Vec<Range<f64>> {
        if self.bounds.min.y > top || self.bounds.max.y < floor {
            return Vec::new();
        }
        let (mut entries, mut blocked) = (Vec::new(), Vec::new());
        for &[a, b] in self.edges.iter().filter(|[a, b]| a.y.max(b.y) > top && a.y.min(b.y) < floor)
        {
            let x_at = |y: f64| a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y);
            if a.y.min(b.y) <= top {
                entries.push(x_at(top));
            }
            let [from, to] = [a, b].map(|end| {
                if (top..=floor).contains(&end.y) { end.x } else { x_at(end.y.clamp(top, floor)) }
            });
            blocked.push(from.min(to)..from.max(to));
        }
        blocked.sort_by(|a, b| a.start.total_cmp(&b.start));
        let (mut strips, mut from) = (Vec::new(), f64::MAX);
        for (i, span) in blocked.into_iter().enumerate() {
            let is_inside =
                || entries.iter().filter(|&&x| x > from.midpoint(span.start)).count() % 2 == 1;
            if span.start > from + FIT && is_inside() {
                strips.push(from..span.start);
            }
            from = if i == 0 { span.end } else { from.max(span.end) };
        }
        strips
    }

    /// The strip in the plan view, a skin wider all round, as far as it is near the box.
    fn rectangle(&self, strip: Range<f64>, near: Bounds) -> Contour {
        let own = |corner: Point| {
            Point::new(
                (corner - self.origin).dot(self.along),
                (corner - self.origin).dot(self.across),
            )
        };
        let limit = Bounds::around(near.corners().map(own)).grown(1.0);
        let whole = Bounds {
            min: Point::new(self.length.start, strip.start),
            max: Point::new(self.length.end, strip.end),
        }
        .grown(SKIN);
        let cut = Bounds {
            min: whole.min.clamp(limit.min, limit.max),
            max: whole.max.clamp(limit.min, limit.max),
        };
        Contour::polygon(&cut.corners().map(|corner| self.origin + self.along.rotate(corner)))
    }
}
