//! One slab as a place of work, with all that several cutters or passes share.

use std::sync::OnceLock;

use super::chain::Chain;
use super::metal::{BRUSH, Metal, Patch};
use super::pass::{self, Cluster};
use super::{Machine, Tool, rings};
use crate::coverage::Reach;
use crate::geometry::{Bounds, Point, Region};
use crate::part::{Part, Slab, SlabId, Void};

/// What one tool can do in one slab.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ability {
    pub reaches: bool,
    /// The area that it covers.
    pub area: f64,
}

/// A tool's work in a slab. Tools are places in the planner's list, largest first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Task {
    pub tool: usize,
    /// The last tool that has been there.
    pub before: Option<usize>,
}

/// What is found once for a slab and a tool.
#[derive(Default)]
struct ForTool {
    rings: OnceLock<Option<Vec<Chain>>>,
    rest: OnceLock<Patch>,
    /// What stands of a terrace once the tool has cut the levels under it.
    step: OnceLock<Patch>,
}

pub struct Site<'a> {
    part: &'a Part,
    pub slab: &'a Slab,
    /// For a terrace, the slabs straight under it.
    pub below: Vec<SlabId>,
    section: OnceLock<Patch>,
    foreign: OnceLock<Patch>,
    /// Stands in for a void that has no walls to follow.
    guide: Option<Void>,
    by_tool: Vec<ForTool>,
}

impl<'a> Site<'a> {
    pub fn new(part: &'a Part, slab: &'a Slab, tools: usize) -> Self {
        let guide = slab.void.walls.is_empty().then(|| {
            let Bounds { min, max } = slab.section.bounds().grown(1000.0);
            let edge = min.y + 1000.0 - BRUSH;
            let wall = Region::rectangle(Bounds { min, max: Point::new(max.x, edge) });
            Void::new(wall.reversed().collect(), true)
        });
        let by_tool = (0..tools).map(|_| ForTool::default()).collect();
        Self {
            part,
            slab,
            below: Vec::new(),
            section: OnceLock::new(),
            foreign: OnceLock::new(),
            guide,
            by_tool,
        }
    }

    fn section(&self) -> &Patch {
        let Slab { section, target, own_to, .. } = self.slab;
        self.section
            .get_or_init(|| Patch::new(if own_to.is_finite() { target } else { section }.clone()))
    }

    /// The slab before any tool has been there. A drilled hole in it counts as metal.
    pub fn untouched(&self) -> Metal<'_> {
        let void = self.guide.as_ref().unwrap_or(&self.slab.void);
        if !self.slab.is_open {
            let is_whole = self.slab.is_closed || self.slab.own_to.is_infinite();
            return Metal {
                void,
                within: if is_whole { Vec::new() } else { vec![self.section()] },
                foreign: None,
            };
        }
        let foreign = self.foreign.get_or_init(|| {
            let outline = self.slab.section.contours[0].reversed();
            let stock = self.part.sides[self.slab.side].stock.contours.iter();
            Patch::new(
                Region::pieces_of(stock.chain([&outline]))
                    .into_iter()
                    .flat_map(|piece| piece.contours)
                    .collect(),
            )
        });
        Metal { void, within: vec![self.section()], foreign: Some(foreign) }
    }

    fn rest(&self, tools: &[Tool], tool: usize) -> &Patch {
        let rest = || Patch::new(Reach::new(&self.slab.void, 2.0 * tools[tool].radius).rest);
        self.by_tool[tool].rest.get_or_init(rest)
    }

    /// The paths of one level, after the tool has cut the slabs `cleared` under it. `None` if they
    /// cannot be made or would miss metal.
    pub fn pass(
        &self,
        task: Task,
        cleared: &[&Slab],
        tools: &[Tool],
        machine: &Machine,
    ) -> Option<Vec<Cluster>> {
        let (tool, own, mut metal) =
            (&tools[task.tool], &self.by_tool[task.tool], self.untouched());
        let rings = own.rings.get_or_init(|| rings::all(&metal, tool)).as_ref()?;
        let whole = metal.within.len();
        let mut levels = usize::MAX;
        if !cleared.is_empty() {
            metal.within.insert(0, own.step.get_or_init(|| self.step(cleared, tool)));
        }
        if let Some(before) = task.before {
            metal.within.insert(0, self.rest(tools, before));
            // What a cutter leaves lies nearer to a wall than its radius.
            levels = (tools[before].radius / tool.stepover).ceil() as usize;
        }
        let mut chains = Vec::new();
        // Each patch of a rest touches a wall, so after a level with none of it there is no more.
        let is_rest = task.before.is_some() && metal.within.len() == 1;
        for ring in rings.iter().take_while(|ring| ring.level < levels) {
            if is_rest && ring.level > chains.last().map_or(0, |last: &Chain| last.level) + 1 {
                break;
            }
            match metal.within.len() == whole {
                true => chains.push(ring.clone()),
                false => rings::keep_cutting(ring, &metal, tool, &mut chains),
            }
        }

        let is_cut = |point: Point| {
            let mut elements = chains.iter().flat_map(|chain| &chain.elements);
            elements.any(|element| element.distance(point) < tool.radius + 2.0 * BRUSH)
        };
        let may_stay = |point: Point| {
            !metal.contains(point) || self.rest(tools, task.tool).touches(point, point, 4.0 * BRUSH)
        };
        let probes =
            metal.within.first().map_or_else(|| self.section().probes(), |patch| patch.probes());
        if !probes.iter().all(|&point| is_cut(point) || may_stay(point)) {
            return None;
        }
        Some(pass::clusters(chains, &metal, tool, machine))
    }

    /// The stretches along the walls, once a pass has been made.
    pub fn along_walls(&self, tool: usize) -> impl Iterator<Item = &Chain> {
        let rings = self.by_tool[tool].rings.get().into_iter().flatten().flatten();
        rings.take_while(|ring| ring.level == 0).filter(|_| self.guide.is_none())
    }

    fn step(&self, cleared: &[&Slab], tool: &Tool) -> Patch {
        let mut contours = self.slab.section.contours.clone();
        for slab in cleared {
            contours.extend(slab.target.reversed().chain(slab.rest(2.0 * tool.radius).contours));
        }
        Patch::new(
            Region::pieces_of(&contours).into_iter().flat_map(|piece| piece.contours).collect(),
        )
    }
}
