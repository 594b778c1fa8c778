//! Which way a face looks, as the spindle sees it.

/// Which way a face looks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Facing {
    /// Flat, level and up.
    Floor,
    /// Flat, level and down.
    Ceiling,
    /// Upright everywhere.
    Wall,
    /// Sloped or curved, and nowhere down.
    Up,
    /// Sloped or curved, and nowhere up.
    Down,
    /// Up in some places and down in others.
    Both,
}
