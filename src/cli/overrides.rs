//! Applies the flags to a job.

use super::Failure;
use super::arguments::{
    CutterArguments, ModelKind, PlanArguments, PresetKind, SetupArguments, StockKind, TimeArguments,
};
use crate::geometry::tolerance::FIT;
use crate::job::{Batch, Job, Source};
use crate::part::Stock;
use crate::plan::{Choice, Cutter, Preset, Settings, TimeModel};
use crate::text::{Unit, parse_length};
use crate::tools;

/// Changes the job as the flags say, and returns what was assumed in doing so.
pub fn apply(arguments: &PlanArguments, job: &mut Job) -> Result<Vec<String>, Failure> {
    if let Some(folder) = &arguments.find_in {
        job.find_missing_in(folder);
    }
    setup(&arguments.setup, job)?;
    time(&arguments.time, &mut job.settings);
    job.settings.validate().map_err(|error| Failure::Usage(error.to_string()))?;
    cutters(&arguments.cutters, job)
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
        set(&mut entry.setup.up, arguments.up);
        set(&mut entry.setup.stock, stock);
        entry.setup.flip |= arguments.flip;
        entry.milled_holes.extend(&arguments.mill_holes);
    }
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
    let named = model
        .map(|model| if model == ModelKind::Area { TimeModel::Area } else { TimeModel::Feeds });
    set(&mut settings.model, named.or(implied.then_some(TimeModel::Feeds)));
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

fn cutters(arguments: &CutterArguments, job: &mut Job) -> Result<Vec<String>, Failure> {
    let mut notes = Vec::new();
    if let Some(path) = &arguments.tools {
        let library = tools::import(path, arguments.tool_units)?;
        notes.extend(library.notes.iter().map(|note| format!("{}: {note}", path.display())));
        if !library.skipped.is_empty() {
            notes.push(format!(
                "{}: {} skipped; `cutset tools` lists them.",
                path.display(),
                library.skipped.len()
            ));
        }
        job.cutters = library.cutters;
    } else if let Some(preset) = arguments.preset {
        job.cutters = match preset {
            PresetKind::Metric => Preset::Metric.cutters(),
            PresetKind::Inch => Preset::Inch.cutters(),
        };
    } else if !arguments.diameters.is_empty() {
        let mut diameters = arguments.diameters.clone();
        diameters.sort_by(|a, b| b.total_cmp(a));
        diameters.dedup();
        job.cutters = diameters.into_iter().map(Cutter::new).collect();
    }
    set(&mut job.settings.magazine, arguments.magazine.map(|slots| Some(slots as usize)));

    let mut change = |flag: &str, wanted: &str, change: &dyn Fn(&mut Cutter)| {
        let number =
            wanted.trim().strip_prefix(['T', 't']).and_then(|digits| digits.parse::<u32>().ok());
        let diameter = parse_length(wanted, Unit::Millimetre).ok();
        let is_meant = |cutter: &&mut Cutter| match number {
            Some(_) => cutter.number == number,
            None => diameter.is_some_and(|diameter| (cutter.diameter - diameter).abs() < FIT),
        };
        match job.cutters.iter_mut().filter(is_meant).map(change).count() {
            0 => return Err(Failure::Usage(format!("{flag}: the list has no cutter {wanted}"))),
            1 => {}
            count => notes.push(format!(
                "{flag} {wanted} applies to {count} cutters. A tool number names one."
            )),
        }
        Ok(())
    };
    for wanted in &arguments.loaded {
        change("--loaded", wanted, &|cutter| cutter.loaded = true)?;
    }
    for (wanted, reach) in &arguments.reach {
        change("--reach", wanted, &|cutter| cutter.reach = Some(*reach))?;
    }
    for (wanted, time) in &arguments.loading_time_of {
        change("--loading-time-of", wanted, &|cutter| cutter.loading_time = Some(*time))?;
    }
    for wanted in &arguments.force_out {
        change("--force-out", wanted, &|cutter| cutter.choice = Choice::ForcedOut)?;
    }
    for wanted in &arguments.force_in {
        if arguments.force_out.contains(wanted) {
            return Err(Failure::Usage(format!("cutter {wanted} is forced both in and out")));
        }
        change("--force-in", wanted, &|cutter| cutter.choice = Choice::ForcedIn)?;
    }
    job.cutters
        .iter()
        .try_for_each(Cutter::validate)
        .map_err(|error| Failure::Usage(error.to_string()))?;
    Ok(notes)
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
