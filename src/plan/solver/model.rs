//! What the solver is given: the tools, the work of each setup, and the magazine.
//!
//! A tool is an index into the model's list. Tools work in the order of that list.

use super::setup::Setup;
use crate::cutter::Choice;

/// Keeps rounding from adding a reload when a tool wears out just as it finishes, in tool lives.
const LIFE_TOLERANCE: f64 = 1e-9;

#[derive(Clone, Debug, Default)]
pub struct Model {
    pub tools: Vec<Tool>,
    pub setups: Vec<Setup>,
    pub magazine: Magazine,
}

/// How many tools the machine holds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Magazine {
    #[default]
    Unlimited,
    /// The whole batch must do with this many tools.
    Fixed(usize),
    /// Each setup must do with this many, and tools may be swapped between setups.
    Swapped(usize),
}

/// What it costs to have a tool in the set.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tool {
    /// The minutes for one loading.
    pub loading_time: f64,
    /// Whether it is in the machine already, so that its first loading is free.
    pub is_loaded: bool,
    /// The minutes of cutting after which it must be loaded again.
    pub life: Option<f64>,
    pub choice: Choice,
}

impl Tool {
    /// How often it is replaced because it is worn. It is not if it wears out just as it finishes.
    pub fn reloads(&self, cutting_time: f64) -> u32 {
        self.life.map_or(0, |life| (cutting_time / life - LIFE_TOLERANCE).floor() as u32)
    }

    /// The minutes for its first loading and its reloads.
    pub fn total_loading(&self, cutting_time: f64) -> f64 {
        (f64::from(!self.is_loaded) + f64::from(self.reloads(cutting_time))) * self.loading_time
    }

    /// The minutes of reloading that each minute of cutting causes, on average.
    pub(super) fn wear_rate(&self) -> f64 {
        self.life.map_or(0.0, |life| self.loading_time / life)
    }
}
