//! The last lap along a slab's walls, which a corner radius calls for.

use super::Tool;
use super::site::Task;
use crate::cutter::Form;
use crate::part::{End, Slab};

/// How deep a lap goes.
#[derive(Clone, Copy)]
pub struct Lap {
    /// Down to here the way is clear.
    pub clear_to: f64,
    pub depth: f64,
    /// The radius of the fillet that it makes, or 0.
    pub fillet: f64,
}

impl Lap {
    /// A bull nose goes its radius deeper, through the bottom or into a fillet of its own size.
    /// After one, a sharper cutter takes what it has left at the foot of the walls.
    pub fn of(slab: &Slab, task: Task, tools: &[Tool]) -> Option<Self> {
        let (own, before) =
            (tools[task.tool].corner_radius, task.before.map(|before| tools[before].corner_radius));
        let floor = slab.floor_depth;
        let is_own = |radius: f64| (radius - own).abs() < Form::SAME_RADIUS;
        if let Some(fillet) =
            slab.foot.fillets.iter().find(|fillet| own > 0.0 && is_own(fillet.radius))
        {
            Some(Self {
                clear_to: floor - before.unwrap_or(0.0),
                depth: floor + fillet.radius.min(own),
                fillet: own,
            })
        } else if own > 0.0 && slab.end == End::Bottom {
            Some(Self {
                clear_to: floor - own.max(before.unwrap_or(0.0)),
                depth: floor + own,
                fillet: 0.0,
            })
        } else {
            let limit = slab.foot.radius + Form::SAME_RADIUS;
            let left = before.filter(|&before| before > limit && own <= limit)?;
            Some(Self { clear_to: floor - left, depth: floor, fillet: 0.0 })
        }
    }
}
