//! The last pass along the walls of a level, which a corner radius calls for.

use crate::cutter::Tip;
use crate::part::{Level, LevelEnd};

/// A pass along the walls, at or below the floor of a level. Depths are in mm.
#[derive(Clone, Copy)]
pub struct FinishPass {
    /// Roughing has cleared the path down to this depth, so the tool can come down in a rapid.
    pub clear_depth: f64,
    pub depth: f64,
    /// The radius of the floor fillet that the pass forms, or 0.
    pub fillet_radius: f64,
}

impl FinishPass {
    /// The pass that a tool makes after roughing a level, if it needs one. `previous` is the tool
    /// that worked on the level before it.
    ///
    /// A bull nose goes deeper by its corner radius, to form a fillet of that radius or to break
    /// through the bottom of the part. After a bull nose, a sharper tool clears the floor corner.
    pub fn of(level: &Level, tip: Tip, previous: Option<Tip>) -> Option<Self> {
        let (floor, corner) = (level.floor_depth, &level.floor_corner);
        let previous_height = previous.map_or(0.0, Tip::height);
        if let Some(fillet) = corner.fillets.iter().find(|fillet| tip.forms_fillet(fillet.radius)) {
            return Some(Self {
                clear_depth: floor - previous_height,
                depth: floor + fillet.radius.min(tip.height()),
                fillet_radius: tip.corner_radius,
            });
        }
        if tip.height() > 0.0 && level.end == LevelEnd::Bottom {
            return Some(Self {
                clear_depth: floor - tip.height().max(previous_height),
                depth: floor + tip.height(),
                fillet_radius: 0.0,
            });
        }
        let has_rest_material = !previous?.fits_floor_corner(corner.radius);
        (has_rest_material && tip.fits_floor_corner(corner.radius)).then_some(Self {
            clear_depth: floor - previous_height,
            depth: floor,
            fillet_radius: 0.0,
        })
    }

    /// Whether a tool must come to a level for this pass alone, because it changes the floor
    /// corner that the previous tool left.
    pub fn changes_floor_corner(level: &Level, tip: Tip, previous: Option<Tip>) -> bool {
        previous.is_some_and(|previous| previous.corner_radius != tip.corner_radius)
            && level.floor_corner.radius.is_finite()
            && Self::of(level, tip, previous).is_some()
    }
}
