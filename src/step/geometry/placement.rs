//! Reads points, directions, radii and placements.

use super::units::Units;
use crate::geometry::Point3;
use crate::solid::Frame;
use crate::step::fault::Fault;
use crate::step::syntax::{Entity, Fields};

/// The largest coordinate or radius. Beyond it, squared lengths lose all precision or overflow.
pub const MAX_MAGNITUDE: f64 = 1e15;
/// How far the scale of an instance may differ from ±1 by rounding.
const SCALE_TOLERANCE: f64 = 1e-9;

fn coordinates(entity: Entity, fields: Fields) -> Result<Point3, Fault> {
    let list = fields.list(1)?;
    let point = Point3::new(list.number(0)?, list.number(1)?, list.number(2)?);
    let is_in_range = point.abs().max_element() < MAX_MAGNITUDE;
    if is_in_range { Ok(point) } else { Err(entity.malformed("a coordinate is absurdly large")) }
}

fn direction(entity: Entity) -> Result<Point3, Fault> {
    let ratios = coordinates(entity, entity.expect_one_of(&["DIRECTION"], "a direction")?)?;
    ratios.try_normalize().ok_or_else(|| entity.malformed("it has no length"))
}

fn direction_or(fields: Fields, index: usize, default: Point3) -> Result<Point3, Fault> {
    fields.optional(index)?.map_or(Ok(default), direction)
}

impl Units {
    pub fn point(&self, entity: Entity) -> Result<Point3, Fault> {
        Ok(coordinates(entity, entity.expect_one_of(&["CARTESIAN_POINT"], "a point")?)?
            * self.length)
    }

    /// Reads an axis placement or a transformation operator.
    pub fn frame(&self, entity: Entity) -> Result<Frame, Fault> {
        if let Some(fields) = entity.record("CARTESIAN_TRANSFORMATION_OPERATOR_3D") {
            return self.operator_frame(entity, fields.last(5));
        }
        let fields =
            entity.expect_one_of(&["AXIS2_PLACEMENT_3D", "AXIS1_PLACEMENT"], "a placement")?;
        let z = direction_or(fields, 2, Point3::Z)?;
        let x = direction_or(fields, 3, Point3::X)?;
        Ok(Frame::new(self.point(fields.entity(1)?)?, z, x))
    }

    /// Reads a transformation operator, whose `fields` are x, y, origin, scale and z.
    fn operator_frame(&self, entity: Entity, fields: Fields) -> Result<Frame, Fault> {
        let scale = fields.number(3).unwrap_or(1.0);
        if (scale.abs() - 1.0).abs() > SCALE_TOLERANCE {
            return Err(entity.malformed("scaled instances are not supported"));
        }
        let x = direction_or(fields, 0, Point3::X)?;
        let z = direction_or(fields, 4, Point3::Z)?;
        let Frame { origin, x, y, z } = Frame::new(self.point(fields.entity(2)?)?, z, x);
        // A y axis opposite to z × x makes the instance a mirror image.
        let y = y * direction_or(fields, 1, y)?.dot(y).signum();
        let [x, y, z] = [x, y, z].map(|axis| axis * scale.signum());
        Ok(Frame { origin, x, y, z })
    }

    /// Reads the direction of a vector, and ignores its magnitude.
    pub fn vector(&self, entity: Entity) -> Result<Point3, Fault> {
        direction(entity.expect_one_of(&["VECTOR"], "a vector")?.entity(1)?)
    }

    pub fn radius(&self, entity: Entity, index: usize) -> Result<f64, Fault> {
        let radius = entity.fields().number(index)? * self.length;
        if radius > 0.0 && radius < MAX_MAGNITUDE {
            Ok(radius)
        } else {
            Err(entity.malformed("its radius is not usable"))
        }
    }
}
