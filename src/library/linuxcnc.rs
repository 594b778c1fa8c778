//! Reads LinuxCNC tool tables. They state no unit and no tool type, so both are inferred from the
//! diameters and the comments.

use super::contents::{label, nonzero};
use super::kind::{self, Kind, StatedShape};
use super::units::guess_unit;
use super::{Cause, Library, description};
use crate::cutter::Cutter;
use crate::text::{Unit, parse_number};

/// A D value below this is too small for a tool in either unit, so it is a wear offset.
const CERTAIN_WEAR_OFFSET: f64 = 0.005;
/// A D value below this is a wear offset if the table or the comment suggests so.
const POSSIBLE_WEAR_OFFSET: f64 = 0.1;
/// A D value that, even in inches, is under this fraction of the size in the comment is no diameter.
const WEAR_FRACTION_OF_SIZE: f64 = 0.25;
/// A table holds wear offsets if more than one in this many of its end mills certainly has one.
const WEAR_TABLE_ONE_IN: usize = 3;
/// How many lines are examined to recognise a tool table.
const LINES_TO_RECOGNISE: usize = 20;

/// One line of the table. The diameter is in the machine's unit.
struct Entry {
    number: u32,
    diameter: Option<f64>,
    comment: String,
}

impl Entry {
    fn end_mill_diameter(&self) -> Result<f64, String> {
        kind::check_description(&self.comment)?;
        nonzero(self.diameter).ok_or_else(|| "it has no diameter".to_owned())
    }

    /// Whether the D value is a wear offset, and not the tool's diameter.
    fn is_wear(&self, diameter: f64, table_has_wear: bool) -> bool {
        if diameter < CERTAIN_WEAR_OFFSET {
            return true;
        }
        let smallest_size = description::sizes(&self.comment).into_iter().min_by(f64::total_cmp);
        let is_far_below_comment = smallest_size
            .is_some_and(|size| Unit::Inch.to_mm(diameter) < WEAR_FRACTION_OF_SIZE * size);
        let matches_comment = description::unit_of(diameter, &self.comment).is_some();
        diameter < POSSIBLE_WEAR_OFFSET
            && (is_far_below_comment || (table_has_wear && !matches_comment))
    }

    fn cutter(
        &self,
        unit: Unit,
        table_has_wear: bool,
        library: &mut Library,
    ) -> Result<Cutter, String> {
        Ok(Cutter {
            name: self.comment.clone(),
            number: Some(self.number),
            flutes: description::flutes_in(&self.comment),
            ..Cutter::new(self.diameter_in_mm(unit, table_has_wear, library)?)
        })
    }

    fn add_to(&self, library: &mut Library, unit: Unit, table_has_wear: bool) {
        let flat =
            self.end_mill_diameter().and_then(|_| self.cutter(unit, table_has_wear, library));
        let shape = StatedShape {
            stated_type: "",
            description: &self.comment,
            corner_radius: None,
            angle: None,
            unit,
        };
        library.add_or_set_aside(label(Some(self.number), &self.comment), flat, |scratch| {
            Some(Cutter { kind: shape.form()?, ..self.cutter(unit, table_has_wear, scratch).ok()? })
        });
    }

    /// Returns the diameter in mm. The size in the comment replaces a wear offset, and overrules the
    /// table's unit.
    fn diameter_in_mm(
        &self,
        unit: Unit,
        table_has_wear: bool,
        library: &mut Library,
    ) -> Result<f64, String> {
        let diameter = nonzero(self.diameter).ok_or("it has no diameter")?;
        let label = label(Some(self.number), &self.comment);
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
        let comment_unit = description::unit_of(diameter, &self.comment)
            .filter(|&comment_unit| comment_unit != unit);
        if let Some(comment_unit) = comment_unit {
            let [taken, other] =
                [comment_unit, unit].map(|unit| Unit::Millimetre.length(unit.to_mm(diameter)));
            library.note(format!("{label} is taken as {taken}, as its comment says. In the table's unit it is {other}."));
        }
        Ok(comment_unit.unwrap_or(unit).to_mm(diameter))
    }
}

/// The columns of the diameter and the comment in the format that LinuxCNC used until version 2.4.
#[derive(Clone, Copy)]
struct LegacyColumns {
    diameter: usize,
    comment: usize,
}

impl LegacyColumns {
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

/// Parses a line such as `T1 P1 D6 Z+12.5 ;comment`.
fn entry(line: &str) -> Option<Entry> {
    let (words, comment) = line.split_once(';').unwrap_or((line, ""));
    let mut number = None;
    let mut diameter = None;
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

/// Returns the lines that are neither blank nor comments, with their line numbers.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = text.split(if text.contains('\n') { '\n' } else { '\r' }).map(str::trim);
    (1..).zip(lines).filter(|(_, line)| !line.is_empty() && !line.starts_with([';', '#']))
}

/// Recognises a tool table by its content, for files whose name does not end in `.tbl`.
pub fn is_tool_table(text: &str) -> bool {
    lines(text)
        .take(LINES_TO_RECOGNISE)
        .any(|(_, line)| entry(line).is_some_and(|tool| tool.diameter.is_some()))
}

pub fn read(text: &str, unit: Option<Unit>) -> Result<Library, Cause> {
    let mut columns = None;
    let mut entries = Vec::new();
    for (line_number, line) in lines(text) {
        match entry(line).or_else(|| columns.and_then(|columns: LegacyColumns| columns.entry(line)))
        {
            None if LegacyColumns::of(line).is_some() => columns = LegacyColumns::of(line),
            entry => entries.push(entry.ok_or(line_number)),
        }
    }
    if !entries.iter().any(Result::is_ok) {
        return Err(Cause::FormatIsUnknown);
    }

    let mut library = Library::default();
    let end_mills =
        entries.iter().flatten().filter_map(|entry| Some((entry, entry.end_mill_diameter().ok()?)));
    let wear_count =
        end_mills.clone().filter(|(_, diameter)| *diameter < CERTAIN_WEAR_OFFSET).count();
    let has_wear = wear_count * WEAR_TABLE_ONE_IN > end_mills.clone().count();
    let sized = end_mills.filter(|(entry, diameter)| !entry.is_wear(*diameter, has_wear));
    let guess =
        guess_unit(sized.map(|(entry, diameter)| (diameter, entry.comment.clone())).collect());
    let unit = library.unit_or(unit, guess);
    for entry in entries {
        match entry {
            Ok(entry) => entry.add_to(&mut library, unit, has_wear),
            Err(line) => {
                let reason = "it does not read like \"T1 P1 D6 ;comment\"";
                library.add(format!("line {line}"), Err(reason.to_owned()));
            }
        }
    }
    let unknown = library.cutters.iter().filter(|cutter| Kind::of(&cutter.name) == Kind::Unknown);
    let unknown: Vec<String> = unknown.map(|cutter| label(cutter.number, &cutter.name)).collect();
    library.note("A tool table states no types, so each tool was judged by its comment.");
    library.note_all(kind::ASSUMED_FLAT_NOTE, &unknown);
    Ok(library)
}
