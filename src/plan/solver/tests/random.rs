//! Seeded models with four end mills and three other tools.

use fastrand::Rng;

use crate::cutter::Choice;
use crate::plan::solver::{Magazine, Minutes, Model, Need, Setup, Tool, Work, Zone};

const END_MILLS: usize = 4;
const TOOLS: usize = 7;

/// Each of the low seven bits of the seed turns on one model or limit. `new_setup` makes each
/// setup, so that the search of all subsets can be given the work just as it is here.
pub fn model(seed: u64, new_setup: fn(Vec<Work>, f64, bool) -> Setup) -> Model {
    let random = &mut Rng::with_seed(seed);
    let [by_paths, has_changes, has_needs, has_wear, has_own_loading, has_forcing, has_slots] =
        std::array::from_fn(|bit| seed >> bit & 1 == 1);
    let usual_loading = [0.0, 0.5, 3.0, 10.0][random.usize(..4)];
    let tools = (0..TOOLS).map(|_| Tool {
        loading_time: if has_own_loading { 10.0 * random.f64() } else { usual_loading },
        is_loaded: (has_own_loading || has_forcing) && random.u8(..5) == 0,
        life: (has_wear && random.bool()).then(|| 2.0 + 20.0 * random.f64()),
        choice: match random.u8(..10) {
            0 if has_forcing => Choice::ForcedIn,
            1 if has_forcing => Choice::ForcedOut,
            _ => Choice::Free,
        },
    });
    let tools = tools.collect();
    let mut setups = Vec::new();
    for index in 0..random.usize(1..=3) {
        let mut work =
            if by_paths { cavities(random, has_needs) } else { levels(random, has_needs) };
        work.extend((0..random.usize(..3)).map(|_| hole(random)).collect::<Vec<_>>());
        let tool_change = if by_paths && has_changes { 3.0 * random.f64() } else { 0.0 };
        setups.push(new_setup(work, tool_change, index > 0 && random.u8(..3) == 0));
    }
    let magazine = match (has_slots, random.u8(..3)) {
        (false, _) => Magazine::Unlimited,
        (true, 0) => Magazine::Fixed(random.usize(1..5)),
        (true, _) => Magazine::Swapped(random.usize(2..4)),
    };
    Model { tools, setups, magazine }
}

/// At least one of the tools in a range, in rising order.
fn some_of(random: &mut Rng, tools: std::ops::Range<usize>) -> Vec<usize> {
    let sure = random.usize(tools.clone());
    tools.filter(|&tool| tool == sure || random.u8(..4) > 0).collect()
}

fn first_finishing(random: &mut Rng, tools: &[usize]) -> Option<usize> {
    (random.u8(..5) > 0).then(|| random.usize(..tools.len()))
}

/// A drill or a finishing tool makes it quickly, and some end mills make it slowly.
fn hole(random: &mut Rng) -> Work {
    let mut ways: Vec<_> = (0..END_MILLS).map(|tool| (tool, 8.0 * random.f64())).collect();
    ways.retain(|_| random.u8(..3) == 0);
    ways.push((random.usize(END_MILLS..TOOLS), random.f64()));
    Work::new(Zone::alternatives(ways))
}

fn levels(random: &mut Rng, has_holder: bool) -> Vec<Work> {
    let mut work = Vec::new();
    for _ in 0..random.usize(1..=3) {
        let tools = some_of(random, 0..END_MILLS);
        let mut amount = 0.0;
        let amounts = tools.iter().map(|_| {
            amount += [0.0, 0.5, 10.0][random.usize(..3)] * random.f64();
            amount
        });
        let amounts = amounts.collect();
        let rates = tools.iter().map(|&tool| (1 + tool) as f64 * (0.5 + random.f64())).collect();
        let first_finishing = first_finishing(random, &tools);
        work.push(Work::new(Zone {
            tools,
            first_finishing,
            minutes: Minutes::ByRate { amounts, rates },
        }));
    }
    if has_holder {
        // A level that must be finished in full, whose last tool needs a larger one to clear the way.
        let (tools, helpers) =
            (vec![random.usize(..2), random.usize(2..END_MILLS)], some_of(random, 0..2));
        let minutes =
            Minutes::ByRate { amounts: vec![0.0; helpers.len()], rates: vec![0.0; helpers.len()] };
        work.push(Work::new(Zone { tools: helpers.clone(), first_finishing: None, minutes }));
        let needs = vec![Need { tool: tools[1], provider: work.len() - 1, any_of: helpers }];
        let ways = tools.iter().map(|&tool| (tool, 10.0 * random.f64()));
        work.push(Work { zones: vec![Zone::alternatives(ways)], needs });
    }
    work
}

fn cavities(random: &mut Rng, are_nested: bool) -> Vec<Work> {
    let mut work: Vec<Work> = Vec::new();
    for index in 0..random.usize(1..=3) {
        let mut zones: Vec<_> = (0..random.usize(1..=2)).map(|_| zone(random)).collect();
        if random.u8(..5) == 0 {
            zones.push(Zone::any_of(&some_of(random, 1..END_MILLS)));
        }
        let mut cavity = Work { zones, needs: Vec::new() };
        if are_nested && index > 0 {
            let provider = random.usize(..index);
            for tool in
                cavity.tools().into_iter().filter(|tool| work[provider].tools().contains(tool))
            {
                let first = random.usize(..=tool);
                let any_of = work[provider]
                    .tools()
                    .into_iter()
                    .filter(|other| (first..=tool).contains(other));
                cavity.needs.push(Need { tool, provider, any_of: any_of.collect() });
            }
        }
        work.push(cavity);
    }
    work
}

fn zone(random: &mut Rng) -> Zone {
    let tools = some_of(random, 0..END_MILLS);
    let first_finishing = first_finishing(random, &tools);
    Zone::by_pair(tools, first_finishing, |previous, tool| {
        let skipped = tool + 1 - previous.map_or(0, |previous| previous + 1);
        (skipped * skipped) as f64 * (0.3 + random.f64())
    })
}
