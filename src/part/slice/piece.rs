//! A connected piece of the target during the sweep, and the search for its next depth.

use std::ops::ControlFlow;

use rayon::prelude::*;

use super::projected_faces::{ProjectedFace, ProjectedFaces};
use super::raw_level::SlopeSection;
use super::terraces::FaceRole;
use super::void::Void;
use crate::geometry::tolerance::SAME_HEIGHT;
use crate::geometry::{Bounds, BoundsIndex, Contour, Region};
use crate::tuning::part::THIN_LEVEL_DIVISOR;

/// A connected piece of the target that has been swept down to some depth. Faces are given by their
/// index among the projected faces.
pub struct Piece {
    pub section: Region,
    pub depth: f64,
    /// The faces that may still overlap the piece. The highest is last.
    pub pending: Vec<usize>,
    /// The sloped faces that do overlap the piece, above its next depth.
    pub slopes: Vec<usize>,
    /// The index of the raw level above.
    pub parent: Option<usize>,
    /// The target of the level above, if that level is a terrace.
    pub parent_terrace: Option<Region>,
    /// Whether the piece meets the edge of the stock.
    pub is_open: bool,
    /// Whether part of the section's boundary may lie on a slope.
    pub may_have_slopes: bool,
    /// No drilled hole that begins above this depth lies in the piece.
    pub no_holes_above: f64,
}

/// Where a piece is cut next, and what was met on the way down.
#[derive(Default)]
pub struct Descent {
    pub depth: f64,
    /// The flat floors at that depth.
    pub floors: Vec<usize>,
    /// An entry at the piece's old depth for each slope that begins on the way.
    pub slope_sections: Vec<SlopeSection>,
    /// The faces that overlap the piece, if it is open.
    pub open_faces: Vec<usize>,
}

impl Piece {
    /// Returns a piece of the stock's section at the top of the stock.
    pub fn at_top(section: Region, depth: f64, face_count: usize) -> Self {
        Self {
            section,
            depth,
            pending: (0..face_count).rev().collect(),
            slopes: Vec::new(),
            parent: None,
            parent_terrace: None,
            is_open: true,
            may_have_slopes: false,
            no_holes_above: f64::NEG_INFINITY,
        }
    }

    /// Takes pending faces from the top down until the next depth is known. That is the first of: a
    /// floor, the top of a slope that ends a wall, one terrace height down a slope, and the bottom.
    pub fn descend(
        &mut self,
        projected: &ProjectedFaces,
        roles: &[FaceRole],
        terrace_height: f64,
    ) -> Descent {
        let faces = &projected.all;
        let bottom = projected.view.thickness();
        let next_terrace = self.depth + terrace_height;
        let shallowest_level = self.depth + terrace_height / THIN_LEVEL_DIVISOR;
        let mut descent = Descent::default();
        // The depth down to which the slopes found so far keep narrowing the piece.
        let mut slopes_end = self.depth;
        let mut found_depth = None;
        loop {
            let default_depth =
                if slopes_end > next_terrace + SAME_HEIGHT { next_terrace } else { bottom };
            descent.depth = found_depth.unwrap_or(default_depth);
            let next_top = self.pending.last().map(|&face| faces[face].top);
            let Some(top) = next_top
                .filter(|&top| top <= descent.depth + SAME_HEIGHT && top < bottom - SAME_HEIGHT)
            else {
                return descent;
            };
            let top = top.max(self.depth);
            let lower_count =
                self.pending.partition_point(|&face| faces[face].top > top + SAME_HEIGHT);
            let overlapping =
                overlapping_faces(&self.section, faces, self.pending.split_off(lower_count));
            let is_below_straight_walls = slopes_end < top - SAME_HEIGHT;
            let mut ends_level = false;
            for &face in &overlapping {
                let role = roles[face];
                if role == FaceRole::Floor {
                    descent.floors.push(face);
                    ends_level = true;
                    continue;
                }
                self.slopes.push(face);
                if faces[face].top >= self.depth - SAME_HEIGHT {
                    let section = SlopeSection { slope: face, depth: self.depth, area_above: 0.0 };
                    descent.slope_sections.push(section);
                }
                if matches!(role, FaceRole::EndsLevel | FaceRole::Chamfer) {
                    ends_level |= top > shallowest_level;
                } else if role.needs_terraces() {
                    slopes_end = slopes_end.max(faces[face].bottom);
                    ends_level |= is_below_straight_walls && top > self.depth + SAME_HEIGHT;
                    ends_level |= role == FaceRole::SlopeUnderWall && top > shallowest_level;
                }
            }
            if self.is_open {
                descent.open_faces.extend(overlapping);
            }
            if ends_level {
                found_depth.get_or_insert(top);
            }
        }
    }

    /// Gives each piece below this one the faces that may overlap it. The current slopes become
    /// pending again, because a slope that has left a piece must not go on setting its depths.
    pub fn pass_faces_to(mut self, mut children: Vec<&mut Self>, faces: &[ProjectedFace]) {
        self.slopes.sort_unstable_by(|a, b| b.cmp(a));
        self.pending.extend(self.slopes);
        if let [only] = &mut children[..] {
            only.pending = self.pending;
            return;
        }
        let index = BoundsIndex::new(children.iter().map(|child| child.section.bounds()));
        for face in self.pending {
            let _ = index.visit(faces[face].bounds, |child| {
                children[child].pending.push(face);
                ControlFlow::Continue(())
            });
        }
    }
}

/// Returns the candidates whose projection covers some of the section.
fn overlapping_faces(
    section: &Region,
    faces: &[ProjectedFace],
    mut candidates: Vec<usize>,
) -> Vec<usize> {
    let section_bounds = section.contours[0].bounds();
    candidates.retain(|&face| faces[face].bounds.overlaps(section_bounds));
    if candidates.is_empty() {
        return candidates;
    }
    let window = candidates.iter().map(|&i| faces[i].bounds).fold(Bounds::EMPTY, Bounds::union);
    let void = Void::new(section.near(window), false);
    candidates.into_par_iter().filter(|&face| overlaps(&faces[face], &void)).collect()
}

fn overlaps(face: &ProjectedFace, void: &Void) -> bool {
    // The quick tests decide most faces without a boolean.
    if face.sample_points().iter().any(|&point| void.contains(point)) {
        return true;
    }
    if !void.may_overlap(face.bounds) {
        return false;
    }
    let overlap = void.walls.near(face.bounds).intersection(&face.region);
    !overlap.is_empty() && !overlap.contours.iter().all(Contour::is_sliver)
}
