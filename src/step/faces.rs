//! Reads the faces of a body with their loops and edges, many at a time.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::entity::Entity;
use super::fault::{FURTHEST, Fault, MOST_NESTING, unless_stopped};
use super::shell;
use super::units::Units;
use crate::geometry::Point3;
use crate::solid::{Curve, Edge, EdgeUse, Face, Solid};

/// With a vertex this far off its curve or surface, the file is damaged.
const ASTRAY: f64 = 0.5;

/// Real files scatter by half of this, whatever uncertainty they state.
pub const SCATTER: f64 = 0.02;

/// A face as a shell lists it.
pub struct ListedFace<'a> {
    pub entity: Entity<'a>,
    pub forward: bool,
}

/// The faces of a body, not yet checked as a whole.
pub struct Faces {
    pub solid: Solid,
    /// The entity number of each edge, for messages.
    pub edge_ids: Vec<u64>,
    /// How far the worst vertex lies off its curve or surface.
    pub gap: f64,
}

/// How the file names an edge.
#[derive(Clone, Copy)]
enum Named<'a> {
    Curve(Entity<'a>),
    /// A side of a polygon, by its points.
    Side(Entity<'a>, Entity<'a>),
}

/// A loop of a face. Its edges are first [`Named`], and then numbered.
struct Bound<'a, T> {
    entity: Entity<'a>,
    is_reversed: bool,
    edges: Vec<T>,
}

/// Like `collect`, but the fault is always the first in the file's order.
fn in_order<T: Send>(
    results: impl ParallelIterator<Item = Result<T, Fault>>,
) -> Result<Vec<T>, Fault> {
    results.collect::<Vec<_>>().into_iter().collect()
}

pub fn read(listed: &[ListedFace], units: &Units) -> Result<Faces, Fault> {
    let named_bounds = in_order(listed.par_iter().map(|face| bounds_of(face, units)))?;

    let (mut numbers, mut named) = (FxHashMap::default(), Vec::with_capacity(3 * listed.len()));
    numbers.reserve(named.capacity());
    let mut all_bounds = Vec::with_capacity(listed.len());
    for bounds in named_bounds {
        let mut numbered = Vec::with_capacity(bounds.len());
        for Bound { entity, is_reversed, edges } in bounds {
            let mut uses = Vec::with_capacity(edges.len());
            for (name, forward) in edges {
                let edge = *numbers.entry(name.key()).or_insert(named.len());
                if edge == named.len() {
                    named.push(name);
                }
                uses.push(EdgeUse { edge, forward });
            }
            numbered.push(Bound { entity, is_reversed, edges: uses });
        }
        all_bounds.push(numbered);
    }

    let edges = in_order(named.par_iter().map(|&name| edge(name, units)))?;
    let (edges, edge_gaps): (Vec<_>, Vec<_>) = edges.into_iter().unzip();
    let mut solid = Solid { edges, faces: Vec::new() };
    for bound in all_bounds.iter().flatten() {
        if let [only] = bound.edges[..] {
            solid.edges[only.edge].go_all_round();
        }
    }
    let faces = listed
        .par_iter()
        .zip(all_bounds)
        .map(|(listed, bounds)| face(listed, bounds, &solid, units));
    let (faces, face_gaps): (Vec<_>, Vec<_>) = in_order(faces)?.into_iter().unzip();
    solid.faces = faces;
    let gap = edge_gaps.into_iter().chain(face_gaps).fold(0.0, f64::max);
    Ok(Faces { solid, edge_ids: named.iter().map(|name| name.key().0).collect(), gap })
}

impl Named<'_> {
    /// The same for every use of one edge.
    fn key(self) -> (u64, u64) {
        match self {
            Self::Curve(edge) => (edge.id(), edge.id()),
            Self::Side(start, end) => (start.id(), end.id()),
        }
    }
}

const FACES: [&str; 3] = ["ADVANCED_FACE", "FACE_SURFACE", "FACE"];

/// The loops that have edges, each edge with whether it is travelled forward.
fn bounds_of<'a>(
    face: &ListedFace<'a>,
    units: &Units,
) -> Result<Vec<Bound<'a, (Named<'a>, bool)>>, Fault> {
    let mut bounds = Vec::new();
    for bound in face.entity.expect_one_of(&FACES, "a face")?.entities(1)? {
        let bound = bound.expect_one_of(&["FACE_BOUND", "FACE_OUTER_BOUND"], "a face bound")?;
        let (entity, mut edges) = (bound.entity(1)?, Vec::new());
        match entity.main() {
            ("VERTEX_LOOP", fields) => {
                vertex(fields.entity(1)?, units)?;
            }
            ("POLY_LOOP", fields) => {
                let corners = fields.entities(1)?;
                for (&start, &end) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                    let forward = start.id() < end.id();
                    edges.push((
                        if forward { Named::Side(start, end) } else { Named::Side(end, start) },
                        forward,
                    ));
                }
            }
            ("EDGE_LOOP", fields) => {
                let list = fields.list(1)?;
                edges.reserve(list.len());
                for at in 0..list.len() {
                    let (edge, forward) = unwrapped(list.entity(at)?, &["ORIENTED_EDGE"])?;
                    edges.push((Named::Curve(edge), forward));
                }
            }
            _ => return Err(entity.wrong_kind("a loop")),
        }
        let is_reversed = bound.flag(2)? != face.forward;
        if !edges.is_empty() {
            bounds.push(Bound { entity, is_reversed, edges });
        }
    }
    Ok(bounds)
}

