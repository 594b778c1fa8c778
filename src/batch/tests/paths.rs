//! Choosing by paths, and with holders.

use super::*;
use crate::cutter::{Assembly, Choice, Feeds, Segment};
use crate::fixtures::step_text::StepText;
use crate::fixtures::terraces::{Outline, Terrace};
use crate::fixtures::turned::Cavity;
use crate::geometry::Point;
use crate::part::SetupId;
use crate::plan::{Input, Plan, best_plan};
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
        assert_eq!(best.plan.gap, None, "seed {seed}");
        let mut least = f64::INFINITY;
        for bits in (1..32_u32).filter(|bits| bits.count_ones() as usize <= magazine.unwrap_or(5)) {
            let plan = with_only(&best, bits);
            if plan.rest.forced_out <= 0.05 {
                least = least.min(plan.total_time());
            }
            // The time that was chosen by is that of the real program, but for the rapids between
            // pockets that other cutters make: 0.02 min across the plate, and a third pocket.
            let part = best.batch.part_at(0.into()).unwrap().input();
            let runs = plan.program(&best.problem(), part, SetupId::FIRST).runs;
            let changes = runs.iter().filter(|run| !run.1.is_empty()).count() as f64;
            let moving =
                runs.iter().map(|run| TimeBreakdown::of(&run.1, &best.settings.machine).total());
            let changing = changes * best.settings.machine.tool_change / 60.0;
            assert_near(plan.times().cutting, moving.sum::<f64>() + changing, 0.03 * changes);
        }
        assert_near(best.plan.total_time(), least, 1e-9);
    }
}

/// The plan if the cutters with a set bit are forced in, and the others out.
fn with_only(answer: &Answer, bits: u32) -> Plan {
    let mut cutters = answer.batch.cutters.clone();
    for (index, cutter) in cutters.iter_mut().enumerate() {
        cutter.choice = if bits >> index & 1 == 1 { Choice::ForcedIn } else { Choice::ForcedOut };
    }
    best_plan(&Input { cutters: &cutters, ..answer.batch.input() }, &answer.settings).unwrap().1
}

#[test]
fn few_pairs_of_cutters_are_timed_and_a_plan_does_not_depend_on_those_timed_before() {
    let mut job = Job::samples();
    job.entries.truncate(1);
    (job.settings.model, job.settings.loading_time) = (TimeModel::Paths, 1000.0);
    let first = answer(&job);
    let part = first.batch.part_at(0.into()).unwrap().input();
    let times = part.paths.times(part.sliced, &part.paths.geometry(first.problem().tooling(part)));
    let zones = times.cavities.iter().flat_map(|cavity| &cavity.zones);
    let pairs: usize = zones.map(|zone| zone.tools.len() * (zone.tools.len() + 1) / 2).sum();
    let made = part.paths.times_made();
    assert!(made > 1 && 2 * made < pairs, "{made} of {pairs}");

    let again = |settings: &Settings| {
        Answer::new(first.batch.clone(), settings.clone(), Progress::unwatched()).unwrap().plan
    };
    assert_eq!(again(&job.settings).total_time(), first.plan.total_time());
    assert_eq!(part.paths.times_made(), made);

    job.settings.loading_time = 0.01;
    let (second, afresh) = (again(&job.settings), answer(&job).plan);
    assert!(second.tools.len() > first.plan.tools.len());
    assert_eq!(second.total_time(), afresh.total_time());
}

/// Ø25 clears quickly in thin passes, and Ø10 goes deep in one.
fn skimmer_and_plunger() -> Job {
    let cutter = |diameter, stepdown, stepover| Cutter {
        feeds: Feeds {
            stepdown: Some(stepdown),
            stepover: Some(stepover),
            ..Feeds::with_feed(2000.0)
        },
        ..Cutter::new(diameter)
    };
    let settings = Settings { model: TimeModel::Paths, loading_time: 0.01, ..Settings::default() };
    Job {
        cutters: vec![cutter(25.0, 1.0, 12.0), cutter(10.0, 15.0, 4.0)].into(),
        settings,
        ..Job::default()
    }
}

