//! Finds the voids of the levels that are open to the air around the stock.
//!
//! Each open level has its own depths, but a cutter can leave it and travel around the part. So its
//! void is all the connected air at its depth, which it shares with other open levels.

use rayon::prelude::*;

use super::projected_faces::ProjectedFaces;
use super::raw_level::SweepResult;
use super::void::{FRAME_MARGIN, reaches_frame};
use crate::geometry::tolerance::SAME_HEIGHT;
use crate::geometry::{Bounds, Point, Region};

/// One connected region of air at one depth.
pub struct OpenVoid {
    pub depth: f64,
    /// The boundary, with the air on its left.
    pub walls: Region,
    /// True for the air around the part. False for a window that the first setup has cut.
    pub is_outside: bool,
    /// The indices of the raw levels that lie in the void and end at this depth.
    pub levels: Vec<usize>,
}

/// Returns the voids of all levels that have an opening, from the top down.
pub fn find_open_voids(
    projected: &ProjectedFaces,
    sweep: &SweepResult,
    stock: &Region,
) -> Vec<OpenVoid> {
    debug_assert!(sweep.open_faces.is_sorted());
    let levels = &sweep.levels;
    let mut open: Vec<_> = (0..levels.len()).filter(|&i| levels[i].opening.is_some()).collect();
    open.sort_by(|&a, &b| levels[a].floor_depth.total_cmp(&levels[b].floor_depth));
    let frame = stock.bounds().grown(FRAME_MARGIN);
    let has_windows = stock.contours.iter().any(|contour| contour.area() < 0.0);

    let mut air = vec![Region::rectangle(frame)];
    // The faces that lie wholly below the current depth, and those that are being subtracted.
    let mut pending = &sweep.open_faces[..];
    let mut active = Vec::new();
    let mut voids = Vec::new();
    for at_depth in open.chunk_by(|&a, &b| levels[a].floor_depth == levels[b].floor_depth) {
        let depth = levels[at_depth[0]].floor_depth;
        let reached = pending.partition_point(|&i| projected.all[i].top <= depth - SAME_HEIGHT);
        active.extend(&pending[..reached]);
        pending = &pending[reached..];
        let mut above: Vec<_> = active.par_iter().map(|&i| projected.above(i, depth)).collect();
        active.retain(|&i| projected.all[i].bottom > depth + SAME_HEIGHT);
        if !has_windows {
            // The air inside a face's openings cannot be reached from outside.
            for region in &mut above {
                *region = region.contours.outlines().cloned().collect();
            }
        }
        air = air.par_iter().flat_map_iter(|piece| piece.pieces_without(&above)).collect();
        air.retain(|piece| is_outside(piece, frame) || has_windows);

        let mut levels_by_piece = vec![Vec::new(); air.len()];
        for &level in at_depth {
            if let Some(piece) = piece_at(&air, levels[level].opening.unwrap_or_default()) {
                levels_by_piece[piece].push(level);
            }
        }
        for (piece, levels) in air.iter().zip(levels_by_piece) {
            if !levels.is_empty() {
                let is_outside = is_outside(piece, frame);
                // The outside air's outline is the frame, which is not a wall.
                let walls = if is_outside { piece.holes() } else { piece.clone() };
                voids.push(OpenVoid { depth, walls, is_outside, levels });
            }
        }
    }
    voids
}

fn is_outside(piece: &Region, frame: Bounds) -> bool {
    reaches_frame(piece.contours[0].bounds(), frame)
}

/// Returns the index of the piece of air that contains a level's opening.
fn piece_at(air: &[Region], opening: Point) -> Option<usize> {
    if air.len() == 1 {
        return Some(0);
    }
    air.iter().position(|piece| piece.winding(opening) > 0)
}
