//! Reads the faces of a body with their loops and edges, in parallel.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::edges::{EdgeSource, checked_gap, read_edge, read_vertex};
use super::loops;
use crate::solid::{Edge, EdgeUse, Face, Solid};
use crate::step::fault::{Fault, MAX_NESTING, check_cancelled};
use crate::step::geometry::Units;
use crate::step::syntax::Entity;

/// In real files, vertices lie up to half this far off their surfaces, in mm, whatever uncertainty
/// the file states.
pub const VERTEX_SCATTER: f64 = 0.02;

const FACE_KINDS: [&str; 3] = ["ADVANCED_FACE", "FACE_SURFACE", "FACE"];

/// A face of a shell.
pub struct OrientedFace<'a> {
    pub entity: Entity<'a>,
    /// False if the shell uses the face reversed.
    pub forward: bool,
}

/// The faces of a body, before they are checked as a shell.
pub struct Faces {
    pub solid: Solid,
    /// The entity number of each edge, for messages.
    pub edge_ids: Vec<u64>,
    /// The greatest distance of a vertex from its curve or surface, in mm.
    pub gap: f64,
}

/// A boundary loop of a face.
struct Bound<'a> {
    entity: Entity<'a>,
    is_reversed: bool,
    edges: Vec<OrientedEdge<'a>>,
}

/// An edge of a loop as the file gives it, before the edges of the solid are numbered.
struct OrientedEdge<'a> {
    source: EdgeSource<'a>,
    forward: bool,
}

/// The index of each edge of the solid, by [`EdgeSource::key`].
type EdgeNumbers = FxHashMap<(u64, u64), usize>;

/// Collects parallel results. Unlike `collect`, this always reports the first error in file order.
fn collect_in_order<T: Send>(
    results: impl ParallelIterator<Item = Result<T, Fault>>,
) -> Result<Vec<T>, Fault> {
    results.collect::<Vec<_>>().into_iter().collect()
}

/// The same for results that each have a gap. Also returns the greatest gap.
fn collect_with_gap<T: Send>(
    results: impl ParallelIterator<Item = Result<(T, f64), Fault>>,
) -> Result<(Vec<T>, f64), Fault> {
    let items = collect_in_order(results)?;
    let gap = items.iter().map(|item| item.1).fold(0.0, f64::max);
    Ok((items.into_iter().map(|item| item.0).collect(), gap))
}

pub fn read(faces: &[OrientedFace], units: &Units) -> Result<Faces, Fault> {
    let face_bounds = collect_in_order(faces.par_iter().map(|face| read_bounds(face, units)))?;
    let (numbers, sources) = number_edges(&face_bounds);
    let (edges, edge_gap) =
        collect_with_gap(sources.par_iter().map(|&&source| read_edge(source, units)))?;
    let mut solid = Solid { edges, faces: Vec::new() };
    // An edge that is a loop by itself is closed, even if its two vertices differ slightly.
    for bound in face_bounds.iter().flatten() {
        if let [only] = &bound.edges[..] {
            solid.edges[numbers[&only.source.key()]].extend_to_full_loop();
        }
    }
    let edge_ids = sources.par_iter().map(|source| source.key().0).collect();
    let faces = faces.par_iter().zip(face_bounds).map(|(face, bounds)| {
        check_cancelled(face.entity.stop())?;
        read_face(face, chain_bounds(bounds, &numbers, &solid)?, &solid, units)
    });
    let (faces, face_gap) = collect_with_gap(faces)?;
    solid.faces = faces;
    Ok(Faces { solid, edge_ids, gap: edge_gap.max(face_gap) })
}

/// Numbers the distinct edges in order of first use. Also returns the source of each.
fn number_edges<'b, 'a>(
    face_bounds: &'b [Vec<Bound<'a>>],
) -> (EdgeNumbers, Vec<&'b EdgeSource<'a>>) {
    let mut sources = Vec::with_capacity(3 * face_bounds.len());
    let mut numbers = EdgeNumbers::default();
    numbers.reserve(sources.capacity());
    for edge in face_bounds.iter().flatten().flat_map(|bound| &bound.edges) {
        numbers.entry(edge.source.key()).or_insert_with(|| {
            sources.push(&edge.source);
            sources.len() - 1
        });
    }
    (numbers, sources)
}

/// Reads the bounds of a face, leaving out those that have no edges.
fn read_bounds<'a>(face: &OrientedFace<'a>, units: &Units) -> Result<Vec<Bound<'a>>, Fault> {
    let mut bounds = Vec::new();
    for bound in face.entity.expect_one_of(&FACE_KINDS, "a face")?.entities(1)? {
        let bound = bound.expect_one_of(&["FACE_BOUND", "FACE_OUTER_BOUND"], "a face bound")?;
        let entity = bound.entity(1)?;
        let edges = read_loop(entity, units)?;
        let is_reversed = bound.flag(2)? != face.forward;
        if !edges.is_empty() {
            bounds.push(Bound { entity, is_reversed, edges });
        }
    }
    Ok(bounds)
}

