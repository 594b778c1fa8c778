//! Builds a solid from its shells, faces, loops and edges. Nothing is skipped: one entity that
//! cannot be read refuses the body.

use rustc_hash::{FxHashMap, FxHashSet};

use super::entity::Entity;
use super::fault::{FURTHEST, Fault, LARGEST, MOST_NESTING};
use super::kinds::SHEET;
use super::shell;
use super::units::Units;
use crate::geometry::Point3;
use crate::geometry::tolerance::WELD;
use crate::solid::{Curve, Edge, EdgeUse, Face, Facets, Solid};

/// A vertex this far from its curve or surface makes the areas doubtful.
const SLOPPY: f64 = 0.02;
/// This far off, the file is damaged.
const ASTRAY: f64 = 0.5;
/// Vertices that are nearer to their surfaces than this are only rounded.
const NOISE: f64 = WELD / 2.0;
/// Real files scatter by half of this, whatever uncertainty they state.
const SCATTER: f64 = 0.02;
/// No stated uncertainty is believed beyond this.
const MOST_UNCERTAIN: f64 = 0.1;

/// A solid, and what its user should be told.
pub type Built = (Solid, Vec<String>);

/// The solids of a B-rep or a surface model. There are several if its shells lie apart.
pub fn solids(item: Entity, context: Option<Entity>) -> Vec<Result<Built, Fault>> {
    let (units, shells) = match Units::of(context).and_then(|units| Ok((units, shells(item)?))) {
        Ok(found) => found,
        Err(fault) => return vec![Err(fault)],
    };
    let whole = solid(item, units, &shells);
    if shells.len() < 2 {
        return vec![whole];
    }
    let alone: Vec<_> = shells.iter().map(|&shell| solid(item, units, &[shell])).collect();
    if alone.iter().any(Result::is_err) {
        // Open shells may close only together.
        let is_any_use =
            whole.is_err() && item.record(SHEET).is_some() && alone.iter().any(Result::is_ok);
        return if is_any_use { alone } else { vec![whole] };
    }
    let facets: Vec<_> = alone.iter().flatten().map(|(solid, _)| Facets::new(solid)).collect();
    let around = |inner: usize| {
        let mut others = (0..facets.len()).filter(|&outer| outer != inner);
        others.find(|&outer| facets[outer].holds(&facets[inner]))
    };
    let owners: Vec<_> = (0..facets.len()).map(around).collect();
    let with_voids = |outer: usize| {
        let voids = (0..shells.len()).filter(|&i| owners[i] == Some(outer));
        solid(item, units, &[outer].into_iter().chain(voids).map(|i| shells[i]).collect::<Vec<_>>())
    };
    let outers =
        (0..shells.len()).filter(|&i| owners[i].is_none_or(|owner| owners[owner].is_some()));
    outers.map(with_voids).collect()
}

/// The solid within the first shell, with the others as its voids.
fn solid(item: Entity, units: Units, shells: &[Entity]) -> Result<Built, Fault> {
    let mut builder = Builder {
        units,
        solid: Solid::default(),
        edge_ids: Vec::new(),
        known: FxHashMap::default(),
        gap: 0.0,
    };
    let mut seen = FxHashSet::default();
    let mut shell_ends = Vec::new();
    for &shell in shells {
        let (shell, forward) = unwrapped(shell, &["ORIENTED_CLOSED_SHELL", "ORIENTED_OPEN_SHELL"])?;
        for face in shell.expect_one_of(&["CLOSED_SHELL", "OPEN_SHELL"], "a shell")?.entities(1)? {
            let (face, same) = unwrapped(face, &["ORIENTED_FACE"])?;
            if seen.insert(face.id()) {
                builder.face(face, same == forward)?;
            }
        }
        shell_ends.push(builder.solid.faces.len());
    }
    let Builder { mut solid, edge_ids, gap, .. } = builder;
    if solid.faces.is_empty() {
        return Err(item.malformed("it has no faces"));
    }
    let corners = solid.edges.iter().flat_map(|edge| [edge.start, edge.middle()]);
    let (low, high) =
        corners.fold((Point3::MAX, Point3::MIN), |(low, high), p| (low.min(p), high.max(p)));
    if !solid.edges.is_empty() && (high - low).max_element() > LARGEST {
        return Err(Fault::BodyTooLarge { id: item.id() });
    }
    shell::check_closed(&solid, &edge_ids)?;
    if gap > NOISE {
        solid.settle_vertices(units.uncertainty.clamp(SCATTER, MOST_UNCERTAIN));
    }
    let is_oriented = super::orientation::orient(&mut solid, shell_ends[0]);

    let mut notes = Vec::new();
    if !units.stated {
        notes.push("The file states no length unit; millimetres are assumed.".to_owned());
    }
    if !is_oriented {
        notes.push(
            "Some faces disagree about which side is outside; check the part in the 3D view."
                .to_owned(),
        );
    }
    if gap > SLOPPY {
        notes.push(format!("The model has gaps of up to {gap:.3} mm between faces and edges; sizes are no truer than that."));
    }
    Ok((solid, notes))
}

