//! What a search is asked.

use crate::cutter::Choice;
use crate::plan::solver::assignment::{Assignment, Effort, as_flags};
use crate::plan::solver::block::Block;
use crate::plan::solver::model::Tool;

/// Finds the quickest ways for a block with a set of tools.
pub type Assign = fn(&Block, &[bool], &Effort) -> Assignment;

/// A choice of tools to make.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub tools: &'a [Tool],
    pub blocks: &'a [Block<'a>],
    /// The most tools that the set may have.
    pub slots: usize,
    pub assign: Assign,
    pub effort: &'a Effort,
}

impl Question<'_> {
    pub fn with_choice(&self, choice: Choice) -> impl Iterator<Item = usize> {
        (0..self.tools.len()).filter(move |&tool| self.tools[tool].choice == choice)
    }

    pub fn has_wear(&self) -> bool {
        self.tools.iter().any(|tool| tool.wear_rate() > 0.0)
    }

    /// For each tool, whether the paper's rule may give it work that finishing does not ask for.
    pub fn may_add_work(&self) -> Vec<bool> {
        as_flags(self.tools.len(), self.blocks.iter().flat_map(Block::tools_that_add_work))
    }

    /// Decides the forced tools, and takes those that cost nothing and can do no harm.
    pub fn first_decisions(&self) -> Vec<Decision> {
        let is_unlimited = self.slots >= self.tools.len() && !self.has_wear();
        let mut decisions = Vec::new();
        for (tool, may_add_work) in self.tools.iter().zip(self.may_add_work()) {
            let is_harmless = is_unlimited && !may_add_work && tool.total_loading(0.0) == 0.0;
            decisions.push(match tool.choice {
                Choice::ForcedOut => Decision::Out,
                Choice::Free if !is_harmless => Decision::Open,
                Choice::Free | Choice::ForcedIn => Decision::In,
            });
        }
        decisions
    }

    /// More minutes than any set that finishes the work can take.
    pub fn longest_time(&self) -> f64 {
        let loading: f64 = self.tools.iter().map(|tool| tool.loading_time).sum();
        let wear_rate = self.tools.iter().map(Tool::wear_rate).fold(0.0, f64::max);
        let cutting: f64 = self.blocks.iter().map(Block::longest_time).sum();
        1.0 + loading + (1.0 + wear_rate) * cutting
    }
}

/// Whether a tool is in the sets that are being looked at.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Decision {
    In,
    Out,
    Open,
}