fn read_loop<'a>(entity: Entity<'a>, units: &Units) -> Result<Vec<OrientedEdge<'a>>, Fault> {
    let mut edges = Vec::new();
    match entity.main_record() {
        ("VERTEX_LOOP", fields) => {
            read_vertex(fields.entity(1)?, units)?;
        }
        ("POLY_LOOP", fields) => {
            let corners = fields.entities(1)?;
            for (&start, &end) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                // Each segment starts at its lower entity number, so that neighbours share it.
                let forward = start.id() < end.id();
                let source = if forward {
                    EdgeSource::Segment(start, end)
                } else {
                    EdgeSource::Segment(end, start)
                };
                edges.push(OrientedEdge { source, forward });
            }
        }
        ("EDGE_LOOP", fields) => {
            let list = fields.list(1)?;
            edges.reserve(list.len());
            for index in 0..list.len() {
                let (edge, forward) = unwrap_oriented(list.entity(index)?, &["ORIENTED_EDGE"])?;
                edges.push(OrientedEdge { source: EdgeSource::Curve(edge), forward });
            }
        }
        _ => return Err(entity.wrong_kind("a loop")),
    }
    Ok(edges)
}

/// Reads a face. Also returns how far its vertices lie off its surface, in mm.
fn read_face(
    face: &OrientedFace,
    loops: Vec<Vec<EdgeUse>>,
    solid: &Solid,
    units: &Units,
) -> Result<(Face, f64), Fault> {
    let entity = face.entity;
    let edges = loops.iter().flatten().map(|used| &solid.edges[used.edge]);
    let fields = entity.expect_one_of(&FACE_KINDS, "a face")?;
    let (surface, outward) = match fields.optional(2)? {
        Some(surface) => {
            let (surface, same_sense) = units.surface(surface, 0)?;
            let boundary: Vec<_> = if surface.is_simplified() {
                Vec::new()
            } else {
                edges.clone().flat_map(Edge::points).collect()
            };
            let tolerance = units.uncertainty.min(VERTEX_SCATTER / 2.0);
            let (surface, keeps_sense) = surface.simplified(&boundary, tolerance);
            (surface, (fields.flag(3)? == face.forward) == (same_sense == keeps_sense))
        }
        None if loops.is_empty() => return Err(Fault::FaceHasNoBoundary { id: entity.id() }),
        None => (solid.plane_through(&loops), true),
    };
    if loops.is_empty() && !surface.can_be_closed() {
        return Err(Fault::FaceHasNoBoundary { id: entity.id() });
    }
    let points = edges.flat_map(|edge| [edge.start, edge.middle()]);
    let gap = points.filter_map(|point| surface.distance(point)).fold(0.0, f64::max);
    Ok((Face::new(entity.id(), surface, outward, loops), checked_gap(gap, entity)?))
}

/// Chains the edges of each bound into a loop that runs in the direction the face gives it.
fn chain_bounds(
    bounds: Vec<Bound>,
    numbers: &EdgeNumbers,
    solid: &Solid,
) -> Result<Vec<Vec<EdgeUse>>, Fault> {
    let mut chains = Vec::with_capacity(bounds.len());
    for Bound { entity, is_reversed, edges } in bounds {
        let numbered = edges
            .iter()
            .map(|edge| EdgeUse { edge: numbers[&edge.source.key()], forward: edge.forward });
        let mut uses = loops::chain(solid, numbered.collect())
            .ok_or(Fault::LoopIsBroken { id: entity.id() })?;
        if is_reversed {
            loops::reverse(&mut uses);
        }
        chains.push(uses);
    }
    Ok(chains)
}

/// Unwraps entities such as `ORIENTED_EDGE`, which only give another entity a direction. Returns the
/// inner entity, and whether the `wrappers` keep its direction.
pub fn unwrap_oriented<'a>(
    mut entity: Entity<'a>,
    wrappers: &[&str],
) -> Result<(Entity<'a>, bool), Fault> {
    let mut same_sense = true;
    for _ in 0..MAX_NESTING {
        let (kind, fields) = entity.main_record();
        if !wrappers.contains(&kind) {
            return Ok((entity, same_sense));
        }
        let last = fields.last_index();
        same_sense ^= !fields.flag(last)?;
        entity = fields.entity(last.saturating_sub(1))?;
    }
    Err(Fault::Circular { id: entity.id() })
}
