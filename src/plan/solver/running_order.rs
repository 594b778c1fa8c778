//! Times a plan whose setups swap tools.

use super::assignment::{Assignment, Effort, is_less, sorted_once};
use super::model::Model;
use crate::cutter::Choice;
use crate::plan::magazine::{Schedule, SetupTools};

/// The effort of timing a plan, for each of its steps.
const STEP_EFFORT: usize = 40;

/// The ways of every setup, and an order to run them in.
#[derive(Clone, Debug)]
pub struct SwapPlan {
    pub ways: Vec<Assignment>,
    pub order: Vec<usize>,
    /// The minutes of cutting, and of all loadings, reloads and swaps.
    pub time: f64,
    /// With these ways, no order takes fewer minutes.
    pub least_time: f64,
    /// With these ways, no order takes fewer loadings.
    pub least_loadings: usize,
    /// For each tool, how often it is put back into the magazine.
    pub returns: Vec<usize>,
}

impl SwapPlan {
    pub fn or_better(self, other: Self) -> Self {
        if is_less(other.time, self.time) { other } else { self }
    }

    /// The tools that these setups use.
    pub fn tools_of(&self, setups: &[usize]) -> Vec<usize> {
        let steps = setups.iter().flat_map(|&setup| &self.ways[setup].steps);
        sorted_once(steps.map(|step| step.tool))
    }

    /// A setup, with those that run just before and just after it.
    pub fn neighbours(&self, setup: usize) -> &[usize] {
        let position = self.order.iter().position(|&other| other == setup).unwrap_or(0);
        &self.order[position.saturating_sub(1)..self.order.len().min(position + 2)]
    }
}

pub struct Timer<'a> {
    pub model: &'a Model,
    pub slots: usize,
    pub effort: &'a Effort,
}

impl Timer<'_> {
    /// Searches for the order with the fewest loadings. `ways` may be those of the first setups only.
    pub fn in_best_order(&self, ways: Vec<Assignment>) -> SwapPlan {
        let (setups, loaded) = self.magazine_problem(&ways);
        let schedule = Schedule::new(&setups, &loaded, self.slots);
        self.effort.spend(STEP_EFFORT * schedule.orders_tried * setups.len());
        self.timed(ways, &schedule)
    }

    pub fn in_order(&self, ways: Vec<Assignment>, order: &[usize]) -> SwapPlan {
        let (setups, loaded) = self.magazine_problem(&ways);
        let schedule = Schedule::in_order(&setups, order, &loaded, self.slots);
        self.timed(ways, &schedule)
    }

    /// The tools of each setup, and those of them that are in the magazine at the start.
    fn magazine_problem(&self, ways: &[Assignment]) -> (Vec<SetupTools>, Vec<usize>) {
        let setups: Vec<_> = (ways.iter().zip(&self.model.setups))
            .map(|(ways, setup)| SetupTools {
                tools: ways.tools(),
                follows_previous: setup.follows_previous,
            })
            .collect();
        let used = setups.iter().flat_map(|setup| setup.tools.iter().copied());
        let loaded = sorted_once(used.filter(|&tool| self.model.tools[tool].is_loaded));
        (setups, loaded)
    }

    fn timed(&self, ways: Vec<Assignment>, schedule: &Schedule) -> SwapPlan {
        let tools = &self.model.tools;
        let mut cutting_times: Vec<_> =
            tools.iter().map(|tool| (tool.choice == Choice::ForcedIn).then_some(0.0)).collect();
        let mut loadings = vec![0_usize; tools.len()];
        for (tool, minutes) in ways.iter().flat_map(Assignment::tool_minutes) {
            *cutting_times[tool].get_or_insert(0.0) += minutes;
            self.effort.spend(STEP_EFFORT);
        }
        for &tool in schedule.swaps.iter().flat_map(|swap| &swap.load) {
            loadings[tool] += 1;
        }
        let (mut without_swaps, mut swap_time) = (0.0, 0.0);
        let (mut first_loadings, mut quickest_loading) = (0, f64::MAX);
        for ((tool, cutting_time), loadings) in tools.iter().zip(cutting_times).zip(&mut loadings) {
            let Some(cutting_time) = cutting_time else { continue };
            let first = usize::from(!tool.is_loaded).min(*loadings);
            *loadings -= first;
            without_swaps += cutting_time + tool.total_loading(cutting_time);
            swap_time += *loadings as f64 * tool.loading_time;
            first_loadings += first;
            quickest_loading = quickest_loading.min(tool.loading_time);
        }
        // The order is chosen by the number of loadings, so another might swap quicker tools.
        let least_swaps = schedule.least_loadings.saturating_sub(first_loadings);
        SwapPlan {
            ways,
            order: schedule.swaps.iter().map(|swap| swap.setup).collect(),
            time: without_swaps + swap_time,
            least_time: without_swaps + least_swaps as f64 * quickest_loading,
            least_loadings: schedule.least_loadings,
            returns: loadings,
        }
    }
}
