//! A solid seen from the spindle: face orientations, projected faces and the volumes under faces.

mod extremes;
mod face_samples;
mod facing;
mod marching_squares;
mod projected_face;
mod view;
mod volume;

pub use face_samples::FaceSamples;
pub use facing::Facing;
pub use view::{FaceView, View};
pub use volume::Column;
