//! Rules out the tools that another tool can replace everywhere at no cost.
//!
//! Shops keep several cutters of one size. Without this, the search would prove each of them no
//! better than the others again and again.

use super::question::{Decision, Question};
use crate::plan::solver::block::Block;
use crate::plan::solver::work::{Minutes, Zone};

/// A tool that is as good as some other tool in all the blocks so far.
#[derive(Clone, Copy)]
struct Substitute {
    tool: usize,
    /// In how many of those blocks it does work that finishing does not ask for.
    adds_work: usize,
}

/// Decides that each open tool with a substitute is out. With wear there are none, because two tools
/// may share what would wear out one.
pub fn rule_out_replaceable_tools(question: &Question, decisions: &mut [Decision]) {
    if question.has_wear() {
        return;
    }
    let mut substitutes: Vec<Option<Vec<Substitute>>> = vec![None; decisions.len()];
    let mut adds_work = vec![0; decisions.len()];
    for block in question.blocks {
        let adding = block.tools_that_add_work();
        adding.iter().for_each(|&tool| adds_work[tool] += 1);
        for &tool in block.tools.iter().filter(|&&tool| decisions[tool] == Decision::Open) {
            let all =
                || block.tools.iter().map(|&tool| Substitute { tool, adds_work: 0 }).collect();
            substitutes[tool].get_or_insert_with(all).retain_mut(|other| {
                other.adds_work += usize::from(adding.binary_search(&other.tool).is_ok());
                other.tool != tool && is_as_good_in(block, other.tool, tool)
            });
        }
    }
    // Of tools that can replace each other, the first stays.
    for (tool, substitutes) in substitutes.into_iter().enumerate().rev() {
        let loading = |tool: usize| question.tools[tool].total_loading(0.0);
        let can_replace = |other: &Substitute| {
            decisions[other.tool] != Decision::Out
                && loading(other.tool) <= loading(tool)
                && other.adds_work == adds_work[other.tool]
        };
        if substitutes.iter().flatten().any(can_replace) {
            decisions[tool] = Decision::Out;
        }
    }
}

/// Only work that is shared by rates is compared. In a run, a tool's place in the order matters too.
fn is_as_good_in(block: &Block, substitute: usize, tool: usize) -> bool {
    let zone = block.shared_zone();
    let Some(zone @ Zone { minutes: Minutes::ByRate { amounts, rates }, .. }) = zone else {
        return false;
    };
    let (Ok(new), Ok(old)) =
        (zone.tools.binary_search(&substitute), zone.tools.binary_search(&tool))
    else {
        return false;
    };
    amounts[new] == amounts[old]
        && rates[new] <= rates[old]
        && zone.is_finished_by(Some(new)) >= zone.is_finished_by(Some(old))
}
