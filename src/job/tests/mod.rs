mod choosing;

use std::f64::consts::PI;
use std::path::PathBuf;
use std::sync::Arc;

use super::*;
use crate::fixtures::terraces::{circle, rectangle, terrace};
use crate::fixtures::{assert_near, step_text};
use crate::geometry::Point3;
use crate::part::{Stock, Up};
use crate::plan::{Choice, FeedPreset, Feeds, Machining, Material, TimeModel};

/// A plate with a pocket 60 by 40 whose corners have this radius, and a Ø6 hole.
pub fn write_plate(path: &Path, radius: f64) -> PathBuf {
    let pocket = rectangle([10.0, 10.0], [70.0, 50.0], radius);
    let terraces = [
        terrace(
            10.0,
            &rectangle([0.0, 0.0], [90.0, 60.0], 0.0),
            &[&pocket, &circle(80.0, 30.0, 6.0)],
        ),
        terrace(2.0, &pocket, &[]),
    ];
    std::fs::write(path, step_text::of_terraces(&terraces)).unwrap();
    path.to_owned()
}

pub fn answer(job: &Job) -> Answer {
    Answer::new(Arc::new(Cache::default().measure(job, &Progress::default())), job.settings.clone())
        .unwrap()
}

/// The answer for a job whose only part is this STEP text.
pub fn answer_for_text(text: &str, job: Job) -> Answer {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plate.step");
    std::fs::write(&path, text).unwrap();
    answer(&Job { entries: vec![Entry::new(Source::File(path))], ..job })
}

fn job_of(paths: &[PathBuf]) -> Job {
    Job {
        entries: paths.iter().cloned().map(Source::File).map(Entry::new).collect(),
        ..Job::default()
    }
}

#[test]
fn the_samples_show_the_papers_effects() {
    let mut job = Job::samples();
    let shared = answer(&job);
    let [together, pooled, separate] =
        [shared.comparison.shared, shared.comparison.pooled, shared.comparison.separate]
            .map(|times| times.total());
    assert!(together < pooled && pooled < separate);
    assert!(shared.batch.included().all(|(_, part)| part.warning_count() == 0));
    job.settings.loading_time = 2.0;
    assert!(answer(&job).plan.steps.len() > shared.plan.steps.len());
}

#[test]
fn the_plan_costs_what_the_area_model_says() {
    let folder = tempfile::tempdir().unwrap();
    let mut job = job_of(&[write_plate(&folder.path().join("plate.step"), 3.0)]);
    job.entries[0].quantity = 50;
    job.cutters = [6.0, 20.0].map(Cutter::new).into();
    let covered = |radius: f64| 50.0 * (2400.0 - (4.0 - PI) * radius * radius);
    assert_near(
        answer(&job).plan.total_time,
        20.0 + 0.005 * (covered(10.0) / 10.0 + (covered(3.0) - covered(10.0)) / 3.0),
        1e-6,
    );
    job.entries[0].milled_holes.push(6.0);
    assert_near(
        answer(&job).plan.steps[1].area,
        covered(3.0) - covered(10.0) + 50.0 * 9.0 * PI,
        1e-4,
    );
}

#[test]
fn a_change_recomputes_only_what_it_touches() {
    let (mut job, mut cache) = (Job::samples(), Cache::default());
    let sliced = |batch: &Batch, place: usize| batch.part_at(place).unwrap().sliced.clone();
    let before = cache.measure(&job, &Progress::default());
    let covered = sliced(&before, 0).coverage(&[8.0]).remove(0);
    job.entries[1].setup.stock = Stock::Outline;
    job.cutters.push(Cutter::new(7.0));
    let after = cache.measure(&job, &Progress::default());
    assert!(
        Arc::ptr_eq(&sliced(&before, 0), &sliced(&after, 0))
            && Arc::ptr_eq(&covered, &sliced(&after, 0).coverage(&[8.0])[0])
    );
    assert!(
        !Arc::ptr_eq(&sliced(&before, 1), &sliced(&after, 1))
            && Arc::ptr_eq(&sliced(&before, 1).body, &sliced(&after, 1).body)
    );
}

