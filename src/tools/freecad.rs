//! FreeCAD libraries: a `.fctl` list of `.fctb` tool bits.

use std::path::{Path, PathBuf};

use serde_json::Value;

use super::json::{count, number, text};
use super::library::{given, label};
use super::{Cause, Library, kind, read_file};
use crate::plan::Cutter;
use crate::text::{Unit, decode, parse_length};

/// Where versions of FreeCAD keep the bits, seen from the library's folder.
const BIT_FOLDERS: [&str; 7] = [".", "../Bit", "../bits", "../Bits", "../bit", "Bit", "bits"];

pub fn read_library(entries: &[Value], path: &Path) -> Library {
    let folder = path.parent().unwrap_or(Path::new(""));
    let mut library = Library::default();
    for entry in entries {
        let (number, file) = (count(&entry["nr"]), text(&entry["path"]));
        match find_bit(folder, file).map(|path| load_bit(&path)) {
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
    let cutter = cutter(bit, library).map(|c| Cutter { name: name.to_owned(), number, ..c });
    library.add(label(number, name), cutter);
}

fn cutter(bit: &Value, library: &mut Library) -> Result<Cutter, String> {
    let shape = match text(&bit["shape-type"]) {
        "" => text(&bit["shape"]).rsplit(['/', '\\']).next().unwrap_or(""),
        shape => shape,
    };
    kind::check_type(shape.trim_end_matches(".fcstd"))?;
    let parameters = &bit["parameter"];
    for corner in ["CornerRadius", "TorusRadius"] {
        if length(&parameters[corner])?.is_some() {
            return Err("it has a corner radius".to_owned());
        }
    }
    let mut cutter = Cutter {
        flute_length: length(&parameters["CuttingEdgeHeight"])?,
        flutes: count(&parameters["Flutes"]).filter(|&flutes| flutes > 0),
        chip_load: length(&parameters["Chipload"])?,
        ..Cutter::new(length(&parameters["Diameter"])?.ok_or("it has no diameter")?)
    };
    let stickout = length(&parameters["Stickout"])?.or(length(&bit["attribute"]["btl-stickout"])?);
    cutter.reach = library.reach(&cutter, stickout, length(&parameters["ShankDiameter"])?, None);
    Ok(cutter)
}

/// FreeCAD writes a length with its unit, in the user's locale. A bare number is in mm.
fn length(field: &Value) -> Result<Option<f64>, String> {
    let mm = match text(field) {
        "" => number(field)?,
        text => Some(parse_length(text, Unit::Millimetre).map_err(|fault| fault.to_string())?),
    };
    Ok(given(mm))
}
