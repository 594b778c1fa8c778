//! Trims an offset ring to the stretches that have rest material to cut.
//!
//! Every point of a level lies on a ray from its nearest wall. On each ray that a ring crosses, the
//! ring must clear a strip one stepover wide, at the edge of the cutter that faces the wall. Where
//! the ray ends before the next ring, this ring must clear the rest of the ray too. A stretch can be
//! dropped if that part of its rays holds no stock.

use std::cell::LazyCell;

use super::ring_piece::{Interval, Piece, pieces_of};
use crate::geometry::tolerance::FIT;
use crate::geometry::{Bounds, Element, Point};
use crate::toolpath::Tool;
use crate::toolpath::chain::Chain;
use crate::toolpath::stock::{GRAZE, LevelStock, Rays, StockRegion};
use crate::tuning::toolpath::MIN_RETRACT_GAP;

/// How much nearer than its offset a point may be to a wall and still lie on a ring, in mm.
pub const RING_TOLERANCE: f64 = 2.0 * FIT;

// A piece of a ring is halved until its middle ray can stand for all its rays. These are the
// spreads of the rays at which that holds, as divisors of the cutter's radius.

/// At this spread, stock in the strip of the middle ray decides that the piece is kept.
const STRIP_SPREAD_DIVISOR: f64 = 2.0;
/// At this spread, stock between the strip and the end of the middle ray decides it too.
const RAY_END_SPREAD_DIVISOR: f64 = 4.0;
/// At this spread, a piece that may cut is kept, and is halved no further.
const MIN_SPREAD_DIVISOR: f64 = 10.0;

/// Adds to `kept` the stretches of the chain that have stock to cut. The stock must have no more than one region.
pub fn trim_to_stock(chain: &Chain, stock: &LevelStock, tool: &Tool, kept: &mut Vec<Chain>) {
    debug_assert!(stock.regions.len() <= 1);
    let Some(&region) = stock.regions.first() else { return kept.push(chain.clone()) };
    let mut trimmer =
        Trimmer { stock, region, tool, ring: chain.ring, intervals: Vec::new(), is_cutting: false };
    let length = trimmer.scan(chain);
    let min_gap = trimmer.min_gap();
    let mut intervals = trimmer.intervals;
    // On a loop, the last stretch may run on into the first.
    if chain.is_loop
        && let Some(&first) = intervals.first()
        && let Some(last) = intervals.last_mut()
        && first.from + length - last.to < min_gap
    {
        if first.from == last.from {
            return kept.push(chain.clone());
        }
        last.to = length + first.to;
        intervals.remove(0);
    }
    for interval in intervals {
        let stretch = chain.between(interval.from - GRAZE, interval.to + GRAZE);
        if !stretch.elements.is_empty() {
            kept.push(stretch);
        }
    }
}

/// Whether the next ring passes one stepover to the left of a point on this ring.
pub fn has_inner_ring(
    stock: &LevelStock,
    tool: &Tool,
    ring: usize,
    point: Point,
    heading: Point,
) -> bool {
    let offset = stock.ring_offset(ring + 1, tool);
    !stock.void.tree().is_within(point + heading.perp() * tool.stepover, offset - RING_TOLERANCE)
}

/// What the test of one piece of a ring has shown.
enum Engagement {
    Cuts,
    InAir,
    /// The piece is too long to tell.
    Unknown,
}

/// The ray from the wall through the middle of a piece of a ring.
struct MiddleRay {
    middle: Point,
    heading: Point,
    /// How far the other rays of the piece can be from this one, in mm.
    spread: f64,
}

impl MiddleRay {
    fn of(piece: &Piece, radius: f64) -> Self {
        Self {
            middle: piece.element.middle(),
            heading: piece.element.chord().normalize_or(Point::X),
            spread: piece.spread(radius),
        }
    }

    /// The point of the ray at this distance from the ring, towards the wall.
    fn towards_wall(&self, distance: f64) -> Point {
        self.middle - self.heading.perp() * distance
    }
}

/// Collects the intervals of one chain that cut stock.
struct Trimmer<'a> {
    stock: &'a LevelStock<'a>,
    /// The stock's one region.
    region: &'a StockRegion,
    tool: &'a Tool,
    ring: usize,
    intervals: Vec<Interval>,
    /// Whether the latest piece was kept.
    is_cutting: bool,
}

