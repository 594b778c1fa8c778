//! The work of a whole batch, with the tools that may do it.

use std::cmp::Ordering;

use super::by_paths::ByPaths;
use super::by_rates::ByRates;
use super::candidate::{Candidate, ToolSource};
use super::hole_pattern::Pattern;
use super::setup::{Context, Pieces, Roughing, SetupWork};
use super::{deburring, faces, facing, finishing, holes, spotting, tapping};
use crate::cutter::{Choice, ToolKind};
use crate::plan::problem::PathTimes;
use crate::plan::solver::{self, Magazine, Model};
use crate::plan::{Input, InputPart, PartId, Problem, Settings};
use crate::sync::map_largest_first;
use crate::toolpath::PartTimes;

#[derive(Clone, Debug)]
pub struct WorkList {
    /// The end mills, largest first, then the drills, smallest first, and then the finishing tools.
    pub candidates: Vec<Candidate>,
    /// In order of part and setup. A setup with no work is left out.
    pub setups: Vec<SetupWork>,
    /// Whether tools may be swapped between setups, which they may if all tools are planned.
    allows_swaps: bool,
}

impl WorkList {
    /// `path_times` is empty except in the paths model.
    pub fn new(input: &Input, problem: Problem, path_times: &PathTimes) -> Self {
        let candidates = candidates(input, &problem);
        let context = Context::new(problem, &candidates);
        let has_other_tools = input.other_tools.is_some();
        let parts = map_largest_first(
            &input.parts,
            |part| part.sliced.surfacing.len(),
            |&part| {
                let times = path_times.get(&part.id).map(|paths| &*paths.times);
                work_on_part(&context, part, times, has_other_tools)
            },
        );
        let setups = parts.into_iter().flatten().collect();
        Self { setups, candidates, allows_swaps: has_other_tools }
    }

    /// The roughing by rates of demands that have no geometry. Each run of them that belongs to one
    /// part is a setup.
    #[cfg(any(test, feature = "bench"))]
    pub fn of_demands(problem: Problem) -> Self {
        let candidates = Candidate::end_mills(problem.cutters);
        let context = Context::new(problem, &candidates);
        let levels: Vec<_> = problem.demands.indices().collect();
        let mut setups = Vec::new();
        for levels in levels.chunk_by(|&a, &b| problem.demands[a].part == problem.demands[b].part) {
            let mut pieces = Pieces::default();
            ByRates::add(&context, levels, &mut pieces);
            let ways = solver::Setup::new(pieces.work, 0.0, false);
            let part = problem.demands[levels[0]].part;
            setups.push(SetupWork {
                part,
                setup: crate::part::SetupId::FIRST,
                purposes: pieces.purposes,
                ways,
            });
        }
        Self { candidates, setups, allows_swaps: false }
    }

    /// The work of one part, with no tool forced in.
    pub fn of_part(&self, part: PartId) -> Self {
        let start = self.setups.partition_point(|setup| setup.part < part);
        let setups = self.setups[start..].iter().take_while(|setup| setup.part == part);
        let mut candidates = self.candidates.clone();
        for tool in candidates.iter_mut().filter(|tool| tool.cutter.choice == Choice::ForcedIn) {
            tool.cutter.choice = Choice::Free;
        }
        Self { candidates, setups: setups.cloned().collect(), allows_swaps: self.allows_swaps }
    }

    /// The same work for a set that is given: every tool that passes the test, and no other.
    pub fn with_set(&self, is_in_set: impl Fn(&Candidate) -> bool) -> Self {
        let mut list = self.clone();
        for tool in &mut list.candidates {
            tool.cutter.choice = if is_in_set(tool) { Choice::ForcedIn } else { Choice::ForcedOut };
        }
        list
    }

