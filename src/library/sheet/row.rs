//! One row of a sheet as a cutter.

use super::header::{Column, Field};
use crate::cutter::{Choice, Cutter, FeedPreset, Feeds, Segment, ToolKind};
use crate::library::contents::given;
use crate::library::kind::Described;
use crate::library::shape::{Shape, parse_segments};
use crate::library::{Library, description, kind};
use crate::text::{
    LEAST_RPM, LEAST_SPEED_OR_LIFE, Unit, is_fraction, may_be_thousands, parse_count, parse_feed,
    parse_large, parse_length, parse_measure, parse_number, plain_text,
};

/// No end mill is this many diameters long, so such a length is in another unit than the diameter.
const MOST_DIAMETERS: f64 = 40.0;

/// For a holder of which only the diameter is given, in mm.
const HOLDER_LENGTH: f64 = 60.0;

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
        match plain_text(self.text(Field::Name)).as_str() {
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

    /// Gives whether it is known to be a flat end mill, and not only taken for one.
    pub fn check_kind(&self, library: &mut Library) -> Result<bool, String> {
        self.check_is_tool()?;
        // Carbide Create calls a flat end mill "end".
        let stated = match self.text(Field::Type) {
            stated if stated.eq_ignore_ascii_case("end") => "flat end mill",
            stated => stated,
        };
        let is_known = kind::check(stated, &self.description(), library)?;
        kind::check_description(self.text(Field::Tip))?;
        match self.read(Field::CornerRadius, |_, cell| parse_measure(cell))? {
            Some((radius, _)) if radius != 0.0 => Err("it has a corner radius".to_owned()),
            _ => Ok(is_known),
        }
    }

    /// The form of a row that is no flat end mill, whose cutter has been read.
    pub fn form(&self, cutter: &Cutter) -> Option<ToolKind> {
        self.check_is_tool().ok()?;
        let (bare, own) = parse_measure(self.text(Field::Diameter)).ok()?;
        let unit =
            own.unwrap_or(if cutter.diameter > 2.0 * bare { Unit::Inch } else { Unit::Millimetre });
        let radius = self.read(Field::CornerRadius, |column, cell| {
            parse_length(cell, column.unit.unwrap_or(unit))
        });
        let angle =
            self.read(Field::Angle, |_, cell| parse_number(cell.trim_end_matches(['°', ' '])));

        let described = Described {
            stated: self.text(Field::Type),
            description: &format!("{} {}", self.text(Field::Tip), self.description()),
            corner_radius: given(radius.ok()?),
            angle: given(angle.ok()?),
            unit,
        };
        described.form()
    }

    /// The unit that the row states for itself.
    fn unit(&self) -> Result<Option<Unit>, String> {
        let named = self.read(Field::Unit, |_, cell| {
            Unit::named(cell).ok_or_else(|| format!("\"{cell}\" is neither mm nor inch"))
        })?;
        let is_metric = self.read(Field::Metric, |_, cell| yes_or_no(cell))?;
        Ok(named
            .or(is_metric.map(|is_metric| if is_metric { Unit::Millimetre } else { Unit::Inch })))
    }

    /// The diameter and description of an end mill, if no cell or header tells its unit.
    pub fn bare_diameter(&self) -> Option<(f64, String)> {
        let (column, cell) = self.cells_of(Field::Diameter).next()?;
        let is_bare = column.unit.is_none() && self.unit() == Ok(None);
        let is_end_mill = self.check_kind(&mut Library::default()).is_ok();
        Some((parse_number(cell).ok().filter(|_| is_bare && is_end_mill)?, self.description()))
    }

    /// The cutter, and the preset that holds the row's feeds if it names one.
    ///
    /// A cell's own unit comes first, then its header's, then the row's, then the diameter's.
    pub fn cutter(
        &self,
        asked: Option<Unit>,
        guess: Unit,
        library: &mut Library,
    ) -> Result<(Cutter, Option<FeedPreset>), String> {
        let row_unit = self.unit()?;
        let measure = self.read(Field::Diameter, |column, cell| {
            let (value, own) = parse_measure(cell).map_err(|fault| fault.to_string())?;
            let unit = match own.or(column.unit).or(row_unit) {
                Some(unit) => unit,
                None if is_fraction(cell) => {
                    library.note("Fractions were read as inches.");
                    Unit::Inch
                }
                None => match description::unit_of(value, &self.description()) {
                    Some(named) if asked.is_none() => {
                        library.note("Where a name gives the size, it also gave the unit.");
                        named
                    }
                    _ => library.unit_or(asked, guess),
                },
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
        let minutes = |field, least| {
            self.read(field, |_, cell| parse_large(cell.trim_end_matches("min"), least))
        };
        let count = |text: &str| parse_count(text).ok();
        let feed = self.read(Field::Feed, |column, cell| parse_feed(cell, unit_of(column)))?;
        let speed = self.read(Field::SpindleSpeed, |_, cell| {
            parse_large(cell.to_lowercase().trim_end_matches("rpm"), LEAST_RPM)
        })?;
        for (field, value) in [(Field::Feed, feed), (Field::SpindleSpeed, speed)] {
            if may_be_thousands(self.text(field))
                && value >= Some(1000.0)
                && row_unit != Some(Unit::Inch)
            {
                library.note("Feeds and speeds such as 1,200 or 1.200 were read as thousands.");
            }
        }
        let flute_length = length(Field::FluteLength)?;
        // A pass that is wider or deeper than the cutter can make is a percentage without its sign.
        let mut step = |field: Field, name: &str, most: f64, most_percent: f64| {
            let bare = self.cells_of(field).next().filter(|(column, _)| !column.is_percent);
            let bare =
                bare.and_then(|(column, cell)| Some((parse_number(cell).ok()?, unit_of(column))));
            match bare {
                Some((percent, unit))
                    if unit.to_mm(percent) > most && (5.0..=most_percent).contains(&percent) =>
                {
                    library.note(format!(
                        "{}: a {name} of {percent} is more than it can cut, and was read as {percent}% of its diameter.",
                        self.label()
                    ));
                    Ok(Some(diameter * percent / 100.0))
                }
                _ => length(field),
            }
        };
        let feeds = Feeds {
            feed: given(feed),
            plunge_feed: given(
                self.read(Field::PlungeFeed, |column, cell| parse_feed(cell, unit_of(column)))?,
            ),
            ramp_angle: given(self.read(Field::RampAngle, |_, cell| {
                parse_number(cell.trim_end_matches(['°', ' ']))
            })?),
            spindle_speed: given(speed),
            chip_load: length(Field::ChipLoad)?,
            stepover: step(Field::Stepover, "stepover", 1.001 * diameter, 100.0)?,
            stepdown: step(
                Field::Stepdown,
                "stepdown",
                flute_length.unwrap_or(0.0).max(4.0 * diameter),
                300.0,
            )?,
        };
        let filled = |field| Some(plain_text(self.text(field))).filter(|text| !text.is_empty());
        let preset = filled(Field::Preset).map(|name| FeedPreset { name, feeds });
        let mut cutter = Cutter {
            name: plain_text(self.text(Field::Name)),
            number: count(self.text(Field::Number).trim_start_matches(['T', 't', '#'])),
            flute_length,
            flutes: count(self.text(Field::Flutes).trim_end_matches(char::is_alphabetic))
                .filter(|&flutes| flutes > 0),
            feeds: if preset.is_some() { Feeds::default() } else { feeds },
            chosen_preset: filled(Field::ChosenPreset),
            tool_life: given(minutes(Field::ToolLife, LEAST_SPEED_OR_LIFE)?),
            loading_time: minutes(Field::LoadingTime, 0.0)?,
            loaded: self.read(Field::Loaded, |_, cell| yes_or_no(cell))?.unwrap_or(false),
            choice: self.read(Field::Choice, |_, cell| choice(cell))?.unwrap_or_default(),
            ..Cutter::new(diameter)
        };
        cutter.reach = length(Field::Reach)?;
        let (stickout, shoulder_length) = (length(Field::Stickout)?, length(Field::Shoulder)?);
        let segments =
            |field| self.read(field, |column, cell| parse_segments(cell, unit_of(column)));
        let plain_holder =
            length(Field::Holder)?.map(|diameter| vec![Segment::cylinder(HOLDER_LENGTH, diameter)]);
        let holder = segments(Field::HolderSegments)?.or(plain_holder).unwrap_or_default();
        if (cutter.reach.is_none() || !holder.is_empty()) && stickout.or(shoulder_length).is_some()
        {
            let (shoulder_diameter, shank_diameter) = (length(Field::Neck)?, length(Field::Shank)?);
            let shape = Shape {
                shoulder_length,
                shoulder_diameter,
                shank_diameter,
                stickout,
                segments: Vec::new(),
                holder,
            };
            cutter.reach = cutter.reach.or_else(|| shape.reach(&cutter, library));
            cutter.assembly = shape.assembly(&cutter);
        }
        if let (Some(assembly), Some(shank)) =
            (&mut cutter.assembly, segments(Field::ShankSegments)?)
        {
            assembly.shank = shank;
        }
        Ok((cutter, preset))
    }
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
