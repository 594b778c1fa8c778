//! A lower bound on the time of every set that agrees with some decisions.
//!
//! The rule that a tool must be loaded before it is used is replaced by prices: each piece of work
//! pays a share of the loading time of the tools that it uses. Every piece is then a shortest path of
//! its own, and the sum of those paths is a lower bound. Passes over the tools adjust the prices to
//! raise it. This is block coordinate ascent on the Lagrangian dual of facility location.

use super::costs::Costs;
use super::graphs::{Graph, Graphs, Owner};
use super::incumbent::Incumbent;
use super::prices::{Gains, Place, Use, Uses};
use super::question::{Decision, Question};
use crate::plan::solver::assignment::{as_flags, is_less};
use crate::plan::solver::work::Need;

/// The effort of one pass for each state, beyond the edges that it visits.
const STATE_EFFORT: usize = 12;

/// The effort of one pass for each tool.
const TOOL_EFFORT: usize = 4;

/// What the passes have proven, in minutes.
pub struct Bounds {
    /// No set is quicker than this.
    pub time: f64,
    /// For each open tool, the same for the sets that have it.
    pub with: Vec<f64>,
    /// For each open tool, the same for the sets that lack it.
    pub without: Vec<f64>,
    /// The set that the last prices suggested.
    pub suggested: Vec<usize>,
}

impl Bounds {
    /// The bounds for single tools do not start from `time`, which would hide how they differ.
    pub fn new(time: f64, tool_count: usize) -> Self {
        let unknown = vec![f64::MIN; tool_count];
        Self { time, with: unknown.clone(), without: unknown, suggested: Vec::new() }
    }
}

#[derive(Clone)]
pub struct Relaxation<'a> {
    question: Question<'a>,
    pub decisions: Vec<Decision>,
    /// The minutes of the blocks in which no tool is open. They have no graphs.
    settled_minutes: f64,
    graphs: Graphs<'a>,
    uses: Vec<Uses>,
    pub costs: Costs<'a>,
}

impl<'a> Relaxation<'a> {
    /// It must be [restricted](Self::restricted_to) before it is used.
    pub fn new(question: Question<'a>) -> Self {
        let mut graphs = Graphs::default();
        let mut first_in_group = 0;
        for (block, groups) in question.blocks.iter().map(|block| block.groups).enumerate() {
            for group in groups {
                let needs = group.work.iter().flat_map(|work| &work.needs);
                let is_provider = as_flags(group.work.len(), needs.map(|need| need.provider));
                for (index, work) in group.work.iter().enumerate() {
                    let may_go_on = work.zones.len() > 1 || is_provider[index];
                    let owner = Owner {
                        block,
                        work,
                        number: first_in_group + index,
                        first_in_group,
                        may_go_on,
                    };
                    work.zones.iter().for_each(|zone| graphs.add(owner, zone));
                }
                first_in_group += group.work.len();
            }
        }
        let (decisions, uses, costs) = (Vec::new(), Vec::new(), Costs::new(question.tools));
        Self { question, decisions, settled_minutes: 0.0, graphs, uses, costs }
    }

    /// A smaller copy with more decisions worked in. It keeps the prices as a start.
    pub fn restricted_to(&self, decisions: Vec<Decision>, incumbent: &mut Incumbent) -> Self {
        let mut copy = Self {
            decisions,
            graphs: Graphs::default(),
            uses: vec![Uses::default(); self.question.tools.len()],
            costs: self.costs.clone(),
            ..*self
        };
        let chosen: Vec<_> = copy.decisions.iter().map(|&is| is == Decision::In).collect();
        for graphs in self.graphs.graphs.chunk_by(|a, b| a.owner.block == b.owner.block) {
            let block = graphs[0].owner.block;
            let mut tools = self.question.blocks[block].tools.iter();
            if tools.any(|&tool| copy.decisions[tool] == Decision::Open) {
                graphs.iter().for_each(|graph| copy.add_graph(&self.graphs, graph));
            } else {
                copy.settle(block, &chosen, incumbent);
            }
        }
        if self.question.has_wear() {
            copy.count_sure_reloads(incumbent);
        }
        for (cost, uses) in copy.costs.by_tool.iter_mut().zip(&copy.uses) {
            if uses.states.is_empty() {
                cost.priced = 0.0;
            }
        }
        self.question.effort.spend(STATE_EFFORT * self.graphs.states.len());
        copy
    }

