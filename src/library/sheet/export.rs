//! A cutter list as CSV that imports again unchanged.

use crate::cutter::{Choice, Cutter, FeedPreset, ToolKind};
use crate::library::shape::segments_text;
use crate::text::{may_be_thousands, spreadsheet_text};

const HEADER: &str = "Name,Number,Type,Diameter (mm),Flute length (mm),Reach (mm),Flutes,\
    Feed (mm/min),Spindle speed (rpm),Chip load (mm),Stepdown (mm),Stepover (mm),Tool life (min),\
    Loading time (min),Loaded,Choice";
const PATH_HEADER: &str =
    ",Plunge feed (mm/min),Ramp angle,Stickout (mm),Shank segments (mm),Holder segments (mm)";
const FORM_HEADER: &str = ",Corner radius (mm),Point angle";
const PRESET_HEADER: &str = ",Preset,Chosen preset";

/// Every figure of every cutter, in mm. A byte-order mark tells spreadsheets that it is UTF-8.
pub fn to_csv(cutters: &[Cutter]) -> String {
    let has_presets = cutters.iter().any(|cutter| !cutter.presets.is_empty());
    let rows =
        || cutters.iter().flat_map(|cutter| presets(cutter).map(move |preset| (cutter, preset)));
    let has_paths = rows()
        .any(|(cutter, preset)| for_paths(cutter, preset).iter().any(|cell| !cell.is_empty()));
    let has_forms = cutters.iter().any(|cutter| cutter.form != ToolKind::Flat);
    let mut text = format!(
        "\u{feff}{HEADER}{}{}{}\r\n",
        if has_presets { PRESET_HEADER } else { "" },
        if has_paths { PATH_HEADER } else { "" },
        if has_forms { FORM_HEADER } else { "" }
    );
    for cutter in cutters {
        for preset in presets(cutter) {
            text += &row(cutter, preset).join(",");
            if has_presets {
                for name in [preset.map(|preset| &preset.name), cutter.chosen_preset.as_ref()] {
                    text += &format!(",{}", name.map_or(String::new(), |name| quoted(name)));
                }
            }
            if has_paths {
                text += &format!(",{}", for_paths(cutter, preset).join(","));
            }
            if has_forms {
                text += &format!(",{},{}", cutter.tip().corner_radius, cell(cutter.form.angle()));
            }
            text += "\r\n";
        }
    }
    text
}

/// A cutter's own figures come first, and then a row for each preset.
fn presets(cutter: &Cutter) -> impl Iterator<Item = Option<&FeedPreset>> {
    std::iter::once(None).chain(cutter.presets.iter().map(Some))
}

fn for_paths(cutter: &Cutter, preset: Option<&FeedPreset>) -> [String; 5] {
    let (feeds, assembly) =
        (preset.map_or(cutter.feeds, |preset| preset.feeds), cutter.assembly.as_ref());
    [
        unlike_thousands(feeds.plunge_feed),
        cell(feeds.ramp_angle),
        cell(assembly.map(|own| own.stickout)),
        cell(assembly.map(|own| quoted(&segments_text(&own.shank)))),
        cell(assembly.map(|own| quoted(&segments_text(&own.holder)))),
    ]
}

/// Always quoted, since a spreadsheet may also split at semicolons or tabs.
fn quoted(name: &str) -> String {
    format!("\"{}\"", spreadsheet_text(name).replace('"', "\"\""))
}

fn row(cutter: &Cutter, preset: Option<&FeedPreset>) -> [String; 16] {
    let feeds = preset.map_or(cutter.feeds, |preset| preset.feeds);
    let choice = match cutter.choice {
        Choice::Free => "free",
        Choice::ForcedIn => "forced in",
        Choice::ForcedOut => "forced out",
    };
    [
        quoted(&cutter.name),
        cell(cutter.number),
        cutter.form.name().to_owned(),
        cutter.diameter.to_string(),
        cell(cutter.flute_length),
        cell(cutter.reach),
        cell(cutter.flutes),
        unlike_thousands(feeds.feed),
        unlike_thousands(feeds.spindle_speed),
        cell(feeds.chip_load),
        cell(feeds.stepdown),
        cell(feeds.stepover),
        unlike_thousands(cutter.tool_life),
        cell(cutter.loading_time),
        if cutter.loaded { "yes" } else { "no" }.to_owned(),
        choice.to_owned(),
    ]
}

fn cell(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// A feed written as 1.125 would be read as 1125, so it gets a fourth decimal.
pub(super) fn unlike_thousands(value: Option<f64>) -> String {
    let text = cell(value);
    if may_be_thousands(&text) { text + "0" } else { text }
}
