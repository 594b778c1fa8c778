//! Fusion's CSV, which has a row for each preset of each tool.

use serde_json::{Value, json};

use super::{read_json, set_parameter};
use crate::library::Library;
use crate::text::Unit;

/// Fusion's own name for a column, which follows the translated one: "Diameter (tool_diameter)".
fn key(header: &str) -> &str {
    header.rsplit_once('(').map_or("", |(_, key)| key.trim_end_matches(')'))
}

pub fn is_header(cells: &[String]) -> bool {
    ["tool_type", "tool_diameter"]
        .iter()
        .all(|wanted| cells.iter().any(|cell| key(cell).eq_ignore_ascii_case(wanted)))
}

pub fn read<'a>(
    header: &[String],
    rows: impl Iterator<Item = &'a [String]>,
    unit: Option<Unit>,
) -> Library {
    let keys: Vec<_> = header.iter().map(|name| key(name)).collect();
    // Each tool without its presets, and those.
    let mut tools: Vec<(Value, Vec<Value>)> = Vec::new();
    for row in rows {
        let cell = |wanted: &str| {
            let place = keys.iter().position(|key| key.eq_ignore_ascii_case(wanted));
            place.and_then(|place| row.get(place)).map_or("", String::as_str)
        };
        let tool = json!({
            "index": cell("tool_index"),
            "type": cell("tool_type").to_lowercase(),
            "unit": cell("tool_unit"),
            "description": cell("tool_description"),
            "product-id": cell("tool_productId"),
            "post-process": {"number": cell("tool_number")},
            "geometry": {
                "DC": cell("tool_diameter"),
                "LCF": cell("tool_fluteLength"),
                "LB": cell("tool_bodyLength"),
                "RE": cell("tool_cornerRadius"),
                "TA": cell("tool_taperAngle"),
                "SIG": cell("tool_tipAngle"),
                "NOF": cell("tool_numberOfFlutes"),
                "SFDM": cell("tool_shaftDiameter"),
                "shoulder-length": cell("tool_shoulderLength"),
                "shoulder-diameter": cell("tool_shoulderDiameter"),
            },
            "shaft": {"segments": cell("shaft_segments")},
            "holder": {"segments": cell("holder_segments")},
        });
        let mut preset = json!({"name": cell("preset_name")});
        keys.iter().zip(row).for_each(|(key, value)| set_parameter(&mut preset, key, value));
        match tools.iter_mut().rfind(|(known, _)| *known == tool) {
            Some((_, presets)) => presets.push(preset),
            None => tools.push((tool, vec![preset])),
        }
    }
    let whole = |(mut tool, presets): (Value, Vec<Value>)| {
        tool["start-values"] = json!({ "presets": presets });
        tool
    };
    read_json(&tools.into_iter().map(whole).collect::<Vec<_>>(), unit)
}
