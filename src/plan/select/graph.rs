//! The paper's graph of states and its shortest path.
//!
//! Section 4 has a state Γᵢ after each cutter, and an edge from each state to every later one.

use super::table::Table;
use crate::cutter::Choice;
use crate::plan::{CutterId, NoPlan, Problem};

/// Times that differ by less than this fraction are equal, since the difference may be rounding.
const TIME_TOLERANCE: f64 = 1e-10;

/// The use of one cutter directly after another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge {
    /// The previous cutter, or `None` for the untouched stock.
    pub from: Option<CutterId>,
    /// The cutter used.
    pub to: CutterId,
    /// That cutter's loading and cutting time, in minutes.
    pub cost: f64,
}

/// The states of the batch, one after each cutter that is not forced out.
#[derive(Clone, Debug, PartialEq)]
pub struct StateGraph {
    /// From each state to each later one.
    pub edges: Vec<Edge>,
    /// Whether a plan's time is the sum of its edges. It is not where some cutter is too short for a
    /// level or slower than a smaller one; the graph is then only a picture.
    pub is_exact: bool,
}

/// The paper's graph, for drawing.
pub fn state_graph(problem: &Problem) -> Result<StateGraph, NoPlan> {
    let table = Table::new(problem)?;
    Ok(StateGraph { edges: edges(&table), is_exact: is_chain(&table) })
}

fn available_cutters(table: &Table) -> Vec<usize> {
    (0..table.cutters.len()).filter(|&j| table.cutters[j].is_available()).collect()
}

/// Whether each cutter's work depends only on the previous selected cutter. The best set is then a
/// shortest path in the graph.
pub(super) fn is_chain(table: &Table) -> bool {
    let cutters = available_cutters(table);
    table.corner_requirements.is_empty()
        && table.groups.iter().all(|group| {
            cutters.iter().all(|&j| group.allows(j))
                && cutters.is_sorted_by_key(|&j| group.rates[j])
        })
}

fn edges(table: &Table) -> Vec<Edge> {
    let cutters = available_cutters(table);
    let mut edges = Vec::new();
    for (position, &to) in cutters.iter().enumerate() {
        for from in std::iter::once(None).chain(cutters[..position].iter().copied().map(Some)) {
            let cost = table.time_with_loading(to, cutting_time(table, from, to));
            edges.push(Edge { from: from.map(CutterId::new), to: CutterId::new(to), cost });
        }
    }
    edges
}

/// The minutes that a cutter cuts for, directly after the `previous` one.
fn cutting_time(table: &Table, previous: Option<usize>, cutter: usize) -> f64 {
    let groups = table.groups.iter().filter(|group| group.allows(cutter));
    let by_rates = groups.map(|group| {
        group.rates[cutter] * (group.areas[cutter] - previous.map_or(0.0, |j| group.areas[j]))
    });
    // Each time model has either rates or paths, so one of the two terms is zero.
    by_rates.sum::<f64>()
        + table.path_time(cutter, |group| previous.filter(|&j| table.groups[group].allows(j)))
}

/// A path from the untouched stock through the graph.
#[derive(Clone, PartialEq)]
struct Path {
    time: f64,
    cutters: Vec<usize>,
}

/// The best set where [`is_chain`] holds. On a tie it is the set with the fewest cutters.
///
/// This is the Bellman–Ford algorithm. Round m finds the best paths of at most m cutters, so the
/// magazine only limits the number of rounds.
pub(super) fn shortest_path(table: &Table) -> Option<Vec<usize>> {
    let forced: Vec<usize> = table.with_choice(Choice::ForcedIn).collect();
    // No edge may skip a cutter that is forced in, and no path may end before one.
    let mut edges = edges(table);
    edges.retain(|edge| !forced.iter().any(|&j| edge.from < Some(CutterId::new(j)) && j < edge.to));
    let required_sizes = table.groups.iter().filter_map(|group| group.required_size);
    let Some(first_goal) = required_sizes.chain(forced).max() else { return Some(Vec::new()) };

    let start = Path { time: 0.0, cutters: Vec::new() };
    let mut paths = vec![Path { time: f64::INFINITY, cutters: Vec::new() }; table.cutters.len()];
    let mut best_time = f64::INFINITY;
    let mut best_set = None;
    for _ in 0..table.slots() {
        let mut extended = paths.clone();
        for edge in &edges {
            let prefix = edge.from.map_or(&start, |from| &paths[from.index()]);
            let time = prefix.time + edge.cost;
            let to = edge.to.index();
            if is_less(time, extended[to].time) {
                extended[to] = Path { time, cutters: [&prefix.cutters[..], &[to]].concat() };
            }
        }
        if extended == paths {
            break;
        }
        paths = extended;
        for path in &paths[first_goal..] {
            if is_less(path.time, best_time) {
                best_time = path.time;
                best_set = Some(path.cutters.clone());
            }
        }
    }
    best_set
}

/// Whether one time is less than another by more than rounding.
pub(super) fn is_less(time: f64, other: f64) -> bool {
    time < other * (1.0 - TIME_TOLERANCE)
}
