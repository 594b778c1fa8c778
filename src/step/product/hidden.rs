//! Finds the entities that a file marks as invisible.

use rustc_hash::FxHashSet;

use crate::step::syntax::Exchange;

/// Returns the numbers of the items and representations that are hidden directly, by their style or
/// by their layer. Hiding in a single view, which is written as a complex entity, does not count.
pub fn entities(file: &Exchange) -> FxHashSet<u64> {
    let mut pending = Vec::new();
    for invisibility in file.find(|kind| kind == "INVISIBILITY") {
        if invisibility.records().count() == 1 {
            pending.extend(invisibility.fields().entities(0).unwrap_or_default());
        }
    }
    let mut hidden = FxHashSet::default();
    while let Some(entity) = pending.pop() {
        if !hidden.insert(entity.id()) {
            continue;
        }
        match entity.main_record() {
            ("STYLED_ITEM" | "OVER_RIDING_STYLED_ITEM", fields) => pending.extend(fields.entity(2)),
            ("PRESENTATION_LAYER_ASSIGNMENT", fields) => {
                pending.extend(fields.entities(2).unwrap_or_default());
            }
            _ => {}
        }
    }
    hidden
}