impl Trimmer<'_> {
    /// Finds the intervals of the chain, and returns its length. A piece is halved until it is clear which parts cut.
    fn scan(&mut self, chain: &Chain) -> f64 {
        let mut pending = pieces_of(chain);
        pending.reverse();
        let length = pending[0].interval.to;
        let mut bridged = Vec::new();
        loop {
            let horizon = self.intervals.last().map_or(f64::MIN, |last| last.to + self.min_gap());
            while let Some(piece) = pending.pop_if(|piece| piece.interval.to < horizon) {
                bridged.push(piece);
            }
            if !bridged.is_empty() {
                self.keep_up_to_last_cut(&mut bridged);
                continue;
            }
            let Some(piece) = pending.pop() else { return length };
            match self.engagement(&piece) {
                Engagement::InAir => self.is_cutting = false,
                Engagement::Cuts => self.keep(piece.interval),
                Engagement::Unknown => pending.extend(piece.halves().into_iter().rev()),
            }
        }
    }

    /// Empties a list of pieces that lie so close after the latest interval that any air among them is crossed at feed.
    /// So only the last one that cuts matters.
    fn keep_up_to_last_cut(&mut self, pieces: &mut Vec<Piece>) {
        let radius = self.tool.tip.radius;
        while let Some(piece) = pieces.pop() {
            // A cut most often goes on, which the end of a piece shows soonest.
            if self.is_cutting && piece.spread(radius) > radius / STRIP_SPREAD_DIVISOR {
                pieces.extend(piece.halves());
                continue;
            }
            match self.engagement(&piece) {
                Engagement::InAir => self.is_cutting = false,
                Engagement::Cuts => {
                    self.keep(piece.interval);
                    pieces.clear();
                }
                Engagement::Unknown => pieces.extend(piece.halves()),
            }
        }
    }

    /// A stretch of air that is shorter than this, in mm, is crossed at feed.
    fn min_gap(&self) -> f64 {
        MIN_RETRACT_GAP * self.tool.tip.radius
    }

    fn has_stock_under(&self, centre: Point) -> bool {
        self.region.touches(centre, centre, self.tool.tip.radius - GRAZE)
    }

    fn keep(&mut self, interval: Interval) {
        let min_gap = self.min_gap();
        self.is_cutting = true;
        match self.intervals.last_mut() {
            Some(last) if interval.from - last.to < min_gap => last.to = interval.to,
            _ => self.intervals.push(interval),
        }
    }

    /// Tests a piece against the stock, with the cheapest tests first.
    fn engagement(&self, piece: &Piece) -> Engagement {
        let (radius, length) = (self.tool.tip.radius, piece.length());
        if length == 0.0 {
            let has_stock = self.ring == 0 && self.has_stock_under(piece.element.start);
            return if has_stock { Engagement::Cuts } else { Engagement::InAir };
        }
        let (ray, piece) = (&MiddleRay::of(piece, radius), &piece.element);
        let cutter_edge = ray.towards_wall(radius - GRAZE);
        let next_ring = ray.towards_wall(-self.tool.stepover);
        let half = piece.chord() / 2.0;
        let corners = [cutter_edge - half, cutter_edge + half, next_ring - half, next_ring + half];
        let margin = ray.spread - length / 2.0 + 2.0 * piece.sagitta() + FIT;
        let swept = Bounds::around(corners).grown(margin);
        if !self.region.may_overlap(swept) {
            return Engagement::InAir;
        }
        let strip_spread = radius / STRIP_SPREAD_DIVISOR;
        let is_all_in_stock = || ray.spread > strip_spread && self.cuts_throughout(piece, length);
        // A piece is most often like the one before it, so that decides which test comes first.
        if self.is_cutting && is_all_in_stock() {
            return Engagement::Cuts;
        }
        let from_edge = self.region.rays_from(cutter_edge);
        if !from_edge.touches(next_ring, ray.spread) {
            Engagement::InAir
        } else if !self.is_cutting && is_all_in_stock() {
            Engagement::Cuts
        } else if ray.spread <= strip_spread {
            self.short_piece_engagement(piece, ray, &from_edge)
        } else {
            Engagement::Unknown
        }
    }

    /// Tests a short piece that has stock near its rays. `from_edge` starts at the cutter's edge.
    fn short_piece_engagement(
        &self,
        piece: &Element,
        ray: &MiddleRay,
        from_edge: &Rays,
    ) -> Engagement {
        let radius = self.tool.tip.radius;
        let strip_end = ray.towards_wall(radius - self.tool.stepover);
        let is_shortest = ray.spread < radius / MIN_SPREAD_DIVISOR;
        let is_near_strip = from_edge.touches(strip_end, ray.spread.max(FIT));
        if is_near_strip && (is_shortest || from_edge.touches(strip_end, FIT)) {
            return Engagement::Cuts;
        }
        // The next ring, where there is one, clears all that lies beyond the strip. That test is the slowest.
        let has_next_ring = LazyCell::new(|| self.has_inner_ring_along(piece, ray));
        if !is_near_strip && *has_next_ring {
            return Engagement::InAir;
        }
        let ray_end = ray.towards_wall(-self.tool.stepover);
        if is_shortest
            || (ray.spread < radius / RAY_END_SPREAD_DIVISOR
                && self.region.touches(strip_end, ray_end, FIT)
                && !*has_next_ring)
        {
            Engagement::Cuts
        } else {
            Engagement::Unknown
        }
    }

    fn has_inner_ring_along(&self, piece: &Element, ray: &MiddleRay) -> bool {
        let (start_heading, end_heading) = piece.tangents();
        [(ray.middle, ray.heading), (piece.start, start_heading), (piece.end, end_heading)]
            .into_iter()
            .all(|(at, heading)| has_inner_ring(self.stock, self.tool, self.ring, at, heading))
    }

    /// Whether the centre line of the piece's strip lies wholly in stock. For a piece that is too
    /// short to retract over, its two ends are enough.
    fn cuts_throughout(&self, piece: &Element, length: f64) -> bool {
        let (start_heading, end_heading) = piece.tangents();
        let offset = self.tool.tip.radius - self.tool.stepover / 2.0;
        let from = piece.start - start_heading.perp() * offset;
        let to = piece.end - end_heading.perp() * offset;
        if length < self.min_gap() {
            return self.region.contains(from) && self.region.contains(to);
        }
        let sagitta = from.distance(to) * piece.bulge.abs() / 2.0;
        self.region.encloses(from, to, sagitta + FIT)
    }
}
