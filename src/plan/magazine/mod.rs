//! The order of the setups that needs the fewest loadings, when not all tools fit in the magazine.
//!
//! For a given order it is best to keep the tools that are needed soonest (Tang and Denardo). So
//! only the order is searched for.

mod bit_set;
mod order;
mod run;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

pub use run::{MagazineLoad, MagazineRun};

use bit_set::MAX_TOOLS;
use order::{BestOrder, OrderSearch};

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
    /// How many orders the search has tried, whole or in part.
    pub orders_tried: usize,
}

impl Schedule {
    /// Searches for the best order. The tools that are `loaded` are in the magazine at the start.
    pub fn new(setups: &[SetupTools], loaded: &[usize], slots: usize) -> Self {
        // The search holds the tools as bits, so it numbers them afresh with no gaps.
        let mut numbers = FxHashMap::default();
        let mut renumbered = |tools: &[usize]| -> Vec<usize> {
            let mut number = |tool| {
                let next = numbers.len();
                *numbers.entry(tool).or_insert(next)
            };
            tools.iter().map(|&tool| number(tool)).collect()
        };
        let at_start = renumbered(loaded);
        let dense: Vec<_> = setups
            .iter()
            .map(|setup| SetupTools { tools: renumbered(&setup.tools), ..*setup })
            .collect();
        let BestOrder { order, least_loadings, orders_tried } = match numbers.len() {
            0..=128 => OrderSearch::<2>::new(&dense, &at_start, slots).best_order(),
            129..=MAX_TOOLS => OrderSearch::<16>::new(&dense, &at_start, slots).best_order(),
            _ => {
                BestOrder { order: (0..setups.len()).collect(), least_loadings: 0, orders_tried: 1 }
            }
        };
        Self { least_loadings, orders_tried, ..Self::in_order(setups, &order, loaded, slots) }
    }

    /// The swaps of a given order. It says nothing about other orders.
    pub fn in_order(
        setups: &[SetupTools],
        order: &[usize],
        loaded: &[usize],
        slots: usize,
    ) -> Self {
        Self { swaps: plan_swaps(setups, order, loaded, slots), least_loadings: 0, orders_tried: 1 }
    }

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
    let uses = ToolUses::new(setups, order);
    let mut soonest_first = loaded.to_vec();
    soonest_first.sort_by_key(|&tool| uses.next(tool, 0));
    let mut slots: Vec<_> = (0..slot_count).map(|slot| soonest_first.get(slot).copied()).collect();
    let mut swaps = Vec::new();
    for (position, &setup) in order.iter().enumerate() {
        let mut unload = Vec::new();
        let mut load = Vec::new();
        for &tool in &setups[setup].tools {
            if slots.contains(&Some(tool)) {
                continue;
            }
            let least_needed = slots
                .iter_mut()
                .min_by_key(|slot| slot.map(|held| Reverse(uses.next(held, position))));
            unload.extend(least_needed.and_then(|slot| slot.replace(tool)));
            load.push(tool);
        }
        swaps.push(ToolSwap { setup, unload, load, slots: slots.clone() });
    }
    swaps
}

/// For each tool, the positions in an order of the setups that need it.
struct ToolUses(FxHashMap<usize, Vec<usize>>);

impl ToolUses {
    fn new(setups: &[SetupTools], order: &[usize]) -> Self {
        let mut positions: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        for (position, &setup) in order.iter().enumerate() {
            for &tool in &setups[setup].tools {
                positions.entry(tool).or_default().push(position);
            }
        }
        Self(positions)
    }

    /// The first position from `start` on that needs a tool, or `usize::MAX` if none does.
    fn next(&self, tool: usize, start: usize) -> usize {
        let positions = self.0.get(&tool).map_or(&[][..], Vec::as_slice);
        let next = positions.get(positions.partition_point(|&position| position < start));
        next.copied().unwrap_or(usize::MAX)
    }
}