#[test]
fn cancelling_keeps_the_parts_that_are_done() {
    let (mut job, mut cache) = (Job::samples(), Cache::default());
    let last = job.entries.pop().unwrap();
    cache.measure(&job, &Progress::default());
    job.entries.push(last);
    let batch = cache.measure(&job, &Progress { stop: true.into(), ..Progress::default() });
    assert_eq!(batch.included().count(), 3);
    assert_eq!(
        batch.errors().map(ToString::to_string).collect::<Vec<_>>(),
        ["sample sensor_housing: reading was cancelled"]
    );
}

#[test]
fn cancelled_slicing_waits_for_a_reload() {
    let (mut job, mut cache) = (Job::samples(), Cache::default());
    cache.measure(&job, &Progress::default());
    job.entries[0].setup.stock = Stock::Outline;
    cache.measure(&job, &Progress { stop: true.into(), ..Progress::default() });
    assert_eq!(cache.measure(&job, &Progress::default()).included().count(), 3);
    cache.forget(&job.entries[0].source);
    assert_eq!(cache.measure(&job, &Progress::default()).included().count(), 4);
}

#[test]
fn a_changed_file_is_noticed_and_read_again_on_request() {
    let folder = tempfile::tempdir().unwrap();
    let path = write_plate(&folder.path().join("plate.step"), 3.0);
    let (job, mut cache) = (job_of(std::slice::from_ref(&path)), Cache::default());
    let batch = cache.measure(&job, &Progress::default());
    assert_eq!(batch.changed_files(), []);
    write_plate(&path, 0.0);
    std::fs::File::options()
        .write(true)
        .open(&path)
        .unwrap()
        .set_modified(std::time::UNIX_EPOCH)
        .unwrap();
    assert_eq!(batch.changed_files(), [Source::File(path)]);
    cache.forget(&job.entries[0].source);
    assert_near(
        cache.measure(&job, &Progress::default()).part_at(0).unwrap().sliced.part.slabs[0].area,
        2400.0,
        1e-9,
    );
}

/// What tests/data/version1.cutset says, with every field off its default.
fn version_1_job(folder: &Path) -> Job {
    let setup =
        Setup { up: Up::Along(Point3::new(0.0, 0.6, 0.8)), stock: Stock::Outline, flip: true };
    let material =
        Material { name: "Brass".into(), speed: 150.0, chip_load_ratio: 0.007, flutes: 2 };
    let machining = Machining {
        material,
        spindle_limit: 8000.0,
        stepover: 0.3,
        stepdown: 0.8,
        tool_life: Some(90.0),
    };
    let rougher = Cutter {
        name: "Rougher".into(),
        number: Some(4),
        diameter: 12.0,
        flute_length: Some(26.0),
        reach: Some(35.0),
        flutes: Some(3),
        feeds: Feeds {
            feed: Some(900.0),
            spindle_speed: Some(6000.0),
            chip_load: Some(0.05),
            stepdown: Some(5.0),
            stepover: Some(4.0),
        },
        presets: Vec::new(),
        chosen_preset: None,
        tool_life: Some(45.0),
        loading_time: Some(3.0),
        loaded: true,
        choice: Choice::ForcedIn,
    };
    Job {
        entries: vec![
            Entry {
                bodies: Bodies::Only,
                quantity: 3,
                setup: Setup { stock: Stock::Box { margin: 1.5 }, ..Setup::default() },
                milled_holes: vec![9.0],
                ..Entry::new(Source::Sample(0))
            },
            Entry {
                bodies: Bodies::Named("jaw".into()),
                quantity: 2,
                is_included: false,
                setup,
                ..Entry::new(Source::File(folder.join("parts/vice.step")))
            },
        ],
        cutters: vec![
            rougher,
            Cutter { choice: Choice::ForcedOut, ..Cutter::new(10.0) },
            Cutter::new(4.0),
        ],
        settings: Settings {
            loading_time: 7.5,
            k: 0.002,
            finish_allowance: 0.1,
            corner_radius: 0.0,
            magazine: Some(6),
            model: TimeModel::Feeds,
            machining,
        },
        drill_up_to: 10.0,
        terrace: 1.0,
    }
}

#[test]
fn a_version_1_job_opens_whole() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").canonicalize().unwrap();
    assert_eq!(Job::open(&folder.join("version1.cutset")).unwrap(), version_1_job(&folder));
}

fn version_2_job(folder: &Path) -> Job {
    let mut job = Job { terrace: 0.4, ..version_1_job(folder) };
    job.settings.corner_radius = 2.5;
    job
}

