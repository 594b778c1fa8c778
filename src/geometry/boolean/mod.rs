//! Boolean operations on regions with arcs, as methods of [`super::Region`].
//!
//! Elements are split at their true crossings first ([`weld`]). The winding numbers of the [`faces`] between them then decide
//! which stay. Where edges run too close together for that, the polygon library decides ([`flattened`]).

mod faces;
mod flattened;
mod incremental;
mod operations;
mod pieces;
mod spikes;
#[cfg(test)]
mod tests;
mod weld;
