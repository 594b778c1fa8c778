//! One slab as a place of work, with all that several cutters or passes share.

use std::sync::OnceLock;

use super::chain::Chain;
use super::metal::{BRUSH, Metal, Patch};
use super::pass::{self, Cluster};
use super::{Machine, Tool, rings};
use crate::coverage::Reach;
use crate::geometry::{Bounds, Point, Region};
use crate::part::{Level, LevelId, Part, Void};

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
    pub level: &'a Level,
    /// For a terrace, the slabs straight under it.
    pub below: Vec<LevelId>,
    section: OnceLock<Patch>,
    foreign: OnceLock<Patch>,
    /// Stands in for a void that has no walls to follow.
    guide: Option<Void>,
    by_tool: Vec<ForTool>,
}

impl<'a> Site<'a> {
    pub fn new(part: &'a Part, level: &'a Level, tools: usize) -> Self {
        let guide = level.void.walls.is_empty().then(|| {
            let Bounds { min, max } = level.section.bounds().grown(1000.0);
            let edge = min.y + 1000.0 - BRUSH;
            let wall = Region::rectangle(Bounds { min, max: Point::new(max.x, edge) });
            Void::new(wall.reversed().collect(), true)
        });
        let by_tool = (0..tools).map(|_| ForTool::default()).collect();
        Self {
            part,
            level,
            below: Vec::new(),
            section: OnceLock::new(),
            foreign: OnceLock::new(),
            guide,
            by_tool,
        }
    }

    fn section(&self) -> &Patch {
        let Level { section, target, own_to, .. } = self.level;
        self.section
            .get_or_init(|| Patch::new(if own_to.is_finite() { target } else { section }.clone()))
    }

    /// The slab before any tool has been there. A drilled hole in it counts as metal.
    pub fn untouched(&self) -> Metal<'_> {
        let void = self.guide.as_ref().unwrap_or(&self.level.void);
        if !self.level.is_open {
            let is_whole = self.level.is_closed || self.level.own_to.is_infinite();
            return Metal {
                void,
                within: if is_whole { Vec::new() } else { vec![self.section()] },
                foreign: None,
            };
        }
        let foreign = self.foreign.get_or_init(|| {
            let outline = self.level.section.contours[0].reversed();
            let stock = self.part.setups[self.level.setup].stock.contours.iter();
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
        let rest = || Patch::new(Reach::new(&self.level.void, 2.0 * tools[tool].tip.radius).rest);
        self.by_tool[tool].rest.get_or_init(rest)
    }

    /// The paths of one level, after the tool has cut the slabs `cleared` under it. `None` if they
    /// cannot be made or would miss metal.
    pub fn pass(
        &self,
        task: Task,
        cleared: &[&Level],
        tools: &[Tool],
        machine: &Machine,
    ) -> Option<Vec<Cluster>> {
        let (tool, own, mut metal) =
            (&tools[task.tool], &self.by_tool[task.tool], self.untouched());
        let rings = own.rings.get_or_init(|| rings::all(&metal, tool)).as_ref()?;
        let whole = metal.within.len();
        let mut ring_count = usize::MAX;
        if !cleared.is_empty() {
            metal.within.insert(0, own.step.get_or_init(|| self.step(cleared, tool)));
        }
        if let Some(before) = task.before {
            metal.within.insert(0, self.rest(tools, before));
            // What a cutter leaves lies nearer to a wall than its radius.
            ring_count = (tools[before].tip.radius / tool.stepover).ceil() as usize;
        }
        let mut chains = Vec::new();
        // Each patch of a rest touches a wall, so after a level with none of it there is no more.
        let is_rest = task.before.is_some() && metal.within.len() == 1;
        for offset in rings.iter().take_while(|offset| offset.ring < ring_count) {
            if is_rest && offset.ring > chains.last().map_or(0, |last: &Chain| last.ring) + 1 {
                break;
            }
            match metal.within.len() == whole {
                true => chains.push(offset.clone()),
                false => rings::keep_cutting(offset, &metal, tool, &mut chains),
            }
        }

        let is_cut = |point: Point| {
            let mut elements = chains.iter().flat_map(|chain| &chain.elements);
            elements.any(|element| element.distance(point) < tool.tip.radius + 2.0 * BRUSH)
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
        rings.take_while(|offset| offset.ring == 0).filter(|_| self.guide.is_none())
    }

    fn step(&self, cleared: &[&Level], tool: &Tool) -> Patch {
        let mut contours = self.level.section.contours.clone();
        for level in cleared {
            contours
                .extend(level.target.reversed().chain(level.rest(2.0 * tool.tip.radius).contours));
        }
        Patch::new(
            Region::pieces_of(&contours).into_iter().flat_map(|piece| piece.contours).collect(),
        )
    }
}
