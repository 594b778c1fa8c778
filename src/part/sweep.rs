//! Follows each piece of the target down on its own, and cuts it into slabs.
//!
//! The obstruction is the plan view of every upward face above a level, so a piece only shrinks
//! and splits. Its levels come from the faces that show in it, and from no others.
//!
//! This takes the place of section 3.1 of the paper, which finds f₁ and f₂ for one feature.

use rayon::prelude::*;

use super::Prism;
use super::holes::Hole;
use super::shadows::{Shadow, Shadows};
use super::void::Void;
use crate::geometry::tolerance::{FIT, LEVEL};
use crate::geometry::{Bounds, BoundsIndex, Contour, ContourTree, Point, Region};

/// A piece with less area, in mm², is under the accuracy that is promised.
const LEAST_AREA: f64 = 0.01;
/// A piece that is narrower on average, in mm, lies between two faces that were meant to be one.
const LEAST_WIDTH: f64 = 3.0 * FIT;

/// The same for a slab that is lower, in mm.
const LEAST_HEIGHT: f64 = 5.0 * FIT;

/// What a face that looks up means for the levels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A level at its depth.
    Floor,
    /// Terraces all the way down it.
    Slope,
    /// Terraces, and a level at its top, where an upright wall ends on it.
    SlopeUnderWall,
    /// None: a drill makes it, or it is as good as upright.
    Quiet,
    /// One at its top. An earlier setup has made it, so terraces on it would have no metal.
    Made,
}

/// What a slab ends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// A flat floor of its own. The slab is a feature.
    Floor,
    /// The part's bottom. The slab is a feature.
    Bottom,
    /// A level over or beside a slope. The slab is a terrace.
    Terrace,
}

/// One piece of the target between two levels.
#[derive(Clone, Debug)]
pub struct Cut {
    /// The cut that it lies under.
    pub parent: Option<usize>,
    pub top_depth: f64,
    pub floor_depth: f64,
    pub end: End,
    /// The piece at its floor.
    pub section: Region,
    /// The section less drilled holes that break its walls, and less what other setups take.
    /// `None` if it is whole.
    pub lesser: Option<Region>,
    /// A point at which it meets the air around the stock.
    pub opening: Option<Point>,
    /// Whether a slope may have shaped it.
    pub may_slope: bool,
    /// These three are as for a slab.
    pub fill: f64,
    pub own_to: f64,
    pub made_corners: Vec<Point>,
}

impl Cut {
    pub fn prism(&self) -> Prism {
        Prism { top: self.top_depth, floor: self.floor_depth, section: self.section.clone() }
    }

    pub fn target(&self) -> &Region {
        self.lesser.as_ref().unwrap_or(&self.section)
    }
}

/// A slope at one of the levels of its piece.
#[derive(Clone, Copy, Debug)]
pub struct Crossing {
    /// Its place among the shadows.
    pub shadow: usize,
    pub depth: f64,
    /// The area of its shadow that is above that depth.
    pub area_above: f64,
}

/// A terrace with the step that it leaves on its slopes.
pub struct Rim {
    pub prism: Prism,
    /// The slopes, as places among the solid's faces.
    pub faces: Vec<usize>,
}

/// All that a sweep found.
#[derive(Default)]
pub struct Swept {
    /// Each after its parent.
    pub cuts: Vec<Cut>,
    pub crossings: Vec<Crossing>,
    pub rims: Vec<Rim>,
    /// The places of the shadows that fell on a piece with an opening, in rising order.
    pub in_the_open: Vec<usize>,
}

/// What is the same for all pieces of one side.
pub struct Sweep<'a> {
    shadows: &'a Shadows<'a>,
    /// By place among the shadows.
    roles: &'a [Role],
    /// The greatest height of a terrace.
    step: f64,
    stock: &'a Region,
    stock_edge: ContourTree,
    drilled: &'a [Hole],
    drilled_index: BoundsIndex,
}

/// A connected piece of the target, cut down to some depth.
struct Piece {
    section: Region,
    depth: f64,
    /// The shadows that may yet fall on it. The highest is last.
    waiting: Vec<usize>,
    /// The slopes that do fall on it, above its next level.
    slopes: Vec<usize>,
    parent: Option<usize>,
    /// The target of the parent, if that is a terrace.
    terrace: Option<Region>,
    is_open: bool,
    may_slope: bool,
}

