//! Curves and surfaces in space, and faces as trimmed regions of a surface's (u, v) parameters.

pub mod curve;
pub mod domain;
pub mod parametric;
pub mod spline;
pub mod trim_region;
pub mod trimmed;
