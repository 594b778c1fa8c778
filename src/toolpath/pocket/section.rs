//! The area in which a level may hold metal when a stepdown comes to it.

use super::geometry::PathGeometry;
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
        let section = &self.geometry.levels[id].section;
        if let Some(known) = section.get() {
            return known;
        }
        let (levels, terraces) = (&self.part.levels, self.terraces_in_stepdown(id));
        if terraces.iter().chain([&id]).any(|&id| levels[id].precleared_below.is_infinite()) {
            return section.get_or_init(|| StockRegion::new(levels[id].section.clone()));
        }
        let highest = terraces.last().copied().unwrap_or(id);
        if self.terrace_above(highest).is_some() {
            let targets = terraces.iter().map(|&terrace| &levels[terrace].target);
            return self.with_metal_above(id, targets.collect());
        }
        // The stepdown reaches the top of the slope, so each terrace has the metal of all above it.
        let mut above = Vec::new();
        for &terrace in terraces.iter().rev() {
            above = vec![self.with_metal_above(terrace, above).region()];
        }
        self.with_metal_above(id, above)
    }

    /// The level's own metal, and what lies over the level of the metal `above`.
    fn with_metal_above(&self, id: LevelId, above: Vec<&Region>) -> &'a StockRegion {
        self.geometry.levels[id].section.get_or_init(|| {
            let level = &self.part.levels[id];
            let holes = self.holes_in(level);
            if above.is_empty() && holes.is_empty() {
                return StockRegion::new(level.target.clone());
            }
            let metal = above.into_iter().chain([&level.target]).flat_map(|metal| &metal.contours);
            let union = Region::from_positive_winding(metal.chain(&holes));
            StockRegion::new(union.intersection(&level.section).without_slivers())
        })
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
