//! The order of the setups that needs the fewest loadings, when not all tools fit in the magazine.
//!
//! For a given order it is best to keep the tools that are needed soonest (Tang and Denardo). So
//! only the order is searched for.

mod order;
mod run;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;

pub use run::{MagazineLoad, MagazineRun};

use super::NoPlan;
use super::bit_set::MAX_TOOLS;
use order::OrderSearch;

/// The tools that one setup of one part needs. Tools are numbered from 0.
#[derive(Clone, Debug)]
pub struct SetupTools {
    /// Each tool once, and no more tools than there are slots.
    pub tools: Vec<usize>,
    /// Whether it must come after the setup before it in the list, which is of the same part.
    pub follows_previous: bool,
}

/// The tools that are swapped before one setup.
#[derive(Clone, Debug, PartialEq)]
pub struct ToolSwap {
    /// The index of the setup.
    pub setup: usize,
    pub unload: Vec<usize>,
    pub load: Vec<usize>,
    /// The tool in each slot during the setup.
    pub slots: Vec<Option<usize>>,
}

/// A running order of the setups, with the magazine load for each.
#[derive(Clone, Debug, PartialEq)]
pub struct Schedule {
    /// In running order.
    pub swaps: Vec<ToolSwap>,
    /// No order takes fewer loadings than this.
    pub least_loadings: usize,
}

impl Schedule {
    /// The tools that are `loaded` are in the magazine at the start.
    pub fn new(setups: &[SetupTools], loaded: &[usize], slots: usize) -> Result<Self, NoPlan> {
        let highest_tool = setups.iter().flat_map(|setup| &setup.tools).chain(loaded).max();
        // The search uses the narrower bit set if that holds the tools.
        let (order, bound) = match highest_tool {
            None | Some(..128) => OrderSearch::<2>::new(setups, loaded, slots).best_order(),
            Some(..MAX_TOOLS) => OrderSearch::<16>::new(setups, loaded, slots).best_order(),
            Some(_) => return Err(NoPlan::TooManyCutters(MAX_TOOLS)),
        };
        Ok(Self { swaps: plan_swaps(setups, &order, loaded, slots), least_loadings: bound })
    }

    #[cfg(any(test, feature = "bench"))]
    pub fn loadings(&self) -> usize {
        self.swaps.iter().map(|swap| swap.load.len()).sum()
    }
}

/// The swaps before each setup of an order. When no slot is empty, the tool that is needed last is
/// taken out.
fn plan_swaps(
    setups: &[SetupTools],
    order: &[usize],
    loaded: &[usize],
    slot_count: usize,
) -> Vec<ToolSwap> {
    let mut soonest_first = loaded.to_vec();
    soonest_first.sort_by_key(|&tool| next_use(setups, order, tool));
    let mut slots: Vec<_> = (0..slot_count).map(|slot| soonest_first.get(slot).copied()).collect();
    let mut swaps = Vec::new();
    for (position, &setup) in order.iter().enumerate() {
        let upcoming = &order[position..];
        let mut unload = Vec::new();
        let mut load = Vec::new();
        for &tool in &setups[setup].tools {
            if slots.contains(&Some(tool)) {
                continue;
            }
            let least_needed = slots
                .iter_mut()
                .min_by_key(|slot| slot.map(|held| Reverse(next_use(setups, upcoming, held))));
            unload.extend(least_needed.and_then(|slot| slot.replace(tool)));
            load.push(tool);
        }
        swaps.push(ToolSwap { setup, unload, load, slots: slots.clone() });
    }
    swaps
}

/// The position in `order` of the first setup that needs a tool, or `usize::MAX` if none does.
fn next_use(setups: &[SetupTools], order: &[usize], tool: usize) -> usize {
    order.iter().position(|&setup| setups[setup].tools.contains(&tool)).unwrap_or(usize::MAX)
}
