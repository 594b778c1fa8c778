//! The best time of a small model, straight from the definitions. It shares no code with the solver.
//!
//! A set of tools is a number, with one bit for each tool.

use crate::cutter::Choice;
use crate::plan::solver::{Magazine, Minutes, Model, Setup, Work, Zone};

/// The minutes of each tool, and the set of those that take part.
#[derive(Clone)]
struct Load {
    minutes: Vec<f64>,
    used: u32,
}

impl Load {
    fn none(count: usize) -> Self {
        Self { minutes: vec![0.0; count], used: 0 }
    }

    fn plus(mut self, other: &Self) -> Self {
        self.minutes.iter_mut().zip(&other.minutes).for_each(|(sum, more)| *sum += more);
        self.used |= other.used;
        self
    }

    fn total(&self) -> f64 {
        self.minutes.iter().sum()
    }
}

fn bits(tools: impl IntoIterator<Item = usize>) -> u32 {
    tools.into_iter().fold(0, |set, tool| set | 1 << tool)
}

fn has(set: u32, tool: usize) -> bool {
    set >> tool & 1 == 1
}

/// Smaller numbers first, so that a set comes after its own subsets.
fn subsets(set: u32) -> impl Iterator<Item = u32> {
    std::iter::successors(Some(0_u32), move |&last| {
        (last != set).then(|| last.wrapping_sub(set) & set)
    })
}

fn quickest(loads: impl Iterator<Item = Load>) -> Option<Load> {
    loads.min_by(|a, b| a.total().total_cmp(&b.total()))
}

fn is_finished(zone: &Zone, tools: u32) -> bool {
    zone.first_finishing
        .is_none_or(|first| zone.tools[first..].iter().any(|&tool| has(tools, tool)))
}

/// Every tool of the run works on each zone, after the one before it.
fn run_load(work: &Work, run: u32, count: usize) -> Option<Load> {
    let mut load = Load { used: run, ..Load::none(count) };
    for zone in &work.zones {
        let mut previous: Option<usize> = None;
        for (position, &tool) in zone.tools.iter().enumerate().filter(|&(_, &tool)| has(run, tool))
        {
            load.minutes[tool] += match &zone.minutes {
                Minutes::ByPair(table) => {
                    table[(0..=position).sum::<usize>() + previous.map_or(0, |i| i + 1)]
                }
                Minutes::ByRate { amounts, rates } => {
                    rates[position] * (amounts[position] - previous.map_or(0.0, |i| amounts[i]))
                }
            };
            previous = Some(position);
        }
    }
    work.zones.iter().all(|zone| is_finished(zone, run)).then_some(load)
}

/// The paper's rule, band by band.
fn shared_load(
    zone: &Zone,
    amounts: &[f64],
    rates: &[f64],
    tools: u32,
    count: usize,
) -> Option<Load> {
    let mut load = Load::none(count);
    for band in 0..amounts.len() {
        let size = amounts[band] - if band == 0 { 0.0 } else { amounts[band - 1] };
        let able = (band..amounts.len()).filter(|&position| has(tools, zone.tools[position]));
        if let Some(position) =
            able.min_by(|&a, &b| rates[a].total_cmp(&rates[b])).filter(|_| size > 0.0)
        {
            load.minutes[zone.tools[position]] += size * rates[position];
            load.used |= 1 << zone.tools[position];
        }
    }
    if !is_finished(zone, load.used) {
        load.used |=
            1 << zone.tools[zone.first_finishing?..].iter().find(|&&tool| has(tools, tool))?;
    }
    Some(load)
}

fn tools_of(work: &Work) -> u32 {
    bits(work.zones.iter().flat_map(|zone| zone.tools.clone()))
}

/// The pieces of work of one setup, with the tools that are at hand.
struct Trial<'a> {
    work: Vec<&'a Work>,
    at_hand: u32,
    count: usize,
}

impl Trial<'_> {
    /// Tries every run for each provider from `next` on. `runs` holds those of the earlier ones.
    fn quickest(&self, next: usize, runs: &mut Vec<Option<u32>>) -> Option<Load> {
        let mut needs = self.work.iter().flat_map(|work| &work.needs);
        if next == self.work.len() {
            let mut loads = (0..next).map(|index| self.load(index, runs));
            return loads.try_fold(Load::none(self.count), |sum, load| Some(sum.plus(&load?)));
        }
        let choices: Vec<_> = if needs.any(|need| need.provider == next) {
            subsets(self.at_hand & tools_of(self.work[next])).map(Some).collect()
        } else {
            vec![None]
        };
        let loads = choices.into_iter().filter_map(|run| {
            runs.truncate(next);
            runs.push(run);
            self.quickest(next + 1, runs)
        });
        quickest(loads)
    }

    fn load(&self, index: usize, runs: &[Option<u32>]) -> Option<Load> {
        let work = self.work[index];
        let unmet = work
            .needs
            .iter()
            .filter(|need| runs[need.provider].unwrap() & bits(need.any_of.clone()) == 0);
        let usable = self.at_hand & tools_of(work) & !bits(unmet.map(|need| need.tool));
        match (runs[index], &work.zones[..]) {
            (Some(run), _) => run_load(work, run, self.count).filter(|_| run & !usable == 0),
            (None, [zone @ Zone { minutes: Minutes::ByRate { amounts, rates }, .. }]) => {
                shared_load(zone, amounts, rates, usable, self.count)
            }
            (None, _) => {
                quickest(subsets(usable).filter_map(|run| run_load(work, run, self.count)))
            }
        }
    }
}

