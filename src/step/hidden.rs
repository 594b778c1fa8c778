//! What a file marks as not shown.

use rustc_hash::FxHashSet;

use super::exchange::Exchange;

/// The numbers of the items and representations that are hidden, by themselves, by their style or
/// by their layer. What is hidden only in one view does not count.
pub fn entities(file: &Exchange) -> FxHashSet<u64> {
    let mut pending = Vec::new();
    for mark in file.find(|kind| kind == "INVISIBILITY") {
        if mark.records().count() == 1 {
            pending.extend(mark.main().1.entities(0).unwrap_or_default());
        }
    }
    let mut hidden = FxHashSet::default();
    while let Some(entity) = pending.pop() {
        if !hidden.insert(entity.id()) {
            continue;
        }
        match entity.main() {
            ("STYLED_ITEM" | "OVER_RIDING_STYLED_ITEM", fields) => pending.extend(fields.entity(2)),
            ("PRESENTATION_LAYER_ASSIGNMENT", fields) => {
                pending.extend(fields.entities(2).unwrap_or_default());
            }
            _ => {}
        }
    }
    hidden
}
