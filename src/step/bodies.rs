//! Decides which of a file's shapes are parts, and names all that are not.

use std::sync::Arc;

use rayon::prelude::*;

use super::assembly::{self, Aside, Occurrence};
use super::exchange::Exchange;
use super::fault::unless_stopped;
use super::products::Uses;
use super::topology::{self, Built};
use super::{Bodies, Fault, Refusal};
use crate::solid::{Body, Frame};

/// One solid of an occurrence, or why it has none.
struct Found<'a> {
    occurrence: Occurrence<'a>,
    built: Result<Built, Fault>,
}

impl Found<'_> {
    fn is_open(&self) -> bool {
        matches!(self.built, Err(Fault::ShellIsOpen { .. }))
    }
}

fn build(occurrences: Vec<Occurrence<'_>>) -> Vec<Found<'_>> {
    let solids = |occurrence: Occurrence<'_>| topology::solids(occurrence.item, occurrence.context);
    let found = occurrences.into_par_iter().flat_map_iter(|occurrence| {
        let all = solids(occurrence.clone()).into_iter();
        all.map(move |built| Found { occurrence: occurrence.clone(), built })
    });
    found.collect()
}

/// The bodies of a parsed file. A lone one is called `file_name`.
pub fn of(file_name: &str, file: &Exchange) -> Result<Bodies, Fault> {
    let structure = assembly::structure(file)?;
    let (mut surfaces, solids): (Vec<_>, Vec<_>) =
        structure.occurrences.into_iter().partition(|occurrence| occurrence.is_sheet);
    let mut found = build(solids);
    if found.is_empty() {
        // Beside solids, surface models are construction geometry. Alone, those that close are
        // the parts.
        found = build(std::mem::take(&mut surfaces));
        if found.iter().any(|one| one.built.is_ok()) {
            surfaces =
                found.extract_if(.., |one| one.is_open()).map(|one| one.occurrence).collect();
        } else if !found.is_empty() && found.iter().all(Found::is_open) {
            return Err(Fault::OnlySurfaces {
                count: found.len(),
                first: found[0].occurrence.item.id(),
            });
        }
    }
    if found.is_empty() {
        return Err(assembly::why_empty(file, structure.elsewhere));
    }

    unless_stopped(file.stop)?;
    let names = assembly::names(file_name, found.iter().map(|one| &one.occurrence));
    let models = model_names(file_name, &found);
    let mut notes = Vec::new();
    set_aside(&mut found, &names, &mut notes);
    let surface_name = |surface: &Occurrence| match surface.product.as_str() {
        "" => format!("#{}", surface.item.id()),
        product => format!("in {product}"),
    };
    for (what, names) in [
        ("Surface bodies are left out", surfaces.iter().map(surface_name).collect()),
        ("Components that are only a triangle mesh are left out", structure.meshes),
        ("Components with no solid are left out", structure.shapeless),
        (
            "Faulty entities that no body uses were passed over",
            file.chunks
                .iter()
                .flat_map(|chunk| &chunk.passed_over)
                .map(|id| format!("#{id}"))
                .collect(),
        ),
    ] {
        notes.extend(sentence(what, names));
    }

    let file_notes: Arc<[String]> = notes.into();
    let mut bodies = Vec::new();
    for ((Found { occurrence, built }, name), model) in found.into_iter().zip(names).zip(models) {
        match built {
            Ok(built) => {
                bodies.extend(hands(&occurrence, [name, model], built, &file_notes).map(Ok))
            }
            // It is named in a note, and must not stand in the way of the others.
            Err(_) if occurrence.aside.is_some() => {}
            Err(fault) => bodies.push(Err(Refusal { name, fault })),
        }
    }
    bodies.extend(structure.elsewhere.map(Err));
    Ok(bodies)
}

/// For each solid, the name of the model that it is a shell of.
fn model_names(file_name: &str, found: &[Found]) -> Vec<String> {
    let models: Vec<_> =
        found.chunk_by(|a, b| a.occurrence.item.id() == b.occurrence.item.id()).collect();
    let names = assembly::names(file_name, models.iter().map(|shells| &shells[0].occurrence));
    models.iter().zip(names).flat_map(|(shells, name)| vec![name; shells.len()]).collect()
}

/// Notes the hidden and the orphaned bodies. Where there are no others, they are planned after all.
fn set_aside(found: &mut [Found], names: &[String], notes: &mut Vec<String>) {
    for (aside, what) in [
        (Aside::Orphaned, "Bodies that no product of the assembly uses are left out"),
        (Aside::Hidden, "Hidden bodies are left out"),
    ] {
        let is_it = |one: &Found| one.occurrence.aside == Some(aside);
        let has_better = |one: &Found| {
            one.occurrence.aside.is_none() || (aside == Aside::Orphaned && !is_it(one))
        };
        if found.iter().any(has_better) {
            let named = found.iter().zip(names).filter(|(one, _)| is_it(one));
            notes.extend(sentence(what, named.map(|(_, name)| name.clone()).collect()));
            continue;
        }
        if aside == Aside::Hidden && found.iter().any(is_it) {
            notes.push("Every body is hidden, so the hidden ones are planned.".to_owned());
        }
        found.iter_mut().filter(|one| is_it(one)).for_each(|one| one.occurrence.aside = None);
    }
}

fn sentence(what: &str, mut names: Vec<String>) -> Option<String> {
    const MOST_NAMED: usize = 20;
    let count = names.len();
    names.dedup();
    let more = match names.len().saturating_sub(MOST_NAMED) {
        0 => String::new(),
        more => format!("; and {more} more"),
    };
    names.truncate(MOST_NAMED);
    (count > 0).then(|| format!("{what} ({count}): {}{more}.", names.join("; ")))
}

/// The body as drawn and its mirror image, as far as each is used.
fn hands(
    occurrence: &Occurrence,
    [name, model]: [String; 2],
    (solid, notes): Built,
    file_notes: &Arc<[String]>,
) -> impl Iterator<Item = Body> + use<> {
    let [plain, mirrored] = occurrence.hands;
    let body = |name: String, solid, Uses { count, placement }| Body {
        name,
        instances: count as u32,
        // Copies stand in different ways, so they keep the axes they were drawn in.
        placement: if count == 1 { placement } else { Frame::WORLD },
        solid,
        notes: notes.clone(),
        file_notes: file_notes.clone(),
        is_set_aside: occurrence.aside.is_some(),
        model: model.clone(),
        share_of_model: count as f64 / (plain.count + mirrored.count) as f64,
    };
    let image = (mirrored.count > 0).then(|| {
        // The solid takes over the mirroring from its placement.
        let placement = Frame { x: -mirrored.placement.x, ..mirrored.placement };
        let name = if plain.count > 0 { format!("{name} (mirrored)") } else { name.clone() };
        body(name, solid.mirrored(), Uses { placement, ..mirrored })
    });
    (plain.count > 0).then(|| body(name, solid, plain)).into_iter().chain(image)
}
