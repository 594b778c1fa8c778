//! Which bodies a file holds, what they are called, how often each is used and where it stands.

use rustc_hash::FxHashMap;

use super::Refusal;
use super::entity::Entity;
use super::exchange::Exchange;
use super::fault::Fault;
use super::products::Products;
use crate::geometry::solid::Frame;

const SOLIDS: [&str; 3] = ["MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP"];
const SHEET: &str = "SHELL_BASED_SURFACE_MODEL";
const MESHES: [&str; 2] = ["TESSELLATED_SOLID", "TESSELLATED_SHELL"];

/// A body as the assembly uses it.
pub struct Occurrence<'a> {
    pub item: Entity<'a>,
    /// The context that gives its units.
    pub context: Option<Entity<'a>>,
    /// Whether it is a surface model, which may or may not close.
    pub is_sheet: bool,
    pub product: String,
    pub count: u32,
    /// Where the first instance stands.
    pub placement: Frame,
}

pub struct Structure<'a> {
    pub occurrences: Vec<Occurrence<'a>>,
    /// Components whose shapes are in other files.
    pub elsewhere: Option<Refusal>,
    /// Components that have a triangle mesh and no faces.
    pub meshes: Vec<Refusal>,
}

fn is_body(kind: &str) -> bool {
    SOLIDS.contains(&kind) || kind == SHEET
}

pub fn structure<'a>(file: &'a Exchange) -> Result<Structure<'a>, Fault> {
    let products = Products::of(file)?;
    // For each body, the products that hold it, each with the context that it has there.
    let mut holders: FxHashMap<u64, Vec<(usize, Option<Entity>)>> = FxHashMap::default();
    let mut meshes = Vec::new();
    let mut shaped = vec![false; products.nodes.len()];
    for shape in &products.shapes {
        for item in &shape.items {
            if item.records().any(|record| is_body(record.0)) {
                shaped[shape.node] = true;
                let holders = holders.entry(item.id()).or_default();
                if holders.iter().all(|holder| holder.0 != shape.node) {
                    holders.push((shape.node, shape.context));
                }
            } else if MESHES.contains(&item.main().0) {
                meshes.push((shape.node, item.id()));
            }
        }
    }

    let any_context = file.find(|kind| kind == "GLOBAL_UNIT_ASSIGNED_CONTEXT").next();
    let occurrence = |item: Entity<'a>| {
        let holders = holders.get(&item.id()).map_or(&[][..], Vec::as_slice);
        let used: Vec<_> =
            holders.iter().filter(|holder| products.nodes[holder.0].count > 0).collect();
        let first = used.first().copied().or(holders.first());
        let node = first.map(|holder| &products.nodes[holder.0]);
        Occurrence {
            item,
            context: first.and_then(|holder| holder.1).or(any_context),
            is_sheet: item.record(SHEET).is_some(),
            product: node.map(|node| node.name.clone()).unwrap_or_default(),
            count: used.iter().map(|holder| products.nodes[holder.0].count).sum::<u64>().max(1)
                as u32,
            placement: node.map_or(Frame::WORLD, |node| node.placement),
        }
    };

    meshes.retain(|&(node, _)| {
        products.nodes[node].count > 0 && !std::mem::replace(&mut shaped[node], true)
    });
    let mesh = |(node, id): (usize, u64)| Refusal {
        name: products.nodes[node].name.clone(),
        fault: Fault::OnlyMesh { id },
    };
    let hollow = products
        .nodes
        .iter()
        .zip(shaped)
        .filter(|(node, shaped)| node.count > 0 && node.is_leaf && !shaped);
    let hollow: Vec<_> = hollow.map(|(node, _)| node.name.as_str()).collect();
    Ok(Structure {
        occurrences: file.find(is_body).map(occurrence).collect(),
        elsewhere: other_files(file)
            .filter(|_| !hollow.is_empty())
            .map(|fault| Refusal { name: listed(&hollow), fault }),
        meshes: meshes.into_iter().map(mesh).collect(),
    })
}

fn other_files(file: &Exchange) -> Option<Fault> {
    let pointers: Vec<_> = file
        .find(|kind| {
            ["DOCUMENT_FILE", "APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT"].contains(&kind)
        })
        .collect();
    let mut names: Vec<_> = pointers
        .iter()
        .map(|pointer| pointer.main().1.text(0))
        .filter(|name| !name.is_empty())
        .collect();
    names.sort();
    names.dedup();
    let names: Vec<_> = names.iter().map(String::as_str).collect();
    Some(Fault::KeptElsewhere { id: pointers.first()?.id(), files: listed(&names) })
}

fn listed(names: &[&str]) -> String {
    match names {
        [a, b, c, _, _, ..] => format!("{a}, {b}, {c} and {} more", names.len() - 3),
        _ => names.join(", "),
    }
}

/// The reason why a file has no body at all.
pub fn why_empty(file: &Exchange, elsewhere: Option<Refusal>) -> Fault {
    let mesh = file
        .find(|kind| MESHES.contains(&kind))
        .next()
        .map(|mesh| Fault::OnlyMesh { id: mesh.id() });
    let loose: Vec<_> = file.find(|kind| kind == "CURVE_BOUNDED_SURFACE").collect();
    let loose =
        loose.first().map(|first| Fault::OnlySurfaces { count: loose.len(), first: first.id() });
    elsewhere.map(|refusal| refusal.fault).or(mesh).or(loose).unwrap_or(Fault::NoSolid)
}

/// A different name for each body: the file's if it is alone, else its product's or its own.
pub fn names<'a>(file_name: &str, bodies: impl Iterator<Item = &'a Occurrence<'a>>) -> Vec<String> {
    let bodies: Vec<_> = bodies.collect();
    if bodies.len() == 1 {
        return vec![file_name.to_owned()];
    }
    let tally = |names: &mut dyn Iterator<Item = String>| {
        let mut counts: FxHashMap<String, usize> = FxHashMap::default();
        names.for_each(|name| *counts.entry(name).or_default() += 1);
        counts
    };
    let siblings = tally(&mut bodies.iter().map(|body| body.product.clone()));
    let meaningful = |name: &str| {
        !["", "NONE", "COMPOUND", "SOLID"].contains(&name) && !name.starts_with("Open CASCADE STEP")
    };
    let name = |body: &&Occurrence| {
        let product = if meaningful(&body.product) { &body.product } else { file_name };
        let own = body.item.main().1.text(0);
        if siblings[&body.product] > 1 && meaningful(&own) && own != product {
            format!("{product}: {own}")
        } else {
            product.to_owned()
        }
    };
    let names: Vec<_> = bodies.iter().map(name).collect();
    let mut taken = tally(&mut names.iter().cloned());
    let mut last: FxHashMap<String, usize> = FxHashMap::default();
    let numbered = |name: String| {
        while taken[&name] > 1 {
            let number = last.entry(name.clone()).or_default();
            *number += 1;
            let numbered = format!("{name} {number}");
            if !taken.contains_key(&numbered) {
                taken.insert(numbered.clone(), 1);
                return numbered;
            }
        }
        name
    };
    names.into_iter().map(numbered).collect()
}