/// The next depth at which a piece is cut, and the floors there.
struct NextFloor {
    depth: f64,
    floors: Vec<usize>,
}

/// What became of a piece at one level.
#[derive(Default)]
struct Step {
    branches: Vec<Branch>,
    rim: Option<Rim>,
    crossings: Vec<Crossing>,
    in_the_open: Vec<usize>,
}

/// One connected section at a level, and the pieces that go on below it.
struct Branch {
    cut: Option<Cut>,
    /// Whether the cut is its parent terrace, only deeper.
    extends_parent: bool,
    pieces: Vec<Piece>,
}

impl<'a> Sweep<'a> {
    pub fn new(
        shadows: &'a Shadows<'a>,
        roles: &'a [Role],
        step: f64,
        stock: &'a Region,
        drilled: &'a [Hole],
    ) -> Self {
        let drilled_index = BoundsIndex::new(drilled.iter().map(Hole::bounds));
        let stock_edge = ContourTree::new(stock);
        Self { shadows, roles, step, stock, stock_edge, drilled, drilled_index }
    }

    pub fn run(&self) -> Swept {
        let whole = |section: Region| Piece {
            section,
            depth: 0.0,
            waiting: (0..self.shadows.all.len()).rev().collect(),
            slopes: Vec::new(),
            parent: None,
            terrace: None,
            is_open: true,
            may_slope: false,
        };
        let mut pieces: Vec<_> =
            Region::pieces_of(&self.stock.contours).into_iter().map(whole).collect();
        let mut swept = Swept::default();
        while !pieces.is_empty() {
            let steps: Vec<_> = pieces.into_par_iter().map(|piece| self.step(piece)).collect();
            pieces = Vec::new();
            for step in steps {
                swept.crossings.extend(step.crossings);
                swept.rims.extend(step.rim);
                swept.in_the_open.extend(step.in_the_open);
                for branch in step.branches {
                    let parent = branch.cut.map(|cut| swept.add(cut, branch.extends_parent));
                    for piece in branch.pieces {
                        pieces.push(Piece { parent: parent.or(piece.parent), ..piece });
                    }
                }
            }
        }
        swept.in_the_open.sort_unstable();
        swept.in_the_open.dedup();
        swept
    }

    fn step(&self, mut piece: Piece) -> Step {
        let mut step = Step::default();
        let NextFloor { depth, floors } = self.next_level(&mut piece, &mut step);
        let above: Vec<_> =
            piece.slopes.par_iter().map(|&slope| self.shadows.above(slope, depth)).collect();
        for (&shadow, region) in piece.slopes.iter().zip(&above) {
            step.crossings.push(Crossing { shadow, depth, area_above: region.area() });
            piece.may_slope |= !region.is_empty() && !self.shadows.all[shadow].is_upright();
        }
        step.rim = self.rim(&piece, depth);
        piece.slopes.retain(|&slope| {
            let Shadow { top, bottom, .. } = self.shadows.all[slope];
            bottom > depth + LEVEL || top > depth - LEVEL
        });
        let sections = without_slivers(piece.section.pieces_without(&above));
        let floors: Vec<_> = floors.iter().map(|&i| self.shadows.all[i].region.clone()).collect();
        let is_alone = sections.len() == 1;
        let branch = |section: Region| self.branch(&piece, section, depth, &floors, is_alone);
        step.branches = sections.into_par_iter().map(branch).collect();
        self.hand_down(piece, &mut step.branches);
        step
    }

    fn rim(&self, piece: &Piece, depth: f64) -> Option<Rim> {
        let slopes = piece
            .slopes
            .iter()
            .filter(|&&i| matches!(self.roles[i], Role::Slope | Role::SlopeUnderWall));
        let slopes =
            slopes.map(|&i| &self.shadows.all[i]).filter(|slope| slope.top < depth - LEVEL);
        let floor = slopes.clone().map(|slope| slope.bottom.min(depth)).reduce(f64::max)?;
        let prism = Prism { top: piece.depth, floor, section: piece.section.clone() };
        (floor > piece.depth + LEVEL)
            .then(|| Rim { prism, faces: slopes.map(|slope| slope.face).collect() })
    }