/// The face, and how far its vertices lie off its surface.
fn face(
    &ListedFace { entity, forward }: &ListedFace,
    bounds: Vec<Bound<EdgeUse>>,
    solid: &Solid,
    units: &Units,
) -> Result<(Face, f64), Fault> {
    unless_stopped(entity.stop())?;
    let mut loops = Vec::with_capacity(bounds.len());
    for Bound { entity, is_reversed, edges } in bounds {
        let mut uses =
            shell::chained(solid, edges).ok_or(Fault::LoopIsBroken { id: entity.id() })?;
        if is_reversed {
            shell::reverse(&mut uses);
        }
        loops.push(uses);
    }
    let edges = || loops.iter().flatten().map(|used| &solid.edges[used.edge]);
    let fields = entity.expect_one_of(&FACES, "a face")?;
    let (surface, outward) = match (fields.optional(2)?, loops.first()) {
        (Some(surface), _) => {
            let (surface, same) = units.surface(surface, 0)?;
            let boundary: Vec<_> = match surface.is_plainest() {
                true => Vec::new(),
                false => edges().flat_map(Edge::points).collect(),
            };
            let (surface, still) =
                surface.simplest(&boundary, units.uncertainty.min(SCATTER / 2.0));
            (surface, (fields.flag(3)? == forward) == (same == still))
        }
        (None, Some(_)) => (solid.plane_through(&loops), true),
        (None, None) => return Err(Fault::FaceHasNoBoundary { id: entity.id() }),
    };
    if loops.is_empty() && !surface.can_close() {
        return Err(Fault::FaceHasNoBoundary { id: entity.id() });
    }
    let vertices = edges().flat_map(|edge| [edge.start, edge.middle()]);
    let gap = vertices.filter_map(|vertex| surface.distance(vertex)).fold(0.0, f64::max);
    Ok((Face::new(entity.id(), surface, outward, loops), allowed(gap, entity)?))
}

fn allowed(gap: f64, entity: Entity) -> Result<f64, Fault> {
    if gap < ASTRAY { Ok(gap) } else { Err(Fault::VertexIsAstray { id: entity.id(), gap }) }
}

/// The edge, and how far its vertices lie off its curve.
fn edge(name: Named, units: &Units) -> Result<(Edge, f64), Fault> {
    let entity = match name {
        Named::Curve(entity) => entity,
        Named::Side(start, end) => {
            return Ok((Edge::line(point(start, units)?, point(end, units)?), 0.0));
        }
    };
    unless_stopped(entity.stop())?;
    let fields = entity.expect_one_of(&["EDGE_CURVE"], "an edge")?;
    let (start, end) = (vertex(fields.entity(1)?, units)?, vertex(fields.entity(2)?, units)?);
    // Where a surface comes to a point, some exporters write an edge with no curve or no radius.
    let is_nothing = |curve: Entity| {
        curve
            .record("CIRCLE")
            .is_some_and(|circle| circle.number(2).is_ok_and(|radius| radius == 0.0))
    };
    if start == end && fields.optional(3)?.is_none_or(is_nothing) {
        return Ok((Edge::line(start, end), 0.0));
    }
    let (curve, along) = units.curve(fields.entity(3)?)?;
    // A straight edge is what its vertices say, wherever its line lies.
    if matches!(curve, Curve::Line { .. }) {
        return Ok((Edge::line(start, end), 0.0));
    }
    let edge = Edge::on(curve, start, end, along == fields.flag(4)?);
    let gap = allowed(edge.gap(), entity)?;
    Ok((edge, gap))
}

fn vertex(entity: Entity, units: &Units) -> Result<Point3, Fault> {
    point(entity.expect_one_of(&["VERTEX_POINT"], "a vertex")?.entity(1)?, units)
}

fn point(entity: Entity, units: &Units) -> Result<Point3, Fault> {
    let point = units.point(entity)?;
    if point.length() <= FURTHEST {
        Ok(point)
    } else {
        Err(entity.malformed("it lies over 100 km from the origin"))
    }
}

/// What lies inside any wrappers that only set a direction, and whether they keep its direction.
pub fn unwrapped<'a>(
    mut entity: Entity<'a>,
    wrappers: &[&str],
) -> Result<(Entity<'a>, bool), Fault> {
    let mut same = true;
    for _ in 0..MOST_NESTING {
        let (kind, fields) = entity.main();
        if !wrappers.contains(&kind) {
            return Ok((entity, same));
        }
        let last = fields.len().saturating_sub(1);
        same ^= !fields.flag(last)?;
        entity = fields.entity(last.saturating_sub(1))?;
    }
    Err(Fault::Circular { id: entity.id() })
}
