//! Ray casting on a coarse faceted copy of a solid, for quick estimates of accessibility.

mod accessibility;
mod facets;
mod rest_estimate;
mod samples;

pub use facets::Facets;
pub use rest_estimate::RestEstimate;
pub use samples::RaySample;
