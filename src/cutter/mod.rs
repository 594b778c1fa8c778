//! Tools and their cutting data. It knows no file format, and nothing of parts or plans.

mod assembly;
mod catalogue;
mod doubts;
mod end_mill;
mod feeds;
mod form;
mod material;
pub mod value;

pub use assembly::{Assembly, REGROUND, Segment, Shoulder};
pub use catalogue::Preset;
pub use end_mill::{Choice, Cutter, DEPTH_TOLERANCE};
pub use feeds::{FeedPreset, Feeds};
pub use form::Form;
pub use material::Material;
pub use value::InvalidValue;
