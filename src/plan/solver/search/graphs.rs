//! The graph of states of each zone, with a price on each state, and the shortest paths in them.
//!
//! A pass over the tools in their order moves through all graphs at once. At each tool it knows the
//! shortest path of every graph with that tool and without it.

use std::ops::Range;

use crate::plan::solver::work::{Minutes, Work, Zone};

/// The state of one zone after one tool.
#[derive(Clone, Copy, Default)]
pub struct State {
    pub tool: usize,
    /// The tool's position in the zone.
    position: usize,
    /// The minutes that a path pays for passing through here.
    pub price: f64,
    /// The shortest path to here, from the states that the pass has left behind.
    arrival: f64,
    /// The cutting minutes of the last edge of that path.
    pub cutting_time: f64,
    /// The shortest path from here to the end, without this state's price.
    onward: f64,
    /// The shortest whole path whose next state is this one or a later one.
    best_from_here: f64,
}

/// The piece of work that a graph belongs to.
#[derive(Clone, Copy)]
pub struct Owner<'a> {
    pub block: usize,
    pub work: &'a Work,
    /// Pieces of work are numbered through all blocks.
    pub number: usize,
    /// The number of the first piece of its group.
    pub first_in_group: usize,
    /// Whether it may have to use a tool after a zone is finished, for another zone or another piece.
    pub may_go_on: bool,
}

#[derive(Clone)]
pub struct Graph<'a> {
    pub owner: Owner<'a>,
    zone: &'a Zone,
    /// Among the states of all graphs.
    pub states: Range<usize>,
    /// A path may end at this position of the zone or later. `None` if it may also be empty.
    first_finishing: Option<usize>,
    /// The shortest path that ends before the tool that the pass has come to.
    finished: f64,
    /// The shortest path at the start of the pass.
    pub shortest: f64,
}

/// All graphs, with their states in one list.
#[derive(Clone, Default)]
pub struct Graphs<'a> {
    pub graphs: Vec<Graph<'a>>,
    pub states: Vec<State>,
    /// The edges that have been visited since this was last taken.
    pub visits: usize,
    /// The minutes that a path pays if it does not finish its zone.
    penalty: f64,
}

impl<'a> Graphs<'a> {
    /// Adds the graph of a zone, with a state for each of its tools and no prices.
    pub fn add(&mut self, owner: Owner<'a>, zone: &'a Zone) {
        let start = self.states.len();
        let tools = zone.tools.iter().enumerate();
        self.states.extend(tools.map(|(position, &tool)| State {
            tool,
            position,
            ..State::default()
        }));
        let (states, first_finishing) = (start..self.states.len(), zone.first_finishing);
        self.graphs.push(Graph {
            owner,
            zone,
            states,
            first_finishing,
            finished: 0.0,
            shortest: 0.0,
        });
    }

    /// Adds a copy of one of the `other` graphs, with only the states whose tools pass the filter.
    pub fn add_copy(&mut self, other: &Self, graph: &Graph<'a>, keep: impl Fn(usize) -> bool) {
        let start = self.states.len();
        self.states
            .extend(other.states[graph.states.clone()].iter().filter(|state| keep(state.tool)));
        self.graphs.push(Graph { states: start..self.states.len(), ..graph.clone() });
    }

    /// Applies the paper's rule to the graph that was added last: a path must go on until it has done
    /// all that the tools can do which are sure to work there.
    pub fn require_work_of(&mut self, is_sure_to_work: impl Fn(usize) -> bool) {
        let Some(graph) = self.graphs.last_mut() else { return };
        let Some(Minutes::ByRate { amounts, .. }) =
            graph.owner.work.shared_zone().map(|zone| &zone.minutes)
        else {
            return;
        };
        let last =
            self.states[graph.states.clone()].iter().rfind(|state| is_sure_to_work(state.tool));
        if let Some(amount) =
            last.map(|state| amounts[state.position]).filter(|&amount| amount > 0.0)
        {
            let first_as_large = amounts.partition_point(|&other| other < amount);
            graph.first_finishing = graph.first_finishing.max(Some(first_as_large));
        }
    }

    /// Prepares a pass, and finds the shortest path of each graph. Each tool's minutes are multiplied
    /// by its entry in `factors`. A path that does not finish its zone costs the `penalty`.
    pub fn start_pass(&mut self, factors: &[f64], penalty: f64) {
        self.penalty = penalty;
        for graph in &mut self.graphs {
            let states = &mut self.states[graph.states.clone()];
            let mut best = f64::INFINITY;
            for index in (0..states.len()).rev() {
                let (state, later) = split_at_state(states, index);
                state.onward = if graph.ends_at(state) { 0.0 } else { penalty };
                if graph.continues_from(state) {
                    self.visits += later.len();
                    for next in later {
                        let edge = graph.zone.minutes(Some(state.position), next.position);
                        let path = factors[next.tool] * edge + next.price + next.onward;
                        state.onward = lesser(state.onward, path);
                    }
                }
                state.cutting_time = graph.zone.minutes(None, state.position);
                state.arrival = factors[state.tool] * state.cutting_time;
                best = lesser(best, state.arrival + state.price + state.onward);
                state.best_from_here = best;
            }
            graph.finished = if graph.first_finishing.is_none() { 0.0 } else { penalty };
            graph.shortest = lesser(best, graph.finished);
        }
    }

    /// The minutes that a graph saves by using the state's tool, before it pays the price. Negative
    /// if it is quicker without.
    pub fn gain(&self, graph: usize, index: usize) -> f64 {
        let (graph, state) = (&self.graphs[graph], &self.states[index]);
        let mut without = graph.finished;
        if index + 1 < graph.states.end {
            without = lesser(without, self.states[index + 1].best_from_here);
        }
        without - (state.arrival + state.onward)
    }

    /// Moves the pass beyond a state, through which paths may go at this price.
    pub fn pass_through(&mut self, graph: usize, index: usize, price: f64, factors: &[f64]) {
        let graph = &mut self.graphs[graph];
        let (state, later) = split_at_state(&mut self.states[..graph.states.end], index);
        let so_far = state.arrival + price;
        let ending = if graph.ends_at(state) { 0.0 } else { self.penalty };
        graph.finished = lesser(graph.finished, so_far + ending);
        if !graph.continues_from(state) {
            return;
        }
        self.visits += later.len();
        let mut best = f64::INFINITY;
        for next in later.iter_mut().rev() {
            let edge = graph.zone.minutes(Some(state.position), next.position);
            let arrival = so_far + factors[next.tool] * edge;
            if arrival < next.arrival {
                (next.arrival, next.cutting_time) = (arrival, edge);
            }
            best = lesser(best, next.arrival + next.price + next.onward);
            next.best_from_here = best;
        }
    }
}

impl Graph<'_> {
    fn ends_at(&self, state: &State) -> bool {
        Some(state.position) >= self.first_finishing
    }

    fn continues_from(&self, state: &State) -> bool {
        self.owner.may_go_on || !self.ends_at(state)
    }
}

/// One state, and those after it.
fn split_at_state(states: &mut [State], index: usize) -> (&mut State, &mut [State]) {
    let (earlier, later) = states.split_at_mut(index + 1);
    (&mut earlier[index], later)
}

/// Quicker than `f64::min`, which has to look out for NaN.
fn lesser(a: f64, b: f64) -> f64 {
    if b < a { b } else { a }
}
