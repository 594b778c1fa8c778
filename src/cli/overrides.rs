//! Applies the flags to a job.

use std::path::PathBuf;

use super::Failure;
use super::arguments::{
    CutterArguments, MachineArguments, MachineKind, ModelKind, PlanArguments, PresetKind,
    SetupArguments, StockKind, TimeArguments, Typed,
};
use crate::batch::Batch;
use crate::cutter::{Choice, Cutter, Preset};
use crate::geometry::tolerance::FIT;
use crate::job::{CutterList, CutterRow, Job, Source};
use crate::library;
use crate::part::Stock;
use crate::plan::{Settings, TimeModel};
use crate::text::{Unit, parse_length};
use crate::toolpath::Machine;

/// What came of the flags, beside the changed job.
#[derive(Default)]
pub struct Applied {
    /// What was assumed, as sentences.
    pub notes: Vec<String>,
    pub library_files: Vec<PathBuf>,
}

/// Changes the job as the flags say.
pub fn apply(arguments: &PlanArguments, job: &mut Job) -> Result<Applied, Failure> {
    if let Some(folder) = &arguments.find_in {
        job.find_missing_in(folder);
    }
    setup(&arguments.setup, job)?;
    time(&arguments.time, &mut job.settings);
    machine(&arguments.machine, &mut job.settings.machine);
    job.settings.validate().map_err(|error| Failure::Usage(error.to_string()))?;
    let mut applied = cutter_list(&arguments.cutters, job)?;
    applied.notes.extend(decimal_commas("--diameters", &arguments.cutters.diameters));
    applied.notes.extend(decimal_commas("--drill-holes", &arguments.cutters.drill_holes));
    applied.notes.extend(decimal_commas("--mill-holes", &arguments.setup.mill_holes));
    single_cutters(&arguments.cutters, &mut job.cutters, &mut applied.notes)?;
    Ok(applied)
}

/// A note for each two sizes of a list that look like one with a decimal comma.
fn decimal_commas(flag: &str, sizes: &[Typed]) -> Vec<String> {
    let note = |pair: &[Typed]| {
        let (first, second) = (&pair[0], &pair[1]);
        first.text.parse::<u8>().ok()?;
        second.text.parse::<u32>().ok()?;
        let joined: f64 = format!("{}.{}", first.text, second.text).parse().ok()?;
        let is_inch_size =
            (Unit::Inch.to_mm((Unit::Inch.of_mm(joined) * 32.0).round() / 32.0) - joined).abs()
                < 0.006;
        let is_half = second.text == "5" && sizes.len() == 2 && first.mm < 5.0;
        (is_inch_size || is_half || second.text.starts_with('0') || second.mm > 50.0).then(|| {
            format!(
                "{flag} {0},{1} was read as two sizes, {0} and {1}. For one, write {joined}.",
                first.text, second.text
            )
        })
    };
    sizes.windows(2).filter_map(note).collect()
}

fn set<T>(field: &mut T, value: Option<T>) {
    if let Some(value) = value {
        *field = value;
    }
}

fn setup(arguments: &SetupArguments, job: &mut Job) -> Result<(), Failure> {
    let stock = match (arguments.stock, arguments.margin) {
        (None, None) => None,
        (Some(StockKind::Outline), None) => Some(Stock::Outline),
        (Some(StockKind::Outline), Some(_)) => {
            return Err(Failure::Usage("--margin goes with --stock box".into()));
        }
        (_, margin) => Some(Stock::Box { margin: margin.unwrap_or(0.0) }),
    };
    for entry in &mut job.entries {
        set(&mut entry.workholding.up, arguments.up);
        set(&mut entry.workholding.stock, stock);
        entry.workholding.flip |= arguments.flip;
        set(&mut entry.further, arguments.setups.clone());
        entry.milled_holes.extend(arguments.mill_holes.iter().map(|size| size.mm));
    }
    set(&mut job.settings.handling_time, arguments.handling_time);
    set(&mut job.terrace, arguments.terrace);
    set(&mut job.settings.corner_radius, arguments.corner_radius);
    set(&mut job.drill_up_to, arguments.drill_up_to);
    set(&mut job.settings.finish_allowance, arguments.finish_allowance);
    Ok(())
}

