//! The in-process stock as one setup sees it: where a level still has metal.

use std::ops::Range;
use std::sync::OnceLock;

use super::probe::{Probe, ProbedRemoval};
use super::{InProcessStock, MIN_THICKNESS, Prism, Removal};
use crate::geometry::tolerance::FIT;
use crate::geometry::{Bounds, Contour, Point, Point3, Region};
use crate::solid::{Frame, SAME_DIRECTION, is_parallel};

/// A piece of a level with less area is dropped, in mm².
const MIN_PIECE_AREA: f64 = 0.01;

/// Consecutive edges of a section lie close together, so this many are ruled out at once.
const EDGES_PER_BOX: usize = 16;

/// The stock seen down the z axis of one setup.
pub struct StockView<'a> {
    axes: Frame,
    /// What the tools have cut, and the air around the blank.
    air: Vec<ProbedRemoval<'a>>,
    allowances: Vec<ProbedRemoval<'a>>,
    stock: &'a InProcessStock,
    /// Only the search for pieces needs them, so they are found on first use.
    square_prisms: OnceLock<SquarePrisms>,
}

/// The prisms of air that are vertical or horizontal in a setup.
struct SquarePrisms {
    /// The air around the blank, where its prisms are vertical.
    outside: Vec<Prism>,
    /// The cuts that were made from the opposite side.
    from_below: Vec<Prism>,
    horizontal: Vec<HorizontalPrism>,
}

impl SquarePrisms {
    fn new(stock: &InProcessStock, axes: &Frame) -> Self {
        let opposite = stock.removals().filter(|removal| removal.axes.z.dot(axes.z) < 0.0);
        let all = std::iter::once(&*stock.outside).chain(stock.removals());
        Self {
            outside: vertical_prisms(&stock.outside, axes),
            from_below: opposite.flat_map(|removal| vertical_prisms(removal, axes)).collect(),
            horizontal: all.flat_map(|removal| HorizontalPrism::all(removal, axes)).collect(),
        }
    }
}

impl InProcessStock {
    /// `axes` are those of a setup, with their zero.
    pub fn seen_from(&self, axes: Frame) -> StockView<'_> {
        let probed = |removal| ProbedRemoval::new(removal, &axes);
        StockView {
            axes,
            air: self.removals().chain([&*self.outside]).map(probed).collect(),
            allowances: self.allowances.iter().map(|allowance| probed(allowance)).collect(),
            stock: self,
            square_prisms: OnceLock::new(),
        }
    }
}

impl StockView<'_> {
    /// The setup's up direction, in the solid's coordinates.
    pub fn up(&self) -> Point3 {
        self.axes.z
    }

    /// Converts a place in the plan view and a depth to the solid's coordinates.
    pub fn point(&self, place: Point, depth: f64) -> Point3 {
        self.axes.world(place.extend(-depth))
    }

    /// The depths at which there is metal under a place, from the top down.
    pub fn metal(&self, place: Point, depths: &Range<f64>) -> Vec<Range<f64>> {
        self.metal_probe(Bounds::around([place]), depths).outside(place, depths).to_vec()
    }

    /// Finds the same for many places in a box.
    pub fn metal_probe(&self, bounds: Bounds, depths: &Range<f64>) -> Probe<'_> {
        Probe::new(self.axes, &self.air, bounds, depths)
    }

    /// Finds the stretches of metal that are not a roughing allowance.
    pub fn roughing_probe(&self, bounds: Bounds, depths: &Range<f64>) -> Probe<'_> {
        Probe::new(self.axes, &self.allowances, bounds, depths)
    }

    /// The connected pieces of a region that may have metal between two depths.
    ///
    /// It leaves out exactly the places where one vertical or horizontal prism is air all the way.
    /// What tilted prisms clear is found only by [`Self::metal`].
    pub fn pieces_with_metal(&self, region: &Region, depths: &Range<f64>) -> Vec<Region> {
        let bounds = region.bounds();
        let inset = MIN_THICKNESS.min((depths.end - depths.start) / 4.0);
        let (top, floor) = (depths.start + inset, depths.end - inset);
        let SquarePrisms { outside, from_below, horizontal } =
            self.square_prisms.get_or_init(|| SquarePrisms::new(self.stock, &self.axes));
        let outside = outside.iter().filter(|prism| prism.top < top && prism.floor > floor);
        // A tool that came from below as far as the top has passed through all that is under it.
        let from_below = from_below.iter().filter(|prism| prism.top < top && prism.floor >= top);
        let mut air: Vec<_> = outside
            .chain(from_below)
            .flat_map(|prism| prism.section.near(bounds).contours)
            .collect();
        for prism in horizontal.iter().filter(|prism| prism.plan.overlaps(bounds)) {
            let strips =
                prism.strips(top, floor).into_iter().map(|strip| prism.rectangle(strip, bounds));
            air.extend(strips.filter(|strip| strip.bounds().overlaps(bounds)));
        }
        let subtracted: Vec<_> = air.iter().map(Contour::reversed).collect();
        let mut pieces = Region::pieces_of(region.contours.iter().chain(&subtracted));
        pieces.retain(|piece| {
            piece.area() > MIN_PIECE_AREA.max(2.0 * MIN_THICKNESS * piece.perimeter())
        });
        pieces
    }
}

