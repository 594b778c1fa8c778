//! Points, placements, curves and surfaces, in mm and radians.

use std::f64::consts::FRAC_PI_2;

use super::entity::{Entity, Fields};
use super::fault::{Fault, MOST_NESTING};
use super::splines;
use super::units::Units;
use crate::geometry::Point3;
use crate::solid::{Curve, Frame, Surface};

/// Beyond this, squares of lengths lose all their digits or overflow.
const ABSURD: f64 = 1e15;

fn triple(entity: Entity, fields: Fields) -> Result<Point3, Fault> {
    let list = fields.list(1)?;
    let triple = Point3::new(list.number(0)?, list.number(1)?, list.number(2)?);
    let sound = triple.abs().max_element() < ABSURD;
    if sound { Ok(triple) } else { Err(entity.malformed("a coordinate is absurdly large")) }
}

fn direction(entity: Entity) -> Result<Point3, Fault> {
    let ratios = triple(entity, entity.expect_one_of(&["DIRECTION"], "a direction")?)?;
    ratios.try_normalize().ok_or_else(|| entity.malformed("it has no length"))
}

fn direction_or(fields: Fields, at: usize, default: Point3) -> Result<Point3, Fault> {
    fields.optional(at)?.map_or(Ok(default), direction)
}

impl Units {
    pub fn point(&self, entity: Entity) -> Result<Point3, Fault> {
        Ok(triple(entity, entity.expect_one_of(&["CARTESIAN_POINT"], "a point")?)? * self.length)
    }

    pub fn frame(&self, entity: Entity) -> Result<Frame, Fault> {
        if let Some(fields) = entity.record("CARTESIAN_TRANSFORMATION_OPERATOR_3D") {
            let fields = fields.from(fields.len().saturating_sub(5));
            let scale = fields.number(3).unwrap_or(1.0);
            if (scale.abs() - 1.0).abs() > 1e-9 {
                return Err(entity.malformed("scaled instances are not supported"));
            }
            let (x, z) = (direction_or(fields, 0, Point3::X)?, direction_or(fields, 4, Point3::Z)?);
            let Frame { origin, x, y, z } = Frame::new(self.point(fields.entity(2)?)?, z, x);
            // A second axis that points the other way makes the instance a mirror image.
            let y = y * direction_or(fields, 1, y)?.dot(y).signum();
            let [x, y, z] = [x, y, z].map(|axis| axis * scale.signum());
            return Ok(Frame { origin, x, y, z });
        }
        let fields =
            entity.expect_one_of(&["AXIS2_PLACEMENT_3D", "AXIS1_PLACEMENT"], "a placement")?;
        let (z, x) = (direction_or(fields, 2, Point3::Z)?, direction_or(fields, 3, Point3::X)?);
        Ok(Frame::new(self.point(fields.entity(1)?)?, z, x))
    }

    fn vector(&self, entity: Entity) -> Result<Point3, Fault> {
        direction(entity.expect_one_of(&["VECTOR"], "a vector")?.entity(1)?)
    }

    fn radius(&self, entity: Entity, at: usize) -> Result<f64, Fault> {
        let radius = entity.main().1.number(at)? * self.length;
        if radius > 0.0 && radius < ABSURD {
            Ok(radius)
        } else {
            Err(entity.malformed("its radius is not usable"))
        }
    }

