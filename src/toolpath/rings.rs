//! Offsets of a slab's walls, and the stretches of them that have metal to cut.
//!
//! Every point lies on a ray from its nearest wall. A ring answers for one stepover of each ray that
//! it crosses, out at the cutter's rim. Where the ray ends before the next ring, it answers for all
//! the rest of it. So a stretch can be dropped if that part of its rays holds no metal.

use super::Tool;
use super::chain::Chain;
use super::metal::{BRUSH, Metal};
use crate::coverage::Offsets;
use crate::geometry::tolerance::FIT;
use crate::geometry::{Bounds, Element, Point};

/// More rings than this mean a stepover far too fine for the slab.
const MOST_RINGS: usize = 5000;

/// The rings that clear all of the metal. `None` if they cannot be found, or fail their check.
pub fn all(metal: &Metal, tool: &Tool) -> Option<Vec<Chain>> {
    let offsets = Offsets::new(metal.void);
    let (mut chains, mut idle) = (Vec::new(), 0);
    for ring in 0..MOST_RINGS {
        let distance = tool.tip.radius + ring as f64 * tool.stepover;
        let contours = offsets.at(distance)?;
        let cuts_wall = |element: &Element| {
            metal.void.tree().is_within(element.middle(), tool.tip.radius - 2.0 * FIT)
        };
        if ring == 0 && contours.iter().any(|contour| contour.iter().any(cuts_wall)) {
            return None;
        }
        let known = chains.len();
        for contour in &contours {
            keep_cutting(&Chain::around(contour, ring), metal, tool, &mut chains);
        }
        // In the open the rings never end, but the metal does.
        idle = if chains.len() == known { idle + 1 } else { 0 };
        let is_passed =
            |point: Point| metal.void.tree().is_within(point, distance + tool.tip.radius);
        let mut corners = metal.within.iter().flat_map(|patch| patch.corners());
        if contours.is_empty() || (idle > 1 && corners.all(is_passed)) {
            return Some(chains);
        }
    }
    None
}

/// Adds the stretches of the chain that the metal calls for.
pub fn keep_cutting(chain: &Chain, metal: &Metal, tool: &Tool, kept: &mut Vec<Chain>) {
    if metal.within.is_empty() {
        return kept.push(chain.clone());
    }
    let mut sieve = Sieve { metal, tool, ring: chain.ring, spans: Vec::new() };
    let (mut length, mut heading) = (0.0, chain.elements[chain.elements.len() - 1].tangents().1);
    for element in &chain.elements {
        let (leaving, arriving) = element.tangents();
        // The rays into a corner end before the first ring, so its whole disc counts there.
        if chain.ring == 0 && heading.dot(leaving) < 0.9999 && sieve.has_under(element.start) {
            sieve.keep(length, length);
        }
        let own = element.length();
        sieve.sift(element, length, own);
        (length, heading) = (length + own, arriving);
    }
    if chain.ring == 0
        && !chain.is_loop
        && sieve.has_under(chain.elements[chain.elements.len() - 1].end)
    {
        sieve.keep(length, length);
    }
    let (gap, mut spans) = (sieve.shortest_gap(), sieve.spans);
    if chain.is_loop
        && let (Some(first), Some(last)) = (spans.first().copied(), spans.last_mut())
        && first.from + length - last.to < gap
    {
        if first.from == last.from {
            return kept.push(chain.clone());
        }
        last.to = length + first.to;
        spans.remove(0);
    }
    let stretches = spans.iter().map(|span| chain.between(span.from - BRUSH, span.to + BRUSH));
    kept.extend(stretches.filter(|stretch| !stretch.elements.is_empty()));
}

/// Whether the next ring passes one stepover to the left of a point of this level.
pub fn has_ring_inside(
    metal: &Metal,
    tool: &Tool,
    ring: usize,
    point: Point,
    heading: Point,
) -> bool {
    let distance = tool.tip.radius + (ring + 1) as f64 * tool.stepover;
    !metal.void.tree().is_within(point + heading.perp() * tool.stepover, distance - 2.0 * FIT)
}

