//! The orientation of a face relative to the spindle.

/// Which way a face's outward normal points. Up is towards the spindle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Facing {
    /// Flat, horizontal and facing up.
    Floor,
    /// Flat, horizontal and facing down.
    Ceiling,
    /// Vertical everywhere.
    Wall,
    /// Sloped or curved, and nowhere facing down.
    Up,
    /// Sloped or curved, and nowhere facing up.
    Down,
    /// Facing up in some places and down in others.
    Both,
}
