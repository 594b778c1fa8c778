//! The order and the swaps, against a search of all orders and all contents of the magazine.

use super::*;

fn random_setups(
    random: &mut fastrand::Rng,
    count: usize,
    tools: usize,
    most: usize,
) -> Vec<SetupTools> {
    let setup = |index: usize| {
        let count = random.usize(1..=most);
        SetupTools {
            tools: random.choose_multiple(0..tools, count),
            follows_previous: index > 0 && random.u8(..4) == 0,
        }
    };
    (0..count).map(setup).collect()
}

/// The fewest loadings, by dynamic programming over the setups done and the magazine's contents.
fn fewest_loadings(setups: &[SetupTools], loaded: u32, tools: usize, slots: u32) -> usize {
    let contents: Vec<u32> =
        (0..1_u32 << tools).filter(|bits| bits.count_ones() <= slots).collect();
    let mut least = vec![vec![99; contents.len()]; 1 << setups.len()];
    least[0] = contents.iter().map(|bits| (bits & !loaded).count_ones()).collect();
    for done in 0..least.len() {
        for (next, setup) in setups.iter().enumerate() {
            if done >> next & 1 == 1 || (setup.follows_previous && done >> (next - 1) & 1 == 0) {
                continue;
            }
            for (to, bits) in contents
                .iter()
                .enumerate()
                .filter(|(_, bits)| setup.tools.iter().all(|tool| *bits >> tool & 1 == 1))
            {
                let costs = contents
                    .iter()
                    .zip(&least[done])
                    .map(|(from, cost)| cost + (bits & !from).count_ones());
                least[done | 1 << next][to] = costs.min().unwrap().min(least[done | 1 << next][to]);
            }
        }
    }
    *least[least.len() - 1].iter().min().unwrap() as usize
}

#[track_caller]
fn assert_can_be_run(schedule: &Schedule, setups: &[SetupTools], slots: usize) {
    let mut done = Vec::new();
    for swap in &schedule.swaps {
        let setup = &setups[swap.setup];
        assert!(
            swap.slots.len() == slots
                && setup.tools.iter().all(|&tool| swap.slots.contains(&Some(tool)))
        );
        assert!(
            !done.contains(&swap.setup)
                && (!setup.follows_previous || done.contains(&(swap.setup - 1)))
        );
        done.push(swap.setup);
    }
    assert_eq!(done.len(), setups.len());
}

#[test]
fn the_order_takes_the_fewest_loadings_of_all() {
    for seed in 0..150 {
        let mut random = fastrand::Rng::with_seed(seed);
        // The last few are too many to try all orders, and are annealed.
        let (count, slots) =
            (if seed < 140 { 2 + seed as usize % 6 } else { 9 }, random.usize(2..5));
        let setups = random_setups(&mut random, count, 7, slots);
        let loaded: Vec<_> = (0..seed as usize % 3).collect();
        let schedule = Schedule::new(&setups, &loaded, slots);
        assert_can_be_run(&schedule, &setups, slots);
        let least = fewest_loadings(&setups, (1 << loaded.len()) - 1, 7, slots as u32);
        assert_eq!(schedule.loadings(), least, "seed {seed}");
        assert!(
            schedule.least_loadings == least || (count > 8 && schedule.least_loadings < least),
            "seed {seed}"
        );
    }
}

#[test]
fn fifty_shuffled_setups_of_a_chain_are_put_back_in_order() {
    // Each shares all but a tool or two with the next, so in that order no tool is loaded twice.
    let mut setups: Vec<_> = (0..50)
        .map(|i| SetupTools {
            tools: (i * 72 / 49..i * 72 / 49 + 8).collect(),
            follows_previous: false,
        })
        .collect();
    fastrand::Rng::with_seed(1).shuffle(&mut setups);
    let schedule = Schedule::new(&setups, &[], 12);
    assert_can_be_run(&schedule, &setups, 12);
    assert!(schedule.least_loadings == 80 && schedule.loadings() <= 84, "{}", schedule.loadings());
}
