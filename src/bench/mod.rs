//! The benchmark.

mod frames;
mod parts;

use std::f64::consts::PI;
use std::hint::black_box;
use std::sync::Arc;
use std::time::Instant;

use crate::batch::{Answer, Cache, Progress};
use crate::coverage::{Reach, cover};
use crate::cutter::{Cutter, Feeds};
use crate::fixtures::terraces::{Outline, circle, rectangle, terrace};
use crate::fixtures::{self, pockets, step_text};
use crate::geometry::Region;
use crate::geometry::approximate::opened_area;
use crate::job::{Entry, Job, Source};
use crate::part::{Part, Void, Workholding};
use crate::plan::{Demand, Problem, Settings, TimeModel, magazine, select};

const DIAMETERS: [f64; 10] = [25.0, 20.0, 16.0, 12.0, 10.0, 8.0, 6.0, 5.0, 4.0, 3.0];

/// Times each stage on generated parts, and prints the figures.
pub fn run() {
    println!("Median times in ms, on {} threads.\n", rayon::current_num_threads());
    let [small, large] = [40, 400].map(|count| step_text::of_terraces(&parts::plate(count)));
    compare(("Plate of pockets", "40", "400"), &small, &large);
    let pocket = |outline: Outline| {
        let around = pockets::region(std::slice::from_ref(&outline)).bounds().grown(5.0);
        step_text::of_terraces(&[
            terrace(10.0, &rectangle(around.min.into(), around.max.into(), 0.0), &[&outline]),
            terrace(4.0, &outline, &[]),
        ])
    };
    compare(
        ("One pocket, divided finer", "1,000", "10,000"),
        &pocket(parts::flower(1000)),
        &pocket(parts::flower(10_000)),
    );
    compare(
        ("One pocket, made longer", "1,000", "10,000"),
        &pocket(parts::scallops(1000)),
        &pocket(parts::scallops(10_000)),
    );
    type Shape = fn(usize) -> String;
    let shapes: [(&str, Shape); 5] = [
        ("Bosses with bores", parts::boss_bores),
        ("Drill points", parts::drill_points),
        ("Islands of many heights", parts::island_heights),
        ("Pockets of many depths", parts::pocket_depths),
        ("Pockets with terraces", parts::terraced_pockets),
    ];
    for (name, shape) in shapes {
        compare((name, "100", "1,000"), &shape(100), &shape(1000));
    }
    against_the_paper(&small);
    paths(&small, &large);
    selection();
    magazine();
    frames::run("400 pockets", &large);
    frames::run("400 with terraces", &parts::terraced_pockets(400));
}

fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

/// The median of at least five runs and a third of a second, in ms.
fn time<T>(mut work: impl FnMut() -> T) -> f64 {
    let (begun, mut times) = (Instant::now(), Vec::new());
    while times.len() < 5 || begun.elapsed().as_millis() < 330 {
        let since = Instant::now();
        let result = black_box(work());
        times.push(since.elapsed().as_secs_f64() * 1e3);
        drop(result);
    }
    median(times)
}

/// Runs `work` with the text in a file.
fn with_file<T>(text: &str, work: impl FnOnce(&std::path::Path) -> T) -> Option<T> {
    let folder = tempfile::tempdir().ok()?;
    let path = folder.path().join("plate.step");
    std::fs::write(&path, text).ok().map(|()| work(&path))
}

fn stages(text: &str) -> Option<[f64; 5]> {
    let body = fixtures::body(text);
    let part = fixtures::part(text, Workholding::default());
    with_file(text, |path| {
        let job = Job {
            entries: oxc_index::index_vec![Entry::new(Source::File(path.to_owned()))],
            cutters: DIAMETERS.into_iter().map(Cutter::new).collect(),
            ..Job::default()
        };
        let measure = || Arc::new(Cache::default().measure(&job, &Progress::default()));
        let batch = measure();
        [
            time(|| fixtures::body(text)),
            time(|| Part::new(&body, &Workholding::default().into())),
            time(|| cover(&part, &DIAMETERS)),
            time(|| {
                select(&Problem {
                    cutters: &batch.cutters,
                    demands: &batch.demands,
                    settings: &job.settings,
                })
            }),
            time(|| Answer::new(measure(), job.settings.clone())),
        ]
    })
}

