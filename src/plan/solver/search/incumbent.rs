//! Times whole sets of tools, and keeps the best one so far.

use rustc_hash::FxHashMap;

use super::question::Question;
use crate::cutter::Choice;
use crate::plan::solver::assignment::{Assignment, as_flags, is_less};

/// The effort of looking up a block's ways, beyond one unit for each of its tools.
const LOOKUP_EFFORT: usize = 30;

pub struct Incumbent<'a> {
    question: Question<'a>,
    /// In rising order.
    pub set: Vec<usize>,
    /// Its minutes of loading and cutting. Infinite until a set has been found.
    pub time: f64,
    /// For each block, its ways with each choice of its own tools that has come up.
    known_ways: Vec<FxHashMap<Vec<usize>, Assignment>>,
    /// The sets that have been timed, each with a lower bound on its time.
    known_sets: FxHashMap<Vec<usize>, f64>,
    key: Vec<usize>,
}

impl<'a> Incumbent<'a> {
    pub fn new(question: Question<'a>) -> Self {
        Self {
            question,
            set: Vec::new(),
            time: f64::INFINITY,
            known_ways: vec![FxHashMap::default(); question.blocks.len()],
            known_sets: FxHashMap::default(),
            key: Vec::new(),
        }
    }

    /// The quickest ways for one block.
    pub fn ways(&mut self, index: usize, set: &[bool]) -> &Assignment {
        let Question { blocks, assign, effort, .. } = self.question;
        let (block, known) = (&blocks[index], &mut self.known_ways[index]);
        effort.spend(LOOKUP_EFFORT + block.tools.len());
        self.key.clear();
        self.key.extend(block.tools.iter().filter(|&&tool| set[tool]));
        if !known.contains_key(&self.key) {
            known.insert(self.key.clone(), assign(block, set, effort));
        }
        &known[&self.key]
    }

    /// Times a set, and adopts it if it is better. Tools that get no work are left out of it.
    /// Returns a lower bound on its time, which is that time unless a search was cut short.
    pub fn offer(&mut self, tools: impl IntoIterator<Item = usize>) -> f64 {
        let flags = as_flags(self.question.tools.len(), tools);
        let offered: Vec<_> = (0..flags.len()).filter(|&tool| flags[tool]).collect();
        if let Some(&least_time) = self.known_sets.get(&offered) {
            return least_time;
        }
        let least_time = self.time_and_adopt(&flags);
        self.known_sets.insert(offered, least_time);
        least_time
    }

    fn time_and_adopt(&mut self, flags: &[bool]) -> f64 {
        let question = self.question;
        let mut cutting_times: Vec<Option<f64>> = vec![None; flags.len()];
        for tool in question.with_choice(Choice::ForcedIn) {
            cutting_times[tool] = Some(0.0);
        }
        let (mut time, mut least_time) = (0.0, 0.0);
        for block in 0..question.blocks.len() {
            let ways = self.ways(block, flags);
            if ways.minutes.is_infinite() {
                return ways.least_minutes;
            }
            time += ways.minutes;
            least_time += ways.least_minutes;
            for (tool, minutes) in ways.tool_minutes() {
                *cutting_times[tool].get_or_insert(0.0) += minutes;
            }
        }
        let is_exact = !is_less(least_time, time);
        let mut set = Vec::new();
        for (index, (tool, cutting_time)) in question.tools.iter().zip(cutting_times).enumerate() {
            let Some(cutting_time) = cutting_time else { continue };
            set.push(index);
            time += tool.total_loading(cutting_time);
            // Ways that have not been found might wear the tools less.
            least_time += tool.total_loading(if is_exact { cutting_time } else { 0.0 });
        }
        if set.len() > question.slots {
            return f64::INFINITY;
        }
        // Of equally quick sets, the one with fewer tools is better, and then the one with earlier.
        let is_simpler = (set.len(), &set) < (self.set.len(), &self.set);
        if is_less(time, self.time) || (is_simpler && !is_less(self.time, time)) {
            (self.set, self.time) = (set, time);
        }
        least_time
    }

    /// Drops, adds and exchanges one tool at a time, until no such change helps or the effort reaches
    /// the `limit`. Only the tools `to_drop` leave the set, and only those `to_add` join it.
    pub fn improve(&mut self, to_drop: &[usize], to_add: &[usize], limit: usize) {
        loop {
            let before = self.set.clone();
            let joining = std::iter::once(None).chain(to_add.iter().copied().map(Some));
            for added in joining {
                if added.is_some_and(|tool| self.set.contains(&tool)) {
                    continue;
                }
                let set = self.set.clone();
                let leaving = set.iter().copied().filter(|tool| to_drop.contains(tool));
                for dropped in std::iter::once(None).chain(leaving.map(Some)) {
                    if self.question.effort.spent() >= limit {
                        return;
                    }
                    self.offer(
                        set.iter().copied().filter(|&tool| Some(tool) != dropped).chain(added),
                    );
                }
            }
            if self.set == before {
                return;
            }
        }
    }
}
