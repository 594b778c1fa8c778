//! Makes the pass that clears one level, and checks that it does.

use std::sync::Arc;

use super::allowance::tight_stretches;
use super::level::LevelPaths;
use super::pass::join_into_clusters;
use super::rest::trim_to_stock;
use super::task::Task;
use super::void_offsets::VoidOffsets;
use super::{constant_engagement, cusps};
use crate::toolpath::chain::Chain;
use crate::toolpath::link::Cluster;
use crate::toolpath::stock::{GRAZE, LevelStock, StockRegion};
use crate::toolpath::{Machine, Tool};
use crate::tuning::toolpath::MAX_CORNER_GAP;

/// The check of a pass counts a point as cut if the cutter comes this close to it, in mm.
const CUT_TOLERANCE: f64 = 2.0 * GRAZE;

/// The check excuses a point this close to stock that the cutter cannot reach, in mm.
const REST_TOLERANCE: f64 = 4.0 * GRAZE;

impl LevelPaths<'_> {
    /// The pass for a task, once its tool has cut the levels `cleared_below`. Returns `None` if the
    /// paths cannot be made, or would miss stock.
    pub fn pass(
        &self,
        task: Task,
        cleared_below: &[&Self],
        tools: &[Tool],
        machine: &Machine,
    ) -> Option<Arc<[Cluster]>> {
        let make = || self.make_pass(task, cleared_below, tools, machine);
        let first_pass =
            &self.geometry.of_tool(task.tool).first_passes[usize::from(!cleared_below.is_empty())];
        if task.previous.is_none() { first_pass.get_or_init(make).clone() } else { make() }
    }

    /// The constant-engagement pass for a task. There is one only for solid metal with walls all round, where the
    /// cutter has room to go in circles.
    pub fn constant_engagement_pass(&self, task: Task, tools: &[Tool]) -> Option<Arc<[Cluster]>> {
        let (tool, stock) = (&tools[task.tool], self.stock_for(task, tools));
        if task.previous.is_some() || !stock.regions.is_empty() || self.level.cut_out.is_some() {
            return None;
        }
        let geometry = self.geometry.of_tool(task.tool);
        let make = || {
            let along_walls = self.wall_chains(task.tool, tools)?;
            if stock.allowance > 0.0
                && along_walls.iter().any(|chain| !tight_stretches(chain, &stock, tool).is_empty())
            {
                return None;
            }
            let first_ring = geometry.rings.get(0, &self.offsets, &stock, tool).ok()??;
            Some(constant_engagement::clusters(&first_ring, &stock, tool)?.into())
        };
        geometry.constant_engagement.get_or_init(make).clone()
    }

    fn make_pass(
        &self,
        task: Task,
        cleared_below: &[&Self],
        tools: &[Tool],
        machine: &Machine,
    ) -> Option<Arc<[Cluster]>> {
        let tool = &tools[task.tool];
        let mut stock = self.stock_for(task, tools);
        let step =
            (!cleared_below.is_empty()).then(|| self.terrace_step(cleared_below, tools, task.tool));
        let rest = task.previous.map(|previous| self.rest_material(tools, previous));
        stock.regions.splice(0..0, rest.into_iter().chain(step));
        let is_slot = self.level.cut_out.is_some() && rest.is_none();
        let mut chains = if is_slot {
            self.slot_chains(task.tool, tools)?
        } else {
            self.chains_in(step, rest, task, tools)?
        };
        cusps::add_detours(&mut chains, &stock, tool);
        let along_walls =
            if stock.allowance > 0.0 { self.finishing_chains(task, tools)? } else { Vec::new() };
        let is_sound =
            is_slot || self.removes_stock([&chains, &along_walls], &stock, tools, task.tool);
        chains.extend(along_walls.iter().flat_map(|chain| tight_stretches(chain, &stock, tool)));
        if stock.regions.is_empty() && !is_slot && !tool.leaves_cusps() {
            let radius = (tool.feed / 60.0).powi(2) / machine.acceleration;
            chains
                .iter_mut()
                .filter(|chain| chain.ring > 0 && chain.is_loop)
                .for_each(|chain| chain.round_corners(radius, MAX_CORNER_GAP * tool.stepover));
        }
        // A level's whole pass is cut from its top down, but its step only in one stepdown.
        stock.is_adjacent_low = step.is_none()
            && self.level.parent.is_none()
            && self.level.cut_out.is_none()
            && self.level.precleared_below.is_infinite();
        let is_return_pass = step.is_some() && self.is_odd_terrace;
        is_sound.then(|| join_into_clusters(chains, is_return_pass, &stock, tool, machine).into())
    }

    /// The ring along the walls of a cut-out, and the rings that mill away any core that has no tab.
    fn slot_chains(&self, tool: usize, tools: &[Tool]) -> Option<Vec<Chain>> {
        let ([_, loose], untouched) = (self.cores(tools, tool)?, self.initial_stock(&tools[tool]));
        let ring = |index| {
            self.geometry
                .of_tool(tool)
                .rings
                .get(index, &self.offsets, &untouched, &tools[tool])
                .ok()
        };
        let mut chains = ring(0)?.unwrap_or_default().to_vec();
        for index in (1..).take_while(|_| !loose.region().is_empty()) {
            let Some(ring) = ring(index)? else { break };
            ring.iter().for_each(|chain| {
                trim_to_stock(chain, &untouched.limited_to(loose), &tools[tool], &mut chains)
            });
        }
        Some(chains)
    }

    /// The stretches right along the walls that a task finishes. `None` if they cannot be made.
    pub fn finishing_chains(&self, task: Task, tools: &[Tool]) -> Option<Vec<Chain>> {
        let (whole, tool) = (self.wall_chains(task.tool, tools)?, &tools[task.tool]);
        let Some(previous) = task.previous else { return Some(whole.to_vec()) };
        let rest = LevelStock { allowance: 0.0, ..self.initial_stock(tool) }
            .limited_to(self.rest_material(tools, previous));
        let mut chains = Vec::new();
        whole.iter().for_each(|chain| trim_to_stock(chain, &rest, tool, &mut chains));
        Some(chains)
    }

    /// The stretches of the rings that cut the stock of a task. That may be limited to a terrace `step`, and
    /// to the `rest` material of the previous tool.
    fn chains_in(
        &self,
        step: Option<&StockRegion>,
        rest: Option<&StockRegion>,
        task: Task,
        tools: &[Tool],
    ) -> Option<Vec<Chain>> {
        let (tool, untouched) = (&tools[task.tool], self.initial_stock(&tools[task.tool]));
        let of_guide_wall = self.guide_wall.as_ref().map(VoidOffsets::new);
        // The rest material of a cutter lies nearer to a wall than that cutter's radius.
        let ring_count = task.previous.map_or(usize::MAX, |previous| {
            (tools[previous].tip.radius / tool.stepover).ceil() as usize
        });
        // Each piece of rest material touches a wall, so none lies beyond a ring that cuts nothing.
        let is_only_rest = step.is_none() && untouched.regions.is_empty();
        let [on_step, in_rest] = [step, rest].map(|region| Some(untouched.limited_to(region?)));
        let geometry = self.geometry.of_tool(task.tool);
        let (rings, stock) = match &on_step {
            Some(step) => (&geometry.step_rings, step),
            None => (&geometry.rings, &untouched),
        };
        let mut chains = Vec::new();
        for index in 0..ring_count {
            let ring = match &of_guide_wall {
                Some(offsets) => rings.get(index, offsets, stock, tool),
                None => rings.get(index, &self.offsets, stock, tool),
            };
            let Some(ring) = ring.ok()? else { break };
            let count = chains.len();
            match &in_rest {
                Some(rest) => {
                    ring.iter().for_each(|chain| trim_to_stock(chain, rest, tool, &mut chains))
                }
                None => chains.extend_from_slice(&ring),
            }
            if in_rest.is_some() && is_only_rest && chains.len() == count && index > 0 {
                break;
            }
        }
        Some(chains)
    }

    /// The chains of the ring right along the walls. `None` if it cannot be made.
    pub fn wall_chains(&self, tool: usize, tools: &[Tool]) -> Option<Arc<[Chain]>> {
        if self.guide_wall.is_some() {
            return Some(Arc::default());
        }
        let (geometry, tool) = (self.geometry.of_tool(tool), &tools[tool]);
        let rings = if self.allowance(tool) > 0.0 { &geometry.wall_ring } else { &geometry.rings };
        let untouched = LevelStock { allowance: 0.0, ..self.initial_stock(tool) };
        Some(rings.get(0, &self.offsets, &untouched, tool).ok()?.unwrap_or_default())
    }

    /// Checks sample points of the stock: each must be cut, or be out of the tool's reach.
    fn removes_stock(
        &self,
        chains: [&[Chain]; 2],
        stock: &LevelStock,
        tools: &[Tool],
        tool: usize,
    ) -> bool {
        let cut_distance = tools[tool].tip.radius + CUT_TOLERANCE;
        let sampled = stock.regions.first().copied().unwrap_or_else(|| self.section());
        sampled.samples().iter().all(|&point| {
            let mut elements = chains.into_iter().flatten().flat_map(|chain| &chain.elements);
            elements.any(|element| element.is_within(point, cut_distance))
                || !stock.contains(point)
                || self.rest_material(tools, tool).touches(point, point, REST_TOLERANCE)
        })
    }
}