    /// The curve, and whether it runs the way that the entity does.
    pub fn curve(&self, mut entity: Entity) -> Result<(Curve, bool), Fault> {
        let mut along = true;
        for _ in 0..MOST_NESTING {
            let (kind, fields) = entity.main();
            let curve = match kind {
                "SURFACE_CURVE" | "SEAM_CURVE" | "INTERSECTION_CURVE" | "BOUNDED_SURFACE_CURVE" => {
                    entity = fields.entity(fields.len().saturating_sub(3))?;
                    continue;
                }
                "TRIMMED_CURVE" => {
                    along ^= !fields.flag(4)?;
                    entity = fields.entity(1)?;
                    continue;
                }
                "LINE" => Curve::Line {
                    origin: self.point(fields.entity(1)?)?,
                    step: self.vector(fields.entity(2)?)?,
                },
                "CIRCLE" | "ELLIPSE" => {
                    let frame = self.frame(fields.entity(1)?)?;
                    let (a, b) = (
                        self.radius(entity, 2)?,
                        self.radius(entity, if kind == "CIRCLE" { 2 } else { 3 })?,
                    );
                    Curve::Ellipse { centre: frame.origin, x: frame.x * a, y: frame.y * b }
                }
                "HYPERBOLA" => {
                    let (a, b) = (self.radius(entity, 2)?, self.radius(entity, 3)?);
                    splines::hyperbola(&self.frame(fields.entity(1)?)?, a, b)
                        .ok_or_else(|| entity.wrong_kind("a curve"))?
                        .into()
                }
                "PARABOLA" => {
                    let focus = fields.number(2)? * self.length;
                    splines::parabola(&self.frame(fields.entity(1)?)?, focus)
                        .ok_or_else(|| entity.wrong_kind("a curve"))?
                        .into()
                }
                _ => splines::curve(entity, self)?.into(),
            };
            return Ok((curve, along));
        }
        Err(Fault::Circular { id: entity.id() })
    }

    /// The surface, and whether its normal points the way that the entity's does.
    pub fn surface(&self, entity: Entity, depth: usize) -> Result<(Surface, bool), Fault> {
        // Each offset multiplies the cost of evaluating, so few may be stacked.
        if depth > 3 {
            return Err(Fault::Circular { id: entity.id() });
        }
        let (kind, fields) = entity.main();
        let frame = || self.frame(fields.entity(1)?);
        let surface = match kind {
            "PLANE" => Surface::Plane(frame()?),
            "CYLINDRICAL_SURFACE" => Surface::Cylinder(frame()?, self.radius(entity, 2)?),
            "CONICAL_SURFACE" => {
                let (frame, radius, angle) =
                    (frame()?, fields.number(2)? * self.length, fields.number(3)? * self.angle);
                if angle.abs() >= FRAC_PI_2 || radius.abs() > ABSURD {
                    return Err(
                        entity.malformed("its angle or radius is not usable; check the angle unit")
                    );
                } else if angle.abs() < 1e-7 {
                    Surface::Cylinder(frame, self.radius(entity, 2)?)
                } else {
                    let tip = frame.origin - frame.z * (radius / angle.tan());
                    Surface::Cone(Frame { origin: tip, ..frame }, angle.tan().abs())
                }
            }
            "SPHERICAL_SURFACE" => Surface::Torus(frame()?, 0.0, self.radius(entity, 2)?),
            "TOROIDAL_SURFACE" | "DEGENERATE_TOROIDAL_SURFACE" => {
                let major = (fields.number(2)? * self.length).clamp(-ABSURD, ABSURD);
                let inner = fields.flag(4).is_ok_and(|outer| !outer);
                Surface::Torus(
                    frame()?,
                    if inner { -major } else { major },
                    self.radius(entity, 3)?,
                )
            }
            "SURFACE_OF_LINEAR_EXTRUSION" => {
                let (curve, along) = self.curve(fields.entity(1)?)?;
                return Ok((Surface::Extrusion(curve, self.vector(fields.entity(2)?)?), along));
            }
            "SURFACE_OF_REVOLUTION" => {
                let (curve, along) = self.curve(fields.entity(1)?)?;
                return Ok((Surface::Revolution(self.frame(fields.entity(2)?)?, curve), along));
            }
            "RECTANGULAR_TRIMMED_SURFACE" => {
                let (surface, same) = self.surface(fields.entity(1)?, depth + 1)?;
                return Ok((surface, same == (fields.flag(6)? == fields.flag(7)?)));
            }
            "OFFSET_SURFACE" => {
                let (base, same) = self.surface(fields.entity(1)?, depth + 1)?;
                let distance = (fields.number(2)? * self.length).clamp(-ABSURD, ABSURD);
                return Ok((
                    Surface::Offset(Box::new(base), if same { distance } else { -distance }),
                    same,
                ));
            }
            _ => Surface::Spline(Box::new(splines::surface(entity, self)?)),
        };
        Ok((surface, true))
    }
}
