//! How much metal stays over the faces that the plan leaves out.

use rayon::prelude::*;

use super::shadows::{Shadow, Shadows};
use super::sweep::Crossing;
use super::{Hole, Warning, WarningKind};
use crate::geometry::Point3;
use crate::solid::{Column, Facing, View};

/// For each face of the solid, the mm³ between it and the stock's surface that no cut takes.
/// `None` if the face is not in plain sight of a side, so that this cannot be told.
pub struct Remains(Vec<Option<f64>>);

/// What slicing notes for the warnings.
pub struct Traces {
    pub remains: Remains,
    /// Points at which the slicer's check on itself failed.
    pub strays: Vec<Point3>,
}

impl Remains {
    /// Nothing is known yet.
    pub fn new(view: &View) -> Self {
        Self(vec![None; view.faces.len()])
    }

    /// Takes in the faces that one side sees.
    pub fn add_setup(&mut self, shadows: &Shadows, mut crossings: Vec<Crossing>, drilled: &[Hole]) {
        crossings.sort_by(|a, b| a.shadow.cmp(&b.shadow).then(a.depth.total_cmp(&b.depth)));
        let mut taken = vec![0.0; shadows.all.len()];
        for levels in crossings.chunk_by(|a, b| a.shadow == b.shadow) {
            let (shadow, mut above) = (levels[0].shadow, 0.0);
            for level in levels {
                let open = shadows.all[shadow].region.area() - level.area_above;
                taken[shadow] += open * (level.depth - above);
                above = level.depth;
            }
        }
        let is_told = |shadow: &Shadow| {
            shadows.view.faces[shadow.face].facing != Facing::Both && shadows.is_in_sight(shadow)
        };
        let told: Vec<_> = shadows.all.par_iter().map(is_told).collect();
        for ((shadow, taken), is_told) in shadows.all.iter().zip(taken).zip(told) {
            if is_told {
                self.0[shadow.face] = Some((shadow.stock_over - taken).max(0.0));
            }
        }
        for &face in drilled.iter().flat_map(|hole| &hole.faces) {
            self.0[face] = Some(0.0);
        }
    }

    /// Gives each warning its volume. Together they account for no more than `uncut`, though
    /// shapes that cross each other count the same metal.
    pub fn account_for(
        &self,
        warnings: &mut [Warning],
        view: &View,
        columns: &[Column],
        uncut: f64,
    ) {
        let volumes: Vec<_> =
            warnings.iter().map(|warning| self.of(warning, view, columns)).collect();
        let told: f64 = volumes.iter().flatten().sum();
        let scale = if told > uncut { uncut.max(0.0) / told.max(f64::MIN_POSITIVE) } else { 1.0 };
        for (warning, volume) in warnings.iter_mut().zip(volumes) {
            warning.volume = volume.map(|volume| volume * scale);
        }
    }

    /// What the faces of a warning account for, where that can be told.
    fn of(&self, warning: &Warning, view: &View, columns: &[Column]) -> Option<f64> {
        match warning.kind {
            _ if warning.faces.is_empty() => None,
            WarningKind::Undercut => None,
            WarningKind::SideHole => enclosed(&warning.faces, view, columns),
            _ => warning.faces.iter().map(|&face| self.0[face]).sum(),
        }
    }
}

/// The volume between the faces that look up and those that look down, if they match.
fn enclosed(faces: &[usize], view: &View, columns: &[Column]) -> Option<f64> {
    let (mut volume, mut unmatched, mut surface) = (0.0, 0.0, 0.0);
    let middle = |&face: &usize| view.faces[face].top.midpoint(view.faces[face].bottom);
    let height = faces.iter().map(middle).sum::<f64>() / faces.len() as f64 - view.heights().0;
    for &face in faces {
        // Measured from the holes' own height, a small opening in them makes a small error.
        volume -= columns[face].volume - columns[face].area * height;
        unmatched += columns[face].area;
        surface += view.solid.face_area(&view.solid.faces[face]).abs();
    }
    (unmatched.abs() < 0.05 * surface && volume >= 0.0).then_some(volume)
}
