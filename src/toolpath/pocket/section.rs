//! The area in which a level may hold metal when a stepdown comes to it.

use super::geometry::PathGeometry;
use crate::geometry::tolerance::SAME_AREA;
use crate::geometry::{Contour, Region};
use crate::part::{Level, LevelId, Part};
use crate::toolpath::stock::StockRegion;

#[derive(Clone, Copy)]
pub struct Sections<'a> {
    part: &'a Part,
    geometry: &'a PathGeometry,
    /// That of any of the tools, in mm.
    max_stepdown: f64,
}

impl<'a> Sections<'a> {
    pub fn new(part: &'a Part, geometry: &'a PathGeometry) -> Self {
        let stepdowns = geometry.tooling.tools.iter().map(|tool| tool.stepdown);
        Self { part, geometry, max_stepdown: stepdowns.fold(0.0, f64::max) }
    }

    /// The area that a level takes up, less anything that an earlier setup has removed.
    pub fn of(&self, id: LevelId) -> &'a StockRegion {
        let section = |id: LevelId| &self.geometry.levels[id].section;
        if let Some(known) = section(id).get() {
            return known;
        }
        // Each is made from those above it. This order keeps a long slope from recursing deeply.
        let above = std::iter::successors(self.terrace_above(id), |&id| self.terrace_above(id));
        let unknown: Vec<_> = above.take_while(|&id| section(id).get().is_none()).collect();
        let make = |id: LevelId| section(id).get_or_init(|| StockRegion::new(self.make(id)));
        for &terrace in unknown.iter().rev() {
            make(terrace);
        }
        make(id)
    }

    /// The level's own metal, its holes, and what lies over it of the metal above.
    fn make(&self, id: LevelId) -> Region {
        let (levels, terraces) = (&self.part.levels, self.terraces_in_stepdown(id));
        let level = &levels[id];
        if terraces.iter().chain([&id]).any(|&id| levels[id].precleared_below.is_infinite()) {
            return level.section.clone();
        }
        let (above, holes) = (self.metal_of(&terraces), self.holes_in(level));
        if above.is_empty() && holes.is_empty() {
            return level.target.clone();
        }
        let metal = above.contours.iter().chain(&level.target.contours).chain(&holes);
        Region::from_positive_winding(metal).intersection(&level.section).without_slivers()
    }

    /// The metal of some terraces, which are given from the lowest up. It is right only over the lowest.
    fn metal_of(&self, terraces: &[LevelId]) -> Region {
        let Some((&lowest, &highest)) = terraces.first().zip(terraces.last()) else {
            return Region::default();
        };
        // If they reach the top of the slope, the lowest already has the metal of all.
        if self.terrace_above(highest).is_none() {
            return self.of(lowest).region().clone();
        }
        let mut metal = Region::default();
        // They are added one by one, since many nearly equal contours make a slow boolean.
        for &terrace in terraces {
            let target = &self.part.levels[terrace].target;
            metal = match metal.is_empty() {
                true => target.clone(),
                false => {
                    Region::from_positive_winding(metal.contours.iter().chain(&target.contours))
                }
            };
            // If no metal overhangs this terrace, the higher ones add nothing.
            if self.of(terrace).region().area() - target.area() < SAME_AREA {
                break;
            }
        }
        metal
    }

    /// The holes that pass through a level. They are not in its target, but may be drilled after it.
    fn holes_in(&self, level: &Level) -> Vec<Contour> {
        let holes = self.part.setups[level.setup].drilled.iter().filter(|hole| {
            hole.entry_depth < level.floor_depth
                && hole.depth > level.top_depth
                && hole.bounds().overlaps(level.section.bounds())
        });
        holes.map(|hole| Contour::circle(hole.countersink_circle())).collect()
    }

    /// The terraces above that a stepdown may take in with a level, from the lowest up. A stepdown cuts its deepest level
    /// first, so their metal is still there, and may lie where the level itself has none.
    fn terraces_in_stepdown(&self, id: LevelId) -> Vec<LevelId> {
        let highest_floor = self.part.levels[id].top_depth - self.max_stepdown;
        std::iter::successors(self.terrace_above(id), |&terrace| self.terrace_above(terrace))
            .take_while(|&terrace| self.part.levels[terrace].floor_depth > highest_floor)
            .collect()
    }

    fn terrace_above(&self, id: LevelId) -> Option<LevelId> {
        let level = &self.part.levels[id];
        level.parent.filter(|&above| self.part.levels[above].stepped_cavity == level.stepped_cavity)
    }
}
