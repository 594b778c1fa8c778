//! The holes that a twist drill can make, and which of them are drilled.

use std::f64::consts::PI;

use rayon::prelude::*;

use super::bands::{self, Band, Form, Rim};
use super::shadows::{SCATTER, Shadows};
use crate::geometry::tolerance::{FIT, LEVEL};
use crate::geometry::{Bounds, Circle, Point, Region};
use crate::solid::Facing;

/// A round hole that is open to the spindle and that a drill could make. It may break a wall.
#[derive(Clone, Debug, PartialEq)]
pub struct Hole {
    /// Its centre in the plan view.
    pub centre: Point,
    /// Its diameter.
    pub diameter: f64,
    /// The depth at which its full diameter begins.
    pub top_depth: f64,
    /// The depth at which its full diameter ends.
    pub depth: f64,
    /// Whether it comes out at the far side.
    pub is_through: bool,
    /// The countersink or rounded rim. Without one, it is the top of the hole.
    pub mouth: Mouth,
    /// What the drill removes, its point included, in mm³.
    pub volume: f64,
    /// Down to here, all that lies within the hole is the drill's work.
    pub(super) clears_to: f64,
    /// The faces that the drill and the countersink make.
    pub(super) faces: Vec<usize>,
}

/// The top of a hole's countersink.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mouth {
    pub depth: f64,
    pub radius: f64,
    /// From there down to the top of the hole, in mm³.
    pub volume: f64,
}

impl Hole {
    /// Its section.
    pub fn circle(&self) -> Circle {
        Circle { centre: self.centre, radius: self.diameter / 2.0 }
    }

    /// Its section at the top of its countersink.
    pub fn mouth_circle(&self) -> Circle {
        Circle { centre: self.centre, radius: self.mouth.radius }
    }

    /// The box around its mouth.
    pub fn bounds(&self) -> Bounds {
        Bounds::around([self.centre]).grown(self.mouth.radius)
    }

    /// Whether it has no point or step, so that an end mill could make it.
    pub fn is_plain(&self) -> bool {
        let barrel = PI * self.circle().radius.powi(2) * (self.depth - self.top_depth);
        barrel > 0.0 && self.volume < 1.001 * barrel && self.clears_to.is_infinite()
    }

    /// Whether it goes through, and further than common drills do.
    pub(super) fn is_long(&self) -> bool {
        self.is_through && self.depth - self.top_depth > 12.0 * self.diameter
    }

    /// Stops it short, to be met from its other end.
    pub(super) fn end_at(&mut self, depth: f64) {
        self.volume -= PI * self.circle().radius.powi(2) * (self.depth - depth);
        (self.depth, self.is_through) = (depth, false);
    }

    /// The disc that it takes out of the target between two depths.
    pub(super) fn disc_between(&self, top: f64, floor: f64) -> Option<Circle> {
        let is_in_mouth = floor <= self.top_depth + LEVEL;
        let radius = if is_in_mouth { self.mouth.radius } else { self.diameter / 2.0 };
        (floor > self.mouth.depth + LEVEL && top < self.clears_to - LEVEL)
            .then_some(Circle { centre: self.centre, radius })
    }

    /// Whether a void with this section at this depth is the hole and nothing else.
    pub(super) fn is_all_of(&self, section: &Region, depth: f64) -> bool {
        let within = |point: Point| point.distance(self.centre) < self.mouth.radius + SCATTER;
        (self.mouth.depth - SCATTER..self.clears_to - LEVEL).contains(&depth)
            && section.elements().all(|element| within(element.start) && within(element.middle()))
    }
}

/// Which holes are drilled and so left out of milling.
#[derive(Clone, Debug, PartialEq)]
pub struct Drilling {
    /// The largest diameter that is drilled; 0 for none.
    pub up_to: f64,
    /// Diameters that are milled all the same.
    pub milled: Vec<f64>,
}

impl Drilling {
    /// Whether two diameters are one size.
    pub fn is_same_size(a: f64, b: f64) -> bool {
        (a - b).abs() < SCATTER / 2.0
    }

    /// Whether a hole of this size is small enough to drill.
    pub fn suits(&self, diameter: f64) -> bool {
        diameter <= self.up_to + FIT
    }

    /// Whether holes of this size are drilled.
    pub fn drills(&self, diameter: f64) -> bool {
        self.suits(diameter)
            && !self.milled.iter().any(|&milled| Self::is_same_size(milled, diameter))
    }
}