    /// Where tools share work by their rates, more tools can only take work from a chosen one. So it
    /// cuts for at least as long as it does when all open tools are loaded.
    fn count_sure_reloads(&mut self, incumbent: &mut Incumbent) {
        let possible: Vec<_> = self.decisions.iter().map(|&is| is != Decision::Out).collect();
        let mut least_minutes: Vec<_> =
            self.costs.by_tool.iter().map(|cost| cost.settled_minutes).collect();
        for Owner { block, .. } in self.graphs.graphs.iter().map(|graph| graph.owner) {
            if self.question.blocks[block].shared_zone().is_some() {
                for (tool, minutes) in incumbent.ways(block, &possible).tool_minutes() {
                    least_minutes[tool] += minutes;
                }
            }
        }
        for tool in (0..possible.len()).filter(|&tool| possible[tool]) {
            self.costs.by_tool[tool].sure_reloads =
                self.question.tools[tool].reloads(least_minutes[tool]);
        }
    }

    fn settle(&mut self, block: usize, chosen: &[bool], incumbent: &mut Incumbent) {
        let ways = incumbent.ways(block, chosen);
        self.settled_minutes += ways.least_minutes;
        // Where the ways are not certain, other ways might wear the tools less.
        if self.question.blocks[block].slots.is_none() && !is_less(ways.least_minutes, ways.minutes)
        {
            for (tool, minutes) in ways.tool_minutes() {
                self.costs.by_tool[tool].settled_minutes += minutes;
            }
        }
    }

    fn add_graph(&mut self, from: &Graphs<'a>, graph: &Graph<'a>) {
        let (decisions, work) = (&self.decisions, graph.owner.work);
        let block = &self.question.blocks[graph.owner.block];
        self.graphs.add_copy(from, graph, |tool| {
            decisions[tool] != Decision::Out
                && work
                    .needs_of(tool)
                    .all(|need| need.any_of.iter().any(|&other| decisions[other] != Decision::Out))
        });
        if !block.chooses_tools() {
            self.graphs.require_work_of(|tool| {
                decisions[tool] == Decision::In && work.needs_of(tool).next().is_none()
            });
        }
        let index = self.graphs.graphs.len() - 1;
        for state in self.graphs.graphs[index].states.clone() {
            let tool = self.graphs.states[state].tool;
            let needs_itself = |need: &&Need| {
                need.any_of.iter().all(|&other| other == tool || decisions[other] == Decision::Out)
            };
            let need = work.needs_of(tool).find(needs_itself);
            let place = Place {
                block: graph.owner.block,
                tool_change: block.tool_change,
                work: graph.owner.number,
                provider: need.map(|need| graph.owner.first_in_group + need.provider),
            };
            self.uses[tool].push(Use { graph: index, state }, place);
        }
    }

    pub fn tools_that_are(&self, decision: Decision) -> impl Iterator<Item = usize> {
        (0..self.decisions.len()).filter(move |&tool| self.decisions[tool] == decision)
    }

    /// The number of zones that could use a tool.
    pub fn use_count(&self, tool: usize) -> usize {
        self.uses[tool].states.len()
    }

    /// Begins a pass, and returns the bound at the present prices.
    fn start_pass(&mut self, factors: &[f64], penalty: f64) -> f64 {
        self.graphs.start_pass(factors, penalty);
        let visits = std::mem::take(&mut self.graphs.visits);
        let overhead = STATE_EFFORT * self.graphs.states.len() + TOOL_EFFORT * factors.len();
        self.question.effort.spend(visits + overhead);
        let paths: f64 = self.graphs.graphs.iter().map(|graph| graph.shortest).sum();
        self.settled_minutes + paths + self.costs.total(&self.decisions, self.question.slots)
    }

