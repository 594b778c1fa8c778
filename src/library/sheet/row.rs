//! Reads the cells of one row of a sheet, and decides what kind of tool it describes.

use super::header::{Column, Field};
use crate::cutter::{Cutter, ToolKind};
use crate::library::contents::nonzero;
use crate::library::kind::StatedShape;
use crate::library::{Library, kind};
use crate::text::{Unit, parse_length, parse_measure, parse_number, unescape_from_spreadsheet};

pub struct Row<'a> {
    pub line: usize,
    pub cells: &'a [String],
    pub header: &'a [String],
    pub columns: &'a [Column],
}

impl Row<'_> {
    /// Iterates over the filled cells of a field, best header first.
    pub fn cells_of(&self, field: Field) -> impl Iterator<Item = (Column, &str)> {
        let columns = self.columns.iter().filter(move |column| column.field == field);
        columns.filter_map(|column| Some((*column, self.cells.get(column.index)?.as_str()))).filter(
            move |(_, cell)| !cell.is_empty() && (field == Field::Name || !is_placeholder(cell)),
        )
    }

    /// Returns the best filled cell of a field, or an empty string.
    pub fn text(&self, field: Field) -> &str {
        self.cells_of(field).next().map_or("", |(_, cell)| cell)
    }

    /// Joins all the cells that name or describe the tool.
    pub fn description(&self) -> String {
        self.cells_of(Field::Name).map(|(_, cell)| cell).collect::<Vec<_>>().join(", ")
    }

    pub fn label(&self) -> String {
        match unescape_from_spreadsheet(self.text(Field::Name)).as_str() {
            "" => format!("row {}", self.line),
            name => format!("{name} (row {})", self.line),
        }
    }

    /// Parses a field's cell, if it is filled. An error is prefixed with the column's header.
    pub fn read<T, E: ToString>(
        &self,
        field: Field,
        parse: impl FnOnce(Column, &str) -> Result<T, E>,
    ) -> Result<Option<T>, String> {
        let Some((column, cell)) = self.cells_of(field).next() else { return Ok(None) };
        let name = &self.header[column.index];
        parse(column, cell).map(Some).map_err(|fault| format!("{name}: {}", fault.to_string()))
    }

    /// Fails for a row that was split wrongly, or that holds totals.
    fn check_is_tool(&self) -> Result<(), String> {
        if self.cells.iter().skip(self.header.len()).any(|cell| !cell.is_empty()) {
            return Err(
                "it has more cells than the header; a comma may need quotation marks".into()
            );
        }
        let sums = ["total", "totals", "subtotal", "grand total", "sum", "summe", "gesamt"];
        let first = self.cells.iter().find(|cell| !cell.is_empty());
        if first.is_some_and(|cell| sums.contains(&cell.to_lowercase().trim_end_matches(':'))) {
            return Err("it is a sum of other rows".to_owned());
        }
        Ok(())
    }

    /// Checks that the row may be a flat end mill. Returns true if the sheet says so, and false if that
    /// is only assumed.
    pub fn check_kind(&self, library: &mut Library) -> Result<bool, String> {
        self.check_is_tool()?;
        // Carbide Create calls a flat end mill "end".
        let stated = match self.text(Field::Type) {
            stated if stated.eq_ignore_ascii_case("end") => "flat end mill",
            stated => stated,
        };
        let is_stated_flat = kind::check(stated, &self.description(), library)?;
        kind::check_description(self.text(Field::Tip))?;
        match self.read(Field::CornerRadius, |_, cell| parse_measure(cell))? {
            Some((radius, _)) if radius != 0.0 => Err("it has a corner radius".to_owned()),
            _ => Ok(is_stated_flat),
        }
    }

    /// Returns the kind of a tool that is not a flat end mill. `cutter` was read from this row.
    pub fn form(&self, cutter: &Cutter) -> Option<ToolKind> {
        self.check_is_tool().ok()?;
        let (value, cell_unit) = parse_measure(self.text(Field::Diameter)).ok()?;
        // Converting from inches multiplied the cell's value by 25.4. Otherwise it is unchanged.
        let was_converted = cutter.diameter > 2.0 * value;
        let unit = cell_unit.unwrap_or(if was_converted { Unit::Inch } else { Unit::Millimetre });
        let radius = self.read(Field::CornerRadius, |column, cell| {
            parse_length(cell, column.unit.unwrap_or(unit))
        });
        let angle = self.read(Field::Angle, |_, cell| parse_degrees(cell));

        let shape = StatedShape {
            stated_type: self.text(Field::Type),
            description: &format!("{} {}", self.text(Field::Tip), self.description()),
            corner_radius: nonzero(radius.ok()?),
            angle: nonzero(angle.ok()?),
            unit,
        };
        shape.form()
    }

    /// Returns the unit that the row states in its "Unit" or "Metric" cell.
    pub fn unit(&self) -> Result<Option<Unit>, String> {
        let named = self.read(Field::Unit, |_, cell| {
            Unit::named(cell).ok_or_else(|| format!("\"{cell}\" is neither mm nor inch"))
        })?;
        let is_metric = self.read(Field::Metric, |_, cell| yes_or_no(cell))?;
        Ok(named
            .or(is_metric.map(|is_metric| if is_metric { Unit::Millimetre } else { Unit::Inch })))
    }

    /// Returns the diameter and description of an end mill whose cell, header and row state no unit.
    pub fn bare_diameter(&self) -> Option<(f64, String)> {
        let (column, cell) = self.cells_of(Field::Diameter).next()?;
        let is_bare = column.unit.is_none() && self.unit() == Ok(None);
        let is_end_mill = self.check_kind(&mut Library::default()).is_ok();
        Some((parse_number(cell).ok().filter(|_| is_bare && is_end_mill)?, self.description()))
    }
}

/// Whether a cell only marks that there is no value.
fn is_placeholder(cell: &str) -> bool {
    ["-", "–", "—", "?", "n/a", "na"].iter().any(|mark| cell.eq_ignore_ascii_case(mark))
}

pub fn parse_degrees(cell: &str) -> Result<f64, String> {
    parse_number(cell.trim_end_matches(['°', ' '])).map_err(|fault| fault.to_string())
}

pub fn yes_or_no(cell: &str) -> Result<bool, String> {
    match cell.to_lowercase().as_str() {
        "yes" | "y" | "true" | "1" | "x" | "ja" | "wahr" => Ok(true),
        "no" | "n" | "false" | "0" | "nein" | "falsch" => Ok(false),
        _ => Err(format!("\"{cell}\" is neither yes nor no")),
    }
}
