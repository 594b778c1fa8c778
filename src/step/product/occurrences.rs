//! Lists the bodies of a file with their instances, and the components that have no body.

use rustc_hash::{FxHashMap, FxHashSet};

use super::tree::{Instances, ProductTree, Shape};
use super::{hidden, links};
use crate::step::Refusal;
use crate::step::fault::Fault;
use crate::step::kinds::{SURFACE_MODEL, is_body, is_body_kind, is_mesh_kind};
use crate::step::syntax::{Entity, Exchange};

/// The extensions of referenced files that hold no shape, such as drawings and data sheets.
const DOCUMENT_EXTENSIONS: [&str; 16] = [
    "pdf", "txt", "doc", "docx", "rtf", "xls", "xlsx", "csv", "htm", "html", "png", "jpg", "jpeg",
    "tif", "dwg", "dxf",
];

/// Why a body is not planned unless it is asked for by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exclusion {
    Hidden,
    /// No product of the assembly uses the body.
    Orphaned,
}

/// A body as the assembly uses it.
#[derive(Clone)]
pub struct Occurrence<'a> {
    pub item: Entity<'a>,
    /// The representation context, which gives the units.
    pub context: Option<Entity<'a>>,
    /// Whether the body is a surface model, whose shells may be open.
    pub is_surface_model: bool,
    /// The name of the body's product.
    pub product: String,
    /// The instances as drawn, then the mirrored instances.
    pub instances: [Instances; 2],
    pub exclusion: Option<Exclusion>,
}

/// The contents of a file's assembly.
pub struct Structure<'a> {
    pub occurrences: Vec<Occurrence<'a>>,
    /// One refusal for all the components whose shapes are in other files.
    pub external: Option<Refusal>,
    /// The names of the components that have a triangle mesh but no exact faces.
    pub meshes: Vec<String>,
    /// The names of the components that have no shape, if the file refers to no other file.
    pub shapeless: Vec<String>,
}

pub fn structure<'a>(file: &'a Exchange) -> Result<Structure<'a>, Fault> {
    let tree = links::read_tree(file)?;
    let hidden = hidden::entities(file);
    // For each body, one shape of each product that holds it.
    let mut shapes_by_body: FxHashMap<u64, Vec<&Shape>> = FxHashMap::default();
    let mut has_body = vec![false; tree.nodes.len()];
    let mut has_mesh = vec![false; tree.nodes.len()];
    for shape in &tree.shapes {
        for &item in &shape.items {
            has_mesh[shape.node] |= is_mesh_kind(item.kind());
            if is_body(item) {
                has_body[shape.node] = true;
                let shapes = shapes_by_body.entry(item.id()).or_default();
                if shapes.iter().all(|other| other.node != shape.node) {
                    shapes.push(shape);
                }
            }
        }
    }

    let mut meshes = Vec::new();
    let mut shapeless = Vec::new();
    for (i, node) in tree.nodes.iter().enumerate() {
        if node.count() == 0 || has_body[i] {
            continue;
        }
        if has_mesh[i] {
            meshes.push(node.name.clone());
        } else if node.is_leaf {
            shapeless.push(node.name.clone());
        }
    }
    let external = external_references(file)
        .filter(|_| !shapeless.is_empty())
        .map(|fault| Refusal { name: short_list(&std::mem::take(&mut shapeless)), fault });

    let default_context = file.find(|kind| kind == "GLOBAL_UNIT_ASSIGNED_CONTEXT").next();
    let mut occurrences = Vec::new();
    for item in file.find(is_body_kind) {
        let shapes = shapes_by_body.get(&item.id()).map_or(&[][..], Vec::as_slice);
        occurrences.push(occurrence(item, shapes, &tree, &hidden, default_context));
    }
    Ok(Structure { occurrences, external, meshes, shapeless })
}

/// Sums the instances of a body over the `shapes` that hold it. The first shape that the assembly uses
/// gives the name and the units.
fn occurrence<'a>(
    item: Entity<'a>,
    shapes: &[&Shape<'a>],
    tree: &ProductTree,
    hidden: &FxHashSet<u64>,
    default_context: Option<Entity<'a>>,
) -> Occurrence<'a> {
    let used: Vec<_> = shapes.iter().filter(|shape| tree.nodes[shape.node].count() > 0).collect();
    let first = used.first().copied().or(shapes.first());
    let mut instances = [Instances::NONE; 2];
    // In reverse, so that the placement of the first shape is the one that remains.
    for shape in used.iter().rev() {
        for (total, added) in instances.iter_mut().zip(tree.nodes[shape.node].instances) {
            if added.count > 0 {
                *total = Instances { count: total.count + added.count, ..added };
            }
        }
    }
    let is_orphaned = used.is_empty();
    if is_orphaned {
        instances[0].count = 1;
    }
    let is_hidden =
        hidden.contains(&item.id()) || first.is_some_and(|shape| hidden.contains(&shape.id));
    let exclusion = if is_hidden {
        Some(Exclusion::Hidden)
    } else {
        is_orphaned.then_some(Exclusion::Orphaned)
    };
    Occurrence {
        item,
        context: first.and_then(|shape| shape.context).or(default_context),
        is_surface_model: item.record(SURFACE_MODEL).is_some(),
        product: first.map(|shape| tree.nodes[shape.node].name.clone()).unwrap_or_default(),
        instances,
        exclusion,
    }
}

/// Returns an error that names the other model files that this file refers to, if there are any.
fn external_references(file: &Exchange) -> Option<Fault> {
    let references: Vec<_> = file
        .find(|kind| {
            ["DOCUMENT_FILE", "APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT"].contains(&kind)
        })
        .filter(|reference| !is_document(&reference.fields().text(0)))
        .collect();
    let mut names: Vec<_> = references.iter().map(|reference| reference.fields().text(0)).collect();
    names.retain(|name| !name.is_empty());
    names.sort();
    names.dedup();
    Some(Fault::KeptElsewhere { id: references.first()?.id(), files: short_list(&names) })
}

fn is_document(file_name: &str) -> bool {
    let Some((_, extension)) = file_name.rsplit_once('.') else { return false };
    DOCUMENT_EXTENSIONS.contains(&extension.to_ascii_lowercase().as_str())
}

/// Joins up to four names. Of a longer list, gives the first three and the number of others.
fn short_list(names: &[String]) -> String {
    match names {
        [a, b, c, _, _, ..] => format!("{a}, {b}, {c} and {} more", names.len() - 3),
        _ => names.join(", "),
    }
}

/// Explains why a file has no body at all.
pub fn why_empty(file: &Exchange, external: Option<Refusal>) -> Fault {
    let mesh = file.find(is_mesh_kind).next().map(|mesh| Fault::OnlyMesh { id: mesh.id() });
    let surfaces: Vec<_> = file.find(|kind| kind == "CURVE_BOUNDED_SURFACE").collect();
    let surfaces = surfaces
        .first()
        .map(|first| Fault::OnlySurfaces { count: surfaces.len(), first: first.id() });
    external.map(|refusal| refusal.fault).or(mesh).or(surfaces).unwrap_or(Fault::NoSolid)
}
