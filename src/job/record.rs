//! The job file's fields. These types are the format: change them only by adding a version.
//!
//! Each version has only added fields, so one set of types reads them all.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::error::Cause;
use super::paths::{relative, resolved};
use super::tooling_record::{AssemblyRecord, FormRecord, MachineRecord};
use super::{Bodies, Entry, Job, SAMPLES, Source};
use crate::cutter::{Choice, Cutter, FeedPreset, Feeds, Material, ToolKind};
use crate::part::{Further, Slicing, Stock, Up, Workholding};
use crate::plan::{Machining, Settings, TimeModel};

pub(super) const FORMAT: &str = "cutset job";

pub(super) const NEWEST: u64 = 6;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct JobFile {
    format: String,
    version: u64,
    parts: Vec<PartRecord>,
    cutters: Vec<CutterRecord>,
    settings: SettingsRecord,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct PartRecord {
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sample: Option<String>,
    body: BodyRecord,
    quantity: u32,
    included: bool,
    up: Option<[f64; 3]>,
    stock: StockRecord,
    flip: bool,
    milled_holes: Vec<f64>,
    /// From version 5.
    #[serde(skip_serializing_if = "Option::is_none")]
    further_setups: Option<FurtherRecord>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum FurtherRecord {
    Auto,
    Listed(Vec<[f64; 3]>),
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum BodyRecord {
    All,
    Only,
    Named(String),
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum StockRecord {
    Box { margin: f64 },
    Outline,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct CutterRecord {
    name: String,
    number: Option<u32>,
    diameter: f64,
    flute_length: Option<f64>,
    reach: Option<f64>,
    flutes: Option<u32>,
    feed: Option<f64>,
    spindle_speed: Option<f64>,
    chip_load: Option<f64>,
    stepdown: Option<f64>,
    stepover: Option<f64>,
    tool_life: Option<f64>,
    loading_time: Option<f64>,
    loaded: bool,
    forced: Option<ForcedRecord>,
    /// From version 3.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    presets: Vec<PresetRecord>,
    /// From version 3.
    #[serde(skip_serializing_if = "Option::is_none")]
    chosen_preset: Option<String>,
    /// From version 4.
    #[serde(skip_serializing_if = "Option::is_none")]
    plunge_feed: Option<f64>,
    /// From version 4.
    #[serde(skip_serializing_if = "Option::is_none")]
    ramp_angle: Option<f64>,
    /// From version 4.
    #[serde(skip_serializing_if = "Option::is_none")]
    assembly: Option<AssemblyRecord>,
    /// From version 6.
    #[serde(skip_serializing_if = "Option::is_none")]
    form: Option<FormRecord>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct PresetRecord {
    name: String,
    feed: Option<f64>,
    spindle_speed: Option<f64>,
    chip_load: Option<f64>,
    stepdown: Option<f64>,
    stepover: Option<f64>,
    /// From version 4.
    #[serde(skip_serializing_if = "Option::is_none")]
    plunge_feed: Option<f64>,
    /// From version 4.
    #[serde(skip_serializing_if = "Option::is_none")]
    ramp_angle: Option<f64>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum ForcedRecord {
    In,
    Out,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SettingsRecord {
    loading_time: f64,
    k: f64,
    finish_allowance: f64,
    drill_up_to: f64,
    magazine: Option<usize>,
    model: ModelRecord,
    material: String,
    speed: f64,
    chip_load_ratio: f64,
    flutes: u32,
    spindle_limit: f64,
    stepover: f64,
    stepdown: f64,
    tool_life: Option<f64>,
    /// From version 2.
    terrace: Option<f64>,
    /// From version 2.
    corner_radius: Option<f64>,
    /// From version 4.
    machine: Option<MachineRecord>,
    /// From version 5.
    #[serde(default)]
    handling_time: f64,
    /// From version 6.
    #[serde(default)]
    all_tools: bool,
    /// From version 6.
    #[serde(default)]
    drilled_sizes: Vec<f64>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum ModelRecord {
    Area,
    Feeds,
    /// From version 4.
    Paths,
}

/// Builds one struct from another, copying the fields that have one name and type in both.
macro_rules! copied {
    ($from:expr => $to:ident { $($own:tt)* } $($same:ident)*) => {
        $to { $($own)*, $($same: $from.$same),* }
    };
}

impl JobFile {
    pub(super) fn of(job: &Job, folder: &Path) -> Result<Self, Cause> {
        let cutter = |cutter: &Cutter| {
            let forced = match cutter.choice {
                Choice::Free => None,
                Choice::ForcedIn => Some(ForcedRecord::In),
                Choice::ForcedOut => Some(ForcedRecord::Out),
            };
            let preset = |FeedPreset { name, feeds }: &FeedPreset| copied!(feeds => PresetRecord { name: name.clone() } feed spindle_speed chip_load stepdown stepover plunge_feed ramp_angle);
            let Feeds {
                feed,
                spindle_speed,
                chip_load,
                stepdown,
                stepover,
                plunge_feed,
                ramp_angle,
            } = cutter.feeds;
            let (name, chosen_preset) = (cutter.name.clone(), cutter.chosen_preset.clone());
            let presets = cutter.presets.iter().map(preset).collect();
            copied!(cutter => CutterRecord { name, forced, form: FormRecord::of(cutter.form), assembly: cutter.assembly.as_ref().map(Into::into), presets, chosen_preset, feed, spindle_speed, chip_load, stepdown, stepover, plunge_feed, ramp_angle }
                number diameter flute_length reach flutes tool_life loading_time loaded)
        };
        let Settings {
            loading_time,
            handling_time,
            k,
            finish_allowance,
            corner_radius,
            magazine,
            ref drilled_sizes,
            model,
            ref machining,
            ref machine,
        } = job.settings;
        let Machining { ref material, spindle_limit, stepover, stepdown, tool_life } = *machining;
        let settings = SettingsRecord {
            loading_time,
            handling_time,
            k,
            finish_allowance,
            drill_up_to: job.drill_up_to,
            all_tools: job.all_tools,
            drilled_sizes: drilled_sizes.clone(),
            magazine,
            model: match model {
                TimeModel::Area => ModelRecord::Area,
                TimeModel::Feeds => ModelRecord::Feeds,
                TimeModel::Paths => ModelRecord::Paths,
            },
            material: material.name.clone(),
            speed: material.speed,
            chip_load_ratio: material.chip_load_ratio,
            flutes: material.flutes,
            spindle_limit,
            stepover,
            stepdown,
            tool_life,
            terrace: Some(job.terrace),
            corner_radius: Some(corner_radius),
            machine: Some(machine.clone().into()),
        };
        let parts = job
            .entries
            .iter()
            .map(|entry| PartRecord::of(entry, folder))
            .collect::<Result<_, _>>()?;
        Ok(Self {
            format: FORMAT.to_owned(),
            version: NEWEST,
            parts,
            cutters: job.cutters.iter().map(cutter).collect(),
            settings,
        })
    }

    pub(super) fn into_job(self, folder: &Path) -> Result<Job, Cause> {
        let cutter = |(i, record): (usize, CutterRecord)| {
            let choice = match record.forced {
                None => Choice::Free,
                Some(ForcedRecord::In) => Choice::ForcedIn,
                Some(ForcedRecord::Out) => Choice::ForcedOut,
            };
            let preset = |preset: PresetRecord| FeedPreset {
                feeds: copied!(preset => Feeds { feed: preset.feed } spindle_speed chip_load stepdown stepover plunge_feed ramp_angle),
                name: preset.name,
            };
            let feeds = copied!(record => Feeds { feed: record.feed } spindle_speed chip_load stepdown stepover plunge_feed ramp_angle);
            let presets = record.presets.into_iter().map(preset).collect();
            let cutter = copied!(record => Cutter { form: record.form.map_or(ToolKind::Flat, FormRecord::form), choice, feeds, presets, assembly: record.assembly.map(Into::into) }
                name number diameter flute_length reach flutes chosen_preset tool_life loading_time loaded);
            cutter
                .validate()
                .map(|()| cutter)
                .map_err(|error| Cause::Invalid(format!("cutter {}: {error}", i + 1)))
        };
        let record = self.settings;
        let material =
            copied!(record => Material { name: record.material } speed chip_load_ratio flutes);
        let machining =
            copied!(record => Machining { material } spindle_limit stepover stepdown tool_life);
        let model = match record.model {
            ModelRecord::Area => TimeModel::Area,
            ModelRecord::Feeds => TimeModel::Feeds,
            ModelRecord::Paths => TimeModel::Paths,
        };
        let machine = record.machine.map(Into::into).unwrap_or_default();
        let corner_radius = record.corner_radius.unwrap_or(0.0);
        let settings = copied!(record => Settings { model, machining, machine, corner_radius } loading_time handling_time k finish_allowance magazine drilled_sizes);
        settings.validate().map_err(|error| Cause::Invalid(error.to_string()))?;
        if record.drill_up_to < 0.0 {
            return Err(Cause::Invalid("drill_up_to is below zero".into()));
        }
        let terrace = record.terrace.unwrap_or(Slicing::TERRACE);
        if !Slicing::TERRACES.contains(&terrace) {
            return Err(Cause::Invalid("the height of a terrace is out of range".into()));
        }
        let entry = |(i, part): (usize, PartRecord)| {
            part.into_entry(folder)
                .map_err(|fault| Cause::Invalid(format!("part {}: {fault}", i + 1)))
        };
        Ok(Job {
            entries: self.parts.into_iter().enumerate().map(entry).collect::<Result<_, _>>()?,
            cutters: self.cutters.into_iter().enumerate().map(cutter).collect::<Result<_, _>>()?,
            settings,
            drill_up_to: record.drill_up_to,
            all_tools: record.all_tools,
            terrace,
        })
    }
}

impl PartRecord {
    fn of(entry: &Entry, folder: &Path) -> Result<Self, Cause> {
        let (path, sample) = match &entry.source {
            Source::File(path) => (Some(relative(path, folder)?), None),
            Source::Sample(_) => (None, Some(entry.source.name())),
        };
        Ok(Self {
            path,
            sample,
            body: match &entry.bodies {
                Bodies::All => BodyRecord::All,
                Bodies::Only => BodyRecord::Only,
                Bodies::Named(name) => BodyRecord::Named(name.clone()),
            },
            quantity: entry.quantity,
            included: entry.is_included,
            up: entry.workholding.up.direction().map(|direction| direction.to_array()),
            stock: if let Stock::Box { margin } = entry.workholding.stock {
                StockRecord::Box { margin }
            } else {
                StockRecord::Outline
            },
            flip: entry.workholding.flip,
            further_setups: match &entry.further {
                Further::None => None,
                Further::Auto => Some(FurtherRecord::Auto),
                Further::Listed(ups) => {
                    Some(FurtherRecord::Listed(ups.iter().map(|up| up.to_array()).collect()))
                }
            },
            milled_holes: entry.milled_holes.clone(),
        })
    }

    fn into_entry(self, folder: &Path) -> Result<Entry, &'static str> {
        let source = match (self.path, self.sample) {
            (Some(path), None) => Source::File(resolved(&path, folder)),
            (None, Some(name)) => Source::Sample(
                SAMPLES
                    .iter()
                    .position(|sample| sample.name == name)
                    .ok_or("there is no such sample")?,
            ),
            _ => return Err("it needs either a path or a sample"),
        };
        let stock = match self.stock {
            StockRecord::Box { margin } if (0.0..=Stock::WIDEST_MARGIN).contains(&margin) => {
                Stock::Box { margin }
            }
            StockRecord::Box { .. } => return Err("its margin is out of range"),
            StockRecord::Outline => Stock::Outline,
        };
        let up = self
            .up
            .map_or(Some(Up::Auto), |direction| Up::along(direction.into()))
            .ok_or("its up has no direction")?;
        let bodies = match self.body {
            BodyRecord::All => Bodies::All,
            BodyRecord::Only => Bodies::Only,
            BodyRecord::Named(name) => Bodies::Named(name),
        };
        let workholding = Workholding { up, stock, flip: self.flip };
        let further = match self.further_setups {
            None => Further::None,
            Some(FurtherRecord::Auto) => Further::Auto,
            Some(FurtherRecord::Listed(ups)) if ups.len() >= Further::MOST => {
                return Err("it has too many setups");
            }
            Some(FurtherRecord::Listed(ups)) => {
                let unit = |up: [f64; 3]| Up::along(up.into())?.direction();
                Further::Listed(
                    ups.into_iter()
                        .map(unit)
                        .collect::<Option<_>>()
                        .ok_or("a setup has no direction")?,
                )
            }
        };
        Ok(Entry {
            source,
            bodies,
            quantity: self.quantity,
            is_included: self.included,
            workholding,
            further,
            milled_holes: self.milled_holes,
        })
    }
}
