//! Reads edges and vertices.

use crate::geometry::Point3;
use crate::solid::{Curve, Edge};
use crate::step::fault::{Fault, MAX_VERTEX_DISTANCE, check_cancelled};
use crate::step::geometry::Units;
use crate::step::syntax::Entity;

/// A vertex that is this far off its curve or surface, in mm, means that the file is damaged.
const MAX_VERTEX_GAP: f64 = 0.5;

/// The entities that define an edge.
#[derive(Clone, Copy)]
pub enum EdgeSource<'a> {
    /// An `EDGE_CURVE`.
    Curve(Entity<'a>),
    /// One side of a `POLY_LOOP`, given by its two points.
    Segment(Entity<'a>, Entity<'a>),
}

impl EdgeSource<'_> {
    /// Returns a key that is the same for every use of one edge.
    pub fn key(self) -> (u64, u64) {
        match self {
            Self::Curve(edge) => (edge.id(), edge.id()),
            Self::Segment(start, end) => (start.id(), end.id()),
        }
    }
}

/// Reads an edge. Also returns how far its vertices lie off its curve, in mm.
pub fn read_edge(source: EdgeSource, units: &Units) -> Result<(Edge, f64), Fault> {
    let entity = match source {
        EdgeSource::Curve(entity) => entity,
        EdgeSource::Segment(start, end) => {
            return Ok((Edge::line(read_point(start, units)?, read_point(end, units)?), 0.0));
        }
    };
    check_cancelled(entity.stop())?;
    let fields = entity.expect_one_of(&["EDGE_CURVE"], "an edge")?;
    let start = read_vertex(fields.entity(1)?, units)?;
    let end = read_vertex(fields.entity(2)?, units)?;
    // Where a surface comes to a point, some exporters write an edge with no curve or no radius.
    if start == end && fields.optional(3)?.is_none_or(is_zero_radius_circle) {
        return Ok((Edge::line(start, end), 0.0));
    }
    let (curve, same_sense) = units.curve(fields.entity(3)?)?;
    // A straight edge is defined by its vertices, even if the file puts its line somewhere else.
    if matches!(curve, Curve::Line { .. }) {
        return Ok((Edge::line(start, end), 0.0));
    }
    let edge = Edge::on(curve, start, end, same_sense == fields.flag(4)?);
    let gap = checked_gap(edge.vertex_gap(), entity)?;
    Ok((edge, gap))
}

fn is_zero_radius_circle(curve: Entity) -> bool {
    curve.record("CIRCLE").is_some_and(|circle| circle.number(2).is_ok_and(|radius| radius == 0.0))
}

/// Returns the gap between an edge or face and its vertices, or an error if the gap is too wide.
pub fn checked_gap(gap: f64, entity: Entity) -> Result<f64, Fault> {
    if gap < MAX_VERTEX_GAP { Ok(gap) } else { Err(Fault::VertexIsAstray { id: entity.id(), gap }) }
}

pub fn read_vertex(entity: Entity, units: &Units) -> Result<Point3, Fault> {
    read_point(entity.expect_one_of(&["VERTEX_POINT"], "a vertex")?.entity(1)?, units)
}

fn read_point(entity: Entity, units: &Units) -> Result<Point3, Fault> {
    let point = units.point(entity)?;
    if point.length() <= MAX_VERTEX_DISTANCE {
        Ok(point)
    } else {
        Err(entity.malformed("it lies over 100 km from the origin"))
    }
}
