//! Builds a solid from its shells, and checks it. Nothing is skipped: one entity that cannot be
//! read refuses the body.

use rustc_hash::FxHashSet;

use super::entity::Entity;
use super::faces::{self, Faces, ListedFace, SCATTER, unwrapped};
use super::fault::{Fault, LARGEST};
use super::kinds::SHEET;
use super::shell;
use super::units::Units;
use crate::geometry::Point3;
use crate::geometry::tolerance::WELD;
use crate::solid::{Facets, Solid};

/// A vertex this far from its curve or surface makes the areas doubtful.
const SLOPPY: f64 = 0.02;
/// Vertices that are nearer to their surfaces than this are only rounded.
const NOISE: f64 = WELD / 2.0;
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
    let (mut listed, mut seen, mut shell_ends) = (Vec::new(), FxHashSet::default(), Vec::new());
    for &shell in shells {
        let (shell, forward) = unwrapped(shell, &["ORIENTED_CLOSED_SHELL", "ORIENTED_OPEN_SHELL"])?;
        for face in shell.expect_one_of(&["CLOSED_SHELL", "OPEN_SHELL"], "a shell")?.entities(1)? {
            let (entity, same) = unwrapped(face, &["ORIENTED_FACE"])?;
            if seen.insert(entity.id()) {
                listed.push(ListedFace { entity, forward: same == forward });
            }
        }
        shell_ends.push(listed.len());
    }
    let Faces { mut solid, edge_ids, gap } = faces::read(&listed, &units)?;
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
    let is_oriented = super::orientation::orient(&mut solid, shell_ends[0], item.stop());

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