    /// The minutes by which the blocks' shortest paths fall short of what they are known to take. The
    /// graphs know nothing of slots, and only something of needs.
    fn shortfall(&self, least_minutes: &[f64]) -> f64 {
        let mut shortfall = 0.0;
        for graphs in self.graphs.graphs.chunk_by(|a, b| a.owner.block == b.owner.block) {
            let paths: f64 = graphs.iter().map(|graph| graph.shortest).sum();
            shortfall += (least_minutes[graphs[0].owner.block] - paths).max(0.0);
        }
        shortfall
    }

    /// The minutes that a tool would save, now that the pass has come to it.
    fn gain(&self, tool: usize, gains: &mut Gains) -> f64 {
        let states = self.uses[tool].states.iter();
        gains.by_state.clear();
        gains.by_state.extend(states.map(|at| self.graphs.gain(at.graph, at.state)));
        gains.sum(&self.uses[tool])
    }

    /// Gives each tool in turn its best prices, and raises the bounds. A zone that stays unfinished
    /// costs the `penalty`. Returns the bound at the new prices.
    ///
    /// No block takes less than its entry in `least_minutes`, whatever the set.
    pub fn improve_prices(
        &mut self,
        bounds: &mut Bounds,
        least_minutes: &[f64],
        penalty: f64,
        gains: &mut Gains,
    ) -> f64 {
        let factors = self.costs.wear_factors();
        let mut time = self.start_pass(&factors, penalty);
        bounds.time = bounds.time.max(time + self.shortfall(least_minutes));
        let mut cutting_times = vec![0.0; factors.len()];
        for (tool, uses) in self.uses.iter().enumerate().filter(|(_, uses)| !uses.states.is_empty())
        {
            let (gain, cost, decision) =
                (self.gain(tool, gains), self.costs.of(tool), self.decisions[tool]);
            let is_open = decision == Decision::Open;
            let priced = if is_open { cost.max(0.0) } else { 0.0 };
            time -= self.costs.unpriced(tool, decision);
            self.costs.by_tool[tool].priced = priced;
            time += self.costs.unpriced(tool, decision);
            gains.set_prices(uses, priced);
            for (index, at) in uses.states.iter().enumerate() {
                let (state_gain, price) = (gains.by_state[index], gains.prices[index]);
                let state = &mut self.graphs.states[at.state];
                time += price.min(state_gain) - state.price.min(state_gain);
                state.price = price;
                cutting_times[tool] += if state_gain > 0.0 { state.cutting_time } else { 0.0 };
                self.graphs.pass_through(at.graph, at.state, price, &factors);
            }
            if is_open {
                bounds.with[tool] = bounds.with[tool].max(time + (cost - gain).max(0.0));
                bounds.without[tool] = bounds.without[tool].max(time + (gain - cost).max(0.0));
            }
        }
        self.costs.adjust_wear_weights(&cutting_times);
        bounds.time = bounds.time.max(time);
        time
    }

    /// A set that is likely to be good. It takes each tool in turn if that pays, given the tools
    /// that it has already taken and the prices of the later ones.
    pub fn suggest_set(&mut self, penalty: f64, gains: &mut Gains) -> Vec<usize> {
        let factors = self.costs.wear_factors();
        self.start_pass(&factors, penalty);
        let mut set = Vec::new();
        for tool in 0..factors.len() {
            let is_taken = match self.decisions[tool] {
                Decision::Open => {
                    !is_less(self.gain(tool, gains), self.costs.of(tool).max(f64::MIN_POSITIVE))
                }
                decision => decision == Decision::In,
            };
            if is_taken {
                set.push(tool);
                self.gain(tool, gains);
                gains.set_prices(&self.uses[tool], 0.0);
                for (at, &price) in self.uses[tool].states.iter().zip(&gains.prices) {
                    self.graphs.pass_through(at.graph, at.state, price, &factors);
                }
            }
        }
        set
    }
}
