//! The order of the setups that needs the fewest loadings, when not all tools fit in the magazine.
//!
//! For a given order it is best to keep the tools that are needed soonest (Tang and Denardo). So
//! only the order is searched for.

mod order;
mod run;
#[cfg(test)]
mod tests;

pub use run::{MagazineLoad, MagazineRun};

use super::NoPlan;
use order::Sets;

/// One setup of one part. Tools are numbered from 0.
#[derive(Clone, Debug)]
pub struct SetupTools {
    /// Each once, and no more than there are slots.
    pub tools: Vec<usize>,
    /// Whether it must come after the one before it in the list.
    pub follows: bool,
}

/// One setup in its turn.
#[derive(Clone, Debug, PartialEq)]
pub struct Turn {
    /// Its place among the setups.
    pub setup: usize,
    pub unload: Vec<usize>,
    pub load: Vec<usize>,
    /// What the magazine then holds.
    pub slots: Vec<Option<usize>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Schedule {
    pub turns: Vec<Turn>,
    /// No order takes fewer loadings.
    pub bound: usize,
}

impl Schedule {
    /// The tools that are `loaded` are in the magazine at the start.
    pub fn new(setups: &[SetupTools], loaded: &[usize], slots: usize) -> Result<Self, NoPlan> {
        let (order, bound) = match setups.iter().flat_map(|setup| &setup.tools).chain(loaded).max()
        {
            None | Some(..128) => Sets::<2>::new(setups, loaded, slots).best_order(),
            Some(..1024) => Sets::<16>::new(setups, loaded, slots).best_order(),
            Some(_) => return Err(NoPlan::TooManyCutters(1024)),
        };
        Ok(Self { turns: turns(setups, &order, loaded, slots), bound })
    }

    #[cfg(any(test, feature = "bench"))]
    pub fn loadings(&self) -> usize {
        self.turns.iter().map(|turn| turn.load.len()).sum()
    }
}

/// Makes room by taking out the tool that is needed last.
fn turns(setups: &[SetupTools], order: &[usize], loaded: &[usize], size: usize) -> Vec<Turn> {
    let wait = |tool: usize, now: usize| {
        order[now..]
            .iter()
            .position(|&setup| setups[setup].tools.contains(&tool))
            .unwrap_or(usize::MAX)
    };
    let mut held = loaded.to_vec();
    held.sort_by_key(|&tool| wait(tool, 0));
    let mut slots: Vec<_> = (0..size).map(|slot| held.get(slot).copied()).collect();
    let mut turns = Vec::new();
    for (now, &setup) in order.iter().enumerate() {
        let (mut unload, mut load) = (Vec::new(), Vec::new());
        for &tool in &setups[setup].tools {
            if slots.contains(&Some(tool)) {
                continue;
            }
            let spare = slots
                .iter_mut()
                .min_by_key(|slot| slot.map(|held| std::cmp::Reverse(wait(held, now))));
            unload.extend(spare.and_then(|slot| slot.replace(tool)));
            load.push(tool);
        }
        turns.push(Turn { setup, unload, load, slots: slots.clone() });
    }
    turns
}
