//! FreeCAD libraries: a `.fctl` list of `.fctb` tool bits.

use std::path::{Path, PathBuf};

use serde_json::Value;

use super::contents::{given, label};
use super::json::{count, number, text};
use super::kind::{self, Described, Kind};
use super::shape::Shape;
use super::{Cause, Library, read_file};
use crate::cutter::{Cutter, Feeds, ToolKind};
use crate::text::{Unit, decode, parse_length, parse_number};

/// Where versions of FreeCAD keep the bits, seen from the library's folder.
const BIT_FOLDERS: [&str; 7] = [".", "../Bit", "../bits", "../Bits", "../bit", "Bit", "bits"];

pub fn read_library(entries: &[Value], path: &Path) -> Library {
    let folder = path.parent().unwrap_or(Path::new(""));
    let mut library = Library::default();
    for entry in entries {
        let (number, file) = (count(&entry["nr"]), text(&entry["path"]));
        let found = find_bit(folder, file);
        library.files.extend(found.clone());
        match found.map(|path| load_bit(&path)) {
            Some(Ok(bit)) => add_bit(&mut library, &bit, number),
            Some(Err(cause)) => library.add(label(number, file), Err(cause.to_string())),
            None => {
                let reason =
                    "its file is neither beside the library nor in a Bit folder next to it";
                library.add(label(number, file), Err(reason.to_owned()));
            }
        }
    }
    library
}

pub fn read_bit(bit: &Value) -> Library {
    let mut library = Library::default();
    add_bit(&mut library, bit, None);
    library
}

/// A library from another computer may hold full paths, so the bare file name is tried too.
fn find_bit(folder: &Path, file: &str) -> Option<PathBuf> {
    let file = file.replace('\\', "/");
    let bare = file.rsplit('/').next()?;
    let places = |name| BIT_FOLDERS.map(|bits| folder.join(bits).join(name));
    // Looking for a network path would send a request to whichever server the file names.
    let whole = (!file.starts_with("//")).then(|| places(file.as_str()));
    whole.into_iter().flatten().chain(places(bare)).find(|path| path.is_file())
}

fn load_bit(path: &Path) -> Result<Value, Cause> {
    Ok(serde_json::from_str(&decode(&read_file(path)?))?)
}

fn add_bit(library: &mut Library, bit: &Value, number: Option<u32>) {
    let name = text(&bit["name"]);
    let read = |library: &mut Library| {
        cutter(bit, library).map(|c| Cutter { name: name.to_owned(), number, ..c })
    };
    let flat = check_is_flat(bit, library).and_then(|()| read(library));
    library.add_or(label(number, name), flat, |apart| {
        Some(Cutter { form: form(bit)?, ..read(apart).ok()? })
    });
}

fn form(bit: &Value) -> Option<ToolKind> {
    let parameters = &bit["parameter"];
    let corner_radius = ["CornerRadius", "TorusRadius"]
        .into_iter()
        .find_map(|key| length(&parameters[key]).ok()?);
    let angle = |key: &str| {
        parse_number(text(&parameters[key]).trim_end_matches(|c: char| !c.is_ascii_digit())).ok()
    };
    let angle = angle("CuttingEdgeAngle").or_else(|| angle("TipAngle"));
    Described {
        stated: shape_of(bit),
        description: text(&bit["name"]),
        corner_radius,
        angle,
        unit: Unit::Millimetre,
    }
    .form()
}

fn shape_of(bit: &Value) -> &str {
    let shape = match text(&bit["shape-type"]) {
        "" => text(&bit["shape"]).rsplit(['/', '\\']).next().unwrap_or(""),
        shape => shape,
    };
    shape.trim_end_matches(".fcstd")
}

fn check_is_flat(bit: &Value, library: &mut Library) -> Result<(), String> {
    let (shape, parameters) = (shape_of(bit), &bit["parameter"]);
    let name = text(&bit["name"]);
    match Kind::of(shape) {
        Kind::FlatEndMill => kind::question(name, library),
        Kind::Unknown if is_plain(parameters) => {
            kind::check_description(name)?;
            library.note(format!(
                "\"{name}\" has the custom shape \"{shape}\". It is taken as a flat end mill, since it has only the sizes of one."
            ));
        }
        _ => return Err(kind::wrong_type(shape)),
    }
    for corner in ["CornerRadius", "TorusRadius"] {
        if length(&parameters[corner])?.is_some() {
            return Err("it has a corner radius".to_owned());
        }
    }
    Ok(())
}

fn cutter(bit: &Value, library: &mut Library) -> Result<Cutter, String> {
    let parameters = &bit["parameter"];
    let mut cutter = Cutter {
        flute_length: length(&parameters["CuttingEdgeHeight"])?,
        flutes: count(&parameters["Flutes"]).filter(|&flutes| flutes > 0),
        feeds: Feeds { chip_load: length(&parameters["Chipload"])?, ..Feeds::default() },
        ..Cutter::new(length(&parameters["Diameter"])?.ok_or("it has no diameter")?)
    };
    let stickout = length(&parameters["Stickout"])?.or(length(&bit["attribute"]["btl-stickout"])?);
    let neck = length(&parameters["NeckLength"])?.or(length(&parameters["NeckHeight"])?);
    let shape = Shape {
        shoulder_length: neck.map(|neck| neck + cutter.flute_length.unwrap_or(0.0)),
        shoulder_diameter: length(&parameters["NeckDiameter"])?,
        shank_diameter: length(&parameters["ShankDiameter"])?,
        stickout,
        ..Shape::default()
    };
    cutter.reach = shape.reach(&cutter, library);
    Ok(cutter)
}

/// Whether a shape has flutes, and none of the parameters that give a tool a point or a form.
fn is_plain(parameters: &Value) -> bool {
    let is_set = |value: &Value| {
        text(value).contains(|c: char| ('1'..='9').contains(&c)) || value.as_f64() > Some(0.0)
    };
    let gives_form = |(name, value): (&String, &Value)| {
        ["Angle", "Radius", "Tip", "Blade", "Cap", "Crest", "Pitch"]
            .iter()
            .any(|word| name.contains(word))
            && is_set(value)
    };
    is_set(&parameters["CuttingEdgeHeight"])
        && !parameters.as_object().into_iter().flatten().any(gives_form)
}

/// FreeCAD writes a length with its unit, in the user's locale. A bare number is in mm.
fn length(field: &Value) -> Result<Option<f64>, String> {
    let mm = match text(field) {
        "" => number(field)?,
        text => Some(parse_length(text, Unit::Millimetre).map_err(|fault| fault.to_string())?),
    };
    Ok(given(mm))
}
