//! Lines, arcs and regions in the plane.

#[cfg(any(test, feature = "bench"))]
pub mod approximate;
mod boolean;
mod bounds;
mod capsule;
mod contour;
mod contours;
mod crossing;
mod element;
mod fill;
pub mod fit;
pub mod polygon;
mod rectangle;
mod region;
mod sampling;
mod scanlines;
#[cfg(test)]
mod tests;
pub mod tolerance;
mod tree;
mod winding;

pub use bounds::{Bounds, BoundsIndex, overlapping_pairs};
pub use capsule::Capsule;
pub use contour::Contour;
pub use crossing::crossings;
pub use element::{Circle, Element};
pub use fill::{FaceFill, whole_numbers};
pub use polygon::{Triangles, triangulate};
pub use region::Region;
pub use scanlines::Scanlines;
pub use tree::ContourTree;

/// A point or a direction in the plan view, in mm.
pub type Point = glam::DVec2;
/// A point or a direction in space, in mm.
pub type Point3 = glam::DVec3;