/// The diameters that work on each feature, from the highest floor down.
fn diameters_by_feature(answer: &Answer) -> Vec<Vec<f64>> {
    let mut diameters = vec![Vec::new(); 2];
    for operation in &answer.plan.operations {
        diameters[operation.feature().unwrap().index()]
            .push(answer.plan.tools[operation.tool].cutter.diameter);
    }
    diameters
}

/// A pocket with another in its floor, each with its depth, in a block 40 high.
fn nested(outer: (&Outline, f64), inner: (&Outline, f64)) -> String {
    step_text::of_terraces(&[
        terrace(40.0, &rectangle([0.0, 0.0], [220.0, 160.0], 0.0), &[outer.0]),
        terrace(40.0 - outer.1, outer.0, &[inner.0]),
        terrace(40.0 - inner.1, inner.0, &[]),
    ])
}

#[test]
fn each_feature_uses_only_the_cutters_that_pay_there() {
    let (wide, well) = (rectangle([10.0, 10.0], [210.0, 150.0], 15.0), circle(110.0, 80.0, 40.0));
    let answer = answer_for_text(&nested((&wide, 1.0), (&well, 31.0)), skimmer_and_plunger());
    assert_eq!(diameters_by_feature(&answer), [[25.0], [10.0]]);
}

#[test]
fn a_cutter_does_not_start_under_stock_that_a_later_one_would_remove() {
    // Alone, the deep pocket would take Ø10 and the shallow one in its floor Ø25, which runs first.
    let [deep, shallow] =
        [10.0, 14.0].map(|at| rectangle([at, at], [220.0 - at, 160.0 - at], 15.0));
    let alone = |pocket: &Outline, depth: f64| {
        let block = terrace(40.0, &rectangle([0.0, 0.0], [220.0, 160.0], 0.0), &[pocket]);
        let text = step_text::of_terraces(&[block, terrace(40.0 - depth, pocket, &[])]);
        diameters_by_feature(&answer_for_text(&text, skimmer_and_plunger())).remove(0)
    };
    assert_eq!([alone(&deep, 15.0), alone(&shallow, 1.0)], [[10.0], [25.0]]);
    let answer = answer_for_text(&nested((&deep, 15.0), (&shallow, 16.0)), skimmer_and_plunger());
    assert_eq!((diameters_by_feature(&answer), answer.plan.gap), (vec![vec![10.0]; 2], None));
}

#[test]
fn the_chords_of_a_round_wall_do_not_count_as_metal_that_the_moves_miss() {
    const HEIGHT: f64 = 30.0;
    let round = [2.0, 2.6, 3.2, 4.0, 5.0].map(|diameter| (circle(10.0, 10.0, diameter), diameter));
    // The four corners of a rounded bar make up those of one pin.
    let bars = [([5.0, 2.6], 2.4), ([6.0, 6.0], 2.0)]
        .map(|(size, diameter)| (rectangle([0.0, 0.0], size, diameter / 2.0), diameter));
    for (outline, diameter) in round.into_iter().chain(bars) {
        let pin = [terrace(HEIGHT, &outline, &[])];
        let job = Job {
            cutters: vec![Cutter::new(12.0)].into(),
            settings: Settings { model: TimeModel::Paths, ..Settings::default() },
            ..Job::default()
        };
        let answer = answer_for_text(&step_text::of_terraces(&pin), job);
        let corners = (1.0 - std::f64::consts::FRAC_PI_4) * diameter.powi(2) * HEIGHT;
        assert_near(answer.accounts.raw[0].milled, corners, 1e-3);
    }
}

/// The plan for a funnel from Ø40 down to Ø5, beside a pocket whose corners have this radius.
fn funnel_and_pocket(radius: f64, depth: f64) -> Answer {
    let profile = vec![[20.0, 30.0, 0.0], [2.5, 20.0, 0.0], [0.0, 20.0, 0.0]];
    let funnel = Cavity { centre: Point::splat(30.0), profile };
    let pocket = rectangle([60.0, 10.0], [90.0, 50.0], radius);
    let block = [
        terrace(30.0, &rectangle([0.0, 0.0], [100.0, 60.0], 0.0), &[&pocket]),
        terrace(30.0 - depth, &pocket, &[]),
    ];
    let text = StepText::default().single_part(|text| text.with_cavities(&block, &[funnel]));
    let short = Cutter { reach: Some(4.0), ..Cutter::new(3.0) };
    let job = Job {
        cutters: vec![Cutter::new(10.0), Cutter::new(4.0), short].into(),
        settings: Settings { model: TimeModel::Paths, ..Settings::default() },
        ..Job::default()
    };
    answer_for_text(&text, job)
}

