//! Gives each body of a file a unique name.

use rustc_hash::FxHashMap;

use super::occurrences::Occurrence;

/// Names the bodies. A single body takes the file's name. Otherwise each takes its product's name,
/// followed by its own name or a number where that is needed to tell them apart.
pub fn unique_names<'a>(
    file_name: &str,
    bodies: impl Iterator<Item = &'a Occurrence<'a>>,
) -> Vec<String> {
    let bodies: Vec<_> = bodies.collect();
    if bodies.len() == 1 {
        return vec![file_name.to_owned()];
    }
    let bodies_in_product = count_names(bodies.iter().map(|body| &body.product));
    let names =
        bodies.iter().map(|body| base_name(body, file_name, bodies_in_product[&body.product] > 1));
    number_duplicates(names.collect())
}

fn count_names<'a>(names: impl Iterator<Item = &'a String>) -> FxHashMap<String, usize> {
    let mut counts = FxHashMap::default();
    for name in names {
        *counts.entry(name.clone()).or_default() += 1;
    }
    counts
}

/// Whether a name was chosen by a person, and is not an exporter's placeholder.
fn is_meaningful(name: &str) -> bool {
    !["", "NONE", "COMPOUND", "SOLID"].contains(&name) && !name.starts_with("Open CASCADE STEP")
}

fn base_name(body: &Occurrence, file_name: &str, has_siblings: bool) -> String {
    let product = if is_meaningful(&body.product) { &body.product } else { file_name };
    let body_name = body.item.fields().text(0);
    if has_siblings && is_meaningful(&body_name) && body_name != product {
        format!("{product}: {body_name}")
    } else {
        product.to_owned()
    }
}

/// Appends 1, 2, ... to each name that occurs more than once, skipping names that are already taken.
fn number_duplicates(mut names: Vec<String>) -> Vec<String> {
    let mut counts = count_names(names.iter());
    let mut last_numbers: FxHashMap<String, usize> = FxHashMap::default();
    for name in &mut names {
        if counts[name.as_str()] == 1 {
            continue;
        }
        let number = last_numbers.entry(name.clone()).or_default();
        *name = loop {
            *number += 1;
            let numbered = format!("{name} {number}");
            if !counts.contains_key(&numbered) {
                break numbered;
            }
        };
        counts.insert(name.clone(), 1);
    }
    names
}