fn time(arguments: &TimeArguments, settings: &mut Settings) {
    let TimeArguments {
        loading_time,
        k,
        model,
        ref material,
        speed,
        chip_load,
        spindle_limit,
        stepover,
        stepdown,
        tool_life,
    } = *arguments;
    let implied = material.is_some()
        || [speed, chip_load, spindle_limit, stepover, stepdown, tool_life]
            .iter()
            .any(Option::is_some);
    let named = model.map(|model| match model {
        ModelKind::Area => TimeModel::Area,
        ModelKind::Feeds => TimeModel::Feeds,
        ModelKind::Paths => TimeModel::Paths,
    });
    if implied && settings.model == TimeModel::Area {
        settings.model = TimeModel::Feeds;
    }
    set(&mut settings.model, named);
    set(&mut settings.loading_time, loading_time);
    set(&mut settings.k, k);
    let machining = &mut settings.machining;
    set(&mut machining.material, material.clone());
    set(&mut machining.material.speed, speed);
    set(&mut machining.material.chip_load_ratio, chip_load);
    set(&mut machining.spindle_limit, spindle_limit);
    set(&mut machining.stepover, stepover);
    set(&mut machining.stepdown, stepdown);
    set(&mut machining.tool_life, tool_life.map(Some));
}

fn machine(arguments: &MachineArguments, machine: &mut Machine) {
    match arguments.machine {
        Some(MachineKind::Router) => *machine = Machine::router(),
        Some(MachineKind::MachiningCentre) => *machine = Machine::machining_centre(),
        None => {}
    }
    set(&mut machine.rapid, arguments.rapid);
    set(&mut machine.acceleration, arguments.acceleration);
    set(&mut machine.corner_tolerance, arguments.corner_tolerance);
    set(&mut machine.clearance, arguments.clearance);
    set(&mut machine.tool_change, arguments.tool_change);
    set(&mut machine.slot_feed, arguments.slot_feed);
    set(&mut machine.ramp_angle, arguments.ramp_angle);
}

fn cutter_list(arguments: &CutterArguments, job: &mut Job) -> Result<Applied, Failure> {
    let (mut notes, mut library_files) = (Vec::new(), Vec::new());
    job.all_tools |= arguments.all_tools;
    job.settings.drilled_sizes.extend(arguments.drill_holes.iter().map(|size| size.mm));
    if let Some(path) = &arguments.tools {
        let import = if job.all_tools { library::import_all } else { library::import };
        let library = import(path, arguments.tool_units)?;
        notes.extend(library.notes.iter().map(|note| format!("{}: {note}", path.display())));
        if !library.skipped.is_empty() {
            notes.push(format!(
                "{}: {} skipped; `cutset tools` lists them.",
                path.display(),
                library.skipped.len()
            ));
        }
        (job.cutters, library_files) = (library.cutters.into(), library.files);
    } else if let Some(preset) = arguments.preset {
        job.cutters = match preset {
            PresetKind::Metric => Preset::Metric.cutters().into(),
            PresetKind::Inch => Preset::Inch.cutters().into(),
        };
    } else if !arguments.diameters.is_empty() {
        let mut diameters: Vec<_> = arguments.diameters.iter().map(|size| size.mm).collect();
        diameters.sort_by(|a, b| b.total_cmp(a));
        diameters.dedup();
        job.cutters = diameters.into_iter().map(Cutter::new).collect();
    }
    set(&mut job.settings.magazine, arguments.magazine.map(|slots| Some(slots as usize)));
    Ok(Applied { notes, library_files })
}

/// The cutters that a flag's value names: by tool number, or by diameter.
fn named(
    cutters: &CutterList,
    flag: &str,
    wanted: &str,
    notes: &mut Vec<String>,
) -> Result<Vec<CutterRow>, Failure> {
    let number =
        wanted.trim().strip_prefix(['T', 't']).and_then(|digits| digits.parse::<u32>().ok());
    let diameter = parse_length(wanted, Unit::Millimetre).ok();
    let is_meant = |&i: &CutterRow| match number {
        Some(_) => cutters[i].number == number,
        None => {
            cutters[i].form.clears()
                && diameter.is_some_and(|diameter| (cutters[i].diameter - diameter).abs() < FIT)
        }
    };
    let places: Vec<_> = cutters.indices().filter(is_meant).collect();
    match places.len() {
        0 => return Err(Failure::Usage(format!("{flag}: the list has no cutter {wanted}"))),
        1 => {}
        count => notes
            .push(format!("{flag} {wanted} applies to {count} cutters. A tool number names one.")),
    }
    Ok(places)
}

