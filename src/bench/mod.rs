//! The benchmark.

mod frames;
mod parts;
mod solver;

use std::f64::consts::PI;
use std::hint::black_box;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::batch::{Answer, Batch, Cache};
use crate::coverage::{VoidCoverage, cover};
use crate::cutter::Cutter;
use crate::fixtures::terraces::{circle, rectangle};
use crate::fixtures::{self, pockets, step_text};
use crate::geometry::Region;
use crate::geometry::approximate::opened_area;
use crate::job::{Entry, Job, Source};
use crate::part::{Part, Void, Workholding};
use crate::plan::{Problem, Settings, TimeModel, magazine, solve_demands};
use crate::progress::Progress;

const DIAMETERS: [f64; 10] = [25.0, 20.0, 16.0, 12.0, 10.0, 8.0, 6.0, 5.0, 4.0, 3.0];
/// Each figure is the median of at least this many runs, which take at least `MIN_DURATION` in all.
const MIN_RUNS: usize = 5;
const MIN_DURATION: Duration = Duration::from_millis(330);

/// Times each stage on generated parts, and prints the figures. Words on the command line choose among the tables.
pub fn run() {
    let words: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let is_chosen = |table: &str| words.is_empty() || words.iter().any(|word| word == table);
    println!("Median times in ms, on {} threads.\n", rayon::current_num_threads());
    let [small, large] = [40, 400].map(|count| step_text::of_terraces(&parts::plate(count)));
    if is_chosen("stages") {
        all_stages(&small, &large);
    }
    if is_chosen("paper") {
        against_the_paper(&small);
    }
    if is_chosen("paths") {
        paths(&small, &large);
    }
    if is_chosen("solver") {
        solver::end_mills();
        if let Err(error) = solver::whole_list() {
            println!("  no temporary file could be written: {error}");
        }
    }
    if is_chosen("magazine") {
        magazine();
    }
    if is_chosen("frames") {
        frames::run("400 pockets", &large);
        frames::run("400 with terraces", &parts::terraced_pockets(400));
    }
}

/// `small` and `large` are the plates of 40 and 400 pockets.
fn all_stages(small: &str, large: &str) {
    compare("Plate of pockets", ["40", "400"], small, large);
    let [coarse, fine] = [1000, 10_000].map(|sides| parts::pocket(&parts::flower(sides)));
    compare("One pocket, divided finer", ["1,000", "10,000"], &coarse, &fine);
    let [short, long] = [1000, 10_000].map(|sides| parts::pocket(&parts::scallops(sides)));
    compare("One pocket, made longer", ["1,000", "10,000"], &short, &long);
    type Shape = fn(usize) -> String;
    let shapes: [(&str, Shape); 5] = [
        ("Bosses with bores", parts::boss_bores),
        ("Drill points", parts::drill_points),
        ("Islands of many heights", parts::island_heights),
        ("Pockets of many depths", parts::pocket_depths),
        ("Pockets with terraces", parts::terraced_pockets),
    ];
    for (name, shape) in shapes {
        compare(name, ["100", "1,000"], &shape(100), &shape(1000));
    }
}

fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

/// The median time of `work`, in ms.
fn time<T>(mut work: impl FnMut() -> T) -> f64 {
    time_on(|| (), |()| work())
}

/// The same for work that keeps results in its input, and so needs a fresh one each time.
fn time_on<I, T>(mut input: impl FnMut() -> I, mut work: impl FnMut(&I) -> T) -> f64 {
    let begun = Instant::now();
    let mut times = Vec::new();
    while times.len() < MIN_RUNS || begun.elapsed() < MIN_DURATION {
        let input = input();
        let since = Instant::now();
        let result = black_box(work(&input));
        times.push(since.elapsed().as_secs_f64() * 1e3);
        drop(result);
    }
    median(times)
}

/// Writes the text to a temporary file, and runs `work` on its path.
fn with_file<T>(text: &str, work: impl FnOnce(&Path) -> T) -> Option<T> {
    let folder = tempfile::tempdir().ok()?;
    let path = folder.path().join("plate.step");
    std::fs::write(&path, text).ok().map(|()| work(&path))
}

fn job_for(path: &Path, diameters: &[f64], settings: Settings) -> Job {
    Job {
        entries: oxc_index::index_vec![Entry::new(Source::File(path.to_owned()))],
        cutters: diameters.iter().copied().map(Cutter::new).collect(),
        settings,
        ..Job::default()
    }
}

/// Reads, slices and measures the job's parts, with nothing cached.
fn measure(job: &Job) -> Arc<Batch> {
    Arc::new(Cache::default().measure(job, Progress::unwatched()))
}

