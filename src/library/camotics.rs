//! Reads CAMotics tool tables, alone or inside a project.

use serde_json::Value;

use super::contents::{label, nonzero};
use super::json::{number, text};
use super::kind::{self, StatedShape};
use super::{Cause, Library, description};
use crate::cutter::Cutter;
use crate::text::Unit;

pub fn read(root: &Value, unit: Option<Unit>) -> Result<Library, Cause> {
    let tools = root["tools"].as_object().or(root.as_object()).ok_or(Cause::FormatIsUnknown)?;
    if !tools.values().any(|tool| tool.get("shape").is_some() && tool.get("diameter").is_some()) {
        return Err(Cause::FormatIsUnknown);
    }
    let unit = Unit::named(text(&root["units"])).or(unit);
    let mut tools: Vec<(Option<u32>, &Value)> =
        tools.iter().map(|(key, tool)| (key.parse().ok(), tool)).collect();
    tools.sort_by_key(|&(number, _)| number);
    let mut library = Library::default();
    for (number, tool) in tools {
        add_tool(&mut library, tool, number, unit);
    }
    Ok(library)
}

fn add_tool(library: &mut Library, tool: &Value, number: Option<u32>, unit: Option<Unit>) {
    let name = text(&tool["description"]);
    let shape = text(&tool["shape"]);
    // A simulator models drills and pens as cylinders too, so the description must be checked.
    let flat = if shape.eq_ignore_ascii_case("cylindrical") {
        kind::check_description(name).and_then(|()| read_cutter(tool, number, unit, library))
    } else {
        Err(kind::wrong_type(shape))
    };
    let form = StatedShape {
        stated_type: if shape.eq_ignore_ascii_case("ballnose") { "ball" } else { "" },
        description: name,
        corner_radius: None,
        angle: None,
        unit: Unit::named(text(&tool["units"])).or(unit).unwrap_or_default(),
    }
    .form();
    library.add_or_set_aside(label(number, name), flat, |scratch| {
        Some(Cutter { kind: form?, ..read_cutter(tool, number, unit, scratch).ok()? })
    });
}

fn read_cutter(
    tool: &Value,
    number: Option<u32>,
    unit: Option<Unit>,
    library: &mut Library,
) -> Result<Cutter, String> {
    let name = text(&tool["description"]);
    let unit = match text(&tool["units"]) {
        "" => library.unit_or(unit, Unit::Millimetre),
        name => Unit::named(name).ok_or_else(|| format!("its unit \"{name}\" is not known"))?,
    };
    library.note("CAMotics gives one length for a tool, which was taken as its flute length.");
    Ok(Cutter {
        name: name.to_owned(),
        number,
        flute_length: length(&tool["length"], unit)?,
        flutes: description::flutes_in(name),
        ..Cutter::new(length(&tool["diameter"], unit)?.ok_or("it has no diameter")?)
    })
}

fn length(field: &Value, unit: Unit) -> Result<Option<f64>, String> {
    Ok(nonzero(number(field)?).map(|value| unit.to_mm(value)))
}