    /// What the solver sees, with the loading time, the tool life and the magazine of these settings.
    pub fn model(&self, settings: &Settings) -> Model {
        Model {
            tools: self.candidates.iter().map(|tool| settings.loading(&tool.cutter)).collect(),
            setups: self.setups.iter().map(|setup| setup.ways.clone()).collect(),
            magazine: match settings.magazine {
                None => Magazine::Unlimited,
                Some(slots) if self.allows_swaps => Magazine::Swapped(slots),
                Some(slots) => Magazine::Fixed(slots),
            },
        }
    }
}

fn candidates(input: &Input, problem: &Problem) -> Vec<Candidate> {
    let mut others = Vec::new();
    for (index, cutter) in input.listed_others().enumerate() {
        let cutter = problem.settings.with_own_feeds(cutter);
        others.push(Candidate { cutter, source: ToolSource::Listed(index) });
    }
    // A tool that is tried in the set makes a typical one needless. A tool that is tried without
    // gets none in its place, since that would be the same tool again.
    apply_trial(input, Choice::ForcedIn, &mut others);
    if input.other_tools.is_some() {
        let patterns = Pattern::all(&input.parts, problem.settings);
        holes::add_typical_drills(&patterns, &mut others);
        spotting::add_typical_tool(&patterns, problem.settings, &mut others);
        tapping::add_typical_taps(&patterns, &mut others);
        faces::add_typical_tools(&input.parts, &mut others);
        deburring::add_typical_tool(&input.parts, &mut others);
    }
    apply_trial(input, Choice::ForcedOut, &mut others);
    others.sort_by(listing_order);
    [Candidate::end_mills(problem.cutters), others].concat()
}

fn apply_trial(input: &Input, choice: Choice, others: &mut Vec<Candidate>) {
    let Some((tried, _)) = input.trial.filter(|&(_, tried_as)| tried_as == choice) else { return };
    if tried.source == ToolSource::Typical && !others.contains(tried) {
        others.push(tried.clone());
    }
    for candidate in others.iter_mut().filter(|candidate| *candidate == tried) {
        candidate.cutter.choice = choice;
    }
}

/// Drills come first, smallest first. Then come the finishing tools by kind, largest first.
fn listing_order(a: &Candidate, b: &Candidate) -> Ordering {
    let (a, b) = (&a.cutter, &b.cutter);
    match (a.kind == ToolKind::Drill, b.kind == ToolKind::Drill) {
        (true, true) => a.diameter.total_cmp(&b.diameter),
        (false, false) => b.kind.name().cmp(a.kind.name()).then(b.diameter.total_cmp(&a.diameter)),
        (a_is_drill, b_is_drill) => b_is_drill.cmp(&a_is_drill),
    }
}

fn work_on_part(
    context: &Context,
    part: InputPart,
    times: Option<&PartTimes>,
    has_other_tools: bool,
) -> Vec<SetupWork> {
    let tool_change = f64::from(part.quantity) * context.problem.settings.tool_change_time();
    let mut setups = Vec::new();
    for setup in part.sliced.setups.indices() {
        let mut pieces = Pieces::default();
        let mut roughing: Box<dyn Roughing> = match times {
            Some(times) => Box::new(ByPaths::add(context, part, setup, times, &mut pieces)),
            None => {
                let levels = part.levels().filter(|(level, _)| level.setup == setup);
                let levels: Vec<_> = levels.map(|(_, id)| id).collect();
                Box::new(ByRates::add(context, &levels, &mut pieces))
            }
        };
        facing::add(context, part, setup, &mut pieces);
        if times.is_none() {
            finishing::add(context, part, setup, &mut pieces);
        }
        if has_other_tools {
            deburring::add(context, part, setup, &mut pieces);
            holes::add(context, part, setup, &*roughing, &mut pieces);
            faces::add(context, part, setup, &mut *roughing, &mut pieces);
        }
        if !pieces.work.is_empty() {
            let ways = solver::Setup::new(pieces.work, tool_change, !setups.is_empty());
            setups.push(SetupWork { part: part.id, setup, purposes: pieces.purposes, ways });
        }
    }
    setups
}