/// A setup's load with each set of tools at hand, with a tool change for each tool that it uses.
fn loads_by_set(setup: &Setup, count: usize) -> Vec<Option<Load>> {
    let own = setup.work().fold(0, |set, (_, work)| set | tools_of(work));
    let mut loads: Vec<Option<Load>> = Vec::new();
    for at_hand in 0..1_u32 << count {
        if at_hand & !own != 0 {
            loads.push(loads[(at_hand & own) as usize].clone());
            continue;
        }
        let mut groups = setup.groups.iter().map(|group| {
            Trial { work: group.work.iter().collect(), at_hand, count }.quickest(0, &mut Vec::new())
        });
        let mut load = groups.try_fold(Load::none(count), |sum, load| Some(sum.plus(&load?)));
        if let Some(Load { minutes, used }) = &mut load {
            (0..count)
                .filter(|&tool| has(*used, tool))
                .for_each(|tool| minutes[tool] += setup.tool_change);
        }
        loads.push(load);
    }
    loads
}

fn with_choice(model: &Model, choice: Choice) -> u32 {
    bits((0..model.tools.len()).filter(|&tool| model.tools[tool].choice == choice))
}

/// The minutes of cutting, of one loading for each tool of the set, and of reloading the worn ones.
fn time_without_swaps(model: &Model, set: u32, load: &Load) -> f64 {
    let mut time = load.total();
    for (index, tool) in model.tools.iter().enumerate().filter(|&(index, _)| has(set, index)) {
        let copies =
            tool.life.map_or(1.0, |life| (load.minutes[index] / life - 1e-9).ceil().max(1.0));
        time += (copies - f64::from(tool.is_loaded)) * tool.loading_time;
    }
    time
}

/// The least minutes of any plan. `None` if there is no plan.
pub fn best_time(model: &Model) -> Option<f64> {
    let count = model.tools.len();
    let loads: Vec<_> = model.setups.iter().map(|setup| loads_by_set(setup, count)).collect();
    let mut best: Option<(f64, u32)> = None;
    for free in subsets(with_choice(model, Choice::Free)) {
        let set = free | with_choice(model, Choice::ForcedIn);
        if matches!(model.magazine, Magazine::Fixed(slots) if set.count_ones() as usize > slots) {
            continue;
        }
        let mut by_setup = model.setups.iter().zip(&loads).map(|(setup, loads)| {
            let choices = subsets(set).filter(|&at_hand| at_hand == set || setup.tool_change > 0.0);
            quickest(choices.filter_map(|at_hand| loads[at_hand as usize].clone()))
        });
        if let Some(load) = by_setup.try_fold(Load::none(count), |sum, load| Some(sum.plus(&load?)))
        {
            let time = time_without_swaps(model, set, &load);
            if best.is_none_or(|(least, size)| {
                time < least - 1e-9 || (time < least + 1e-9 && set.count_ones() < size)
            }) {
                best = Some((time, set.count_ones()));
            }
        }
    }
    match (model.magazine, best?) {
        (Magazine::Swapped(slots), (_, size)) if size as usize > slots => {
            best_with_swaps(model, slots)
        }
        (_, (time, _)) => Some(time),
    }
}

/// Tries every choice of tools for every setup, every order, and every choice of tools to take out.
pub fn best_with_swaps(model: &Model, slots: usize) -> Option<f64> {
    let available = (1 << model.tools.len()) - 1 - with_choice(model, Choice::ForcedOut);
    let mut plans = vec![(Vec::new(), Load::none(model.tools.len()))];
    for loads in model.setups.iter().map(|setup| loads_by_set(setup, model.tools.len())) {
        let fitting = subsets(available).filter(|at_hand| at_hand.count_ones() as usize <= slots);
        let choices: Vec<_> = fitting
            .filter_map(|at_hand| {
                loads[at_hand as usize].as_ref().filter(|load| load.used == at_hand)
            })
            .collect();
        let longer = plans.iter().flat_map(|(sets, sum): &(Vec<u32>, Load)| {
            choices
                .iter()
                .map(move |load| ([&sets[..], &[load.used]].concat(), sum.clone().plus(load)))
        });
        plans = longer.collect();
    }
    let loaded = bits((0..model.tools.len()).filter(|&tool| model.tools[tool].is_loaded));
    let mut best = f64::INFINITY;
    for (sets, load) in plans {
        let time =
            time_without_swaps(model, load.used | with_choice(model, Choice::ForcedIn), &load);
        if time < best {
            best = best.min(time + swap_time(model, &sets, slots, 0, loaded & load.used, loaded));
        }
    }
    best.is_finite().then_some(best)
}

/// The least minutes for putting tools back in the setups that are not `done`. The magazine now
/// holds the tools `held`, and those that it has `seen` have had their first loading.
fn swap_time(model: &Model, sets: &[u32], slots: usize, done: u32, held: u32, seen: u32) -> f64 {
    let mut least = if done.count_ones() as usize == sets.len() { 0.0 } else { f64::INFINITY };
    for next in (0..sets.len()).filter(|&next| !has(done, next)) {
        if model.setups[next].follows_previous && !has(done, next - 1) {
            continue;
        }
        let returning = (0..model.tools.len()).filter(|&tool| has(sets[next] & seen & !held, tool));
        let minutes: f64 = returning.map(|tool| model.tools[tool].loading_time).sum();
        for kept in subsets(held & !sets[next])
            .filter(|kept| (kept | sets[next]).count_ones() as usize <= slots)
        {
            let later = swap_time(
                model,
                sets,
                slots,
                done | 1 << next,
                kept | sets[next],
                seen | sets[next],
            );
            least = least.min(minutes + later);
        }
    }
    least
}
