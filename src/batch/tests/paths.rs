//! Choosing by paths, and with holders.

use super::*;
use crate::cutter::{Assembly, Choice, Segment};
use crate::fixtures::terraces::Terrace;
use crate::part::SetupId;
use crate::plan::{Plan, select};
use crate::toolpath::{Machine, TimeBreakdown};

/// Three pockets of random size, depth and corner radius.
fn random_plate(random: &mut fastrand::Rng) -> String {
    let mut terraces = vec![terrace(30.0, &rectangle([0.0, 0.0], [150.0, 60.0], 0.0), &[])];
    for x in [5.0, 55.0, 105.0] {
        let [width, length, radius, depth] =
            [14..40, 14..50, 0..7, 2..20].map(|range| f64::from(random.u32(range)));
        let pocket = rectangle([x, 5.0], [x + width, 5.0 + length], radius);
        terraces.push(terrace(30.0 - depth, &pocket, &[]));
        terraces[0].openings.push(pocket);
    }
    step_text::of_terraces(&terraces)
}

#[test]
fn the_set_chosen_by_paths_is_the_best_of_all_subsets() {
    for seed in 0..12 {
        let mut random = fastrand::Rng::with_seed(seed);
        let cutter = |diameter: f64| Cutter {
            reach: (seed % 3 > 0).then(|| f64::from(random.u32(6..30))),
            ..Cutter::new(diameter)
        };
        let cutters = [20.0, 12.0, 8.0, 5.0, 3.0].map(cutter).into_iter().collect();
        let machine =
            Machine { tool_change: f64::from(random.u8(..2)) * 6.0, ..Machine::default() };
        let (loading_time, magazine) =
            ([0.02, 0.2, 2.0][random.usize(..3)], (seed % 4 == 3).then_some(3));
        let settings = Settings {
            model: TimeModel::Paths,
            loading_time,
            magazine,
            machine,
            ..Settings::default()
        };
        let best = answer_for_text(
            &random_plate(&mut random),
            Job { cutters, settings, ..Job::default() },
        );
        let (problem, part) = (best.problem(), best.batch.part_at(0.into()).unwrap());

        let mut least = f64::INFINITY;
        for bits in (1..32_u32).filter(|bits| bits.count_ones() as usize <= magazine.unwrap_or(5)) {
            let mut cutters = problem.cutters.clone();
            for (j, cutter) in cutters.iter_mut().enumerate() {
                cutter.choice =
                    if bits >> j & 1 == 1 { Choice::ForcedIn } else { Choice::ForcedOut };
            }
            let forced = select(&crate::plan::Problem { cutters: &cutters, ..problem }).unwrap();
            let is_finished = |demand| problem.rest_area(&forced.cutters(), demand).allowed <= 0.05;
            if problem.demands.iter().all(is_finished) {
                least = least.min(forced.total_time());
                // The time that was chosen by is that of the set's real program, but for the rapids
                // between pockets of other depths: 0.02 min across the plate, and a third pocket.
                let plan = Plan::roughing_of(
                    &best.batch.input(),
                    problem,
                    part.input(),
                    &forced.cutters(),
                    None,
                )
                .unwrap();
                assert_near(plan.total_time(), forced.total_time(), 1e-9);
                let runs = plan.program(&problem, part.input(), SetupId::FIRST, &[]).runs;
                let changes = runs.iter().filter(|run| !run.1.is_empty()).count() as f64;
                let moving: f64 = runs
                    .iter()
                    .map(|run| TimeBreakdown::of(&run.1, &best.settings.machine).total())
                    .sum();
                assert_near(
                    forced.cutting_time(),
                    moving + changes * best.settings.machine.tool_change / 60.0,
                    0.03 * changes,
                );
            }
        }
        assert!(
            best.plan.gap.is_none() && (best.plan.total_time() - least).abs() < 1e-9,
            "seed {seed}"
        );
    }
}

#[test]
fn another_loading_time_makes_no_new_paths() {
    let mut job = Job::samples();
    job.entries.truncate(1);
    job.settings.model = TimeModel::Paths;
    let first = answer(&job);
    let second =
        Answer::new(first.batch.clone(), Settings { loading_time: 0.1, ..job.settings }).unwrap();
    let edges = |answer: &Answer| answer.problem().demands.raw[0].path_times.clone().unwrap();
    assert!(Arc::ptr_eq(&edges(&first), &edges(&second)));
}

/// A step 25 deep, and in it a pocket 3 deeper that lies 20 from the wall.
fn low_pocket(holder: f64, others: &[Cutter]) -> Answer {
    let pocket = rectangle([40.0, 20.0], [70.0, 50.0], 3.0);
    let terraces: [Terrace; 3] = [
        terrace(40.0, &rectangle([0.0, 0.0], [20.0, 70.0], 0.0), &[]),
        terrace(15.0, &rectangle([20.0, 0.0], [100.0, 70.0], 0.0), &[&pocket]),
        terrace(12.0, &pocket, &[]),
    ];
    let assembly = Assembly {
        stickout: 15.0,
        shank: vec![Segment::cylinder(15.0, 6.0)],
        holder: vec![Segment::cylinder(50.0, holder)],
    };
    let short = Cutter { reach: Some(15.0), assembly: Some(assembly), ..Cutter::new(6.0) };
    let cutters = others.iter().cloned().chain([short]).collect();
    answer_for_text(&step_text::of_terraces(&terraces), Job { cutters, ..Job::default() })
}

#[test]
fn a_short_cutter_works_where_its_holder_clears_the_wall() {
    // Its centre comes within 23 of the wall, so a holder of Ø46 just clears.
    let [clear, blocked] = [46.0, 46.1].map(|holder| low_pocket(holder, &[Cutter::new(16.0)]));
    assert_eq!((clear.plan.tools.len(), blocked.plan.tools.len()), (2, 1));
    assert_near(blocked.plan.rest.too_deep, (4.0 - PI) * (64.0 - 9.0), 1e-6);
    assert_eq!([0, 1].map(|cutter| clear.least_stickout(cutter.into())), [28.0, 3.0]);
}

#[test]
fn it_does_not_work_under_stock_that_still_stands() {
    // Only a thinner cutter can take the step, and that runs later.
    let answer = low_pocket(30.0, &[Cutter::new(4.0)]);
    let in_pocket = answer.plan.operations.iter().filter(|one| one.feature() == Some(1.into()));
    let diameters = in_pocket.map(|one| answer.plan.tools[one.tool].cutter.diameter);
    assert_eq!(diameters.collect::<Vec<_>>(), [4.0]);
    assert!(low_pocket(30.0, &[]).plan.tools.is_empty());
}
