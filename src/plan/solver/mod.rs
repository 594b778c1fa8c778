//! Chooses all tools together. It sees only tools, ways and minutes, and nothing of parts or cutters.
//!
//! Each piece of work can be done in several ways, and each way needs some tools and takes some
//! minutes ([`work`]). The best set is the one with the least loading and cutting when each piece
//! takes its quickest way. That is facility location with a shortest path in each customer.
//!
//! [`way`] and [`needs`] find the quickest ways for a given set, and [`search`] finds the set.
//! [`slots`] adds the limit of the magazine and the tool changes of a setup, and [`swaps`] plans for
//! a magazine that is smaller than the set.

mod assignment;
mod block;
mod model;
mod needs;
mod running_order;
mod search;
mod setup;
mod slots;
mod swap_search;
mod swaps;
#[cfg(test)]
mod tests;
mod way;
mod work;

use rustc_hash::FxHashMap;

pub use assignment::{Assignment, Step, is_less};
pub use model::{Magazine, Model, Tool};
pub use setup::Setup;
pub use way::share_by_rate;
pub use work::{Minutes, Need, Work, Zone};

use self::assignment::{Effort, as_flags, sorted_once};
use self::block::Block;
use self::search::{BestSet, Limits, Question};
use self::setup::Group;
use self::slots::{TooFewSlots, assign, best_set_that_fits};
use crate::cutter::Choice;
use crate::tuning::selection::{FIRST_EFFORT, FIRST_EFFORT_PER_STATE, LAST_EFFORT, ROUGH_EFFORT};

#[derive(Clone, Debug, Default)]
pub struct Solution {
    /// The tools to load, in rising order. Each has work, or is forced in.
    pub set: Vec<usize>,
    /// The ways of each setup.
    pub ways: Vec<Assignment>,
    /// `None` if the whole set is in the magazine throughout.
    pub running_order: Option<RunningOrder>,
    /// The minutes of loading and cutting.
    pub time: f64,
    /// `None` if it is proven best. Otherwise no plan is quicker by more than these minutes.
    pub gap: Option<f64>,
    /// The computing that it took, counted roughly in visits to one edge of a graph.
    pub effort: usize,
}

#[derive(Clone, Debug)]
pub struct RunningOrder {
    pub setups: Vec<usize>,
    /// With the same ways, no order takes fewer loadings.
    pub least_loadings: usize,
    /// For each tool, how often it is put back into the magazine after a swap.
    pub returns: Vec<usize>,
}

impl Solution {
    /// How often a tool of the set is loaded: at first, when it is worn, and after swaps.
    pub fn loadings(&self, model: &Model, tool: usize) -> f64 {
        let own =
            self.ways.iter().flat_map(Assignment::tool_minutes).filter(|&(one, _)| one == tool);
        let reloads = model.tools[tool].reloads(own.map(|(_, minutes)| minutes).sum());
        let returns = self.running_order.as_ref().map_or(0, |order| order.returns[tool]);
        f64::from(!model.tools[tool].is_loaded) + f64::from(reloads) + returns as f64
    }
}

/// Why there is no solution.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unsolvable {
    /// The available tools cannot finish the work.
    ToolsAreMissing,
    /// It takes this many tools, which is more than a fixed magazine holds.
    MagazineIsTooSmall {
        needed: usize,
    },
    /// This setup takes more tools than the magazine holds.
    SetupDoesNotFit {
        setup: usize,
        needed: usize,
    },
    TimeOverflows,
}

/// Finds the quickest set of tools, and the way in which each piece of work is done.
pub fn solve(model: &Model) -> Result<Solution, Unsolvable> {
    let states: usize = zones(model).map(|zone| zone.tools.len()).sum();
    let first_effort = FIRST_EFFORT.max(FIRST_EFFORT_PER_STATE * states);
    solve_within(model, Limits { first_effort, last_effort: LAST_EFFORT, resolution: 0.0 })
}

/// The same with little effort, so that the set may be far from the best.
pub fn solve_roughly(model: &Model) -> Result<Solution, Unsolvable> {
    solve_within(
        model,
        Limits { first_effort: ROUGH_EFFORT, last_effort: ROUGH_EFFORT, resolution: 0.0 },
    )
}

/// The quickest ways for one setup with the tools of a set, whatever the size of the magazine.
pub fn ways_with(setup: &Setup, set: &[usize]) -> Assignment {
    let block = Block::new(&setup.groups, setup.tool_change, None);
    let count = block.tools.iter().chain(set).max().map_or(0, |last| last + 1);
    assign(&block, &as_flags(count, set.iter().copied()), &Effort::default())
}