#[test]
fn a_cutter_that_the_walls_need_anyway_roughs_the_slopes_too() {
    let deepest = |answer: &Answer, diameter: f64| {
        let operations = answer.plan.operations.iter();
        let own = operations.filter(|one| answer.plan.tools[one.tool].cutter.diameter == diameter);
        own.map(|operation| operation.depth).reduce(f64::max)
    };
    // Ø10 alone roughs the funnel well enough, although it stops above the floor.
    let round = funnel_and_pocket(5.0, 6.0);
    assert_eq!(deepest(&round, 4.0), None);
    assert!(deepest(&round, 10.0).unwrap() <= 10.0 * (40.0 - 10.0) / (40.0 - 5.0));
    assert_near(deepest(&funnel_and_pocket(2.0, 6.0), 4.0).unwrap(), 10.0, 1e-6);
    // This pocket needs Ø3, which is too short for the bottom of the funnel. That is no reason to load Ø4.
    let shallow = funnel_and_pocket(1.5, 3.0);
    assert_eq!([deepest(&shallow, 4.0), deepest(&shallow, 3.0)], [None, Some(3.0)]);
}

#[test]
fn a_loaded_cutter_is_not_called_where_it_saves_less_than_its_tool_change() {
    let (wide, well) = (rectangle([10.0, 10.0], [210.0, 150.0], 15.0), circle(110.0, 80.0, 20.0));
    let mut job = skimmer_and_plunger();
    job.cutters.raw[0].choice = Choice::ForcedIn;
    // Only Ø10 fits the well. It skims 28,000 mm² in passes 4 wide at 2,000 mm/min, which is under 5 minutes.
    job.settings.machine.tool_change = 300.0;
    let answer = answer_for_text(&nested((&wide, 1.0), (&well, 31.0)), job);
    assert_eq!(diameters_by_feature(&answer), [[10.0], [10.0]]);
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

#[test]
fn a_cutter_is_loaded_to_clear_the_way_for_a_holder() {
    // Ø16 is slow to load, and the long Ø4 could take the step. But only the short Ø6 is left for the
    // pocket's corners then, and it needs the step to be gone first.
    let slow = Cutter { loading_time: Some(100.0), ..Cutter::new(16.0) };
    let answer = low_pocket(30.0, &[slow, Cutter { reach: Some(25.0), ..Cutter::new(4.0) }]);
    let diameters: Vec<_> = answer.plan.tools.iter().map(|tool| tool.cutter.diameter).collect();
    assert_eq!((diameters, answer.plan.rest.too_deep), (vec![16.0, 6.0], 0.0));
}

#[test]
fn cancelled_paths_give_no_plan_and_finished_ones_are_all_counted() {
    let pocket = rectangle([20.0, 20.0], [80.0, 60.0], 4.0);
    let text = step_text::of_terraces(&[
        terrace(20.0, &rectangle([0.0, 0.0], [100.0, 80.0], 0.0), &[&pocket]),
        terrace(12.0, &pocket, &[]),
    ]);
    let by_area = answer_for_text(&text, Job::default());
    let by_paths = Settings { model: TimeModel::Paths, ..by_area.settings.clone() };
    let plan = |progress: &Progress| Answer::new(by_area.batch.clone(), by_paths.clone(), progress);
    let cancelled = cancelled();
    assert!(matches!(plan(&cancelled), Err(crate::plan::NoPlan::Cancelled)));
    assert!(by_area.path_check(&cancelled).is_none());
    // The second time, the paths are cached.
    for progress in [Progress::default(), Progress::default()] {
        assert!(plan(&progress).is_ok());
        assert_eq!(progress.fraction(), 1.0);
    }
}
