//! The length and angle units of a representation's context.

use super::entity::Entity;
use super::fault::{Fault, MOST_NESTING};

/// The size of a file's units.
#[derive(Clone, Copy, Debug)]
pub struct Units {
    /// One length unit in mm.
    pub length: f64,
    /// One angle unit in radians.
    pub angle: f64,
    /// False if the context names no length unit, and mm is assumed.
    pub stated: bool,
    /// How far apart, in mm, the exporter lets two things be and still be one; 0 if it does not say.
    pub uncertainty: f64,
}

impl Units {
    pub fn of(context: Option<Entity>) -> Result<Self, Fault> {
        let mut units = Self { length: 1.0, angle: 1.0, stated: false, uncertainty: 0.0 };
        let Some(assigned) = context.and_then(|c| c.record("GLOBAL_UNIT_ASSIGNED_CONTEXT")) else {
            return Ok(units);
        };
        for unit in assigned.entities(assigned.len().saturating_sub(1))? {
            match size(unit, 0)? {
                Size::Length(length) => (units.length, units.stated) = (length, true),
                Size::Angle(angle) => units.angle = angle,
                Size::Other => {}
            }
        }
        units.uncertainty = context.and_then(uncertainty).unwrap_or(0.0);
        Ok(units)
    }
}

fn uncertainty(context: Entity) -> Option<f64> {
    let assigned = context.record("GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT")?;
    let length = |measure: Entity| {
        let measure = measure.record("MEASURE_WITH_UNIT").unwrap_or(measure.main().1);
        let Size::Length(unit) = size(measure.entity(1).ok()?, 0).ok()? else { return None };
        Some(measure.number(0).ok()? * unit)
    };
    assigned.entities(assigned.len().saturating_sub(1)).ok()?.into_iter().find_map(length)
}

enum Size {
    Length(f64),
    Angle(f64),
    Other,
}

fn size(unit: Entity, depth: usize) -> Result<Size, Fault> {
    if depth > MOST_NESTING {
        return Err(Fault::Circular { id: unit.id() });
    }
    if let Some(si) = unit.record("SI_UNIT") {
        let si = si.from(si.len().saturating_sub(2));
        let factor = || match si.word(0).as_str() {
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
        };
        return match si.word(1).as_str() {
            "METRE" | "METER" => Ok(Size::Length(1e3 * factor()?)),
            "RADIAN" => Ok(Size::Angle(factor()?)),
            _ => other(unit),
        };
    }
    let Some(converted) = unit.record("CONVERSION_BASED_UNIT") else { return other(unit) };
    let measure = converted.entity(converted.len().saturating_sub(1))?;
    let measure = measure.record("MEASURE_WITH_UNIT").unwrap_or(measure.main().1);
    let factor = measure.number(0)?;
    if factor <= 0.0 {
        return Err(unit.malformed("its size is not above zero"));
    }
    match size(measure.entity(1)?, depth + 1)? {
        Size::Length(length) => Ok(Size::Length(length * factor)),
        Size::Angle(angle) => Ok(Size::Angle(angle * factor)),
        Size::Other => other(unit),
    }
}

/// A unit whose size is not known is harmless, unless it is the length or the angle unit.
fn other(unit: Entity) -> Result<Size, Fault> {
    match unit.record("LENGTH_UNIT").or(unit.record("PLANE_ANGLE_UNIT")) {
        Some(_) => Err(unit.malformed("the size of this unit is not given")),
        None => Ok(Size::Other),
    }
}