/// How a barrel ends.
#[derive(Clone, Copy, PartialEq)]
enum End {
    /// In a drill point.
    Point,
    /// In a cone that leads into a smaller hole.
    Step,
    /// In the open, or in another void.
    Open,
    /// On a bottom of its own that is no drill point.
    Blunt,
    /// On a floor that reaches beyond it or has an opening, as in a counterbore.
    SharedFloor,
}

/// The holes of one side, whatever their size, smallest first.
pub fn of(shadows: &Shadows, faces_by_edge: &[[usize; 2]]) -> Vec<Hole> {
    let stacks = bands::stacks(shadows.view, faces_by_edge);
    let in_stack = |bands: Vec<Band>| Stack { shadows, faces_by_edge, bands }.holes();
    let mut holes: Vec<_> = stacks.into_par_iter().flat_map_iter(in_stack).collect();
    holes.sort_by(|a, b| a.diameter.total_cmp(&b.diameter));
    holes
}

/// The bands about one axis.
struct Stack<'a> {
    shadows: &'a Shadows<'a>,
    faces_by_edge: &'a [[usize; 2]],
    bands: Vec<Band>,
}

impl Stack<'_> {
    fn holes(mut self) -> Vec<Hole> {
        self.add_missing_barrels();
        let mut holes: Vec<Hole> = Vec::new();
        for barrel in self.bands.iter().filter(|band| band.form == Form::Barrel && band.encloses())
        {
            let Some(mut hole) = self.hole(barrel) else { continue };
            match holes.pop() {
                // One drill passes through both lugs of a fork.
                Some(upper)
                    if Drilling::is_same_size(upper.diameter, hole.diameter)
                        && upper.depth > hole.mouth.depth - SCATTER =>
                {
                    let between = hole.top_depth - upper.top_depth;
                    hole.volume += PI * barrel.radius().powi(2) * between;
                    (hole.top_depth, hole.mouth) = (upper.top_depth, upper.mouth);
                    hole.faces.extend(upper.faces);
                }
                // The upright rim of a countersink is no hole of its own.
                Some(upper) if upper.top_depth > hole.mouth.depth - SCATTER => {}
                upper => holes.extend(upper),
            }
            holes.push(hole);
        }
        holes
    }

    /// A spot is all drill point, and a countersink in thin sheet leaves no barrel.
    fn add_missing_barrels(&mut self) {
        let mut missing = Vec::new();
        for cone in self.bands.iter().filter(|band| band.form == Form::Cone && band.encloses()) {
            if cone.bottom.radius < SCATTER && self.ending_at(cone.top).is_none() {
                missing.push(cone.barrel_at(cone.top));
            } else if self.starting_at(cone.bottom).is_none()
                && self.end_of(cone) == End::Open
                && !self.is_point(cone)
            {
                missing.push(cone.barrel_at(cone.bottom));
            }
        }
        self.bands.extend(missing);
        self.bands.sort_by(|a, b| a.top.depth.total_cmp(&b.top.depth));
    }

    /// Whether a cone is the point of the drill above it, also if its tip breaks into another void.
    fn is_point(&self, cone: &Band) -> bool {
        let above = self.ending_at(cone.top);
        cone.is_blunt()
            && above.is_some_and(|band| band.form == Form::Barrel && band.height() > band.radius())
    }

    fn ending_at(&self, rim: Rim) -> Option<&Band> {
        let above = |band: &&Band| band.height() > LEVEL && band.top.depth < rim.depth - LEVEL;
        self.bands.iter().filter(above).find(|band| band.bottom.is_at(rim))
    }

    fn starting_at(&self, rim: Rim) -> Option<&Band> {
        let below = |band: &&Band| band.height() > LEVEL && band.bottom.depth > rim.depth + LEVEL;
        self.bands.iter().filter(below).find(|band| band.top.is_at(rim))
    }

    fn hole(&self, barrel: &Band) -> Option<Hole> {
        let (centre, radius) = (barrel.centre, barrel.radius());
        let mut hole = Hole {
            centre,
            diameter: 2.0 * radius,
            top_depth: barrel.top.depth,
            depth: barrel.bottom.depth,
            is_through: false,
            mouth: Mouth { depth: barrel.top.depth, radius: barrel.top.radius, volume: 0.0 },
            volume: 0.0,
            clears_to: f64::INFINITY,
            faces: barrel.faces.clone(),
        };
        let (mut last, mut narrowing) = (barrel, Vec::new());
        while let Some(band) = self.starting_at(last.bottom).filter(|b| b.form != Form::Barrel) {
            narrowing.push(band);
            last = band;
        }
        let end = match self.starting_at(last.bottom) {
            Some(_) if last.form == Form::Cone => End::Step,
            Some(_) => End::SharedFloor,
            None if last.form == Form::Cone && last.bottom.radius < radius / 4.0 => End::Point,
            None if self.is_point(last) && self.end_of(last) == End::Open => End::Point,
            None => self.end_of(last),
        };
        let is_deep = last.bottom.depth - barrel.top.depth > hole.diameter + LEVEL;
        let disc = Circle { centre, radius: radius - SCATTER };
        if end == End::SharedFloor
            || (end == End::Blunt && !is_deep)
            || disc.radius <= 0.0
            || !self.shadows.is_open(disc, barrel.bottom.depth)
        {
            return None;
        }
        match end {
            End::Open if narrowing.is_empty() => self.drill_on(&mut hole, disc),
            End::Open | End::Step => hole.clears_to = hole.depth,
            _ => {
                hole.volume = narrowing.iter().map(|band| band.volume()).sum();
                hole.faces.extend(narrowing.iter().flat_map(|band| &band.faces));
            }
        }
        hole.volume += PI * radius * radius * (hole.depth - hole.top_depth);
        self.add_mouth(&mut hole, barrel);
        Some(hole)
    }

    /// Past its last wall a hole runs on through the stock, until it meets the part again.
    fn drill_on(&self, hole: &mut Hole, disc: Circle) {
        match self.shadows.within(disc).next().map(|place| &self.shadows.all[place]) {
            None => (hole.depth, hole.is_through) = (self.shadows.view.thickness(), true),
            Some(next) => {
                hole.depth = hole.depth.max(next.top);
                if next.is_floor {
                    hole.clears_to = hole.depth;
                }
            }
        }
    }

    fn add_mouth(&self, hole: &mut Hole, barrel: &Band) {
        // Countersinks are about twice the hole. Anything much wider is a funnel, to be milled.
        let widest = 2.5 * barrel.radius() + 1.0;
        let (mut rim, mut faces) = (barrel.top, Vec::new());
        while let Some(band) = self.ending_at(rim) {
            let is_bore = band.form == Form::Barrel && band.height() > band.radius();
            if band.top.radius > widest || is_bore {
                break;
            }
            rim = band.top;
            faces.extend(&band.faces);
        }
        // A countersink may run out of the part, so only what lies over its faces counts.
        let over = faces.iter().filter_map(|&face| self.shadows.of_face(face));
        let over: f64 =
            over.map(|shadow| shadow.stock_over - shadow.region.area() * rim.depth).sum();
        let core = PI * barrel.radius().powi(2) * (barrel.top.depth - rim.depth);
        hole.mouth = Mouth { depth: rim.depth, radius: rim.radius, volume: core + over.max(0.0) };
        hole.faces.extend(faces);
    }

    /// Judges by the faces that meet the band's lowest edges.
    fn end_of(&self, band: &Band) -> End {
        let view = self.shadows.view;
        let edges = band.faces.iter().flat_map(|&face| view.solid.faces[face].edges());
        let lowest = edges.filter(|&edge| {
            let (low, high) = view.edge_heights[edge];
            let plan = |point| view.frame.plan(point);
            let own = &view.solid.edges[edge];
            let is_upright =
                high - low > LEVEL && plan(own.start).distance(plan(own.middle())) < FIT;
            view.depth(low) > band.bottom.depth - SCATTER && !is_upright
        });
        let mut next: Vec<_> = lowest.flat_map(|edge| self.faces_by_edge[edge]).collect();
        next.retain(|face| !band.faces.contains(face));
        next.sort_unstable();
        next.dedup();
        let bottoms: Vec<_> = (next.iter())
            .filter(|&&face| matches!(view.faces[face].facing, Facing::Floor | Facing::Up))
            .filter_map(|&face| self.shadows.of_face(face))
            .collect();
        if bottoms.is_empty() {
            let is_closed = band.form != Form::Barrel && band.bottom.radius < SCATTER;
            return if is_closed { End::Blunt } else { End::Open };
        }
        let disc = PI * band.bottom.radius.powi(2);
        let area: f64 = bottoms.iter().map(|shadow| shadow.region.area()).sum();
        if (area - disc).abs() < 0.01 * disc { End::Blunt } else { End::SharedFloor }
    }
}
