//! What each tool adds to the lower bound by being in the set: its loading, its wear and its slot.

use super::question::Decision;
use crate::plan::solver::model::Tool;

/// Each pass changes a wear weight by this much for each tool life that the tool is off by.
const WEAR_STEP: f64 = 0.15;

/// It counts at most this many lives, so that the weight of a much worn tool does not overshoot.
const MAX_LIVES_OFF: f64 = 2.0;

/// What is known about the cost of one tool.
#[derive(Clone, Copy, Default)]
pub struct ToolCost {
    /// The minutes of its cost that the prices hold.
    pub priced: f64,
    /// Its minutes in the blocks whose ways are settled.
    pub settled_minutes: f64,
    /// The reloads that it has in every set that agrees with the decisions.
    pub sure_reloads: u32,
    /// A tool that cuts for t minutes is reloaded at least t / life − 1 times, and at least as often
    /// as is sure. So any weighted mean of the two is a bound, and this is the weight of the first.
    /// The mean is linear in t, so it goes into the tool's minutes and its cost.
    wear_weight: f64,
}

#[derive(Clone)]
pub struct Costs<'a> {
    tools: &'a [Tool],
    pub by_tool: Vec<ToolCost>,
    /// Minutes that are charged for a slot, in place of the limit on their number. Any price gives a
    /// valid bound.
    slot_price: f64,
}

impl<'a> Costs<'a> {
    pub fn new(tools: &'a [Tool]) -> Self {
        Self { tools, by_tool: vec![ToolCost::default(); tools.len()], slot_price: 0.0 }
    }

    /// The minutes that a tool adds to the bound by being in the set. They may be negative.
    pub fn of(&self, index: usize) -> f64 {
        let (tool, cost) = (&self.tools[index], &self.by_tool[index]);
        let sure = f64::from(cost.sure_reloads);
        let reloads = sure - cost.wear_weight * (1.0 + sure);
        tool.total_loading(0.0) + reloads * tool.loading_time + self.slot_price
    }

    /// For each tool, the factor by which its share of reloads lengthens its minutes.
    pub fn wear_factors(&self) -> Vec<f64> {
        let tools = self.tools.iter().zip(&self.by_tool);
        tools.map(|(tool, cost)| 1.0 + cost.wear_weight * tool.wear_rate()).collect()
    }

    /// The part of a tool's cost that the prices do not hold, as far as it is certain to be paid.
    pub fn unpriced(&self, tool: usize, decision: Decision) -> f64 {
        let unpriced = self.of(tool) - self.by_tool[tool].priced;
        match decision {
            Decision::In => unpriced,
            Decision::Open => unpriced.min(0.0),
            Decision::Out => 0.0,
        }
    }

    /// All that the tools add to the bound outside the graphs, with this many slots.
    pub fn total(&self, decisions: &[Decision], slots: usize) -> f64 {
        let mut total = -self.slot_price * slots.min(self.tools.len()) as f64;
        for (index, (tool, cost)) in self.tools.iter().zip(&self.by_tool).enumerate() {
            let settled_wear = cost.wear_weight * tool.wear_rate() * cost.settled_minutes;
            total += self.unpriced(index, decisions[index]) + settled_wear;
        }
        total
    }

    pub fn change_slot_price(&mut self, change: f64) {
        self.slot_price = (self.slot_price + change).max(0.0);
    }

    /// The best weight is 1 for a tool that wears out more often than is sure, and otherwise 0.
    /// `cutting_times` are the minutes that the tools would have in the graphs.
    pub fn adjust_wear_weights(&mut self, cutting_times: &[f64]) {
        for ((tool, cost), minutes) in self.tools.iter().zip(&mut self.by_tool).zip(cutting_times) {
            let Some(life) = tool.life else { continue };
            let lives = (minutes + cost.settled_minutes) / life;
            let excess = lives - 1.0 - f64::from(cost.sure_reloads);
            let change = WEAR_STEP * excess.clamp(-MAX_LIVES_OFF, MAX_LIVES_OFF);
            cost.wear_weight = (cost.wear_weight + change).clamp(0.0, 1.0);
        }
    }
}
