//! Handles for the things that a problem is made of.

oxc_index::define_index_type! {
    /// A cutter of a batch. They are numbered from the largest to the smallest.
    pub struct CutterId = u32;
    DEFAULT = CutterId::new(0);
}

oxc_index::define_index_type! {
    /// A part of a batch.
    pub struct PartId = u32;
    DEFAULT = PartId::new(0);
}

oxc_index::define_index_type! {
    /// A feature or terrace of a batch, as a demand on the cutters.
    pub struct DemandId = u32;
    DEFAULT = DemandId::new(0);
}

/// One value for each cutter of a batch, largest cutter first.
pub type ByCutter<T> = oxc_index::IndexVec<CutterId, T>;

oxc_index::define_index_type! {
    /// A tool of a plan. The end mills come first, largest first, then the drills, and then the
    /// finishing tools.
    pub struct ToolId = u32;
}

oxc_index::define_index_type! {
    /// An operation of a plan. They are numbered in running order.
    pub struct OperationId = u32;
}
