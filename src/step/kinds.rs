//! The types of entity that hold a shape.

use super::entity::Entity;

/// A surface model, which may or may not close.
pub const SHEET: &str = "SHELL_BASED_SURFACE_MODEL";

/// Whether an entity of this type has exact faces.
pub fn is_body_kind(kind: &str) -> bool {
    ["MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP", SHEET].contains(&kind)
}

pub fn is_body(item: Entity) -> bool {
    item.records().any(|record| is_body_kind(record.0))
}

pub fn is_mesh_kind(kind: &str) -> bool {
    ["TESSELLATED_SOLID", "TESSELLATED_SHELL"].contains(&kind)
        || kind.ends_with("TRIANGULATED_SURFACE_SET")
}
