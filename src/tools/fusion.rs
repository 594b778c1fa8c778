//! Autodesk Fusion libraries: JSON, and the XML of `.hsmlib` files.

use quick_xml::events::{BytesStart, Event};
use serde_json::{Value, json};

use super::json::{count, number, text};
use super::library::{given, label};
use super::{Cause, Library, kind};
use crate::plan::Cutter;
use crate::text::Unit;

pub fn read_json(tools: &[Value], unit: Option<Unit>) -> Library {
    let mut library = Library::default();
    for tool in tools {
        let cutter = cutter(tool, unit, &mut library);
        library.add(label(count(&tool["post-process"]["number"]), name(tool)), cutter);
    }
    library
}

fn name(tool: &Value) -> &str {
    let names = ["description", "product-id", "type"].map(|key| text(&tool[key]));
    names.into_iter().find(|name| !name.is_empty()).unwrap_or("")
}

fn cutter(tool: &Value, unit: Option<Unit>, library: &mut Library) -> Result<Cutter, String> {
    if !text(&tool["type"]).eq_ignore_ascii_case("flat end mill") {
        return Err(kind::wrong_type(text(&tool["type"])));
    }
    let unit = match text(&tool["unit"]) {
        "" => library.unit_or(unit, Unit::Millimetre),
        name => Unit::named(name).ok_or_else(|| format!("its unit \"{name}\" is not known"))?,
    };
    let length = |field: &Value| number(field).map(|value| given(value).map(|v| unit.to_mm(v)));
    let geometry = &tool["geometry"];
    if number(&geometry["LCF"])? == Some(0.0) && number(&geometry["LB"])? == Some(0.0) {
        return Err("it has no flutes and no length below the holder".to_owned());
    }
    let preset = preset(tool, library);
    let if_used = |key: &str| match preset[format!("use-{key}")] {
        Value::Bool(false) => Ok(None),
        _ => length(&preset[key]),
    };
    let mut cutter = Cutter {
        name: name(tool).to_owned(),
        number: count(&tool["post-process"]["number"]),
        flute_length: length(&geometry["LCF"])?,
        flutes: count(&geometry["NOF"]).filter(|&flutes| flutes > 0),
        feed: length(&preset["v_f"])?,
        spindle_speed: given(number(&preset["n"])?),
        chip_load: length(&preset["f_z"])?,
        stepdown: if_used("stepdown")?,
        stepover: if_used("stepover")?,
        ..Cutter::new(length(&geometry["DC"])?.ok_or("it has no diameter")?)
    };
    let (shank, shoulder) = (length(&geometry["SFDM"])?, length(&geometry["shoulder-length"])?);
    cutter.reach = library.reach(&cutter, length(&geometry["LB"])?, shank, shoulder);
    Ok(cutter)
}

/// Older files have one set of feeds under `*`, newer ones a list.
fn preset<'a>(tool: &'a Value, library: &mut Library) -> &'a Value {
    let values = &tool["start-values"];
    let Some(presets) = values["presets"].as_array() else { return &values["*"] };
    if presets.len() > 1 {
        library.note("Where a tool has several presets, the feeds are those of the first.");
    }
    &values["presets"][0]
}

/// Reads the XML into the shape of the JSON, which holds the same figures under other names.
pub fn read_xml(xml: &str, unit: Option<Unit>) -> Result<Library, Cause> {
    let mut reader = quick_xml::Reader::from_str(xml);
    let mut open: Vec<String> = Vec::new();
    let mut tools: Vec<Value> = Vec::new();
    loop {
        let event = reader.read_event().map_err(damaged)?;
        match &event {
            Event::Start(element) | Event::Empty(element) => {
                let name = String::from_utf8_lossy(element.local_name().as_ref()).into_owned();
                match (open.len(), name.as_str(), tools.last_mut()) {
                    (0, root, _) if root != "tool-library" => return Err(Cause::FormatIsUnknown),
                    (1, "tool", _) => tools.push(attributes(element)?),
                    (2, _, Some(tool)) if open[1] == "tool" => {
                        read_element(tool, &name, &attributes(element)?);
                    }
                    _ => {}
                }
                if name == "description"
                    && open.len() == 2
                    && open[1] == "tool"
                    && let (Event::Start(_), Some(tool)) = (&event, tools.last_mut())
                {
                    let span = reader.read_to_end(element.name()).map_err(damaged)?;
                    let raw = xml.get(span.start as usize..span.end as usize).unwrap_or("");
                    tool["description"] = json!(quick_xml::escape::unescape(raw).map_err(damaged)?);
                } else if matches!(event, Event::Start(_)) {
                    open.push(name);
                }
            }
            Event::End(_) => drop(open.pop()),
            Event::Eof if open.is_empty() => return Ok(read_json(&tools, unit)),
            Event::Eof => return Err(damaged("it ends too early")),
            _ => {}
        }
    }
}

/// Takes what is wanted from an element directly inside a tool.
fn read_element(tool: &mut Value, name: &str, found: &Value) {
    match name {
        "nc" => tool["post-process"] = json!({ "number": found["number"] }),
        "body" => {
            tool["geometry"] = json!({
                "DC": found["diameter"],
                "LCF": found["flute-length"],
                "LB": found["body-length"],
                "NOF": found["number-of-flutes"],
                "SFDM": found["shaft-diameter"],
                "shoulder-length": found["shoulder-length"],
            });
        }
        "motion" if text(&found["feed-mode"]) != "per-revolution" => {
            let feeds = json!({ "v_f": found["cutting-feedrate"], "n": found["spindle-rpm"] });
            tool["start-values"] = json!({ "*": feeds });
        }
        _ => {}
    }
}

fn attributes(element: &BytesStart) -> Result<Value, Cause> {
    let mut found = json!({});
    for attribute in element.attributes() {
        let attribute = attribute.map_err(damaged)?;
        let key = String::from_utf8_lossy(attribute.key.as_ref());
        found[key.as_ref()] = json!(String::from_utf8_lossy(&attribute.value));
    }
    Ok(found)
}

fn damaged(fault: impl ToString) -> Cause {
    Cause::XmlIsDamaged(fault.to_string())
}
