//! The paper's graph of states and its shortest path.
//!
//! Section 4 has a state Γᵢ after each cutter, and an edge from each state to every later one.

use super::table::Table;
use crate::cutter::Choice;
use crate::plan::{CutterId, NoPlan, Problem};

/// Using one cutter straight after another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge {
    /// The cutter before, or `None` for the untouched stock.
    pub from: Option<CutterId>,
    /// The cutter used.
    pub to: CutterId,
    /// Its loading and cutting time, in minutes.
    pub cost: f64,
}

/// The states of the batch, one after each cutter that is not forced out.
#[derive(Clone, Debug, PartialEq)]
pub struct StateGraph {
    /// From each state to each later one.
    pub edges: Vec<Edge>,
    /// Whether a plan's time is the sum of its edges. It is not where some cutter is too short for a
    /// feature or slower than a smaller one; the graph is then only a picture.
    pub is_exact: bool,
}

/// The paper's graph, for drawing.
pub fn state_graph(problem: &Problem) -> Result<StateGraph, NoPlan> {
    let table = Table::new(problem)?;
    Ok(StateGraph { edges: edges(&table), is_exact: is_chain(&table) })
}

fn available(table: &Table) -> Vec<usize> {
    (0..table.cutters.len()).filter(|&j| table.cutters[j].is_available()).collect()
}

/// Whether a cutter's work depends on the selected cutter before it alone.
pub(super) fn is_chain(table: &Table) -> bool {
    let cutters = available(table);
    table.needs.is_empty()
        && table.groups.iter().all(|group| {
            cutters.iter().all(|&j| group.allows(j))
                && cutters.is_sorted_by_key(|&j| group.rates[j])
        })
}

fn edges(table: &Table) -> Vec<Edge> {
    let cutters = available(table);
    let mut edges = Vec::new();
    for (position, &to) in cutters.iter().enumerate() {
        for from in std::iter::once(None).chain(cutters[..position].iter().copied().map(Some)) {
            let groups = table.groups.iter().filter(|group| group.allows(to));
            let cutting: f64 = groups
                .map(|g| g.rates[to] * (g.areas[to] - from.map_or(0.0, |i| g.areas[i])))
                .sum();
            let cutting = cutting
                + table.split(to, |group| from.filter(|&i| table.groups[group].allows(i))).total();
            let cost = cutting + table.settings.total_loading(&table.cutters[to], cutting);
            edges.push(Edge { from: from.map(CutterId::new), to: CutterId::new(to), cost });
        }
    }
    edges
}

/// The best set of a chain, and the one with the fewest cutters on a tie.
///
/// Round m finds the best paths of at most m cutters, so the magazine only limits the rounds.
pub(super) fn shortest_path(table: &Table) -> Option<Vec<usize>> {
    let forced: Vec<usize> = table.with_choice(Choice::ForcedIn).collect();
    let mut edges = edges(table);
    edges.retain(|edge| !forced.iter().any(|&j| edge.from < Some(CutterId::new(j)) && j < edge.to));
    let first_end = table.groups.iter().filter_map(|group| group.finisher).chain(forced).max();
    let Some(first_end) = first_end else { return Some(Vec::new()) };

    let mut paths = vec![(f64::INFINITY, Vec::new()); table.cutters.len()];
    let mut best = (f64::INFINITY, None);
    for _ in 0..table.slots() {
        let mut longer = paths.clone();
        for edge in &edges {
            let (from, to, cost) = (edge.from.map(CutterId::index), edge.to.index(), edge.cost);
            let (before, path) = from.map_or((0.0, &[][..]), |i| (paths[i].0, &paths[i].1[..]));
            if is_less(before + cost, longer[to].0) {
                longer[to] = (before + cost, [path, &[to]].concat());
            }
        }
        if longer == paths {
            break;
        }
        paths = longer;
        for (time, path) in &paths[first_end..] {
            if is_less(*time, best.0) {
                best = (*time, Some(path.clone()));
            }
        }
    }
    best.1
}

/// Whether one time is less than another by more than rounding.
pub(super) fn is_less(time: f64, other: f64) -> bool {
    time < other * (1.0 - 1e-10)
}