    fn branch(
        &self,
        piece: &Piece,
        section: Region,
        depth: f64,
        floors: &[Region],
        is_alone: bool,
    ) -> Branch {
        let is_bottom = depth > self.shadows.view.thickness() - LEVEL;
        let below =
            if is_bottom { Vec::new() } else { without_slivers(section.pieces_without(floors)) };
        let end = match &below[..] {
            _ if is_bottom => End::Bottom,
            [same] if section.area() - same.area() < LEAST_AREA || section.is_same_as(same) => {
                End::Terrace
            }
            _ => End::Floor,
        };
        let opening = if piece.is_open { self.opening(&section) } else { None };
        let has_height =
            depth > piece.depth + if piece.terrace.is_some() { LEVEL } else { LEAST_HEIGHT };
        let cut = has_height.then(|| Cut {
            parent: piece.parent,
            top_depth: piece.depth,
            floor_depth: depth,
            end,
            lesser: self.without_holes(&section, piece.depth, depth),
            section,
            opening,
            may_slope: piece.may_slope,
            fill: 1.0,
            own_to: f64::INFINITY,
            made_corners: Vec::new(),
        });
        let cut = cut.filter(|cut| !cut.target().is_empty());
        let extends_parent = is_alone
            && (piece.terrace.as_ref().zip(cut.as_ref()))
                .is_some_and(|(terrace, cut)| terrace.is_same_as(cut.target()));
        let terrace = cut.as_ref().filter(|_| end == End::Terrace).map(|cut| cut.target().clone());
        let go_on = |section: Region| Piece {
            is_open: opening.is_some() && self.opening(&section).is_some(),
            section,
            depth,
            waiting: Vec::new(),
            slopes: Vec::new(),
            parent: piece.parent.filter(|_| !has_height),
            terrace: terrace.clone(),
            may_slope: piece.may_slope,
        };
        let pieces = below.into_iter().filter(|section| !self.is_drilled(section, depth));
        Branch { pieces: pieces.map(go_on).collect(), cut, extends_parent }
    }

    /// Gives each piece below the shadows that may fall on it. Slopes wait again, since one that
    /// has left a piece must not go on setting its levels.
    fn hand_down(&self, piece: Piece, branches: &mut [Branch]) {
        let mut slopes = piece.slopes;
        slopes.sort_unstable_by(|a, b| b.cmp(a));
        let mut heirs: Vec<_> = branches.iter_mut().flat_map(|branch| &mut branch.pieces).collect();
        if let [only] = &mut heirs[..] {
            only.waiting = piece.waiting;
            only.waiting.extend(slopes);
            return;
        }
        let index = BoundsIndex::new(heirs.iter().map(|heir| heir.section.bounds()));
        for shadow in piece.waiting.into_iter().chain(slopes) {
            for heir in index.overlapping(self.shadows.all[shadow].bounds) {
                heirs[heir].waiting.push(shadow);
            }
        }
    }

    /// Takes in the shadows that fall on the piece, down to the next level.
    fn next_level(&self, piece: &mut Piece, step: &mut Step) -> NextFloor {
        let (from, bottom) = (piece.depth, self.shadows.view.thickness());
        let mut shrinks_to = from;
        let mut found: Option<NextFloor> = None;
        loop {
            let by_height =
                if shrinks_to > from + self.step + LEVEL { from + self.step } else { bottom };
            let limit = found.as_ref().map_or(by_height, |next| next.depth);
            let next = piece.waiting.last().map(|&i| self.shadows.all[i].top);
            let Some(top) = next.filter(|&top| top <= limit + LEVEL && top < bottom - LEVEL) else {
                return found.unwrap_or(NextFloor { depth: limit, floors: Vec::new() });
            };
            let top = top.max(from);
            let together =
                piece.waiting.partition_point(|&i| self.shadows.all[i].top > top + LEVEL);
            let shown = self.falling_on(&piece.section, piece.waiting.split_off(together));
            let (is_steady, mut floors) = (shrinks_to < top - LEVEL, Vec::new());
            let mut is_level = false;
            for &shadow in &shown {
                let role = self.roles[shadow];
                if role == Role::Floor {
                    floors.push(shadow);
                    continue;
                }
                piece.slopes.push(shadow);
                if self.shadows.all[shadow].top >= from - LEVEL {
                    step.crossings.push(Crossing { shadow, depth: from, area_above: 0.0 });
                }
                if role == Role::Made {
                    is_level |= top > from + self.step / 10.0;
                } else if role != Role::Quiet {
                    shrinks_to = shrinks_to.max(self.shadows.all[shadow].bottom);
                    is_level |= is_steady && top > from + LEVEL;
                    is_level |= role == Role::SlopeUnderWall && top > from + self.step / 10.0;
                }
            }
            if piece.is_open {
                step.in_the_open.extend(shown);
            }
            if is_level || !floors.is_empty() {
                found
                    .get_or_insert(NextFloor { depth: top, floors: Vec::new() })
                    .floors
                    .extend(floors);
            }
        }
    }

