//! Handles for the things that a part is divided into.

oxc_index::define_index_type! {
    /// One run of the machine on a part: the first side, or the second.
    pub struct SetupId = u32;
    DEFAULT = SetupId::new(0);
}

oxc_index::define_index_type! {
    /// A feature or a terrace of a part.
    pub struct LevelId = u32;
    DEFAULT = LevelId::new(0);
}

oxc_index::define_index_type! {
    /// A feature of a part together with its terraces.
    pub struct FeatureId = u32;
    DEFAULT = FeatureId::new(0);
}

impl SetupId {
    pub const FIRST: Self = Self::new(0);

    /// As people count it, from 1.
    pub fn number(self) -> usize {
        self.index() + 1
    }
}

impl FeatureId {
    /// As people count it, from 1.
    pub fn number(self) -> usize {
        self.index() + 1
    }
}
