//! CAMotics tool tables, alone or inside a project.

use serde_json::Value;

use super::contents::{given, label};
use super::json::{number, text};
use super::kind::{self, Described};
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
        let (name, shape) = (text(&tool["description"]), text(&tool["shape"]));
        let read = |library: &mut Library| {
            cutter(tool, unit, library).map(|cutter| Cutter { number, ..cutter })
        };
        // To a simulator, drills and pens are cylinders too.
        let flat = match shape.eq_ignore_ascii_case("cylindrical") {
            true => kind::check_description(name).and_then(|()| read(&mut library)),
            false => Err(kind::wrong_type(shape)),
        };
        let stated = if shape.eq_ignore_ascii_case("ballnose") { "ball" } else { "" };
        let own_unit = Unit::named(text(&tool["units"])).or(unit).unwrap_or_default();
        let form = Described {
            stated,
            description: name,
            corner_radius: None,
            angle: None,
            unit: own_unit,
        }
        .form();
        library.add_or(label(number, name), flat, |apart| {
            Some(Cutter { form: form?, ..read(apart).ok()? })
        });
    }
    Ok(library)
}

fn cutter(tool: &Value, unit: Option<Unit>, library: &mut Library) -> Result<Cutter, String> {
    let name = text(&tool["description"]);
    let unit = match text(&tool["units"]) {
        "" => library.unit_or(unit, Unit::Millimetre),
        name => Unit::named(name).ok_or_else(|| format!("its unit \"{name}\" is not known"))?,
    };
    let length = |key: &str| number(&tool[key]).map(|value| given(value).map(|v| unit.to_mm(v)));
    library.note("CAMotics gives one length for a tool, which was taken as its flute length.");
    Ok(Cutter {
        name: name.to_owned(),
        flute_length: length("length")?,
        flutes: description::flutes_in(name),
        ..Cutter::new(length("diameter")?.ok_or("it has no diameter")?)
    })
}