fn single_cutters(
    arguments: &CutterArguments,
    cutters: &mut CutterList,
    notes: &mut Vec<String>,
) -> Result<(), Failure> {
    for wanted in &arguments.loaded {
        for i in named(cutters, "--loaded", wanted, notes)? {
            cutters[i].loaded = true;
        }
    }
    for (wanted, reach) in &arguments.reach {
        for i in named(cutters, "--reach", wanted, notes)? {
            (cutters[i].reach, cutters[i].assembly) = (Some(*reach), None);
        }
    }
    for (wanted, time) in &arguments.loading_time_of {
        for i in named(cutters, "--loading-time-of", wanted, notes)? {
            cutters[i].loading_time = Some(*time);
        }
    }
    let mut forced_out = Vec::new();
    for wanted in &arguments.force_out {
        forced_out.extend(named(cutters, "--force-out", wanted, notes)?);
    }
    for wanted in &arguments.force_in {
        for i in named(cutters, "--force-in", wanted, notes)? {
            if forced_out.contains(&i) {
                return Err(Failure::Usage(format!("cutter {wanted} is forced both in and out")));
            }
            cutters[i].choice = Choice::ForcedIn;
        }
    }
    for i in forced_out {
        cutters[i].choice = Choice::ForcedOut;
    }
    for wish in &arguments.tool_preset {
        choose_preset(wish, cutters, notes)?;
    }
    cutters.iter().try_for_each(Cutter::validate).map_err(|error| Failure::Usage(error.to_string()))
}

/// Applies one `--tool-preset`.
fn choose_preset(
    wish: &str,
    cutters: &mut CutterList,
    notes: &mut Vec<String>,
) -> Result<(), Failure> {
    let (places, name) = match wish.split_once('=') {
        Some((wanted, name)) => (named(cutters, "--tool-preset", wanted, notes)?, name),
        None => (cutters.indices().collect(), wish),
    };
    let (wanted, mut known, mut is_found) = (name.trim().to_lowercase(), Vec::new(), false);
    for i in places {
        for preset in cutters[i].presets.clone() {
            if preset.name.to_lowercase() == wanted {
                (cutters[i].chosen_preset, is_found) = (Some(preset.name), true);
            } else if !known.contains(&preset.name) {
                known.push(preset.name);
            }
        }
    }
    let known = if known.is_empty() { "none".to_owned() } else { known.join(", ") };
    let unknown = || {
        Failure::Usage(format!("--tool-preset: there is no preset \"{name}\"; there are: {known}"))
    };
    is_found.then_some(()).ok_or_else(unknown)
}

/// Applies `--quantity` to a job whose entries are those of the batch.
pub fn set_quantities(
    arguments: &PlanArguments,
    job: &mut Job,
    batch: &Batch,
) -> Result<(), Failure> {
    let times = |quantity: u32, count: u32| {
        quantity
            .checked_mul(count)
            .ok_or_else(|| Failure::Usage("the quantity is too large".into()))
    };
    // Parts first, so that a count of sets multiplies them in whichever order they were written.
    let mut wishes: Vec<_> = arguments.quantity.iter().collect();
    wishes.sort_by_key(|(name, _)| name.is_none());
    for (name, count) in wishes {
        let Some(name) = name else {
            job.entries.iter_mut().try_for_each(|entry| {
                times(entry.quantity, *count).map(|all| entry.quantity = all)
            })?;
            continue;
        };
        let mut found = false;
        for (entry, part) in job.entries.iter_mut().zip(&batch.parts) {
            let Ok(part) = part else { continue };
            let names_file = entry.source.name() == *name
                || matches!(&entry.source, Source::File(path) if path.ends_with(name));
            if part.name == *name
                || (names_file && batch.parts.iter().flatten().all(|other| other.name != *name))
            {
                entry.quantity = if part.name == *name {
                    *count
                } else {
                    times(part.sliced.body.instances, *count)?
                };
                found = true;
            }
        }
        if !found {
            return Err(Failure::Usage(format!("--quantity: the batch has no part \"{name}\"")));
        }
    }
    Ok(())
}
