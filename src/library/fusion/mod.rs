//! Autodesk Fusion libraries. The XML and the CSV are first put into the shape of the JSON, so
//! that all three give the same cutters.

mod table;
mod xml;

use serde_json::Value;

pub use table::{is_header, read as read_table};
pub use xml::read as read_xml;

use super::contents::{given, label, set_presets};
use super::json::{count, number, text};
use super::shape::{Shape, parse_segments};
use super::{Library, kind};
use crate::cutter::{Cutter, FeedPreset, Feeds, Segment, ToolKind};
use crate::text::{LEAST_RPM, Unit, parse_feed, parse_large, parse_length};

pub fn read_json(tools: &[Value], unit: Option<Unit>) -> Library {
    let mut library = Library::default();
    for tool in tools {
        let cutter = match text(&tool["type"]) {
            flat if flat.eq_ignore_ascii_case("flat end mill") => {
                cutter(tool, unit, ToolKind::Flat, &mut library)
            }
            other => Err(kind::wrong_type(other)),
        };
        let label = label(count(&tool["post-process"]["number"]), name(tool));
        library.add_or(label, cutter, |apart| other_tool(tool, unit, apart));
    }
    library
}

fn name(tool: &Value) -> &str {
    let names = ["description", "product-id", "type"].map(|key| text(&tool[key]));
    names.into_iter().find(|name| !name.is_empty()).unwrap_or("")
}

fn other_tool(tool: &Value, unit: Option<Unit>, library: &mut Library) -> Option<Cutter> {
    let geometry = &tool["geometry"];
    let angle = |key: &str| given(number(&geometry[key]).ok()?);
    let own_unit = Unit::named(text(&tool["unit"])).or(unit).unwrap_or_default();
    let form = match text(&tool["type"]).to_lowercase().as_str() {
        "bull nose end mill" => ToolKind::BullNose(length(&geometry["RE"], own_unit).ok()??),
        "ball end mill" => ToolKind::Ball,
        "drill" => ToolKind::Drill,
        // Its taper is measured from the axis.
        "chamfer mill" => ToolKind::ChamferMill(2.0 * angle("TA")?),
        "counter sink" | "countersink" | "spot drill" => ToolKind::Countersink(angle("SIG")?),
        _ => return None,
    };
    cutter(tool, unit, form, library).ok()
}

fn cutter(
    tool: &Value,
    unit: Option<Unit>,
    form: ToolKind,
    library: &mut Library,
) -> Result<Cutter, String> {
    let unit = match text(&tool["unit"]) {
        "" => library.unit_or(unit, Unit::Millimetre),
        name => Unit::named(name).ok_or_else(|| format!("its unit \"{name}\" is not known"))?,
    };
    let length = |field: &Value| length(field, unit);
    let geometry = &tool["geometry"];
    if number(&geometry["LCF"])? == Some(0.0) && number(&geometry["LB"])? == Some(0.0) {
        return Err("it has no flutes and no length below the holder".to_owned());
    }
    let mut cutter = Cutter {
        form,
        name: name(tool).to_owned(),
        number: count(&tool["post-process"]["number"]),
        flute_length: length(&geometry["LCF"])?,
        flutes: count(&geometry["NOF"]).filter(|&flutes| flutes > 0),
        ..Cutter::new(length(&geometry["DC"])?.ok_or("it has no diameter")?)
    };
    if form == ToolKind::Flat {
        kind::question(&cutter.name, library);
    }
    let holder_unit = Unit::named(text(&tool["holder"]["unit"])).unwrap_or(unit);
    let shape = Shape {
        shoulder_length: length(&geometry["shoulder-length"])?,
        shoulder_diameter: length(&geometry["shoulder-diameter"])?,
        segments: segments(&tool["shaft"]["segments"], unit)?,
        holder: segments(&tool["holder"]["segments"], holder_unit)?,
        shank_diameter: length(&geometry["SFDM"])?,
        stickout: length(&geometry["LB"])?,
    };
    cutter.reach = shape.reach(&cutter, library);
    cutter.assembly = shape.assembly(&cutter);

    // Older files have one set of feeds under `*`, newer ones a list.
    let values = &tool["start-values"];
    let listed = values["presets"].as_array().filter(|presets| !presets.is_empty());
    let presets = listed.map_or(std::slice::from_ref(&values["*"]), Vec::as_slice);
    let presets = presets.iter().map(|one| preset(one, unit)).collect::<Result<_, _>>()?;
    set_presets(&mut cutter, presets);
    Ok(cutter)
}

