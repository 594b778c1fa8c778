//! Handles for the things that a part is divided into.

oxc_index::define_index_type! {
    /// One run of the machine on a part: the first side, or the second.
    pub struct SideId = u32;
    DEFAULT = SideId::new(0);
}

oxc_index::define_index_type! {
    /// A feature or a terrace of a part.
    pub struct SlabId = u32;
    DEFAULT = SlabId::new(0);
}

oxc_index::define_index_type! {
    /// A feature of a part together with its terraces.
    pub struct GroupId = u32;
    DEFAULT = GroupId::new(0);
}

impl SideId {
    pub const FIRST: Self = Self::new(0);

    /// As people count it, from 1.
    pub fn number(self) -> usize {
        self.index() + 1
    }
}

impl GroupId {
    /// As people count it, from 1.
    pub fn number(self) -> usize {
        self.index() + 1
    }
}
