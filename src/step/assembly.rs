//! Which bodies a file holds, what they are called, how often each is used and where it stands.

use rustc_hash::FxHashMap;

use super::entity::Entity;
use super::exchange::Exchange;
use super::fault::Fault;
use super::kinds::{SHEET, is_body, is_body_kind, is_mesh_kind};
use super::products::{Products, Shape, Uses};
use super::{Refusal, hidden};

/// Why a body is not planned unless it is asked for by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aside {
    Hidden,
    /// No product of the assembly uses it.
    Orphaned,
}

/// A body as the assembly uses it.
#[derive(Clone)]
pub struct Occurrence<'a> {
    pub item: Entity<'a>,
    /// The context that gives its units.
    pub context: Option<Entity<'a>>,
    /// Whether it is a surface model, which may or may not close.
    pub is_sheet: bool,
    pub product: String,
    /// Its uses as drawn, and its uses as a mirror image.
    pub hands: [Uses; 2],
    pub aside: Option<Aside>,
}

pub struct Structure<'a> {
    pub occurrences: Vec<Occurrence<'a>>,
    /// Components whose shapes are in other files.
    pub elsewhere: Option<Refusal>,
    /// The names of the components that have a triangle mesh and no faces.
    pub meshes: Vec<String>,
    /// The names of those that have neither, and point at no other file.
    pub shapeless: Vec<String>,
}

pub fn structure<'a>(file: &'a Exchange) -> Result<Structure<'a>, Fault> {
    let (products, hidden) = (Products::of(file)?, hidden::entities(file));
    // For each body, a shape of each product that holds it.
    let mut holders: FxHashMap<u64, Vec<&Shape>> = FxHashMap::default();
    let [mut has_body, mut has_mesh] = [(); 2].map(|()| vec![false; products.nodes.len()]);
    for shape in &products.shapes {
        for &item in &shape.items {
            has_mesh[shape.node] |= is_mesh_kind(item.main().0);
            if is_body(item) {
                has_body[shape.node] = true;
                let holders = holders.entry(item.id()).or_default();
                if holders.iter().all(|holder| holder.node != shape.node) {
                    holders.push(shape);
                }
            }
        }
    }

    let any_context = file.find(|kind| kind == "GLOBAL_UNIT_ASSIGNED_CONTEXT").next();
    let occurrence = |item: Entity<'a>| {
        let holders = holders.get(&item.id()).map_or(&[][..], Vec::as_slice);
        let used: Vec<_> =
            holders.iter().filter(|shape| products.nodes[shape.node].count() > 0).collect();
        let first = used.first().copied().or(holders.first());
        let mut hands = [Uses::NONE; 2];
        for shape in used.iter().rev() {
            for (all, own) in hands.iter_mut().zip(products.nodes[shape.node].hands) {
                if own.count > 0 {
                    *all = Uses { count: all.count + own.count, ..own };
                }
            }
        }
        let is_hidden =
            hidden.contains(&item.id()) || first.is_some_and(|shape| hidden.contains(&shape.id));
        let aside = match (is_hidden, used.is_empty()) {
            (true, _) => Some(Aside::Hidden),
            (false, true) => Some(Aside::Orphaned),
            (false, false) => None,
        };
        hands[0].count += u64::from(used.is_empty());
        Occurrence {
            item,
            context: first.and_then(|shape| shape.context).or(any_context),
            is_sheet: item.record(SHEET).is_some(),
            product: first.map(|shape| products.nodes[shape.node].name.clone()).unwrap_or_default(),
            hands,
            aside,
        }
    };

    let (mut meshes, mut shapeless) = (Vec::new(), Vec::new());
    for (i, node) in products.nodes.iter().enumerate().filter(|(_, node)| node.count() > 0) {
        match (has_body[i], has_mesh[i]) {
            (false, true) => meshes.push(node.name.clone()),
            (false, false) if node.is_leaf => shapeless.push(node.name.clone()),
            _ => {}
        }
    }
    let elsewhere = other_files(file).filter(|_| !shapeless.is_empty());
    let elsewhere =
        elsewhere.map(|fault| Refusal { name: listed(&std::mem::take(&mut shapeless)), fault });
    let occurrences = file.find(is_body_kind).map(occurrence).collect();
    Ok(Structure { occurrences, elsewhere, meshes, shapeless })
}

fn other_files(file: &Exchange) -> Option<Fault> {
    let pointers: Vec<_> = file
        .find(|kind| {
            ["DOCUMENT_FILE", "APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT"].contains(&kind)
        })
        .collect();
    // A drawing or a data sheet holds no shape.
    const DOCUMENTS: [&str; 16] = [
        "pdf", "txt", "doc", "docx", "rtf", "xls", "xlsx", "csv", "htm", "html", "png", "jpg",
        "jpeg", "tif", "dwg", "dxf",
    ];
    let is_document = |name: &str| {
        name.rsplit_once('.')
            .is_some_and(|(_, ending)| DOCUMENTS.contains(&ending.to_ascii_lowercase().as_str()))
    };
    let pointers: Vec<_> =
        pointers.into_iter().filter(|one| !is_document(&one.main().1.text(0))).collect();
    let mut names: Vec<_> = pointers.iter().map(|pointer| pointer.main().1.text(0)).collect();
    names.retain(|name| !name.is_empty());
    names.sort();
    names.dedup();
    Some(Fault::KeptElsewhere { id: pointers.first()?.id(), files: listed(&names) })
}

fn listed(names: &[String]) -> String {
    match names {
        [a, b, c, _, _, ..] => format!("{a}, {b}, {c} and {} more", names.len() - 3),
        _ => names.join(", "),
    }
}

/// The reason why a file has no body at all.
pub fn why_empty(file: &Exchange, elsewhere: Option<Refusal>) -> Fault {
    let mesh = file.find(is_mesh_kind).next().map(|mesh| Fault::OnlyMesh { id: mesh.id() });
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
