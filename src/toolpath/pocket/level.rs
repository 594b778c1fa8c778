//! The stock that a tool finds on one level.

use std::sync::{Arc, OnceLock};

use super::geometry::{LevelGeometry, PathGeometry};
use super::section::Sections;
use super::task::Task;
use super::void_offsets::VoidOffsets;
use crate::coverage::RestClipper;
use crate::geometry::tolerance::SAME_HEIGHT;
use crate::geometry::{Bounds, Circle, Point, Region};
use crate::part::{Hole, Level, LevelEnd, LevelId, Part, SetupId, Void};
use crate::toolpath::Tool;
use crate::toolpath::stock::{GRAZE, LevelStock, StockRegion};

/// How far a guide wall extends past its level, in mm. The rings near the level are then straight.
const GUIDE_WALL_EXTENT: f64 = 1000.0;

/// What the passes of one level are made from.
pub struct LevelPaths<'a> {
    part: &'a Part,
    id: LevelId,
    pub(super) level: &'a Level,
    /// For a terrace or a ledge, the levels directly below it that are roughed in the same stepdowns.
    pub levels_below: Vec<LevelId>,
    /// Whether roughing can leave an allowance on its walls. It cannot where the levels below come up to them, since those are
    /// cut before it is finished.
    pub has_wall_allowance: bool,
    /// Every other terrace of a slope is cut in the opposite direction.
    pub is_odd_terrace: bool,
    /// The length round its target, in mm.
    pub perimeter: f64,
    open_holes: Vec<Circle>,
    sections: Sections<'a>,
    /// For a level with no walls, a straight wall beside it for the rings to follow.
    pub(super) guide_wall: Option<Void>,
    pub(super) offsets: Arc<VoidOffsets<'a>>,
    clipper: OnceLock<RestClipper<'a>>,
    pub(super) geometry: &'a LevelGeometry,
}

impl<'a> LevelPaths<'a> {
    pub(super) fn new(
        part: &'a Part,
        id: LevelId,
        offsets: Arc<VoidOffsets<'a>>,
        geometry: &'a PathGeometry,
    ) -> Self {
        let level = &part.levels[id];
        Self {
            part,
            id,
            level,
            levels_below: Vec::new(),
            has_wall_allowance: !level.is_terrace()
                && !level.is_only_in_the_way
                && !level.void.walls.is_empty(),
            is_odd_terrace: false,
            perimeter: level.target.perimeter(),
            open_holes: open_holes(part, level),
            sections: Sections::new(part, geometry),
            guide_wall: level.void.walls.is_empty().then(|| guide_wall(level)),
            offsets,
            clipper: OnceLock::new(),
            geometry: &geometry.levels[id],
        }
    }

    /// What a tool's roughing leaves on the walls, in mm.
    pub fn allowance(&self, tool: &Tool) -> f64 {
        if self.has_wall_allowance { tool.allowance } else { 0.0 }
    }

    /// The depth down to which a tool roughs. The rest is left for the finishing pass over the floor.
    pub fn roughing_floor(&self, tool: &Tool) -> f64 {
        let has_allowance = self.level.end == LevelEnd::Floor
            && !self.level.is_only_in_the_way
            && self.level.height() > 2.0 * tool.allowance;
        self.level.floor_depth - if has_allowance { tool.allowance } else { 0.0 }
    }

