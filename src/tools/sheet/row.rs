//! One row of a sheet as a cutter.

use super::header::{Column, Field};
use crate::plan::{Choice, Cutter};
use crate::text::{Unit, parse_length, parse_measure, parse_number, plain_text};
use crate::tools::library::{given, whole};
use crate::tools::{Library, kind};

/// No end mill is this many diameters long, so such a length is in another unit than the diameter.
const MOST_DIAMETERS: f64 = 40.0;

pub struct Row<'a> {
    pub line: usize,
    pub cells: &'a [String],
    pub header: &'a [String],
    pub columns: &'a [Column],
}

impl Row<'_> {
    /// The filled cells for a field, best header first.
    fn cells_of(&self, field: Field) -> impl Iterator<Item = (Column, &str)> {
        let is_blank = |cell: &str| {
            ["-", "–", "—", "?", "n/a", "na"].iter().any(|b| cell.eq_ignore_ascii_case(b))
        };
        let columns = self.columns.iter().filter(move |column| column.field == field);
        columns
            .filter_map(|column| Some((*column, self.cells.get(column.index)?.as_str())))
            .filter(move |(_, cell)| !cell.is_empty() && (field == Field::Name || !is_blank(cell)))
    }

    pub fn text(&self, field: Field) -> &str {
        self.cells_of(field).next().map_or("", |(_, cell)| cell)
    }

    /// Everything that names or describes the tool.
    pub fn description(&self) -> String {
        self.cells_of(Field::Name).map(|(_, cell)| cell).collect::<Vec<_>>().join(", ")
    }

    pub fn label(&self) -> String {
        match plain_text(self.text(Field::Name)) {
            "" => format!("row {}", self.line),
            name => format!("{name} (row {})", self.line),
        }
    }

    /// Reads a field if it is filled. A fault names the column.
    fn read<T, E: ToString>(
        &self,
        field: Field,
        parse: impl FnOnce(Column, &str) -> Result<T, E>,
    ) -> Result<Option<T>, String> {
        let Some((column, cell)) = self.cells_of(field).next() else { return Ok(None) };
        let name = &self.header[column.index];
        parse(column, cell).map(Some).map_err(|fault| format!("{name}: {}", fault.to_string()))
    }

    fn check_kind(&self) -> Result<(), String> {
        let sums = ["total", "totals", "subtotal", "grand total", "sum", "summe", "gesamt"];
        let first = self.cells.iter().find(|cell| !cell.is_empty());
        if first.is_some_and(|cell| sums.contains(&cell.to_lowercase().trim_end_matches(':'))) {
            return Err("it is a sum of other rows".to_owned());
        }
        match self.text(Field::Type) {
            "" => kind::check_description(&self.description())?,
            stated => kind::check_type(stated)?,
        }
        kind::check_description(self.text(Field::Tip))?;
        match self.read(Field::CornerRadius, |_, cell| parse_measure(cell))? {
            Some((radius, _)) if radius != 0.0 => Err("it has a corner radius".to_owned()),
            _ => Ok(()),
        }
    }

    /// The diameter of an end mill, if nothing tells its unit.
    pub fn bare_diameter(&self) -> Option<f64> {
        let (column, cell) = self.cells_of(Field::Diameter).next()?;
        let is_bare = column.unit.is_none() && self.text(Field::Unit).is_empty();
        parse_number(cell).ok().filter(|_| is_bare && self.check_kind().is_ok())
    }

    /// A cell's own unit comes first, then its header's, then the row's, then the diameter's.
    pub fn cutter(
        &self,
        asked: Option<Unit>,
        guess: Unit,
        library: &mut Library,
    ) -> Result<Cutter, String> {
        if self.cells.iter().skip(self.header.len()).any(|cell| !cell.is_empty()) {
            return Err(
                "it has more cells than the header; a comma may need quotation marks".into()
            );
        }
        self.check_kind()?;
        let row_unit = self.read(Field::Unit, |_, cell| {
            Unit::named(cell).ok_or_else(|| format!("\"{cell}\" is neither mm nor inch"))
        })?;
        let measure = self.read(Field::Diameter, |column, cell| {
            let (value, own) = parse_measure(cell).map_err(|fault| fault.to_string())?;
            let unit = match own.or(column.unit).or(row_unit) {
                Some(unit) => unit,
                None if is_fraction(cell) => {
                    library.note("Fractions were read as inches.");
                    Unit::Inch
                }
                None => library.unit_or(asked, guess),
            };
            check_fraction(cell, unit).map(|()| (unit.to_mm(value), unit, column.unit))
        })?;
        let (diameter, diameter_unit, header_unit) = measure.ok_or("it has no diameter")?;
        let unit_of =
            |column: Column| column.unit.or(row_unit).or(header_unit).unwrap_or(diameter_unit);
        let length = |field| {
            let is_stated = |column: Column| column.unit.or(row_unit).is_some();
            self.read(field, |c, cell| length(c, cell, unit_of(c), is_stated(c), diameter))
                .map(given)
        };
        let minutes =
            |field| self.read(field, |_, cell| parse_number(cell.trim_end_matches("min")));
        let count = |text: &str| parse_number(text).ok().and_then(whole);
        let feed = self.read(Field::Feed, |column, cell| feed(cell, unit_of(column), library))?;
        let speed = self.read(Field::SpindleSpeed, |_, cell| {
            large_number(cell.to_lowercase().trim_end_matches("rpm"), 100.0, library)
        })?;
        let mut cutter = Cutter {
            name: plain_text(self.text(Field::Name)).to_owned(),
            number: count(self.text(Field::Number).trim_start_matches(['T', 't', '#'])),
            flute_length: length(Field::FluteLength)?,
            flutes: count(self.text(Field::Flutes).trim_end_matches(char::is_alphabetic))
                .filter(|&flutes| flutes > 0),
            feed: given(feed),
            spindle_speed: given(speed),
            chip_load: length(Field::ChipLoad)?,
            stepdown: length(Field::Stepdown)?,
            stepover: length(Field::Stepover)?,
            tool_life: given(minutes(Field::ToolLife)?),
            loading_time: minutes(Field::LoadingTime)?,
            loaded: self.read(Field::Loaded, |_, cell| yes_or_no(cell))?.unwrap_or(false),
            choice: self.read(Field::Choice, |_, cell| choice(cell))?.unwrap_or_default(),
            ..Cutter::new(diameter)
        };
        cutter.reach = match (length(Field::Reach)?, length(Field::Stickout)?) {
            (None, stickout @ Some(_)) => {
                library.reach(&cutter, stickout, length(Field::Shank)?, length(Field::Shoulder)?)
            }
            (reach, _) => reach,
        };
        Ok(cutter)
    }
}