/// The prisms of a removal in the plan view of other axes. There are none unless the two are parallel.
fn vertical_prisms(removal: &Removal, axes: &Frame) -> Vec<Prism> {
    if !is_parallel(removal.axes.z, axes.z) {
        return Vec::new();
    }
    let convert = |point: Point, depth: f64| axes.local(removal.axes.world(point.extend(-depth)));
    let is_flipped = removal.axes.z.dot(axes.z) < 0.0;
    let mut prisms = Vec::new();
    for prism in &removal.prisms {
        let [a, b] = [prism.top, prism.floor].map(|depth| -convert(Point::ZERO, depth).z);
        let section = match is_flipped {
            true => prism.section.mirrored().mapped(|p| convert(p.with_y(-p.y), 0.0).truncate()),
            false => prism.section.mapped(|p| convert(p, 0.0).truncate()),
        };
        prisms.push(Prism { top: a.min(b), floor: a.max(b), section });
    }
    prisms
}

/// A prism that lies square to the spindle.
struct HorizontalPrism {
    /// In the plan view: the zero of its own setup, and the direction of that setup's depths.
    origin: Point,
    along: Point,
    /// Its extent in that direction.
    length: Range<f64>,
    /// Its section, with x across it and y as the depth.
    edges: Vec<[Point; 2]>,
    /// The box around each [`EDGES_PER_BOX`] of those in turn.
    boxes: Vec<Bounds>,
    section_bounds: Bounds,
    /// Its bounding box in the plan view.
    plan: Bounds,
}

impl HorizontalPrism {
    /// The prisms of a removal. There are none unless its direction is square to that of the axes.
    fn all(removal: &Removal, axes: &Frame) -> Vec<Self> {
        if removal.axes.z.dot(axes.z).abs() >= SAME_DIRECTION {
            return Vec::new();
        }
        removal.prisms.iter().map(|prism| Self::new(prism, &removal.axes, axes)).collect()
    }

    fn new(prism: &Prism, own_axes: &Frame, axes: &Frame) -> Self {
        let origin = axes.project(own_axes.origin);
        let along = -axes.local_direction(own_axes.z).truncate();
        let in_section = |point: Point| {
            let local = axes.local(own_axes.world(point.extend(0.0)));
            Point::new((local.truncate() - origin).dot(along.perp()), -local.z)
        };
        let mut edges = Vec::new();
        for contour in &prism.section.contours {
            let corners: Vec<_> = contour.flattened(FIT).into_iter().map(in_section).collect();
            edges.extend(corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&a, &b)| [a, b]));
        }
        let boxes: Vec<_> = (edges.chunks(EDGES_PER_BOX))
            .map(|edges| Bounds::around(edges.as_flattened().iter().copied()))
            .collect();
        let section_bounds = boxes.iter().copied().fold(Bounds::EMPTY, Bounds::union);
        let unturned = Bounds {
            min: Point::new(prism.top, section_bounds.min.x),
            max: Point::new(prism.floor, section_bounds.max.x),
        };
        let plan = Bounds::around(unturned.corners().map(|corner| origin + along.rotate(corner)));
        Self { origin, along, length: prism.top..prism.floor, edges, boxes, section_bounds, plan }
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

    /// The plan view of a strip, as far as it is near a box. It is grown a little, to leave no sliver.
    /// The film that a cutter then leaves beside it must be too thin to count as metal.
    fn rectangle(&self, strip: Range<f64>, near: Bounds) -> Contour {
        let turn_back = self.along.with_y(-self.along.y);
        let limit =
            Bounds::around(near.corners().map(|corner| turn_back.rotate(corner - self.origin)))
                .grown(1.0);
        let whole = Bounds {
            min: Point::new(self.length.start, strip.start),
            max: Point::new(self.length.end, strip.end),
        }
        .grown(MIN_THICKNESS - FIT);
        let clipped = Bounds {
            min: whole.min.clamp(limit.min, limit.max),
            max: whole.max.clamp(limit.min, limit.max),
        };
        Contour::polygon(&clipped.corners().map(|corner| self.origin + self.along.rotate(corner)))
    }
}
