//! Whether a shank or a holder clears the part, while its cutter works on a slab.

use crate::cutter::{Profile, Shoulder};
use crate::geometry::tolerance::{FIT, LEVEL};
use crate::geometry::{ContourTree, Element, Point, Region};
use crate::part::{Level, LevelId, Part};

/// Where an assembly would meet the part.
#[derive(Clone, Copy, Debug)]
pub struct Hit {
    pub shoulder: Shoulder,
    /// On the edge of the slab, in the plan view.
    pub at: Point,
}

/// A point of the region's edge that is nearer than `gap` to the others.
pub fn comes_near(region: &Region, others: &ContourTree, gap: f64) -> Option<Point> {
    region.elements().find_map(|element| {
        if !others.is_near(&Element::line(element.start, element.end), gap + element.sagitta()) {
            return None;
        }
        let points: Vec<_> = element.flattened(FIT / 2.0).chain([element.end]).collect();
        let mut edges = points.windows(2).map(|pair| Element::line(pair[0], pair[1]));
        edges.find(|edge| others.is_near(edge, gap - FIT / 2.0)).map(|edge| edge.middle())
    })
}

impl Level {
    /// How far beyond the slab a thing of this radius swings, on a cutter that works there.
    pub fn overhang(&self, radius: f64, cutter_radius: f64) -> f64 {
        // In the open a cutter comes in from up to three radii outside its first cut.
        if self.is_open { radius + 4.0 * cutter_radius } else { radius - cutter_radius }
    }
}

impl Part {
    /// The slab and those above it, from the bottom up.
    pub fn column(&self, level: LevelId) -> impl Iterator<Item = LevelId> {
        std::iter::successors(Some(level), |&lower| self.levels[lower].parent)
    }

    /// Where a thing of this radius, down to this depth, meets the walls over a slab.
    fn meets_wall(
        &self,
        id: LevelId,
        cutter_radius: f64,
        radius: f64,
        depth: f64,
    ) -> Option<Point> {
        let level = &self.levels[id];
        if depth <= LEVEL {
            return None;
        }
        // Voids shrink on the way down, so the lowest that it enters decides.
        let ceiling =
            |level: &Level| level.parent.map_or(0.0, |parent| self.levels[parent].floor_depth);
        let lowest =
            self.column(id).map(|id| &self.levels[id]).find(|above| ceiling(above) + LEVEL < depth);
        match lowest.filter(|_| radius.is_finite()) {
            Some(above) => {
                comes_near(&level.section, above.void.tree(), level.overhang(radius, cutter_radius))
            }
            None => Some(level.section.contours[0][0].start),
        }
    }

    /// The lowest place at which the assembly meets the part, with the cutter on a slab's floor.
    pub fn hit(&self, level: LevelId, profile: &Profile) -> Option<Hit> {
        profile.shoulders.iter().find_map(|&shoulder| {
            let depth = self.levels[level].floor_depth - shoulder.height;
            Some(Hit {
                shoulder,
                at: self.meets_wall(level, profile.tip.radius, shoulder.radius, depth)?,
            })
        })
    }

    /// The least stickout at which the holder clears the part, with the cutter on a level's floor.
    /// With no holder known, it is the depth of that floor.
    pub fn least_stickout(&self, level: LevelId, profile: &Profile) -> f64 {
        let floor = self.levels[level].floor_depth;
        let tops: Vec<_> = self.column(level).map(|id| self.levels[id].top_depth).collect();
        let needed = |shoulder: &Shoulder| {
            let meets = |&depth: &f64| {
                self.meets_wall(level, profile.tip.radius, shoulder.radius, depth).is_some()
            };
            let clear = tops.get(tops.partition_point(meets)).copied().unwrap_or(0.0);
            floor - clear - shoulder.height
        };
        profile.holder.iter().map(needed).reduce(f64::max).unwrap_or(floor).max(0.0)
    }
}
