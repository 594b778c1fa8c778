//! Reads surfaces.

use std::f64::consts::FRAC_PI_2;

use super::placement::MAX_MAGNITUDE;
use super::splines;
use super::units::Units;
use crate::solid::{Frame, Surface};
use crate::step::fault::Fault;
use crate::step::syntax::{Entity, Fields};

/// How many offset or trimmed surfaces may be stacked. Each offset multiplies the cost of evaluation.
const MAX_SURFACE_NESTING: usize = 3;
/// A cone with a smaller half-angle, in radians, is read as a cylinder: its apex is too far away to
/// compute with.
const MIN_CONE_ANGLE: f64 = 1e-7;

impl Units {
    /// Reads a surface. Also returns whether its normal points the same way as that of `entity`.
    /// `depth` counts the offset and trimmed surfaces around it.
    pub fn surface(&self, entity: Entity, depth: usize) -> Result<(Surface, bool), Fault> {
        if depth > MAX_SURFACE_NESTING {
            return Err(Fault::Circular { id: entity.id() });
        }
        let (kind, fields) = entity.main_record();
        let surface = match kind {
            "PLANE" => Surface::Plane(self.frame(fields.entity(1)?)?),
            "CYLINDRICAL_SURFACE" => {
                Surface::Cylinder(self.frame(fields.entity(1)?)?, self.radius(entity, 2)?)
            }
            "CONICAL_SURFACE" => self.cone(entity, fields)?,
            "SPHERICAL_SURFACE" => {
                Surface::Torus(self.frame(fields.entity(1)?)?, 0.0, self.radius(entity, 2)?)
            }
            "TOROIDAL_SURFACE" | "DEGENERATE_TOROIDAL_SURFACE" => {
                let major = (fields.number(2)? * self.length).clamp(-MAX_MAGNITUDE, MAX_MAGNITUDE);
                let is_inner = fields.flag(4).is_ok_and(|outer| !outer);
                Surface::Torus(
                    self.frame(fields.entity(1)?)?,
                    if is_inner { -major } else { major },
                    self.radius(entity, 3)?,
                )
            }
            "SURFACE_OF_LINEAR_EXTRUSION" => {
                let (curve, same_sense) = self.curve(fields.entity(1)?)?;
                return Ok((
                    Surface::Extrusion(curve, self.vector(fields.entity(2)?)?),
                    same_sense,
                ));
            }
            "SURFACE_OF_REVOLUTION" => {
                let (curve, same_sense) = self.curve(fields.entity(1)?)?;
                return Ok((
                    Surface::Revolution(self.frame(fields.entity(2)?)?, curve),
                    same_sense,
                ));
            }
            "RECTANGULAR_TRIMMED_SURFACE" => {
                let (surface, same_sense) = self.surface(fields.entity(1)?, depth + 1)?;
                return Ok((surface, same_sense == (fields.flag(6)? == fields.flag(7)?)));
            }
            "OFFSET_SURFACE" => {
                let (base, same_sense) = self.surface(fields.entity(1)?, depth + 1)?;
                let distance =
                    (fields.number(2)? * self.length).clamp(-MAX_MAGNITUDE, MAX_MAGNITUDE);
                return Ok((
                    Surface::Offset(Box::new(base), if same_sense { distance } else { -distance }),
                    same_sense,
                ));
            }
            _ => Surface::Spline(Box::new(splines::surface(entity, self)?)),
        };
        Ok((surface, true))
    }

    fn cone(&self, entity: Entity, fields: Fields) -> Result<Surface, Fault> {
        let frame = self.frame(fields.entity(1)?)?;
        let radius = fields.number(2)? * self.length;
        let half_angle = fields.number(3)? * self.angle;
        if half_angle.abs() >= FRAC_PI_2 || radius.abs() > MAX_MAGNITUDE {
            return Err(entity.malformed("its angle or radius is not usable; check the angle unit"));
        }
        if half_angle.abs() < MIN_CONE_ANGLE {
            return Ok(Surface::Cylinder(frame, self.radius(entity, 2)?));
        }
        let apex = frame.origin - frame.z * (radius / half_angle.tan());
        Ok(Surface::Cone(Frame { origin: apex, ..frame }, half_angle.tan().abs()))
    }
}
