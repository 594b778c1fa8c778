//! Roughing in the paths model, where each cavity takes the run of end mills that is quickest there.
//!
//! End mills run largest first, and each starts a cavity at the floor above it. So one that works in
//! a nested cavity needs the level above to be open by then, at least where it comes down.

use rustc_hash::FxHashMap;

use super::setup::{Context, Pieces, Purpose, Roughing};
use crate::cutter::Cutter;
use crate::part::{Hole, LevelId, SetupId};
use crate::plan::solver::{Need, Work, Zone};
use crate::plan::{CutterId, DemandId, InputPart};
use crate::toolpath::{CavityTimes, PartTimes, Task, WayDown, ZoneTimes};
use crate::tuning::toolpath::MIN_CUT_AREA;

pub struct ByPaths<'a> {
    context: &'a Context<'a>,
    part: InputPart<'a>,
    /// The piece of work of each level's cavity.
    work_of: FxHashMap<DemandId, usize>,
    /// They come on top of the context's required sizes.
    sizes_for_slopes: FxHashMap<DemandId, CutterId>,
}

impl<'a> ByPaths<'a> {
    /// Adds a piece of work for each cavity of a setup.
    pub fn add(
        context: &'a Context<'a>,
        part: InputPart<'a>,
        setup: SetupId,
        times: &PartTimes,
        pieces: &mut Pieces,
    ) -> Self {
        let cavities = || times.cavities.iter().filter(|cavity| cavity.setup == setup);
        let levels: Vec<_> =
            cavities().flat_map(CavityTimes::levels).map(|level| part.demand_of(level)).collect();
        let sizes_for_slopes = context.problem.sizes_for_slopes(&levels, &context.required_sizes);
        let mut roughing = Self { context, part, work_of: FxHashMap::default(), sizes_for_slopes };
        let indices: Vec<_> =
            cavities().map(|cavity| roughing.add_cavity(cavity, pieces)).collect();
        for (cavity, index) in cavities().zip(indices) {
            pieces.work[index].needs = roughing.needs(cavity, &pieces.work[index], pieces);
        }
        roughing
    }

    fn add_cavity(&mut self, cavity: &CavityTimes, pieces: &mut Pieces) -> usize {
        let zones = cavity.zones.iter().map(|times| (self.zone(times), times.clone()));
        let (mut zones, times): (Vec<_>, _) =
            zones.filter(|(zone, _)| !zone.tools.is_empty()).unzip();
        let mut corners: Vec<_> = (cavity.levels())
            .filter_map(|level| self.context.corner_cutters(self.part.demand_of(level)))
            .collect();
        corners.sort_unstable();
        corners.dedup();
        zones.extend(corners.iter().map(|any_of| Zone::any_of(any_of)));
        let index = pieces.add(Work { zones, needs: Vec::new() }, Purpose::Cavity(times));
        self.work_of.extend(cavity.levels().map(|level| (self.part.demand_of(level), index)));
        index
    }

    /// Its minutes are lower bounds, until an [`EdgeTimer`](super::EdgeTimer) replaces them.
    fn zone(&self, times: &ZoneTimes) -> Zone {
        let cutters = &self.context.problem.cutters.raw;
        let mut tools = times.tools.clone();
        tools.retain(|&tool| cutters[tool].is_available());
        let sizes = times.levels.iter().map(|&level| {
            let id = self.part.demand_of(level);
            self.context.required_sizes[id].max(self.sizes_for_slopes.get(&id).copied())
        });
        // If a cutter is small enough although it fits nowhere, then the zone may stay as it is.
        let required = sizes.flatten().max().map(CutterId::index).filter(|&size| {
            let able = self.context.end_mills_for(self.part.demand_of(times.levels[0]));
            able.iter().all(|tool| *tool < size || tools.contains(tool))
        });
        let first_finishing = required.map(|size| tools.partition_point(|&tool| tool < size));
        let pieces = f64::from(self.part.quantity);
        Zone::by_pair(tools, first_finishing, |previous, tool| {
            pieces * times.least_minutes(Task { tool, previous })
        })
    }

    /// What each end mill of a cavity needs of the other cavities.
    fn needs(&self, cavity: &CavityTimes, work: &Work, pieces: &Pieces) -> Vec<Need> {
        let mut needs = Vec::new();
        let tools = work.tools();
        for &tool in &tools {
            for way_down in &cavity.ways_down {
                let any_of = self.cutters_that_open(way_down, CutterId::new(tool));
                needs.extend(
                    any_of.and_then(|any_of| self.need(tool, way_down.level, any_of, pieces)),
                );
            }
        }
        let problem = self.context.problem;
        for level in cavity.levels() {
            let holder_needs = problem.demands[self.part.demand_of(level)].holder_needs.iter();
            for need in holder_needs.filter(|need| tools.contains(&need.cutter.index())) {
                let any_of = problem.clearing_cutters(need).map(CutterId::index).collect();
                let passed = LevelId::new(need.level.index() - self.part.first_demand.index());
                needs.extend(self.need(need.cutter.index(), passed, any_of, pieces));
            }
        }
        needs.sort_unstable();
        needs.dedup();
        needs
    }