/// A list of segments, or the text that the CSV has for one.
fn segments(field: &Value, unit: Unit) -> Result<Vec<Segment>, String> {
    let Some(list) = field.as_array() else { return parse_segments(text(field), unit) };
    let segment = |segment: &Value| {
        let size = |key: &str| length(&segment[key], unit).map(Option::unwrap_or_default);
        Ok(Segment {
            height: size("height")?,
            lower_diameter: size("lower-diameter")?,
            upper_diameter: size("upper-diameter")?,
        })
    };
    list.iter().map(segment).collect()
}

/// A number in the tool's unit, or text that may name its own.
fn length(field: &Value, unit: Unit) -> Result<Option<f64>, String> {
    Ok(given(match text(field) {
        "" => number(field)?.map(|value| unit.to_mm(value)),
        text => Some(parse_length(text, unit).map_err(|fault| fault.to_string())?),
    }))
}

fn preset(preset: &Value, unit: Unit) -> Result<FeedPreset, String> {
    let if_used = |key: &str| match &preset[format!("use-{key}")] {
        used if *used == false || text(used).eq_ignore_ascii_case("false") => Ok(None),
        _ => length(&preset[key], unit),
    };
    // A table may have been through a spreadsheet, which writes 7,000.
    let feed = |key: &str| match text(&preset[key]) {
        "" => length(&preset[key], unit),
        typed => {
            parse_feed(typed, unit).map(|feed| given(Some(feed))).map_err(|fault| fault.to_string())
        }
    };
    let speed = match text(&preset["n"]) {
        "" => number(&preset["n"])?,
        typed => Some(parse_large(typed, LEAST_RPM).map_err(|fault| fault.to_string())?),
    };
    let feeds = Feeds {
        feed: feed("v_f")?,
        plunge_feed: feed("v_f_plunge")?,
        ramp_angle: given(number(&preset["ramp-angle"]).unwrap_or_default())
            .filter(|angle| (0.1..=90.0).contains(angle)),
        spindle_speed: given(speed),
        chip_load: length(&preset["f_z"], unit)?,
        stepdown: if_used("stepdown")?,
        stepover: if_used("stepover")?,
    };
    let mut named = FeedPreset { name: text(&preset["name"]).to_owned(), feeds };
    // A preset may leave its material to a filter.
    let filters = ["query", "category"].map(|key| text(&preset["material"][key]));
    let material = filters.into_iter().find(|filter| !["", "all", "metal"].contains(filter));
    if let Some(material) = material.filter(|_| named.is_general()) {
        named.name = format!("{} ({material})", named.name).trim().to_owned();
    }
    Ok(named)
}

/// Puts a parameter, by the name that the XML and the CSV give it, into a preset of the JSON.
fn set_parameter(preset: &mut Value, key: &str, value: &str) {
    let field = match key.to_lowercase().as_str() {
        "tool_feedcutting" => &mut preset["v_f"],
        "tool_feedplunge" => &mut preset["v_f_plunge"],
        "tool_rampangle" => &mut preset["ramp-angle"],
        "tool_spindlespeed" => &mut preset["n"],
        "tool_feedpertooth" => &mut preset["f_z"],
        "tool_stepdown" => &mut preset["stepdown"],
        "tool_stepover" => &mut preset["stepover"],
        "use_tool_stepdown" => &mut preset["use-stepdown"],
        "use_tool_stepover" => &mut preset["use-stepover"],
        "tool_presetmaterialcategory" => &mut preset["material"]["category"],
        "tool_presetmaterialquery" => &mut preset["material"]["query"],
        _ => return,
    };
    *field = value.into();
}
