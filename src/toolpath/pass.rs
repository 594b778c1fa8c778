//! Puts stretches in order and joins them, for one level of one slab.

use super::chain::{Chain, lies_on};
use super::entry::Entry;
use super::metal::Metal;
use super::rings::has_ring_inside;
use super::{Machine, Motion, Tool};
use crate::geometry::{Bounds, BoundsIndex, Element, Point};

/// Only so many of the latest elements are asked about what has been cut.
const RECENT: usize = 200;

/// What the cutter does between coming down and going up.
pub struct Leg {
    pub entry: Entry,
    /// Where the first stretch begins.
    pub start: Point,
    pub cuts: Vec<(Element, Motion)>,
}

/// Legs that lie so far from all others that they can be taken to full depth on their own.
pub type Cluster = Vec<Leg>;

/// The clusters, each near the one before.
pub fn clusters(chains: Vec<Chain>, metal: &Metal, tool: &Tool, machine: &Machine) -> Vec<Cluster> {
    let bounds: Vec<_> = chains.iter().map(Chain::bounds).collect();
    let mut waiting: Vec<_> = chains.into_iter().map(Some).collect();
    let mut groups = groups(&bounds, 2.0 * tool.tip.radius);
    let (mut at, mut clusters) = (metal.void.bounds.min, Vec::new());
    while let Some(next) =
        take_nearest(&mut groups, |group| group.bounds.centre().distance_squared(at))
    {
        let members = next.members.iter().filter_map(|&i| Some((waiting[i].take()?, bounds[i])));
        let mut joiner = Joiner { metal, tool, machine, legs: Vec::new(), cut: Vec::new(), at };
        joiner.add_all(members.collect());
        at = joiner.at;
        clusters.push(joiner.legs);
    }
    clusters
}

pub fn take_nearest<T>(items: &mut Vec<T>, distance: impl Fn(&T) -> f64) -> Option<T> {
    if items.len() < 2 {
        return items.pop();
    }
    let (nearest, _) = items.iter().map(distance).enumerate().min_by(|a, b| a.1.total_cmp(&b.1))?;
    Some(items.swap_remove(nearest))
}

struct Group {
    bounds: Bounds,
    members: Vec<usize>,
}

/// Groups whose boxes, grown by `margin`, do not meet.
fn groups(bounds: &[Bounds], margin: f64) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    for (i, own) in bounds.iter().enumerate() {
        let mut group = Group { bounds: own.grown(margin), members: vec![i] };
        while let Some(met) = groups.iter().position(|other| other.bounds.overlaps(group.bounds)) {
            let mut other = groups.swap_remove(met);
            other.members.append(&mut group.members);
            group = Group { bounds: other.bounds.union(group.bounds), members: other.members };
        }
        groups.push(group);
    }
    groups
}

struct Joiner<'a> {
    metal: &'a Metal<'a>,
    tool: &'a Tool,
    machine: &'a Machine,
    legs: Vec<Leg>,
    cut: Vec<Element>,
    at: Point,
}