    /// The need for one of these end mills on a level. `None` if one of them has nothing to do there,
    /// so that the level is clear enough as it is.
    fn need(
        &self,
        tool: usize,
        level: LevelId,
        any_of: Vec<usize>,
        pieces: &Pieces,
    ) -> Option<Need> {
        let provider = self.work_of[&self.part.demand_of(level)];
        let zones = &pieces.work[provider].zones;
        let has_work = |tool: &usize| zones.iter().any(|zone| zone.tools.contains(tool));
        any_of.iter().all(has_work).then_some(Need { tool, provider, any_of })
    }

    /// The end mills that leave a level above open enough for this one to come down through it.
    /// `None` if the cutter needs none, or if it passes that level only thanks to its holder, which
    /// has needs of its own.
    fn cutters_that_open(&self, way_down: &WayDown, cutter: CutterId) -> Option<Vec<usize>> {
        let problem = self.context.problem;
        let above = &problem.demands[self.part.demand_of(way_down.level)];
        if above.coverable[cutter] <= MIN_CUT_AREA || !problem.may_work_on(cutter, above) {
            return None;
        }
        let corner = |id: CutterId| problem.cutters[id].tip().height();
        let opens = |&id: &CutterId| {
            let leaves_no_more = above.coverable[cutter] - above.coverable[id] <= MIN_CUT_AREA;
            problem.may_work_on(id, above)
                && (leaves_no_more || id.index() >= way_down.first_clearing_tool)
                && above.coverable[id] > MIN_CUT_AREA
                && corner(id) <= corner(cutter)
        };
        Some(problem.cutters[..=cutter].indices().filter(opens).map(CutterId::index).collect())
    }
}

impl Roughing for ByPaths<'_> {
    fn needs_over_holes(&self, pieces: &Pieces, holes: &[Hole], tool: usize) -> Option<Vec<Need>> {
        let cutters = self.context.problem.cutters;
        let mut needs = Vec::new();
        for (hole, level) in holes.iter().filter_map(|hole| Some((hole, hole.level_above?))) {
            let void = &self.part.sliced.levels[level].void;
            let clears = |cutter: &Cutter| {
                cutter.diameter <= hole.diameter
                    || void.fits_cutter_at(hole.centre, cutter.radius())
            };
            let first_clearing_tool = cutters.iter().position(clears)?;
            let any_of = self
                .cutters_that_open(&WayDown { level, first_clearing_tool }, CutterId::new(tool));
            needs.extend(any_of.and_then(|any_of| self.need(tool, level, any_of, pieces)));
        }
        needs.sort_unstable();
        needs.dedup();
        Some(needs)
    }

    fn needs_to_clear_holes(
        &self,
        pieces: &Pieces,
        holes: &[Hole],
        tool: usize,
    ) -> Option<Vec<Need>> {
        let (problem, cutter) = (self.context.problem, CutterId::new(tool));
        let mut needs = Vec::new();
        for hole in holes {
            let (_, id) = self
                .part
                .levels()
                .find(|(level, id)| self.work_of.contains_key(id) && level.encloses(hole))?;
            let demand = &problem.demands[id];
            // After a cutter that covers as much of the level, this one is not sent there. So that one must fit the hole too.
            let mut before = problem.cutters[..=cutter].iter_enumerated().filter(|(other, _)| {
                demand.coverable[cutter] - demand.coverable[*other] <= MIN_CUT_AREA
            });
            let provider = self.work_of[&id];
            let is_sure = problem.may_work_on(cutter, demand)
                && before.all(|(_, other)| {
                    other.diameter <= hole.diameter && other.tip().height() == 0.0
                });
            needs.push(
                (is_sure && pieces.work[provider].tools().contains(&tool)).then(|| Need {
                    tool,
                    provider,
                    any_of: vec![tool],
                })?,
            );
        }
        needs.sort_unstable();
        needs.dedup();
        Some(needs)
    }

    fn needs_for_visit(
        &mut self,
        pieces: &mut Pieces,
        level: DemandId,
        tool: usize,
    ) -> Option<Vec<Need>> {
        let provider = self.work_of[&level];
        let can_visit = pieces.work[provider].tools().contains(&tool);
        can_visit.then(|| vec![Need { tool, provider, any_of: vec![tool] }])
    }
}