    /// The stock before any tool has worked on the level. A drilled hole in it counts as stock.
    pub(super) fn initial_stock(&self, tool: &Tool) -> LevelStock<'_> {
        let level = self.level;
        let fills_void = !level.is_open
            && !level.void.is_outside
            && (level.is_closed || level.precleared_below.is_infinite());
        LevelStock {
            void: self.guide_wall.as_ref().unwrap_or(&level.void),
            regions: if fills_void { Vec::new() } else { vec![self.section()] },
            adjacent: level.is_open.then(|| self.adjacent_stock()),
            allowance: self.allowance(tool),
            is_slotted: false,
            has_solid_floor: level.end == LevelEnd::Floor && level.setup == SetupId::FIRST,
            is_adjacent_low: false,
            open_holes: &self.open_holes,
        }
    }

    /// The same for the links and entries of a task. In a cut-out they must stay within the slot.
    pub fn stock_for(&self, task: Task, tools: &[Tool]) -> LevelStock<'_> {
        let stock = self.initial_stock(&tools[task.tool]);
        match self.cores(tools, task.previous.unwrap_or(task.tool)) {
            Some([held, _]) => LevelStock {
                regions: Vec::new(),
                adjacent: Some(held),
                is_slotted: task.previous.is_none(),
                ..stock
            },
            None => stock,
        }
    }

    pub(super) fn cores(&self, tools: &[Tool], tool: usize) -> Option<&[StockRegion; 2]> {
        let cores = self.geometry.of_tool(tool).cores.get_or_init(|| {
            let cores =
                self.level.cores(2.0 * tools[tool].tip.radius + self.allowance(&tools[tool]))?;
            Some(Box::new([cores.held, cores.loose].map(StockRegion::new)))
        });
        cores.as_deref()
    }

    /// The area that the level takes up, less anything that an earlier setup has removed.
    pub(super) fn section(&self) -> &StockRegion {
        self.sections.of(self.id)
    }

    /// The setup's stock outside the outline of the level.
    fn adjacent_stock(&self) -> &StockRegion {
        self.geometry.adjacent_stock.get_or_init(|| {
            let stock = &self.part.setups[self.level.setup].stock.contours;
            merged(Region::pieces_of_difference(stock, [&self.level.section.contours[0]]))
        })
    }

    /// The rest material that a tool leaves in the level's void.
    pub fn rest_material(&self, tools: &[Tool], tool: usize) -> &StockRegion {
        let diameter = 2.0 * tools[tool].tip.radius;
        let rest = &self.geometry.of_tool(tool).rest;
        rest.get_or_init(|| {
            StockRegion::new(match self.level.known_rest.get(diameter) {
                Some(known) => known.in_void.clone(),
                None => self.offsets.rest(diameter),
            })
        })
    }

    fn rest_in_target(&self, tools: &[Tool], tool: usize) -> &Region {
        self.geometry.of_tool(tool).rest_in_target.get_or_init(|| {
            if let Some(known) = self.level.known_rest.get(2.0 * tools[tool].tip.radius) {
                return known.in_target.clone();
            }
            let clipper = self.clipper.get_or_init(|| RestClipper::of(self.level));
            clipper.clip(self.rest_material(tools, tool).region())
        })
    }

    /// The stock of a terrace, less what the tool removes from the levels below it, and less what it cannot reach here either.
    pub(super) fn terrace_step(
        &self,
        cleared_below: &[&Self],
        tools: &[Tool],
        tool: usize,
    ) -> &StockRegion {
        self.geometry.of_tool(tool).terrace_step.get_or_init(|| {
            let rest: Vec<_> = cleared_below
                .iter()
                .flat_map(|below| &below.rest_in_target(tools, tool).contours)
                .collect();
            let make = || {
                let metal = self.section().region().contours.iter().chain(rest.iter().copied());
                let own_rest = (!rest.is_empty()).then(|| self.rest_in_target(tools, tool));
                let below = cleared_below.iter().map(|below| &below.level.target);
                let subtracted = below.chain(own_rest).flat_map(|region| &region.contours);
                Arc::new(merged(Region::pieces_of_difference(metal, subtracted)))
            };
            let is_bare = rest.is_empty() && cleared_below.len() == self.levels_below.len();
            if is_bare { self.geometry.bare_step.get_or_init(make).clone() } else { make() }
        })
    }
}

/// The holes that break the walls of a level, and are sure to be drilled before it is roughed.
fn open_holes(part: &Part, level: &Level) -> Vec<Circle> {
    let holes = part.setups[level.setup]
        .holes_drilled_first()
        .filter(|hole| hole.cleared_space().floor >= level.floor_depth - SAME_HEIGHT);
    let bounds = level.section.bounds();
    if level.is_closed {
        Vec::new()
    } else {
        holes
            .filter(|hole| hole.bounds().overlaps(bounds) && level.void.contains(hole.centre))
            .map(Hole::circle)
            .collect()
    }
}

/// A long straight wall just beside the level, on the side of least y.
fn guide_wall(level: &Level) -> Void {
    let Bounds { min, max } = level.section.bounds().grown(GUIDE_WALL_EXTENT);
    let face_y = min.y + GUIDE_WALL_EXTENT - GRAZE;
    let wall = Region::rectangle(Bounds { min, max: Point::new(max.x, face_y) });
    Void::new(wall.reversed().collect(), true)
}

fn merged(pieces: Vec<Region>) -> StockRegion {
    StockRegion::new(pieces.into_iter().flat_map(|piece| piece.contours).collect())
}