/// Lengths along a chain.
#[derive(Clone, Copy)]
struct Span {
    from: f64,
    to: f64,
}

struct Sieve<'a> {
    metal: &'a Metal<'a>,
    tool: &'a Tool,
    ring: usize,
    spans: Vec<Span>,
}

impl Sieve<'_> {
    /// A shorter stretch of air is crossed at feed.
    fn shortest_gap(&self) -> f64 {
        3.0 * self.tool.tip.radius
    }

    fn has_under(&self, point: Point) -> bool {
        self.metal.may_touch(point, point, self.tool.tip.radius - BRUSH)
    }

    fn keep(&mut self, from: f64, to: f64) {
        let gap = self.shortest_gap();
        match self.spans.last_mut() {
            Some(last) if from - last.to < gap => last.to = to,
            _ => self.spans.push(Span { from, to }),
        }
    }

    /// Whether the middle of its strip is in metal all along, or at both ends of a piece too short
    /// to lift over.
    fn surely_cuts(&self, piece: &Element, length: f64) -> bool {
        let ((leaving, arriving), out) =
            (piece.tangents(), self.tool.tip.radius - self.tool.stepover / 2.0);
        let [from, to] =
            [(piece.start, leaving), (piece.end, arriving)].map(|(at, way)| at - way.perp() * out);
        if length < self.shortest_gap() {
            return self.metal.contains(from) && self.metal.contains(to);
        }
        let bow = from.distance(to) * piece.bulge.abs() / 2.0;
        self.metal.within.iter().all(|patch| patch.holds(from, to, bow + FIT))
    }

    /// Halves a piece, which begins `before` along the chain, until it is clear whether it cuts.
    fn sift(&mut self, piece: &Element, before: f64, length: f64) {
        let (radius, stepover) = (self.tool.tip.radius, self.tool.stepover);
        let (middle, heading) = (piece.middle(), piece.chord().normalize_or(Point::X));
        let on_ray = |towards_wall: f64| middle - heading.perp() * towards_wall;
        // How far the piece's rays stray from the middle one. The sweep is less than four bulges.
        let stray = (length + 4.0 * piece.bulge.abs() * radius) / 2.0;
        let (rim, mut inner) = (on_ray(radius - BRUSH), on_ray(-stepover));
        let (half, slack) =
            (piece.chord() / 2.0, stray - length / 2.0 + 2.0 * piece.sagitta() + FIT);
        let swept =
            Bounds::around([rim - half, rim + half, inner - half, inner + half]).grown(slack);

        if !self.metal.within.iter().all(|patch| patch.may_reach_into(swept)) {
            return;
        }
        if stray > radius / 2.0 && self.surely_cuts(piece, length) {
            return self.keep(before, before + length);
        }
        let rays = self.metal.rays_from(rim);
        if !rays.may_touch(inner, stray) {
            return;
        }
        if stray <= radius / 2.0 {
            let strip = on_ray(radius - stepover);
            if rays.may_touch(strip, FIT) {
                return self.keep(before, before + length);
            }
            let (leaving, arriving) = piece.tangents();
            let places = [(middle, heading), (piece.start, leaving), (piece.end, arriving)];
            if places
                .into_iter()
                .all(|(at, way)| has_ring_inside(self.metal, self.tool, self.ring, at, way))
            {
                inner = strip;
                if !rays.may_touch(inner, stray) {
                    return;
                }
            }
            if stray < radius / 10.0
                || (inner != strip
                    && stray < radius / 4.0
                    && self.metal.may_touch(strip, inner, FIT))
            {
                return self.keep(before, before + length);
            }
        }
        let bulge = piece.bulge / (1.0 + (1.0 + piece.bulge * piece.bulge).sqrt());
        self.sift(&Element { start: piece.start, end: middle, bulge }, before, length / 2.0);
        self.sift(
            &Element { start: middle, end: piece.end, bulge },
            before + length / 2.0,
            length / 2.0,
        );
    }
}
