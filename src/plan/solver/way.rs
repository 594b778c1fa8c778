//! The quickest way to do one piece of work with given tools.

use rustc_hash::FxHashMap;

use super::assignment::{Assignment, Effort, Step, is_less, sorted_once};
use super::work::{Minutes, Work, Zone};
use crate::tuning::selection::MAX_RUNS_TRIED;

/// The effort of starting on a piece of work, whatever its size.
const START_EFFORT: usize = 30;

/// `index` is that of the work in its setup. The way takes a tool from each of the `required` lists.
pub fn quickest_way(
    work: &Work,
    index: usize,
    is_usable: impl Fn(usize) -> bool,
    required: &[&[usize]],
    effort: &Effort,
) -> Assignment {
    effort.spend(START_EFFORT + work.zones.iter().map(|zone| zone.tools.len()).sum::<usize>());
    if let Some(zone) = work.shared_zone().filter(|_| required.is_empty()) {
        return share(zone, index, is_usable);
    }
    let required: Vec<_> = required.iter().map(|tools| Zone::any_of(tools)).collect();
    let zones = work.zones.iter().chain(&required);
    RunSearch::new(zones.map(|zone| Graph::new(zone, &is_usable)).collect(), index).run(effort)
}

/// The paper's rule: gives each band of an amount to the candidate with the least rate that can do
/// it, or to the earlier one on a tie.
///
/// `candidates` are indices into `amounts`, in rising order. `take` is called with a candidate and
/// the amount that it does, the last candidate first. Those with an infinite rate get no call.
pub fn share_by_rate(
    candidates: impl DoubleEndedIterator<Item = usize>,
    rate: impl Fn(usize) -> f64,
    amounts: &[f64],
    mut take: impl FnMut(usize, f64),
) {
    let mut least_rate = f64::MAX;
    let mut later: Option<usize> = None;
    for candidate in candidates.rev() {
        let rate = rate(candidate);
        if rate <= least_rate {
            if let Some(later) = later {
                take(later, amounts[later] - amounts[candidate]);
            }
            (least_rate, later) = (rate, Some(candidate));
        }
    }
    if let Some(first) = later {
        take(first, amounts[first]);
    }
}

fn share(zone: &Zone, work: usize, is_usable: impl Fn(usize) -> bool) -> Assignment {
    let Minutes::ByRate { amounts, rates } = &zone.minutes else { return Assignment::IMPOSSIBLE };
    let usable = (0..zone.tools.len()).filter(|&position| is_usable(zone.tools[position]));
    let mut steps = Vec::new();
    let mut last = None;
    share_by_rate(
        usable.clone(),
        |position| rates[position],
        amounts,
        |position, amount| {
            if amount > 0.0 {
                steps.push(Step {
                    work,
                    tool: zone.tools[position],
                    minutes: amount * rates[position],
                });
                last = last.or(Some(position));
            }
        },
    );
    steps.reverse();
    if !zone.is_finished_by(last) {
        // A finishing tool is needed even if the others leave nothing for it.
        let finishing = usable.clone().find(|&position| zone.is_finished_by(Some(position)));
        let Some(position) = finishing else { return Assignment::IMPOSSIBLE };
        steps.push(Step { work, tool: zone.tools[position], minutes: 0.0 });
    }
    Assignment::proven(steps)
}

/// The paper's graph of states for one zone, with a state after each usable tool.
struct Graph<'a> {
    zone: &'a Zone,
    states: Vec<State>,
    /// Whether no tool takes any time in it.
    is_free: bool,
}

struct State {
    tool: usize,
    position: usize,
    /// The minutes of the shortest path from here to a finished state.
    onward: f64,
}

impl<'a> Graph<'a> {
    fn new(zone: &'a Zone, is_usable: impl Fn(usize) -> bool) -> Self {
        let usable = zone.tools.iter().enumerate().filter(|&(_, &tool)| is_usable(tool));
        let states = usable.map(|(position, &tool)| State { tool, position, onward: 0.0 });
        let is_free = matches!(&zone.minutes, Minutes::ByRate { rates, .. } if rates.iter().all(|&rate| rate == 0.0));
        let mut graph = Self { zone, states: states.collect(), is_free };
        for index in (0..graph.states.len()).rev() {
            let State { tool, position, .. } = graph.states[index];
            graph.states[index].onward = graph.remaining(Some(position), Some(tool));
        }
        graph
    }

    /// The least minutes to finish from the state at the position `last`, with tools after `tool`.
    fn remaining(&self, last: Option<usize>, tool: Option<usize>) -> f64 {
        if self.zone.is_finished_by(last) {
            return 0.0;
        }
        let later = self.states.iter().rev().take_while(|state| Some(state.tool) > tool);
        later
            .map(|state| self.zone.minutes(last, state.position) + state.onward)
            .fold(f64::INFINITY, f64::min)
    }

