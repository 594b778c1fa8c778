//! The holes that a twist drill can make, and the choice of which ones are drilled.
//!
//! [`segments`] finds the concave faces that are round about a vertical axis, and [`recognise`]
//! assembles each coaxial stack of them into holes.

mod drilling;
mod hole;
mod recognise;
mod segments;

pub use drilling::Drilling;
pub use hole::Hole;
pub use recognise::find_holes;
