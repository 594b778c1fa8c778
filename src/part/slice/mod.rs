//! Slices the material to remove into levels, as seen from one direction.
//!
//! The upward faces are projected onto the plan view ([`projected_faces`]), and each is given a
//! role ([`terraces`]). The [`sweep`] subtracts them from the stock's section on its way down,
//! which gives raw levels. Each of those gets its void and becomes a [`Level`], and the levels are
//! grouped into features ([`feature`]).

mod contacts;
mod cross_section;
mod cut_out;
mod feature;
mod known_rest;
mod level;
mod open_voids;
mod piece;
mod projected_faces;
mod raw_level;
mod self_check;
mod sweep;
mod terraces;
mod void;
mod walls;

pub use contacts::{ContactSpan, Contacts, KnownContacts, Touched};
pub use cross_section::CrossSection;
pub use cut_out::{CutOut, Tab};
pub use feature::{Feature, group_into_features, link_terraces};
pub use known_rest::{KnownRest, LevelCoverage, LevelRest};
pub use level::{Level, Levels, build_levels};
pub use open_voids::find_open_voids;
pub use projected_faces::{FACE_GAP, ProjectedFace, ProjectedFaces};
pub use raw_level::{LevelEnd, RawLevel, SlopeSection, SweepResult, TerraceStep};
pub use self_check::gouged_points;
pub use sweep::Sweep;
pub use terraces::{FaceRole, face_roles, terrace_height};
pub use void::Void;
pub use walls::VerticalWalls;
