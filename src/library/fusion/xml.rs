//! The XML of `.hsmlib` files.

use quick_xml::events::{BytesStart, Event};
use serde_json::{Value, json};

use super::{read_json, set_parameter};
use crate::library::json::text;
use crate::library::{Cause, Library};
use crate::text::Unit;

pub fn read(xml: &str, unit: Option<Unit>) -> Result<Library, Cause> {
    let mut reader = quick_xml::Reader::from_str(xml);
    let mut open: Vec<String> = Vec::new();
    let mut tools: Vec<Value> = Vec::new();
    loop {
        let event = reader.read_event().map_err(damaged)?;
        match &event {
            Event::Start(element) | Event::Empty(element) => {
                let name = element.local_name().as_ref().to_owned();
                match (open.len(), name.as_str(), tools.last_mut()) {
                    (0, root, _) if root != "tool-library" => return Err(Cause::FormatIsUnknown),
                    (1, "tool", _) => {
                        let own = attributes(element)?;
                        tools.push(json!({"type": own["type"], "unit": own["unit"]}));
                    }
                    (2.., _, Some(tool)) if open[1] == "tool" => {
                        let parent = open[open.len() - 1].as_str();
                        read_element(tool, (parent, &name), &attributes(element)?);
                    }
                    _ => {}
                }
                if ["description", "product-id"].contains(&name.as_str())
                    && open.len() == 2
                    && open[1] == "tool"
                    && let (Event::Start(_), Some(tool)) = (&event, tools.last_mut())
                {
                    let span = reader.read_to_end(element.name()).map_err(damaged)?;
                    let raw = xml.get(span.start as usize..span.end as usize).unwrap_or("");
                    tool[&name] = json!(quick_xml::escape::unescape(raw).map_err(damaged)?);
                } else if matches!(event, Event::Start(_)) {
                    open.push(name);
                }
            }
            Event::End(_) => {
                open.pop();
            }
            Event::Eof if open.is_empty() => return Ok(read_json(&tools, unit)),
            Event::Eof => return Err(damaged("it ends too early")),
            _ => {}
        }
    }
}

/// Takes what is wanted from an element inside a tool, given its parent's name and its own.
fn read_element(tool: &mut Value, names: (&str, &str), found: &Value) {
    match names {
        ("tool", "nc") => tool["post-process"] = json!({ "number": found["number"] }),
        ("tool", "body") => {
            tool["geometry"] = json!({
                "DC": found["diameter"],
                "LCF": found["flute-length"],
                "LB": found["body-length"],
                "RE": found["corner-radius"],
                "TA": found["taper-angle"],
                "SIG": found["taper-angle"],
                "NOF": found["number-of-flutes"],
                "SFDM": found["shaft-diameter"],
                "shoulder-length": found["shoulder-length"],
                "shoulder-diameter": found["shoulder-diameter"],
            });
        }
        ("tool", "motion") if text(&found["feed-mode"]) != "per-revolution" => {
            let feeds = json!({ "v_f": found["cutting-feedrate"], "v_f_plunge": found["plunge-feedrate"], "n": found["spindle-rpm"] });
            tool["start-values"]["*"] = feeds;
        }
        // A section gives the diameter at its upper end.
        (owner @ ("shaft" | "holder"), "section") => {
            let segments = list(&mut tool[owner]["segments"]);
            let lower =
                segments.last().map_or(&found["diameter"], |below| &below["upper-diameter"]);
            let segment = json!({
                "height": found["length"], "lower-diameter": lower, "upper-diameter": found["diameter"],
            });
            segments.push(segment);
        }
        // The tool's own motion is that of its first preset.
        ("presets", "preset") => {
            let motion = tool["start-values"]["*"].clone();
            let presets = list(&mut tool["start-values"]["presets"]);
            let mut preset = if presets.is_empty() { motion } else { Value::Null };
            preset["name"] = found["name"].clone();
            presets.push(preset);
        }
        ("preset", "parameter") => {
            if let Some(preset) = list(&mut tool["start-values"]["presets"]).last_mut() {
                set_parameter(preset, text(&found["key"]), text(&found["value"]));
            }
        }
        _ => {}
    }
}

/// The list in a field, which is made one if it is none.
fn list(field: &mut Value) -> &mut Vec<Value> {
    match field {
        Value::Array(list) => list,
        other => {
            *other = json!([]);
            list(other)
        }
    }
}

fn attributes(element: &BytesStart) -> Result<Value, Cause> {
    let mut found = json!({});
    for attribute in element.attributes() {
        let attribute = attribute.map_err(damaged)?;
        let key: &str = attribute.key.as_ref();
        let value = attribute.value;
        found[key] = json!(quick_xml::escape::unescape(&value).unwrap_or(value.as_ref().into()));
    }
    Ok(found)
}

fn damaged(fault: impl ToString) -> Cause {
    Cause::XmlIsDamaged(fault.to_string())
}