/// The shells of a body, the outer one first.
fn shells(item: Entity<'_>) -> Result<Vec<Entity<'_>>, Fault> {
    let (kind, fields) = item.main();
    if kind == SHEET {
        return fields.entities(fields.len().saturating_sub(1));
    }
    // In a complex entity each type holds only its own attribute.
    let outer = match item.record("MANIFOLD_SOLID_BREP") {
        Some(own) => own.entity(own.len().saturating_sub(1))?,
        None => fields.entity(1)?,
    };
    let voids = item.record("BREP_WITH_VOIDS").map(|own| own.entities(own.len().saturating_sub(1)));
    Ok([vec![outer], voids.transpose()?.unwrap_or_default()].concat())
}

/// What lies inside any wrappers that only set a direction, and whether they keep its direction.
fn unwrapped<'a>(mut entity: Entity<'a>, wrappers: &[&str]) -> Result<(Entity<'a>, bool), Fault> {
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

struct Builder {
    units: Units,
    solid: Solid,
    edge_ids: Vec<u64>,
    /// Each edge's place, by its number twice or by the numbers of its two points.
    known: FxHashMap<(u64, u64), usize>,
    gap: f64,
}

impl Builder {
    fn face(&mut self, entity: Entity, forward: bool) -> Result<(), Fault> {
        let fields = entity.expect_one_of(&["ADVANCED_FACE", "FACE_SURFACE", "FACE"], "a face")?;
        let mut loops = Vec::new();
        for bound in fields.entities(1)? {
            let bound = bound.expect_one_of(&["FACE_BOUND", "FACE_OUTER_BOUND"], "a face bound")?;
            let mut uses = self.edge_loop(bound.entity(1)?)?;
            if bound.flag(2)? != forward {
                shell::reverse(&mut uses);
            }
            if !uses.is_empty() {
                loops.push(uses);
            }
        }
        let edges = || loops.iter().flatten().map(|used| &self.solid.edges[used.edge]);
        let (surface, outward) = match (fields.optional(2)?, loops.first()) {
            (Some(surface), _) => {
                let (surface, same) = self.units.surface(surface, 0)?;
                let boundary: Vec<_> = match surface.is_plainest() {
                    true => Vec::new(),
                    false => edges().flat_map(Edge::points).collect(),
                };
                let (surface, still) =
                    surface.simplest(&boundary, self.units.uncertainty.min(SCATTER / 2.0));
                (surface, (fields.flag(3)? == forward) == (same == still))
            }
            (None, Some(_)) => (self.solid.plane_through(&loops), true),
            (None, None) => return Err(Fault::FaceHasNoBoundary { id: entity.id() }),
        };
        if loops.is_empty() && !surface.can_close() {
            return Err(Fault::FaceHasNoBoundary { id: entity.id() });
        }
        let vertices = edges().flat_map(|edge| [edge.start, edge.middle()]);
        let gap = vertices.filter_map(|vertex| surface.distance(vertex)).fold(0.0, f64::max);
        self.allow(gap, entity)?;
        self.solid.faces.push(Face::new(entity.id(), surface, outward, loops));
        Ok(())
    }

    fn allow(&mut self, gap: f64, entity: Entity) -> Result<(), Fault> {
        self.gap = self.gap.max(gap);
        if gap < ASTRAY { Ok(()) } else { Err(Fault::VertexIsAstray { id: entity.id(), gap }) }
    }

    fn edge_loop(&mut self, entity: Entity) -> Result<Vec<EdgeUse>, Fault> {
        let mut uses = Vec::new();
        match entity.main() {
            ("VERTEX_LOOP", fields) => {
                self.vertex(fields.entity(1)?)?;
            }
            ("POLY_LOOP", fields) => {
                let corners = fields.entities(1)?;
                for (&start, &end) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                    let forward = start.id() < end.id();
                    let (start, end) = if forward { (start, end) } else { (end, start) };
                    let line =
                        |this: &mut Self| Ok(Edge::line(this.point(start)?, this.point(end)?));
                    uses.push(EdgeUse {
                        edge: self.once((start.id(), end.id()), entity, line)?,
                        forward,
                    });
                }
            }
            ("EDGE_LOOP", fields) => {
                for oriented in fields.entities(1)? {
                    let (edge, forward) = unwrapped(oriented, &["ORIENTED_EDGE"])?;
                    let edge = self.once((edge.id(), edge.id()), edge, |this| this.edge(edge))?;
                    uses.push(EdgeUse { edge, forward });
                }
                if let [only] = uses[..] {
                    self.solid.edges[only.edge].go_all_round();
                }
            }
            _ => return Err(entity.wrong_kind("a loop")),
        }
        shell::chained(&self.solid, uses).ok_or(Fault::LoopIsBroken { id: entity.id() })
    }

    fn once(
        &mut self,
        key: (u64, u64),
        named: Entity,
        read: impl FnOnce(&mut Self) -> Result<Edge, Fault>,
    ) -> Result<usize, Fault> {
        if let Some(&place) = self.known.get(&key) {
            return Ok(place);
        }
        let edge = read(self)?;
        self.known.insert(key, self.solid.edges.len());
        self.solid.edges.push(edge);
        self.edge_ids.push(named.id());
        Ok(self.solid.edges.len() - 1)
    }

    fn edge(&mut self, entity: Entity) -> Result<Edge, Fault> {
        let fields = entity.expect_one_of(&["EDGE_CURVE"], "an edge")?;
        let (start, end) = (self.vertex(fields.entity(1)?)?, self.vertex(fields.entity(2)?)?);
        // Where a surface comes to a point, some exporters write an edge with no curve or no radius.
        let is_nothing = |curve: Entity| {
            curve
                .record("CIRCLE")
                .is_some_and(|circle| circle.number(2).is_ok_and(|radius| radius == 0.0))
        };
        if start == end && fields.optional(3)?.is_none_or(is_nothing) {
            return Ok(Edge::line(start, end));
        }
        let (curve, along) = self.units.curve(fields.entity(3)?)?;
        // A straight edge is what its vertices say, wherever its line lies.
        if matches!(curve, Curve::Line { .. }) {
            return Ok(Edge::line(start, end));
        }
        let edge = Edge::on(curve, start, end, along == fields.flag(4)?);
        self.allow(edge.gap(), entity)?;
        Ok(edge)
    }

    fn vertex(&self, entity: Entity) -> Result<Point3, Fault> {
        self.point(entity.expect_one_of(&["VERTEX_POINT"], "a vertex")?.entity(1)?)
    }

    fn point(&self, entity: Entity) -> Result<Point3, Fault> {
        let point = self.units.point(entity)?;
        if point.length() <= FURTHEST {
            Ok(point)
        } else {
            Err(entity.malformed("it lies over 100 km from the origin"))
        }
    }
}