    /// Those of the shadows that cover some of the section.
    fn falling_on(&self, section: &Region, mut shadows: Vec<usize>) -> Vec<usize> {
        let all = &self.shadows.all;
        let whole = section.contours[0].bounds();
        shadows.retain(|&i| all[i].bounds.overlaps(whole));
        if shadows.is_empty() {
            return shadows;
        }
        let around = shadows.iter().map(|&i| all[i].bounds).fold(Bounds::EMPTY, Bounds::union);
        let void = Void::new(section.near(around), false);
        let falls = |&i: &usize| {
            let shadow = &all[i];
            if shadow.probes().iter().any(|&point| void.contains(point)) {
                return true;
            }
            void.may_reach_into(shadow.bounds) && {
                let shared = void.walls.near(shadow.bounds).intersection(&shadow.region);
                !shared.is_empty() && !shared.contours.iter().all(Contour::is_sliver)
            }
        };
        shadows.into_par_iter().filter(falls).collect()
    }

    /// A point at which the section meets the edge of the stock.
    fn opening(&self, section: &Region) -> Option<Point> {
        let long = section.elements().filter(|element| element.chord().length() > LEAST_WIDTH);
        let on_edge = |point: Point| self.stock_edge.is_within(point, FIT / 2.0);
        let mut along = long.filter(|e| on_edge(e.start) && on_edge(e.end) && on_edge(e.middle()));
        along.next().map(|element| element.middle())
    }

    fn is_drilled(&self, section: &Region, depth: f64) -> bool {
        let centre = Bounds::around([section.contours[0].bounds().centre()]);
        let mut holes =
            self.drilled_index.overlapping(centre).into_iter().map(|i| &self.drilled[i]);
        holes.any(|hole| hole.clears_to.is_infinite() && hole.is_all_of(section, depth))
    }

    fn without_holes(&self, section: &Region, top: f64, floor: f64) -> Option<Region> {
        let near = self.drilled_index.overlapping(section.contours[0].bounds());
        let holes = near.into_iter().map(|i| &self.drilled[i]);
        let mut discs: Vec<_> =
            holes.filter_map(|hole| Some((hole, hole.disc_between(top, floor)?))).collect();
        if discs.is_empty() {
            return None;
        }
        if discs.iter().any(|(hole, _)| hole.is_all_of(section, top)) {
            return Some(Region::default());
        }
        // A hole is open from above, so it lies in one section or in none.
        let void = Void::new(section.clone(), false);
        discs.retain(|(_, disc)| {
            void.contains(disc.centre) || void.tree().is_within(disc.centre, 0.9 * disc.radius)
        });
        let taken: Vec<_> =
            discs.iter().map(|&(_, disc)| Region::from_iter([Contour::circle(disc)])).collect();
        let rest = without_slivers(section.pieces_without(&taken));
        (!taken.is_empty()).then(|| rest.into_iter().flat_map(|piece| piece.contours).collect())
    }
}

impl Swept {
    /// Gives the cut's place.
    fn add(&mut self, cut: Cut, extends_parent: bool) -> usize {
        let Some(place) = cut.parent.filter(|_| extends_parent) else {
            self.cuts.push(cut);
            return self.cuts.len() - 1;
        };
        let Cut { parent, top_depth, .. } = self.cuts[place];
        self.cuts[place] = Cut { parent, top_depth, ..cut };
        place
    }
}

fn without_slivers(mut pieces: Vec<Region>) -> Vec<Region> {
    pieces.retain(|piece| {
        let area = piece.area();
        area >= LEAST_AREA && 2.0 * area >= LEAST_WIDTH * piece.perimeter()
    });
    pieces
}