#[test]
fn a_version_2_job_opens_whole() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").canonicalize().unwrap();
    assert_eq!(Job::open(&folder.join("version2.cutset")).unwrap(), version_2_job(&folder));
}

#[test]
fn a_version_3_job_opens_whole_and_saves_the_same() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").canonicalize().unwrap();
    let mut expected = version_2_job(&folder);
    let feeds = Feeds {
        feed: Some(300.0),
        spindle_speed: Some(4000.0),
        chip_load: Some(0.02),
        stepdown: Some(1.0),
        stepover: Some(1.5),
    };
    expected.cutters[2].presets = vec![FeedPreset { name: "Steel".into(), feeds }];
    expected.cutters[2].chosen_preset = Some("Steel".into());
    assert_eq!(Job::open(&folder.join("version3.cutset")).unwrap(), expected);
    let elsewhere = tempfile::tempdir().unwrap();
    let path = elsewhere.path().join("job.cutset");
    expected.save(&path, &Inputs::default()).unwrap();
    assert_eq!(Job::open(&path).unwrap(), expected);
}

#[test]
fn a_saved_job_reopens_the_same_even_after_its_folder_has_moved() {
    let root = tempfile::tempdir().unwrap();
    let [old, new] = ["old", "new"].map(|name| root.path().canonicalize().unwrap().join(name));
    std::fs::create_dir_all(old.join("jobs")).unwrap();
    version_1_job(&old).save(&old.join("jobs/week.cutset"), &Inputs::default()).unwrap();
    std::fs::rename(&old, &new).unwrap();
    let reopened = Job::open(&new.join("jobs/week.cutset")).unwrap();
    assert_eq!(reopened, version_1_job(&new));
    assert_eq!(answer(&reopened).plan, answer(&version_1_job(&old)).plan);
}

#[test]
fn a_moved_part_is_found_with_its_settings() {
    let folder = tempfile::tempdir().unwrap();
    let mut job = job_of(&[folder.path().join("gone/plate.step")]);
    job.entries[0].quantity = 7;
    assert!(
        answer(&job).batch.errors().all(PartError::is_missing)
            && answer(&job).warnings(Default::default())[0].contains("plate.step")
    );
    write_plate(&folder.path().join("plate.step"), 3.0);
    job.find_missing_in(folder.path());
    assert_eq!(answer(&job).batch.demands[0].quantity, 7);
}

#[test]
fn jobs_that_cannot_be_opened_say_why() {
    let folder = tempfile::tempdir().unwrap();
    let (path, good) =
        (folder.path().join("job.cutset"), include_str!("../../../tests/data/version1.cutset"));
    for (text, expected) in [
        (
            good.replace("\"version\": 1", "\"version\": 99, \"more\": []"),
            "version 99, saved by a newer cutset",
        ),
        (good[..300].to_owned(), "damaged"),
        (good.replace("\"quantity\"", "\"quantitty\""), "unknown field `quantitty`"),
        (good.replace("\"margin\"", "\"margin\": 1, \"marge\""), "unknown field `marge`"),
        (good.replace("\"format\"", "\"fromat\""), "unknown field `fromat`"),
        (good.replace("12.0", "-12.0"), "cutter 1"),
        ("{\"data\": [], \"version\": 18}".into(), "not a cutset job"),
    ] {
        std::fs::write(&path, text).unwrap();
        let error = Job::open(&path).unwrap_err().to_string();
        assert!(error.contains("job.cutset") && error.contains(expected), "{error}");
    }
}

#[test]
fn an_entry_for_a_model_of_two_shells_plans_both() {
    let mut text = step_text::StepText::default();
    let shells = [0.0, 50.0].map(|x| {
        let faces =
            text.terraces(&[terrace(5.0, &rectangle([x, 0.0], [x + 20.0, 20.0], 2.0), &[])]);
        text.shell(&faces)
    });
    let model = text.add(format!("SHELL_BASED_SURFACE_MODEL('',({}))", shells.join(",")));
    text.product("pair", &[model]);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("pair.step");
    std::fs::write(&path, text.finish()).unwrap();
    let entry = Entry { bodies: Bodies::Only, quantity: 3, ..Entry::new(Source::File(path)) };
    let batch = answer(&Job { entries: vec![entry], ..Job::default() }).batch;
    assert_eq!(batch.included().map(|(_, part)| part.entry.quantity).collect::<Vec<_>>(), [3, 3]);
}
