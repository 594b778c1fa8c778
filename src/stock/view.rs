//! The in-process stock as one setup sees it: where a level still has metal.

use std::ops::Range;
use std::sync::OnceLock;

use super::probe::{Probe, ProbedRemoval};
use super::side_removal::SideRemoval;
use super::{InProcessStock, MIN_THICKNESS, Prism, Removal};
use crate::geometry::{Bounds, Point, Point3, Region};
use crate::solid::{Frame, is_parallel};

/// A piece of a level with less area is dropped, in mm².
const MIN_PIECE_AREA: f64 = 0.01;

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
    from_sides: Vec<SideRemoval>,
}

impl SquarePrisms {
    fn new(stock: &InProcessStock, axes: &Frame) -> Self {
        let opposite = stock.removals().filter(|removal| removal.axes.z.dot(axes.z) < 0.0);
        let all = std::iter::once(&*stock.outside).chain(stock.removals());
        Self {
            outside: vertical_prisms(&stock.outside, axes),
            from_below: opposite.flat_map(|removal| vertical_prisms(removal, axes)).collect(),
            from_sides: all.filter_map(|removal| SideRemoval::new(removal, axes)).collect(),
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
        let SquarePrisms { outside, from_below, from_sides } =
            self.square_prisms.get_or_init(|| SquarePrisms::new(self.stock, &self.axes));
        let outside = outside.iter().filter(|prism| prism.top < top && prism.floor > floor);
        // A tool that came from below as far as the top has passed through all that is under it.
        let from_below = from_below.iter().filter(|prism| prism.top < top && prism.floor >= top);
        let mut air: Vec<_> = outside
            .chain(from_below)
            .flat_map(|prism| prism.section.near(bounds).contours)
            .collect();
        air.extend(from_sides.iter().flat_map(|side| side.air(bounds, top, floor)));
        let mut pieces = Region::pieces_of_difference(&region.contours, &air);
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
