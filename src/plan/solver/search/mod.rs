//! Branch and bound on which tools are in the set.

mod costs;
mod dominance;
mod graphs;
mod incumbent;
mod prices;
mod question;
mod relaxation;

pub use question::Question;

use self::incumbent::Incumbent;
use self::prices::Gains;
use self::question::Decision;
use self::relaxation::{Bounds, Relaxation};
use super::assignment::is_less;
use crate::cutter::Choice;
use crate::tuning::selection::{FIRST_GAP, MAX_PASSES, MIN_PASS_GAIN};

/// A tool is widely used if no open tool could work on more than this many times as many zones.
const WIDELY_USED: usize = 4;

/// If the first set is far from the bound, one part in so many of the effort may go to a local search.
const LOCAL_SEARCH_SHARE: usize = 6;

/// The same for the last local search, which mostly finds the simplest of equally quick sets.
const TIE_BREAK_SHARE: usize = 20;

/// Whether the bound still rises is judged over this many passes.
const PASSES_JUDGED: usize = 3;

/// Each pass moves the price of a slot by this fraction of what the pass before would have.
const SLOT_STEP_DECAY: f64 = 0.9;

/// A step in the price of a slot is the gap divided by this plus the number of tools too many.
const SLOT_STEP_DAMPING: f64 = 4.0;

/// How far a search goes.
#[derive(Clone, Copy)]
pub struct Limits {
    /// The effort for proving the set to within [`FIRST_GAP`].
    pub first_effort: usize,
    /// It goes on to prove the set exactly, until it has spent this effort in all.
    pub last_effort: usize,
    /// A set that is quicker by less than these minutes is not looked for.
    pub resolution: f64,
}

/// The outcome of a search.
#[derive(Clone, Debug)]
pub struct BestSet {
    /// In rising order. Each tool has work, or is forced in.
    pub tools: Vec<usize>,
    /// Its minutes of loading and cutting. Infinite if no set was found.
    pub time: f64,
    /// No set is quicker than this.
    pub least_time: f64,
    /// A weaker bound, which holds even if work goes to slower tools to save reloads.
    pub least_time_of_any_ways: f64,
}

/// Finds the quickest set. If the slots are limited, `start` must be a set that fits them.
pub fn best_set(question: Question, start: Option<&[usize]>, limits: Limits) -> BestSet {
    let effort_at_start = question.effort.spent();
    let mut search = Search {
        question,
        best: Incumbent::new(question),
        longest_time: question.longest_time(),
        least_minutes: vec![0.0; question.blocks.len()],
        may_add_work: question.may_add_work(),
        gains: Gains::default(),
        gap: 0.0,
        resolution: limits.resolution,
        effort_limit: effort_at_start.saturating_add(limits.first_effort),
    };
    if let Some(start) = start {
        search.best.offer(start.iter().copied());
    }
    let mut decisions = question.first_decisions();
    dominance::rule_out_replaceable_tools(&question, &mut decisions);
    let mut root = Relaxation::new(question).restricted_to(decisions, &mut search.best);
    let bounds = search.bound(&mut root, 0.0);
    if search.best.time.is_infinite() {
        let all = 0..question.tools.len();
        search.best.offer(all.filter(|&tool| root.decisions[tool] != Decision::Out));
    }

    let mut least_time = bounds.time;
    if search.may_improve(least_time) {
        search.find_least_minutes(&root.decisions);
    }
    for (gap, effort) in [(FIRST_GAP, limits.first_effort), (0.0, limits.last_effort)] {
        (search.gap, search.effort_limit) = (gap, effort_at_start.saturating_add(effort));
        if search.may_improve(least_time) && !search.is_exhausted() {
            if gap > 0.0 {
                search.improve_locally(&bounds, effort / LOCAL_SEARCH_SHARE);
            }
            least_time = least_time.max(search.explore(root.decisions.clone(), &root, least_time));
        }
    }
    search.improve_locally(&bounds, limits.last_effort / TIE_BREAK_SHARE);
    let Incumbent { set, time, .. } = search.best;
    BestSet {
        tools: set,
        time,
        least_time: least_time.min(time),
        least_time_of_any_ways: bounds.time.min(time),
    }
}

