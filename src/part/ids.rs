//! Typed indices of a part's setups, levels and features.

oxc_index::define_index_type! {
    /// The index of a setup: one clamping of a part.
    pub struct SetupId = u32;
    DEFAULT = SetupId::new(0);
}

oxc_index::define_index_type! {
    /// The index of a level within its part.
    pub struct LevelId = u32;
    DEFAULT = LevelId::new(0);
}

oxc_index::define_index_type! {
    /// The index of a feature within its part.
    pub struct FeatureId = u32;
    DEFAULT = FeatureId::new(0);
}

impl SetupId {
    pub const FIRST: Self = Self::new(0);

    /// Returns the number shown to the user, which counts from 1.
    pub fn number(self) -> usize {
        self.index() + 1
    }
}

impl FeatureId {
    /// Returns the number shown to the user, which counts from 1.
    pub fn number(self) -> usize {
        self.index() + 1
    }
}