fn compare((title, few, many): (&str, &str, &str), small: &str, large: &str) {
    println!("{title:<30}{few:>10}{many:>10}{:>10}", "ratio");
    let Some((small, large)) = stages(small).zip(stages(large)) else {
        return println!("  no temporary file could be written");
    };
    for (i, name) in ["reading", "slicing", "coverage, 10 cutters", "selection", "file to plan"]
        .into_iter()
        .enumerate()
    {
        println!("  {name:<28}{:>10.2}{:>10.2}{:>10.1}", small[i], large[i], large[i] / small[i]);
    }
    println!();
}

/// From the file to the plan in each model, and one cutter's moves alone.
fn paths(small: &str, large: &str) {
    println!("{:<30}{:>10}{:>10}{:>10}", "Tool paths, by pockets", "40", "400", "ratio");
    let run = |text: &str, model: TimeModel, diameters: &[f64]| {
        with_file(text, |path| {
            let entries = std::iter::once(Entry::new(Source::File(path.to_owned()))).collect();
            let settings = Settings { model, ..Settings::default() };
            let job = Job {
                entries,
                cutters: diameters.iter().copied().map(Cutter::new).collect(),
                settings,
                ..Job::default()
            };
            let answer = || {
                Answer::new(
                    Arc::new(Cache::default().measure(&job, &Progress::default())),
                    job.settings.clone(),
                )
            };
            match (diameters, answer()) {
                ([_], Ok(known)) => time(|| known.program(0.into(), 0.into())),
                _ => time(answer),
            }
        })
        .unwrap_or(f64::NAN)
    };
    for (name, model, diameters) in [
        ("ten cutters by area", TimeModel::Area, &DIAMETERS[..]),
        ("ten cutters by paths", TimeModel::Paths, &DIAMETERS),
        ("the moves of Ø6", TimeModel::Area, &[6.0]),
    ] {
        let [few, many] = [small, large].map(|text| run(text, model, diameters));
        println!("  {name:<28}{few:>10.2}{many:>10.2}{:>10.1}", many / few);
    }
    println!();
}

fn against_the_paper(plate: &str) {
    /// With less, the flattened arcs shut out a cutter that fits exactly.
    const EPSILON: f64 = 0.015;
    let exact = |pocket: &Region, diameters: &[f64]| {
        let void = Void::new(pocket.clone(), false);
        diameters
            .iter()
            .map(|&diameter| pocket.area() - Reach::new(&void, diameter).rest.area())
            .sum::<f64>()
    };
    let paper = |pocket: &Region, diameters: &[f64]| {
        diameters.iter().map(|d| opened_area(pocket, d / 2.0 - EPSILON, 0.01)).sum::<f64>()
    };
    let part = fixtures::part(plate, Workholding::default());
    let all = |method: &dyn Fn(&Region, &[f64]) -> f64| {
        time(|| part.levels.iter().map(|level| method(&level.target, &DIAMETERS)).sum::<f64>())
    };
    let (ours, theirs) = (all(&exact), all(&paper));
    println!("{:<30}{:>10}{:>10}{:>10}", "Coverage, on one thread", "exact", "paper", "ratio");
    println!("  {:<28}{ours:>10.2}{theirs:>10.2}{:>10.1}", "40 pockets, 10 cutters", theirs / ours);
    println!("  error in mm²");
    for (name, outlines, diameter, area) in [
        (
            "sharp pocket",
            vec![rectangle([0.0, 0.0], [60.0, 40.0], 0.0)],
            25.0,
            2400.0 - (4.0 - PI) * 156.25,
        ),
        ("exact slot", vec![rectangle([0.0, 0.0], [60.0, 10.0], 5.0)], 10.0, 500.0 + 25.0 * PI),
        ("exact bore", vec![circle(0.0, 0.0, 20.0)], 20.0, 100.0 * PI),
        (
            "exact ring groove",
            vec![circle(0.0, 0.0, 34.0), circle(0.0, 0.0, 26.0)],
            4.0,
            120.0 * PI,
        ),
        ("slot 0.01 too narrow", vec![rectangle([0.0, 0.0], [60.0, 9.99], 4.995)], 10.0, 0.0),
    ] {
        let pocket = pockets::region(&outlines);
        println!(
            "    {name:<26}{:>10.0e}{:>10.2}",
            (exact(&pocket, &[diameter]) - area).abs(),
            (paper(&pocket, &[diameter]) - area).abs()
        );
    }
    println!();
}

