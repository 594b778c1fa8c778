//! The room that a cutter has for a cut that is open to the air around the stock.
//!
//! Such a cut has its own levels, but shares that room with all other open ones.

use rayon::prelude::*;

use super::shadows::Shadows;
use super::sweep::Swept;
use crate::geometry::tolerance::LEVEL;
use crate::geometry::{Bounds, Contour, Region};

/// The room at one depth, and the places of the cuts that end there and lie in it.
pub struct Air {
    pub depth: f64,
    /// With the room on their left.
    pub walls: Region,
    /// False for a window that the first side has made.
    pub is_outside: bool,
    pub cuts: Vec<usize>,
}

/// The room for every cut that has an opening.
pub fn of(shadows: &Shadows, swept: &Swept, stock: &Region) -> Vec<Air> {
    let cuts = &swept.cuts;
    let mut open: Vec<_> = (0..cuts.len()).filter(|&i| cuts[i].opening.is_some()).collect();
    open.sort_by(|&a, &b| cuts[a].floor_depth.total_cmp(&cuts[b].floor_depth));
    // The outside is given a frame for the booleans, and loses it again.
    let frame = stock.bounds().grown(2.0);
    let is_outside = |room: &Region| room.contours[0].bounds().min.x < frame.min.x + 1.0;
    let has_windows = stock.contours.iter().any(|contour| contour.area() < 0.0);

    let mut rooms = vec![Region::rectangle(frame)];
    let (mut waiting, mut falling) = (&swept.in_the_open[..], Vec::new());
    let mut found = Vec::new();
    for level in open.chunk_by(|&a, &b| cuts[a].floor_depth == cuts[b].floor_depth) {
        let depth = cuts[level[0]].floor_depth;
        let reached = waiting.partition_point(|&i| shadows.all[i].top <= depth - LEVEL);
        falling.extend(&waiting[..reached]);
        waiting = &waiting[reached..];
        let mut above: Vec<_> = falling.par_iter().map(|&i| shadows.above(i, depth)).collect();
        falling.retain(|&i| shadows.all[i].bottom > depth + LEVEL);
        if !has_windows {
            // What lies within a face's openings cannot be reached from outside.
            for shadow in &mut above {
                shadow.contours.retain(|contour| contour.area() > 0.0);
            }
        }
        rooms = rooms.par_iter().flat_map_iter(|room| room.pieces_without(&above)).collect();
        rooms.retain(|room| is_outside(room) || has_windows);

        let mut lying_in = vec![Vec::new(); rooms.len()];
        for &cut in level {
            let holds = |room: &Region| {
                let point = cuts[cut].opening.unwrap_or_default();
                room.near(Bounds::around([point])).contains(point)
            };
            let room = if rooms.len() == 1 { Some(0) } else { rooms.iter().position(holds) };
            if let Some(room) = room {
                lying_in[room].push(cut);
            }
        }
        for (room, cuts) in rooms.iter().zip(lying_in).filter(|(_, cuts)| !cuts.is_empty()) {
            let is_outside = is_outside(room);
            let walls: &[Contour] = &room.contours[usize::from(is_outside)..];
            found.push(Air { depth, walls: walls.iter().cloned().collect(), is_outside, cuts });
        }
    }
    found
}
