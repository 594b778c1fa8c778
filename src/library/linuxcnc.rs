//! LinuxCNC tool tables. They state no unit and no type, so the comment has to tell the type.

use super::contents::{given, guess_unit, label};
use super::kind::{self, Described, Kind};
use super::{Cause, Library, description};
use crate::cutter::Cutter;
use crate::text::{Unit, parse_number};

/// One line, with its diameter in the machine's unit.
struct Entry {
    number: u32,
    diameter: Option<f64>,
    comment: String,
}

impl Entry {
    fn end_mill_diameter(&self) -> Result<f64, String> {
        kind::check_description(&self.comment)?;
        given(self.diameter).ok_or_else(|| "it has no diameter".to_owned())
    }

    /// Whether its D corrects the diameter for wear, and is not the diameter itself.
    fn is_wear(&self, diameter: f64, table_has_wear: bool) -> bool {
        let is_far_under = |&size: &f64| Unit::Inch.to_mm(diameter) < 0.25 * size && diameter < 0.1;
        diameter < 0.005
            || (table_has_wear
                && diameter < 0.1
                && description::unit_of(diameter, &self.comment).is_none())
            || description::sizes(&self.comment)
                .iter()
                .min_by(|a, b| a.total_cmp(b))
                .is_some_and(is_far_under)
    }

    /// Its diameter in mm.
    fn size(&self, unit: Unit, table_has_wear: bool, library: &mut Library) -> Result<f64, String> {
        let (diameter, label) = (
            given(self.diameter).ok_or("it has no diameter")?,
            label(Some(self.number), &self.comment),
        );
        if self.is_wear(diameter, table_has_wear) {
            let [size] = description::sizes(&self.comment)[..] else {
                return Err(format!(
                    "its D of {diameter} looks like a wear offset, and its comment does not give one size"
                ));
            };
            library.note(
                "Some D values look like wear offsets, so those diameters are from the comments.",
            );
            return Ok(size);
        }
        let named = description::unit_of(diameter, &self.comment).filter(|&named| named != unit);
        if let Some(named) = named {
            let [taken, other] =
                [named, unit].map(|unit| Unit::Millimetre.length(unit.to_mm(diameter)));
            library.note(format!("{label} is taken as {taken}, as its comment says. In the table's unit it is {other}."));
        }
        Ok(named.unwrap_or(unit).to_mm(diameter))
    }
}

/// Where the old format, used until version 2.4, has its diameter and its comment.
#[derive(Clone, Copy)]
struct Columns {
    diameter: usize,
    comment: usize,
}

impl Columns {
    fn of(header: &str) -> Option<Self> {
        let header = header.to_uppercase();
        let names: Vec<&str> = header.split_whitespace().collect();
        names.iter().take(2).find(|name| matches!(**name, "POC" | "POCKET" | "FMS"))?;
        let diameter = names.iter().position(|name| name.starts_with("DIA"))?;
        let comment = names.iter().position(|name| name.starts_with("COMMENT"));
        Some(Self { diameter, comment: comment.unwrap_or(names.len()) })
    }

    fn entry(self, line: &str) -> Option<Entry> {
        let fields: Vec<&str> = line.split_whitespace().collect();
        Some(Entry {
            number: fields.first()?.parse().ok()?,
            diameter: Some(parse_number(fields.get(self.diameter)?).ok()?),
            comment: fields.get(self.comment..).unwrap_or_default().join(" "),
        })
    }
}

/// A line such as `T1 P1 D6 Z+12.5 ;comment`.
fn entry(line: &str) -> Option<Entry> {
    let (words, comment) = line.split_once(';').unwrap_or((line, ""));
    let (mut number, mut diameter) = (None, None);
    for word in words.split_whitespace() {
        let (letter, value) = word.split_at_checked(1)?;
        match letter {
            "T" | "t" => number = Some(value.parse().ok()?),
            "D" | "d" => diameter = Some(parse_number(value).ok()?),
            _ if letter.chars().all(char::is_alphabetic) && parse_number(value).is_ok() => {}
            _ => return None,
        }
    }
    Some(Entry { number: number?, diameter, comment: comment.trim().to_owned() })
}

/// The lines that are neither blank nor comments, with their numbers.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = text.split(if text.contains('\n') { '\n' } else { '\r' }).map(str::trim);
    (1..).zip(lines).filter(|(_, line)| !line.is_empty() && !line.starts_with([';', '#']))
}

/// For a table whose file name does not end in `.tbl`.
pub fn is_tool_table(text: &str) -> bool {
    lines(text).take(20).any(|(_, line)| entry(line).is_some_and(|tool| tool.diameter.is_some()))
}

pub fn read(text: &str, unit: Option<Unit>) -> Result<Library, Cause> {
    let mut columns = None;
    let mut entries = Vec::new();
    for (line_number, line) in lines(text) {
        match entry(line).or_else(|| columns.and_then(|columns: Columns| columns.entry(line))) {
            None if Columns::of(line).is_some() => columns = Columns::of(line),
            entry => entries.push(entry.ok_or(line_number)),
        }
    }
    if !entries.iter().any(Result::is_ok) {
        return Err(Cause::FormatIsUnknown);
    }

    let mut library = Library::default();
    let end_mills =
        entries.iter().flatten().filter_map(|entry| Some((entry, entry.end_mill_diameter().ok()?)));
    let has_wear = end_mills.clone().filter(|(_, diameter)| *diameter < 0.005).count() * 3
        > end_mills.clone().count();
    let sized = end_mills.filter(|(entry, diameter)| !entry.is_wear(*diameter, has_wear));
    let unit = library.unit_or(
        unit,
        guess_unit(sized.map(|(entry, diameter)| (diameter, entry.comment.clone())).collect()),
    );
    for entry in entries {
        match entry {
            Ok(entry) => {
                let read = |library: &mut Library| {
                    entry.size(unit, has_wear, library).map(|diameter| Cutter {
                        name: entry.comment.clone(),
                        number: Some(entry.number),
                        flutes: description::flutes_in(&entry.comment),
                        ..Cutter::new(diameter)
                    })
                };
                let flat = entry.end_mill_diameter().and_then(|_| read(&mut library));
                let form = Described {
                    stated: "",
                    description: &entry.comment,
                    corner_radius: None,
                    angle: None,
                    unit,
                }
                .form();
                let other = |apart: &mut Library| Some(Cutter { form: form?, ..read(apart).ok()? });
                library.add_or(label(Some(entry.number), &entry.comment), flat, other);
            }
            Err(line) => {
                let reason = "it does not read like \"T1 P1 D6 ;comment\"";
                library.add(format!("line {line}"), Err(reason.to_owned()));
            }
        }
    }
    let unknown = library.cutters.iter().filter(|cutter| Kind::of(&cutter.name) == Kind::Unknown);
    let unknown: Vec<String> = unknown.map(|cutter| label(cutter.number, &cutter.name)).collect();
    library.note("A tool table states no types, so each tool was judged by its comment.");
    library.note_all(kind::UNKNOWN_WERE_TAKEN, &unknown);
    Ok(library)
}