/// The times of reading, slicing, coverage, selection, and all of them together.
fn stages(text: &str) -> Option<[f64; 5]> {
    let body = fixtures::body(text);
    let slice = || Part::new(&body, &Workholding::default().into()).ok();
    with_file(text, |path| {
        let job = job_for(path, &DIAMETERS, Settings::default());
        let batch = measure(&job);
        let problem =
            Problem { cutters: &batch.cutters, demands: &batch.demands, settings: &job.settings };
        [
            time(|| fixtures::body(text)),
            time(slice),
            time_on(slice, |part| part.as_ref().map(|part| cover(part, &DIAMETERS))),
            time(|| solve_demands(&problem)),
            time(|| Answer::new(measure(&job), job.settings.clone(), Progress::unwatched())),
        ]
    })
}

/// Prints the times of each stage for a small and a large part, under the headings in `sizes`.
fn compare(title: &str, sizes: [&str; 2], small: &str, large: &str) {
    let [few, many] = sizes;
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

/// The time from the file to the plan or, with a single cutter, to its moves. Each run starts
/// from the file, because an answer keeps the passes that it has made.
fn time_paths(text: &str, model: TimeModel, diameters: &[f64]) -> Option<f64> {
    with_file(text, |path| {
        let job = job_for(path, diameters, Settings { model, ..Settings::default() });
        let plan = || Answer::new(measure(&job), job.settings.clone(), Progress::unwatched());
        match diameters {
            [_] => time(|| plan().map(|answer| answer.program(0.into(), 0.into()))),
            _ => time(plan),
        }
    })
}

fn paths(small: &str, large: &str) {
    println!("{:<30}{:>10}{:>10}{:>10}", "Tool paths, by pockets", "40", "400", "ratio");
    for (name, model, diameters) in [
        ("ten cutters by area", TimeModel::Area, &DIAMETERS[..]),
        ("ten cutters by paths", TimeModel::Paths, &DIAMETERS),
        ("file to the moves of Ø6", TimeModel::Area, &[6.0]),
    ] {
        let [few, many] =
            [small, large].map(|text| time_paths(text, model, diameters).unwrap_or(f64::NAN));
        println!("  {name:<28}{few:>10.2}{many:>10.2}{:>10.1}", many / few);
    }
    println!();
}

/// A pocket's coverable area by the exact method, summed over the diameters.
fn exact_area(pocket: &Region, diameters: &[f64]) -> f64 {
    let void = Void::new(pocket.clone(), false);
    diameters
        .iter()
        .map(|&diameter| pocket.area() - VoidCoverage::new(&void, diameter).rest.area())
        .sum()
}

/// The same sum by the paper's method, which offsets polygons with a slightly smaller cutter.
fn paper_area(pocket: &Region, diameters: &[f64]) -> f64 {
    /// Taken off the radius, in mm. With less, flattened arcs shut out a cutter that fits exactly.
    const EPSILON: f64 = 0.015;
    diameters.iter().map(|diameter| opened_area(pocket, diameter / 2.0 - EPSILON, 0.01)).sum()
}

/// Compares the speed and the error of the exact method with the paper's.
fn against_the_paper(plate: &str) {
    let part = fixtures::part(plate, Workholding::default());
    let [exact, paper] = [exact_area, paper_area].map(|method| {
        time(|| part.levels.iter().map(|level| method(&level.target, &DIAMETERS)).sum::<f64>())
    });
    println!("{:<30}{:>10}{:>10}{:>10}", "Coverage, on one thread", "exact", "paper", "ratio");
    println!("  {:<28}{exact:>10.2}{paper:>10.2}{:>10.1}", "40 pockets, 10 cutters", paper / exact);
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
            (exact_area(&pocket, &[diameter]) - area).abs(),
            (paper_area(&pocket, &[diameter]) - area).abs()
        );
    }
    println!();
}

/// A setup with 4 to 10 of 80 tools, which include the first `shared`.
fn random_setup(random: &mut fastrand::Rng, shared: usize) -> magazine::SetupTools {
    let unshared = random.usize(4..=10) - shared;
    let tools = (0..shared).chain(random.choose_multiple(shared..80, unshared)).collect();
    magazine::SetupTools { tools, follows_previous: false }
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
        let setups: Vec<_> = (0..50).map(|_| random_setup(&mut random, shared)).collect();
        let schedule = magazine::Schedule::new(&setups, &[], 12);
        println!(
            "  {name:<38}{:>10.2}{:>10}{:>10}",
            time(|| magazine::Schedule::new(&setups, &[], 12)),
            schedule.loadings(),
            schedule.least_loadings
        );
    }
    println!();
}
