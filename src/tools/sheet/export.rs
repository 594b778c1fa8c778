//! A cutter list as CSV that imports again unchanged.

use crate::plan::{Choice, Cutter};
use crate::text::spreadsheet_text;

const HEADER: &str = "Name,Number,Type,Diameter (mm),Flute length (mm),Reach (mm),Flutes,\
    Feed (mm/min),Spindle speed (rpm),Chip load (mm),Stepdown (mm),Stepover (mm),Tool life (min),\
    Loading time (min),Loaded,Choice";

/// Every figure of every cutter, in mm. A byte-order mark tells spreadsheets that it is UTF-8.
pub fn to_csv(cutters: &[Cutter]) -> String {
    let rows: String = cutters.iter().map(|cutter| row(cutter).join(",") + "\r\n").collect();
    format!("\u{feff}{HEADER}\r\n{rows}")
}

fn row(cutter: &Cutter) -> [String; 16] {
    let choice = match cutter.choice {
        Choice::Free => "free",
        Choice::ForcedIn => "forced in",
        Choice::ForcedOut => "forced out",
    };
    [
        // Always quoted, since a spreadsheet may also split at semicolons or tabs.
        format!("\"{}\"", spreadsheet_text(&cutter.name).replace('"', "\"\"")),
        cell(cutter.number),
        "flat end mill".to_owned(),
        cutter.diameter.to_string(),
        cell(cutter.flute_length),
        cell(cutter.reach),
        cell(cutter.flutes),
        unlike_thousands(cutter.feed),
        unlike_thousands(cutter.spindle_speed),
        cell(cutter.chip_load),
        cell(cutter.stepdown),
        cell(cutter.stepover),
        cell(cutter.tool_life),
        cell(cutter.loading_time),
        if cutter.loaded { "yes" } else { "no" }.to_owned(),
        choice.to_owned(),
    ]
}

fn cell(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// A feed written as 1.125 would be read as 1125, so it gets a fourth decimal.
fn unlike_thousands(value: Option<f64>) -> String {
    let text = cell(value);
    if text.split_once('.').is_some_and(|(_, end)| end.len() == 3) { text + "0" } else { text }
}