fn selection() {
    // Fractions of the golden ratio's multiples spread evenly, and are the same on every run.
    let spread = |i: usize| (i as f64 * 0.618_033_988_75).fract();
    let diameters: Vec<_> = (0..60).map(|i| 25.0 - 0.77 * f64::from(i / 2)).collect();
    let features =
        fixtures::part(&step_text::of_terraces(&parts::plate(1000)), Workholding::default());
    let coverage = cover(&features, &diameters);
    let demand = |i: usize| {
        let mut coverable: Vec<_> =
            coverage.iter().map(|cutter| cutter.covers.raw[i].area).collect();
        coverable.sort_by(f64::total_cmp);
        Demand::upright(i / 20, 1 + (i / 20 % 5) as u32, [0.0, 2.0 + 28.0 * spread(i)], coverable)
    };
    let demands = (0..1000).map(demand).collect();
    println!("{:<40}{:>10}{:>10}", "Selection: 60 cutters, 50 parts of 20", "time", "gap, %");
    for (name, has_reach, model, magazine, tool_life) in [
        ("area model", false, TimeModel::Area, None, None),
        ("with reach", true, TimeModel::Area, None, None),
        ("with reach, 5 slots", true, TimeModel::Area, Some(5), None),
        ("with reach and feeds", true, TimeModel::Feeds, None, None),
        ("with reach, feeds and tool life", true, TimeModel::Feeds, None, Some(60.0)),
    ] {
        let cutter = |(i, &diameter): (usize, &f64)| Cutter {
            reach: has_reach.then_some(diameter * if i % 2 == 0 { 2.0 } else { 5.0 }),
            feeds: Feeds::fed_at(900.0 + 1500.0 * spread(i)),
            ..Cutter::new(diameter)
        };
        let cutters = diameters.iter().enumerate().map(cutter).collect();
        let mut settings = Settings { model, magazine, ..Settings::default() };
        settings.machining.tool_life = tool_life;
        let problem = Problem { cutters: &cutters, demands: &demands, settings: &settings };
        match select(&problem) {
            Ok(plan) => println!(
                "  {name:<38}{:>10.2}{:>10.2}",
                time(|| select(&problem)),
                100.0 * plan.gap.unwrap_or(0.0) / plan.total_time()
            ),
            Err(why) => println!("  {name}: {why}"),
        }
    }
    println!();
}

fn magazine() {
    println!(
        "{:<40}{:>10}{:>10}{:>10}",
        "Order: 50 parts, 80 tools, 12 slots", "time", "loadings", "bound"
    );
    for (name, shared) in
        [("4 to 10 tools each, at random", 0), ("the same with 3 that all share", 3)]
    {
        let mut random = fastrand::Rng::with_seed(0);
        let setup = |_| {
            let own = random.usize(4..=10) - shared;
            let tools = (0..shared).chain(random.choose_multiple(shared..80, own)).collect();
            magazine::SetupTools { tools, follows: false }
        };
        let setups: Vec<_> = (0..50).map(setup).collect();
        let order = || magazine::Schedule::new(&setups, &[], 12);
        if let Ok(schedule) = order() {
            println!(
                "  {name:<38}{:>10.2}{:>10}{:>10}",
                time(order),
                schedule.loadings(),
                schedule.bound
            );
        }
    }
    println!();
}