struct Search<'a> {
    question: Question<'a>,
    best: Incumbent<'a>,
    longest_time: f64,
    /// For each block, minutes that it takes with any set.
    least_minutes: Vec<f64>,
    /// For each tool, whether it may get work that finishing does not ask for.
    may_add_work: Vec<bool>,
    gains: Gains,
    /// Sets that cannot beat the best one by this fraction of its time are not looked for.
    gap: f64,
    resolution: f64,
    effort_limit: usize,
}

impl<'a> Search<'a> {
    /// The time that a set must beat to be worth looking for.
    fn cutoff(&self) -> f64 {
        self.best.time.min(self.longest_time) * (1.0 - self.gap) - self.resolution
    }

    fn may_improve(&self, bound: f64) -> bool {
        is_less(bound, self.cutoff())
    }

    fn is_exhausted(&self) -> bool {
        self.question.effort.spent() >= self.effort_limit
    }

    /// Times the blocks that the graphs describe poorly, with all tools at hand. Fewer tools make them
    /// no quicker, unless the paper's rule gives a tool work that need not be done.
    fn find_least_minutes(&mut self, decisions: &[Decision]) {
        let all: Vec<_> = decisions.iter().map(|&is| is != Decision::Out).collect();
        for (index, block) in self.question.blocks.iter().enumerate() {
            let has_needs = block.tool_change == 0.0 && block.has_needs();
            if block.slots.is_some() || (has_needs && block.tools_that_add_work().is_empty()) {
                self.least_minutes[index] = self.best.ways(index, &all).least_minutes;
            }
        }
    }

    /// Tries single changes to the best set, among the tools that the bounds have not decided.
    fn improve_locally(&mut self, bounds: &Bounds, effort: usize) {
        let free: Vec<_> = self.question.with_choice(Choice::Free).collect();
        let [to_drop, to_add] = [&bounds.without, &bounds.with].map(|bounds| {
            let mut undecided = free.clone();
            undecided.retain(|&tool| !is_less(self.best.time, bounds[tool]));
            undecided.sort_by(|&a, &b| bounds[a].total_cmp(&bounds[b]));
            undecided
        });
        self.best.improve(&to_drop, &to_add, self.question.effort.spent().saturating_add(effort));
    }

    /// Improves the prices for as long as that closes the gap at a fair rate, and tries the sets
    /// that they suggest. `known` is a bound that holds already.
    fn bound(&mut self, relaxation: &mut Relaxation<'a>, known: f64) -> Bounds {
        let mut bounds = Bounds::new(known, self.question.tools.len());
        let is_limited = self.question.slots < self.question.tools.len();
        // So many minutes that no good set leaves work unfinished.
        let penalty = 2.0 * self.longest_time;
        let mut highest = [f64::NEG_INFINITY; PASSES_JUDGED + 1];
        for pass in 0..MAX_PASSES {
            let time = relaxation.improve_prices(
                &mut bounds,
                &self.least_minutes,
                penalty,
                &mut self.gains,
            );
            if !self.may_improve(bounds.time) {
                break;
            }
            highest.rotate_right(1);
            highest[0] = highest[1].max(time);
            let has_stalled =
                highest[0] - highest[PASSES_JUDGED] < MIN_PASS_GAIN * (self.cutoff() - highest[0]);
            let is_last = has_stalled || pass + 1 == MAX_PASSES || self.is_exhausted();
            if is_last || is_limited || self.best.time.is_infinite() {
                bounds.suggested = relaxation.suggest_set(penalty, &mut self.gains);
                let suggested = &bounds.suggested;
                if is_limited {
                    relaxation.costs.change_slot_price(self.slot_price_change(
                        suggested.len(),
                        time,
                        pass,
                    ));
                }
                if suggested.len() <= self.question.slots {
                    self.best.offer(suggested.iter().copied());
                }
            }
            if is_last {
                break;
            }
        }
        for tool in relaxation.tools_that_are(Decision::Open) {
            if relaxation.use_count(tool) == 0 {
                bounds.with[tool] = f64::INFINITY;
            }
        }
        bounds
    }

    /// A slot gets dearer if the prices suggest too many tools, and cheaper if they suggest too few.
    fn slot_price_change(&self, tool_count: usize, bound: f64, pass: usize) -> f64 {
        let excess = tool_count as f64 - self.question.slots as f64;
        let step = (self.cutoff() - bound) / (SLOT_STEP_DAMPING + excess.abs());
        excess.clamp(-1.0, 1.0) * step * SLOT_STEP_DECAY.powi(pass as i32)
    }