    /// All that the rest of a run depends on in this zone, after `tool`. Where no later tool takes any
    /// time, that is only whether the zone is finished.
    fn future(&self, last: Option<usize>, tool: usize) -> Option<usize> {
        let has_later_tool = self.states.last().is_some_and(|state| state.tool > tool);
        if has_later_tool && !self.is_free {
            last
        } else {
            self.zone.is_finished_by(last).then_some(0)
        }
    }

    fn position_of(&self, tool: usize) -> Option<usize> {
        self.states.iter().find(|state| state.tool == tool).map(|state| state.position)
    }
}

/// Searches depth first for the quickest run of tools through several zones. The zones' own shortest
/// paths bound it, so that with one zone it goes straight to the answer.
struct RunSearch<'a> {
    graphs: Vec<Graph<'a>>,
    work: usize,
    /// Every usable tool, in rising order.
    tools: Vec<usize>,
    run: Vec<Step>,
    best: Assignment,
    /// The least minutes of the runs so far, by their last tool and by the future of each zone.
    quickest: FxHashMap<(usize, Vec<Option<usize>>), f64>,
    tries: usize,
}

impl<'a> RunSearch<'a> {
    fn new(graphs: Vec<Graph<'a>>, work: usize) -> Self {
        let states = graphs.iter().flat_map(|graph| &graph.states);
        let tools = sorted_once(states.map(|state| state.tool));
        Self {
            graphs,
            work,
            tools,
            run: Vec::new(),
            best: Assignment::IMPOSSIBLE,
            quickest: FxHashMap::default(),
            tries: 0,
        }
    }

    fn run(mut self, effort: &Effort) -> Assignment {
        let unexplored = self.extend(&vec![None; self.graphs.len()], 0.0);
        effort.spend(self.tries * (START_EFFORT + self.graphs.len() * self.tools.len().pow(2) / 2));
        Assignment { least_minutes: unexplored.min(self.best.minutes), ..self.best }
    }

    /// Tries each tool as the next of the run, which has taken `minutes` and has left the zones at
    /// the positions `lasts`. Returns a lower bound on the runs that it had to leave untried.
    fn extend(&mut self, lasts: &[Option<usize>], minutes: f64) -> f64 {
        self.tries += 1;
        if self.graphs.iter().zip(lasts).all(|(graph, &last)| graph.zone.is_finished_by(last)) {
            self.best = Assignment::proven(self.run.clone());
            return f64::INFINITY;
        }
        let previous = self.run.last().map(|step| step.tool);
        // On a tie the later tool goes first, so that no idle tool gets into the run.
        let later = self.tools.iter().rev().take_while(|&&tool| Some(tool) > previous);
        let mut options: Vec<_> = later.map(|&tool| self.next_step(lasts, tool)).collect();
        options.sort_by(|(_, a), (_, b)| a.total_cmp(b));

        let mut unexplored = f64::INFINITY;
        for (step, to_the_end) in options {
            if !is_less(minutes + to_the_end, self.best.minutes) {
                break;
            }
            if self.tries >= MAX_RUNS_TRIED && self.best.minutes.is_finite() {
                return unexplored.min(minutes + to_the_end);
            }
            let positions = self.graphs.iter().zip(lasts);
            let lasts: Vec<_> =
                positions.map(|(graph, &last)| graph.position_of(step.tool).or(last)).collect();
            if self.is_quickest_so_far(step.tool, &lasts, minutes + step.minutes) {
                self.run.push(step);
                unexplored = unexplored.min(self.extend(&lasts, minutes + step.minutes));
                self.run.pop();
            }
        }
        unexplored
    }

    /// Records a run, unless another with the same future has been as quick.
    fn is_quickest_so_far(&mut self, tool: usize, lasts: &[Option<usize>], minutes: f64) -> bool {
        if self.graphs.len() == 1 {
            return true;
        }
        let futures = self.graphs.iter().zip(lasts).map(|(graph, &last)| graph.future(last, tool));
        let least = self.quickest.entry((tool, futures.collect())).or_insert(f64::INFINITY);
        let is_quicker = is_less(minutes, *least);
        *least = least.min(minutes);
        is_quicker
    }

    /// The step of a tool that comes next, and a lower bound on that step and all later ones.
    fn next_step(&self, lasts: &[Option<usize>], tool: usize) -> (Step, f64) {
        let (mut minutes, mut remaining) = (0.0, 0.0);
        for (graph, &last) in self.graphs.iter().zip(lasts) {
            let position = graph.position_of(tool);
            minutes += position.map_or(0.0, |position| graph.zone.minutes(last, position));
            remaining += graph.remaining(position.or(last), Some(tool));
        }
        (Step { work: self.work, tool, minutes }, minutes + remaining)
    }
}