fn zones(model: &Model) -> impl Iterator<Item = &Zone> {
    model.setups.iter().flat_map(|setup| setup.groups.iter()).flat_map(Group::zones)
}

fn solve_within(model: &Model, limits: Limits) -> Result<Solution, Unsolvable> {
    let loading: f64 = model.tools.iter().map(|tool| tool.loading_time + tool.wear_rate()).sum();
    let longest = zones(model).map(Zone::longest_time).sum::<f64>() + loading;
    // The search multiplies cutting times by rates of wear, so even that product must be finite.
    if !(longest * longest).is_finite() {
        return Err(Unsolvable::TimeOverflows);
    }
    let effort = Effort::default();
    let best = best_set_without_swaps(model, limits, &effort)?;
    if let Magazine::Swapped(slots) = model.magazine
        && best.tools.len() > slots
    {
        return solve_with_swaps(model, slots, limits, &effort);
    }
    let set = as_flags(model.tools.len(), best.tools.iter().copied());
    let setups = model.setups.iter();
    let blocks = setups.map(|setup| Block::new(&setup.groups, setup.tool_change, None));
    Ok(Solution {
        ways: blocks.map(|block| assign(&block, &set, &effort)).collect(),
        set: best.tools,
        running_order: None,
        time: best.time,
        gap: gap(best.time, best.least_time),
        effort: effort.spent(),
    })
}

/// The gap of a plan, given a lower bound on the time of any plan.
fn gap(time: f64, least_time: f64) -> Option<f64> {
    is_less(least_time, time).then_some(time - least_time)
}

fn best_set_without_swaps(
    model: &Model,
    limits: Limits,
    effort: &Effort,
) -> Result<BestSet, Unsolvable> {
    let mut blocks = Vec::new();
    let mut sums = SharedWork::default();
    for setup in &model.setups {
        if setup.tool_change > 0.0 {
            blocks.push(Block::new(&setup.groups, setup.tool_change, None));
        } else {
            let others = setup.groups.chunks(1).filter(|group| !sums.try_add(&group[0]));
            blocks.extend(others.flat_map(Block::for_each));
        }
    }
    blocks.extend(Block::for_each(&sums.groups));
    let slots = if let Magazine::Fixed(slots) = model.magazine { slots } else { usize::MAX };
    let question = Question { tools: &model.tools, blocks: &blocks, slots, assign, effort };
    match best_set_that_fits(question, limits) {
        Ok(best) if best.time.is_finite() => Ok(best),
        Ok(_) => Err(Unsolvable::ToolsAreMissing),
        Err(TooFewSlots { needed }) => Err(Unsolvable::MagazineIsTooSmall { needed }),
    }
}

fn solve_with_swaps(
    model: &Model,
    slots: usize,
    limits: Limits,
    effort: &Effort,
) -> Result<Solution, Unsolvable> {
    let (best, least_time) = swaps::best_plan(model, slots, limits, effort)?;
    let forced =
        (0..model.tools.len()).filter(|&tool| model.tools[tool].choice == Choice::ForcedIn);
    Ok(Solution {
        set: sorted_once(best.tools_of(&best.order).into_iter().chain(forced)),
        ways: best.ways,
        running_order: Some(RunningOrder {
            setups: best.order,
            least_loadings: best.least_loadings,
            returns: best.returns,
        }),
        time: best.time,
        gap: gap(best.time, least_time),
        effort: effort.spent(),
    })
}

/// Sums the work that the same tools share at the same rates. In the paper's model that is all of
/// it, so the whole batch becomes one graph of states.
#[derive(Default)]
struct SharedWork<'a> {
    groups: Vec<Group>,
    /// The key is the tools, and their rates as bits.
    indices: FxHashMap<(&'a [usize], Vec<u64>), usize>,
}

impl<'a> SharedWork<'a> {
    /// Returns false if the group is not such work.
    fn try_add(&mut self, group: &'a Group) -> bool {
        let Some(work) = group.independent_work() else { return false };
        let Some(zone @ Zone { minutes: Minutes::ByRate { amounts, rates }, .. }) =
            work.shared_zone()
        else {
            return false;
        };
        let key = (&zone.tools[..], rates.iter().map(|rate| rate.to_bits()).collect());
        let index = *self.indices.entry(key).or_insert(self.groups.len());
        let Some(sum) = self.groups.get_mut(index).map(|group| &mut group.work[0].zones[0]) else {
            self.groups.push(group.clone());
            return true;
        };
        sum.first_finishing = sum.first_finishing.max(zone.first_finishing);
        if let Minutes::ByRate { amounts: sums, .. } = &mut sum.minutes {
            sums.iter_mut().zip(amounts).for_each(|(sum, amount)| *sum += amount);
        }
        true
    }
}