fn is_fraction(cell: &str) -> bool {
    cell.contains(['/', '⁄', '½', '¼', '¾', '⅛', '⅜', '⅝', '⅞'])
}

/// Nobody writes a quarter of a millimetre as 1/4.
fn check_fraction(cell: &str, unit: Unit) -> Result<(), String> {
    if is_fraction(cell) && unit == Unit::Millimetre {
        return Err(format!(
            "\"{cell}\" is a fraction among millimetres; if it is inches, add \"in\""
        ));
    }
    Ok(())
}

fn length(
    column: Column,
    cell: &str,
    unit: Unit,
    is_stated: bool,
    diameter: f64,
) -> Result<f64, String> {
    if column.is_percent || cell.ends_with('%') {
        let percent = parse_number(cell.trim_end_matches('%')).map_err(|f| f.to_string())?;
        return Ok(diameter * percent / 100.0);
    }
    let (_, own) = parse_measure(cell).map_err(|fault| fault.to_string())?;
    check_fraction(cell, own.unwrap_or(unit))?;
    let mm = parse_length(cell, unit).map_err(|fault| fault.to_string())?;
    if own.is_none() && !is_stated && unit == Unit::Inch && mm > MOST_DIAMETERS * diameter {
        return Err(format!("\"{cell}\" is too long to be inches like the diameter; add its unit"));
    }
    Ok(mm)
}

fn feed(cell: &str, unit: Unit, library: &mut Library) -> Result<f64, String> {
    let cell = cell.to_lowercase();
    let suffixes = [("mm/min", Unit::Millimetre), ("in/min", Unit::Inch), ("ipm", Unit::Inch)];
    let own = suffixes.iter().find_map(|&(suffix, unit)| Some((cell.strip_suffix(suffix)?, unit)));
    let (number, unit) = own.unwrap_or((&cell, unit));
    large_number(number, unit.of_mm(20.0), library).map(|feed| unit.to_mm(feed))
}

/// Reads `12,000` or `12.000` as thousands where twelve would be under the least sensible value.
fn large_number(text: &str, least: f64, library: &mut Library) -> Result<f64, String> {
    let value = parse_number(text).map_err(|fault| fault.to_string())?;
    let is_grouped = text.trim().rsplit_once(['.', ',']).is_some_and(|(_, end)| end.len() == 3);
    if is_grouped && (1.0..least).contains(&value) {
        library.note("Feeds and speeds such as 1,200 or 1.200 were read as thousands.");
        return Ok((value * 1000.0).round());
    }
    Ok(value)
}

fn yes_or_no(cell: &str) -> Result<bool, String> {
    match cell.to_lowercase().as_str() {
        "yes" | "y" | "true" | "1" | "x" | "ja" | "wahr" => Ok(true),
        "no" | "n" | "false" | "0" | "nein" | "falsch" => Ok(false),
        _ => Err(format!("\"{cell}\" is neither yes nor no")),
    }
}

fn choice(cell: &str) -> Result<Choice, String> {
    match cell.to_lowercase().trim_start_matches("forced").trim() {
        "free" => Ok(Choice::Free),
        "in" => Ok(Choice::ForcedIn),
        "out" => Ok(Choice::ForcedOut),
        _ => Err(format!("\"{cell}\" is not free, forced in or forced out")),
    }
}
