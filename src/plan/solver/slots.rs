//! The best set that fits a number of slots, and the tools that one setup uses of a larger set.

use rustc_hash::FxHashSet;

use super::assignment::{Assignment, Effort, as_flags};
use super::block::Block;
use super::model::Tool;
use super::needs::quickest_ways;
use super::search::{BestSet, Limits, Question, best_set};
use super::setup::Group;
use super::work::{Work, Zone};
use crate::cutter::Choice;
use crate::tuning::selection::SETUP_EFFORT;

/// The limits of the small searches that are part of a larger one.
const SMALL_SEARCH: Limits =
    Limits { first_effort: SETUP_EFFORT, last_effort: SETUP_EFFORT, resolution: 0.0 };

/// The slots are too few.
#[derive(Clone, Copy, Debug)]
pub struct TooFewSlots {
    /// The fewest that would do.
    pub needed: usize,
}

/// The quickest set that fits the slots. Its time is infinite if no set at all finishes the work.
pub fn best_set_that_fits(question: Question, limits: Limits) -> Result<BestSet, TooFewSlots> {
    let unlimited = best_set(Question { slots: usize::MAX, ..question }, None, limits);
    if unlimited.tools.len() <= question.slots {
        return Ok(unlimited);
    }
    let fewest = fewest_tools(&question);
    if fewest.len() > question.slots {
        return Err(TooFewSlots { needed: fewest.len() });
    }
    let best = best_set(question, Some(&fewest), limits);
    Ok(BestSet { least_time: best.least_time.max(unlimited.least_time).min(best.time), ..best })
}

/// The quickest ways for a block with the tools of a set, counting its tool changes and its slots.
pub fn assign(block: &Block, set: &[bool], effort: &Effort) -> Assignment {
    if !block.chooses_tools() {
        return quickest_ways(block, set, effort);
    }
    assign_within_slots(block, set, effort).unwrap_or(Assignment::IMPOSSIBLE)
}

/// A setup's choice among the tools of the set is the whole problem in small, with the tool change
/// in place of the loading time.
pub fn assign_within_slots(
    block: &Block,
    set: &[bool],
    effort: &Effort,
) -> Result<Assignment, TooFewSlots> {
    let mut tools = vec![Tool { choice: Choice::ForcedOut, ..Tool::default() }; set.len()];
    for &tool in block.tools.iter().filter(|&&tool| set[tool]) {
        tools[tool] = Tool { loading_time: block.tool_change, ..Tool::default() };
    }
    let blocks: Vec<_> = Block::for_each(block.groups).collect();
    let slots = block.slots.unwrap_or(usize::MAX);
    let question =
        Question { tools: &tools, blocks: &blocks, slots, assign: quickest_ways, effort };
    let best = best_set_that_fits(question, SMALL_SEARCH)?;
    if best.time.is_infinite() {
        return Ok(Assignment::IMPOSSIBLE);
    }
    let ways = ways_with_changes(block, &as_flags(set.len(), best.tools), effort);
    Ok(Assignment { least_minutes: best.least_time.min(ways.minutes), ..ways })
}

/// The quickest ways for a block that has exactly these tools at hand, with their tool changes.
pub fn ways_with_changes(block: &Block, at_hand: &[bool], effort: &Effort) -> Assignment {
    let mut ways = quickest_ways(block, at_hand, effort);
    for tool in ways.tools() {
        ways.changes.push((tool, block.tool_change));
        ways.minutes += block.tool_change;
        ways.least_minutes += block.tool_change;
    }
    ways
}

/// A smallest set that finishes the work, which some set must be known to do.
///
/// It needs a tool from each zone's list of finishing tools. That is set cover, which the search
/// solves when each tool costs 1 and cutting costs nothing.
fn fewest_tools(question: &Question) -> Vec<usize> {
    let unit_cost =
        |tool: &Tool| Tool { loading_time: 1.0, choice: tool.choice, ..Tool::default() };
    let tools: Vec<_> = question.tools.iter().map(unit_cost).collect();
    let zones = question.blocks.iter().flat_map(|block| block.groups).flat_map(Group::zones);
    let mut seen = FxHashSet::default();
    let lists = zones.filter_map(Zone::finishing_tools).filter(|&list| seen.insert(list));
    let mut groups: Vec<_> = lists.map(requirement).collect();
    loop {
        let blocks: Vec<_> = Block::for_each(&groups).collect();
        let cover = Question {
            tools: &tools,
            blocks: &blocks,
            slots: usize::MAX,
            assign: quickest_ways,
            effort: question.effort,
        };
        // Counts are whole numbers, so only a set that is better by 1 is worth looking for.
        let fewest = best_set(cover, None, Limits { resolution: 0.999, ..SMALL_SEARCH });
        // The lists know nothing of needs. If those leave a block unfinished, it takes another tool.
        let set = as_flags(tools.len(), fewest.tools.iter().copied());
        let mut blocks = question.blocks.iter();
        let unfinished =
            blocks.find(|block| quickest_ways(block, &set, question.effort).minutes.is_infinite());
        let Some(block) = unfinished.filter(|_| fewest.time.is_finite()) else {
            return fewest.tools;
        };
        let others: Vec<_> = block.tools.iter().copied().filter(|&tool| !set[tool]).collect();
        groups.push(requirement(&others));
    }
}

fn requirement(any_of: &[usize]) -> Group {
    Group::single(Work::new(Zone::any_of(any_of)))
}
