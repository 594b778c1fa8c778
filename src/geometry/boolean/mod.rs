//! Boolean operations on regions with arcs, as methods of [`super::Region`].
//!
//! Elements are split at their true crossings first. The polygon library then only decides which
//! pieces stay, and each piece comes back as the line or arc that it was.

mod incremental;
mod operations;
mod spikes;
mod weld;
