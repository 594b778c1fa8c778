//! The length and angle units of a representation's context.

use crate::step::fault::{Fault, MAX_NESTING};
use crate::step::syntax::Entity;

/// The factors that convert a representation's lengths and angles.
#[derive(Clone, Copy, Debug)]
pub struct Units {
    /// One length unit in mm.
    pub length: f64,
    /// One angle unit in radians.
    pub angle: f64,
    /// False if the context names no length unit, and mm is assumed.
    pub has_length_unit: bool,
    /// The distance within which the exporter treats two points as one, in mm; 0 if not stated.
    pub uncertainty: f64,
}

impl Units {
    pub fn of(context: Option<Entity>) -> Result<Self, Fault> {
        let mut units = Self { length: 1.0, angle: 1.0, has_length_unit: false, uncertainty: 0.0 };
        let Some(assigned) = context.and_then(|c| c.record("GLOBAL_UNIT_ASSIGNED_CONTEXT")) else {
            return Ok(units);
        };
        for unit in assigned.entities(assigned.last_index())? {
            match unit_size(unit, 0)? {
                UnitSize::Length(length) => (units.length, units.has_length_unit) = (length, true),
                UnitSize::Angle(angle) => units.angle = angle,
                UnitSize::Other => {}
            }
        }
        units.uncertainty = context.and_then(uncertainty).unwrap_or(0.0);
        Ok(units)
    }
}

fn uncertainty(context: Entity) -> Option<f64> {
    let assigned = context.record("GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT")?;
    assigned.entities(assigned.last_index()).ok()?.into_iter().find_map(length_in_mm)
}

/// Converts a measure to mm. Returns `None` if it is not a length.
fn length_in_mm(measure: Entity) -> Option<f64> {
    let fields = measure.fields_as("MEASURE_WITH_UNIT");
    let UnitSize::Length(unit) = unit_size(fields.entity(1).ok()?, 0).ok()? else { return None };
    Some(fields.number(0).ok()? * unit)
}

/// The size of one unit, in mm or in radians.
enum UnitSize {
    Length(f64),
    Angle(f64),
    Other,
}

/// Finds the size of a unit. `depth` counts the conversion-based units followed so far.
fn unit_size(unit: Entity, depth: usize) -> Result<UnitSize, Fault> {
    if depth > MAX_NESTING {
        return Err(Fault::Circular { id: unit.id() });
    }
    if let Some(si) = unit.record("SI_UNIT") {
        let si = si.last(2);
        return match si.word(1).as_str() {
            "METRE" | "METER" => Ok(UnitSize::Length(1e3 * prefix_factor(unit, &si.word(0))?)),
            "RADIAN" => Ok(UnitSize::Angle(prefix_factor(unit, &si.word(0))?)),
            _ => unknown_size(unit),
        };
    }
    let Some(converted) = unit.record("CONVERSION_BASED_UNIT") else { return unknown_size(unit) };
    let measure = converted.entity(converted.last_index())?;
    let measure = measure.fields_as("MEASURE_WITH_UNIT");
    let factor = measure.number(0)?;
    if factor <= 0.0 {
        return Err(unit.malformed("its size is not above zero"));
    }
    match unit_size(measure.entity(1)?, depth + 1)? {
        UnitSize::Length(length) => Ok(UnitSize::Length(length * factor)),
        UnitSize::Angle(angle) => Ok(UnitSize::Angle(angle * factor)),
        UnitSize::Other => unknown_size(unit),
    }
}

/// Accepts a unit of unknown size, unless it is the length unit or the angle unit.
fn unknown_size(unit: Entity) -> Result<UnitSize, Fault> {
    match unit.record("LENGTH_UNIT").or(unit.record("PLANE_ANGLE_UNIT")) {
        Some(_) => Err(unit.malformed("the size of this unit is not given")),
        None => Ok(UnitSize::Other),
    }
}

fn prefix_factor(unit: Entity, prefix: &str) -> Result<f64, Fault> {
    match prefix {
        "" => Ok(1.0),
        "KILO" => Ok(1e3),
        "HECTO" => Ok(1e2),
        "DECA" => Ok(1e1),
        "DECI" => Ok(1e-1),
        "CENTI" => Ok(1e-2),
        "MILLI" => Ok(1e-3),
        "MICRO" => Ok(1e-6),
        "NANO" => Ok(1e-9),
        other => Err(unit.malformed(format!("the prefix {other} is not known"))),
    }
}