impl Joiner<'_> {
    /// Nearest first, but never before the stretches that lie just inside.
    fn add_all(&mut self, mut chains: Vec<(Chain, Bounds)>) {
        let index = BoundsIndex::new(chains.iter().map(|(_, bounds)| *bounds));
        let (mut awaited, mut followers) = (vec![0; chains.len()], vec![Vec::new(); chains.len()]);
        for (inner, (chain, bounds)) in chains.iter().enumerate() {
            for outer in index.overlapping(bounds.grown(1.5 * self.tool.stepover)) {
                if chains[outer].0.ring + 1 == chain.ring {
                    awaited[outer] += 1;
                    followers[inner].push(outer);
                }
            }
        }
        let mut ready: Vec<_> = (0..chains.len()).filter(|&i| awaited[i] == 0).collect();
        loop {
            let distance = |&i: &usize| {
                let away = self.at.distance(self.at.clamp(chains[i].1.min, chains[i].1.max));
                // The box will do for a far one.
                if away > 10.0 * self.tool.tip.radius && chains[i].0.is_loop {
                    away
                } else {
                    chains[i].0.start_from(self.at).distance(self.at)
                }
            };
            let Some(next) = take_nearest(&mut ready, distance) else { return };
            self.add(&mut chains[next].0);
            for &outer in &followers[next] {
                awaited[outer] -= 1;
                if awaited[outer] == 0 {
                    ready.push(outer);
                }
            }
        }
    }

    fn recent(&self) -> &[Element] {
        &self.cut[self.cut.len().saturating_sub(RECENT)..]
    }

    fn add(&mut self, chain: &mut Chain) {
        // Both walls of a groove that fits exactly give one path.
        if chain.ring == 0 && chain.elements.iter().all(|element| lies_on(element, self.recent())) {
            return;
        }
        chain.begin_near(self.at);
        let (start, tool) = (chain.start(), self.tool);
        let distance = self.at.distance(start);
        let may_stay = !self.legs.is_empty() && self.metal.has_way(self.at, start, tool.tip.radius);
        if !may_stay || distance > 2.0 * tool.tip.radius {
            let entry = Entry::to(chain, self.metal, tool, self.recent());
            let lifting = hop_minutes(distance, tool, self.machine) + entry.minutes(start, tool);
            if !may_stay || lifting < distance / tool.feed {
                self.at = entry.point(start);
                self.legs.push(Leg { entry, start, cuts: Vec::new() });
            }
        }
        if self.at != start {
            self.cut_along(Element::line(self.at, start), None);
        }
        for element in &chain.elements {
            self.cut_along(*element, Some(chain.ring));
        }
    }

    /// `level` is that of the ring that the element is part of.
    fn cut_along(&mut self, element: Element, ring: Option<usize>) {
        let pieces = (element.chord().length() / (4.0 * self.tool.tip.radius)).ceil().max(1.0);
        let motion = |piece: f64| {
            let own = if pieces == 1.0 {
                element
            } else {
                element.between(piece / pieces, (piece + 1.0) / pieces)
            };
            if self.is_slot(&own, ring) { Motion::Slot } else { Motion::Cut }
        };
        let motions: Vec<_> = (0..pieces as u32).map(f64::from).map(motion).collect();
        let Some(leg) = self.legs.last_mut() else { return };
        let mut from = 0.0;
        for alike in motions.chunk_by(|a, b| a == b) {
            let to = from + alike.len() as f64;
            let is_whole = alike.len() == motions.len();
            leg.cuts.push((
                if is_whole { element } else { element.between(from / pieces, to / pieces) },
                alike[0],
            ));
            from = to;
        }
        self.cut.push(element);
        self.at = element.end;
    }

    /// Whether there is metal at both sides of the cutter's leading edge.
    fn is_slot(&self, piece: &Element, ring: Option<usize>) -> bool {
        let (at, heading, radius) =
            (piece.middle(), piece.chord().normalize_or(Point::X), self.tool.tip.radius);
        let is_metal = |side: f64| {
            let point = at + (heading * 0.5 + heading.perp() * side) * radius;
            let is_cut = |element: &Element| element.is_within(point, 0.99 * radius);
            (side < 0.0
                || ring
                    .is_none_or(|ring| !has_ring_inside(self.metal, self.tool, ring, at, heading)))
                && self.metal.contains(point)
                && !self.recent().iter().rev().any(is_cut)
        };
        self.machine.slot_feed < 1.0 && is_metal(0.866) && is_metal(-0.866)
    }
}

/// Roughly the minutes to go up, across and down again.
pub fn hop_minutes(distance: f64, tool: &Tool, machine: &Machine) -> f64 {
    let rapid = |length: f64| {
        (length / machine.rapid).max(2.0 * (length / machine.acceleration).sqrt() / 60.0)
    };
    rapid(distance) + 2.0 * rapid(tool.stepdown + 1.0) + 0.5 / tool.feed
}
