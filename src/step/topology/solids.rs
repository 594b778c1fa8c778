//! Builds a solid from its shells, and checks it. No face is ever skipped: if one entity cannot be
//! read, the whole body is refused.

use rustc_hash::FxHashSet;

use super::faces::{self, Faces, OrientedFace, VERTEX_SCATTER, unwrap_oriented};
use super::{closure, orientation};
use crate::geometry::Point3;
use crate::geometry::tolerance::WELD;
use crate::solid::{Facets, Solid};
use crate::step::fault::{Fault, MAX_BODY_SIZE};
use crate::step::geometry::Units;
use crate::step::kinds::SURFACE_MODEL;
use crate::step::syntax::Entity;

/// If a vertex is further than this from its curve or surface, in mm, the user is warned that sizes
/// are inexact.
const WARNING_GAP: f64 = 0.02;
/// Gaps up to this, in mm, are only rounding, and the vertices are left where they are.
const ROUNDING_GAP: f64 = WELD / 2.0;
/// The most of a file's stated uncertainty, in mm, that is used when vertices are moved.
const MAX_UNCERTAINTY: f64 = 0.1;

pub struct BuiltSolid {
    pub solid: Solid,
    /// Sentences that tell the user what was assumed or is inexact.
    pub notes: Vec<String>,
}

/// Builds the solids of a B-rep or a surface model. Shells that lie apart give separate solids.
pub fn solids(item: Entity, context: Option<Entity>) -> Vec<Result<BuiltSolid, Fault>> {
    let (units, shells) = match Units::of(context).and_then(|units| Ok((units, shells(item)?))) {
        Ok(found) => found,
        Err(fault) => return vec![Err(fault)],
    };
    let combined = build_solid(item, units, &shells);
    if shells.len() < 2 {
        return vec![combined];
    }
    let separate: Vec<_> = shells.iter().map(|&shell| build_solid(item, units, &[shell])).collect();
    if separate.iter().any(Result::is_err) {
        // Open shells may close when combined. If they do not, a surface model keeps its closed ones.
        let keep_separate = combined.is_err()
            && item.record(SURFACE_MODEL).is_some()
            && separate.iter().any(Result::is_ok);
        return if keep_separate { separate } else { vec![combined] };
    }
    let facets: Vec<_> = separate.iter().flatten().map(|built| Facets::new(&built.solid)).collect();
    debug_assert_eq!(facets.len(), shells.len());
    let enclosing: Vec<_> =
        (0..facets.len()).map(|inner| enclosing_shell(&facets, inner)).collect();
    let mut solids = Vec::new();
    for outer in 0..shells.len() {
        // A shell directly inside a solid is a void. A shell inside a void is a solid again.
        let around = std::iter::successors(enclosing[outer], |&shell| enclosing[shell]);
        if around.take(shells.len()).count() % 2 == 1 {
            continue;
        }
        let mut with_voids = vec![shells[outer]];
        with_voids
            .extend((0..shells.len()).filter(|&i| enclosing[i] == Some(outer)).map(|i| shells[i]));
        solids.push(build_solid(item, units, &with_voids));
    }
    solids
}

/// Finds the innermost shell that contains the shell `inner`.
fn enclosing_shell(shells: &[Facets], inner: usize) -> Option<usize> {
    let around =
        (0..shells.len()).filter(|&outer| outer != inner && shells[outer].encloses(&shells[inner]));
    around.min_by(|&a, &b| shells[a].volume().abs().total_cmp(&shells[b].volume().abs()))
}

/// Builds the solid inside the first shell, with the other shells as its voids.
fn build_solid(item: Entity, units: Units, shells: &[Entity]) -> Result<BuiltSolid, Fault> {
    let (faces, outer_face_count) = shell_faces(shells)?;
    let Faces { mut solid, edge_ids, gap } = faces::read(&faces, &units)?;
    if solid.faces.is_empty() {
        return Err(item.malformed("it has no faces"));
    }
    if is_too_large(&solid) {
        return Err(Fault::BodyTooLarge { id: item.id() });
    }
    closure::check_closed(&solid, &edge_ids)?;
    if gap > ROUNDING_GAP {
        solid.snap_vertices_to_surfaces(units.uncertainty.clamp(VERTEX_SCATTER, MAX_UNCERTAINTY));
    }
    let is_oriented = orientation::orient(&mut solid, outer_face_count, item.stop());
    Ok(BuiltSolid { solid, notes: quality_notes(&units, is_oriented, gap) })
}

/// Lists the faces of the shells, each face once. Also returns how many belong to the first shell.
fn shell_faces<'a>(shells: &[Entity<'a>]) -> Result<(Vec<OrientedFace<'a>>, usize), Fault> {
    let mut faces = Vec::new();
    let mut face_ids = FxHashSet::default();
    let mut outer_face_count = 0;
    for (i, &shell) in shells.iter().enumerate() {
        let (shell, shell_forward) =
            unwrap_oriented(shell, &["ORIENTED_CLOSED_SHELL", "ORIENTED_OPEN_SHELL"])?;
        for face in shell.expect_one_of(&["CLOSED_SHELL", "OPEN_SHELL"], "a shell")?.entities(1)? {
            let (entity, face_forward) = unwrap_oriented(face, &["ORIENTED_FACE"])?;
            if face_ids.insert(entity.id()) {
                faces.push(OrientedFace { entity, forward: face_forward == shell_forward });
            }
        }
        if i == 0 {
            outer_face_count = faces.len();
        }
    }
    Ok((faces, outer_face_count))
}

fn is_too_large(solid: &Solid) -> bool {
    let points = solid.starts_and_middles().into_iter();
    let (low, high) =
        points.fold((Point3::MAX, Point3::MIN), |(low, high), p| (low.min(p), high.max(p)));
    !solid.edges.is_empty() && (high - low).max_element() > MAX_BODY_SIZE
}

fn quality_notes(units: &Units, is_oriented: bool, gap: f64) -> Vec<String> {
    let mut notes = Vec::new();
    if !units.has_length_unit {
        notes.push("The file states no length unit; millimetres are assumed.".to_owned());
    }
    if !is_oriented {
        notes.push(
            "Some faces disagree about which side is outside; check the part in the 3D view."
                .to_owned(),
        );
    }
    if gap > WARNING_GAP {
        notes.push(format!("The model has gaps of up to {gap:.3} mm between faces and edges; sizes are no truer than that."));
    }
    notes
}

/// Returns the shells of a body, the outer one first.
fn shells(item: Entity<'_>) -> Result<Vec<Entity<'_>>, Fault> {
    let (kind, fields) = item.main_record();
    if kind == SURFACE_MODEL {
        return fields.entities(fields.last_index());
    }
    // In a complex entity each type holds only its own attribute.
    let outer = match item.record("MANIFOLD_SOLID_BREP") {
        Some(record) => record.entity(record.last_index())?,
        None => fields.entity(1)?,
    };
    let voids = item.record("BREP_WITH_VOIDS").map(|record| record.entities(record.last_index()));
    Ok([vec![outer], voids.transpose()?.unwrap_or_default()].concat())
}