    /// Looks for a better set among those that agree with the decisions, and that take at least
    /// `known` minutes. Returns a lower bound on the time of all those sets.
    fn explore(&mut self, decisions: Vec<Decision>, parent: &Relaxation<'a>, known: f64) -> f64 {
        if !self.may_improve(known) {
            return known;
        }
        let chosen: Vec<_> =
            (0..decisions.len()).filter(|&i| decisions[i] == Decision::In).collect();
        if chosen.len() > self.question.slots {
            return f64::INFINITY;
        }
        if chosen.len() == self.question.slots || !decisions.contains(&Decision::Open) {
            return self.best.offer(chosen).max(known);
        }
        if self.is_exhausted() {
            return known;
        }
        let mut relaxation = parent.restricted_to(decisions, &mut self.best);
        let bounds = self.bound(&mut relaxation, known);
        if !self.may_improve(bounds.time) {
            return bounds.time;
        }

        let (mut decisions, ruled_out) = self.decide_by_bounds(&relaxation, &bounds);
        if decisions != relaxation.decisions {
            return ruled_out.min(self.explore(decisions, &relaxation, bounds.time));
        }
        let tool = (self.tool_with_uncounted_work(&relaxation, &bounds))
            .unwrap_or_else(|| self.branching_tool(&relaxation, &bounds));
        let mut branches =
            [(Decision::In, bounds.with[tool]), (Decision::Out, bounds.without[tool])];
        branches.sort_by(|a, b| a.1.total_cmp(&b.1));
        let mut least = f64::INFINITY;
        for (decision, bound) in branches {
            decisions[tool] = decision;
            least = least.min(self.explore(decisions.clone(), &relaxation, bound.max(bounds.time)));
        }
        least
    }

    /// Decides each tool that no better set has, or that every better set has. Also returns a lower
    /// bound on the sets that this rules out.
    fn decide_by_bounds(&self, relaxation: &Relaxation, bounds: &Bounds) -> (Vec<Decision>, f64) {
        let mut decisions = relaxation.decisions.clone();
        let mut ruled_out = f64::INFINITY;
        for tool in relaxation.tools_that_are(Decision::Open) {
            if !self.may_improve(bounds.with[tool]) {
                decisions[tool] = Decision::Out;
                ruled_out = ruled_out.min(bounds.with[tool]);
            } else if !self.may_improve(bounds.without[tool]) {
                decisions[tool] = Decision::In;
                ruled_out = ruled_out.min(bounds.without[tool]);
            }
        }
        (decisions, ruled_out)
    }

    /// The last open tool that the prices suggest, of those that may add work. The bound leaves that
    /// work out until the tool is in the set, so it is the first thing to decide.
    fn tool_with_uncounted_work(&self, relaxation: &Relaxation, bounds: &Bounds) -> Option<usize> {
        let mut suggested = bounds.suggested.iter().copied();
        suggested
            .rfind(|&tool| relaxation.decisions[tool] == Decision::Open && self.may_add_work[tool])
    }

    /// The open tool about which the bounds say least, among those that much of the work could use.
    /// Once those are decided, that work is timed exactly.
    ///
    /// With wear, it is the first tool of the best set, or else the most promising. Reloads count in
    /// full only for a tool that is sure to be in the set.
    fn branching_tool(&self, relaxation: &Relaxation, bounds: &Bounds) -> usize {
        let open = || relaxation.tools_that_are(Decision::Open);
        let most_uses = open().map(|tool| relaxation.use_count(tool)).max().unwrap_or(0);
        let widely_used =
            || open().filter(|&tool| WIDELY_USED * relaxation.use_count(tool) >= most_uses);
        let merit = |tool: usize| bounds.without[tool] - bounds.with[tool];
        let tool = if self.question.has_wear() {
            let in_best_set = widely_used().find(|tool| self.best.set.contains(tool));
            in_best_set.or_else(|| widely_used().max_by(|&a, &b| merit(a).total_cmp(&merit(b))))
        } else {
            widely_used().max_by(|&a, &b| merit(b).abs().total_cmp(&merit(a).abs()))
        };
        tool.unwrap_or_default()
    }
}
