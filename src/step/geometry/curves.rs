//! Reads curves.

use super::units::Units;
use super::{conics, splines};
use crate::solid::Curve;
use crate::step::fault::{Fault, MAX_NESTING};
use crate::step::syntax::Entity;

impl Units {
    /// Reads the basis curve under any trimmed or surface curves. Also returns whether it runs in the
    /// same direction as `entity`.
    pub fn curve(&self, mut entity: Entity) -> Result<(Curve, bool), Fault> {
        let mut same_sense = true;
        for _ in 0..MAX_NESTING {
            let (kind, fields) = entity.main_record();
            let curve = match kind {
                "SURFACE_CURVE" | "SEAM_CURVE" | "INTERSECTION_CURVE" | "BOUNDED_SURFACE_CURVE" => {
                    entity = fields.entity(fields.len().saturating_sub(3))?;
                    continue;
                }
                "TRIMMED_CURVE" => {
                    same_sense ^= !fields.flag(4)?;
                    entity = fields.entity(1)?;
                    continue;
                }
                "LINE" => Curve::Line {
                    origin: self.point(fields.entity(1)?)?,
                    step: self.vector(fields.entity(2)?)?,
                },
                "CIRCLE" | "ELLIPSE" => {
                    let frame = self.frame(fields.entity(1)?)?;
                    let a = self.radius(entity, 2)?;
                    let b = self.radius(entity, if kind == "CIRCLE" { 2 } else { 3 })?;
                    Curve::Ellipse { centre: frame.origin, x: frame.x * a, y: frame.y * b }
                }
                "HYPERBOLA" => {
                    let (a, b) = (self.radius(entity, 2)?, self.radius(entity, 3)?);
                    conics::hyperbola(&self.frame(fields.entity(1)?)?, a, b)
                        .ok_or_else(|| entity.wrong_kind("a curve"))?
                        .into()
                }
                "PARABOLA" => {
                    let focal_distance = fields.number(2)? * self.length;
                    conics::parabola(&self.frame(fields.entity(1)?)?, focal_distance)
                        .ok_or_else(|| entity.wrong_kind("a curve"))?
                        .into()
                }
                _ => splines::curve(entity, self)?.into(),
            };
            return Ok((curve, same_sense));
        }
        Err(Fault::Circular { id: entity.id() })
    }
}
