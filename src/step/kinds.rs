//! The entity types that hold a body or a mesh.

use super::syntax::Entity;

/// The type of a surface model, whose shells may be open or closed.
pub const SURFACE_MODEL: &str = "SHELL_BASED_SURFACE_MODEL";

/// Whether this entity type is a body with exact faces, as opposed to a mesh.
pub fn is_body_kind(kind: &str) -> bool {
    ["MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP", SURFACE_MODEL].contains(&kind)
}

pub fn is_body(item: Entity) -> bool {
    item.records().any(|(kind, _)| is_body_kind(kind))
}

pub fn is_mesh_kind(kind: &str) -> bool {
    ["TESSELLATED_SOLID", "TESSELLATED_SHELL"].contains(&kind)
        || kind.ends_with("TRIANGULATED_SURFACE_SET")
}
